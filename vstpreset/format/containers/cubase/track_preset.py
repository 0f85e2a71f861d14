"""Cubase's and Nuendo's .trackpreset and .fxchainpreset.

Cubase wraps a VST2 plugin as a VST3 one, so its state is read as that: a derived class id, and a
bank inside `VstW`.
"""

import functools
from collections.abc import Sequence

from vstpreset.format.containers import devices
from vstpreset.format.containers.devices import Device, Findings, title
from vstpreset.format.presets import Preset
from vstpreset.format.source import Source
from vstpreset.format.streams.encoded import Hex
from vstpreset.format.streams.xml_stream import Element, elements, root_tag
from vstpreset.system.data import blocks


def recognises(source: Source) -> bool:
    return root_tag(source.head_text).lower() in ("trackpreset", "fxchainpreset")


@devices.keeps_partial
def read(source: Source) -> Findings:
    holders = ("member", "item", "obj")
    for element, ancestors in elements(
        blocks(source.data), holders, ("member", "string"), {"bin": Hex}
    ):
        if element.named("audioComponent").tag:
            label = _string(element, "Plugin Name")
            name = title(_track(ancestors), label, _string(element, "Bay Program"))
            plugin = _string(element, "Original Plugin Name") or label
            device = Device(name, plugin, _string(element, "Plugin Vendor"))
            yield from device.extract(functools.partial(_state, element))


def _state(plugin: Element) -> Preset | None:
    component, controller = plugin.named("audioComponent").data, plugin.named("editController").data
    class_id = devices.class_id(plugin.named("Plugin UID").find("string").get("value"))
    return devices.vst3_state(component, controller, class_id)


def _track(ancestors: Sequence[Element]) -> str:
    """The name of the mixer channel."""
    return next(filter(None, (_string(each.named("Name"), "String") for each in ancestors)), "")


def _string(element: Element, name: str) -> str:
    return element.named(name).get("value")
