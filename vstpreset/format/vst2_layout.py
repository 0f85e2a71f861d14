"""Reading the records of .fxp and .fxb files, which also turn up inside other states."""

import struct
from typing import TypeAlias

from vstpreset.format.vst2 import BANK_RESERVED_SIZE, MAGIC, NAME_SIZE, Vst2Bank, Vst2Program
from vstpreset.system.data import Data, cut
from vstpreset.system.errors import FormatError
from vstpreset.system.text import decode_name, decode_names

PROGRAM_KINDS = (b"FxCk", b"FPCh")
# Carla and early JUCE hosts write FJuc for FBCh.
BANK_KINDS = (b"FxBk", b"FBCh", b"FJuc")
MAX_VALUES = 1 << 20
MAX_PROGRAMS = 1 << 16

_HEADER_SIZE = 28
_PROGRAM_SIZE = _HEADER_SIZE + NAME_SIZE
# The size field is passed over: it is 0 or a few bytes off in a great many real files.
# struct, not construct: see benchmarks/read.py.
_HEADERS = {order: struct.Struct(order + "8x4sIIII") for order in "><"}
_Header: TypeAlias = tuple[bytes, int, int, int, int]
"""Kind, version, plugin id, plugin version, and the number of values or programs."""


def read_record(data: Data) -> Vst2Program | Vst2Bank:
    """The program or bank that `data` starts with. Bytes may trail."""
    try:
        return _read(data, ">")
    except FormatError as error:
        # Some hosts wrote numbers in the processor's order, leaving four-character codes alone.
        if data[12:16] not in (b"\1\0\0\0", b"\2\0\0\0", b"\0\0\0\0"):
            raise
        try:
            return _read(data, "<")
        except FormatError:
            raise error from None


def _read(data: Data, order: str) -> Vst2Program | Vst2Bank:
    kind, version, plugin_id, plugin_version, count = header = _header(data, 0, order)
    if order == ">" and version in (1 << 24, 2 << 24):
        raise FormatError("the file is little-endian, and cut short or damaged", 12)
    if kind in PROGRAM_KINDS:
        program = _program(data, 0, header, order)[0]
        program.name = decode_name(data[_HEADER_SIZE:_PROGRAM_SIZE]).rstrip()
        return program
    if kind not in BANK_KINDS:
        raise FormatError(
            f"expected FxCk, FPCh, FxBk or FBCh, found {kind!r}; "
            "the file is damaged or in a vendor's own format",
            8,
        )
    position = _HEADER_SIZE
    bank = Vst2Bank(plugin_id=plugin_id, plugin_version=plugin_version)
    # Version 0 should lack the reserved block, but some writers put 0 on the usual layout.
    if version > 0 or not any(data[position : position + 4]):
        _need(data, position, BANK_RESERVED_SIZE, "the bank's header")
        if version >= 2:
            (bank.current_program,) = struct.unpack(order + "i", data[position : position + 4])
        position += BANK_RESERVED_SIZE
    if kind != b"FxBk":
        bank.chunk, bank.program_count = _chunk(data, position, order), count
        return bank
    _need(data, position, count * _PROGRAM_SIZE, f"{count} programs")
    if count > MAX_PROGRAMS:
        raise FormatError(f"{count} programs are more than {MAX_PROGRAMS}", 24)
    programs, names = [], []
    for _ in range(count):
        inner = _header(data, position, order)
        if (kind := inner[0]) not in PROGRAM_KINDS:
            raise FormatError(f"expected a program, found {kind!r}", position + 8)
        names.append(data[position + _HEADER_SIZE : position + _PROGRAM_SIZE])
        program, position = _program(data, position, inner, order)
        # Some hosts leave the id out of the inner records.
        program.plugin_id = program.plugin_id or plugin_id
        programs.append(program)
    for program, name in zip(programs, decode_names(names), strict=True):
        program.name = name.rstrip()
    bank.programs = tuple(programs)
    return bank


def _header(data: Data, position: int, order: str) -> _Header:
    raw = data[position : position + _HEADER_SIZE]
    if len(raw) < _HEADER_SIZE or raw[:4] != MAGIC:
        _need(data, position, _HEADER_SIZE, "a VST2 header")
        raise FormatError(f"expected CcnK, found {raw[:4]!r}; the file is damaged", position)
    header: _Header = _HEADERS[order].unpack(raw)
    return header if order == ">" else (*header[:2], int.from_bytes(raw[16:20]), *header[3:])


def _program(data: Data, start: int, header: _Header, order: str) -> tuple[Vst2Program, int]:
    kind, _, plugin_id, plugin_version, count = header
    if (position := start + _PROGRAM_SIZE) > len(data):
        _need(data, start + _HEADER_SIZE, NAME_SIZE, "the program's name")
    program = Vst2Program(plugin_id=plugin_id, plugin_version=plugin_version)
    if kind == b"FPCh":
        program.chunk, program.parameter_count = _chunk(data, position, order), count
        return program, position + 4 + len(program.chunk)
    size = 4 * count
    _need(data, position, size, f"{count} parameter values")
    if count > MAX_VALUES:
        raise FormatError(f"{count} parameters are more than {MAX_VALUES}", start + 24)
    program.values = struct.unpack(f"{order}{count}f", data[position : position + size])
    return program, position + size


def _chunk(data: Data, position: int, order: str) -> Data:
    start = position + 4
    size = int.from_bytes(data[position:start], "big" if order == ">" else "little")
    if start + size > len(data):
        _need(data, position, 4, "the chunk's length")
        _need(data, start, size, "the plugin's chunk")
    return cut(data, start, start + size)


def _need(data: Data, position: int, size: int, what: str) -> None:
    if position + size > len(data):
        raise FormatError(
            f"{size} bytes are needed for {what}, but {max(0, len(data) - position)} are left; "
            "the file was cut short or is damaged",
            position,
        )
