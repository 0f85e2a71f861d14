"""GLFW's key events as the keys that plugins take."""

import sys
from array import array
from typing import Any

from vstpreset.host.editor.view import KeyEvent

# Steinberg's virtual key codes, by GLFW's names.
VIRTUAL_KEYS = {
    "BACKSPACE": 1,
    "TAB": 2,
    "ENTER": 4,
    "PAUSE": 5,
    "ESCAPE": 6,
    "SPACE": 7,
    "END": 9,
    "HOME": 10,
    "LEFT": 11,
    "UP": 12,
    "RIGHT": 13,
    "DOWN": 14,
    "PAGE_UP": 15,
    "PAGE_DOWN": 16,
    "KP_ENTER": 19,
    "PRINT_SCREEN": 20,
    "INSERT": 21,
    "DELETE": 22,
    **{f"KP_{digit}": 24 + digit for digit in range(10)},
    "KP_MULTIPLY": 34,
    "KP_ADD": 35,
    "KP_SUBTRACT": 37,
    "KP_DECIMAL": 38,
    "KP_DIVIDE": 39,
    **{f"F{number}": 39 + number for number in range(1, 13)},
    "NUM_LOCK": 52,
    "SCROLL_LOCK": 53,
    "LEFT_SHIFT": 54,
    "RIGHT_SHIFT": 54,
    "LEFT_CONTROL": 55,
    "RIGHT_CONTROL": 55,
    "LEFT_ALT": 56,
    "RIGHT_ALT": 56,
    "KP_EQUAL": 57,
    "MENU": 58,
}
_MODIFIERS = {"SHIFT": "shift", "ALT": "alt"} | (
    {"SUPER": "command", "CONTROL": "control"}
    if sys.platform == "darwin"
    else {"CONTROL": "command"}
)


class Keyboard:
    """GLFW reports a key and then the text that it typed. Plugins want both in one call."""

    def __init__(self, glfw: Any) -> None:
        self._glfw = glfw
        self._codes = {getattr(glfw, f"KEY_{name}"): code for name, code in VIRTUAL_KEYS.items()}
        self._keys: list[KeyEvent] = []
        self._pressed: int | None = None
        """The scancode of the last key, while its text may be yet to come."""
        self._typed: dict[int, int] = {}

    def on_key(self, key: int, scancode: int, action: int, bits: int) -> None:
        glfw, code = self._glfw, self._codes.get(key, 0)
        is_down = action != glfw.RELEASE
        if is_down:
            # A shortcut types no text.
            name = "" if code else glfw.get_key_name(key, scancode) or ""
            self._typed[scancode] = _units(name)[0] if name else 0
        held = (ours for name, ours in _MODIFIERS.items() if bits & getattr(glfw, f"MOD_{name}"))
        self._keys.append(KeyEvent(is_down, self._typed.get(scancode, 0), code, frozenset(held)))
        self._pressed = scancode if is_down else None

    def on_text(self, code_point: int) -> None:
        units = _units(chr(code_point))
        if self._pressed is not None:
            self._typed[self._pressed] = unit = units.pop(0)
            self._keys[-1], self._pressed = self._keys[-1]._replace(character=unit), None
        self._keys += [
            KeyEvent(down, unit, 0, frozenset()) for unit in units for down in (True, False)
        ]

    def take(self) -> list[KeyEvent]:
        keys, self._keys, self._pressed = self._keys, [], None
        return [key for key in keys if key.character or key.code]


def _units(text: str) -> list[int]:
    return array("H", text.encode("utf-16", "surrogatepass"))[1:].tolist()
