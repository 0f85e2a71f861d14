"""The encoding that the user named, for text that is not Unicode.

It is a context variable, so that it need not be an argument of every reader.
"""

import codecs
import contextlib
from collections.abc import Callable, Iterator
from contextvars import ContextVar

from vstpreset.system.errors import UsageError
from vstpreset.system.notes import Note

AUTO = "auto"

# Windows programs put these labels on text in their own supersets.
_SUPERSETS = {"iso8859-1": "cp1252", "shift_jis": "cp932", "gb2312": "gbk", "euc_kr": "cp949"}
_ALIASES = {"windows-932": "cp932", "windows-936": "gbk", "windows-949": "cp949"}
_ASCII_PROBE = b"<?xml version='1.0' \\u0041+-?>\x1b(B~{"
_UNKNOWN = (
    "{@encoding} takes auto or a code page, not {name!r}; the usual ones are cp932 (Japanese), "
    "gbk (Chinese), cp949 (Korean), cp1251 (Cyrillic) and cp1252 (Western)"
)

_named = ContextVar("encoding", default=AUTO)
named_encoding: Callable[[], str] = _named.get
"""A codec's name, or `AUTO`."""


@contextlib.contextmanager
def using_encoding(name: str | None) -> Iterator[None]:
    """Name an encoding, or with None keep it. Round a `yield`, it would reach the caller."""
    token = _named.set(_named.get() if name is None else parse_encoding(name))
    try:
        yield
    finally:
        _named.reset(token)


def parse_encoding(name: str) -> str:
    codec = AUTO if name.lower() == AUTO else find_codec(name)
    if codec is None:
        raise UsageError(Note("unknown-encoding", _UNKNOWN, name=name))
    return codec


def find_codec(name: str) -> str | None:
    """Python's name for it; `AUTO` if the bytes always show it; None if it respells ASCII."""
    try:
        codec = codecs.lookup(_ALIASES.get(name.lower(), name)).name
        if codec.startswith(("utf-16", "utf-32", "ascii")):
            return AUTO
        if _ASCII_PROBE.decode(codec) != _ASCII_PROBE.decode() or codec == "idna":
            return None
    except (LookupError, ValueError):
        return None
    return _SUPERSETS.get(codec, codec).removesuffix("-sig")
