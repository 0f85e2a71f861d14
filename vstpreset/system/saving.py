"""Writing an output under the rules of --force and --dry-run."""

import os
from typing import Literal

from vstpreset.system.data import Data
from vstpreset.system.files import folder_of, read_file, system_path, write_file
from vstpreset.system.notes import Note
from vstpreset.system.temporary_files import TemporaryFileCleaner

ALREADY_THERE = Note("already-there", "the same file is there already")
NOT_REPLACED = Note(
    "not-replaced", "a file of that name is there and was left alone; {@force=True} replaces it"
)
DRY_RUN = Note("dry-run", "dry run: nothing was written")


def save(
    path: str,
    data: Data,
    *,
    force: bool,
    dry_run: bool,
    cleaner: TemporaryFileCleaner | None = None,
) -> tuple[Literal["written", "skipped"], Note | None]:
    """The status of writing one output, and a note unless it was plainly written."""
    if dry_run:
        if force or not os.path.lexists(system_path(path)):
            return "written", DRY_RUN
    else:
        (cleaner or TemporaryFileCleaner()).clean(folder_of(path))
        if write_file(path, data, overwrite=force):
            return "written", None
    if read_file(path, lazy=True) == data:
        return "skipped", ALREADY_THERE
    return "skipped", NOT_REPLACED
