"""Ableton Live's set, .als, and clip, .alc."""

from vstpreset.format.containers.common import live
from vstpreset.format.containers.common.devices import Findings
from vstpreset.format.errors import FormatError
from vstpreset.format.source import Source

_OLD_BINARY_MAGIC = b"\xab\x1e\x56\x78"


def recognises(source: Source) -> bool:
    return source.head.startswith(_OLD_BINARY_MAGIC) or live.first_element(source) == "LiveSet"


def read(source: Source) -> Findings:
    if source.head.startswith(_OLD_BINARY_MAGIC):
        raise FormatError("it is in the binary format of Live before 8.2; save it in a newer Live")
    return live.read(source)
