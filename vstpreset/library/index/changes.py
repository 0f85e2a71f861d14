"""Comparing the disk with the index. Nothing is opened and nothing is written."""

import os
import sqlite3
import zlib
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from vstpreset.format.containers import CONTAINERS
from vstpreset.library.index.database import next_id, own_files, restored, stored
from vstpreset.library.index.roots import Root, real_path, same_folder
from vstpreset.library.index.walk import LINK, UNSETTLED, FolderContents, walk
from vstpreset.system.files import system_path

BATCH_SIZE = 500
# Raise this when files would be indexed differently than before, so that all are read again.
READING_VERSION = 3


class FolderRow(NamedTuple):
    """A row of `folders`."""

    id: int
    path: str | bytes
    root: str | bytes
    location: str
    rank: int
    anchor: str
    offline: bool
    problem: str


class ReadTask(NamedTuple):
    """Files of one folder to be read. Packed, since half a million may be waiting."""

    folder: int
    path: str
    projects: bool
    encoding: str
    names: str
    """Joined by `/`."""
    stamps: "array[int]"
    replaced: "array[int]"
    """The id that each file has in the index, or 0."""


@dataclass
class Changes:
    folders: list[FolderRow] = field(default_factory=list)
    """Those that are new or whose row differs."""
    tasks: list[ReadTask] = field(default_factory=list)
    gone_folders: list[int] = field(default_factory=list)
    gone_files: "array[int]" = field(default_factory=lambda: array("q"))
    offline: list[str] = field(default_factory=list)
    added: int = 0
    changed: int = 0
    unchanged: int = 0


def stamp_for_encoding(stamp: int, encoding: str) -> int:
    """The stamp of a file whose text depends on the encoding, so that it changes with either."""
    return stamp ^ zlib.crc32(encoding.encode())


def find_changes(
    db: sqlite3.Connection, chosen: Sequence[Root], roots: Sequence[Root], jobs: int | None
) -> Changes:
    finder = _ChangeFinder(db)
    # A release that reads more formats must look again at the files that were passed over.
    readers = " ".join((str(READING_VERSION), *[kind.name for kind in CONTAINERS]))
    salt = zlib.crc32(readers.encode())
    others = {root.path for root in roots if root not in chosen}
    tops, held = {root.real_path for root in roots}, finder.linked_folders(others)
    for root in chosen:
        for contents in walk(root, tops, held, salt + root.projects, jobs):
            finder.visit(root, contents)
    finder.account_for_unvisited(others)
    return finder.found


class _ChangeFinder:
    def __init__(self, db: sqlite3.Connection) -> None:
        self.found = Changes()
        self._db = db
        self._next_id = next_id(db, "folders")
        self._unvisited = {
            restored(row[1]): FolderRow(*row) for row in db.execute("SELECT * FROM folders")
        }
        self._out_of_reach: set[str] = set()
        self._own_files = [os.path.split(path) for path in own_files(db)]

    def linked_folders(self, roots: set[str]) -> set[str]:
        """The real paths of the folders that these roots hold through links."""
        real: dict[str, str] = {}
        for path in sorted(self._unvisited) if roots else ():
            folder, (parent, name) = self._unvisited[path], os.path.split(path)
            if restored(folder.root) not in roots:
                continue
            if folder.anchor.startswith(LINK):
                real[path] = real_path(path)
            elif parent in real:
                real[path] = os.path.join(real[parent], os.path.normcase(name))
        return set(real.values())

    def visit(self, root: Root, contents: FolderContents) -> None:
        known = self._unvisited.pop(contents.path, None)
        if known is None and contents.is_missing:
            return
        # A mount point without its drive is an empty folder, and not the one it was.
        is_unmounted = bool(known and known.anchor) and contents.is_empty
        if is_unmounted and known:
            is_unmounted = not _is_same_folder(contents.path, known.anchor)
        offline = contents.is_missing or is_unmounted or bool(contents.problem)
        row = FolderRow(
            known.id if known else self._next_id,
            stored(contents.path),
            stored(root.path),
            root.type,
            root.rank,
            known.anchor if known and offline else contents.anchor,
            offline,
            contents.problem,
        )
        self._next_id += known is None
        if row != known:
            self.found.folders.append(row)
        if not offline:
            self._compare(row.id, root, contents)
            return
        self._out_of_reach.add(contents.path)
        if not contents.problem:
            self.found.offline.append(contents.path)

    def account_for_unvisited(self, other_roots: set[str]) -> None:
        for path, folder in sorted(self._unvisited.items()):
            root = restored(folder.root)
            if root in other_roots:
                continue
            if os.path.dirname(path) not in self._out_of_reach:
                was_mounted = path != root and folder.anchor and not folder.anchor.startswith(LINK)
                if not was_mounted or os.path.lexists(system_path(path)):
                    self.found.gone_folders.append(folder.id)
                    files = self._db.execute("SELECT id FROM files WHERE folder = ?", (folder.id,))
                    self.found.gone_files.extend(file for (file,) in files)
                    continue
                self.found.offline.append(path)
            self._out_of_reach.add(path)
            if not folder.offline:
                self.found.folders.append(folder._replace(offline=True))

    def _compare(self, folder: int, root: Root, contents: FolderContents) -> None:
        wanted = contents.files
        for index_folder, name in self._own_files:
            if name in wanted and same_folder(contents.path, index_folder):
                del wanted[name]
        present = len(wanted)
        replaced: dict[str, int] = {}
        retried = 0
        rows = self._db.execute("SELECT name, stamp, id FROM files WHERE folder = ?", (folder,))
        for name, stamp, file in rows:
            if name not in wanted and (name := restored(name)) not in wanted:
                self.found.gone_files.append(file)
            elif stamp == UNSETTLED:
                replaced[name] = file
                retried += 1
            elif stamp == wanted[name] or stamp == stamp_for_encoding(wanted[name], root.encoding):
                del wanted[name]
            else:
                replaced[name] = file
        self.found.added += len(wanted) - len(replaced)
        self.found.changed += len(replaced) - retried
        self.found.unchanged += present - len(wanted) + retried
        names = sorted(wanted)
        for start in range(0, len(names), BATCH_SIZE):
            part = names[start : start + BATCH_SIZE]
            stamps = array("q", [wanted[name] for name in part])
            files = array("q", [replaced.get(name, 0) for name in part])
            task = ReadTask(
                folder, contents.path, root.projects, root.encoding, "/".join(part), stamps, files
            )
            self.found.tasks.append(task)
        wanted.clear()


def _is_same_folder(path: str, anchor: str) -> bool:
    try:
        status = os.stat(system_path(path))
    except OSError:
        return False
    return anchor.removeprefix(LINK) == f"{status.st_dev}:{status.st_ino}"
