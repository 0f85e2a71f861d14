"""Carla's files. A preset is one plugin's `Info` and `Data`; a project holds many such pairs."""

import functools
import re

from vstpreset.format.containers import devices, juce_state
from vstpreset.format.containers.devices import Device, Findings, title
from vstpreset.format.presets import Damaged, Omitted, Preset
from vstpreset.format.source import Source
from vstpreset.format.streams.encoded import Base64, Text
from vstpreset.format.streams.limits import MAX_RACK_DEPTH, LimitError
from vstpreset.format.streams.xml_stream import Element, elements, root_tag
from vstpreset.format.vst2 import MAGIC
from vstpreset.format.vst2_layout import BANK_KINDS, read_record
from vstpreset.system.data import blocks
from vstpreset.system.errors import FormatError

_OTHER_FORMATS = ("LV2", "LADSPA", "DSSI", "CLAP")
_TEXTS = ("Type", "Name", "Label", "UniqueID", "Index", "Value")
_PROGRAM = ("CurrentProgramIndex", "CurrentProgramName")
_CONTENTS = {"Chunk": Base64, **dict.fromkeys((*_TEXTS, *_PROGRAM), Text)}


def is_preset(source: Source) -> bool:
    return root_tag(source.head_text) == "CARLA-PRESET"


def is_project(source: Source) -> bool:
    return root_tag(source.head_text) == "CARLA-PROJECT"


@devices.keeps_partial
def read(source: Source) -> Findings:
    return _plugins(source, ())


def _plugins(source: Source, racks: tuple[str, ...]) -> Findings:
    wanted, kept = ("CARLA-PRESET", "Plugin"), ("Info", "Data", "Parameter", "CustomData")
    for plugin, _ in elements(blocks(source.data), wanted, kept, _CONTENTS):
        info, data = plugin.find("Info"), plugin.find("Data")
        label = info.find("Name").text
        if read_state := _READERS.get(info.find("Type").text.upper()):
            name = title(*racks, label, data.find("CurrentProgramName").text)
            if plugin.tag == "CARLA-PRESET":
                name = source.name or name
            # Carla numbers the second instance of a plugin, and those after it.
            device = Device(name, info.find("Label").text or re.sub(r" \(\d+\)$", "", label))
            yield from device.extract(functools.partial(read_state, info, data))
        else:
            yield from _rack(data, (*racks, label), info.find("Type").text.upper())


def _rack(data: Element, racks: tuple[str, ...], kind: str) -> Findings:
    """The plugins in Carla's own rack or patchbay, which keeps a whole project as text."""
    is_other_format = kind in _OTHER_FORMATS
    for custom in data.children:
        project = Source(custom.find("Value").data)
        if custom.tag == "CustomData" and is_project(project):
            is_other_format = False
            if len(racks) > MAX_RACK_DEPTH:
                raise LimitError.beyond(f"the file nests more than {MAX_RACK_DEPTH} racks deep")
            try:
                yield from _plugins(project, racks)
            except LimitError:
                raise
            except FormatError as error:
                yield Damaged(title(*racks) or "a rack", str(error))
    if is_other_format:
        yield Omitted.OTHER_FORMAT


def _vst2(info: Element, data: Element) -> Preset | None:
    chunk, plugin_id = data.find("Chunk").data, info.find("UniqueID").text
    if not chunk:
        return devices.value_program(plugin_id, _values(data))
    # Builds of Carla that host through JUCE keep a whole .fxb, whose size field is 0.
    if chunk[:8] == MAGIC + bytes(4) and chunk[8:12] in BANK_KINDS:
        return read_record(chunk)
    program = devices.integer(data.find("CurrentProgramIndex").text or "1", "its program")
    return devices.chunk_bank(devices.vst2_id(plugin_id), chunk, program - 1)


def _vst3(info: Element, data: Element) -> Preset | None:
    chunk = data.find("Chunk").data
    if juce_state.recognises(Source(chunk)):
        return juce_state.read_state(chunk)
    if not chunk and _values(data):
        raise FormatError(devices.ONLY_VALUES)
    return devices.vst3_state(chunk, b"")


def _audio_unit(info: Element, data: Element) -> Preset | None:
    chunk = data.find("Chunk").data
    return devices.audio_unit(chunk) if chunk else None


def _values(data: Element) -> list[tuple[str, str]]:
    parameters = [each for each in data.children if each.tag == "Parameter"]
    pairs = [(each.find("Index").text, each.find("Value").text) for each in parameters]
    return [pair for pair in pairs if pair[1]]


_READERS = {"VST": _vst2, "VST2": _vst2, "VST3": _vst3, "AU": _audio_unit}
