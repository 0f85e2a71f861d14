"""An Audio Unit's state, as an .aupreset holds it."""

import contextlib
import re
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from vstpreset.format.base import BasePreset
from vstpreset.format.class_id import format_code, parse_code
from vstpreset.format.info import Info
from vstpreset.system.data import Blob, Data
from vstpreset.system.errors import ConversionError, FormatError, UsageError

IDENTITY_KEYS = ("type", "subtype", "manufacturer")
# Most specific first: frameworks leave Apple's parameter list in `data` beside their own key.
STATE_KEYS = ("jucePluginState", "Processor State", "vstdata", "vstpreset")
# An id, a flag or a name that is stored beside a state is small, and much smaller than the state.
_MAX_SIDE_ENTRY_SIZE = 256
_MIN_STATE_RATIO = 4
_MAX_ID_SIZE = 16
# Text that is no name, path or version: markup, several lines or settings, or very long.
_STATE_TEXT = re.compile(r'\s*(?:<[?\w]|[{\[]\s*["{\[])|.*[\r\n]\s*\S|[^=]*=[^;,&]*[;,&][^=]*=')
_MIN_LONG_TEXT = 512
# The last word of a key that describes the preset, as in `unique_id` or `coverImage`.
_SIDE_KEY = re.compile(
    r"(?:^|[\W_]|(?<=[a-z])(?=[A-Z]))"
    r"(?i:(?:u|uu|gu)?id|name|author|comments?|description|version|path|url|image|icon|thumbnail)$"
)


class AuId(NamedTuple):
    """The three codes that name an Audio Unit."""

    type: int
    subtype: int
    manufacturer: int

    @classmethod
    def parse(cls, text: str) -> "AuId":
        """The id in `aufx:Subt:Manu`. Spaces, slashes or commas may stand for the colons."""
        code = "([0-9a-fA-F]{8}|.{4})"
        match = re.fullmatch("[:/, ]".join([code] * 3), text)
        if match is None:
            raise UsageError(
                f"{text!r} is not an AU id: expected three codes, as in aufx:Subt:Manu"
            )
        return cls(*map(parse_code, match.groups()))

    def __str__(self) -> str:
        return ":".join(map(format_code, self))


@dataclass(slots=True, kw_only=True)
class AuPreset(BasePreset):
    """An Audio Unit's id, and the other entries of its property list."""

    au_id: AuId
    entries: dict[str, object] = field(default_factory=dict, repr=False)
    name: str = ""
    info: Info = field(default_factory=Info, compare=False, repr=False)
    warnings: tuple[str, ...] = field(default=(), compare=False, repr=False)
    _named_key: str | None = field(default=None, init=False, compare=False, repr=False)
    _stored: tuple[Data, object] | None = field(default=None, init=False, compare=False, repr=False)

    @property
    def identity(self) -> str:
        return str(self.au_id)

    @property
    def state_key(self) -> str | None:
        """The entry that holds the state: a framework's, else the only one that can be a state.

        Failing both it is `data`, with Apple's list of values. None where it is unclear.
        """
        known = (key for key in STATE_KEYS if self.find(key) is not None)
        if key := self._named_key or next(known, None):
            return key
        sizes = self._state_sizes()
        if not sizes:
            return None if self.find("data") is None else "data"
        key = max(sizes, key=sizes.__getitem__)
        limit = min(_MAX_SIDE_ENTRY_SIZE, sizes.pop(key) // _MIN_STATE_RATIO)
        return key if all(size <= limit for size in sizes.values()) else None

    @property
    def possible_state_keys(self) -> list[str]:
        """The entries that `with_state` takes: those of bytes or text."""
        return [key for key, value in self.entries.items() if isinstance(value, bytes | Blob | str)]

    @property
    def payload(self) -> Data | None:
        """The state. One that is stored as text is given in UTF-8."""
        key = self.state_key
        if key is None:
            return None
        value = self.entries.get(key)
        return value.encode(errors="replace") if isinstance(value, str) else self.find(key)

    @property
    def has_text_state(self) -> bool:
        return isinstance(self.entries.get(self.state_key or ""), str)

    @property
    def is_parameter_list(self) -> bool:
        """Whether the payload is only Apple's list of values, which no other format reads."""
        return self.state_key == "data" and _count_values(self.payload or b"") is not None

    def with_state(self, key: str) -> "AuPreset":
        """The preset with this entry as its state, and no other."""
        if key not in self.possible_state_keys:
            keys = ", ".join(self.possible_state_keys) or "none"
            raise ConversionError(
                f"the AU preset has no entry {key!r} of bytes or text; it has: {keys}"
            )
        preset = replace(self, entries={key: self.entries[key]})
        preset._named_key = key
        return preset

    def find(self, key: str) -> Data | None:
        """An entry, if it is binary."""
        value = self.entries.get(key)
        return value if isinstance(value, bytes | Blob) else None

    def remember_file(self, data: Data) -> None:
        """Have `to_bytes` give this file for as long as nothing is changed."""
        import copy

        self._stored = (data, copy.deepcopy(self._plist()))

    def to_data(self) -> Data:
        if self._stored is not None and self._stored[1] == self._plist():
            return self._stored[0]
        return self.build()

    def build(self) -> bytes:
        import plistlib

        # A name may come from a file's, which need not be Unicode.
        plist = {**self._plist(), "name": self.name.encode(errors="replace").decode()}
        plist.update({key: bytes(value) for key, value in plist.items() if isinstance(value, Blob)})
        try:
            if _survives_xml(plist):
                with contextlib.suppress(TypeError, ValueError):  # keyed archives
                    return plistlib.dumps(plist)
            return plistlib.dumps(plist, fmt=plistlib.FMT_BINARY)
        except (TypeError, ValueError, OverflowError, RecursionError) as error:
            raise FormatError(f"the entries do not fit a property list: {error}") from error

    def _state_sizes(self) -> dict[str, int]:
        """The size of each entry that might be the plugin's own state."""
        sizes = {
            key: size
            for key, value in self.entries.items()
            if (size := _state_size(value)) and not _SIDE_KEY.search(key[-32:])
        }
        count = _count_values(self.find("data") or b"")
        if count is None:
            # Every AU has `data`, so an entry of the vendor's own that is no smaller outranks it.
            own = [size for key, size in sizes.items() if key != "data"]
            if sizes.get("data", 0) <= max(own, default=0):
                sizes.pop("data", None)
            return sizes
        # Bytes as short as an id, and too short for the values that Apple lists, are no state.
        least = min(_MAX_ID_SIZE + 1, 4 * count)
        return {
            key: size
            for key, size in sizes.items()
            if key != "data" and (size >= least or isinstance(self.entries[key], str))
        }

    def _plist(self) -> dict[str, object]:
        identity = dict(zip(IDENTITY_KEYS, self.au_id, strict=True))
        return {"version": 0, **self.entries, **identity, "name": self.name}


def _state_size(value: object) -> int:
    """The value's size, or 0 if it cannot be a state."""
    if isinstance(value, str):
        return len(value) if len(value) >= _MIN_LONG_TEXT or _STATE_TEXT.match(value) else 0
    return len(value) if isinstance(value, bytes | Blob) else 0


def _count_values(data: Data) -> int | None:
    """How many values Apple's default state has, or None if this is not one.

    For each scope and element it has a count, then pairs of id and value.
    """
    position = total = 0
    for _ in range(4096):
        header = data[position : position + 12]
        if len(header) < 12 or int.from_bytes(header[:4]) > 8:
            return None
        count = int.from_bytes(header[8:])
        position += 12 + 8 * count
        total += count
        if position == len(data):
            return total
    return None


def _survives_xml(value: object) -> bool:
    """Whether XML would keep it: plistlib turns CR into LF, and writes what no parser takes."""
    if isinstance(value, str):
        return not re.search("[\r\ufffe\uffff]", value)
    items = [*value, *value.values()] if isinstance(value, dict) else value
    return not isinstance(items, list) or all(map(_survives_xml, items))
