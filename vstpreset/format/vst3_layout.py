"""The .vstpreset file: a header, chunks, and a list of where they are."""

import struct
from collections.abc import Sequence
from typing import NamedTuple

from vstpreset.format.class_id import ClassId
from vstpreset.system.data import Data, join
from vstpreset.system.errors import FormatError

MAGIC = b"VST3"
# Steinberg's reader looks no further down the list.
MAX_VISIBLE_ENTRIES = 128
MAX_ENTRIES = 65536
# Chunks may overlap, but a list must not make a small file stand for a huge one.
MAX_OVERLAP = 8

# struct, not construct: see benchmarks/read.py.
HEADER = struct.Struct("<4si32sq")
ENTRY = struct.Struct("<4sqq")
_USUAL_LIST = struct.Struct("<4si4sqq4sqq")
LIST_OFFSET_POSITION = 40

_class_ids: dict[bytes, ClassId] = {}


class Layout(NamedTuple):
    class_id: ClassId
    entries: list[tuple[bytes, int, int]]
    """The id, offset and size of each chunk."""
    list_offset: int
    repairs: tuple[FormatError, ...]
    """Faults that were worked round. A file with any is written back anew."""


def has_header(data: Data) -> bool:
    start = data[:8]
    # The version is a small number. Text there means another format that starts alike.
    return start[:4] == MAGIC and not any(start[6:])


def read_layout(data: Data) -> Layout:
    """Find the chunks and check that each lies within the file, reading none of them."""
    size = len(data)
    if size < HEADER.size:
        raise FormatError(
            f"the file ends inside the {HEADER.size}-byte .vstpreset header; it was cut short", size
        )
    magic, _, digits, list_offset = HEADER.unpack(data[: HEADER.size])
    if magic != MAGIC:
        raise FormatError(f"expected VST3, found {magic!r}", 0)
    class_id = _class_ids.get(digits) or _parse_class_id(digits)
    if not HEADER.size <= list_offset <= size - 8:
        raise FormatError(
            f"the chunk list should be at offset {list_offset}, but the file has {size} bytes; "
            "it was cut short or never finished",
            LIST_OFFSET_POSITION,
        )
    first = list_offset + 8
    start = data[list_offset:first]
    repairs: tuple[FormatError, ...] = ()
    if start[:4] == b"List":
        count = int.from_bytes(start[4:], "little", signed=True)
    else:
        first, count = _find_untagged_list(data, list_offset)
        repairs = (
            FormatError("the chunk list lacks its List tag, so hosts refuse it", list_offset),
        )
    stop = first + count * ENTRY.size
    if not 0 <= count <= MAX_ENTRIES or stop > size:
        room = min((size - first) // ENTRY.size, MAX_ENTRIES)
        raise FormatError(
            f"the list declares {count} chunks, but there is room for {room}; "
            "the file was cut short or is damaged",
            first - 4,
        )
    entries = list(ENTRY.iter_unpack(data[first:stop]))
    total = 0
    for _, offset, length in entries:
        if offset < 0 or length < 0 or offset + length > size:
            entries, dropped = _drop_lost_info(entries, first, size)
            repairs += dropped
            total = sum(entry[2] for entry in entries)
            break
        total += length
    if total > MAX_OVERLAP * size:
        raise FormatError(f"the chunks add up to {total} bytes in a file of {size}", first)
    return Layout(class_id, entries, list_offset, repairs)


def build(class_id: ClassId, chunks: Sequence[tuple[str, Data]]) -> Data:
    if not chunks:
        raise FormatError("a .vstpreset needs at least one chunk, or hosts refuse it")
    offset = HEADER.size
    listing = [b"List", len(chunks).to_bytes(4, "little")]
    payloads = []
    for chunk_id, payload in chunks:
        if len(chunk_id) != 4 or not (chunk_id.isascii() or max(chunk_id) <= "\xff"):
            raise FormatError(f"a chunk id has four one-byte characters, unlike {chunk_id!r}")
        listing.append(ENTRY.pack(chunk_id.encode("latin-1"), offset, len(payload)))
        payloads.append(payload)
        offset += len(payload)
    header = HEADER.pack(MAGIC, 1, class_id.encode(), offset)
    return join(header, *payloads, b"".join(listing))


def build_usual(class_id: ClassId, component: bytes, info: bytes) -> bytes:
    """What `build` gives for just these two chunks, only sooner."""
    size = len(component)
    middle = HEADER.size + size
    header = HEADER.pack(MAGIC, 1, class_id.encode(), middle + len(info))
    listing = _USUAL_LIST.pack(b"List", 2, b"Comp", HEADER.size, size, b"Info", middle, len(info))
    return b"".join((header, component, info, listing))


def _parse_class_id(digits: bytes) -> ClassId:
    if digits.strip(b"0123456789ABCDEFabcdef"):
        raise FormatError(f"expected a class id of 32 hex digits, found {digits!r}", 8)
    if len(_class_ids) > 4096:
        _class_ids.clear()
    class_id = _class_ids[digits] = ClassId(digits.decode())
    return class_id


def _find_untagged_list(data: Data, list_offset: int) -> tuple[int, int]:
    """Some preset generators write the entries alone, or after a bare count."""
    for first in (list_offset, list_offset + 4):
        count, rest = divmod(len(data) - first, ENTRY.size)
        if count and not rest and data[first : first + 4] in (b"Comp", b"Cont", b"Prog", b"Info"):
            return first, count
    found = data[list_offset : list_offset + 4]
    raise FormatError(f"expected the chunk list, found {found!r}; the file is damaged", list_offset)


def _drop_lost_info(
    entries: list[tuple[bytes, int, int]], first: int, size: int
) -> tuple[list[tuple[bytes, int, int]], tuple[FormatError, ...]]:
    """Tags outside the file can be done without. Any other chunk cannot."""
    kept, dropped = [], []
    for index, (chunk_id, offset, length) in enumerate(entries):
        if offset >= 0 and length >= 0 and offset + length <= size:
            kept.append((chunk_id, offset, length))
            continue
        fault = FormatError(
            f"the {chunk_id.decode('latin-1')!r} chunk claims {length} bytes at offset {offset}, "
            f"but the file has {size}; it is damaged",
            first + index * ENTRY.size,
        )
        if chunk_id != b"Info":
            raise fault
        dropped.append(fault)
    return kept, tuple(dropped)
