"""A picture of a window."""

import struct
import zlib
from typing import NamedTuple

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_DEPTH, _TRUE_COLOUR = 8, 2


class Screenshot(NamedTuple):
    width: int
    height: int
    pixels: bytes
    """Red, green and blue for each pixel, row by row from the top."""

    def __repr__(self) -> str:
        return f"<Screenshot {self.width} x {self.height}>"

    def to_png(self) -> bytes:
        step = 3 * self.width
        rows = (b"\0" + self.pixels[at : at + step] for at in range(0, len(self.pixels), step))
        header = struct.pack(">IIBB3x", self.width, self.height, _DEPTH, _TRUE_COLOUR)
        chunks = (b"IHDR", header), (b"IDAT", zlib.compress(b"".join(rows))), (b"IEND", b"")
        return _SIGNATURE + b"".join(
            len(data).to_bytes(4) + kind + data + zlib.crc32(kind + data).to_bytes(4)
            for kind, data in chunks
        )


def from_bgrx(width: int, height: int, data: bytes) -> Screenshot:
    """The picture in four bytes a pixel, as all three systems give them."""
    pixels = bytearray(3 * width * height)
    for channel in range(3):
        pixels[channel::3] = data[2 - channel :: 4]
    return Screenshot(width, height, bytes(pixels))


def is_blank(picture: Screenshot) -> bool:
    return picture.pixels == picture.pixels[:3] * (picture.width * picture.height)
