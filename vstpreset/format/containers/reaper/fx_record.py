"""The bytes in which REAPER keeps a plugin, the same in projects, libraries and .ini files."""

import functools
import re
import struct
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

from vstpreset.format.class_id import ClassId
from vstpreset.format.containers import devices
from vstpreset.format.presets import Preset, UnidentifiedState
from vstpreset.format.vst2 import Vst2Bank, Vst2Preset, Vst2Program
from vstpreset.format.vst2_layout import MAX_VALUES
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.system.data import Data, cut, join, open_stream
from vstpreset.system.errors import FormatError
from vstpreset.system.text import decode_name

if TYPE_CHECKING:
    from construct import Construct

VstKind: TypeAlias = Literal["VST", "VST3"]
Pins: TypeAlias = tuple[int, ...]

# REAPER's own part of a preset. As tags, they reach a library that is written from the preset.
PINS_TAG = "ReaperPins"
FLAGS_TAG = "ReaperFlags"

BAD_HEADER = "REAPER's header for it is cut short or damaged"

_CHUNK_MAGIC = 0xFEED5EEE
_VALUES_MAGIC = 0xFEED5EEF
_VALUES_MARK = bytes.fromhex("EFBEADDE0DF0ADDE")
_AU_MAGIC = (1001).to_bytes(4, "little")
_STEREO = (1, 2)
_USUAL_FLAGS = 0x10
_NO_PROGRAM = 0xFFFF
_MAX_PINS = 1024
_MAX_FOOTER_SIZE = 1 << 16
_MAX_FOOTER_EXTRA = 32
_MASKS = r"((?:[0-9a-f]{1,16},?){0,1024}+)"


class Record(NamedTuple):
    number: int
    """A VST2 id, or the hash of a class id."""
    state: Data
    is_chunk: bool = True
    inputs: Pins = _STEREO
    """For each pin of the plugin, a mask of the track's channels."""
    outputs: Pins = _STEREO
    program: int = 0
    flags: int = _USUAL_FLAGS
    program_name: str = ""
    preset_name: str = ""

    def to_data(self) -> Data:
        if len(self.state) >= 1 << 31:
            raise FormatError(f"the state has {len(self.state)} bytes; REAPER keeps under 2 GB")
        magic = _CHUNK_MAGIC if self.is_chunk else _VALUES_MAGIC
        header = _layouts()[0].build({**self._asdict(), "magic": magic, "size": len(self.state)})
        names = f"{self.program_name}\0{self.preset_name}\0".encode(errors="replace")
        return join(header, self.state, names + (self.flags & 0xFF).to_bytes(4, "little"))


@functools.cache
def _layouts() -> tuple["Construct", "Construct"]:
    """The headers of a VST plugin and of an Audio Unit."""
    import construct as c

    count = c.ExprValidator(c.Int32ul, lambda value, _: value <= _MAX_PINS)
    pins = c.PrefixedArray(count, c.Int64ul)
    routing = ("inputs" / pins, "outputs" / pins, "size" / c.Int32ul)
    vst = c.Struct(
        "number" / c.Int32ul,
        "magic" / c.OneOf(c.Int32ul, [_CHUNK_MAGIC, _VALUES_MAGIC]),
        *routing,
        # This, not the magic, tells the kind of state: old chunks have the other magic.
        "is_chunk" / c.Int32ul,
        "program" / c.Int16ul,
        "flags" / c.Int16ul,
    )
    return vst, c.Struct(c.Const(_AU_MAGIC), c.Padding(4), *routing)


def is_vst(data: Data) -> bool:
    return int.from_bytes(data[4:8], "little") in (_CHUNK_MAGIC, _VALUES_MAGIC)


def is_audio_unit(data: Data) -> bool:
    return data[:4] == _AU_MAGIC and not is_vst(data)


def parse(data: Data) -> Record:
    """The record in these bytes. An Audio Unit has no number, and a property list as its state."""
    from construct import ConstructError

    is_au = is_audio_unit(data)
    stream = open_stream(data)
    try:
        header = _layouts()[is_au].parse_stream(stream)
    except ConstructError as error:
        raise FormatError(BAD_HEADER) from error
    start = stream.tell()
    stop = start + header.size
    if stop > len(data):
        raise FormatError(
            f"its state should have {header.size} bytes, but {len(data) - start} are there; "
            "the file was edited or is damaged"
        )
    state, footer = cut(data, start, stop), data[stop : stop + _MAX_FOOTER_SIZE]
    if is_au:
        return Record(0, state, preset_name=decode_name(footer[4:]))
    names = footer.split(b"\0", 2)
    # Two names and a word, or nothing in old files. Far from that, lines were added or lost.
    if footer.strip(b"\0") and (len(names) < 3 or len(names[2]) > _MAX_FOOTER_EXTRA):
        raise FormatError("its state does not end where it should; the file is damaged")
    program_name, preset_name, *_ = [*map(decode_name, names), ""]
    return Record(
        header.number,
        state,
        bool(header.is_chunk),
        tuple(header.inputs),
        tuple(header.outputs),
        header.program,
        header.flags,
        program_name,
        preset_name,
    )


def kind_of(record: Record) -> VstKind:
    """VST or VST3, told by content, for files that may have been renamed.

    Both lengths must be there: a VST2 chunk, too, may start with its length and a version of 1.
    """
    sizes = [len(state) for state in _vst3_states(record) or ()]
    has_both = any(sizes) and sum(sizes) + 16 == len(record.state)
    return "VST3" if has_both and record.number < 1 << 31 else "VST"


def to_preset(record: Record, kind: VstKind, class_id: ClassId | None = None) -> Preset | None:
    preset = _vst2_preset(record) if kind == "VST" else _vst3_preset(record, class_id)
    if preset is not None and (record.inputs, record.outputs) != (_STEREO, _STEREO):
        sides = [",".join(f"{mask:x}" for mask in pins) for pins in (record.inputs, record.outputs)]
        preset.info[PINS_TAG] = "in {} out {}".format(*sides)
    return preset


def to_saved_preset(record: Record, kind: VstKind, class_id: ClassId | None) -> Preset | None:
    """As `to_preset`, with the flags that only a saved preset keeps."""
    preset = to_preset(record, kind, class_id)
    if preset is not None and record.flags != _USUAL_FLAGS:
        preset.info[FLAGS_TAG] = f"{record.flags:04x}"
    return preset


def from_preset(preset: Vst3Preset | UnidentifiedState | Vst2Preset) -> Record:
    record = _vst2_record(preset) if isinstance(preset, Vst2Preset) else _vst3_record(preset)
    if match := re.fullmatch(f"in {_MASKS} out {_MASKS}", preset.info.get(PINS_TAG, "")):
        inputs, outputs = (
            tuple(int(mask, 16) for mask in re.findall("[^,]{1,16}", side))
            for side in match.groups()
        )
        record = record._replace(inputs=inputs, outputs=outputs)
    if re.fullmatch("[0-9a-f]{4}", flags := preset.info.get(FLAGS_TAG, "")):
        record = record._replace(flags=int(flags, 16))
    return record


def _vst2_preset(record: Record) -> Preset | None:
    if not len(record.state):
        return None
    if record.is_chunk:
        program = 0 if record.program == _NO_PROGRAM else record.program
        return devices.chunk_bank(record.number, record.state, program)
    if len(record.state) % 4 or len(record.state) > 4 * MAX_VALUES:
        raise FormatError(f"{len(record.state)} bytes are not a list of parameter values")
    raw = bytes(record.state).removeprefix(_VALUES_MARK)
    values = struct.unpack(f"<{len(raw) // 4}f", raw)
    return Vst2Program(plugin_id=record.number, values=values) if values else None


def _vst3_preset(record: Record, class_id: ClassId | None) -> Preset | None:
    if record.state in (b"", _VALUES_MARK):
        return None
    if not record.is_chunk:
        raise FormatError(devices.ONLY_VALUES)
    states = _vst3_states(record)
    if states is None:
        raise FormatError("the lengths inside its VST3 state do not add up; the file is damaged")
    return devices.vst3_state(*states, class_id, record.number)


def _vst3_states(record: Record) -> tuple[Data, Data] | None:
    """Component and controller, or None. Each is a length, a word (1 for the first) and bytes."""
    state = record.state
    middle = 8 + int.from_bytes(state[:4], "little")
    if not record.is_chunk or state[4:8] != b"\1\0\0\0":
        return None
    if middle == len(state):
        return cut(state, 8), b""
    if middle + 8 + int.from_bytes(state[middle : middle + 4], "little") != len(state):
        return None
    return cut(state, 8, middle), cut(state, middle + 8)


def _vst2_record(preset: Vst2Preset) -> Record:
    number = preset.plugin_id & 0xFFFFFFFF
    if preset.chunk is None:
        big_endian = bytes(preset.payload)
        words = struct.unpack(f">{len(big_endian) // 4}I", big_endian)
        return Record(number, _VALUES_MARK + struct.pack(f"<{len(words)}I", *words), is_chunk=False)
    if isinstance(preset, Vst2Bank):
        program = preset.current_program
        return Record(number, preset.chunk, program=program if 0 <= program < _NO_PROGRAM else 0)
    from vstpreset.format.framings import UNKNOWN, framing_of

    # REAPER hands every chunk to the plugin as a bank's.
    framing = framing_of(preset) or UNKNOWN
    if framing.tells_bank_from_program:
        return Record(number, framing.to_vst2(framing.from_vst2(preset.chunk, False), True))
    return Record(number, preset.chunk)


def _vst3_record(preset: Vst3Preset | UnidentifiedState) -> Record:
    from vstpreset.format.framings import states_of

    number = preset.class_id.reaper_hash if isinstance(preset, Vst3Preset) else preset.class_hash
    component, controller = states_of(preset)
    if number is None:
        raise FormatError(f"{preset.name!r} names no plugin; give its class id")
    if component is None:
        raise FormatError(f"{preset.name!r} has no component state, which is what REAPER loads")
    controller = controller or b""
    sizes = [(len(part) & 0xFFFFFFFF).to_bytes(4, "little") for part in (component, controller)]
    state = join(sizes[0], b"\1\0\0\0", component, sizes[1], bytes(4), controller)
    return Record(number, state, program=_NO_PROGRAM)
