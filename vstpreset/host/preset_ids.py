"""Which presets a plugin is offered, and how its own are labelled."""

import functools

from vstpreset.format import Preset, UnidentifiedState, Vst2Bank, Vst2Program, Vst3Preset
from vstpreset.format.info import Info
from vstpreset.format.plugin_class import PluginClass
from vstpreset.format.plugin_ref import PluginRef, Relation, relation
from vstpreset.format.presets import PluginPreset
from vstpreset.host.errors import WrongPluginError
from vstpreset.system.notes import Command, Note

# Ids that are merely made from the same four characters do not promise the same state.
_ACCEPTED = (Relation.SAME, Relation.SWAPPED, Relation.DECLARED)


def accepted_preset(preset: Preset, target: PluginClass, check_id: bool) -> PluginPreset:
    """The preset as the plugin's backend takes it, unless it belongs to another plugin."""
    if target.format == "VST3" and isinstance(preset, UnidentifiedState):
        if check_id and not relation(PluginRef.of(preset), PluginRef.of(target)).is_own:
            raise WrongPluginError(
                Note(
                    "unidentified",
                    "the preset names no plugin, so it may not be {name}'s ({id}). "
                    "If it is, {advice}.",
                    name=target.name,
                    id=target.id,
                    advice=Command("convert it with --class-id", "give check_id=False"),
                )
            )
        return preset.identify(target.id)
    if not isinstance(preset, Vst3Preset | Vst2Program | Vst2Bank) or (
        isinstance(preset, Vst3Preset) != (target.format == "VST3")
    ):
        raise WrongPluginError(
            f"{target.name} is a {target.format} plugin, and this is not a {target.format} preset. "
            "Convert it first."
        )
    if (
        check_id
        and preset.identity != target.id
        and (relation(PluginRef.of(preset), PluginRef.of(target)) not in _ACCEPTED)
    ):
        raise WrongPluginError(
            Note(
                "foreign",
                "the preset is for the plugin {saved_by}, but {name} is {id} "
                "and does not declare that it replaces it. Use `{command}` to migrate it.",
                saved_by=preset.identity,
                name=target.name,
                id=target.id,
                command=Command("convert --plugin", "convert(plugin=...)"),
            )
        )
    return preset


def tag(preset: PluginPreset, source: PluginClass) -> PluginPreset:
    """The same preset, with the tags by which hosts' browsers file it."""
    preset.info.update(_tags_of(source))
    return preset


@functools.lru_cache(maxsize=64)
def _tags_of(source: PluginClass) -> Info:
    return Info({"MediaType": "VstPreset", **source.tags})
