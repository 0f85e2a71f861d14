"""The samples, instruments and tunings that a plugin's state names by their paths."""

import html
import re
from urllib.parse import unquote

from vstpreset.system.data import Data

# A list, since any dot and three letters would also match skins, web addresses and noise.
_SUFFIXES = [
    "aidax",
    "aifc",
    "aiff",
    "aif",
    "akp",
    "caf",
    "dspreset",
    "exs",
    "flac",
    "gig",
    "kbm",
    "lspc",
    "m4a",
    "midi",
    "mid",
    "mp3",
    "nam",
    "nki",
    "ogg",
    "opus",
    "rex",
    "rx2",
    "scl",
    "sf2",
    "sf3",
    "sfz",
    "sofa",
    "tun",
    "w64",
    "wave",
    "wav",
    "wt",
    "wv",
]
_LONGEST_PATH = 1024
_MOST_BYTES = 16 << 20
_ENDINGS = {
    encoding: re.compile(
        re.escape(".".encode(encoding))
        + b"(?i:%s)" % b"|".join(suffix.encode(encoding) for suffix in _SUFFIXES)
        + rb"(?![a-z/]|(?:[-. \w]%s)*[.\w]%s[\\/])" % (high, high)  # as in a folder's name
    )
    for encoding, high in (("utf-8", b""), ("utf-16-le", b"\0"))
}
_NO_PATH = re.compile(r'[\x00-\x1f"<>|*?\ufffd]')
# In a binary state, one byte of the path's length may come before it.
_ABSOLUTE = re.compile(
    r"(?:^(?P<length>.)??|[\s=',;])(?P<url>file://(?:/(?=.:))?)?(?P<path>(?:[A-Za-z]:[\\/]|\\\\|/.+/).+)"
)


def files_named(state: Data | None) -> list[str]:
    """The absolute paths in a state's first 16 MB. Compressed parts are not looked into."""
    data, paths = bytes((state or b"")[:_MOST_BYTES]), []
    for encoding, ending in _ENDINGS.items():
        start = 0
        for found in ending.finditer(data):
            size = min(found.end() - start, _LONGEST_PATH)
            size -= size % len(".".encode(encoding))
            text = data[found.end() - size : found.end()].decode(encoding, "replace")
            match = _ABSOLUTE.search(_NO_PATH.split(text)[-1])
            is_relative = match and match["length"] in ("~", ".")
            if match and not (is_relative and ord(match["length"]) != len(match["path"])):
                paths.append(unquote(match["path"]) if match["url"] else _unescaped(match["path"]))
            start = found.end()
    return list(dict.fromkeys(paths))


def file_name(path: str) -> str:
    """The last part of a path from any system."""
    return re.split(r"[\\/]", path)[-1]


def _unescaped(path: str) -> str:
    """As it was before it went into XML or JSON."""
    path = re.sub(r"&#?\w+;", lambda entity: html.unescape(entity[0]), path)
    path = re.sub(r"\\([\\/])", r"\1", path) if re.search(r".\\[\\/]", path) else path
    return re.sub(r"(?<!\\)\\u([0-9a-fA-F]{4})", lambda code: chr(int(code[1], 16)), path)
