"""Reading Apple's property lists, within limits."""

import plistlib
import re

from vstpreset.format.data import Data
from vstpreset.format.errors import FormatError
from vstpreset.format.text import decode_text

MAX_DEPTH = 64


def read_plist(data: Data) -> dict[str, object]:
    content = bytes(data)
    is_binary = content.startswith(b"bplist")
    if not is_binary:
        text = decode_text(content).lstrip().rstrip("\0")
        content = re.sub(r"\A<\?xml[^>]*>", "", text).encode()
    try:
        root = plistlib.loads(content, fmt=plistlib.FMT_BINARY if is_binary else plistlib.FMT_XML)
    except Exception as error:  # plistlib lets a dozen unrelated types escape
        raise FormatError(f"the property list is damaged: {error}") from error
    if not isinstance(root, dict):
        raise FormatError("the property list is not a dictionary")
    _check_extent(root, len(data))
    return root


def _check_extent(root: object, size: int) -> None:
    """A binary list can refer to one value many times over, or to itself."""
    budget = 64 * size
    pending = [(root, 0)]
    while pending:
        value, depth = pending.pop()
        budget -= 16 + (len(value) if isinstance(value, bytes | str) else 0)
        if depth > MAX_DEPTH or budget < 0:
            raise FormatError("the property list nests too deep or repeats itself without end")
        if isinstance(value, dict):
            if not all(isinstance(key, str) for key in value):
                raise FormatError("the property list has a key that is not text")
            value = list(value.values())
        if isinstance(value, list):
            pending += [(item, depth + 1) for item in value]
