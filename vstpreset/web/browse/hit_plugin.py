"""The plugin of an indexed preset, as the page and the commands name it."""

from vstpreset.format.au import AuId
from vstpreset.format.plugin_ref import PluginRef
from vstpreset.library import Hit


def plugin_of(hit: Hit) -> PluginRef:
    if not hit.plugin_id:
        return PluginRef(hit.plugin_format)
    if hit.plugin_format == "AU":
        return PluginRef.of_id(AuId.parse(hit.plugin_id))
    return PluginRef.of_id(hit.class_id or int(hit.plugin_id, 16))
