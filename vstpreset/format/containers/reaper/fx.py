"""The plugins in REAPER's projects, track templates and chains, and in its saved presets."""

import functools
import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from vstpreset.format.au import IDENTITY_KEYS
from vstpreset.format.containers import devices
from vstpreset.format.containers.devices import Findings, title
from vstpreset.format.containers.reaper import fx_record
from vstpreset.format.containers.reaper.fx_record import Record, VstKind
from vstpreset.format.containers.reaper.plugin_cache import ListedPlugin, PluginCache
from vstpreset.format.containers.reaper.syntax import Block, encoded_blocks
from vstpreset.format.presets import Damaged, Omitted, Preset
from vstpreset.format.source import Source
from vstpreset.format.streams.limits import LimitError, within_plugin_limit
from vstpreset.format.streams.text_stream import decode_lines
from vstpreset.system.data import blocks
from vstpreset.system.errors import FormatError

_CONTAINER = b"CONTAINER_CFG "
# A chain has no outer block: it starts with its first plugin, or with settings before that.
_CHAIN_START = re.compile(
    r"(?:REQUIRED_CHANNELS|BYPASS) \d"
    r"|<(?:TRACK(?: \W?\{[\w-]+\}\S?)?|FXCHAIN)[ \t]*[\r\n]+\s*[A-Z_]+ "
    r"|(?:[A-Z_]+ [-\d. ]++\s++)+(?:BYPASS \d|<VST )"
    r"""|<(?:VST|AU|CLAP|LV2|DX) ["'`]\w+: |<(?:JS|CONTAINER) [^\r\n<>=]+[\r\n]"""
)


class SavedPreset(NamedTuple):
    name: str
    plugin: ListedPlugin
    """What the file as a whole is said to be for."""
    read_data: Callable[[], bytes]


def is_chain(source: Source) -> bool:
    return _CHAIN_START.match(source.head_text) is not None


def is_project(source: Source) -> bool:
    return source.head_text.startswith("<REAPER_PROJECT")


@devices.keeps_partial
def read(source: Source) -> Findings:
    return _plugins(decode_lines(blocks(source.data)), PluginCache(source.path))


@devices.keeps_partial
def read_saved_presets(saved: Iterable[SavedPreset], path: str | None) -> Findings:
    """The entries of a library or .ini file, which are all for one plugin."""
    cache = PluginCache(path)
    foreign = []
    has_vst = False
    for name, plugin, read_data in saved:
        try:
            data = read_data()
            has_vst = has_vst or fx_record.is_vst(data)
            if data and (plugin.kind or _is_known(data)):
                yield from _saved_preset(data, name, plugin, cache)
            elif data:
                foreign.append(name)
        except LimitError:
            raise
        except FormatError as error:
            yield Damaged(name, str(error))
    if has_vst:
        yield from (Damaged(name, fx_record.BAD_HEADER) for name in foreign)


def _is_known(data: bytes) -> bool:
    is_plugin = fx_record.is_vst(data) or fx_record.is_audio_unit(data)
    return is_plugin or data.startswith(_CONTAINER)


def _saved_preset(data: bytes, name: str, plugin: ListedPlugin, cache: PluginCache) -> Findings:
    if data.startswith(_CONTAINER):  # a container's preset is a chain, with NULs for LFs
        return _plugins(decode_lines([data.replace(b"\0", b"\n")]), cache, name)
    if fx_record.is_audio_unit(data):
        device = plugin.device(name)
        return device.extract(lambda: devices.audio_unit(fx_record.parse(data).state))
    record = fx_record.parse(data)
    kind: VstKind = "VST3" if plugin.kind == "VST3" else fx_record.kind_of(record)
    plugin = cache.find(kind, record.number) or plugin
    return plugin.device(name).extract(
        lambda: fx_record.to_saved_preset(record, kind, plugin.class_id)
    )


def _plugins(lines: Iterable[str], cache: PluginCache, prefix: str = "") -> Findings:
    for block, outer in within_plugin_limit(encoded_blocks(lines)):
        if block.tag == "PRESET":
            continue
        plugin = ListedPlugin.parse(block.word(0))
        label = block.word(3 if block.tag == "VST" else 2)
        if (renamed := ListedPlugin.parse(label)).kind:
            label = renamed.name
        place = [prefix, *_place(outer), label or plugin.name]
        try:
            data = block.content.result()
            if not data:
                yield Omitted.NO_STATE
                continue
            record = fx_record.parse(data)
        except FormatError as error:
            yield Damaged(title(*place), str(error))
            continue
        device = plugin.device(title(*place, record.preset_name or record.program_name))
        if block.tag == "AU":
            yield from device.extract(functools.partial(_audio_unit, block, record))
        else:
            yield from device.extract(functools.partial(_vst, block, record, plugin.kind, cache))


def _vst(block: Block, record: Record, kind: VstKind | None, cache: PluginCache) -> Preset | None:
    if written := re.fullmatch(r"-?\d+\{(\w{32})\}?", block.word(4)):
        return fx_record.to_preset(record, "VST3", devices.class_id(written[1]))
    kind = kind or fx_record.kind_of(record)
    cached = cache.find(kind, record.number) if kind == "VST3" else None
    return fx_record.to_preset(record, kind, cached.class_id if cached else None)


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
