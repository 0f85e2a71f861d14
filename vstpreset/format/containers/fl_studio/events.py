"""The events of which all FL Studio's files are made: an id, and data whose size the id tells."""

from collections.abc import Iterator
from typing import BinaryIO

import construct as c

from vstpreset.format.containers.fl_studio import MAGIC
from vstpreset.format.streams.binary import parse
from vstpreset.format.streams.limits import Allowance
from vstpreset.system.errors import FormatError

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


def events(stream: BinaryIO, file_size: int, allowance: Allowance) -> Iterator[tuple[int, int]]:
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
