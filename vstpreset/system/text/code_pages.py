"""Decoding bytes in one encoding, in ways that cannot fail."""

import codecs
import re

# Latin-1 to Windows-1252. Its five unassigned bytes stay, so that no byte is lost.
_WINDOWS_1252 = {
    byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0xA0)
}
_STRAY_BYTES = {0xDC00 + byte: _WINDOWS_1252.get(byte, chr(byte)) for byte in range(0x80, 0x100)}
_TWO_BYTES = re.compile("[\x80-\u07ff]")
# The letters of a real word belong to one alphabet.
_ONE_ALPHABET = re.compile(
    "[\xa0-\u017f\u01a0-\u01b0\u0218-\u021b\u0300-\u0328]*"  # Latin
    "|[\xa0-\xbf\u0386-\u03ce]+"  # Greek
    "|[\xa0-\xbf\u0306\u0308\u0400-\u045f\u0490\u0491]+"  # Cyrillic
    "|[\u05d0-\u05ea]{2,}|[\u0621-\u06cc]{2,}"  # Hebrew, Arabic
)


def decode_as(data: bytes, codec: str, *, is_cut: bool = False) -> str:
    """The text. Bytes that do not fit become U+FFFD, but stray ones in UTF-8 are Windows-1252.

    With `is_cut`, half a character at the end is dropped.
    """
    if codec == "cp1252":
        return data.decode("latin-1").translate(_WINDOWS_1252)
    errors = "surrogateescape" if codec == "utf-8" else "replace"
    text = codecs.getincrementaldecoder(codec)(errors).decode(data, final=not is_cut)
    return text.translate(_STRAY_BYTES) if codec == "utf-8" else text


def stray_bytes(data: bytes) -> str:
    """The characters that stand for what is not UTF-8."""
    strays = re.findall("[\udc80-\udcff]", data.decode(errors="surrogateescape"))
    return "".join(strays).translate(_STRAY_BYTES)


def is_double_byte(codec: str) -> bool:
    return codec.startswith(("cp932", "cp949", "cp950", "gb", "big5", "euc"))


def is_likely_utf8(word: str) -> bool:
    """Whether it keeps to one alphabet. GBK or CP949 that is valid UTF-8 by chance does not."""
    return _ONE_ALPHABET.fullmatch("".join(_TWO_BYTES.findall(word))) is not None
