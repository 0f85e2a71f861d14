"""Finds where a position may no longer mean what it did, and which one would."""

from collections.abc import Mapping, Sequence

from vstpreset.host import Parameter, ParameterError, Plugin, PluginDiedError, Reading
from vstpreset.migration.routes import displays
from vstpreset.migration.routes.displays import Change
from vstpreset.proof.tester import Tester
from vstpreset.proof.values import can_display
from vstpreset.system.errors import ConversionError

_SAMPLES = (0.0, 0.25, 0.5, 0.75, 1.0)


class Scales:
    """How the displays differ. Both plugins have to be in one state, as some follow a switch."""

    def __init__(self, pairs: Mapping[int, Parameter], old: Tester, new: Tester) -> None:
        self._old, self._new = old, new
        self._pairs = {
            key: twin
            for key, twin in pairs.items()
            if old.is_setting(key) and new.is_setting(twin.id)
            if can_display(old, key) and can_display(new, twin.id)
        }
        self._lists: dict[int, tuple[list[Reading], list[Reading]]] = {}
        """Both sides' choices, for the pairs that have some."""
        try:
            self.changes = self._compare_displays()
        except PluginDiedError:  # at the end of a range, where a VST2 has to go to show it
            self.changes = {}
            old.forget()
            new.forget()

    def by_display(self, key: int, shown: Reading) -> float:
        """The position that shows the same, or an error."""
        is_amount = self.changes[key].kind == "amount"
        return self._same_amount(key, shown) if is_amount else self._same_choice(key, shown)

    def _compare_displays(self) -> dict[int, Change]:
        pairs, old = self._pairs, self._old.parameters
        found: dict[int, Change | None] = {}
        listed = []
        for key, (before, after) in self._read(dict.fromkeys(pairs, (_SAMPLES, _SAMPLES))).items():
            if any(len({one.text for one in side}) == 1 for side in (before, after)):
                continue  # it shows the value that it has, whichever is asked for
            # The grid would miss some of a long run of numbers.
            is_stepped = any(
                0 < one.step_count <= displays.MOST_SEEN for one in (old[key], pairs[key])
            )
            if is_stepped or not displays.is_numeric(after):
                listed.append(key)
            else:
                found[key] = displays.compare_amounts(before, after)
        self._lists = self._read({key: (_steps(old[key]), _steps(pairs[key])) for key in listed})
        found |= {key: displays.compare_choices(*sides) for key, sides in self._lists.items()}
        return {key: change for key, change in found.items() if change}

    def _read(
        self, positions: Mapping[int, tuple[Sequence[float], Sequence[float]]]
    ) -> dict[int, tuple[list[Reading], list[Reading]]]:
        ids = {key: self._pairs[key].id for key in positions}
        before = _display(self._old.plugin, {key: positions[key][0] for key in ids})
        after = _display(self._new.plugin, {ids[key]: positions[key][1] for key in ids})
        return {key: (before[key], after[ids[key]]) for key in ids}

    def _same_amount(self, key: int, shown: Reading) -> float:
        try:
            return self._new.plugin.normalize(self._pairs[key].id, f"~{shown}")
        except ParameterError as error:
            raise ConversionError(f"the range has changed: {error}", "mismatch") from error

    def _same_choice(self, key: int, shown: Reading) -> float:
        before, after = self._lists[key]
        *was, word = displays.words([*before, shown], after)
        now = displays.words(after, [*before, shown])
        old_list, new_list = displays.in_order(was), displays.in_order(now)
        if self.changes[key].kind == "wording" and word in old_list[: len(new_list)]:
            # A menu mostly grows at its end, as does a switch that becomes one.
            word = new_list[old_list.index(word)]
        same = [one for one, its in zip(after, now, strict=True) if its == word]
        if not same:
            name = self._pairs[key].name
            raise ConversionError(f"{name!r} no longer offers {shown.text!r}", "mismatch")
        # An old text that is cut short may stand for several, so go by the place in the menu.
        kept = displays.in_order(
            one.text for one, its in zip(after, now, strict=True) if its in (word, *was)
        )
        place = shown.normalized * (len(kept) - 1)
        text = min((one.text for one in same), key=lambda text: abs(kept.index(text) - place))
        same = [one for one in same if one.text == text]
        return same[len(same) // 2].normalized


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
