"""Compares what two plugins display for one parameter: another meaning, or another notation?

The answer only suggests what to try first. The sound decides.
"""

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple, TypeAlias

from vstpreset.host import Parameter, Reading
from vstpreset.host.notation import Quantity, quantity_in

Word: TypeAlias = str | float

MOST_CHOICES = 128
# For a parameter that does not say how many steps it has, as in most VST2 plugins.
GRID = 60
MOST_SEEN = 2 * GRID // 3

_SHORTEST_CUT_TEXT = 7


class Change(NamedTuple):
    """How the displays differ, and what that most likely calls for."""

    kind: Literal["amount", "choice", "wording"]
    carry: Literal["display", "position"]
    is_sure: bool


class _Sample(NamedTuple):
    position: float
    old: Quantity
    new: Quantity


def quantity(reading: Reading) -> Quantity | None:
    return quantity_in(reading.text, reading.parameter.units)


def has_few_steps(parameter: Parameter) -> bool:
    return 0 < parameter.step_count <= MOST_CHOICES


def is_smooth(readings: Sequence[Reading]) -> bool:
    """Whether the grid shows too many texts for them to be all there are."""
    is_declared = has_few_steps(readings[0].parameter)
    return not is_declared and len(in_order(one.text for one in readings)) > MOST_SEEN


def is_numeric(readings: Sequence[Reading]) -> bool:
    """An end or the middle may be a word."""
    return sum(quantity(one) is None for one in readings) < len(readings) / 2


def compare_amounts(before: Sequence[Reading], after: Sequence[Reading]) -> Change | None:
    """Both are readings at the same positions."""
    samples = [
        _Sample(reading.normalized, old, new)
        for reading, old, new in zip(
            before, map(quantity, before), map(quantity, after), strict=True
        )
        if old and new and math.isfinite(old.amount + new.amount)
    ]
    if len(samples) < 2 or all(map(_agrees, samples)):
        return None
    if not all(_may_be_one_unit(one.old.units, one.new.units) for one in samples):
        return None if _shows_position(samples, "%") else Change("amount", "position", False)
    have_same_units = all(one.old.units == one.new.units for one in samples)
    share_an_amount = any(_agrees(one) and one.old.amount for one in samples)
    if _shows_position(samples):
        return Change("amount", "position", True) if have_same_units else None
    if have_same_units:
        return Change("amount", "display", share_an_amount or bool(samples[0].old.units))
    if _is_other_unit(samples):
        return None
    return Change("amount", "display" if share_an_amount else "position", False)


def compare_choices(before: Sequence[Reading], after: Sequence[Reading]) -> Change | None:
    """Each side is read at its steps, or on the grid."""
    was, now = words(before, after), words(after, before)
    old_list, new_list = in_order(was), in_order(now)
    are_complete = not (is_smooth(before) or is_smooth(after))
    is_resized = are_complete and len(old_list) != len(new_list)
    offered = set(now)
    if any(
        word in offered and word not in (now[at] for at in _near(reading.normalized, after))
        for reading, word in zip(before, was, strict=True)
    ):
        return (
            _rearranged(old_list, new_list) if are_complete else Change("choice", "display", False)
        )
    if is_resized and offered.isdisjoint(was):
        return Change("wording", "display", False)
    if is_resized:
        return Change("choice", "display", True)
    renamed = [
        (one, other)
        for one, other in zip(old_list, new_list, strict=False)
        if one != other and type(one) is type(other)
    ]
    # Two that got new names may also have changed places.
    is_suspect = are_complete and len(old_list) > 2 and len(renamed) > 1
    return Change("wording", "position", True) if is_suspect else None


def words(readings: Sequence[Reading], others: Sequence[Reading]) -> list[Word]:
    """The texts in a form to compare, cut short where the other plugin cuts them."""
    ours, theirs = ([_word(one) for one in side] for side in (readings, others))
    limit = max(_SHORTEST_CUT_TEXT, *(len(one.text) for one in others))
    stumps = set(theirs) - set(ours)
    cut = (word[:limit].rstrip() if isinstance(word, str) else word for word in ours)
    return [stump if stump in stumps else word for word, stump in zip(ours, cut, strict=True)]


def _word(reading: Reading) -> Word:
    try:
        number = float(reading.text)
    except ValueError:
        return reading.text.strip().casefold()
    return number if math.isfinite(number) else reading.text


def in_order(texts: Iterable[Word]) -> list[Word]:
    return [text for text, _ in itertools.groupby(texts)]


def _near(position: float, readings: Sequence[Reading]) -> set[int]:
    """The readings that a position may stand for, by one way of rounding or another."""
    parameter, last = readings[0].parameter, len(readings) - 1
    if has_few_steps(parameter):
        return {parameter.step(position), int(position * last + 0.5)}
    return {math.floor(position * last), math.ceil(position * last)}


def _rearranged(was: Sequence[Word], now: Sequence[Word]) -> Change:
    is_shifted = len(was) == len(now) and any(
        was[by:] == now[:-by] or now[by:] == was[:-by] for by in range(1, len(was) // 2 + 1)
    )
    if not is_shifted or set(was) == set(now):
        return Change("choice", "display", True)
    if {was[0], now[0]} == {0, 1} and {was[-1], now[-1]} == {len(was) - 1, len(was)}:
        return Change("choice", "position", True)
    # Names move along where octaves or buses are numbered otherwise; amounts seldom do.
    return Change("choice", "position" if isinstance(was[0], str) else "display", False)


def _agrees(sample: _Sample, factor: float = 1) -> bool:
    _, old, new = sample
    slack = 2 * (factor * old.precision + new.precision)
    return math.isclose(factor * old.amount, new.amount, rel_tol=1e-3, abs_tol=slack)


def _may_be_one_unit(one: str, other: str) -> bool:
    """As "semi" and "st" are, or where one is not given."""
    return one[:1] == other[:1] or not (one and other)


def _shows_position(samples: Sequence[_Sample], percent_sign: str = "") -> bool:
    """Many plugins show nothing but the position, some even beside a unit."""

    def is_position(position: float, shown: Quantity, scale: int) -> bool:
        if shown.units == "ms" or (scale != 1 and shown.units not in ("", percent_sign)):
            return False
        return abs(shown.amount - scale * position) <= min(2 * shown.precision, scale / 10) + 1e-6

    return any(
        all(is_position(one.position, one.old, scale) for one in samples)
        or all(is_position(one.position, one.new, scale) for one in samples)
        for scale in (1, 100)
    )


def _is_other_unit(samples: Sequence[_Sample]) -> bool:
    """Where one side names no unit: a share for percent, seconds for ms, a factor for dB."""

    def is_in_decibels(factor: Quantity, level: Quantity) -> bool:
        meant = 10 ** (min(level.amount, 200) / 20)
        return level.units == "db" and math.isclose(
            factor.amount, meant, rel_tol=0.02, abs_tol=2 * factor.precision
        )

    return any(
        all(_agrees(one, factor) for one in samples) for factor in (100, 1000, 0.01, 0.001)
    ) or all(is_in_decibels(old, new) or is_in_decibels(new, old) for _, old, new in samples)
