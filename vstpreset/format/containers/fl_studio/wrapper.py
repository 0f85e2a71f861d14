"""The data of Fruity Wrapper, in which FL Studio keeps each plugin that is not its own."""

import functools
import re
import struct

import construct as c

from vstpreset.format.class_id import ClassId
from vstpreset.format.containers import devices
from vstpreset.format.containers.devices import Device, Findings, title
from vstpreset.format.presets import NO_VST2_ID, Damaged, Omitted, Preset
from vstpreset.format.streams.binary import header_at, part_at
from vstpreset.format.vst2 import Vst2Program
from vstpreset.format.vst2_layout import MAX_VALUES
from vstpreset.system.data import Data
from vstpreset.system.errors import FormatError
from vstpreset.system.text import decode_name

RECORD = c.Struct("id" / c.Int32ul, "size" / c.Int64ul)
_OLD_WRAPPER = c.Struct("version" / c.Int32ul, c.Padding(8), "kind" / c.Int32ul)
_VST2_HEADER = c.Struct(
    c.Const(-9, c.Int32sl),
    "flags" / c.Byte,
    "size" / c.Select(c.FocusedSeq("wide", c.Const(-2, c.Int32sl), "wide" / c.Int64ul), c.Int32ul),
    "program" / c.Int32sl,
)

_KIND, _VST2_ID, _CLASS_ID, _STATE, _NAME, _PATH, _VENDOR = range(50, 57)
_CONTROLLER, _COMPONENT = 2, 3
_FIRST_WITH_RECORDS = 5
_MOST_RECORDS = 256
_IS_CHUNK = 8
_PROGRAM_NAME_SIZE = 25
_LONGEST_NAME = 1024

# Each is an effect, then an instrument.
_VST2, _DIRECTX, _VST3, _AUDIO_UNIT, _CLAP = (0, 4), (1, 5), (7, 8), (9, 10), (11, 12)
_INSTRUMENTS = (_VST2[1], _VST3[1], _AUDIO_UNIT[1])

_TOO_OLD = (
    "it is in the wrapper of FL Studio 5 or older, which does not say the plugin's id; "
    "open the project in a newer FL Studio and save it again"
)


def extract(data: Data, holder: str, shown: str, preset_name: str = "") -> Findings:
    """The wrapped plugin. `holder` is its mixer track or Patcher, and `shown` its name there."""
    place = preset_name or title(holder, shown)
    try:
        if len(data) >= 4 and int.from_bytes(data[:4], "little") < _FIRST_WITH_RECORDS:
            if header_at(_OLD_WRAPPER, data, 0, "FL Studio's wrapper")[0].kind not in _DIRECTX:
                raise FormatError(_TOO_OLD)
            yield Omitted.OTHER_FORMAT
            return
        records = _records(data)
    except FormatError as error:
        yield Damaged(place or "a plugin", str(error))
        return
    kind = int.from_bytes(records[_KIND][:4], "little") if _KIND in records else None
    if kind in (*_DIRECTX, *_CLAP):
        yield Omitted.OTHER_FORMAT
        return
    plugin, vendor = (
        decode_name(records.get(key, b"")[:_LONGEST_NAME]) for key in (_NAME, _VENDOR)
    )
    # FL Studio keeps the name when the plugin is replaced, so that alone could mislead.
    if not (preset_name or _says_the_same(shown, plugin)):
        place = title(place, plugin)
    device = Device(place or plugin, plugin, vendor, "Instrument" if kind in _INSTRUMENTS else "")
    yield from device.extract(functools.partial(_state, kind, records))


def _says_the_same(shown: str, plugin: str) -> bool:
    """Whether they agree, as `Hive #2` and `Hive` do, or `Falcon` and `WaveSabre - Falcon`."""
    ours, theirs = (re.sub(r"[\W_]", "", name.casefold()) for name in (shown, plugin))
    return bool(ours) and (theirs in ours or theirs.endswith(ours))


def _records(data: Data) -> dict[int, Data]:
    """The records by id. They follow a version."""
    records: dict[int, Data] = {}
    position = len(part_at(data, 0, 4, "FL Studio's wrapper"))
    for _ in range(_MOST_RECORDS):
        if position == len(data):
            return records
        record, position = header_at(RECORD, data, position, "FL Studio's wrapper")
        records[record.id] = part_at(data, position, record.size, "a part of FL Studio's wrapper")
        position += record.size
    raise FormatError("FL Studio's wrapper is damaged")


def _state(kind: int | None, records: dict[int, Data]) -> Preset | None:
    state = records.get(_STATE)
    if not state:
        return None
    raw_id = records.get(_CLASS_ID, b"")
    class_id = ClassId.from_bytes(raw_id[:], windows_order=True) if len(raw_id) == 16 else None
    if kind in _VST3:
        parts = _records(state)
        return devices.vst3_state(parts.get(_COMPONENT, b""), parts.get(_CONTROLLER, b""), class_id)
    if kind in _VST2:
        plugin_id = int.from_bytes(records.get(_VST2_ID, b"")[:4], "little")
        return _vst2(state, plugin_id or (class_id and class_id.vst2_id) or NO_VST2_ID)
    if kind in _AUDIO_UNIT and (plist := re.search(rb"bplist|<\?xml", state[:256])):
        return devices.audio_unit(state[plist.start() :])
    raise FormatError(
        "FL Studio keeps this kind of plugin in a layout that is not known; "
        "open it in FL Studio and save a preset from the plugin's own window"
    )


def _vst2(state: Data, plugin_id: int) -> Preset | None:
    header, position = header_at(_VST2_HEADER, state, 0, "FL Studio's header for its state")
    if header.flags & _IS_CHUNK:
        chunk = part_at(state, position, header.size, "its state")
        if position + header.size != len(state):
            raise FormatError("its state is not of the size that FL Studio noted; it is damaged")
        return devices.chunk_bank(plugin_id, chunk, header.program) if chunk else None
    return _current_program(state, position + header.size, header.program, plugin_id)


def _current_program(state: Data, position: int, program: int, plugin_id: int) -> Preset | None:
    """The program of this number. All programs' values are in one list, their names in the next."""
    count, position = header_at(c.Int32ul, state, min(position, len(state)), "its list of values")
    values = part_at(state, position, 4 * count, "its list of values")
    programs, position = header_at(c.Int32ul, state, position + 4 * count, "its list of programs")
    names = part_at(state, position, programs * _PROGRAM_NAME_SIZE, "its list of programs")
    if not count:
        return None
    each, surplus = divmod(count, programs or 1)
    program = program if programs > 1 else 0
    if surplus or each > MAX_VALUES or not 0 <= program < (programs or 1):
        raise FormatError(f"its {count:,} values do not fit its {programs:,} programs")
    return Vst2Program(
        plugin_id=plugin_id,
        name=decode_name(names[program * _PROGRAM_NAME_SIZE : (program + 1) * _PROGRAM_NAME_SIZE]),
        values=struct.unpack(f"<{each}f", values[4 * each * program : 4 * each * (program + 1)]),
    )
