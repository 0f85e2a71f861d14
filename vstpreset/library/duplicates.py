"""Finding presets that hold the same state for the same plugin.

The index only says which files to compare. They are read now, since people delete by this list.
"""

import collections
import contextlib
import itertools
import os
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from vstpreset.format.plugin_class import PluginClass
from vstpreset.library.search.conditions import Conditions
from vstpreset.library.search.hits import Hit, select_hits
from vstpreset.system.files import system_path
from vstpreset.system.process_pool import map_batches

_BATCH_SIZE = 500
_UNEVEN = "the VST3 preset also holds controller state, such as the window's size"


class DuplicateGroup(NamedTuple):
    presets: tuple[Hit, ...]
    note: str = ""
    """What not all of them hold besides the state they share."""


class Duplicates(NamedTuple):
    groups: list[DuplicateGroup]
    skipped: int
    """Presets that were not compared: offline, gone, or changed into something else."""


def find_duplicates(
    db: sqlite3.Connection,
    query: str,
    installed: Iterable[PluginClass],
    jobs: int | None,
    progress: Callable[[int, int], None] | None,
) -> Duplicates:
    from vstpreset.library.state_digests import PluginGroups, read_digests

    class_ids = db.execute("SELECT DISTINCT plugin_id FROM labels WHERE length(plugin_id) = 32")
    plugins = PluginGroups(installed, [class_id for (class_id,) in class_ids])
    conditions = Conditions(db, query)
    db.execute("CREATE TEMP TABLE digests (preset INTEGER PRIMARY KEY, state, rest, maker)")
    source = (
        "FROM presets p JOIN labels l ON l.id = p.label JOIN folders d ON d.id = l.folder"
        f" JOIN files f ON f.id = p.file WHERE {conditions.sql}"
    )
    (total,) = db.execute(f"SELECT count(*) {source}", conditions.parameters).fetchone()
    rows = db.execute(
        f"SELECT d.path, f.name, p.id, p.position, l.plugin_id {source} AND NOT d.offline"
        " ORDER BY p.id",
        conditions.parameters,
    )
    files = (
        (os.path.join(*map(os.fsdecode, place)), [row[2:] for row in presets])
        for place, presets in itertools.groupby(rows, key=lambda row: row[:2])
    )
    batches = iter(lambda: (plugins, list(itertools.islice(files, _BATCH_SIZE))), (plugins, []))
    done = 0
    with contextlib.closing(map_batches(read_digests, batches, jobs)) as results:
        for digests in results:
            db.executemany("INSERT INTO digests VALUES (?,?,?,?)", digests)
            done += len(digests)
            if progress:
                progress(done, total)
    groups = sorted(_groups(db), key=lambda group: _sort_key(group.presets[0]))
    return Duplicates(groups, total - done)


def _groups(db: sqlite3.Connection) -> Iterator[DuplicateGroup]:
    db.execute("CREATE INDEX digests_by_state ON digests (state)")
    for (state,) in db.execute("SELECT state FROM digests GROUP BY state HAVING count(*) > 1"):
        members = db.execute("SELECT preset, maker, rest FROM digests WHERE state = ?", (state,))
        for same_maker in _partition(members.fetchall(), 1):
            for alike in _partition(same_maker, 2):
                ids = ",".join(str(member[0]) for member in alike)
                hits = _separate_files(select_hits(db, f"p.id IN ({ids})", ()))
                if len({hit.path for hit in hits}) > 1:
                    rests = {member[2] for member in alike}
                    yield DuplicateGroup(
                        tuple(hits), _UNEVEN if None in rests and any(rests) else ""
                    )


def _partition(
    members: Sequence[tuple[object, ...]], column: int
) -> Iterable[list[tuple[object, ...]]]:
    """The groups of several that agree in a column. None means the format has no place for it.

    Such members join the only other part, or the part that has nothing there either.
    """
    parts: dict[object, list[tuple[object, ...]]] = collections.defaultdict(list)
    for member in members:
        parts[member[column]].append(member)
    if None in parts and (len(parts) == 2 or b"" in parts):
        unknown = parts.pop(None)
        parts[b"" if b"" in parts else next(iter(parts))] += unknown
    return [part for part in parts.values() if len(part) > 1]


def _separate_files(hits: Iterable[Hit]) -> list[Hit]:
    """The hits without links to each other: deleting what a link leads to would lose the preset."""
    found: dict[object, Hit] = {}
    for hit in sorted(hits, key=lambda hit: os.path.islink(hit.path)):
        with contextlib.suppress(OSError):
            status = os.stat(system_path(hit.path))
            file = (status.st_dev, status.st_ino) if status.st_ino else os.path.realpath(hit.path)
            found.setdefault((file, hit.position), hit)
    return list(found.values())


def _sort_key(hit: Hit) -> tuple[str, ...]:
    return (hit.vendor.lower(), hit.plugin.lower(), hit.name.lower(), hit.path)
