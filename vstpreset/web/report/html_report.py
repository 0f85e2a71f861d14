"""Collects a conversion's results, and writes them as a page that needs no other file."""

import base64
import hashlib
import os
import tempfile
import time
from importlib import resources
from types import TracebackType
from typing import Self

import jinja2

import vstpreset
from vstpreset.library.search.words import legible
from vstpreset.migration.options import Options
from vstpreset.results import Outcome
from vstpreset.system.errors import FileError, UsageError
from vstpreset.system.files import system_path, write_file
from vstpreset.system.notes import with_flags
from vstpreset.web.report import pictures
from vstpreset.web.report.comparisons import MAX_SOUND_BYTES, Comparisons
from vstpreset.web.report.sections import Sections

# By this a rerun knows its own report, so it never changes.
_START = b"<!doctype html>\n<!-- vstpreset conversion report -->\n"


class HtmlReport:
    """A `Reporter`. The file is written when the run ends, however it ends."""

    def __init__(self, path: str, options: Options) -> None:
        self._path, self._options = path, options
        self._sections, self._comparisons = Sections(), Comparisons()

    def __enter__(self) -> Self:
        # Now, and not after an hour's work.
        self._check_destination()
        return self

    def add(self, outcome: Outcome) -> None:
        renders, outcome = outcome.renders, outcome._replace(renders=None)
        if renders is not None:
            self._comparisons.add(outcome, renders)
        self._sections.add(outcome)

    def __exit__(
        self, kind: type[BaseException] | None, _: BaseException | None, __: TracebackType | None
    ) -> None:
        # A run that never began is no reason to lose the report of the one before.
        if kind is None or self._sections.total.statuses:
            self._check_destination()
            write_file(self._path, self._page(is_complete=kind is None), overwrite=True)

    def _check_destination(self) -> None:
        path = system_path(self._path)
        try:
            if os.path.exists(path):
                if not (os.path.isfile(path) and _is_report(path)):
                    raise UsageError(f"{self._path} exists and is not a report; name another file")
                os.close(os.open(path, os.O_WRONLY))
            folder = system_path(os.path.dirname(os.path.abspath(self._path)))
            os.makedirs(folder, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError as error:
            raise FileError.wrapping(error, "write the report", self._path) from error

    def _page(self, is_complete: bool) -> bytes:
        environment = jinja2.Environment(
            loader=jinja2.PackageLoader("vstpreset.web"),
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        environment.filters |= {
            "number": "{:,}".format,
            "text": legible,
            "reason": _reason,
            "with_flags": with_flags,
        }
        style, script = _static("theme.css") + _static("report.css"), _static("report.js")
        page = environment.get_template("report.html").render(
            style=style,
            script=script,
            style_hash=_hash(style),
            script_hash=_hash(script),
            options=self._options,
            sections=self._sections,
            comparisons=self._comparisons,
            pictures=pictures,
            sound_megabytes=MAX_SOUND_BYTES // 1_000_000,
            is_complete=is_complete,
            date=time.strftime("%Y-%m-%d %H:%M"),
            version=vstpreset.__version__,
        )
        return _START + page.encode(errors="replace")


def _is_report(path: str) -> bool:
    with open(path, "rb") as file:
        start = file.read(2 * len(_START))
    # Git and editors change line ends.
    return not start or start.removeprefix(b"\xef\xbb\xbf").replace(b"\r", b"").startswith(_START)


def _reason(outcome: Outcome) -> str:
    """The message, without the file and the name that the page shows beside it."""
    return outcome._replace(subject="").message()


def _static(name: str) -> str:
    return (resources.files("vstpreset.web") / "static" / name).read_text(encoding="utf-8")


def _hash(text: str) -> str:
    return base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
