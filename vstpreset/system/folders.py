"""Listing a folder for a walk, without what no walk should see."""

import os

from vstpreset.system.files import TEMPORARY_PREFIX, system_path

# Deleted files, and what systems, archivers and Git keep for themselves.
_NAMES = frozenset((".Trashes", ".Trash", "System Volume Information", ".git", "__MACOSX"))
_PREFIXES = ("._", ".Trash-", TEMPORARY_PREFIX)
_RECYCLE_BIN = "$RECYCLE.BIN"


def entries(folder: str | int) -> list[os.DirEntry[str]]:
    """The entries that a walk visits, in no order. Raises OSError.

    A descriptor must stay open for as long as its entries are in use.
    """
    with os.scandir(folder if isinstance(folder, int) else system_path(folder)) as listing:
        return [
            entry
            for entry in listing
            if (name := entry.name) not in _NAMES
            # The first character decides for nearly every file, without a call.
            and not (
                name[0] in ".$" and (name.startswith(_PREFIXES) or name.upper() == _RECYCLE_BIN)
            )
        ]


def is_folder(entry: os.DirEntry[str]) -> bool:
    """Whether it is a folder or a link to one. A loop of links is not."""
    try:
        return entry.is_dir()
    except OSError:
        return False
