"""Repacking a preset's state for a plugin in another format, or with another id."""

import dataclasses
import functools
from collections.abc import Mapping
from typing import Literal, NamedTuple

from vstpreset.format.au import AuId, AuPreset
from vstpreset.format.class_id import ClassId
from vstpreset.format.framings import UNKNOWN, framing_of, states_of, unwrap
from vstpreset.format.framings.banks import into_bank, only_program
from vstpreset.format.framings.base import Framing, OwnState, needs_plugin
from vstpreset.format.framings.doubts import GUESS, PROGRAM_AS_STATE, RELABELLED, guess
from vstpreset.format.framings.envelope import (
    WRAPPED_PROGRAM,
    is_bypassed,
    open_envelope,
    wrap_bank,
)
from vstpreset.format.framings.own_state import conflict, current_program, framed_as, own_state
from vstpreset.format.framings.state_layout import StateLayout
from vstpreset.format.info import Info
from vstpreset.format.plugin_ref import PluginRef
from vstpreset.format.presets import Preset, UnidentifiedState
from vstpreset.format.vst2 import Vst2Bank, Vst2Preset, Vst2Program
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.system.errors import ConversionError
from vstpreset.system.notes import Note

_BYPASS_DROPPED = Note(
    "bypass-dropped", "the plugin was bypassed, which the new preset does not record"
)
_CONTROLLER_DROPPED = Note(
    "controller-dropped", "the controller's state has no place in this format and was left out"
)
_TAKES_VALUES = (
    "the new plugin saves a list of parameter values, but the preset holds data in the old "
    "plugin's own format"
)


class Reframed(NamedTuple):
    preset: Preset
    route: Literal["copy", "reframe"]
    notes: tuple[Note, ...] = ()


def to_vst3(
    source: Preset, class_id: ClassId, layout: StateLayout, tags: Mapping[str, str]
) -> Reframed:
    """`tags` are those of the target plugin, which replace the old plugin's."""
    if isinstance(source, Vst3Preset | UnidentifiedState):
        if source.identity == class_id or _envelope_fits(open_envelope(source), layout):
            return _with_class_id(source, class_id, layout, tags)
        kept_controller = states_of(source)[1]
    else:
        kept_controller = None
    inner = open_envelope(source) or source
    bypassed = is_bypassed(source)
    if isinstance(inner, Vst2Preset) and (
        (inner.chunk is None and not _takes_values(layout))
        or layout.form in ("wrapped chunk", "wrapped values")
        or (isinstance(source, Vst3Preset) and layout == StateLayout())
    ):
        bank, notes = _bank_to_seal(inner, class_id, layout)
        component, controller = wrap_bank(bank, bypassed), kept_controller
    else:
        framing, state, notes = own_state(inner, layout)
        notes += _whole_state_notes(inner, framing)
        state = state._replace(bypassed=True) if bypassed else state
        component, controller = framing.to_vst3(state)
        if layout.form == "wrapped chunk":
            bank = Vst2Bank(plugin_id=layout.vst2_id or 0, chunk=component)
            component = wrap_bank(bank, state.bypassed)
        elif layout.form == "wrapped values":
            raise ConversionError(_TAKES_VALUES)
        elif state.bypassed and not framing.keeps_bypass:
            notes.append(_BYPASS_DROPPED)
    info = new_info(source.info, tags)
    return Reframed(
        Vst3Preset(class_id, component, controller, None, info, source.name),
        "reframe",
        tuple(notes),
    )


def to_vst2(source: Preset, plugin_id: int, layout: StateLayout, *, as_bank: bool) -> Reframed:
    inner = open_envelope(source) or source
    notes = [_BYPASS_DROPPED] if is_bypassed(source) else []
    if inner is not source and isinstance(source, Vst3Preset) and source.find("Cont"):
        notes.append(_CONTROLLER_DROPPED)
    result: Vst2Preset
    if isinstance(inner, Vst2Preset):
        if inner is source and inner.plugin_id == plugin_id and as_bank == _is_bank(inner):
            return Reframed(source, "copy")
        if inner.chunk is None:
            result = into_bank(inner, plugin_id) if as_bank else only_program(inner, plugin_id)
            notes += (
                current_program(inner)[1] if isinstance(inner, Vst2Bank) and not as_bank else []
            )
            result.name, result.info = source.name, source.info
            return Reframed(result, "copy" if inner is source else "reframe", tuple(notes))
    if layout.form == "values":
        program, more = _as_values(inner, plugin_id)
        result = into_bank(program, plugin_id) if as_bank else program
        result.name, result.info = source.name, source.info
        return Reframed(result, "reframe", (*notes, *more))
    if isinstance(inner, Vst2Preset) and as_bank == _is_bank(inner):
        result = dataclasses.replace(inner, plugin_id=plugin_id)
        framing = framing_of(inner)
        if inner is not source and framing is not None and framing.has_vst3_trailer:
            state = unwrap(inner, framing)
            result.chunk = state.payload
            notes += _losses(framing, state)
    else:
        framing, state, more = own_state(inner, layout, source)
        notes += more + _losses(framing, state)
        if framing.vst2_may_take_values_only and layout.form is None and not _is_vst2(source):
            notes.append(
                guess(
                    Note(
                        GUESS,
                        "older {name} VST2 plugins take a list of values and no chunk; "
                        "one of the plugin's .fxp files, given with {@like}, settles it",
                        name=framing.name,
                    )
                )
            )
        if isinstance(inner, Vst2Preset):
            notes += _relabelling_notes(inner, framing, is_whole_file=inner is source)
        kind = Vst2Bank if as_bank else Vst2Program
        result = kind(plugin_id=plugin_id, chunk=framing.to_vst2(state, as_bank))
        if isinstance(inner, Vst2Preset):
            result.plugin_version = inner.plugin_version
    result.name, result.info = source.name, source.info
    is_copy = result.chunk == source.payload
    return Reframed(result, "copy" if is_copy else "reframe", tuple(dict.fromkeys(notes)))


def to_au(source: Preset, au_id: AuId, layout: StateLayout) -> Reframed:
    if isinstance(source, AuPreset):
        is_same = source.au_id == au_id
        return Reframed(source if is_same else dataclasses.replace(source, au_id=au_id), "copy")
    inner = open_envelope(source) or source
    is_values = isinstance(inner, Vst2Preset) and inner.chunk is None
    if is_values and not layout.vst2_id and not _takes_values(layout):
        raise ConversionError(
            "the preset is a list of parameter values, but an Audio Unit reads only its own format"
        )
    if _is_vst2(inner) and layout.vst2_id is not None and layout.form != "bare":
        return Reframed(
            AuPreset(au_id=au_id, entries={"vstdata": inner.to_data()}, name=source.name), "reframe"
        )
    framing, state, notes = own_state(inner, layout, source)
    notes += _whole_state_notes(inner, framing)
    entries = framing.to_au(state)
    if framing == UNKNOWN and layout.au_key:
        entries = {layout.au_key: _as_text(state) if layout.is_au_text else state.payload}
    preset = AuPreset(au_id=au_id, entries=entries, name=source.name)
    return Reframed(preset, "reframe", (*notes, *_losses(framing, state)))


def new_info(old: Mapping[str, str], tags: Mapping[str, str]) -> Mapping[str, str]:
    """What Cubase writes in a new preset, with the source's own tags carried along."""
    new = _plugin_info(tuple(tags.items()))
    if not old:
        return new
    return {**{key: value for key, value in old.items() if key != "VST3UniqueID"}, **new}


@functools.lru_cache(maxsize=64)
def _plugin_info(tags: tuple[tuple[str, str], ...]) -> Info:
    return Info({"MediaType": "VstPreset", **dict(tags)})


def _envelope_fits(inner: Vst2Preset | None, layout: StateLayout) -> bool:
    """Whether a VST3 state can go to the target as it is."""
    if inner is None or isinstance(inner, Vst2Program):
        return inner is None
    if layout.form is None:
        return layout.framing is None
    return layout.form == ("wrapped values" if inner.chunk is None else "wrapped chunk")


def _with_class_id(
    source: Vst3Preset | UnidentifiedState,
    class_id: ClassId,
    layout: StateLayout,
    tags: Mapping[str, str],
) -> Reframed:
    if isinstance(source, UnidentifiedState):
        preset = source.identify(class_id)
        preset.info.update(new_info(source.info, tags))
    elif source.class_id == class_id:
        is_ignored = isinstance(open_envelope(source), Vst2Program)
        return Reframed(source, "copy", (WRAPPED_PROGRAM,) if is_ignored else ())
    else:
        preset = source.copy()
        preset.class_id = class_id
        if not preset.info.broken:
            preset.info.update(tags)
            if "VST3UniqueID" in preset.info:
                preset.info["VST3UniqueID"] = class_id
    own = framing_of(open_envelope(source) or source)
    if own and layout.framing and own != layout.framing:
        return Reframed(preset, "copy", (conflict(own, layout.framing),))
    return Reframed(preset, "copy")


def _takes_values(layout: StateLayout) -> bool:
    """Whether the target's own state can be made from a list of values."""
    return layout.framing is not None and layout.framing.from_values(()) is not None


def _as_values(source: Preset, plugin_id: int) -> tuple[Vst2Program, list[Note]]:
    framing = framing_of(source)
    if framing is not None and framing.vst2_may_take_values_only:
        state = unwrap(source, framing)
        if (values := framing.to_values(state)) is not None:
            program = Vst2Program(plugin_id=plugin_id, values=values, name=source.name)
            return program, [framed_as(framing.name), *_losses(framing, state)]
    raise needs_plugin(
        "the new plugin takes a list of parameter values, but the preset holds data in the old "
        "plugin's own format"
    )


def _as_text(state: OwnState) -> str:
    try:
        text = bytes(state.payload).rstrip(b"\0").decode()
    except UnicodeDecodeError:
        text = None
    if text is None or "\0" in text:
        raise ConversionError(
            "the new plugin keeps its settings as text, and the preset's are not text"
        )
    return text


def _whole_state_notes(source: Preset, framing: Framing) -> list[Note]:
    if isinstance(source, Vst2Program) and framing.program_may_be_partial:
        return [_program_as_state(framing.name)]
    return []


@functools.cache
def _program_as_state(name: str) -> Note:
    template = (
        "the data of one program was used in place of a whole bank, which most {name} plugins "
        "take but not all"
    )
    return Note(PROGRAM_AS_STATE, template, name=name)


def _bank_to_seal(
    source: Vst2Preset, class_id: ClassId, layout: StateLayout
) -> tuple[Vst2Bank, list[Note]]:
    notes = [framed_as("VstW")]
    if source.chunk is not None:
        if layout.form == "wrapped values":
            raise needs_plugin(_TAKES_VALUES)
        framing = layout.framing or framing_of(source) or UNKNOWN
        if not _is_bank(source) and not framing.bank_is_program:
            notes.append(_relabelled("program", "bank"))
    elif layout.form != "wrapped values":
        replaces_it = PluginRef.of_id(class_id).class_id_for(source.plugin_id)
        if layout.form is not None or layout.framing is not None or not replaces_it:
            raise needs_plugin(
                "the preset is a list of parameter values, but the new plugin reads only its "
                "own format"
            )
        notes = [
            guess("the values were saved as a VST2 bank (VstW), which not every VST3 plugin reads")
        ]
    return into_bank(source, layout.vst2_id or source.plugin_id or class_id.vst2_id or 0), notes


def _relabelling_notes(source: Vst2Preset, framing: Framing, is_whole_file: bool) -> list[Note]:
    """A bank chunk and a program chunk come from different calls and may differ."""
    if framing.bank_is_program or framing.tells_bank_from_program:
        return []
    if isinstance(source, Vst2Bank) and source.program_count > 1 and is_whole_file:
        template = (
            "only the old plugin can split this bank into its {count} programs; "
            "use {@from_plugin} to load it, or {@to=fxb} to keep it whole"
        )
        raise ConversionError(
            Note("unsplit-bank", template, count=source.program_count), "needs-plugin"
        )
    return [_relabelled("bank", "program") if _is_bank(source) else _relabelled("program", "bank")]


def _relabelled(old: str, new: str) -> Note:
    template = "the data was relabelled from {old} to {new}, which most plugins take but not all"
    return Note(RELABELLED, template, old=old, new=new)


def _losses(framing: Framing, state: OwnState) -> list[Note]:
    notes = [_BYPASS_DROPPED] if state.bypassed else []
    if state.controller and not framing.wraps_any_vst3:
        notes.append(_CONTROLLER_DROPPED)
    return notes


def _is_vst2(preset: Preset) -> bool:
    return isinstance(preset, Vst2Preset)


def _is_bank(preset: Preset) -> bool:
    return isinstance(preset, Vst2Bank)
