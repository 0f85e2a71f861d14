"""FL Studio. Its files are told here, since their readers load construct."""

import re

from vstpreset.format.source import Source

MAGIC = b"FLhd\6\0\0\0"

_PROJECT = 0
# A channel's, a plugin's, a generator's and an effect's state.
_ONE_PLUGIN = (0x20, 0x30, 0x31, 0x32)
_NO_PLUGINS = (0x10, 0x18)  # a score and an automation clip
_PATCHER = re.compile(rb"\xc9.P\0?a\0?t\0?c\0?h\0?e\0?r\0", re.S)  # the event that names it


def is_project(source: Source) -> bool:
    return _kind(source) == _PROJECT


def is_preset(source: Source) -> bool:
    """Whether it is an .fst that was saved from one plugin or channel."""
    return _kind(source) in _ONE_PLUGIN and not _PATCHER.search(source.head)


def is_chain(source: Source) -> bool:
    """Whether it is an .fst that was saved from a mixer track or from Patcher."""
    return _kind(source) not in (None, _PROJECT, *_NO_PLUGINS) and not is_preset(source)


def _kind(source: Source) -> int | None:
    head = source.head
    return int.from_bytes(head[8:10], "little") if head.startswith(MAGIC) else None
