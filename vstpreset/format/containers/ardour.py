"""Ardour's and Mixbus's sessions and templates, and their VST2 user presets, presets/vst-ID."""

import functools
import html
import re
from collections.abc import Sequence

from vstpreset.format.containers import devices
from vstpreset.format.containers.devices import Device, Findings, title
from vstpreset.format.presets import Preset
from vstpreset.format.source import Source
from vstpreset.format.streams.encoded import Base64, Text
from vstpreset.format.streams.xml_stream import Element, elements, root_tag
from vstpreset.format.vst2 import Vst2Program
from vstpreset.system.data import blocks
from vstpreset.system.errors import FormatError

_VST2 = ("lxvst", "windows-vst", "mac-vst", "vst")
_PLIST = ("plist", "dict", "array", "true", "false")
_PLIST_TEXT = ("key", "string", "data", "integer", "real", "date")
_KEPT = ("parameters", "IO", "Redirect", *_PLIST)
_CONTENTS = {"chunk": Base64, **dict.fromkeys(_PLIST_TEXT, Text)}
_MAX_PLIST_DEPTH = 64
_MARKS = re.compile(
    r"""\b(?:sample-rate|id-counter|default-type)=["']|<ProgramVersion |<Config>\s*<Option """
)


def is_preset_file(source: Source) -> bool:
    return root_tag(source.head_text) == "VSTPresets"


@devices.keeps_partial
def read_preset_file(source: Source) -> Findings:
    kinds = ("Preset", "ChunkPreset")
    for element, _ in elements(blocks(source.data), kinds, ("Parameter",), {"ChunkPreset": Base64}):
        device = Device(element.get("label"))
        yield from device.extract(functools.partial(_program, element, source.name))


def _program(element: Element, file_name: str) -> Preset | None:
    named = re.match(r"VST:(-?\d+):", element.get("uri")) or re.match(r"vst-(-?\d+)", file_name)
    plugin_id = named[1] if named else ""
    if element.tag == "Preset":
        pairs = [(each.get("index"), each.get("value")) for each in element.children]
        return devices.value_program(plugin_id, pairs)
    if not element.data:
        return None
    program = Vst2Program(plugin_id=devices.vst2_id(plugin_id), chunk=element.data)
    if re.fullmatch("[0-9]{1,7}", count := element.get("numParams")):
        program.parameter_count = int(count)
    return program


def is_session(source: Source) -> bool:
    text = source.head_text
    return root_tag(text) in ("Session", "Route") and _MARKS.search(text) is not None


@devices.keeps_partial
def read_session(source: Source) -> Findings:
    wanted = (*_VST2, "vst3", "audiounit")
    for state, ancestors in elements(blocks(source.data), wanted, _KEPT, _CONTENTS):
        if not ancestors:
            continue
        processor = ancestors[0]
        plugin = _name(processor)
        device = Device(title(_track(ancestors), plugin, state.get("last-preset-label")), plugin)
        yield from device.extract(functools.partial(_state, state, processor))


def _state(state: Element, processor: Element) -> Preset | None:
    if state.tag == "audiounit":
        plist = state.find("plist")
        return devices.audio_unit(_to_xml(plist).encode()) if plist.tag else None
    chunk = state.find("chunk")
    if state.tag == "vst3":
        if not chunk.tag:
            raise FormatError(devices.ONLY_VALUES)
        return devices.embedded_file(chunk.data)
    plugin_id = processor.get("unique-id")
    if chunk.data:
        program = chunk.get("program") or state.get("current-program") or "0"
        number = devices.integer(program, "its program")
        return devices.chunk_bank(devices.vst2_id(plugin_id), chunk.data, number)
    values = state.find("parameters").attributes.items()
    # Ardour 2 wrote param_0 for param-0.
    pairs = [(key[6:], value) for key, value in values if key.startswith(("param-", "param_"))]
    return devices.value_program(plugin_id, pairs)


def _track(ancestors: Sequence[Element]) -> str:
    return next((_name(each) for each in ancestors if each.tag in ("Route", "Region")), "")


def _name(element: Element) -> str:
    """The name of a track or a plugin, which Ardour 2 keeps with its ports."""
    holders = (element, element.find("IO"), element.find("Redirect", "IO"))
    return next(filter(None, (each.get("name") for each in holders)), "")


def _to_xml(element: Element, depth: int = 0) -> str:
    """The text of an Audio Unit's property list, which is merged into the session's own XML."""
    if depth > _MAX_PLIST_DEPTH:
        raise FormatError("its property list nests too deep")
    children = "".join([_to_xml(child, depth + 1) for child in element.children])
    text = html.escape(element.data.decode()).replace("\r", "&#13;")
    return f"<{element.tag}>{children or text}</{element.tag}>"
