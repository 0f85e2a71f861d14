"""Listing every folder below a root once, whatever links and permissions are in the way."""

import os
import stat
import sys
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from vstpreset.format.files import TEMPORARY_PREFIX, system_path
from vstpreset.library.roots import Root, is_within, real_path

# The stamp of a file that has to be tried again each time.
UNSETTLED = 0
LINK = "link "

_SKIPPED_FOLDERS = frozenset(
    (".git", "__MACOSX", ".Trash", ".Trashes", "$RECYCLE.BIN", "System Volume Information")
)
_SKIPPED_PREFIXES = ("._", ".Trash-", TEMPORARY_PREFIX)
# Sample libraries hold these by the hundred thousand. They are not worth opening.
_MEDIA = frozenset((".wav", ".aif", "aiff", "flac", ".ogg", ".mp3", ".ncw", ".png", ".jpg"))


class Listing(NamedTuple):
    path: str
    files: dict[str, int]
    """Each name, and a number that changes when the file does."""
    anchor: str = ""
    """Which folder on which drive this is, if it is a root, a link or a mount point."""
    is_empty: bool = False
    is_missing: bool = False
    problem: str = ""


class _Stop(NamedTuple):
    path: str
    real: str
    parent_device: int | None = None
    is_link: bool = False


def walk(root: Root, roots: Sequence[Root], salt: int) -> Iterator[Listing]:
    """Other roots are left to their own walks. A new `salt` changes every file's stamp."""
    others = {other.real_path for other in roots if other is not root}
    pending = [_Stop(root.path, root.real_path)]
    links: list[str] = []
    targets: list[str] = []
    while pending or links:
        if not pending:
            # Real folders come first, so a file is known by its own path where it has one.
            link = links.pop(0)
            real = real_path(link)
            is_covered = any(is_within(real, top) for top in (root.real_path, *others, *targets))
            if is_covered or is_within(root.real_path, real):
                continue
            targets.append(real)
            others.add(real)
            pending.append(_Stop(link, real, is_link=True))
        stop = pending.pop()
        try:
            files, folders, linked, status, is_empty = _list(stop.path, salt)
        except (FileNotFoundError, NotADirectoryError):
            yield Listing(stop.path, {}, is_missing=True)
            continue
        except OSError as error:
            yield Listing(stop.path, {}, problem=f"cannot list: {error.strerror or error}")
            continue
        anchor = ""
        if status.st_dev != stop.parent_device and not is_empty:
            anchor = f"{LINK if stop.is_link else ''}{status.st_dev}:{status.st_ino}"
        yield Listing(stop.path, files, anchor, is_empty)
        for name in sorted(folders, reverse=True):
            real = os.path.join(stop.real, os.path.normcase(name))
            if real not in others:
                pending.append(_Stop(os.path.join(stop.path, name), real, status.st_dev))
        links += [os.path.join(stop.path, name) for name in sorted(linked)]


def _list(
    path: str, salt: int
) -> tuple[dict[str, int], list[str], list[str], os.stat_result, bool]:
    if sys.platform == "win32":
        status = os.stat(system_path(path))
        with os.scandir(system_path(path)) as entries:
            files, folders, links, is_empty = _sort_out(entries, salt)
    else:
        # Through a descriptor, the system need not look up the whole path for each file.
        descriptor = os.open(path, os.O_RDONLY | os.O_DIRECTORY)
        try:
            status = os.fstat(descriptor)
            with os.scandir(descriptor) as entries:
                files, folders, links, is_empty = _sort_out(entries, salt)
        finally:
            os.close(descriptor)
    return files, folders, links, status, is_empty


def _sort_out(
    entries: Iterator[os.DirEntry[str]], salt: int
) -> tuple[dict[str, int], list[str], list[str], bool]:
    files: dict[str, int] = {}
    folders: list[str] = []
    links: list[str] = []
    name = ""
    for entry in entries:
        name = entry.name
        if name[0] == "." and name.startswith(_SKIPPED_PREFIXES):
            continue
        try:
            if entry.is_file():
                if name[-4:].lower() not in _MEDIA:
                    status = entry.stat()
                    # Unpacked archives have files alike in size and time; ctime tells them apart.
                    files[name] = hash(
                        (status.st_size, status.st_mtime_ns, status.st_ctime_ns, salt)
                    )
            elif name in _SKIPPED_FOLDERS:
                continue
            elif entry.is_dir():
                (links if _is_link(entry) else folders).append(name)
            elif entry.is_symlink():
                entry.stat()  # raises if the link leads nowhere
        except OSError as error:
            # It may have been a file or a folder, so it is tried as both.
            files[name] = UNSETTLED
            if isinstance(error, FileNotFoundError):
                links.append(name)
    return files, folders, links, not name


def _is_link(entry: os.DirEntry[str]) -> bool:
    if sys.platform == "win32":
        tag = entry.stat(follow_symlinks=False).st_reparse_tag
        return tag in (stat.IO_REPARSE_TAG_SYMLINK, stat.IO_REPARSE_TAG_MOUNT_POINT)
    return stat.S_ISLNK(entry.stat(follow_symlinks=False).st_mode)
