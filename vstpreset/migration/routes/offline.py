"""Converts a preset by re-framing alone. No plugin is asked, so nothing is proven."""

from collections.abc import Mapping

from vstpreset.format.au import AuPreset
from vstpreset.format.class_id import ClassId
from vstpreset.format.containers import Kind
from vstpreset.format.framings import UNKNOWN, describe_framing, framing_of
from vstpreset.format.framings.doubts import GUESS, compare_with_example
from vstpreset.format.framings.own_state import au_entry_notes
from vstpreset.format.framings.reframe import Reframed, new_info, to_au, to_vst2, to_vst3
from vstpreset.format.plugin_ref import PluginRef
from vstpreset.format.presets import Preset, UnidentifiedState, lacks_vst2_id
from vstpreset.format.vst2 import Vst2Bank, Vst2Program
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.migration.options import NATIVE, RAW, OutputFormat
from vstpreset.resolver import Resolver
from vstpreset.resolver.examples import GUESS_TAG
from vstpreset.resolver.targets import Target
from vstpreset.results import Converted
from vstpreset.system.errors import ConversionError
from vstpreset.system.notes import Note

_NO_VST2_ID = Note(
    "no-vst2-id",
    "the source lacks this VST2 plugin's id, without which hosts refuse the file; "
    "convert it once more with {@class_id}, {@like} or {@plugin}",
)
_RAW_AS_IT_IS = Note(
    "raw-unchecked",
    "the file's data was used as it is, with no check that the new plugin can read it",
)
_AU_VALUES = Note(
    "au-values", "the preset is Apple's list of parameter values, not the plugin's own bytes"
)
_EMPTY = Note("empty-state", "the plugin's state is empty or missing")


class RawState(UnidentifiedState):
    """A plugin's bare bytes, in a format that only the target decides."""

    __slots__ = ()


def offline_target(saved_by: PluginRef, output: OutputFormat, resolver: Resolver) -> Target | None:
    """The plugin that these presets are re-framed for, or None to leave them as they are."""
    kind = output.takes
    if kind in ("any", "plugin-format"):
        kind = _kind_for(saved_by, output, resolver.choice_for(saved_by).target)
    if kind == "any" or (output.name == "juce-state" and _is_unidentified(saved_by)):
        return None
    if kind == "vst3":
        return resolver.vst3_target(saved_by)
    return resolver.au_target(saved_by) if kind == "au" else resolver.vst2_target(saved_by)


def _kind_for(saved_by: PluginRef, output: OutputFormat, chosen: PluginRef) -> Kind:
    """Where the format holds any kind, the target decides; `any` leaves the preset as it is."""
    if output == NATIVE:
        return "vst3" if _is_unidentified(saved_by) else "any"
    if chosen.class_id is not None:
        return "vst3"
    lacks_id = saved_by.format == "VST2" and not saved_by.id
    if chosen.vst2_id is not None or (lacks_id and output.takes == "plugin-format"):
        return "vst2-program"
    if output.takes == "any":
        return "any" if chosen.au_id is None else "au"
    if _is_unidentified(saved_by):
        return "vst3" if saved_by.reaper_hash is None else "any"  # a REAPER library needs no more
    return "vst3" if saved_by.format == "AU" else "any"


def _is_unidentified(saved_by: PluginRef) -> bool:
    return saved_by.format == "VST3" and not saved_by.id


def as_it_is(preset: Preset, output: OutputFormat) -> Converted:
    notes: tuple[Note, ...] = ()
    if output == NATIVE and lacks_vst2_id(preset):
        notes = (_NO_VST2_ID,)
    elif output == RAW and isinstance(preset, AuPreset):
        if preset.possible_state_keys and not preset.is_parameter_list:
            UNKNOWN.from_au(preset)  # where it is unclear which entry is meant, this asks
        notes = (_AU_VALUES,) if preset.is_parameter_list else tuple(au_entry_notes(preset))
    return Converted(preset, "copy", notes)


def reframed(
    preset: Preset, target: Target, tags: Mapping[str, str], output: OutputFormat
) -> Converted:
    plugin, layout, notes = target
    if plugin.class_id:
        result, route, more = _to_vst3(preset, plugin.class_id, target, tags)
    elif plugin.au_id:
        result, route, more = to_au(preset, plugin.au_id, layout)
    else:
        is_open = output.takes in ("any", "plugin-format")
        as_bank = isinstance(preset, Vst2Bank) if is_open else output.takes == "vst2-bank"
        result, route, more = _to_vst2(preset, target, as_bank)
    notes += more
    # What the target itself saved is as good an example as any.
    if layout.outline and result.identity != preset.identity:
        notes += compare_with_example(result, layout)
    if route == "reframe" and plugin.class_id:
        for note in notes:
            if note.code == GUESS:
                result.info[GUESS_TAG] = "1"
    return Converted(result, route, notes)


def _to_vst2(preset: Preset, target: Target, as_bank: bool) -> Reframed:
    plugin_id = target.plugin.vst2_id or 0
    if isinstance(preset, RawState) and not describe_framing(preset):
        kind = Vst2Bank if as_bank else Vst2Program
        chunk = kind(plugin_id=plugin_id, chunk=preset.payload, name=preset.name)
        return Reframed(chunk, "copy", (_RAW_AS_IT_IS,))
    return to_vst2(preset, plugin_id, target.layout, as_bank=as_bank)


def _to_vst3(
    preset: Preset, class_id: ClassId, target: Target, tags: Mapping[str, str]
) -> Reframed:
    notes: tuple[Note, ...] = ()
    if isinstance(preset, RawState):
        chunk = Vst2Program(plugin_id=0, chunk=preset.payload, name=preset.name)
        if framing_of(chunk) not in (None, framing_of(preset)):  # packed as only VST2 chunks are
            preset = chunk
        else:
            notes = (_RAW_AS_IT_IS,)
    if isinstance(preset, UnidentifiedState):
        # Naming the class of a state does not change its bytes.
        named = preset.identify(class_id)
        named.info.update(new_info(preset.info, tags))
        return Reframed(named, "copy", notes)
    if isinstance(preset, Vst3Preset) and preset.payload is None and not preset.find("Cont"):
        raise ConversionError("the file holds no plugin state", "empty")
    result = to_vst3(preset, class_id, target.layout, tags)
    return result if result.preset.payload else result._replace(notes=(*result.notes, _EMPTY))
