"""Unpacking gzip a block at a time, within limits."""

import zlib
from collections.abc import Iterator

from vstpreset.format.streams.limits import check_unpacked_size, within_markup_limit
from vstpreset.system.data import BLOCK_SIZE, Data, blocks
from vstpreset.system.errors import FormatError

MAGIC = b"\x1f\x8b"
_GZIP = 16 + zlib.MAX_WBITS


def unpack_head(data: Data, size: int) -> bytes:
    """The start of the content, or b"" where it is damaged."""
    try:
        return zlib.decompressobj(_GZIP).decompress(data[: 16 * size], size)
    except zlib.error:
        return b""


def unpack(data: Data) -> Iterator[bytes]:
    """The XML in it, as far as it goes.

    A first pass checks the size and the checksum. It is far quicker than parsing, and a wrong
    checksum found only at the end would come after wrong presets had been written.
    """
    size = 0
    for block in within_markup_limit(_unpack(data), len(data)):
        size += len(block)
        check_unpacked_size(size, len(data))
    return _gathered(_unpack(data))


def _gathered(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """The pieces in large blocks, since expat scans an unfinished tag again for each one."""
    block = b""
    for piece in pieces:
        block += piece
        if len(block) >= BLOCK_SIZE // 4:
            yield block
            block = b""
    yield block


def _unpack(data: Data) -> Iterator[bytes]:
    unpacker = zlib.decompressobj(_GZIP)
    try:
        # Small blocks, since zlib copies whatever input it has left after each call.
        for packed in blocks(data):
            for start in range(0, len(packed), 1 << 14):
                rest = packed[start : start + (1 << 14)]
                while rest:
                    if unpacker.eof:
                        if not MAGIC.startswith(rest[:2]):
                            return
                        unpacker = zlib.decompressobj(_GZIP)
                    yield unpacker.decompress(rest, BLOCK_SIZE)
                    rest = unpacker.unused_data if unpacker.eof else unpacker.unconsumed_tail
        yield unpacker.flush()
    except zlib.error as error:
        raise FormatError(f"the packed data is damaged ({error}); try a backup") from error
