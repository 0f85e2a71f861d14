"""What a preset is, in facts and in words. No state is read whole."""

from vstpreset.format.au import AuPreset
from vstpreset.format.class_id import ClassId, format_code
from vstpreset.format.framings import describe_framing, states_of
from vstpreset.format.plugin_ref import PluginRef
from vstpreset.format.presets import Preset, UnidentifiedState
from vstpreset.format.vst2 import Vst2Bank, Vst2Preset
from vstpreset.format.vst3 import Vst3Preset


def explain_class_id(class_id: ClassId) -> str:
    origin = class_id.origin
    if origin is None:
        return ""
    code = repr(format_code(origin.vst2_id))
    if origin.scheme == "VST2":
        words = f"derived from the VST2 id {code} and a name starting {origin.name!r}"
    else:
        words = f"made by {origin.scheme} from the plugin code {code}"
        if origin.manufacturer is not None:
            words += f" and the maker's code {format_code(origin.manufacturer)!r}"
    if origin.is_swapped:
        words += f", in Windows byte order (elsewhere {class_id.swapped()})"
    return words + (", and names a controller, not a processor" if origin.is_controller else "")


def kind_of(preset: Preset) -> str:
    if isinstance(preset, Vst3Preset):
        return "vst3-program" if preset.find("Comp") is None and preset.find("Prog") else "vst3"
    if isinstance(preset, Vst2Preset):
        return "vst2-bank" if isinstance(preset, Vst2Bank) else "vst2-program"
    return "au" if isinstance(preset, AuPreset) else "unidentified"


def ids_in_words(preset: Preset) -> dict[str, str | None]:
    plugin = PluginRef.of(preset)
    class_id, vst2_id = plugin.class_id, plugin.vst2_id
    return {
        "class_id": class_id,
        "class_id_origin": (explain_class_id(class_id) if class_id else None) or None,
        "vst2_id": None if vst2_id is None else format_code(vst2_id),
        "au_id": str(plugin.au_id) if plugin.au_id else None,
        "framework": describe_framing(preset) or None,
    }


def parts_of(preset: Preset) -> list[dict[str, object]]:
    """Each stretch of bytes in the preset: its `id`, its `size`, and what else is known of it."""
    if isinstance(preset, Vst3Preset):
        if preset.layout is None:
            return [{"id": chunk.id, "size": len(chunk.payload)} for chunk in preset.chunks]
        return [
            {"id": chunk_id.decode("latin-1"), "size": size, "offset": offset}
            for chunk_id, offset, size in preset.layout.entries
        ]
    if isinstance(preset, UnidentifiedState):
        states = zip(("Comp", "Cont"), states_of(preset), strict=True)
        return [{"id": key, "size": len(state)} for key, state in states if state is not None]
    if isinstance(preset, AuPreset):
        main = preset.state_key
        found = (
            (key, preset.payload if key == main else preset.find(key)) for key in preset.entries
        )
        return [{"id": key, "size": len(state)} for key, state in found if state is not None]
    is_bank = isinstance(preset, Vst2Bank)
    if preset.chunk is not None:
        return [{"id": "FBCh" if is_bank else "FPCh", "size": len(preset.chunk)}]
    return [{"id": "FxBk" if is_bank else "FxCk", "size": len(preset.payload)}]


def details_of(preset: Preset) -> dict[str, object]:
    if isinstance(preset, Vst3Preset):
        return {} if preset.program_id is None else {"program_list_or_unit": preset.program_id}
    if isinstance(preset, UnidentifiedState):
        return {} if preset.class_hash is None else {"class_hash": preset.class_hash}
    if isinstance(preset, AuPreset):
        return {"state_key": preset.state_key}
    details: dict[str, object] = {"plugin_version": preset.plugin_version}
    if isinstance(preset, Vst2Bank):
        is_opaque = preset.chunk is not None
        details["program_count"] = preset.program_count if is_opaque else len(preset.programs)
        details["current_program"] = preset.current_program
        if not is_opaque:
            details["programs"] = [program.name for program in preset.programs]
    elif preset.chunk is None:
        details["value_count"] = len(preset.values)
    return details
