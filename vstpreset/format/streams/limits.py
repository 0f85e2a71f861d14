"""How far a DAW's file may unpack and nest. docs/formats.md states the main ones."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from vstpreset.system.errors import FormatError

MAX_UNPACKED_SIZE = 2 << 30
ALWAYS_UNPACKED_SIZE = 512 << 20
MAX_RATIO = 200
MAX_DEPTH = 500
MAX_RACK_DEPTH = 16
MAX_TAG_SIZE = 32 << 20
MAX_HELD_ELEMENTS = 500_000
MAX_PLUGINS = 20_000
MAX_EVENTS = 2_000_000
# Real Live sets have under 2 marks for each packed byte.
ALWAYS_MARKS = 4_000_000
MAX_MARKS_RATIO = 20

_UNMARKED = bytes(set(range(128)) - set(b"<=&"))

Item = TypeVar("Item")


class LimitError(FormatError):
    """The file as a whole is refused, not just one device in it."""

    @classmethod
    def beyond(cls, what: str) -> "LimitError":
        return cls(f"{what}, which is beyond the limit; it is damaged or not made by a DAW")


def check_unpacked_size(size: int, packed_size: int) -> None:
    limit = min(MAX_UNPACKED_SIZE, max(ALWAYS_UNPACKED_SIZE, MAX_RATIO * packed_size))
    if size > limit:
        raise LimitError(
            f"the file unpacks to more than {limit >> 20} MB, the limit for its size; "
            "if it is a real project, save its tracks in several smaller files"
        )


def within_markup_limit(xml: Iterable[bytes], packed_size: int) -> Iterator[bytes]:
    """The blocks, up to a limit on tags, attributes, references and non-ASCII, which cost most."""
    limit = max(ALWAYS_MARKS, MAX_MARKS_RATIO * packed_size)
    marks = 0
    for block in xml:
        marks += len(block.translate(None, _UNMARKED))
        if marks > limit:
            raise LimitError.beyond(f"the file unpacks to more than {limit:,} pieces of XML markup")
        yield block


def within_plugin_limit(plugins: Iterable[Item], items_each: int = 1) -> Iterator[Item]:
    allowance = Allowance(items_each)
    for plugin in plugins:
        allowance.spend_plugin()
        yield plugin


class Allowance:
    """What is left of the limits, for a reader that meets its file's parts one at a time."""

    def __init__(self, items_each: int = 1) -> None:
        self._events = MAX_EVENTS
        self._plugins = MAX_PLUGINS * items_each

    def spend_event(self) -> None:
        self._events -= 1
        if self._events < 0:
            raise LimitError.beyond(f"the file has more than {MAX_EVENTS:,} parts")

    def spend_plugin(self) -> None:
        self._plugins -= 1
        if self._plugins < 0:
            raise LimitError.beyond(f"the file has more than {MAX_PLUGINS:,} devices")


def check_depth(depth: int) -> None:
    if depth > MAX_DEPTH:
        raise LimitError.beyond(f"the file nests more than {MAX_DEPTH} levels deep")
