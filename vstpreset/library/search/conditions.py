"""A query as SQL over `presets p`, `labels l` and `folders d`.

What the user typed reaches SQLite only as parameters, and FTS5 only as quoted words.
"""

import contextlib
import functools
import os
import re
import sqlite3
from collections.abc import Callable, Iterable
from typing import NamedTuple

from vstpreset.format.class_id import ClassId, parse_code
from vstpreset.format.containers import CONTAINERS
from vstpreset.library.errors import QueryError
from vstpreset.library.index import tags
from vstpreset.library.index.stored_ids import plugin_with_id
from vstpreset.library.locations import LOCATION_TYPES
from vstpreset.library.search.query import FIELDS, Term, choice_key, parse_query
from vstpreset.library.search.tag_values import TAG_FIELDS, tag_values
from vstpreset.library.search.words import legible, words
from vstpreset.system.errors import UsageError

_PRESET_COLUMNS = ("name", "instrument", "style", "character", "category")
_LABEL_COLUMNS = ("vendor", "plugin", "category", "folder")
_TEXT_COLUMNS = {
    "": "p.name",
    "name": "p.name",
    "vendor": "l.vendor",
    "plugin": "l.plugin",
    "category": "l.category",
    "folder": "substr(d.path, length(d.root) + 2)",
}
_CLASS_ID = re.compile("[0-9A-Fa-f]{32}")
_STATES = {
    "hidden": "p.id IN (SELECT preset FROM shadows WHERE hidden)",
    "hiding": "p.id IN (SELECT preset FROM shadows WHERE hides)",
    "offline": "d.offline",
}
_TECHNICAL = frozenset(map(str.lower, tags.TECHNICAL))
_STANDARD_TAGS = _TECHNICAL | set(map(str.lower, (*tags.MUSICAL, "MediaRating", "FileName")))


class AttributeTest(NamedTuple):
    attribute: str
    """Its id, in lower case."""
    passes: Callable[[str], bool]
    """Takes its value in lower case, or "" where a preset has none. Negation is left out."""


class Conditions:
    """`sql` is a WHERE clause for this connection, and `parameters` fills it in."""

    def __init__(self, db: sqlite3.Connection, query: str) -> None:
        self._db = db
        self._tests: list[Callable[[str], bool]] = []
        self.parameters: list[str] = []
        db.create_function("passes", 2, lambda test, text: self._tests[test](text))
        terms = effective_terms(parse_query(query))
        # One MATCH for several terms lets FTS5 intersect them, and Python's tests run last.
        own = [term for term in terms if self._is_in_own_words(term)]
        tagged = [term for term in terms if narrows_by_words(term)]
        clauses = []
        if required := [_phrase(term) for term in own + tagged if not term.is_negated]:
            excluded = [_phrase(term) for term in own if term.is_negated]
            match = " NOT ".join((f"({' AND '.join(required)})", *excluded))
            clauses.append(self._matching("p.id", "preset_words", match))
            terms = [term for term in terms if term not in own]
        for term in sorted(terms, key=_is_attribute):
            clauses.append(f"{'NOT ' if term.is_negated else ''}({self._clause(term)})")
        self.sql = " AND ".join(clauses) or "1"

    def _is_in_own_words(self, term: Term) -> bool:
        """Whether `preset_words` alone decides it: no vendor, plugin or folder has these words."""
        if term.field not in ("", *_PRESET_COLUMNS) or not words(term.text):
            return False
        if term.choices or _is_id(term):
            return False
        if term.field not in ("", *_LABEL_COLUMNS):
            return True
        select = "SELECT 1 FROM label_words WHERE label_words MATCH ? LIMIT 1"
        return self._db.execute(select, (_phrase(term),)).fetchone() is None

    def _clause(self, term: Term) -> str:
        if test := attribute_test(term):
            return self._attribute(term, test)
        if term.choices:
            return self._whole_values(term)
        if _is_id(term):
            by_id = self._labels_where(self._test(_id_test(term.text), "plugin_id"))
            return by_id if term.field else f"{by_id} OR {self._words(term)}"
        if term.field == "is":
            return " OR ".join(_STATES[state] for state in _choose(term, _STATES))
        if term.field == "location":
            types = self._bind(*_choose(term, LOCATION_TYPES))
            return self._labels_where(
                f"folder IN (SELECT id FROM folders WHERE location IN ({types}))"
            )
        if term.field == "format":
            return self._format(term)
        return self._words(term)

    def _whole_values(self, term: Term) -> str:
        if term.field in ("id", "is", "location", "format"):
            singles = (Term(term.field, choice) for choice in term.choices if choice.strip())
            return " OR ".join(map(self._clause, singles)) or "0"
        keys = set(map(choice_key, term.choices))
        column = _TEXT_COLUMNS[term.field]
        test = self._test(lambda text: choice_key(legible(os.fsdecode(text))) in keys, column)
        if term.field == "name":
            return self._narrowed(term, test)
        labels = "labels l JOIN folders d ON d.id = l.folder"
        return f"p.label IN (SELECT l.id FROM {labels} WHERE {test})"

    def _narrowed(self, term: Term, test: str) -> str:
        """The test's SQL, run only for presets that have the words of a choice somewhere."""
        if not (term.choices and all(map(words, term.choices))):
            return test
        phrases = " OR ".join(f'"{" ".join(words(choice))}"' for choice in term.choices)
        return f"{self._matching('p.id', 'preset_words', phrases)} AND {test}"

    def _words(self, term: Term) -> str:
        if not (matches := _word_matches(term)):
            return self._punctuation(term)
        keys = {"preset_words": "p.id", "label_words": "p.label"}
        return " OR ".join(self._matching(keys[table], table, match) for table, match in matches)

    def _punctuation(self, term: Term) -> str:
        column = _TEXT_COLUMNS[term.field]
        if term.text == "*" and not term.is_exact:
            return f"{column} != ''"
        return f"instr({column}, {self._bind(term.text)})"

    def _matching(self, key: str, table: str, match: str) -> str:
        return f"{key} IN (SELECT rowid FROM {table} WHERE {table} MATCH {self._bind(match)})"

    def _labels_where(self, condition: str) -> str:
        return f"p.label IN (SELECT id FROM labels WHERE {condition})"

    def _format(self, term: Term) -> str:
        names = {name: [name] for name in ("VST3", "VST2", "AU")}
        for kind in CONTAINERS:
            for name in (kind.name, *[suffix[1:] for suffix in kind.suffixes]):
                names.setdefault(name, []).append(kind.name)
        chosen = _choose(term._replace(text=term.text.lstrip(".")), names)
        kinds = [kind for name in chosen for kind in names[name]]
        return self._labels_where(
            f"format IN ({self._bind(*kinds)}) OR plugin_format IN ({self._bind(*kinds)})"
        )

    def _require_known(self, term: Term) -> None:
        is_standard = term.field in _STANDARD_TAGS or term.field in FIELDS
        if not (term.is_negated or is_standard or self._is_known(term.field)):
            raise QueryError(
                f"{term.field}: is not a field, and no indexed preset has that Info attribute; "
                f"the fields are {', '.join(FIELDS)}. To search for the text, put it in quotes"
            )

    def _attribute(self, term: Term, test: AttributeTest) -> str:
        self._require_known(term)
        attribute, passes = test.attribute, functools.lru_cache(maxsize=4096)(test.passes)
        sql = self._test(
            lambda info: any(map(passes, tags.values(info, attribute) or [""])), "p.info"
        )
        if term.is_negated and narrows_by_words(term):  # the others are narrowed all at once
            return f"{self._matching('p.id', 'preset_words', _phrase(term))} AND {sql}"
        return sql if attribute in _TECHNICAL else self._narrowed(term, sql)

    def _is_known(self, attribute: str) -> bool:
        pattern = "%" + "".join(letter if letter.isascii() else "_" for letter in attribute) + "%"
        rows = self._db.execute("SELECT info FROM presets WHERE info LIKE ?", (pattern[:1000],))
        with contextlib.closing(rows):
            return any(tags.values(packed, attribute) for (packed,) in rows)

    def _test(self, test: Callable[[str], bool], column: str) -> str:
        self._tests.append(test)
        return f"passes({len(self._tests) - 1}, {column})"

    def _bind(self, *values: str) -> str:
        self.parameters += values
        return ", ".join("?" * len(values))


def effective_terms(terms: Iterable[Term]) -> list[Term]:
    """The terms that count: not the & of `drum & bass`, but `!!!` alone or in quotes."""
    terms = [term for term in terms if term != Term("", "*")]
    spoken = [term for term in terms if term.field or term.is_exact or words(term.text)]
    return terms if all(term.is_negated or term.choices for term in spoken) else spoken


def attribute_test(term: Term) -> AttributeTest | None:
    """The test for a term that one Info attribute decides; None for any other."""
    wanted = words(term.text)
    is_by_words = bool(wanted) and not term.choices
    if term.field in ("", *FIELDS) and (term.field not in TAG_FIELDS or is_by_words):
        return None
    attribute = TAG_FIELDS.get(term.field, term.field).lower()
    keys = set(map(choice_key, term.choices))
    needle = f" {' '.join(wanted)}{' ' if term.is_exact else ''}"

    def passes(value: str) -> bool:
        if keys:
            return not keys.isdisjoint(map(choice_key, tag_values(attribute, value)))
        if wanted:
            return needle in f" {' '.join(words(value))} "
        return bool(value) if term.text == "*" and not term.is_exact else term.text in value

    return AttributeTest(attribute, passes)


def deciding_matches(term: Term) -> list[tuple[str, str]]:
    """The FTS5 tables and what to match in each, if any match there is all that a term asks."""
    return [] if term.choices or _is_id(term) else _word_matches(term)


def _word_matches(term: Term) -> list[tuple[str, str]]:
    tables = {"preset_words": _PRESET_COLUMNS, "label_words": _LABEL_COLUMNS}
    searched = [table for table, columns in tables.items() if term.field in ("", *columns)]
    return [(table, _phrase(term)) for table in searched if words(term.text)]


def vst2_id_of(plugin_id: str) -> int | None:
    """The four-character code that a plugin has in all its formats, where its id shows it."""
    return plugin_with_id(plugin_id).code


def _is_id(term: Term) -> bool:
    return term.field == "id" or (not term.field and bool(_CLASS_ID.fullmatch(term.text)))


def _is_attribute(term: Term) -> bool:
    return term.field not in ("", *FIELDS)


def narrows_by_words(term: Term) -> bool:
    """Whether only presets that have its words somewhere can match an attribute's term."""
    has_words = bool(words(term.text)) and not term.choices
    return _is_attribute(term) and term.field not in _TECHNICAL and has_words


def _phrase(term: Term) -> str:
    column = f"{term.field} : " if term.field in FIELDS else ""
    return f'{column}"{" ".join(words(term.text))}"{"" if term.is_exact else " *"}'


def _choose(term: Term, choices: Iterable[str]) -> list[str]:
    """The choice of that name or, failing that, those with a word that starts so."""
    typed = " ".join(words(term.text))
    spelled = {choice: " ".join(words(choice)) for choice in choices}
    chosen = [choice for choice, text in spelled.items() if text == typed] or [
        choice for choice, text in spelled.items() if typed and f" {typed}" in f" {text}"
    ]
    if not chosen:
        raise QueryError(f"{term.field}: takes one of {', '.join(spelled)}; not {term.text!r}")
    return chosen


def _id_test(text: str) -> Callable[[str], bool]:
    starts = [text, re.sub("[-{}]", "", text).upper() or text]
    with contextlib.suppress(UsageError):
        starts += [ClassId(text), ClassId(text).swapped()]
    codes: list[int | None] = []
    with contextlib.suppress(UsageError):
        codes.append(parse_code(text))
    return lambda known: (
        known.startswith(tuple(starts)) or bool(codes and vst2_id_of(known) in codes)
    )
