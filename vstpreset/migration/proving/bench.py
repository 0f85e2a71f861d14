"""Experiments that show whether a state took effect in a plugin, whose own "OK" proves nothing."""

import functools
from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

from vstpreset.format.errors import ConversionError
from vstpreset.format.framings import bare_payload, framing_of
from vstpreset.format.presets import Preset
from vstpreset.format.vst2 import Vst2Program
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.host import Plugin, PluginDiedError, Snapshot, StateRefusedError

# Above the error of 32-bit floats and of values saved as text; below any audible step.
TOLERANCE = 1e-4

# After so many presets in a row that needed the long proof, the short one is no longer tried.
_PATIENCE = 8
_LAST_BIT = 2.0**-23


class Evidence(NamedTuple):
    loaded: Snapshot
    """The plugin after it took the preset from its initial state."""
    inherited: tuple[int, ...]
    """Parameters that the preset leaves as they were."""
    unknown: tuple[str, ...] = ()
    """Settings in the preset that the plugin does not have, where its framework names them."""


class Bench:
    """One plugin, put back to its initial state before each preset."""

    def __init__(self, plugin: Plugin, *, bank: bool = False, gentle: bool = False) -> None:
        """`gentle` keeps off the ends of the ranges, for a plugin that dies there."""
        self._margin = 0.25 if gentle else 0.0
        self.plugin = plugin
        self.name = plugin.plugin_class.name
        self._bank = bank
        self._declared = plugin.parameters
        self.parameters = {parameter.id: parameter for parameter in plugin.parameters}
        self.initial = self._apply()
        self._is_steady = _state(self._apply()) == _state(self.initial)
        self.settings = {
            key: value for key, value in self.initial.values.items() if self._is_setting(key)
        }
        self._has_foreign_state = True
        # Bypass belongs to the host, and frameworks leave it out of the states they share.
        knobs = [key for key in self.settings if "bypass" not in self.parameters[key].flags]
        self.contrast = self._apply(self._opposite(self.initial.values, knobs))
        self.movable = [
            key for key in knobs if not self.agree(key, self.contrast.values, self.initial.values)
        ]
        self.stored = self._stored_by_state()
        self._far = self._opposite(self.initial.values, self.stored)
        self._echoes = _PATIENCE
        self._unstored = [key for key in self.settings if key not in self._far]
        own = self.initial.preset
        self._is_all_values = not isinstance(own, Vst3Preset) and own.chunk is None

    def load(self, preset: Preset) -> Snapshot:
        if not self._is_all_values:  # then any preset sets everything
            self._rewind()
        self._has_foreign_state = True
        return self._apply(preset)

    def load_nudged(self, preset: Preset) -> Snapshot:
        """The preset with each smooth value off by the last bit of a 32-bit float."""
        values = self.load(preset).values
        smooth = (key for key in self.stored if not self.parameters[key].step_count)
        return self._apply({key: abs(values[key] - _LAST_BIT) for key in smooth if key in values})

    def set(self, values: Mapping[int, float]) -> Snapshot:
        """The initial state with these values."""
        if self._has_foreign_state:
            self._rewind()
        return self._apply({**self.settings, **values})

    def reload(self, snapshot: Snapshot, preset: Preset | None = None) -> Snapshot:
        """Load a state once every parameter has been moved away from what it should give."""
        return self._apply(self._opposite(snapshot.values, self.movable), preset or snapshot.preset)

    def prove(self, preset: Preset) -> Evidence:
        """Raises unless the preset demonstrably takes effect."""
        if echo := self._echo(preset):
            return Evidence(echo, ())
        loaded = self.load(preset)
        again = self.reload(loaded, preset)
        inherited = tuple(
            key for key in self.stored if not self.agree(key, loaded.values, again.values)
        )
        if len(inherited) == len(self.stored) and not self._shows_in_state(preset, loaded):
            if self.movable:
                raise ConversionError(f"{self.name} answers OK but ignores the state", "ignored")
            reason = f"{self.name} has no parameters, and what it saves does not show the state"
            raise ConversionError(reason, "ignored")
        is_part_by_design = isinstance(preset, Vst3Preset) and preset.find("Comp") is None
        return Evidence(
            loaded, () if is_part_by_design else inherited, self._unknown_keys(preset, loaded)
        )

    def is_initial(self, snapshot: Snapshot) -> bool:
        initial = self.initial.values
        same_values = all(self.agree(key, snapshot.values, initial) for key in self.movable)
        return same_values and not self._has_new_bytes(snapshot)

    def check_not_a_reset(self, preset: Preset, loaded: Snapshot) -> None:
        """Some plugins fall back to their defaults when they cannot read a state."""
        if (
            self.is_initial(loaded)
            and bare_payload(preset) != bare_payload(self.initial.preset)
            and self.given_nonsense == "resets"
        ):
            raise ConversionError(
                f"{self.name} only goes to its defaults, as it does for a state it cannot read",
                "ignored",
            )

    @functools.cached_property
    def given_nonsense(self) -> Literal["rejects", "resets", "misreads"]:
        """The control experiment: what the plugin does with bytes that are no state."""
        own = self.initial.preset
        # Zeros, since taken for a length they allocate nothing; and enough for a whole state.
        zeros = bytes(64 + 2 * len(own.payload or b""))
        nonsense: Preset
        if isinstance(own, Vst3Preset):
            nonsense = Vst3Preset(own.class_id, zeros)
        else:
            nonsense = Vst2Program(plugin_id=own.plugin_id, chunk=zeros)
        try:
            loaded = self.prove(nonsense).loaded
        except (ConversionError, StateRefusedError, PluginDiedError):
            return "rejects"
        return "resets" if self.is_initial(loaded) else "misreads"

    def agree(self, key: int, ours: Mapping[int, float], theirs: Mapping[int, float]) -> bool:
        one, other = ours.get(key), theirs.get(key)
        if one is None or other is None or one != one or other != other:
            return repr(one) == repr(other)
        parameter = self.parameters[key]
        return abs(one - other) <= TOLERANCE or (
            parameter.step_count > 0 and parameter.step(one) == parameter.step(other)
        )

    def warnings(self, evidence: Evidence) -> list[str]:
        inherited = listed(self.parameters[key].name for key in evidence.inherited)
        return [
            *([f"it leaves these as they were: {inherited}"] if inherited else []),
            *(
                [f"{self.name} does not know {listed(evidence.unknown)}"]
                if evidence.unknown
                else []
            ),
        ]

    def names(self, keys: Iterable[int]) -> str:
        return listed(self.parameters[key].name for key in keys)

    def _echo(self, preset: Preset) -> Snapshot | None:
        """The short proof: from far away, the plugin comes to save the preset's very bytes.

        Those then are its whole state, whatever it held before.
        """
        if not (self._is_steady and self._far and self._echoes):
            return None
        self._has_foreign_state = True
        now = self._apply(self._far, preset)
        is_echo = (
            (
                now.preset.payload == preset.payload
                or bare_payload(now.preset) == bare_payload(preset)
            )
            and _controller(now.preset) == (_controller(preset) or _controller(self.initial.preset))
            and not all(self.agree(key, now.values, self._far) for key in self._far)
            and all(self.agree(key, now.values, self.settings) for key in self._unstored)
        )
        self._echoes = _PATIENCE if is_echo else self._echoes - 1
        return now if is_echo else None

    def _opposite(self, values: Mapping[int, float], keys: Iterable[int]) -> dict[int, float]:
        """The far end of each range: the one value that no rounding brings back."""
        low, high = self._margin, 1 - self._margin
        return {key: high if values.get(key, 0.0) < 0.5 else low for key in keys}

    def _unknown_keys(self, preset: Preset, loaded: Snapshot) -> tuple[str, ...]:
        """A state that first selects a program seems to set everything, whatever else it says."""
        framing = framing_of(loaded.preset)
        if framing is None:
            return ()
        offered, kept = (
            framing.keys_in(bare_payload(one) or b"") for one in (preset, loaded.preset)
        )
        if offered is None or kept is None:
            return ()
        if offered and offered.isdisjoint(kept):
            raise ConversionError(
                f"{self.name} answers OK but has none of the state's settings", "ignored"
            )
        return tuple(sorted(offered - kept))

    def _has_new_bytes(self, snapshot: Snapshot) -> bool:
        """Whether its state differs from the initial one by more than a clock or a counter."""
        if not self._is_steady or bare_payload(snapshot.preset) == bare_payload(
            self.initial.preset
        ):
            return False
        self._rewind()  # finds out if the initial state has moved on meanwhile
        return self._is_steady

    def _is_setting(self, key: int) -> bool:
        value = self.initial.values[key]
        return key in self.parameters and self.parameters[key].replayable and 0 <= value <= 1

    def _apply(self, *steps: Preset | Mapping[int, float]) -> Snapshot:
        if self.plugin.parameters is not self._declared:  # a state can change the list
            present = {parameter.id for parameter in self.plugin.parameters}
            steps = tuple(
                {key: value for key, value in step.items() if key in present}
                if isinstance(step, Mapping)
                else step
                for step in steps
            )
        return self.plugin.apply(*steps, check_id=False, bank=self._bank)

    def _rewind(self) -> None:
        """A state may leave things out, so putting the first one back is checked, not trusted."""
        try:
            now = self._apply(self.initial.preset, self.settings)
            is_back = _state(now) == _state(self.initial)
        except StateRefusedError:
            is_back = False
        if not is_back:
            self.plugin.reset()
            self._is_steady = self._is_steady and _state(self._apply()) == _state(self.initial)
        self._has_foreign_state = False

    def _stored_by_state(self) -> list[int]:
        """The parameters that the plugin's own states bring back.

        The processor's state comes first: a controller's can load while the sound does not.
        """
        for with_controller in (False, True):
            stored: set[int] = set()
            for snapshot in (self.contrast, self.initial):
                preset = snapshot.preset
                if isinstance(preset, Vst3Preset) and not with_controller:
                    preset = Vst3Preset(preset.class_id, preset.component)
                try:
                    again = self.reload(snapshot, preset).values
                except StateRefusedError:
                    continue
                stored.update(
                    key for key in self.movable if self.agree(key, snapshot.values, again)
                )
            if stored:
                break
        return [key for key in self.movable if key in stored]

    def _shows_in_state(self, preset: Preset, loaded: Snapshot) -> bool:
        """Where no parameter bears witness, the state that the plugin then saves has to."""
        if self._has_new_bytes(loaded):
            return True
        if isinstance(preset, Vst3Preset) and preset.component is None:
            return self._gives_back_program(preset)
        return not self.movable and bare_payload(loaded.preset) == bare_payload(preset)

    def _gives_back_program(self, preset: Vst3Preset) -> bool:
        """Program data for a slot that is not selected changes no sound until it is."""
        items = self.plugin.exportable("program-data") + self.plugin.exportable("unit-data")
        owned = (item for item in items if item.owner_id == preset.program_id)
        return any(self.plugin.export(item).payload == preset.payload for item in owned)


def listed(items: Iterable[str], most: int = 12) -> str:
    words = list(items)
    more = f" and {len(words) - most} more" if len(words) > most else ""
    return ", ".join(words[:most]) + more


def _state(snapshot: Snapshot) -> object:
    return snapshot.preset.payload, _controller(snapshot.preset)


def _controller(preset: Preset) -> bytes | None:
    return preset.controller if isinstance(preset, Vst3Preset) else None
