"""Listing every folder below a root once, whatever links and permissions are in the way."""

import collections
import contextlib
import itertools
import os
import stat
import sys
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from vstpreset.library.index.roots import Root, is_within, real_path
from vstpreset.system.files import system_path
from vstpreset.system.folders import entries
from vstpreset.system.process_pool import map_batches

# The stamp of a file that has to be tried again each time.
UNSETTLED = 0
LINK = "link "

# Sample libraries hold these by the hundred thousand. They are not worth opening.
_MEDIA = frozenset(
    "".join(spelling)  # in every case, which saves a call for each file
    for ending in (".wav", ".aif", "aiff", "flac", ".ogg", ".mp3", ".ncw", ".png", ".jpg")
    for spelling in itertools.product(*zip(ending, ending.upper(), strict=True))
)
# Workers start far quicker where they are forked.
_FOLDERS_WORTH_WORKERS = 300 if sys.platform == "linux" else 5000
_BATCH_SIZE = 32


class FolderContents(NamedTuple):
    path: str
    files: dict[str, int]
    """Each name, and a number that changes when the file does."""
    anchor: str = ""
    """Which folder on which drive this is, if it is a root, a link or a mount point."""
    is_empty: bool = False
    is_missing: bool = False
    problem: str = ""


class _Pending(NamedTuple):
    path: str
    real: str
    parent_device: int | None = None
    is_link: bool = False


class _Visit(NamedTuple):
    contents: FolderContents
    folders: Sequence[_Pending] = ()
    links: Sequence[str] = ()


def walk(
    root: Root, tops: set[str], held: set[str], salt: int, jobs: int | None
) -> Iterator[FolderContents]:
    """The contents of each folder below a root. A new `salt` changes every file's stamp.

    `tops` are the real paths that have walks of their own. The links that are followed join them.
    `held` are those of single folders that the index has under another path.
    """
    starts = collections.deque([_Pending(root.path, root.real_path)])
    while starts:
        level = [starts.popleft()]
        while level:
            visits, level = _visit_all(level, salt, jobs), []
            for contents, folders, links in visits:
                yield contents
                level += [
                    stop for stop in folders if stop.real not in tops and stop.real not in held
                ]
                for link in links:
                    # A file is known by its own path where it has one, and a loop goes nowhere.
                    real = real_path(link)
                    is_new = real not in held and tops.isdisjoint(_lineage(real))
                    if is_new and not is_within(root.real_path, real):
                        tops.add(real)
                        starts.append(_Pending(link, real, is_link=True))


def _lineage(path: str) -> Iterator[str]:
    yield path
    while path != (parent := os.path.dirname(path)):
        yield (path := parent)


def _visit_all(level: Sequence[_Pending], salt: int, jobs: int | None) -> Iterator[_Visit]:
    if len(level) < _FOLDERS_WORTH_WORKERS:
        yield from (_visit(stop, salt) for stop in level)
        return
    batches = ((level[at : at + _BATCH_SIZE], salt) for at in range(0, len(level), _BATCH_SIZE))
    with contextlib.closing(map_batches(_visit_batch, batches, jobs)) as results:
        for visits in results:
            yield from visits


def _visit_batch(batch: tuple[Sequence[_Pending], int]) -> list[_Visit]:
    folders, salt = batch
    return [_visit(stop, salt) for stop in folders]


def _visit(stop: _Pending, salt: int) -> _Visit:
    try:
        with _opened(stop.path) as folder:
            status, listed = os.stat(folder), entries(folder)
            files, folders, links = _sort_out(listed, salt)
            # A drive that has nothing left but its bin is still mounted.
            is_empty = not (listed or os.listdir(folder))
    except (FileNotFoundError, NotADirectoryError):
        return _Visit(FolderContents(stop.path, {}, is_missing=True))
    except OSError as error:
        return _Visit(
            FolderContents(stop.path, {}, problem=f"cannot list: {error.strerror or error}")
        )
    anchor = ""
    if status.st_dev != stop.parent_device and not is_empty:
        anchor = f"{LINK if stop.is_link else ''}{status.st_dev}:{status.st_ino}"
    join, normcase = os.path.join, os.path.normcase
    return _Visit(
        FolderContents(stop.path, files, anchor, is_empty),
        [
            _Pending(join(stop.path, name), join(stop.real, normcase(name)), status.st_dev)
            for name in sorted(folders)
        ],
        [join(stop.path, name) for name in sorted(links)],
    )


@contextlib.contextmanager
def _opened(path: str) -> Iterator[str | int]:
    """A descriptor where there is one, so that the system need not look up each file's path."""
    if sys.platform == "win32":
        yield system_path(path)
    else:
        descriptor = os.open(path, os.O_RDONLY | os.O_DIRECTORY)
        try:
            yield descriptor
        finally:
            os.close(descriptor)


def _sort_out(
    listed: list[os.DirEntry[str]], salt: int
) -> tuple[dict[str, int], list[str], list[str]]:
    files: dict[str, int] = {}
    folders: list[str] = []
    links: list[str] = []
    for entry in listed:
        name = entry.name
        try:
            if entry.is_file():
                if name[-4:] not in _MEDIA:
                    status = entry.stat()
                    # Unpacked archives have files alike in size and time; ctime tells them apart.
                    files[name] = hash(
                        (status.st_size, status.st_mtime_ns, status.st_ctime_ns, salt)
                    )
            elif entry.is_dir():
                (links if _is_link(entry) else folders).append(name)
            elif entry.is_symlink():
                entry.stat()  # raises if the link leads nowhere
        except OSError as error:
            # It may have been a file or a folder, so it is tried as both.
            files[name] = UNSETTLED
            if isinstance(error, FileNotFoundError):
                links.append(name)
    return files, folders, links


def _is_link(entry: os.DirEntry[str]) -> bool:
    if sys.platform == "win32":
        tag = entry.stat(follow_symlinks=False).st_reparse_tag
        return tag in (stat.IO_REPARSE_TAG_SYMLINK, stat.IO_REPARSE_TAG_MOUNT_POINT)
    return entry.is_symlink()
