"""Measures, wraps and shortens text, in a terminal's columns."""

import os
import re
import unicodedata

# ASCII, since every code page has it and every font agrees on its width.
_GAP = "..."
# A short command in backticks stays on one line, so that it can be copied.
_WORD = r" *(?:`[^`]{1,40}`|[^ ])+"
_LONG_DECIMAL = r"(?<![\w.,])(-?\d+)([.,])(\d{4,})(?![\d.,]?\d)"
_SIGNIFICANT_DIGITS = 5
# A leading file name, and whatever is in quotes, has to stay as it is.
_VERBATIM = r"^.*\.[A-Za-z]\w*: |(?<!\w)'[^']*'"


def width(text: str) -> int:
    return len(text) if text.isascii() else sum(map(_character_width, text))


def pad(text: str, columns: int) -> str:
    return text + " " * (columns - width(text))


def wrap(text: str, columns: int, *, break_words: bool = True) -> list[str]:
    if width(text) <= columns:
        return [text]
    lines: list[str] = []
    line = ""
    for word in re.findall(_WORD, text):
        if line and width(line + word) > columns:
            lines.append(line)
            line, word = "", word.lstrip(" ")
        line += word
        while break_words and width(line) > columns and len(line) > 1:
            head = _head(line, columns) or line[0]
            after_folder = max(head.rfind("/"), head.rfind("\\")) + 1
            lines.append(head[:after_folder] if after_folder > len(head) // 2 else head)
            line = line[len(lines[-1]) :]
    return [*lines, line]


def shorten(text: str, columns: int, *, keep_end: bool = True) -> str:
    """The text, cut to fit. Its end may matter, as an extension, or a number in a series."""
    if width(text) <= columns:
        return text
    room = columns - len(_GAP)
    if room < 1:
        return _GAP[:columns]
    tail = _head(text[::-1], room * 2 // 5)[::-1] if keep_end else ""
    while tail and not _character_width(tail[0]):
        tail = tail[1:]  # an accent whose letter was cut
    return _head(text, room - width(tail)) + _GAP + tail


def from_home(path: str) -> str:
    home = os.path.expanduser("~").rstrip(os.sep)
    return "~" + path[len(home) :] if home and path.startswith(home + os.sep) else path


def shorten_path(path: str, columns: int) -> str:
    """The path, cut to fit: first by folders from its start, and only then within the name."""
    if width(path) <= columns:
        return path
    *_, name = parts = path.split(os.sep)
    for first in range(1, len(parts)):
        if width(shorter := os.sep.join([_GAP, *parts[first:]])) <= columns:
            return shorter
    return shorten(name, columns)


def short_numbers(text: str) -> str:
    """`-18.000000 dB` as `-18 dB`. A plugin that prints few decimals chose them, so they stay."""
    return re.sub(_LONG_DECIMAL, _short_number, text, flags=re.ASCII)


def unpadded(message: str) -> str:
    """`20.000000` as `20`. Nothing is rounded, since a message may tell close values apart."""

    def trimmed(match: re.Match[str]) -> str:
        whole, point, decimals = match.groups()
        return (whole + point + decimals).rstrip("0").rstrip(point) if whole else match[0]

    return re.sub(f"{_VERBATIM}|{_LONG_DECIMAL}", trimmed, message, flags=re.ASCII)


def _short_number(match: re.Match[str]) -> str:
    whole, point, decimals = match.groups()
    digits = len(whole.lstrip("-0")) or len(decimals.lstrip("0")) - len(decimals)
    places = min(max(_SIGNIFICANT_DIGITS - digits, 1), len(decimals))
    rounded = f"{float(f'{whole}.{decimals}'):z.{places}f}"
    return rounded.rstrip("0").rstrip(".").replace(".", point)


def _head(text: str, columns: int) -> str:
    for index, character in enumerate(text):
        columns -= _character_width(character)
        if columns < 0:
            return text[:index]
    return text


def _character_width(character: str) -> int:
    # macOS stores Korean file names as separate letters, which join the one before.
    if unicodedata.category(character) in ("Mn", "Me", "Cf") or "\u1160" <= character <= "\u11ff":
        return 0
    return 1 + (unicodedata.east_asian_width(character) in "WF")
