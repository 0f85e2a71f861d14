"""Asking the index for presets, and for how many there are."""

import itertools
import operator
import os
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple, TypeAlias

from vstpreset.format.class_id import ClassId
from vstpreset.format.containers import identify
from vstpreset.format.presets import Damaged, Preset
from vstpreset.format.reading import load, presets_in, separate_presets
from vstpreset.library.index import tags
from vstpreset.library.locations import LocationType
from vstpreset.library.search.conditions import Conditions
from vstpreset.library.search.words import legible
from vstpreset.system.errors import FormatError, UsageError

CountField: TypeAlias = Literal["vendor", "plugin", "category", "location", "format"]

_COUNTED = {
    "vendor": "l.vendor",
    "plugin": "l.plugin",
    "category": "l.category",
    "location": "d.location",
    "format": "l.format",
}
# Every preset has its label and folder. LEFT lets SQLite drop the joins that a query does not use.
TABLES = "presets p LEFT JOIN labels l ON l.id = p.label LEFT JOIN folders d ON d.id = l.folder"
# A plugin at a time, in the order of the results, so that a search with a limit stops early.
_TABLES_IN_ORDER = (
    "labels l CROSS JOIN folders d ON d.id = l.folder"
    " CROSS JOIN presets p INDEXED BY presets_by_label ON p.label = l.id"
)
# With fewer hits than this, sorting them all is quicker.
_MANY_HITS = 1500
_ROWS_AT_ONCE = 1000
_CHANGED = "the file has changed since it was indexed; run `vstpreset index`"
_ORDER = "l.vendor COLLATE NOCASE, l.plugin COLLATE NOCASE, p.name COLLATE NOCASE, d.rank, p.id"


class Hit(NamedTuple):
    """A preset as it was when indexed."""

    path: str
    position: int
    """Among the presets of its file, from 0."""
    name: str
    vendor: str
    plugin: str
    category: str
    format: str
    """Of the file, such as `vstpreset` or `fxp`."""
    plugin_format: Literal["VST3", "VST2", "AU"]
    plugin_id: str
    """A class id, a VST2 id in hex, an AU's three codes, or "" where the file names none."""
    location: LocationType
    offline: bool
    hides: bool
    """A location of lower priority has a preset of this plugin and name."""
    hidden: bool
    packed_info: str

    @property
    def class_id(self) -> ClassId | None:
        return ClassId(self.plugin_id) if self.plugin_format == "VST3" and self.plugin_id else None

    @property
    def info(self) -> dict[str, str]:
        return tags.unpack(self.packed_info)

    def read(self) -> Preset:
        """The preset itself, from its file."""
        found = next(itertools.islice(separate_presets(self.path), self.position, None), None)
        if isinstance(found, Preset) and found.identity == self.plugin_id:
            return found
        raise FormatError(_CHANGED, path=self.path)


def read_by_name(hit: Hit) -> Preset:
    """As `Hit.read`, though the presets of a bank may have moved since it was indexed.

    Use the encoding that it was indexed with.
    """
    source = load(hit.path)
    container, namesakes = identify(source), []
    for position, found in enumerate(presets_in(source, container, split_banks=True)):
        if isinstance(found, Damaged) or found.identity != hit.plugin_id:
            continue
        name = legible(found.info.get("Name", "").strip() or found.name.strip() or source.name)
        if container.is_one_preset or name == hit.name:
            if position == hit.position:
                return found
            namesakes.append(found)
    if len(namesakes) != 1:
        raise FormatError(_CHANGED, path=hit.path)
    return namesakes[0]


def search(db: sqlite3.Connection, query: str, limit: int | None) -> Iterator[Hit]:
    if limit is not None and limit < 0:
        raise UsageError(f"the limit is a number of presets, so it cannot be {limit}")
    conditions = Conditions(db, query)
    return select_hits(db, conditions.sql, conditions.parameters, limit)


def select_hits(
    db: sqlite3.Connection, where: str, parameters: Sequence[object], limit: int | None = None
) -> Iterator[Hit]:
    """The hits in order. Call within a read transaction, so that the labels are of that moment."""
    return map(operator.itemgetter(1), numbered_hits(db, where, parameters, limit))


def numbered_hits(
    db: sqlite3.Connection, where: str, parameters: Sequence[object], limit: int | None = None
) -> Iterator[tuple[int, Hit]]:
    """As `select_hits`, each with its id in the index."""
    tables = TABLES
    if limit is not None and _has_many_hits(db, where, parameters):
        # The + keeps SQLite from looking up every hit again for each label.
        tables, where = _TABLES_IN_ORDER, f"+({where})"
    cursor = db.execute(
        "SELECT p.label, f.name, p.position, p.name, s.hides, s.hidden, p.info, p.id"
        f" FROM {tables} LEFT JOIN files f ON f.id = p.file LEFT JOIN shadows s ON s.preset = p.id"
        f" WHERE {where} ORDER BY {_ORDER}" + ("" if limit is None else " LIMIT ?"),
        parameters if limit is None else (*parameters, min(limit, 1 << 62)),
    )
    new = tuple.__new__
    while rows := cursor.fetchmany(_ROWS_AT_ONCE):
        labels = _labels(db, {row[0] for row in rows})
        for label, file, position, name, hides, hidden, info, number in rows:
            folder, shared = labels[label]
            path = folder + (file if isinstance(file, str) else os.fsdecode(file))
            yield number, new(Hit, (path, position, name, *shared, hides == 1, hidden == 1, info))


def counts(db: sqlite3.Connection, query: str, by: Sequence[str]) -> dict[tuple[str, ...], int]:
    if not by or not set(by) <= set(_COUNTED):
        raise UsageError(f"presets are counted by {', '.join(_COUNTED)}; not by {list(by)}")
    conditions = Conditions(db, query)
    columns = [_COUNTED[field] for field in by]
    rows = db.execute(
        f"SELECT {', '.join(columns)}, sum(number) FROM ("
        f" SELECT p.label, count(*) AS number FROM {TABLES} WHERE {conditions.sql}"
        " GROUP BY p.label"
        ") JOIN labels l ON l.id = label JOIN folders d ON d.id = l.folder"
        f" GROUP BY {', '.join(columns)}"
        f" ORDER BY {', '.join(f'{column} COLLATE NOCASE' for column in columns)}",
        conditions.parameters,
    )
    return {row[:-1]: row[-1] for row in rows}


def _has_many_hits(db: sqlite3.Connection, where: str, parameters: Sequence[object]) -> bool:
    select = f"SELECT 1 FROM {TABLES} WHERE {where} LIMIT 1 OFFSET {_MANY_HITS}"
    return bool(db.execute(select, parameters).fetchall())


def _labels(
    db: sqlite3.Connection, ids: Iterable[int]
) -> dict[int, tuple[str, tuple[object, ...]]]:
    """The start of each one's paths, and the fields that its hits share."""
    rows = db.execute(
        "SELECT l.id, path, offline, vendor, plugin, category, format, plugin_format, plugin_id,"
        " location FROM labels l CROSS JOIN folders d ON d.id = folder"
        f" WHERE l.id IN ({','.join(map(str, ids))})"
    )
    return {
        row[0]: (os.fsdecode(row[1]).rstrip(os.sep) + os.sep, (*row[3:], row[2] == 1))
        for row in rows
    }
