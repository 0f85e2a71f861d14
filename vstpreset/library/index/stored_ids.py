"""The plugin behind an id as the index keeps it, which is `Preset.identity`."""

from typing import TYPE_CHECKING

from vstpreset.format.au import AuId
from vstpreset.format.class_id import ClassId, parse_code

if TYPE_CHECKING:
    from vstpreset.format.plugin_ref import PluginRef


def plugin_with_id(plugin_id: str) -> "PluginRef":
    # It brings every framing along, which most searches and refreshes never need.
    from vstpreset.format.plugin_ref import PluginRef

    if not plugin_id:
        return PluginRef("VST3")
    if ":" in plugin_id:
        return PluginRef.of_id(AuId.parse(plugin_id))
    return PluginRef.of_id(ClassId(plugin_id) if len(plugin_id) == 32 else parse_code(plugin_id))
