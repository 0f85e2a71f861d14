"""Reading Apple's property lists, within limits."""

import base64
import io
import os
import plistlib
import re
from collections.abc import Iterator

from vstpreset.format.streams.encoded import Base64Content
from vstpreset.system.data import BLOCK_SIZE, Blob, Data, blocks, cut
from vstpreset.system.errors import FormatError
from vstpreset.system.text import decode_text

MAX_DEPTH = 64
MAX_EXPANSION = 64
INTEGERS = range(-(1 << 63), 1 << 64)


class _LimitedReader(io.BytesIO):
    """plistlib reads a binary list's bytes anew for each object that claims them."""

    def __init__(self, content: bytes) -> None:
        super().__init__(content)
        self._left = 4 * len(content)

    def read(self, size: int | None = -1) -> bytes:
        part = super().read(size)
        self._left -= len(part)
        if self._left < 0:
            raise ValueError("its objects overlap")
        return part


def read_plist(data: Data) -> dict[str, object]:
    """The top dictionary. Its large values stay in an XML file; a binary one is read whole."""
    is_binary = data[:6] == b"bplist"
    content, set_aside = (bytes(data), {}) if is_binary else _without_large_values(data)
    if not is_binary:
        text = decode_text(content).lstrip().rstrip("\0")
        # The parser would add every default to every element.
        if "<!ATTLIST" in text:
            raise FormatError("the property list declares default values, which are not read")
        content = re.sub(r"\A<\?xml[^>]*>", "", text).encode()
    form = plistlib.FMT_BINARY if is_binary else plistlib.FMT_XML
    try:
        root = plistlib.load(_LimitedReader(content), fmt=form)
    except Exception as error:  # plistlib lets a dozen unrelated types escape
        raise FormatError(f"the property list is damaged: {error}") from error
    if not isinstance(root, dict):
        raise FormatError("the property list is not a dictionary")
    _check_extent(root, len(data))
    for key, value in root.items():
        if isinstance(value, bytes) and value in set_aside:
            root[key] = set_aside.pop(value)
    return read_plist(bytes(data)) if set_aside else root


def _without_large_values(data: Data) -> tuple[bytes, dict[bytes, Blob]]:
    """The text with a random token in place of each large value, and what each stands for."""
    if isinstance(data, bytes):
        return data, {}
    kept, set_aside = [], {}
    position = 0
    for start, stop in _large_values(data):
        token = os.urandom(18)
        set_aside[token] = Blob.of(Base64Content(cut(data, start, stop)))
        kept += [data[position:start], base64.b64encode(token)]
        position = stop
    return b"".join([*kept, data[position:]]), set_aside


def _large_values(data: Data) -> Iterator[tuple[int, int]]:
    """The start and stop of each stretch of over a block without a `<` that follows `<data>`."""
    last_tag = 0
    for number, block in enumerate(blocks(data)):
        if (first := block.find(b"<")) < 0:
            continue
        offset = number * BLOCK_SIZE
        if offset + first - last_tag > BLOCK_SIZE and data[last_tag : last_tag + 6] == b"<data>":
            yield last_tag + 6, offset + first
        last_tag = offset + block.rfind(b"<")


def _check_extent(root: object, size: int) -> None:
    """A binary list can refer to one value many times over, or to itself."""
    budget = MAX_EXPANSION * size
    pending = [(root, 0)]
    while pending:
        value, depth = pending.pop()
        budget -= 16 + (len(value) if isinstance(value, bytes | str) else 0)
        if depth > MAX_DEPTH or budget < 0:
            raise FormatError("the property list nests too deep or repeats itself without end")
        if isinstance(value, int) and value not in INTEGERS:
            raise FormatError("the property list is damaged: it has a number of over 64 bits")
        if isinstance(value, dict):
            if not all(isinstance(key, str) for key in value):
                raise FormatError("the property list has a key that is not text")
            budget -= sum(map(len, value))
            value = list(value.values())
        if isinstance(value, list):
            pending += [(item, depth + 1) for item in value]
