"""Finding the hosted plugins in FL Studio's files, each with its channel or mixer track.

Every file is a row of events: an id, and data whose size the id tells.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO

import construct as c

from vstpreset.format.containers.devices import Findings, keeps_partial, title
from vstpreset.format.containers.fl_studio import MAGIC, patcher, wrapper
from vstpreset.format.source import Source
from vstpreset.format.streams.binary import parse
from vstpreset.format.streams.limits import Allowance, LimitError
from vstpreset.system.data import open_stream
from vstpreset.system.errors import FormatError
from vstpreset.system.text import decode_name

_HEADER = c.Struct(
    c.Const(MAGIC),
    "kind" / c.Int16ul,
    "channels" / c.Int16ul,
    "ticks" / c.Int16ul,
    c.Const(b"FLdt"),
    "size" / c.Int32ul,
)
# Ids from 192 on have a length of their own. Event 172, new in FL Studio 25.2, breaks the rule.
_SIZES = [3 if number == 172 else 1 << (number >> 6) for number in range(192)]
_LONGEST_LENGTH = 5
_CUT_SHORT = "the file stops in the middle of its events; it is cut short or damaged"

_NEW_CHANNEL = 64
_OLD_CHANNEL_NAME = 192
_VERSION = 199
_INTERNAL_NAME = 201
_SHOWN_NAME = 203
_MIXER_TRACK_NAME = 204
_PLUGIN_DATA = 213
_NEW_MIXER_TRACK = 236

_WRAPPER = "fruity wrapper"
_PATCHER = "patcher"
_FIRST_WITH_UTF16 = (11, 5)
_LONGEST_TEXT = 1024


@dataclass
class _Slot:
    """A channel, or a place for an effect on a mixer track."""

    mixer_track: str = ""
    kind: str = ""
    shown: str = ""
    data: bytes | None = None


def read(source: Source) -> Findings:
    return read_plugins(open_stream(source.data), len(source.data))


def read_preset(source: Source) -> Findings:
    return read_plugins(open_stream(source.data), len(source.data), source.name)


@keeps_partial
def read_plugins(
    stream: BinaryIO,
    size: int,
    preset_name: str = "",
    *,
    project: str = "",
    allowance: Allowance | None = None,
) -> Findings:
    """The file's plugins. `preset_name` replaces their names, and `project` goes before them."""
    allowance = allowance or Allowance()
    for slot in _slots(stream, size, allowance):
        if slot.data is None:
            continue
        holder = title(project, slot.mixer_track)
        if slot.kind == _PATCHER:
            found = patcher.extract(slot.data, title(holder, slot.shown, "Patcher"))
        else:
            found = wrapper.extract(slot.data, holder, slot.shown, preset_name)
        for each in found:
            allowance.spend_plugin()
            yield each


def _slots(stream: BinaryIO, size: int, allowance: Allowance) -> Iterator[_Slot]:
    """Each slot once it is whole: older versions name a channel after its plugin's data."""
    slot = _Slot()
    is_wide = has_channels = False
    track: str | None = None  # until the mixer begins
    track_count, next_track = 0, ""

    def text(length: int) -> str:
        raw = stream.read(min(length, _LONGEST_TEXT))
        return (
            raw.decode("utf-16-le", "replace").partition("\0")[0] if is_wide else decode_name(raw)
        )

    try:
        for event, length in _events(stream, size, allowance):
            if event == _VERSION:
                numbers = re.findall(rb"\d{1,4}", stream.read(min(length, _LONGEST_TEXT)))
                is_wide = tuple(map(int, numbers[:2])) >= _FIRST_WITH_UTF16
            elif event == _NEW_CHANNEL:
                yield slot
                slot, track, has_channels = _Slot(), None, True
            elif event == _MIXER_TRACK_NAME:
                track, next_track = "", text(length)
            elif event == _NEW_MIXER_TRACK:
                usual = f"Insert {track_count}" if track_count else "Master"
                track, next_track = next_track or (usual if has_channels else ""), ""
                track_count += 1
            elif event == _INTERNAL_NAME:
                yield slot
                slot = _Slot(track or "")
                slot.kind = text(length).lower()
            elif event == _SHOWN_NAME or (event == _OLD_CHANNEL_NAME and track is None):
                slot.shown = slot.shown or text(length)
            elif event == _PLUGIN_DATA and slot.kind in (_WRAPPER, _PATCHER):
                if slot.data is not None:  # the name of this one was lost
                    yield slot
                    slot = _Slot(track or "", slot.kind)
                slot.data = stream.read(length)
    except FormatError as error:
        if not isinstance(error, LimitError):
            yield slot
        raise
    yield slot


def _events(stream: BinaryIO, file_size: int, allowance: Allowance) -> Iterator[tuple[int, int]]:
    """Each event's id and size, with the stream standing at its data, which may be read or not."""
    header, position = parse(_HEADER, stream.read(_HEADER.sizeof()), "the file's header")
    declared_end = position + header.size
    end = min(declared_end, file_size)
    while position < end:
        allowance.spend_event()
        stream.seek(position)
        start = stream.read(1 + _LONGEST_LENGTH)
        if start[0] < len(_SIZES):
            size, position = _SIZES[start[0]], position + 1
        else:
            size, position = parse(c.VarInt, start[1:], "the length of an event", position + 1)
        if position + size > end:
            raise FormatError(_CUT_SHORT)
        stream.seek(position)
        yield start[0], size
        position += size
    if declared_end > file_size:
        raise FormatError(_CUT_SHORT)
