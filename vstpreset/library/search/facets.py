"""Counting presets by the values of a field, and choosing a value in a query."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vstpreset.library.search.query import Term, choice_key, choice_term, split_query
from vstpreset.library.search.tag_values import TAG_FIELDS, tag_values

Mask: TypeAlias = NDArray[np.bool_]

RATING = "MediaRating"
LABEL_FACETS = ("vendor", "plugin", "format", "location")
TAG_FACETS = {**TAG_FIELDS, RATING: RATING}
"""The field of a query, and its tag."""
FACETS = (*LABEL_FACETS, *TAG_FACETS)
# A preset has several of these, so each choice narrows the search. In other facets it widens it.
_NARROWING = ("character",)


class FacetValue(NamedTuple):
    value: str
    """Empty for the presets that have none."""
    presets: int
    is_chosen: bool


class FacetColumn:
    """One field of every preset. Each distinct text is taken apart once."""

    def __init__(self, field: str) -> None:
        self.codes: NDArray[np.intp] = np.zeros(0, np.intp)
        """For each preset, the number of its text."""
        self.texts: dict[str, int] = {}
        self._tag = TAG_FACETS.get(field, "").lower()
        self._values: dict[str, tuple[int, str]] = {}
        self._pairs: list[tuple[int, int]] = []
        self._pair_array: NDArray[np.intp] = np.zeros((0, 2), np.intp)

    def code(self, text: str) -> int:
        code = self.texts.get(text)
        if code is None:
            code = self.texts[text] = len(self.texts)
            values = {choice_key(value): value for value in tag_values(self._tag, text)}
            for key, value in values.items():
                number, _ = self._values.setdefault(key, (len(self._values), value))
                self._pairs.append((code, number))
        return code

    def counts(self, mask: Mask, chosen: Iterable[str]) -> list[FacetValue]:
        """The values that presets in the mask have, and the chosen ones, by name."""
        if len(self._pair_array) != len(self._pairs):
            self._pair_array = np.array(self._pairs, np.intp)
        texts, values = self._pair_array.T
        by_text = np.bincount(self.codes[mask], minlength=len(self.texts))
        counts = np.bincount(values, by_text[texts], len(self._values)).astype(int).tolist()
        wanted = {choice_key(value): value for value in chosen}
        found = {key: FacetValue(value, 0, True) for key, value in wanted.items()}
        for key, (number, value) in self._values.items():
            if counts[number]:
                found[key] = FacetValue(value, counts[number], key in wanted)
        return [found[key] for key in sorted(found, key=lambda key: (not key, key.split("|")))]


def chooses(term: Term, field: str) -> bool:
    return bool(term.choices) and not term.is_negated and term.field == field.lower()


def widens(term: Term, field: str) -> bool:
    """Whether the facet's counts leave this term out, to show what another choice would add."""
    return chooses(term, field) and field not in _NARROWING


def toggled(query: str, field: str, value: str) -> str:
    """The query with this value of a facet chosen, or no longer chosen."""
    terms, key = split_query(query), choice_key(value)
    chosen = [one for term, _ in terms if chooses(term, field) for one in term.choices]
    kept = [one for one in chosen if choice_key(one) != key]
    if kept == chosen:
        if field in TAG_FIELDS:  # `Bass|Synth Bass` and `Bass` take each other's place
            kept = [one for one in kept if not _is_nested(choice_key(one), key)]
        kept.append(value)
    groups = [[one] for one in kept] if field in _NARROWING else [kept] * bool(kept)
    # An open quote would swallow what follows it.
    others = [
        text + '"' * (text.count('"') % 2) for term, text in terms if not chooses(term, field)
    ]
    return " ".join(others + [choice_term(field, group) for group in groups])


def _is_nested(one: str, other: str) -> bool:
    return one.startswith(f"{other}|") or other.startswith(f"{one}|")
