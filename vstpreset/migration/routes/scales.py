"""Finds where a position may no longer mean what it did, and which one would."""

import math
from collections.abc import Mapping, Sequence

from vstpreset.host import Parameter, ParameterError, Plugin, PluginDiedError, Reading
from vstpreset.migration.routes import displays
from vstpreset.migration.routes.displays import Change
from vstpreset.proof.tester import Tester
from vstpreset.proof.values import can_display
from vstpreset.system.errors import ConversionError

_SAMPLES = (0.0, 0.25, 0.5, 0.75, 1.0)
_FINE_GRID = [step / 512 for step in range(513)]


class Scales:
    """How the displays differ. Both plugins have to be in one state, as some follow a switch."""

    def __init__(self, pairs: Mapping[int, Parameter], old: Tester, new: Tester) -> None:
        self._old, self._new = old, new
        pairs = {
            key: twin
            for key, twin in pairs.items()
            if old.is_setting(key) and new.is_setting(twin.id)
        }
        self._pairs = {
            key: twin
            for key, twin in pairs.items()
            if can_display(old, key) and can_display(new, twin.id)
        }
        self.unseen = pairs.keys() - self._pairs.keys()
        """The pairs whose displays cannot be compared without moving what must not be moved."""
        self.lists: dict[int, tuple[list[Reading], list[Reading]]] = {}
        """Both sides' choices, for the pairs that have some."""
        try:
            self.changes = self._compare_displays()
        except PluginDiedError:  # at the end of a range, where a VST2 has to go to show it
            self.changes, self.unseen = {}, set(pairs)
            old.forget()
            new.forget()

    def by_display(self, key: int, shown: Reading) -> float | None:
        """The position that shows the same, or an error. None if it is only named otherwise."""
        is_amount = self.changes[key].kind == "amount"
        return self._same_amount(key, shown) if is_amount else self._same_choice(key, shown)

    def _compare_displays(self) -> dict[int, Change]:
        pairs, old = self._pairs, self._old.parameters
        found: dict[int, Change | None] = {}
        listed = []
        for key, (before, after) in self._read(dict.fromkeys(pairs, (_SAMPLES, _SAMPLES))).items():
            if any(len({one.text for one in side}) == 1 for side in (before, after)):
                self.unseen.add(key)  # it shows the value that it has, whichever is asked for
                continue
            is_stepped = displays.has_few_steps(old[key]) or displays.has_few_steps(pairs[key])
            if is_stepped or not displays.is_numeric(after):
                listed.append(key)
            else:
                found[key] = displays.compare_amounts(before, after)
        self.lists = self._read({key: (_steps(old[key]), _steps(pairs[key])) for key in listed})
        half_smooth = {}
        for key, sides in self.lists.items():
            if any(map(displays.is_smooth, sides)) and all(map(displays.is_numeric, sides)):
                steps = _steps(pairs[key] if displays.has_few_steps(pairs[key]) else old[key])
                some = sorted({steps[round(at * (len(steps) - 1))] for at in _SAMPLES})
                half_smooth[key] = (some, some)
            else:
                found[key] = displays.compare_choices(*sides)
            if found.get(key) and displays.is_smooth(sides[1]):
                self.lists |= self._read({key: (_steps(old[key]), _FINE_GRID)})
        for key, sides in self._read(half_smooth).items():
            found[key] = displays.compare_amounts(*sides)
        return {key: change for key, change in found.items() if change}

    def _read(
        self, positions: Mapping[int, tuple[Sequence[float], Sequence[float]]]
    ) -> dict[int, tuple[list[Reading], list[Reading]]]:
        ids = {key: self._pairs[key].id for key in positions}
        before = _display(self._old.plugin, {key: positions[key][0] for key in ids})
        after = _display(self._new.plugin, {ids[key]: positions[key][1] for key in ids})
        return {key: (before[key], after[ids[key]]) for key in ids}

    def _same_amount(self, key: int, shown: Reading) -> float:
        text, quantity = str(shown), displays.quantity(shown)
        twin = self._pairs[key]
        if quantity and math.isfinite(quantity.amount):
            # The plain value may be the same number with all its digits.
            is_exact = self._old.plugin.plugin_class.format == "VST3" and math.isclose(
                shown.plain, quantity.amount, abs_tol=quantity.precision
            )
            units = displays.respelled(quantity.units, twin)
            if is_exact or units != quantity.units:
                text = f"{shown.plain if is_exact else quantity.amount:.6f} {units}"
        try:
            return self._new.plugin.normalize(twin.id, f"~{text}")
        except ParameterError as error:
            raise ConversionError(f"the range has changed: {error}", "mismatch") from error

    def _same_choice(self, key: int, shown: Reading) -> float | None:
        before, after = self.lists[key]
        *was, word = displays.words([*before, shown], after)
        now = displays.words(after, [*before, shown])
        name = self._pairs[key].name
        if same := [one for one, other in zip(after, now, strict=True) if other == word]:
            # An old text that is cut short may stand for several, so go by the place in the menu.
            kept = displays.in_order(
                one.text for one, its in zip(after, now, strict=True) if its in (word, *was)
            )
            place = shown.normalized * (len(kept) - 1)
            text = min((one.text for one in same), key=lambda text: abs(kept.index(text) - place))
            same = [one for one in same if one.text == text]
            return same[len(same) // 2].normalized
        places = displays.in_order(was), displays.in_order(now)
        if self.changes[key].kind == "wording" and word in places[0][: len(places[1])]:
            # A menu mostly grows at its end, as does a switch that becomes one.
            same = [
                one
                for one, its in zip(after, now, strict=True)
                if its == places[1][places[0].index(word)]
            ]
            return same[len(same) // 2].normalized
        nearest = now[round(shown.normalized * (len(now) - 1))]
        if len(set(was)) == len(set(now)) and isinstance(word, str) and nearest not in was:
            return None  # renamed
        raise ConversionError(f"{name!r} no longer offers {shown.text!r}", "mismatch")


def _display(plugin: Plugin, positions: Mapping[int, Sequence[float]]) -> dict[int, list[Reading]]:
    """Each parameter's readings at its positions, asked for all parameters at a time."""
    shown: dict[int, list[Reading]] = {key: [] for key in positions}
    for index in range(max(map(len, positions.values()), default=0)):
        values = {key: each[index] for key, each in positions.items() if index < len(each)}
        for reading in plugin.readings(values):
            shown[reading.parameter.id].append(reading)
    return shown


def _steps(parameter: Parameter) -> list[float]:
    count = parameter.step_count if displays.has_few_steps(parameter) else displays.GRID
    return [step / count for step in range(count + 1)]
