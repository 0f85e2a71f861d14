"""The index as a browser asks it: a page at a time, with counts, and one preset by its key."""

import contextlib
import re
import sqlite3
import threading
import zlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from vstpreset.format.presets import Preset
from vstpreset.library.errors import LibraryError
from vstpreset.library.index import database
from vstpreset.library.index.retagging import read_tags_again
from vstpreset.library.library import Library
from vstpreset.library.search.conditions import effective_terms
from vstpreset.library.search.facets import FACETS, FacetValue, Mask, chooses, widens
from vstpreset.library.search.hits import Hit, numbered_hits, read_by_name
from vstpreset.library.search.listing import Order, PresetArrays, revision_of
from vstpreset.library.search.query import Term, split_query
from vstpreset.system.names import collision_key
from vstpreset.system.text.encoding import using_encoding

_KEY = re.compile("([0-9]{1,15})-[0-9a-f]{8}")


class UnknownPresetError(LibraryError):
    """A key is of no preset that the index holds now."""


class Entry(NamedTuple):
    key: str
    """The preset's id and a checksum of its place, since a refresh may give an id out again."""
    hit: Hit


class Page(NamedTuple):
    entries: list[Entry]
    matches: int
    presets: int
    """In the whole index."""


class Catalog:
    """Follows the index as it changes; one that is missing is empty. Threads may share it."""

    def __init__(self, library: Library, encoding: str | None = None) -> None:
        self._library, self._path, self.encoding = library, library.path, encoding
        self._lock = threading.Lock()
        self._listing: PresetArrays | None = None

    def page(self, query: str, start: int, count: int, order: Order = "plugin") -> Page:
        with self._listed() as (db, listing):
            masks = [mask for _, mask in _masks(db, listing, query)]
            ids = listing.ordered(np.logical_and.reduce(masks), order)
            entries = _entries(db, ids[start : start + count].tolist())
            return Page(entries, len(ids), len(listing.ids))

    def facets(self, query: str) -> dict[str, list[FacetValue]]:
        """For each of `FACETS`, its values among the presets that match."""
        with self._listed() as (db, listing):
            masks, found = _masks(db, listing, query), {}
            for field in FACETS:
                narrowing = [mask for term, mask in masks if not widens(term, field)]
                chosen = [one for term, _ in masks if chooses(term, field) for one in term.choices]
                found[field] = listing.columns[field].counts(
                    np.logical_and.reduce(narrowing), chosen
                )
            return found

    def find(self, key: str) -> Hit:
        with database.reading(self._path) as db:
            return _find(db, key)[1]

    def read(self, key: str) -> Preset:
        hit = self.find(key)
        with using_encoding(self._library.encoding_of(hit.path)):
            return read_by_name(hit)

    def encoding_of(self, hit: Hit) -> str:
        """The encoding for its file: the catalog's own, else the one that it was indexed with."""
        return self.encoding or self._library.encoding_of(hit.path)

    def shadows(self, key: str) -> tuple[list[Hit], list[Hit]]:
        """The presets that hide this one, and those that it hides."""
        with database.reading(self._path) as db:
            own, hit = _find(db, key)
            if not (hit.hides or hit.hidden):
                return [], []
            rows = db.execute(
                "SELECT p.id, p.name, d.rank FROM labels l JOIN folders d ON d.id = l.folder"
                " JOIN presets p ON p.label = l.id JOIN shadows s ON s.preset = p.id"
                " WHERE l.plugin_id = ? ORDER BY d.rank, p.id",
                (hit.plugin_id,),
            )
            wanted = collision_key(hit.name)
            ranks = {number: rank for number, name, rank in rows if collision_key(name) == wanted}
            above = _entries(db, [number for number in ranks if ranks[number] < ranks[own]])
            below = _entries(db, [number for number in ranks if ranks[number] > ranks[own]])
            return [entry.hit for entry in above], [entry.hit for entry in below]

    def read_tags_again(self, keys: Sequence[str]) -> list[Entry]:
        """Bring the index up to date with presets whose tags were edited. They keep their keys."""
        # The lock comes last, so that searches go on while another writer is waited for.
        with database.opened(self._path) as db, contextlib.ExitStack() as stack:
            with database.transaction(db):
                stack.enter_context(self._lock)
                is_current = self._listing is not None and self._listing.revision == revision_of(db)
                ids = []
                for key in keys:
                    with contextlib.suppress(UnknownPresetError):
                        number, hit = _find(db, key)
                        read_tags_again(db, number, hit.path, self.encoding_of(hit))
                        ids.append(number)
                entries = _entries(db, ids)
            if self._listing and is_current:
                for number, entry in zip(ids, entries, strict=True):
                    self._listing.set_tags(number, entry.hit.info)
            return entries

    @contextlib.contextmanager
    def _listed(self) -> Iterator[tuple[sqlite3.Connection, PresetArrays]]:
        with self._lock, database.reading(self._path) as db:
            if self._listing is None or self._listing.revision != revision_of(db):
                self._listing = None  # so that two are never held
                self._listing = PresetArrays(db)
            yield db, self._listing


def _masks(db: sqlite3.Connection, listing: PresetArrays, query: str) -> list[tuple[Term, Mask]]:
    """A mask of all presets, then one for each term."""
    texts = dict(split_query(query))
    masks = [(term, listing.mask(db, term, texts[term])) for term in effective_terms(texts)]
    return [(Term("", "*"), np.ones(len(listing.ids), np.bool_)), *masks]


def _entries(db: sqlite3.Connection, ids: Sequence[int]) -> list[Entry]:
    hits = dict(numbered_hits(db, f"p.id IN ({','.join(map(str, ids))})", ()))
    return [Entry(_key(number, hits[number]), hits[number]) for number in ids if number in hits]


def _key(number: int, hit: Hit) -> str:
    return f"{number}-{zlib.crc32(ascii((hit.path, hit.position)).encode()):08x}"


def _find(db: sqlite3.Connection, key: str) -> tuple[int, Hit]:
    if match := _KEY.fullmatch(key):
        for entry in _entries(db, [int(match[1])]):
            if entry.key == key:
                return int(match[1]), entry.hit
    raise UnknownPresetError("the index has changed since this preset was listed; search again")
