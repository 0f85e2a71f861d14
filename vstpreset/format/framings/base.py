"""What a framing is: how one framework packs a plugin's own bytes in each plugin format."""

from collections.abc import Sequence
from typing import NamedTuple

from vstpreset.format.au import AuPreset
from vstpreset.format.class_id import IdScheme
from vstpreset.system.data import Data
from vstpreset.system.errors import ConversionError
from vstpreset.system.notes import Note


def needs_plugin(reason: str) -> ConversionError:
    """The error for values that only the plugin can turn into a state."""
    template = "{reason}; with {@plugin}, the values are set in the plugin itself"
    return ConversionError(Note("needs-plugin", template, reason=reason), "needs-plugin")


class OwnState(NamedTuple):
    """What the plugin author's save routine produced, which is the same in every format."""

    payload: Data
    controller: Data | None = None
    bypassed: bool = False


class Framing:
    """The framing of a framework we know nothing about: the bytes are copied."""

    name = "unknown"
    id_scheme: IdScheme | None = None
    bank_is_program = False
    """Whether a bank chunk always holds just what a program chunk does."""
    scales_vst2_in_float32 = False
    """Whether VST2 values are scaled to their range in 32-bit arithmetic, and VST3's in 64."""
    parses_whole = False
    """Whether unwrapping needs the whole state in memory."""
    tells_bank_from_program = False
    """Whether `to_vst2` and `split_bank` turn the one into the other exactly."""
    wraps_any_vst3 = False
    """Whether it holds both states of a VST3 plugin, whatever that was built with."""
    has_vst3_trailer = False
    """Whether a chunk taken from inside a VST3 state has more than the VST2 plugin saved."""
    keeps_bypass = False
    """Whether `to_vst3` records that the plugin was bypassed."""
    program_may_be_partial = False
    """Whether a plugin may save other bytes for one program than for its whole state."""
    vst2_may_take_values_only = False
    """Whether some builds of a VST2 plugin take no chunk, though their VST3 saves one."""

    def __eq__(self, other: object) -> bool:
        """Not by identity, since workers are sent copies."""
        return type(self) is type(other)

    def __hash__(self) -> int:
        return hash(type(self))

    def recognises_vst3(self, component: Data) -> bool:
        return False

    def recognises_vst2(self, chunk: Data, is_bank: bool) -> bool:
        return False

    def recognises_au(self, preset: AuPreset) -> bool:
        return False

    def from_vst3(self, component: Data, controller: Data | None) -> OwnState:
        return OwnState(component, controller)

    def from_vst2(self, chunk: Data, is_bank: bool) -> OwnState:
        return OwnState(chunk)

    def from_au(self, preset: AuPreset) -> OwnState:
        payload, keys = preset.payload, preset.possible_state_keys
        if payload is None and not keys:
            raise ConversionError("the AU preset holds no state")
        if payload is None:
            template = "it is unclear which entry holds the state ({keys}); name one with {@au_key}"
            raise ConversionError(Note("unclear-entry", template, keys=", ".join(keys)))
        if preset.is_parameter_list:
            others = ", ".join(key for key in keys if key != "data")
            template = (
                "the AU preset holds a list of parameter values in the plugin's own units, not a "
                "state; load it in the Audio Unit and save a preset in the plugin's own browser"
            )
            template += ", or name another entry ({others}) with {@au_key}" if others else ""
            raise ConversionError(Note("au-values", template, others=others))
        return OwnState(payload)

    def from_values(self, values: Sequence[float]) -> OwnState | None:
        """The state for a VST2 program's values, where the framework alone decides it."""
        return None

    def to_values(self, state: OwnState) -> tuple[float, ...] | None:
        """The VST2 values, where they are all that the state holds."""
        return None

    def to_vst3(self, state: OwnState) -> tuple[Data, Data | None]:
        return state.payload, state.controller

    def to_vst2(self, state: OwnState, is_bank: bool) -> Data:
        return state.payload

    def to_au(self, state: OwnState) -> dict[str, object]:
        return {"data": state.payload}

    def keys_in(self, payload: Data) -> set[str] | None:
        """The names of the settings in the plugin's own bytes, where the framework gives them."""
        return None

    def as_text(self, payload: bytes) -> str | None:
        """The plugin's own bytes as text, where the framework has a way to write text."""
        return None

    def split_bank(self, chunk: Data) -> list[tuple[int, str, Data]] | None:
        """The number, name and program chunk of each program, if they can be told apart."""
        return None
