"""Ableton Live's files: gzipped XML, with the same preset elements in sets, racks and devices."""

import functools
import re
import struct
from collections.abc import Sequence
from urllib.parse import unquote

from vstpreset.format.class_id import parse_code
from vstpreset.format.containers import devices
from vstpreset.format.containers.devices import Device, Findings, integer, title
from vstpreset.format.presets import Preset
from vstpreset.format.source import HEAD_SIZE, Source
from vstpreset.format.streams import gzip_stream
from vstpreset.format.streams.encoded import Hex
from vstpreset.format.streams.limits import within_plugin_limit
from vstpreset.format.streams.xml_stream import Element, Found, elements, root_tag
from vstpreset.format.vst2 import NAME_SIZE, Vst2Bank, Vst2Program
from vstpreset.format.vst2_layout import MAX_VALUES
from vstpreset.system.data import blocks
from vstpreset.system.errors import FormatError
from vstpreset.system.text import decode_names

_PRESETS = ("VstPreset", "Vst3Preset", "AuPreset")
_PLUGINS = ("VstPluginInfo", "Vst3PluginInfo", "AuPluginInfo")
_CHAINS = tuple(
    f"{kind}BranchPreset" for kind in ("AudioEffect", "Instrument", "MidiEffect", "Drum", "Return")
)
# These name their plugin only after its preset.
_OWNERS = (*_PLUGINS, *_CHAINS)
_MAX_WAITING = 256
_ELEMENTS_EACH = 2  # a preset and its owner
_FIELDS = tuple(f"Fields.{number}" for number in range(4))
_KEPT = (
    *("Name", "EffectiveName", "UserName", "PlugName", "Manufacturer", "SubType", "Type"),
    *("UniqueId", "PluginVersion", "ProgramCount", "ProgramNumber", "ParameterCount", "ByteOrder"),
    *("Uid", *_FIELDS, "DeviceType"),
    *("SourceContext", "Value", "BranchSourceContext", "BranchDeviceId", "BrowserContentPath"),
)
_STATES = dict.fromkeys(("Buffer", "ProcessorState", "ControllerState"), Hex)
_LITTLE_ENDIAN = "2"
_OLD_BINARY_MAGIC = b"\xab\x1e\x56\x78"


def is_set(source: Source) -> bool:
    return source.head.startswith(_OLD_BINARY_MAGIC) or _first_element(source) == "LiveSet"


def is_preset(source: Source) -> bool:
    return _first_element(source) not in (None, "LiveSet")


def _first_element(source: Source) -> str | None:
    """The tag of the root's first child, or None where the file is not Live's."""
    if source.head.startswith(gzip_stream.MAGIC):
        source = Source(gzip_stream.unpack_head(source.data, HEAD_SIZE))
    text = source.head_text
    if root_tag(text) != "Ableton":
        return None
    match = re.search(r"<Ableton\b[^>]*>\s*<(\w+)", text)
    return match[1] if match else ""


@devices.keeps_partial
def read(source: Source) -> Findings:
    if source.head.startswith(_OLD_BINARY_MAGIC):
        raise FormatError("it is in the binary format of Live before 8.2; save it in a newer Live")
    is_packed = source.head.startswith(gzip_stream.MAGIC)
    content = gzip_stream.unpack(source.data) if is_packed else blocks(source.data)
    waiting: dict[Element, list[Found]] = {}
    fault = None
    try:
        picked = elements(content, (*_PRESETS, *_OWNERS), _KEPT, _STATES)
        for element, ancestors in within_plugin_limit(picked, _ELEMENTS_EACH):
            if element.tag in _OWNERS:
                for found in waiting.pop(element, ()):
                    yield from _extract(*found, element, source)
                continue
            owner = next((each for each in ancestors if each.tag in _OWNERS), None)
            if owner and sum(map(len, waiting.values())) < _MAX_WAITING:
                waiting.setdefault(owner, []).append((element, ancestors))
            else:
                yield from _extract(element, ancestors, element.find(""), source)
    except FormatError as error:
        fault = error
    for owner, presets in waiting.items():
        for found in presets:
            yield from _extract(*found, owner, source)
    if fault:
        raise fault


def _extract(
    preset: Element, ancestors: Sequence[Element], owner: Element, source: Source
) -> Findings:
    plugin, vendor = _plugin_names(preset, ancestors, owner)
    place = [_own_name(each) for each in reversed(ancestors) if each.tag not in _PLUGINS]
    # A device that the user has renamed goes by that name alone.
    is_renamed = owner.tag in _PLUGINS and any(_value(each, "UserName") for each in ancestors[:4])
    shown = "" if is_renamed else plugin or _name_in_id(preset)
    is_in_set = any(each.tag == "LiveSet" for each in ancestors)
    # A rack or device preset goes by its file's name, where the user named nothing inside it.
    rack = "" if is_in_set or any(place) else source.name
    name = title(rack, *place, shown, _value(preset, "Name"))
    is_instrument = preset.tag == "Vst3Preset" and _value(preset, "DeviceType") == "1"
    device = Device(name or source.name, plugin, vendor, "Instrument" if is_instrument else "")
    read_state = {"VstPreset": _vst2, "Vst3Preset": _vst3, "AuPreset": _audio_unit}[preset.tag]
    return device.extract(functools.partial(read_state, preset, owner))


def _value(element: Element, *path: str) -> str:
    return element.find(*path).get("Value")


def _own_name(element: Element) -> str:
    """The name of a track, rack or device. A rack's chain counts only if the user named it."""
    if element.tag.endswith("Track"):
        name = element.find("Name")  # Live 8 has only a UserName
        return _value(name, "EffectiveName") or _value(name, "UserName") or _value(name)
    if element.tag in _CHAINS:
        return _value(element, "Name")
    return _value(element, "UserName") or _value(element, "Name", "UserName")


def _plugin_names(preset: Element, ancestors: Sequence[Element], owner: Element) -> tuple[str, str]:
    name = vendor = ""
    holder = owner
    if owner.tag in _PLUGINS:
        name = _value(owner, "PlugName") or _value(owner, "Name")
        vendor = _value(owner, "Manufacturer")
        holder = next((each for each in ancestors if each.tag.endswith("Device")), owner)
    # Where in Live's browser the device came from. A chain remembers that for one of its devices.
    context = holder.find("SourceContext", "Value", "BranchSourceContext")
    if not context.tag:
        context = holder.find("SourceContext", "BranchSourceContext")
    device_id, _, listed = _value(context, "BranchDeviceId").partition("?n=")
    if device_id.rpartition(":")[2].replace("-", "").upper() == _identity(preset) != "":
        path = _value(context, "BrowserContentPath").partition("#VST3:")[2].split(":")
        vendor = vendor or (unquote(path[0]) if len(path) == 2 else "")
        name = name or unquote(listed or (path[1] if len(path) == 2 else ""))
    return name, vendor


def _name_in_id(preset: Element) -> str:
    """The start of the plugin's name, from an id derived from VST2's. Racks seldom say more."""
    class_id = devices.class_id(_identity(preset))
    origin = class_id.origin if class_id else None
    return origin.name if origin else ""


def _identity(preset: Element) -> str:
    words = [_value(preset, "Uid", field) for field in _FIELDS]
    if all(re.fullmatch(r"-?\d{1,10}", word) for word in words):
        return "".join(f"{int(word) & 0xFFFFFFFF:08X}" for word in words)
    return _value(preset, "UniqueId").replace("-", "")


def _vst3(preset: Element, owner: Element) -> Preset | None:
    ids = (digits for digits in map(_identity, (preset, owner)) if len(digits) == 32)
    class_id = devices.class_id(next((digits for digits in ids if digits.strip("0")), ""))
    component, controller = preset.find("ProcessorState").data, preset.find("ControllerState").data
    return devices.vst3_state(component, controller, class_id)


def _audio_unit(preset: Element, owner: Element) -> Preset | None:
    plist = preset.find("Buffer").data
    codes = {tag.lower(): _value(preset, tag) for tag in ("Type", "SubType", "Manufacturer")}
    return devices.audio_unit(plist, codes) if plist else None


def _vst2(preset: Element, owner: Element) -> Preset | None:
    buffer = preset.find("Buffer").data
    if not buffer:
        return None

    def number(tag: str, default: str = "") -> int:
        return integer(_value(preset, tag) or default, f"its {tag}")

    plugin_id = devices.vst2_id(_value(preset, "UniqueId") or _value(owner, "UniqueId"))
    kind = parse_code(number("Type")).to_bytes(4)
    state: Vst2Bank | Vst2Program
    if kind == b"FBCh":
        programs = number("ProgramCount", "1")
        state = devices.chunk_bank(plugin_id, buffer, number("ProgramNumber", "0"), programs)
    elif kind == b"FPCh":
        state = Vst2Program(plugin_id=plugin_id, chunk=buffer)
    elif kind in (b"FxBk", b"FxCk"):
        state = Vst2Bank(plugin_id=plugin_id, current_program=number("ProgramNumber", "0"))
        is_little = _value(preset, "ByteOrder") in ("", _LITTLE_ENDIAN)
        version = number("PluginVersion", "1")
        state.programs = tuple(
            Vst2Program(plugin_id=plugin_id, plugin_version=version, name=name, values=values)
            for name, values in _programs(buffer, number("ParameterCount"), is_little)
        )
    else:
        raise FormatError(f"its state is of the unknown type {kind!r}")
    state.plugin_version = number("PluginVersion", "1")
    return state


def _programs(buffer: bytes, count: int, is_little: bool) -> list[tuple[str, tuple[float, ...]]]:
    """Each program's name and values. They follow each other with none of an .fxb's headers."""
    size = NAME_SIZE + 4 * count
    if not 0 <= count <= MAX_VALUES or len(buffer) % size or len(buffer) > size << 16:
        raise FormatError(f"its {len(buffer)} bytes are not programs of {count} values each")
    # Only little-endian files have been seen, so any other order must prove itself.
    for order in "<" if is_little else "><":
        rows = list(struct.iter_unpack(f"{order}{NAME_SIZE}s{count}f", buffer))
        if is_little or all(value == 0 or 1e-20 < value <= 1 for row in rows for value in row[1:]):
            names = decode_names(row[0] for row in rows)
            return [(name.strip(), row[1:]) for name, row in zip(names, rows, strict=True)]
    raise FormatError("its values are in an unknown byte order; save the file again in Live")
