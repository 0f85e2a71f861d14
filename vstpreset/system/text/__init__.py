"""Decoding text however it was saved. Every reader of text comes through here.

Unicode is told by the bytes. Other text is in the encoding that the user named, else the one that
the file declares, else the one that is detected.
"""

import codecs
import re
from collections.abc import Iterable

from vstpreset.system.text.encoding import AUTO, find_codec
from vstpreset.system.text.file_text import FileText, current_file

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.:-]{1,40})""")
# VST2 gives a name 24 bytes, of which the last is a NUL.
_SHORTEST_FIELD = 23


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, told by a byte order mark or by the NULs in the first characters."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return None if encoding == "utf-8" else encoding
    if len(head) >= 4:
        if head[0] and head[2] and not head[1] and not head[3]:
            return "utf-16-le"
        if head[1] and head[3] and not head[0] and not head[2]:
            return "utf-16-be"
    return None


def declared_code_page(head: bytes) -> str | None:
    """The 8-bit or East Asian encoding that an XML declaration names, if it names one."""
    match = _DECLARED.match(head.removeprefix(codecs.BOM_UTF8))
    codec = find_codec(match[1].decode()) if match else None
    return None if codec in (AUTO, "utf-8") else codec


def decode_name(data: bytes) -> str:
    """A C string in no declared encoding. A field of fixed size may end within a character."""
    data = data.partition(b"\0")[0]
    if data.isascii():
        return data.decode()
    return current_file().decode(data, is_cut=len(data) >= _SHORTEST_FIELD)


def decode_names(fields: Iterable[bytes]) -> list[str]:
    """The C strings of one file. Together they show their code page more surely than alone."""
    names = [field.partition(b"\0")[0] for field in fields]
    if all(map(bytes.isascii, names)):
        return [name.decode() for name in names]
    file = current_file()
    file.learn(names, is_cut=max(map(len, names)) >= _SHORTEST_FIELD)
    return [file.watch(decode_name, name) for name in names]


def decode_file(data: bytes) -> tuple[str, FileText]:
    """The text without its byte order mark, and what was learnt of its encoding.

    The bytes outrank a declaration, since editors re-encode files and leave that line alone.
    """
    file = FileText()
    if wide_encoding(data[:4]):
        return decode_roughly(data), file
    text = file.decode(data.removeprefix(codecs.BOM_UTF8), declared_code_page(data[:400]))
    return text.lstrip("\ufeff"), file


def decode_or_guess(data: bytes) -> tuple[str, bool]:
    """As `decode_file`, with whether the encoding stays a guess."""
    text, file = decode_file(data)
    return text, bool(file.guessed)


def decode_text(data: bytes) -> str:
    return decode_file(data)[0]


def decode_roughly(data: bytes) -> str:
    """Text that is right for Unicode and for ASCII, which is enough to recognise a format."""
    if encoding := wide_encoding(data[:4]):
        unit = 4 if "32" in encoding else 2
        return data[: len(data) - len(data) % unit].decode(encoding, "replace").lstrip("\ufeff")
    return data.decode(errors="replace").lstrip("\ufeff")
