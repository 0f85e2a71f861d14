"""REAPER's preset library, .RPL: the presets of one plugin, imported in one step."""

import base64
import io
from collections.abc import Iterator, Sequence

from vstpreset.format.au import AuPreset
from vstpreset.format.class_id import format_code
from vstpreset.format.containers.devices import Findings
from vstpreset.format.containers.reaper import fx_record
from vstpreset.format.containers.reaper.fx import SavedPreset, read_saved_presets
from vstpreset.format.containers.reaper.fx_record import Record
from vstpreset.format.containers.reaper.plugin_cache import ListedPlugin
from vstpreset.format.containers.reaper.syntax import encoded_blocks, quote
from vstpreset.format.presets import Preset
from vstpreset.format.source import Source
from vstpreset.format.streams.text_stream import decode_lines
from vstpreset.format.vst2 import Vst2Bank, Vst2Preset
from vstpreset.system.data import Data, blocks, open_stream
from vstpreset.system.errors import FormatError
from vstpreset.system.names import UniqueNames

_BYTES_PER_LINE = 96
# In characters. A name of many kB would make its preset unreadable.
_LONGEST_NAME = 900


def recognises(source: Source) -> bool:
    return source.head_text.startswith("<REAPER_PRESET_LIBRARY")


def read(source: Source) -> Findings:
    return read_saved_presets(_presets(source), source.path)


def _presets(source: Source) -> Iterator[SavedPreset]:
    for block, outer in encoded_blocks(decode_lines(blocks(source.data))):
        heading = outer[-1].word(0) if outer else ""
        if heading.startswith(("JS:", "CLAP", "LV2", "DX")):
            continue
        # A plugin that the user has renamed heads the library under that name alone.
        plugin = ListedPlugin.parse(heading) if ":" in heading else ListedPlugin()
        yield SavedPreset(block.word(0), plugin, block.content.result)


def write(presets: Sequence[Preset]) -> Data:
    records = list(_records(presets))
    if not records:
        raise FormatError("a preset library needs at least one preset")
    if len({(isinstance(preset, Vst2Preset), record.number) for preset, record in records}) > 1:
        raise FormatError("a preset library is for one plugin, and these presets are for several")
    text = io.BytesIO()
    text.write(_line(f"<REAPER_PRESET_LIBRARY {quote(str(_plugin(presets)))}"))
    names = UniqueNames()  # REAPER tells presets apart by name alone
    for number, (preset, record) in enumerate(records, 1):
        name = names.claim(quote(preset.name[:_LONGEST_NAME])[1:-1].strip() or f"Preset {number}")
        text.write(_line(f"  <PRESET {quote(name)}"))
        stream = open_stream(record._replace(preset_name=name).to_data())
        while part := stream.read(_BYTES_PER_LINE):
            text.write(b"    " + base64.b64encode(part) + b"\n")
        text.write(b"  >\n")
    text.write(b">\n")
    return text.getvalue()


def _records(presets: Sequence[Preset]) -> Iterator[tuple[Preset, Record]]:
    for preset in presets:
        if isinstance(preset, AuPreset):
            raise FormatError("a preset library is written for VST2 and VST3, not Audio Units")
        if isinstance(preset, Vst2Bank) and preset.chunk is None:
            yield from _records(preset.programs)
        else:
            yield preset, fx_record.from_preset(preset)


def _plugin(presets: Sequence[Preset]) -> ListedPlugin:
    first = presets[0]
    info = next((preset.info for preset in presets if "PlugInName" in preset.info), first.info)
    known = (
        format_code(first.plugin_id & 0xFFFFFFFF)
        if isinstance(first, Vst2Preset)
        else first.identity
    )
    return ListedPlugin(
        info.get("PlugInName") or known,
        info.get("PlugInVendor", ""),
        "VST" if isinstance(first, Vst2Preset) else "VST3",
        "Instrument" in info.get("PlugInCategory", "").split("|"),
    )


def _line(text: str) -> bytes:
    return text.encode(errors="replace") + b"\n"
