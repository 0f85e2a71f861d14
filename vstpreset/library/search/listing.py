"""Every indexed preset as a few numbers in memory, so that pages and counts need no sorting."""

import sqlite3
from array import array
from collections.abc import Mapping, Sequence
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vstpreset.library.index import tags
from vstpreset.library.search.conditions import (
    Conditions,
    attribute_test,
    deciding_matches,
    narrows_by_words,
)
from vstpreset.library.search.facets import (
    FACETS,
    LABEL_FACETS,
    RATING,
    TAG_FACETS,
    FacetColumn,
    Mask,
)
from vstpreset.library.search.hits import TABLES
from vstpreset.library.search.query import Term

Order: TypeAlias = Literal["plugin", "name", "rating"]
Numbers: TypeAlias = NDArray[np.intp]

_REMEMBERED_MASKS = 128
_REMEMBERED_ATTRIBUTES = 4
# Read at the start with the facets' tags: nearly every preset has them, and FTS5 does not.
_PLUGIN_TAGS = ("PlugInName", "PlugInVendor", "PlugInCategory")


def revision_of(db: sqlite3.Connection) -> object:
    """A value that differs after a refresh that changed anything. A file read gets the last id."""
    return db.execute(
        "SELECT (SELECT count(*) FROM presets), (SELECT value FROM state WHERE name = 'settled'),"
        " (SELECT id || ' ' || stamp || ' ' || fingerprint FROM files ORDER BY id DESC LIMIT 1),"
        " (SELECT total(id) FROM folders WHERE offline)"
    ).fetchone()


class PresetArrays:
    """The index at one revision. A preset's place is its rank among the `ids`."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self.revision = revision_of(db)
        self.columns = {field: FacetColumn(field) for field in FACETS}
        self._masks: dict[str, Mask] = {}
        self._tag_columns = {tag: FacetColumn(tag) for tag in _PLUGIN_TAGS}
        self._tag_columns |= {tag: self.columns[field] for field, tag in TAG_FACETS.items()}
        self._tags = set(self._tag_columns)
        """The ids of all attributes, as they are spelled."""
        self._attributes: dict[str, tuple[Numbers, dict[str, int]]] = {}
        self._labels = self._read_presets(db)
        by_plugin = self._read_labels(db, self._labels)
        by_name = self._places(db, "SELECT id FROM presets ORDER BY name COLLATE NOCASE, id")
        self._orders: dict[Order, Numbers] = {
            "name": by_name,
            "plugin": by_name[np.argsort(by_plugin[by_name], kind="stable")],
        }

    def mask(self, db: sqlite3.Connection, term: Term, text: str) -> Mask:
        """Which presets match a term. It is remembered, since typing changes only the last."""
        mask = self._masks.pop(text, None)
        self._masks[text] = mask = self._match(db, term, text) if mask is None else mask
        if len(self._masks) > _REMEMBERED_MASKS:
            del self._masks[next(iter(self._masks))]
        return mask

    def ordered(self, mask: Mask, order: Order) -> Numbers:
        """The ids of the presets in the mask."""
        if order not in self._orders:
            column, places = self.columns[RATING], self._orders["plugin"]
            stars = np.array([stars_of(text) for text in column.texts], np.int8)
            self._orders[order] = places[np.argsort(-stars[column.codes[places]], kind="stable")]
        places = self._orders[order]
        return self.ids[places[mask[places]]]

    def set_tags(self, preset: int, info: Mapping[str, str]) -> None:
        for tag, column in self._tag_columns.items():
            column.codes[self._place_of[preset]] = column.code(info.get(tag, ""))
        self._tags.update(info)
        self._attributes.clear()
        self._masks.clear()
        self._orders.pop("rating", None)

    def _match(self, db: sqlite3.Connection, term: Term, text: str) -> Mask:
        if (test := attribute_test(term)) and (column := self._attribute(db, term, test.attribute)):
            codes, texts = column
            passing = np.array([test.passes(one.lower()) for one in texts], np.bool_)
            return np.asarray(passing[codes] ^ term.is_negated)
        mask = np.zeros(len(self.ids), np.bool_)
        if not (matches := deciding_matches(term)):
            where = Conditions(db, text)
            ids = _numbers(db, f"SELECT p.id FROM {TABLES} WHERE {where.sql}", where.parameters)
            mask[self._place_of[ids]] = True
            return mask
        # Words need no look at the presets' rows, which is most of the time of a search.
        for table, match in matches:
            found = _numbers(db, f"SELECT rowid AS id FROM {table} WHERE {table} MATCH ?", [match])
            if table == "label_words":
                mask |= np.isin(self._labels, found)
            else:
                mask[self._place_of[found]] = True
        return ~mask if term.is_negated else mask

    def _attribute(
        self, db: sqlite3.Connection, term: Term, attribute: str
    ) -> tuple[Numbers, dict[str, int]] | None:
        """Each preset's code, and the text of each code. None where SQL must decide."""
        spellings = [tag for tag in self._tags if tag.lower() == attribute]
        if not spellings and term.is_negated:
            return np.zeros(len(self.ids), np.intp), {"": 0}
        if len(spellings) != 1:
            return None
        (tag,) = spellings
        if column := self._tag_columns.get(tag):
            return column.codes, column.texts
        if narrows_by_words(term):  # FTS5 does that sooner
            return None
        if tag not in self._attributes:
            if len(self._attributes) >= _REMEMBERED_ATTRIBUTES:
                self._attributes.clear()
            texts: dict[str, int] = {}
            rows = db.execute("SELECT info FROM presets ORDER BY id")
            values = ("".join(tags.values(packed, attribute)) for (packed,) in rows)
            codes = np.fromiter((texts.setdefault(one, len(texts)) for one in values), np.intp)
            self._attributes[tag] = codes, texts
        return self._attributes[tag]

    def _read_presets(self, db: sqlite3.Connection) -> Numbers:
        """Each preset's label. This fills in the ids and the columns of tags."""
        numbers = array("q")
        coders = [(column.code, tag) for tag, column in self._tag_columns.items()]
        for preset, label, packed in db.execute("SELECT id, label, info FROM presets ORDER BY id"):
            self._tags.update(info := tags.unpack(packed))
            get = info.get
            numbers.extend([preset, label, *[code(get(tag, "")) for code, tag in coders]])
        ids, labels, *codes = np.array(numbers, np.intp).reshape(-1, 2 + len(coders)).T.copy()
        for column, each in zip(self._tag_columns.values(), codes, strict=True):
            column.codes = each
        self.ids: Numbers = ids
        self._place_of = np.zeros(ids.max(initial=0) + 1, np.intp)
        self._place_of[ids] = np.arange(len(ids))
        return np.asarray(labels)

    def _read_labels(self, db: sqlite3.Connection, labels: Numbers) -> Numbers:
        """The rank of each preset's plugin, nameless ones last. Fills in the labels' columns."""
        rows = db.execute(
            "SELECT l.id, vendor, plugin, format, location, dense_rank() OVER (ORDER BY"
            " plugin = '', vendor = '', vendor COLLATE NOCASE, plugin COLLATE NOCASE)"
            " FROM labels l JOIN folders d ON d.id = l.folder"
        ).fetchall()
        columns = [self.columns[field] for field in LABEL_FACETS]
        table = np.zeros((max((row[0] for row in rows), default=0) + 1, len(columns) + 1), np.intp)
        for label, *texts, rank in rows:
            table[label] = [*map(FacetColumn.code, columns, texts), rank]
        for number, column in enumerate(columns):
            column.codes = table[labels, number]
        return np.asarray(table[labels, -1])

    def _places(self, db: sqlite3.Connection, select: str) -> Numbers:
        return self._place_of[np.fromiter((row[0] for row in db.execute(select)), np.intp)]


def _numbers(db: sqlite3.Connection, select: str, parameters: Sequence[str]) -> Numbers:
    """The column `id`, in no order. As one text it is several times quicker than as rows."""
    (listed,) = db.execute(f"SELECT group_concat(id) FROM ({select})", parameters).fetchone()
    return np.fromstring(listed or "", np.intp, sep=",")


def stars_of(rating: str) -> int:
    """0 to 5, whatever the tag holds."""
    return int(rating) if rating.strip() in ("1", "2", "3", "4", "5") else 0
