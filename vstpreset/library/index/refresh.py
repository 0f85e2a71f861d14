"""Bringing the index up to date with the disk, and forgetting folders."""

import collections
import contextlib
import os
import sqlite3
import time
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from vstpreset.library import locations
from vstpreset.library.errors import FolderError
from vstpreset.library.index.changes import BATCH_SIZE, Changes, ReadTask, find_changes
from vstpreset.library.index.database import next_id, restored, transaction
from vstpreset.library.index.labels import LABELS_VERSION
from vstpreset.library.index.roots import (
    AddedFolder,
    Root,
    all_roots,
    apps_in,
    covering_root,
    is_within,
    load_remembered,
    real_path,
    same_folder,
    save_remembered,
    with_apps,
)
from vstpreset.library.index.writer import IndexWriter
from vstpreset.library.plugins import installed_classes
from vstpreset.system.errors import UsageError
from vstpreset.system.files import system_path
from vstpreset.system.process_pool import default_jobs, map_batches

Progress: TypeAlias = Callable[[int, int], None]
OnGuess: TypeAlias = Callable[[str, str], None]

# A commit costs as much as hundreds of presets, and a kill loses at most this much work.
_COMMIT_PRESETS = 2000
_COMMIT_SECONDS = 1.0
# Workers have one batch in hand, so they idle unless it lasts as long as a commit.
_MAX_BATCH_SIZE = 2000
# One process writes, and more readers than this only wait for it.
_MAX_DEFAULT_JOBS = 4


class RefreshReport(NamedTuple):
    """What a refresh found. The first five count files, whether or not they hold presets."""

    added: int
    changed: int
    moved: int
    removed: int
    unchanged: int
    presets: int
    """In the whole index."""
    offline: tuple[str, ...]
    """Folders that are out of reach. Their presets are kept."""
    folders: tuple[str, ...]
    """The locations that were looked at."""


class Unreadable(NamedTuple):
    """A file, one preset in a file, or a folder that could not be read."""

    path: str
    name: str
    """Of the preset, where others in the file are readable."""
    reason: str


class RefreshPlan(NamedTuple):
    remembered: list[AddedFolder]
    roots: list[Root]
    chosen: list[Root]


def plan_refresh(
    db: sqlite3.Connection,
    folders: Sequence[str],
    apps: Sequence[str],
    projects: bool | None,
    encoding: str | None,
) -> RefreshPlan:
    before = load_remembered(db)
    remembered = with_apps(before, apps)
    for entry in remembered[len(before) :]:
        _require_folder(entry.path)
    added = []
    for folder in folders:
        if _covering(remembered, folder) is None:
            remembered.append(AddedFolder(folder))
            added.append(real_path(folder))
    roots = all_roots(remembered)
    named = [root for folder in folders if (root := covering_root(roots, folder))]
    if projects is not None or encoding is not None:
        settings = {
            root.path: AddedFolder(
                root.path,
                projects=root.projects if projects is None else projects,
                encoding=encoding or root.encoding,
            )
            for root in named or roots
        }
        remembered = [
            entry if entry.is_app else settings.pop(entry.path, entry) for entry in remembered
        ]
        remembered += [entry for path, entry in settings.items() if entry != AddedFolder(path)]
        roots = all_roots(remembered)
    tops = [root.real_path for root in named] + [real_path(app) for app in apps]
    chosen = [
        root
        for root in roots
        if not folders
        or any(is_within(root.real_path, top) for top in tops)
        # It has to give up what it holds of a new folder inside it.
        or any(is_within(path, root.real_path) for path in added)
    ]
    return RefreshPlan(remembered, roots, chosen)


def _covering(remembered: Sequence[AddedFolder], folder: str) -> Root | None:
    """The root that already covers a folder. Only a root itself may be missing."""
    root = covering_root(all_roots(remembered), folder)
    if root is None or not same_folder(root.path, folder):
        _require_folder(folder)
    return root


def preview(db: sqlite3.Connection, plan: RefreshPlan, jobs: int | None) -> RefreshReport:
    return _report(db, plan, find_changes(db, plan.chosen, plan.roots, jobs), moved=0)


def refresh(
    db: sqlite3.Connection,
    plan: RefreshPlan,
    jobs: int | None,
    progress: Progress | None,
    on_guess: OnGuess | None,
) -> RefreshReport:
    jobs = jobs or min(default_jobs(), _MAX_DEFAULT_JOBS)
    if plan.remembered != load_remembered(db):
        with transaction(db):
            save_remembered(db, plan.remembered)
    found = find_changes(db, plan.chosen, plan.roots, jobs)
    writer, signature = _writer(db, plan.remembered)
    writer.save_folders(found.folders)
    if found.tasks:
        _read(writer, found.tasks, jobs, progress, on_guess)
    # Last, so that a moved preset can be found throughout.
    moved = _count_moves(db, found) if found.gone_files and found.added else 0
    if found.gone_files or found.gone_folders:
        with transaction(db):
            writer.remove(found.gone_files, found.gone_folders)
    writer.settle(signature)
    return _report(db, plan, found, moved)


def forget(db: sqlite3.Connection, folder: str, dry_run: bool) -> int:
    """How many presets go with a remembered folder or application, or any offline folder."""
    remembered = load_remembered(db)
    named = [entry for entry in remembered if entry.is_named_by(folder)]
    # An application's preset folder has an entry of its own where it has settings.
    settings = [locations.app_preset_folder(app) for app in apps_in(named)]
    kept = [entry for entry in remembered if entry not in named and entry.path not in settings]
    staying = {root.path for root in all_roots(kept)}
    doomed = [
        number
        for number, path, root, offline in db.execute("SELECT id, path, root, offline FROM folders")
        if (kept != remembered and restored(root) not in staying)
        or (offline and is_within(restored(path), folder))
    ]
    if kept == remembered and not doomed:
        raise UsageError(
            "cannot forget it, since it was not added with `vstpreset index`; "
            "`vstpreset locations` lists those that were as Custom",
            path=folder,
        )
    in_doomed = f"folder IN ({','.join(map(str, doomed))})"
    (count,) = db.execute(
        f"SELECT count(*) FROM labels JOIN presets ON label = labels.id WHERE {in_doomed}"
    ).fetchone()
    if not dry_run:
        files = [file for (file,) in db.execute(f"SELECT id FROM files WHERE {in_doomed}")]
        writer, signature = _writer(db, kept)
        with transaction(db):
            save_remembered(db, kept)
            writer.remove(files, doomed)
        writer.settle(signature)
    return int(count)


def unreadable(db: sqlite3.Connection, tops: Sequence[str]) -> list[Unreadable]:
    found = []
    for folder, file, name, reason in db.execute(
        "SELECT path, name, preset, reason FROM problems"
        " CROSS JOIN files ON files.id = file CROSS JOIN folders ON folders.id = folder"
        " UNION ALL SELECT path, '', '', problem FROM folders WHERE problem != ''"
    ):
        path = os.path.join(*map(restored, filter(None, (folder, file))))
        if not tops or any(is_within(path, top) for top in tops):
            found.append(Unreadable(path, name, reason))
    return sorted(found)


def _writer(db: sqlite3.Connection, remembered: Sequence[AddedFolder]) -> tuple[IndexWriter, str]:
    """The writer, and a signature of all that names depend on besides the files."""
    roots = all_roots(remembered)
    installed = installed_classes(db, apps_in(remembered))
    signature = zlib.crc32(ascii((LABELS_VERSION, installed, roots)).encode())
    return IndexWriter(db, installed, roots), str(signature)


def _read(
    writer: IndexWriter,
    tasks: Sequence[ReadTask],
    jobs: int,
    progress: Progress | None,
    on_guess: OnGuess | None,
) -> None:
    from vstpreset.library.index.rows import read_rows

    total = sum(len(task.stamps) for task in tasks)
    waiting, done, committed = [], 0, time.monotonic()
    batches = _batches(tasks, total, jobs)
    with contextlib.closing(map_batches(read_rows, batches, jobs)) as results:
        for rows in results:
            waiting.append(rows)
            done += len(rows.files)
            is_full = sum(len(batch.presets) for batch in waiting) >= _COMMIT_PRESETS
            if is_full or done == total or time.monotonic() - committed > _COMMIT_SECONDS:
                writer.add(waiting)
                waiting, committed = [], time.monotonic()
            if on_guess:
                for path, warning in rows.guesses:
                    on_guess(path, warning)
            if progress:
                progress(done, total)


def _batches(tasks: Iterable[ReadTask], left: int, jobs: int) -> Iterator[list[ReadTask]]:
    """The tasks in batches, smaller towards the end so that the workers finish together."""
    batch: list[ReadTask] = []
    size = 0
    for task in tasks:
        batch.append(task)
        size += len(task.stamps)
        left -= len(task.stamps)
        if size >= max(BATCH_SIZE, min(left // (4 * jobs), _MAX_BATCH_SIZE)):
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _count_moves(db: sqlite3.Connection, found: Changes) -> int:
    """How many files went while others with the same size, start and end came."""
    departed = collections.Counter(
        db.execute("SELECT fingerprint FROM files WHERE id = ?", (file,)).fetchone()[0]
        for file in found.gone_files
    )
    # The files that were read have the last ids, in the order of the tasks.
    replaced = [file for task in found.tasks for file in task.replaced]
    rows = db.execute(
        "SELECT fingerprint FROM files WHERE id >= ? ORDER BY id",
        (next_id(db, "files") - len(replaced),),
    )
    moved = 0
    for (fingerprint,), was_known in zip(rows, replaced, strict=False):
        if fingerprint and not was_known and departed[fingerprint]:
            departed[fingerprint] -= 1
            moved += 1
    return moved


def _report(db: sqlite3.Connection, plan: RefreshPlan, found: Changes, moved: int) -> RefreshReport:
    return RefreshReport(
        added=found.added - moved,
        changed=found.changed,
        moved=moved,
        removed=len(found.gone_files) - moved,
        unchanged=found.unchanged,
        presets=db.execute("SELECT count(*) FROM presets").fetchone()[0],
        offline=tuple(found.offline),
        folders=tuple(root.path for root in plan.chosen),
    )


def _require_folder(path: str) -> None:
    try:
        os.scandir(system_path(path)).close()
    except OSError as error:
        reason = "it is a file; name its folder" if os.path.isfile(path) else error.strerror
        raise FolderError(f"cannot index: {reason}", path=path) from error
