"""File names made from text that came out of a preset or a plugin."""

import re
import sys
import unicodedata
from collections.abc import Sequence

# Room is left for a collision suffix and an extension within every system's 255.
MAX_NAME_BYTES = 200

_ILLEGAL = re.compile('[\\\\*?/:<>|"\x00-\x1f\x7f\ud800-\udfff]')
_WINDOWS_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[0-9¹²³]) *(\.|$)", re.I)
# Most names are legal as they are, which this shows in one step.
_PLAIN = re.compile(r"(?!(?i:CON|PRN|AUX|NUL|COM|LPT))\w[\w .,()+&#'-]{0,99}(?<![ .])", re.ASCII)


def safe_name(text: str, fallback: str = "Untitled") -> str:
    """One path component that is legal on Windows, macOS and Linux and is not hidden."""
    if _PLAIN.fullmatch(text):
        return text
    name = _ILLEGAL.sub("_", text).strip(" ")
    if not name.isascii() and (encoding := sys.getfilesystemencoding()) != "utf-8":
        name = "".join(_spelled_in(encoding, one) for one in unicodedata.normalize("NFC", name))
    if len(name) > MAX_NAME_BYTES // 4:
        name = name.encode()[:MAX_NAME_BYTES].decode(errors="ignore")
    name = name.rstrip(". ")
    if not name:
        return fallback
    if name[0] == ".":
        return "_" + name[1:]
    return "_" + name if _WINDOWS_DEVICE.match(name) else name


def _spelled_in(encoding: str, character: str) -> str:
    """The character, else its letter without accents, else its number, which keeps names apart."""
    plain = "".join(part for part in unicodedata.normalize("NFKD", character) if part.isascii())
    try:
        character.encode(encoding)
    except UnicodeEncodeError:
        return plain if plain.isalnum() else f"u{ord(character):04X}"
    return character


def flat_name(parts: Sequence[str]) -> str:
    """`Drums - Kick`, of legal names. If that is too long, the outermost folders are left out."""
    *folders, name = parts
    for folder in reversed(folders):
        longer = f"{folder} - {name}"
        if len(longer.encode(errors="replace")) > MAX_NAME_BYTES:
            break
        name = longer
    return name


def collision_key(name: str) -> str:
    """Equal for names that are one file on a disk blind to case or Unicode form."""
    if name.isascii():
        return name.lower()
    return unicodedata.normalize("NFD", unicodedata.normalize("NFD", name).upper().casefold())


class UniqueNames:
    """Hands out `name`, `name (2)`, ... The same requests in the same order get the same names."""

    def __init__(self) -> None:
        self._last_number: dict[str, int] = {}

    def claim(self, stem: str, suffix: str = "") -> str:
        name = stem + suffix
        key = collision_key(name)
        if key in self._last_number:
            while collision_key(name) in self._last_number:
                self._last_number[key] += 1
                name = f"{stem} ({self._last_number[key]}){suffix}"
            key = collision_key(name)
        self._last_number[key] = 1
        return name

    def claim_all(self, stems: list[str]) -> list[str]:
        """What `claim` gives for each in turn, and sooner where none collide."""
        keys = {stem.lower() if stem.isascii() else collision_key(stem): 1 for stem in stems}
        if len(keys) < len(stems) or not self._last_number.keys().isdisjoint(keys):
            return list(map(self.claim, stems))
        self._last_number |= keys
        return stems
