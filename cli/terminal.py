"""What a terminal can show: its width, colour, and the characters of its code page."""

import os
import sys
from typing import Literal, NamedTuple, TextIO, TypeAlias

Style: TypeAlias = Literal["good", "warning", "bad", "heading", "faint", "command"]

_CODES = {"good": 32, "warning": 33, "bad": 31, "heading": 1, "faint": 2, "command": 36}
_USUAL_COLUMNS = 80
_FEWEST_COLUMNS = 40
_ENABLE_VIRTUAL_TERMINAL_PROCESSING = 4


class Terminal(NamedTuple):
    columns: int
    has_colour: bool
    encoding: str

    def paint(self, text: str, style: Style | None) -> str:
        return f"\x1b[{_CODES[style]}m{text}\x1b[0m" if style and text and self.has_colour else text

    def encodable(self, text: str) -> str:
        """The text with the escapes that the stream would write, so that they can be measured."""
        if text.isascii():
            return text
        return text.encode(self.encoding, "backslashreplace").decode(self.encoding, "replace")


def terminal_of(stream: TextIO) -> Terminal | None:
    """None for a pipe or a file, and for Windows' NUL, which claims to be a terminal."""
    try:
        if not stream.isatty():
            return None
        columns = os.get_terminal_size(stream.fileno()).columns
    except (OSError, ValueError):
        return None
    asked = os.environ.get("COLUMNS", "")
    columns = (int(asked) if asked.isdecimal() else 0) or columns or _USUAL_COLUMNS
    if sys.platform == "win32":
        columns -= 1  # the older console leaves a blank line after a full one
    wants_colour = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    has_colour = wants_colour and _enable_colour(stream)
    return Terminal(max(columns, _FEWEST_COLUMNS), has_colour, stream.encoding)


def _enable_colour(stream: TextIO) -> bool:
    """Whether it obeys colour codes. A Windows console must be asked to; an old one refuses."""
    if sys.platform != "win32":
        return True
    import ctypes
    import msvcrt

    kernel = ctypes.WinDLL("kernel32")
    handle, mode = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno())), ctypes.c_ulong()
    return bool(
        kernel.GetConsoleMode(handle, ctypes.byref(mode))
        and kernel.SetConsoleMode(handle, mode.value | _ENABLE_VIRTUAL_TERMINAL_PROCESSING)
    )
