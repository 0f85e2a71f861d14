"""One plugin under control: what it holds at first, what may be moved, and how to get back."""

import contextlib
from collections.abc import Iterable, Iterator, Mapping
from typing import Self

from vstpreset.format.file_references import files_named
from vstpreset.format.framings import bare_payload
from vstpreset.format.presets import Preset
from vstpreset.format.vst2 import Vst2Bank
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.host import (
    Parameter,
    Plugin,
    PluginDiedError,
    PluginError,
    Snapshot,
    StateRefusedError,
)

# Above the error of 32-bit floats and of values saved as text; below any audible step.
TOLERANCE = 1e-4

# Odd, so that no preset lands there by chance. Small, since plugins die at the ends of their
# ranges, and VST2 plugins do not say which parameters are buttons.
_NUDGE = 0.1373
_MOST_PROBES = 4
_MOST_ROUNDS = 4

Values = Mapping[int, float]


class Tester:
    """Leaving the `with` block puts back what was moved. The plugin stays open."""

    def __init__(self, plugin: Plugin, *, bank: bool = False) -> None:
        self.plugin, self.name = plugin, plugin.plugin_class.name
        self._bank = bank
        self._declared: tuple[Parameter, ...] | None = None
        self._last_changed: tuple[Snapshot, list[int]] | None = None
        self._drifting: set[int] = set()
        self._moved: set[int] = set()
        self._sent: dict[int, float] = {}
        self._is_shown: dict[int, bool] = {}
        self._is_held: dict[int, bool] = {}
        self._lands_at_once = True
        self.initial = self.now = plugin.apply(bank=bank)
        self._is_fresh = self._has_only_values = self._is_known = True
        self.holding: Preset | None = None
        self.has_had_bank = False
        self.is_steady = True
        """Whether the same state is saved as the same bytes: it holds no clock or counter."""
        self.shows_states = True
        """Whether the values that it shows follow the states that it loads."""
        self.find_drift()
        self.is_steady = self.now.preset.payload == self.initial.preset.payload
        self.probes: dict[int, float] = {}
        """A few parameters that states bring back, each with a value to mark it with."""
        self.is_deaf = False
        """Whether not even its own state brings any back."""
        with contextlib.suppress(PluginDiedError):
            self._find_probes()
        self._has_only_values = self._is_fresh

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.put_back()

    @property
    def parameters(self) -> Mapping[int, Parameter]:
        """The parameters by id as they are now, since a state can change the list."""
        self._read_parameters()
        return self._parameters

    @property
    def settings(self) -> list[int]:
        """The parameters without meters, MIDI proxies and those that move by themselves."""
        self._read_parameters()
        return list(self._starts)

    def is_setting(self, key: int) -> bool:
        self._read_parameters()
        return key in self._starts

    def is_movable(self, key: int) -> bool:
        """One that is not automatable may do anything, such as write the user's preferences."""
        self._read_parameters()
        return key in self._movable

    def start(self, key: int) -> float:
        values = self.initial.values
        return values[key] if key in values else self.parameters[key].default

    def is_initial(self, key: int, values: Values) -> bool:
        return key not in values or self.agree(key, values[key], self.start(key))

    def agree(self, key: int, one: float | None, other: float | None) -> bool:
        if one is None or other is None or one != one or other != other:
            return repr(one) == repr(other)
        if abs(one - other) <= TOLERANCE:
            return True
        step = self._steps.get(key)
        return bool(step and 0 <= one <= 1 and 0 <= other <= 1 and step(one) == step(other))

    def changed(self, snapshot: Snapshot | None = None) -> list[int]:
        """The settings that are not as they were at first."""
        self._read_parameters()
        snapshot = snapshot or self.now
        # It is asked several times about each snapshot.
        if self._last_changed is None or self._last_changed[0] is not snapshot:
            values = snapshot.values
            keys = [
                key
                for key, start in self._starts.items()
                if (value := values.get(key)) != start and not self.agree(key, value, start)
            ]
            self._last_changed = snapshot, keys
        return list(self._last_changed[1])

    def has_new_bytes(self, snapshot: Snapshot | None = None) -> bool:
        saved, first = (bare_payload(one.preset) for one in (snapshot or self.now, self.initial))
        return saved != first and (self.is_steady or files_named(saved) != files_named(first))

    def names(self, keys: Iterable[int]) -> str:
        return listed(self.parameters[key].name for key in keys if key in self.parameters)

    def offer(self, preset: Preset) -> Snapshot:
        """The snapshot after loading a preset over whatever the plugin holds."""
        self._has_only_values = False
        self.has_had_bank |= isinstance(preset, Vst2Bank)
        return self._apply(preset)

    def load(self, preset: Preset) -> Snapshot:
        """The snapshot after loading a preset into a new instance."""
        self.reset()
        self.offer(preset)
        self.holding = preset
        return self.now

    def hold(self, preset: Preset) -> Snapshot:
        """As `load`, unless the plugin has just done so."""
        return self.now if self.holding is preset else self.load(preset)

    def edit(self, values: Values) -> Snapshot:
        """The snapshot once these are set and at rest, since one parameter may move another."""
        self._comes_to_rest(values)
        return self.now

    def set(self, values: Values) -> Snapshot:
        """The initial state with these values."""
        if not self._has_only_values:
            self.reset()
        others = {key: self.start(key) for key in self.changed() if key not in values}
        if not self._comes_to_rest(others | dict(values)) and not self._drifting:
            # A switch that links two others has to come after them.
            self.reset()
            self.edit(dict(reversed(list(values.items()))))
        return self.now

    def rewind(self, marks: Values | None = None) -> Snapshot:
        """The initial values and `marks`, over the rest of what the plugin holds."""
        return self.edit(self._way_back(marks or {}))

    def rewind_and_offer(self, marks: Values, preset: Preset) -> tuple[Snapshot, Snapshot]:
        """What `rewind` and then `offer` give, in one exchange where values land at once."""
        values = self._way_back(marks)
        if self._lands_at_once and (off := self._still_off(values)):
            self._has_only_values = False
            self.has_had_bank |= isinstance(preset, Vst2Bank)
            with self._changing(off, preset):
                before, self.now = self.plugin.apply_each(off, preset, bank=self._bank)
            got = before.values
            if all(self.agree(key, got.get(key), value) for key, value in values.items()):
                return before, self.now
            self._lands_at_once, values = False, self._way_back(marks)
        return self.edit(values), self.offer(preset)

    def reload(self, saved: Preset) -> Snapshot:
        """What the state that the plugin has just saved gives, once its values are gone."""
        back = {key: self.start(key) for key in self.changed() if key in self._movable}
        return self._apply({key: value for key, value in back.items() if 0 <= value <= 1}, saved)

    def away(self, keys: Iterable[int]) -> dict[int, float]:
        """For each parameter, a value near the one that it has."""
        marks = {}
        for key in keys:
            steps, value = self.parameters[key].step_count, self.now.values.get(key, 0.0)
            nudge = max(round(_NUDGE * steps), 1) / steps if steps else _NUDGE
            marks[key] = min(max(value + (nudge if value < 0.5 else -nudge), 0.0), 1.0)
        return marks

    def held(self, keys: Iterable[int]) -> list[int]:
        """Those that a state holds, unlike buttons. Finding out may lose what was loaded."""
        keys = list(keys)
        if untried := [key for key in keys if key not in self._is_held and self.is_movable(key)]:
            with contextlib.suppress(PluginDiedError):
                brought_back = self._brought_back(untried)
                self._is_held |= {key: key in brought_back for key in untried}
        return [key for key in keys if self._is_held.get(key, True) or not self.probes]

    def is_shown(self, key: int) -> bool:
        """Whether its value can be read. Some read the same wherever they are set and saved."""
        if key not in self._is_shown and self.is_movable(key) and self.is_steady:
            # Both are set, since the one that it reads need not be the one that it has.
            held, away = self.now, self.away([key])
            before, after = self._apply({key: held.values[key]}), self._apply(away)
            reads_the_same = before.values.get(key) == after.values.get(key)
            self._is_shown[key] = (
                not reads_the_same or before.preset.payload == after.preset.payload
            )
            self._apply({key: held.values[key]} if self._is_shown[key] else held.preset)
        return self._is_shown.get(key, True)

    def find_drift(self) -> None:
        """Leave out of the settings what keeps moving while the plugin runs."""
        moving = set(self.settings)
        for _ in range(2):
            before = self.now.values
            self.plugin.wait(0)
            after = self.now = self.plugin.apply(bank=self._bank)
            moving = {key for key in moving if repr(before.get(key)) != repr(after.values.get(key))}
        if moving:
            self._drifting |= moving
            self._declared = None

    def reset(self) -> None:
        if not self._is_fresh:
            self.put_back()
            self.plugin.reset()
            self.now = self.plugin.apply(bank=self._bank)
            self.is_steady &= self.now.preset.payload == self.initial.preset.payload
            self._is_fresh = self._has_only_values = self._is_known = True
            self.has_had_bank, self.holding, self._sent = False, None, {}

    def forget(self) -> None:
        """After a failure, in which the plugin may have taken part of a state, or died."""
        self._is_fresh = self._is_known = self._has_only_values = False
        self.now, self.holding, self._sent = Snapshot(*self.now), None, {}

    def put_back(self) -> None:
        """A parameter may stand for something that outlives the instance."""
        if self._is_fresh:
            return
        with contextlib.suppress(PluginError):
            if not self._is_known:
                self._apply()
            self.edit({key: self.start(key) for key in self.changed() if key in self._moved})
            if not self._movable.issuperset(self.changed()):
                self._apply(self.initial.preset)
        self._moved.clear()

    def _way_back(self, marks: Values) -> dict[int, float]:
        """The values that give the initial ones and `marks`, in a new instance if it takes one."""
        changed = self.changed()
        if not (self._is_known and self._movable.issuperset(changed)):
            self.reset()
            changed = []
        return {key: self.start(key) for key in changed} | dict(marks)

    def _comes_to_rest(self, values: Values) -> bool:
        for _ in range(_MOST_ROUNDS):
            before, off = self.now.values, self._still_off(values)
            if not off or self._apply(off).values == before:
                return True
        return False

    def _still_off(self, values: Values) -> dict[int, float]:
        shown, present = self.now.values, self.parameters
        return {
            key: value
            for key, value in values.items()
            if key in present and 0 <= value <= 1
            if (key in self._movable and self._sent.get(key) != value)
            or not self.agree(key, shown.get(key), value)
        }

    def _apply(self, *steps: Preset | Values) -> Snapshot:
        with self._changing(*steps):
            self.now = self.plugin.apply(*steps, check_id=False, bank=self._bank)
        return self.now

    @contextlib.contextmanager
    def _changing(self, *steps: Preset | Values) -> Iterator[None]:
        self._is_fresh, self.holding = False, None
        for step in steps:
            self._sent = self._sent | dict(step) if isinstance(step, Mapping) else {}
            self._moved.update(self._sent)
        try:
            yield
        except PluginError:
            self.forget()
            raise
        self._read_parameters()

    def _read_parameters(self) -> None:
        if (declared := self.plugin.parameters) is self._declared:
            return
        self._declared, self._parameters = declared, {one.id: one for one in declared}
        self._steps = {one.id: one.step for one in declared if one.step_count}
        self._last_changed = None
        settings = [one for one in declared if one.replayable and one.id not in self._drifting]
        self._starts = {one.id: self.initial.values.get(one.id, one.default) for one in settings}
        automatable = [one for one in settings if "automatable" in one.flags]
        if not automatable and self.plugin.plugin_class.format == "VST2":
            automatable = settings  # it does not answer the question
        self._movable = {one.id for one in automatable}

    def _find_probes(self) -> None:
        """Knobs before switches, and before what rests at 0, as buttons do."""
        ranked: dict[tuple[bool, bool], list[int]] = {}
        for key in filter(self.is_movable, self.settings):
            one = self.parameters[key]
            if "bypass" not in one.flags and 0 <= self.start(key) <= 1:
                ranked.setdefault((one.step_count > 0, self.start(key) == 0), []).append(key)
        for _, keys in sorted(ranked.items()):
            # From end to end, as a newer version's parameters come last.
            last = len(keys) - 1
            spread = {keys[at * last // (_MOST_PROBES - 1)] for at in range(_MOST_PROBES)}
            self.probes = self._brought_back(sorted(spread))
            if self.probes or not self.shows_states:
                return
        self.is_deaf = bool(ranked)

    def _brought_back(self, keys: list[int]) -> dict[int, float]:
        """The marks that return when these are moved, saved, moved back and loaded."""
        before = self.now.values
        marked = self.edit(self.away(keys))
        states: list[Preset] = [marked.preset]
        if isinstance(marked.preset, Vst3Preset) and marked.preset.controller:
            # The processor's comes first: a controller's state can load while the sound does not.
            states.insert(0, Vst3Preset(marked.preset.class_id, marked.preset.component))
        marks = {
            key: value
            for key in keys
            if not self.agree(key, value := marked.values.get(key, 0.0), before.get(key))
        }
        for state in states:
            unmarked = self.edit({key: before[key] for key in keys if key in before})
            with contextlib.suppress(StateRefusedError):
                again = self._apply(state)
                if found := {
                    key: mark
                    for key, mark in marks.items()
                    if self.agree(key, again.values.get(key), mark)
                }:
                    return found
                if again.preset.payload == marked.preset.payload != unmarked.preset.payload:
                    self.shows_states = bool(self.probes)
        return {}


def listed(items: Iterable[str], most: int = 12) -> str:
    words = list(items)
    more = f" and {len(words) - most} more" if len(words) > most else ""
    return ", ".join(words[:most]) + more
