"""Renoise's songs and instruments, which are XML in a ZIP archive, and its chains of bare XML."""

import functools
import re
import struct
from collections.abc import Iterable, Sequence

from vstpreset.format.containers import devices
from vstpreset.format.containers.devices import Device, Findings, title
from vstpreset.format.presets import NO_VST2_ID, Omitted, Preset
from vstpreset.format.source import Source
from vstpreset.format.streams.encoded import Base64, Text
from vstpreset.format.streams.limits import within_plugin_limit
from vstpreset.format.streams.xml_stream import Element, elements, root_tag
from vstpreset.format.streams.zip_archive import Archive, archive_naming, broken_archive_starts_with
from vstpreset.format.vst2 import Vst2Program
from vstpreset.format.vst2_layout import MAX_VALUES
from vstpreset.system.data import blocks
from vstpreset.system.errors import FormatError

_SONG, _INSTRUMENT = "Song.xml", "Instrument.xml"
_DEVICES = ("PluginDevice", "AudioPluginDevice", "DeviceSlot")
_TEXTS = (
    *("Name", "CustomDeviceName", "ActiveProgram", "ParameterChunkType"),
    *("PluginType", "PluginIdentifier", "PluginDisplayName", "PluginShortDisplayName"),
)
# Renoise calls an instrument after its plugin until the user names it: `VST: Synth (Program)`.
_UNNAMED_INSTRUMENT = re.compile(r"(?:VST3?|AU)i?: ")


class _Base64(Base64):
    """Older versions write one `=` where two are due."""

    def result(self) -> bytes:
        if len(self._rest) == 3 and self._rest.endswith(b"="):
            self.add("=")
        return super().result()


def is_song(source: Source) -> bool:
    return _is_archive_of(source, _SONG, "RenoiseSong")


def is_instrument(source: Source) -> bool:
    return _is_archive_of(source, _INSTRUMENT, "RenoiseInstrument")


def is_chain(source: Source) -> bool:
    return root_tag(source.head_text) in ("RenoiseDeviceChain", "FilterDevicePreset")


def read_song(source: Source) -> Findings:
    return _plugins(Archive(source.data).checked_xml(_SONG))


def read_instrument(source: Source) -> Findings:
    return _plugins(Archive(source.data).checked_xml(_INSTRUMENT))


def read_chain(source: Source) -> Findings:
    return _plugins(blocks(source.data))


def _is_archive_of(source: Source, member: str, root: str) -> bool:
    archive = archive_naming(source, member.lower().encode())
    if archive is None:
        return broken_archive_starts_with(source, re.escape(member).encode())
    return archive.root_tag(member) == root


@devices.keeps_partial
def _plugins(xml: Iterable[bytes]) -> Findings:
    contents = {"ParameterChunk": _Base64, **dict.fromkeys(_TEXTS, Text)}
    for plugin, ancestors in within_plugin_limit(elements(xml, _DEVICES, (), contents)):
        kind, identifier = plugin.find("PluginType").text, plugin.find("PluginIdentifier").text
        if not identifier:  # one of Renoise's own devices, or an empty place for a plugin
            continue
        if kind not in ("VST", "VST3", "AU", ""):
            yield Omitted.OTHER_FORMAT
            continue
        # `VST: Vendor: Name`, or in older versions `VST: Name`.
        _, *names = plugin.find("PluginDisplayName").text.split(": ", 2)
        name = plugin.find("PluginShortDisplayName").text or (names or [identifier])[-1]
        device = Device(
            title(_place(ancestors), plugin.find("CustomDeviceName").text or name),
            name,
            names[0] if len(names) == 2 else "",
            "Instrument" if plugin.tag == "PluginDevice" else "",
        )
        yield from device.extract(functools.partial(_state, plugin, kind))


def _place(ancestors: Sequence[Element]) -> str:
    for each in ancestors:
        if each.tag.endswith(("Instrument", "Track")):
            name = each.find("Name").text
            return "" if _UNNAMED_INSTRUMENT.match(name) else name
    return ""


def _state(plugin: Element, kind: str) -> Preset | None:
    chunk = plugin.find("ParameterChunk").data
    is_values = plugin.find("ParameterChunkType").text == "ParameterBag"
    if not chunk:
        return None
    if kind in ("VST3", "AU"):
        if is_values:
            raise FormatError(devices.ONLY_VALUES.replace("VST3", kind))
        return devices.embedded_file(chunk)
    if is_values:
        return _values(chunk)
    program = devices.integer(plugin.find("ActiveProgram").text or "0", "its program")
    return devices.chunk_bank(NO_VST2_ID, chunk, program)


def _values(bag: bytes) -> Vst2Program | None:
    import construct as c

    from vstpreset.format.streams.binary import parse

    layout = c.Struct(
        "version" / c.Const(1, c.Int32ul),
        "programs" / c.Int32ul,
        "count" / c.Int32ul,
        "name_length" / c.Int32ul,
    )
    header, position = parse(layout, bag, "its list of values")
    position += 2 * header.name_length
    if header.programs != 1 or header.count > MAX_VALUES or position + 4 * header.count != len(bag):
        raise FormatError(
            "its list of values is damaged or in a layout that is not known; "
            "open it in Renoise and save a preset from there"
        )
    values = struct.unpack_from(f"<{header.count}f", bag, position)
    return Vst2Program(plugin_id=NO_VST2_ID, values=values) if values else None
