"""How frameworks pack a plugin's state. Each is one module here, plus one entry in `FRAMINGS`."""

from vstpreset.format.au import AuPreset
from vstpreset.format.class_id import ClassId
from vstpreset.format.framings.base import Framing, OwnState
from vstpreset.format.framings.dpf import Dpf
from vstpreset.format.framings.dplug import Dplug
from vstpreset.format.framings.envelope import open_envelope
from vstpreset.format.framings.iplug2 import IPlug2
from vstpreset.format.framings.juce import Juce
from vstpreset.format.framings.nih_plug import ClapWrappedNihPlug, NihPlug
from vstpreset.format.framings.steinberg import SteinbergWrapper
from vstpreset.format.presets import Preset, UnidentifiedState
from vstpreset.format.vst2 import Vst2Bank, Vst2Preset
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.system.data import Data
from vstpreset.system.errors import ConversionError

FRAMINGS: tuple[Framing, ...] = (
    Juce(),
    SteinbergWrapper(),
    IPlug2(),
    Dpf(),
    Dplug(),
    NihPlug(),
    ClapWrappedNihPlug(),
)
UNKNOWN = Framing()

# Indexing a state must not load it.
_MAX_PARSED_SIZE = 16 << 20


def framing_of_id(class_id: ClassId | None) -> Framing | None:
    origin = class_id and class_id.origin
    if not origin:
        return None
    return next((framing for framing in FRAMINGS if framing.id_scheme == origin.scheme), None)


def framing_of(preset: Preset) -> Framing | None:
    """The framework that a preset's own bytes or class id point to. Envelopes are not opened."""
    if isinstance(preset, Vst2Preset):
        return (
            None
            if preset.chunk is None
            else framing_of_chunk(preset.chunk, isinstance(preset, Vst2Bank))
        )
    if isinstance(preset, AuPreset):
        return next((framing for framing in FRAMINGS if framing.recognises_au(preset)), None)
    component = states_of(preset)[0]
    if component is not None:
        for framing in FRAMINGS:
            if framing.recognises_vst3(component):
                return framing
    return framing_of_id(preset.class_id) if isinstance(preset, Vst3Preset) else None


def framing_of_chunk(chunk: Data, is_bank: bool) -> Framing | None:
    for framing in FRAMINGS:
        if framing.recognises_vst2(chunk, is_bank):
            return framing
    return None


def states_of(preset: Vst3Preset | UnidentifiedState) -> tuple[Data | None, Data | None]:
    if isinstance(preset, Vst3Preset):
        return preset.find("Comp"), preset.find("Cont")
    return preset.component, preset.controller


def unwrap(preset: Preset, framing: Framing) -> OwnState:
    """The plugin's own bytes, taking the preset to be framed this way."""
    if isinstance(preset, Vst2Preset):
        if preset.chunk is None:
            raise ConversionError(
                "the preset is a list of parameter values, not data in the plugin's own format"
            )
        return framing.from_vst2(preset.chunk, isinstance(preset, Vst2Bank))
    if isinstance(preset, AuPreset):
        return framing.from_au(preset)
    component, controller = states_of(preset)
    if component is None:
        raise ConversionError(
            "the preset has no component state, at most one program's data, "
            "which only the VST3 plugin understands"
        )
    return framing.from_vst3(component, controller)


def bare_payload(preset: Preset) -> Data | None:
    """The state without framing, so that it is equal for an .fxp and its .vstpreset."""
    try:
        inner = open_envelope(preset) or preset
        payload = inner.payload
        framing = framing_of(inner)
        if framing is None or (framing.parses_whole and len(payload or b"") > _MAX_PARSED_SIZE):
            return payload
        return unwrap(inner, framing).payload
    except ConversionError:
        return preset.payload


def describe_framing(preset: Preset) -> str:
    """The framework and envelope in words, or "" where nothing is recognised."""
    try:
        inner = open_envelope(preset)
    except ConversionError as error:
        return str(error)
    framing = framing_of(inner or preset)
    parts = [framing.name] if framing else []
    if inner is not None:
        what = "bank" if isinstance(inner, Vst2Bank) else "program"
        holding = "parameter values" if inner.chunk is None else "a chunk"
        is_vstw = bytes((preset.payload or b"")[:4]) == b"VstW"
        parts.append(f"{'VstW round ' if is_vstw else ''}a VST2 {what} with {holding}")
    return ", in ".join(parts)
