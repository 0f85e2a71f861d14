"""Asking the index for presets, and for how many there are."""

import os
import sqlite3
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple, TypeAlias

from vstpreset.format.class_id import ClassId
from vstpreset.format.containers import identify
from vstpreset.format.errors import FormatError, UsageError
from vstpreset.format.presets import Damaged, Preset
from vstpreset.format.reading import load, presets_in
from vstpreset.library import tags
from vstpreset.library.conditions import Conditions
from vstpreset.library.places import LocationType

CountField: TypeAlias = Literal["vendor", "plugin", "category", "location", "format"]

_COUNTED = {
    "vendor": "l.vendor",
    "plugin": "l.plugin",
    "category": "l.category",
    "location": "d.location",
    "format": "l.format",
}
# Every preset has its label and folder. LEFT lets SQLite drop the joins that a query does not use.
_TABLES = "presets p LEFT JOIN labels l ON l.id = p.label LEFT JOIN folders d ON d.id = l.folder"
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
        source = load(self.path)
        for position, found in enumerate(presets_in(source, identify(source), split_banks=True)):
            if position == self.position:
                if isinstance(found, Damaged) or found.identity != self.plugin_id:
                    break
                return found
        reason = "the file has changed since it was indexed; run `vstpreset index`"
        raise FormatError(reason, path=self.path)


def search(db: sqlite3.Connection, query: str, limit: int | None) -> Iterator[Hit]:
    if limit is not None and limit < 0:
        raise UsageError(f"the limit is a number of presets, so it cannot be {limit}")
    conditions = Conditions(db, query)
    return select_hits(db, conditions.sql, conditions.parameters, limit)


def select_hits(
    db: sqlite3.Connection, where: str, parameters: Sequence[object], limit: int | None = None
) -> Iterator[Hit]:
    """Call within a read transaction, so that the labels are those of the same moment."""
    labels: dict[int, tuple[str, tuple[object, ...]]] = {}
    rows = db.execute(
        "SELECT p.label, f.name, p.position, p.name, s.hides, s.hidden, p.info"
        f" FROM {_TABLES} LEFT JOIN files f ON f.id = p.file LEFT JOIN shadows s ON s.preset = p.id"
        f" WHERE {where} ORDER BY {_ORDER}" + ("" if limit is None else " LIMIT ?"),
        parameters if limit is None else (*parameters, min(limit, 1 << 62)),
    )
    for label, file, position, name, hides, hidden, info in rows:
        if label not in labels:
            labels[label] = _label(db, label)
        folder, shared = labels[label]
        path = folder + (file if isinstance(file, str) else os.fsdecode(file))
        yield tuple.__new__(Hit, (path, position, name, *shared, hides == 1, hidden == 1, info))


def counts(db: sqlite3.Connection, query: str, by: Sequence[str]) -> dict[tuple[str, ...], int]:
    if not by or not set(by) <= set(_COUNTED):
        raise UsageError(f"presets are counted by {', '.join(_COUNTED)}; not by {list(by)}")
    conditions = Conditions(db, query)
    columns = [_COUNTED[field] for field in by]
    rows = db.execute(
        f"SELECT {', '.join(columns)}, sum(number) FROM ("
        f" SELECT p.label, count(*) AS number FROM {_TABLES} WHERE {conditions.sql}"
        " GROUP BY p.label"
        ") JOIN labels l ON l.id = label JOIN folders d ON d.id = l.folder"
        f" GROUP BY {', '.join(columns)}"
        f" ORDER BY {', '.join(f'{column} COLLATE NOCASE' for column in columns)}",
        conditions.parameters,
    )
    return {row[:-1]: row[-1] for row in rows}


def _label(db: sqlite3.Connection, label: int) -> tuple[str, tuple[object, ...]]:
    folder, *names, offline = db.execute(
        "SELECT path, vendor, plugin, category, format, plugin_format, plugin_id, location, offline"
        " FROM labels JOIN folders ON folders.id = folder WHERE labels.id = ?",
        (label,),
    ).fetchone()
    return os.fsdecode(folder).rstrip(os.sep) + os.sep, (*names, offline == 1)
