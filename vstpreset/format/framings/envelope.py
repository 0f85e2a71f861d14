"""A whole VST2 bank inside another format's state. Any framework's chunk may be in it."""

from vstpreset.format.presets import Preset
from vstpreset.format.vst2 import MAGIC, Vst2Bank, Vst2Preset, Vst2Program
from vstpreset.format.vst2_layout import read_record
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.system.data import Data, cut, join
from vstpreset.system.errors import ConversionError, FormatError
from vstpreset.system.notes import Note

WRAPPED_PROGRAM = Note(
    "wrapped-program",
    "the preset holds a VST2 program where a bank belongs; plugins report no error but ignore it",
)

_VSTW = b"VstW"
_VSTW_SIZE = 16


def open_envelope(preset: Preset) -> Vst2Program | Vst2Bank | None:
    """The VST2 preset in a VST3 or AU state, if that is what the state is."""
    state = _state(preset)
    magic = b"" if state is None else state[:4]
    if state is None or magic not in (_VSTW, MAGIC):
        return None
    try:
        return read_record(cut(state, _VSTW_SIZE) if magic == _VSTW else state)
    except FormatError as error:
        if magic == MAGIC:  # the plugin's own business, then
            return None
        raise ConversionError(
            f"the VST2 bank inside the state is damaged: {error.reason}", "damaged"
        ) from error


def is_bypassed(preset: Preset) -> bool:
    state = _state(preset)
    return state is not None and state[:4] == _VSTW and any(state[12:_VSTW_SIZE])


def wrap_bank(bank: Vst2Bank, bypassed: bool = False) -> Data:
    """A VST3 state. It takes a bank only: given a program, plugins say OK and change nothing."""
    return join(_VSTW + b"\0\0\0\x08\0\0\0\1" + int(bypassed).to_bytes(4), bank.build(version=2))


def _state(preset: Preset) -> Data | None:
    if isinstance(preset, Vst2Preset):
        return None
    return preset.find("Comp") if isinstance(preset, Vst3Preset) else preset.payload
