"""Text as the index and queries both spell it. A change here needs a new READING_VERSION."""

import functools
import os
import re
import unicodedata

from vstpreset.system.text import decode_name

# Letters whose stroke or ligature Unicode does not count as an accent.
_PLAIN = {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe"}
_PLAIN |= {"þ": "th", "ʼ": "'", "ʻ": "'"}
_ACCENTS = ((0x300, 0x36F), (0x591, 0x5C7), (0x64B, 0x65F), (0x1AB0, 0x1AFF), (0xFE00, 0xFE0F))
# Scripts written without blanks. Each character is a word, so that any run of them is a phrase.
_UNSPACED = (
    (0xE00, 0x109F),
    (0x1780, 0x17FF),
    (0x2E80, 0x9FFF),
    (0xAC00, 0xD7AF),
    (0xF900, 0xFAFF),
    (0x20000, 0x3FFFF),
)
_KATAKANA = range(0x30A1, 0x30F7)
_TO_HIRAGANA = 0x60
_WORD = re.compile("[^\x00-/:-@\\[-`{-\x7f]+")
_JOINED = re.compile("[a-z][A-Z0-9]|[0-9][A-Za-z]|[A-Z](?:[0-9]|[A-Z][a-z])")
_JOINER = re.compile("[-'.&]")
_COMPOUND = re.compile(r"\b\w+(?:[-'.&]\w+)+")
# Trade marks are no words, and hyphens and apostrophes have many forms.
_SIGNS = str.maketrans("™®©’´‐‑", "   ''--")
_ESCAPED_NAME = re.compile("(?<![^/])[^/]*[\udc80-\udcff][^/]*")
_PART = re.compile("[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+")


def fold(text: str) -> str:
    """The text without accents, width or kana type. SQLite itself folds and splits ASCII."""
    if text.isascii():
        return text
    return "".join(map(_fold_character, unicodedata.normalize("NFKC", text.translate(_SIGNS))))


def fold_name(name: str) -> str:
    """As `fold`, then names like `AcidBass303` in parts, and those like `TR-808` in one word."""
    spellings = folded = fold(name)
    if _JOINED.search(folded):
        spellings += " " + " ".join(_PART.findall(folded))
    if _JOINER.search(folded):
        spellings += " " + _JOINER.sub("", " ".join(_COMPOUND.findall(folded)))
    return spellings


def words(text: str) -> list[str]:
    return _WORD.findall(fold(text).lower())


def legible(text: str) -> str:
    """Text from a file name that is not Unicode, read as the code page it is most likely in."""
    if text.isascii():
        return text
    if os.name == "nt" or re.search("[\ud800-\udc7f\udd00-\udfff]", text):
        return re.sub("[\ud800-\udfff]+", "\ufffd", text)
    # With the ASCII round it, which in Shift-JIS and GBK may be the second half of a character.
    return _ESCAPED_NAME.sub(
        lambda name: decode_name(name[0].encode(errors="surrogateescape")), text
    )


@functools.cache
def _fold_character(character: str) -> str:
    code = ord(character)
    if code < 0x80:
        return character
    category = unicodedata.category(character)
    if category == "Cf" or _within(code, _ACCENTS):
        return ""
    if category == "So":  # emoji and the like
        return f" {character} "
    if category[0] not in "LNM":
        return " "
    if _within(code, _UNSPACED):
        return f" {chr(code - _TO_HIRAGANA) if code in _KATAKANA else character} "
    parts = unicodedata.normalize("NFD", character.casefold())
    plain = "".join(_PLAIN.get(part, part) for part in parts if not _within(ord(part), _ACCENTS))
    return plain.capitalize() if plain.isascii() and character.isupper() else plain


def _within(code: int, ranges: tuple[tuple[int, int], ...]) -> bool:
    return any(first <= code <= last for first, last in ranges)
