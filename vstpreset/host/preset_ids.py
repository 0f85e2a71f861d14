"""Which presets a plugin is offered, and how its own are labelled."""

import functools

from vstpreset.format import ClassId, Preset, UnidentifiedState, Vst2Bank, Vst2Program, Vst3Preset
from vstpreset.format.info import Info
from vstpreset.format.plugin_class import PluginClass
from vstpreset.format.presets import PluginPreset
from vstpreset.host.errors import WrongPluginError


def accepted_preset(preset: Preset, target: PluginClass, check_id: bool) -> PluginPreset:
    """The preset as the plugin's backend takes it, unless it belongs to another plugin."""
    if target.format == "VST3" and isinstance(preset, UnidentifiedState):
        if check_id:
            raise WrongPluginError(
                f"the preset names no plugin, so it may not be {target.name}'s ({target.id}). If "
                "it is, convert it with --class-id."
            )
        return preset.identify(target.id)
    if not isinstance(preset, Vst3Preset | Vst2Program | Vst2Bank) or (
        isinstance(preset, Vst3Preset) != (target.format == "VST3")
    ):
        raise WrongPluginError(
            f"{target.name} is a {target.format} plugin, and this is not a {target.format} preset. "
            "Convert it first."
        )
    if check_id and preset.identity != target.id and not _takes(target, preset.identity):
        raise WrongPluginError(
            f"the preset is for the plugin {preset.identity}, but {target.name} is {target.id} "
            "and does not declare that it replaces it. Use `convert --plugin` to migrate it."
        )
    return preset


def _takes(target: PluginClass, identity: str) -> bool:
    # Some frameworks ignore Windows' byte order, so their ids are swapped between systems.
    return target.format == "VST3" and not {identity, ClassId(identity).swapped()}.isdisjoint(
        (target.id, *target.replaces)
    )


def tag(preset: PluginPreset, source: PluginClass) -> PluginPreset:
    """Add the tags by which hosts' browsers file a preset."""
    preset.info.update(_tags_of(source))
    return preset


@functools.lru_cache(maxsize=64)
def _tags_of(source: PluginClass) -> Info:
    return Info({"MediaType": "VstPreset", **source.tags})
