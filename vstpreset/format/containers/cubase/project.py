"""The plugins in Cubase's .cpr and Nuendo's .npr, and in their backups.

The project's objects are undocumented and change with each version, so they are not parsed. A
plugin is a run of named attributes, as in a .trackpreset, and each is found by its key and type.
Before Cubase 4, a plugin is an id and a name, followed by a whole .fxb.
"""

import re
from collections.abc import Iterator

import construct as c

from vstpreset.format.containers import devices
from vstpreset.format.containers.devices import Device, Findings, title
from vstpreset.format.presets import Damaged, Omitted, Preset
from vstpreset.format.source import Source
from vstpreset.format.streams.binary import header_at, parse, part_at
from vstpreset.format.streams.limits import Allowance
from vstpreset.format.vst2 import Vst2Bank
from vstpreset.format.vst2_layout import read_record
from vstpreset.system.data import BLOCK_SIZE, Data
from vstpreset.system.errors import FormatError
from vstpreset.system.text import decode_name

_FILE_HEADER = c.Struct("magic" / c.Bytes(4), "size" / c.Int32ub)
_TEXT = c.Prefixed(c.Int32ub, c.GreedyBytes)
_OLD_PLUGIN = c.Struct(
    "id_and_name" / _TEXT, c.Padding(8), "program" / c.Int32sb, "size" / c.Int32ub
)

_INTEGER, _STRING, _GROUP, _BYTES = b"\0\1", b"\0\x08", b"\0\2\0\6", b"\0\2\0\7"


def _key(name: str, kind: bytes) -> bytes:
    return bytes(_TEXT.build(name.encode() + b"\0")) + kind


_PLUGIN = _key("Plugin UID", _GROUP)
_COMPONENT = _key("audioComponent", _BYTES)
_CONTROLLER = _key("editController", _BYTES)
_RACK = _key("Synth Rack", _GROUP)
_CHANNEL = _key("Name", _GROUP) + b"\0\0\0\1" + _key("String", _STRING)
_OLD_ID_SIZE = 34
_OLD_ID = rb"\0\0\0[#-\xff][0-9A-F]{10} {24}"
_MARK = re.compile(b"|".join([*map(re.escape, (_PLUGIN, _RACK, _CHANNEL)), _OLD_ID]))
_ANY_KEY = re.compile(rb"\0\0\0[\2-\x7f][ -~]+\0")

_UNCOUNTED_SIZE = 12
_LONGEST_MARK = 64
_LONGEST_TEXT = 1024
_LONGEST_DESCRIPTION = 1 << 16
_PANNER_KEYS_SIZE = 170
# Standard Panner, EQ and Input Filter. Every channel has them, whether or not they are used.
_CHANNEL_PARTS = (
    "44E1149EDB3E4387BDD827FEA3A39EE7",
    "297BA567D83144E1AE921DEF07B41156",
    "D56B9C6CA4F946018EED73EB83A74B58",
)
_CUT_SHORT = "the file is shorter than its header says; it was cut short"


class _Marks:
    """Finds what is of use, a block at a time, and can be told to leap over a state."""

    def __init__(self, data: Data) -> None:
        self._data = data
        self.position = 0

    def __iter__(self) -> Iterator[tuple[int, bytes]]:
        while (start := self.position) < len(self._data):
            block = self._data[start : start + BLOCK_SIZE + _LONGEST_MARK]
            while match := _MARK.search(block, self.position - start):
                if match.start() >= BLOCK_SIZE:
                    break
                self.position = start + match.end()
                yield start + match.start(), match[0]
            self.position = max(self.position, start + BLOCK_SIZE)


@devices.keeps_partial
def read(source: Source) -> Findings:
    data = source.data
    header = header_at(_FILE_HEADER, data, 0, "the file's header")[0]
    # RIF2 is for files over 2 GB, and has no room for its size here.
    is_cut_short = header.magic == b"RIFF" and _UNCOUNTED_SIZE + header.size > len(data)
    marks, allowance = _Marks(data), Allowance()
    channel, is_in_rack = "", False
    for start, mark in marks:
        allowance.spend_event()
        if mark == _RACK:
            channel, is_in_rack = "", True
        elif mark == _CHANNEL:
            channel = _text(data[marks.position : marks.position + _LONGEST_TEXT])
        else:
            if mark == _PLUGIN:
                found = _plugin(data, start, marks, channel, is_in_rack)
            else:
                found = _old_plugin(data, start, marks)
            for each in found:
                if each is not Omitted.CHANNEL_PART:
                    allowance.spend_plugin()
                yield each
    if is_cut_short:
        raise FormatError(_CUT_SHORT)


def _plugin(data: Data, start: int, marks: _Marks, channel: str, is_in_rack: bool) -> Findings:
    description, state_start = _description(data, marks.position)
    class_id = devices.class_id(_string(description, "GUID"))
    if class_id in _CHANNEL_PARTS or _is_panner(data[max(0, start - _PANNER_KEYS_SIZE) : start]):
        yield Omitted.CHANNEL_PART
        return
    label = _string(description, "Plugin Name")
    # An instrument in the rack comes before its channels, and every other plugin after its own.
    if is_in_rack and _key("Event Input Count", _INTEGER) + bytes(8) not in description:
        channel = ""
    if state_start is None:
        if marks.position + len(description) < len(data):
            yield Omitted.NO_STATE
        return
    try:
        component, controller, marks.position = _states(data, state_start)
    except FormatError as error:
        yield Damaged(title(channel, label) or "a plugin", str(error))
        return
    after = data[marks.position : marks.position + _LONGEST_TEXT].partition(_PLUGIN)[0]
    name = title(channel, label, _string(after, "Bay Program"))
    plugin = _string(description, "Original Plugin Name") or label
    device = Device(name, plugin, _string(description, "Plugin Vendor"))
    yield from device.extract(lambda: devices.vst3_state(component, controller, class_id))


def _description(data: Data, start: int) -> tuple[bytes, int | None]:
    """A plugin's attributes before its state, and where that begins if it has one."""
    for size in (_LONGEST_TEXT, _LONGEST_DESCRIPTION):
        own, next_plugin, _ = data[start : start + size].partition(_PLUGIN)
        description, key, _ = own.partition(_COMPONENT)
        if key or next_plugin:
            break
    return description, start + len(description) + len(key) if key else None


def _is_panner(before: bytes) -> bool:
    """Whether the keys before a plugin are a panner's. A surround channel has other panners."""
    return (b"PannerType\0" in before or b"Pan UID\0" in before) and b"Plugin isA" not in before


def _states(data: Data, position: int) -> tuple[Data, Data, int]:
    """The component's state, the controller's, and the position after them."""
    component, position = _bytes(data, position)
    controller: Data = b""
    if data[position : position + len(_CONTROLLER)] == _CONTROLLER:
        controller, position = _bytes(data, position + len(_CONTROLLER))
    elif not _ANY_KEY.match(data[position : position + _LONGEST_MARK]):
        raise FormatError("its state is not of the size that Cubase noted; it is damaged")
    elif len(data) < position + len(_CONTROLLER):
        raise FormatError(_CUT_SHORT)
    return component, controller, position


def _bytes(data: Data, position: int) -> tuple[Data, int]:
    size, position = header_at(c.Int32ub, data, position, "its state")
    return part_at(data, position, size, "its state"), position + size


def _string(attributes: bytes, name: str) -> str:
    return _text(attributes.partition(_key(name, _STRING))[2])


def _text(content: bytes) -> str:
    """The text that it starts with, or "". In newer files, a NUL and a byte order mark follow."""
    try:
        return decode_name(parse(_TEXT, content[:_LONGEST_TEXT], "a name")[0])
    except FormatError:
        return ""


def _old_plugin(data: Data, start: int, marks: _Marks) -> Findings:
    try:
        header, position = parse(
            _OLD_PLUGIN, data[start : start + _LONGEST_TEXT], "a plugin", start
        )
    except FormatError:  # the file ends here, which is reported
        return
    name = decode_name(header.id_and_name[_OLD_ID_SIZE:]).strip()

    def read_state() -> Preset | None:
        if not header.size:
            return None
        record = part_at(data, position, header.size, "its state")
        marks.position = position + header.size
        preset = read_record(record)
        if isinstance(preset, Vst2Bank) and 0 <= header.program < 1 << 16:
            preset.current_program = header.program
        return devices.current_program(preset)

    yield from Device(title(name), name).extract(read_state)
