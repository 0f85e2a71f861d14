"""The plugins in REAPER's projects, track templates and chains, and in its saved presets."""

import functools
import re
from collections.abc import Iterable, Sequence

from vstpreset.format.au import IDENTITY_KEYS
from vstpreset.format.containers.common import devices, reaper_record
from vstpreset.format.containers.common.devices import Findings, title
from vstpreset.format.containers.common.reaper_plugins import Plugin, PluginCache
from vstpreset.format.containers.common.reaper_record import Kind, Record
from vstpreset.format.containers.common.reaper_text import Block, encoded_blocks
from vstpreset.format.containers.common.text_stream import decode_lines
from vstpreset.format.data import blocks
from vstpreset.format.errors import FormatError
from vstpreset.format.presets import Damaged, Preset
from vstpreset.format.source import Source


def read_chains(source: Source) -> Findings:
    return devices.salvage(_plugins(decode_lines(blocks(source.data)), PluginCache(source.path)))


def read_saved_preset(data: bytes, name: str, plugin: Plugin, cache: PluginCache) -> Findings:
    """One entry of a library or .ini file. `plugin` is what the file as a whole is said to be."""
    if data.startswith(b"CONTAINER_CFG "):  # a container's preset is a chain, with NULs for LFs
        return _plugins(decode_lines([data.replace(b"\0", b"\n")]), cache, name)
    if reaper_record.is_audio_unit(data):
        device = plugin.device(name)
        return device.extract(lambda: devices.audio_unit(reaper_record.parse(data).state))
    if not data or not (plugin.kind or reaper_record.is_vst(data)):
        return iter(())
    record = reaper_record.parse(data)
    kind: Kind = "VST3" if plugin.kind == "VST3" else reaper_record.kind_of(record)
    plugin = cache.find(kind, record.number) or plugin

    def read_state() -> Preset | None:
        preset = reaper_record.to_preset(record, kind, plugin.class_id)
        if preset is not None:
            reaper_record.note_flags(preset, record)
        return preset

    return plugin.device(name).extract(read_state)


def _plugins(lines: Iterable[str], cache: PluginCache, prefix: str = "") -> Findings:
    for block, outer in encoded_blocks(lines):
        if block.tag == "PRESET":
            continue
        plugin = Plugin.parse(block.word(0))
        label = block.word(3 if block.tag == "VST" else 2)
        if (renamed := Plugin.parse(label)).kind:
            label = renamed.name
        place = [prefix, *_place(outer), label or plugin.name]
        try:
            data = block.content.result()
            if not data:
                continue
            record = reaper_record.parse(data)
        except FormatError as error:
            yield Damaged(title(*place), str(error))
            continue
        device = plugin.device(title(*place, record.preset_name or record.program_name))
        if block.tag == "AU":
            yield from device.extract(functools.partial(_audio_unit, block, record))
        else:
            yield from device.extract(functools.partial(_vst, block, record, plugin.kind, cache))


def _vst(block: Block, record: Record, kind: Kind | None, cache: PluginCache) -> Preset | None:
    if written := re.fullmatch(r"-?\d+\{(\w{32})\}?", block.word(4)):
        return reaper_record.to_preset(record, "VST3", devices.class_id(written[1]))
    kind = kind or reaper_record.kind_of(record)
    cached = cache.find(kind, record.number) if kind == "VST3" else None
    return reaper_record.to_preset(record, kind, cached.class_id if cached else None)


def _audio_unit(block: Block, record: Record) -> Preset | None:
    words = {key: block.word(3 + index) for index, key in enumerate(IDENTITY_KEYS)}
    return devices.audio_unit(record.state, words) if len(record.state) else None


def _place(outer: Sequence[Block]) -> list[str]:
    names = []
    for block in outer:
        if block.tag == "TRACK":
            names.append(block.name or f"Track {block.number}")
        elif block.tag == "MASTERFXLIST":
            names.append("Master")
        elif block.tag == "ITEM":
            names.append(block.name)
        elif block.tag == "CONTAINER":
            names.append(block.word(1))
    return names
