"""A VST2 plugin's program or bank, and how an .fxp or .fxb file spells it."""

import struct
from dataclasses import dataclass, field
from typing import TypeAlias

from vstpreset.format.base import BasePreset
from vstpreset.format.info import Info
from vstpreset.system.data import Data, join
from vstpreset.system.errors import FormatError

MAGIC = b"CcnK"
NAME_SIZE = 28
BANK_RESERVED_SIZE = 128

_HEADER = struct.Struct(">4sI4sIIII")
_MAX_BODY_SIZE = (1 << 31) - _HEADER.size


@dataclass(slots=True, kw_only=True)
class _Vst2Base(BasePreset):
    plugin_id: int
    """The plugin's unique id, unsigned."""
    plugin_version: int = 1
    name: str = ""
    chunk: Data | None = field(default=None, repr=False)
    """The plugin's own bytes, or None where it saves parameter values instead."""
    info: Info = field(default_factory=Info, compare=False, repr=False)
    """Tags from a DAW's file. An .fxp or .fxb has no place for them."""
    warnings: tuple[str, ...] = field(default=(), compare=False, repr=False)
    _stored: tuple[Data, object] | None = field(default=None, init=False, compare=False, repr=False)

    @property
    def identity(self) -> str:
        return f"{self.plugin_id & 0xFFFFFFFF:08X}"

    def remember_file(self, data: Data) -> None:
        """Have `to_bytes` give this file, quirks and all, for as long as nothing is changed."""
        self._stored = (data, self._content())

    def forget_file(self) -> None:
        """Have `to_bytes` build a file by the book, as some hosts refuse a file's quirks."""
        self._stored = None

    def to_data(self) -> Data:
        if self._stored is not None and self._stored[1] == self._content():
            return self._stored[0]
        return self.build()

    def build(self) -> Data:
        """A file by the book: big-endian, with right sizes and nothing trailing."""
        raise NotImplementedError

    def _content(self) -> object:
        raise NotImplementedError

    def _record(self, kind: bytes, version: int, count: int, *body: Data) -> Data:
        size = sum(map(len, body))
        if size > _MAX_BODY_SIZE:
            raise FormatError(f"the state has {size} bytes, and a VST2 file holds under 2 GB")
        numbers = [number & 0xFFFFFFFF for number in (self.plugin_id, self.plugin_version, count)]
        return join(_HEADER.pack(MAGIC, _HEADER.size - 8 + size, kind, version, *numbers), *body)


@dataclass(slots=True, kw_only=True)
class Vst2Program(_Vst2Base):
    """One program: the plugin's program chunk, or else its parameter values from 0 to 1."""

    values: tuple[float, ...] = ()
    parameter_count: int = field(default=1, compare=False)
    """What the header of a chunk says. Hosts fill it in freely and plugins never see it."""

    @property
    def payload(self) -> Data:
        if self.chunk is not None:
            return self.chunk
        try:
            return struct.pack(f">{len(self.values)}f", *self.values)
        except (OverflowError, struct.error) as error:
            raise FormatError(f"a parameter value is not a 32-bit float: {error}") from error

    def build(self) -> Data:
        name = self.name.encode(errors="replace")
        if len(name) > NAME_SIZE:
            name = name[: NAME_SIZE - 1].decode(errors="ignore").encode()
        name = name.ljust(NAME_SIZE, b"\0")
        if self.chunk is None:
            return self._record(b"FxCk", 1, len(self.values), name, self.payload)
        return self._record(b"FPCh", 1, self.parameter_count, name, _length(self.chunk), self.chunk)

    def _content(self) -> object:
        ids = (self.plugin_id, self.plugin_version)
        return (ids, self.name, self.chunk, tuple(self.values), self.parameter_count)


@dataclass(slots=True, kw_only=True)
class Vst2Bank(_Vst2Base):
    """All programs: the plugin's bank chunk, which only it can split, or else separate programs."""

    programs: tuple[Vst2Program, ...] = ()
    current_program: int = 0
    program_count: int = field(default=1, compare=False)
    """What the header of a chunk says."""

    @property
    def payload(self) -> Data:
        if self.chunk is not None:
            return self.chunk
        return join(*[program.payload for program in self.programs])

    def build(self, version: int | None = None) -> Data:
        # Version 2 only adds the current program, and JUCE's hosts pass over such files in silence.
        version = version or (2 if self.current_program else 1)
        reserved = (self.current_program & 0xFFFFFFFF).to_bytes(4).ljust(BANK_RESERVED_SIZE, b"\0")
        if self.chunk is None:
            records = [program.build() for program in self.programs]
            return self._record(b"FxBk", version, len(records), reserved, *records)
        # The SDK's reader refused a count of 0 until 2024.
        count = self.program_count or 1
        return self._record(b"FBCh", version, count, reserved, _length(self.chunk), self.chunk)

    def _content(self) -> object:
        ids = (self.plugin_id, self.plugin_version)
        programs = [program._content() for program in self.programs]
        return (ids, self.chunk, programs, self.current_program, self.program_count)


Vst2Preset: TypeAlias = Vst2Program | Vst2Bank
"""Also for `isinstance`, where a union spelled out would be built anew at every call."""


def _length(chunk: Data) -> bytes:
    return (len(chunk) & 0xFFFFFFFF).to_bytes(4)
