"""A file that holds the state while an editor is open, and stays if it cannot be saved."""

import itertools
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import suppress

from vstpreset.system.data import Data
from vstpreset.system.errors import FileError
from vstpreset.system.files import system_path, write_file

# A name that only just fitted must still fit with our words added.
_LONGEST_STEM = 50


class RecoveryFile:
    """It lies beside the output if possible, and never replaces a file but its own."""

    def __init__(self, output: str) -> None:
        self._folder, name = os.path.split(os.path.abspath(output))
        self._stem = os.path.splitext(name)[0][:_LONGEST_STEM]
        self.path: str | None = None
        self.problem: FileError | None = None
        """Why the latest state could not be kept anywhere."""

    def keep(self, data: Data, suffix: str) -> None:
        self.problem = None
        if self.path and self.path.endswith(suffix) and os.path.isfile(system_path(self.path)):
            with suppress(FileError):
                write_file(self.path, data, overwrite=True)
                return
        for folder, stem in self._places():
            try:
                path = _write_new(folder, stem, suffix, data)
            except FileError as error:
                self.problem = self.problem or error
                continue
            if path != self.path:
                self.discard()
            self.path, self.problem = path, None
            return

    def left_by_earlier_edits(self) -> list[str]:
        """The paths of the files that they kept for the same output."""
        found = []
        for folder, stem in self._places():
            pattern = re.compile(re.escape(stem) + r" \(recovered( \d+)?\)\.\w+")
            with suppress(OSError):
                names = sorted(filter(pattern.fullmatch, os.listdir(system_path(folder))))
                found += [os.path.join(folder, name) for name in names]
        return list(dict.fromkeys(found))

    def discard(self) -> None:
        path, self.path = self.path, None
        if path:
            with suppress(OSError):
                os.remove(system_path(path))

    def _places(self) -> Iterator[tuple[str, str]]:
        import platformdirs

        if os.path.isdir(system_path(self._folder)):
            yield self._folder, self._stem
        # It may be the name that cannot be written.
        plain = "".join(each if each.isalnum() or each in " -" else "_" for each in self._stem)
        data_folder = platformdirs.user_data_dir("vstpreset", appauthor=False)
        yield os.path.join(data_folder, "recovered"), plain
        with suppress(FileNotFoundError):
            yield tempfile.gettempdir(), plain


def _write_new(folder: str, stem: str, suffix: str, data: Data) -> str:
    marks = itertools.chain(["recovered"], (f"recovered {n}" for n in itertools.count(2)))
    paths = (os.path.join(folder, f"{stem} ({mark}){suffix}") for mark in marks)
    return next(path for path in paths if write_file(path, data, overwrite=False))
