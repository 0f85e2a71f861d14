"""VST3 class ids, VST2 plugin ids, and how frameworks make the one from the other."""

import re
from typing import Literal, NamedTuple, TypeAlias

from vstpreset.system.errors import UsageError

IdScheme: TypeAlias = Literal["VST2", "JUCE", "DPF", "iPlug2", "Dplug"]

_WINDOWS_ORDER = (3, 2, 1, 0, 5, 4, 7, 6, *range(8, 16))
_JUCE = bytes.fromhex("ABCDEF019182FAEB")
_IPLUG2 = bytes.fromhex("F2AEE70D00DE4F4E")
_DPLUG = bytes.fromhex("0B20BA920CE0B145")
_DPF = b"DPF "[::-1] + b"clas"[::-1]
_CONTROLLERS = {
    bytes.fromhex("ABCDEF011234ABCD"): _JUCE,
    bytes.fromhex("F2AEE70E00DE4F4F"): _IPLUG2,
    b"DPF "[::-1] + b"ctrl"[::-1]: _DPF,
}
_DIGITS = re.compile("[0-9A-F]{32}")


class IdOrigin(NamedTuple):
    """What a class id gives away about its plugin."""

    scheme: IdScheme
    vst2_id: int
    manufacturer: int | None = None
    name: str = ""
    is_controller: bool = False
    is_swapped: bool = False


class ClassId(str):
    """A VST3 class id: 32 upper-case hex digits, made from any usual spelling.

    It takes hex digits with or without dashes, braces and spaces; the four words of a C++
    `FUID (0x..., ...)`, also as signed decimals; 16 `0x..` bytes; and REAPER's `number{digits}`.
    """

    __slots__ = ()

    def __new__(cls, spelling: str) -> "ClassId":
        digits = str(spelling)
        if not _DIGITS.fullmatch(digits):
            digits = _hex_digits(digits)
        if not _DIGITS.fullmatch(digits):
            raise UsageError(
                f"{spelling!r} is not a class id: expected 32 hex digits, "
                "with or without dashes and braces, or four 32-bit words"
            )
        return super().__new__(cls, digits)

    @classmethod
    def from_bytes(cls, raw: bytes, *, windows_order: bool = False) -> "ClassId":
        """From 16 bytes in memory, which Windows lays out as a GUID."""
        class_id = cls(raw.hex().upper())
        return class_id.swapped() if windows_order else class_id

    @classmethod
    def from_vst2(cls, vst2_id: int | str, name: str, *, controller: bool = False) -> "ClassId":
        """The id by which a VST3 plugin says that it replaces the VST2 plugin of this name."""
        letters = name.encode().lower()[:9].ljust(9, b"\0")
        return cls.from_bytes((b"VSE" if controller else b"VST") + _code(vst2_id) + letters)

    @classmethod
    def for_juce(cls, manufacturer: int | str, plugin: int | str) -> "ClassId":
        return cls.from_bytes(_JUCE + _code(manufacturer) + _code(plugin))

    @classmethod
    def for_iplug2(cls, manufacturer: int | str, plugin: int | str) -> "ClassId":
        return cls.from_bytes(_IPLUG2 + _code(manufacturer) + _code(plugin))

    @classmethod
    def for_dpf(cls, plugin: int | str, brand: int | str = 0) -> "ClassId":
        """The id on Linux and macOS. DPF's id on Windows is `swapped()`."""
        return cls.from_bytes(_DPF + _code(plugin)[::-1] + _code(brand)[::-1])

    @classmethod
    def for_dplug(cls, vendor: int | str, plugin: int | str) -> "ClassId":
        """The id on every system. Dplug reads each code as a little-endian number."""
        return cls.from_bytes(_DPLUG + _code(vendor)[::-1] + _code(plugin)[::-1])

    def to_bytes(self, *, windows_order: bool = False) -> bytes:
        raw = bytes.fromhex(self)
        return bytes(raw[index] for index in _WINDOWS_ORDER) if windows_order else raw

    def swapped(self) -> "ClassId":
        """The alias that a plugin has on other systems if it ignores Windows' byte order."""
        return ClassId.from_bytes(self.to_bytes(windows_order=True))

    @property
    def origin(self) -> IdOrigin | None:
        """The scheme that made this id, or None where its author chose it freely."""
        if origin := _origin(self.to_bytes()):
            return origin
        origin = _origin(self.to_bytes(windows_order=True))
        return origin and origin._replace(is_swapped=True)

    @property
    def vst2_id(self) -> int | None:
        origin = self.origin
        return origin.vst2_id if origin else None

    def holds(self, vst2_id: int) -> bool:
        """Whether a freely chosen id has these four bytes in it, in any byte order."""
        code = vst2_id.to_bytes(4)
        # Padding and a repeated byte are in many ids.
        if len(letters := code.strip(b"\0 ")) < 3 or len(set(letters)) < 2:
            return False
        layouts = (self.to_bytes(), self.to_bytes(windows_order=True))
        return any(code in raw or code[::-1] in raw for raw in layouts) and self.origin is None

    @property
    def reaper_hash(self) -> int:
        """The number that REAPER's presets give it: 32-bit FNV-1a, without the top bit."""
        value = 0x811C9DC5
        for byte in self.to_bytes(windows_order=True):
            value = (value ^ byte) * 0x01000193 & 0xFFFFFFFF
        return value & 0x7FFFFFFF


def parse_code(code: int | str) -> int:
    """A VST2 or AU id as an unsigned number: from four characters, 8 hex digits or a number."""
    if isinstance(code, str):
        if len(code) == 4 and max(code) <= "\xff":
            return int.from_bytes(code.encode("latin-1"))
        if re.fullmatch("(0[xX])?[0-9a-fA-F]{8}", code):
            return int(code, 16)
        if re.fullmatch("-?[0-9]{1,10}", code):
            code = int(code)
    if isinstance(code, int) and -(1 << 31) <= code < 1 << 32:
        return code & 0xFFFFFFFF
    raise UsageError(
        f"{code!r} is not a plugin id: expected four characters, 8 hex digits or a 32-bit number"
    )


def format_code(code: int) -> str:
    """Four characters where they can be typed, else 8 hex digits. `parse_code` reads both."""
    text = code.to_bytes(4).decode("latin-1")
    return text if text.isascii() and text.isprintable() else f"{code:08X}"


def _code(code: int | str) -> bytes:
    return parse_code(code).to_bytes(4)


def _origin(raw: bytes) -> IdOrigin | None:
    if raw[:3] in (b"VST", b"VSE"):
        name = raw[7:].partition(b"\0")[0].decode(errors="replace")
        return IdOrigin("VST2", int.from_bytes(raw[3:7]), None, name, raw[:3] == b"VSE")
    is_controller = raw[:8] in _CONTROLLERS
    prefix, third, fourth = _CONTROLLERS.get(raw[:8], raw[:8]), raw[8:12], raw[12:]
    if prefix == _DPF:
        brand = int.from_bytes(fourth, "little") or None
        return IdOrigin("DPF", int.from_bytes(third, "little"), brand, "", is_controller)
    if prefix == _DPLUG:
        return IdOrigin("Dplug", int.from_bytes(fourth, "little"), int.from_bytes(third, "little"))
    if prefix in (_JUCE, _IPLUG2):
        scheme: IdScheme = "JUCE" if prefix == _JUCE else "iPlug2"
        return IdOrigin(scheme, int.from_bytes(fourth), int.from_bytes(third), "", is_controller)
    return None


def _hex_digits(spelling: str) -> str:
    text = spelling.strip(" \t\r\n;\"'").upper().removeprefix("URN:UUID:")
    if match := re.fullmatch(r"(?:[\w: ]*\((?:\s*[A-Z_]\w*\s*,)?|-?\d*[{<])([^)}>]*)[)}>]?", text):
        text = match[1]
    words = re.split(r"[\s,]+", text.strip(" \t\r\n,"))
    if len(words) in (4, 16) and all(re.fullmatch("0X[0-9A-F]+[UL]*", word) for word in words):
        return "".join(word[2:].rstrip("UL").zfill(32 // len(words)) for word in words)
    digits = "".join(words).removeprefix("0X")
    is_decimal = len(words) == 4 and all(re.fullmatch("-?[0-9]{1,10}", word) for word in words)
    if is_decimal and not all(len(word) == 8 and word[0] != "-" for word in words):
        numbers = [int(word) for word in words]
        in_range = all(-(1 << 31) <= number < 1 << 32 for number in numbers)
        return "".join(f"{number & 0xFFFFFFFF:08X}" for number in numbers) if in_range else ""
    return digits.replace("-", "").replace(":", "")
