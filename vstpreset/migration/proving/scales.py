"""Finds where a parameter's position no longer means what it did, by what both plugins display."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from vstpreset.format.errors import ConversionError
from vstpreset.host import Parameter, ParameterError, Plugin, Reading
from vstpreset.host.value_text import Quantity, quantity_in
from vstpreset.migration.proving.bench import Bench

Word: TypeAlias = str | float

_SAMPLES = (0.0, 0.25, 0.5, 0.75, 1.0)
_MOST_CHOICES = 128
# For a parameter that does not say how many steps it has, as in most VST2 plugins.
_GRID = 60


class Scales:
    def __init__(self, pairs: Mapping[int, Parameter], old: Bench, new: Bench) -> None:
        self._pairs, self._old, self._new = pairs, old, new
        before = _display(old.plugin, dict.fromkeys(pairs, _SAMPLES))
        after = _display(new.plugin, {twin.id: _SAMPLES for twin in pairs.values()})
        listed = [
            key
            for key, twin in pairs.items()
            if 0 < max(twin.step_count, old.parameters[key].step_count) <= _MOST_CHOICES
            or not any(map(_quantity, after[twin.id]))
        ]
        self.rescaled = {
            key
            for key, twin in pairs.items()
            if key not in listed and _amounts_differ(before[key], after[twin.id])
        }
        """The pairs whose range or taper changed."""
        before = _display(old.plugin, {key: _positions(old.parameters[key]) for key in listed})
        after = _display(new.plugin, {pairs[key].id: _positions(pairs[key]) for key in listed})
        self._choices: dict[int, tuple[set[Word], Sequence[Reading]]] = {}
        for key in listed:
            was, now = (list(map(_word, side)) for side in (before[key], after[pairs[key].id]))
            if _are_rearranged(was, now):
                self._choices[key] = (set(was), after[pairs[key].id])

    def translate(self, key: int, value: float) -> float | None:
        """The position that shows what the old one did. None if it is simply the same position."""
        if key not in self.rescaled and key not in self._choices:
            return None
        (shown,) = self._old.plugin.readings({key: value})
        return (
            self._same_amount(key, shown) if key in self.rescaled else self._same_choice(key, shown)
        )

    def _same_amount(self, key: int, shown: Reading) -> float:
        text, quantity = str(shown), _quantity(shown)
        is_vst3 = self._old.plugin.plugin_class.format == "VST3"
        if (
            is_vst3
            and quantity
            and math.isclose(shown.plain, quantity.amount, abs_tol=quantity.precision)
        ):
            text = f"{shown.plain:.6f} {quantity.units}"  # the same number with all its digits
        try:
            return self._new.plugin.normalize(self._pairs[key].id, text)
        except ParameterError as error:
            raise ConversionError(f"the range has changed: {error}", "mismatch") from error

    def _same_choice(self, key: int, shown: Reading) -> float | None:
        old_words, choices = self._choices[key]
        if same := [one.normalized for one in choices if _word(one) == _word(shown)]:
            return same[len(same) // 2]
        nearest = min(choices, key=lambda one: abs(one.normalized - shown.normalized))
        if len(old_words) == len(set(map(_word, choices))) and _word(nearest) not in old_words:
            return None  # renamed
        raise ConversionError(
            f"{self._pairs[key].name!r} no longer offers {shown.text!r}", "mismatch"
        )


def _display(plugin: Plugin, positions: Mapping[int, Sequence[float]]) -> dict[int, list[Reading]]:
    """Each parameter's readings at its positions, asked for all parameters at a time."""
    shown: dict[int, list[Reading]] = {key: [] for key in positions}
    for index in range(max(map(len, positions.values()), default=0)):
        values = {key: each[index] for key, each in positions.items() if index < len(each)}
        for reading in plugin.readings(values):
            shown[reading.parameter.id].append(reading)
    return shown


def _positions(parameter: Parameter) -> list[float]:
    steps = parameter.step_count if 0 < parameter.step_count <= _MOST_CHOICES else _GRID
    return [step / steps for step in range(steps + 1)]


def _word(reading: Reading) -> Word:
    try:
        number = float(reading.text)
    except ValueError:
        return reading.text.strip().casefold()
    return number if math.isfinite(number) else reading.text


def _quantity(reading: Reading) -> Quantity | None:
    return quantity_in(reading.text, reading.parameter.units)


def _in_order(words: Iterable[Word]) -> list[Word]:
    return [word for word, _ in itertools.groupby(words)]


def _are_rearranged(was: Sequence[Word], now: Sequence[Word]) -> bool:
    """Whether two lists of choices have words in common, but not in the same places."""
    was, now = _in_order(was), _in_order(now)
    if was == now or set(was).isdisjoint(now):
        return False
    if all(isinstance(word, float) for word in (*was, *now)):
        # As many numbers on both sides are one list counted otherwise; an unrounded side is none.
        return len(was) != len(now) and max(len(was), len(now)) != _GRID + 1
    return len(was) != len(now) or any(
        one != other and (one in now or other in was) for one, other in zip(was, now, strict=True)
    )


def _amounts_differ(before: Sequence[Reading], after: Sequence[Reading]) -> bool:
    pairs = [
        (one, other)
        for one, other in zip(map(_quantity, before), map(_quantity, after), strict=True)
        if one and other and math.isfinite(one.amount + other.amount)
        if one.units == other.units or not (one.units and other.units)
    ]
    if len(pairs) < 2:
        return False
    for side in zip(*pairs, strict=True):
        # Many plugins show nothing but the position, some even beside a unit.
        ends = [one.number for one in side][:: (len(_SAMPLES) - 1) // 2]
        if (ends == [0, 0.5, 1] and side[0].units != "ms") or (
            ends == [0, 50, 100] and not side[0].units
        ):
            return False
    return any(
        not math.isclose(
            one.amount, other.amount, rel_tol=1e-3, abs_tol=2 * (one.precision + other.precision)
        )
        for one, other in pairs
    )
