"""Bitwig Studio's files: a header, Bitwig's own objects, then a ZIP archive of preset files."""

import functools
import re
from collections.abc import Iterator

from vstpreset.format.containers import devices
from vstpreset.format.containers.devices import Device, Findings, title
from vstpreset.format.presets import Preset
from vstpreset.format.source import Source
from vstpreset.format.streams.zip_archive import Archive
from vstpreset.system.data import BLOCK_SIZE, Data
from vstpreset.system.errors import FormatError

# Hex digits: three versions, the offset of the objects, a word not used here, that of the archive.
_HEADER = re.compile(rb"BtWg[0-9a-f]{12}([0-9a-f]{8})[0-9a-f]{8}([0-9a-f]{8})")
_ENCRYPTED = b"0004"
_STATES = "plugin-states/"
_SUFFIXES = (".vstpreset", ".fxb", ".fxp")
_META_SIZE = 1 << 16
_MAX_TEXT = 1024

_FIELDS = (0x15B, 0x12DE, 0x1559, 0x9A, 0x9B, 0x3B, 0xBE5)
_TRACK, _PRESET, _LABEL, _PLUGIN, _VENDOR, _BINARY, _STATE = _FIELDS
# A text field is its number, type 8, and a count of characters whose top bit means UTF-16.
_FIELD = re.compile(
    b"\0\0(%s)\x08([\0\x80])\0([\0-\3].)"
    % b"|".join(re.escape(field.to_bytes(2)) for field in _FIELDS),
    re.S,
)


def is_preset(source: Source) -> bool:
    return bool(_HEADER.match(source.head)) and not is_project(source)


def is_project(source: Source) -> bool:
    if not _HEADER.match(source.head):
        return False
    kind = re.search(rb"application/bitwig-(\w+)", source.data[:_META_SIZE])
    if kind is None:  # encrypted
        return (source.path or "").lower().endswith((".bwproject", ".bwtemplate"))
    return kind[1].startswith((b"project", b"template"))


def read(source: Source) -> Findings:
    header = _HEADER.match(source.head)
    objects, declared = (int(digits, 16) for digits in header.groups()) if header else (0, 0)
    if len(source.data) <= objects:
        raise FormatError("the file ends before its devices begin; it was cut short")
    is_encrypted = source.head[8:12] == _ENCRYPTED
    # Version 2 declares no archive even where it has one.
    has_archive = declared or b"PK\5\6" in source.data[-_META_SIZE:]
    try:
        archive = Archive(source.data) if has_archive else None
    except FormatError:
        if declared and not is_encrypted:
            raise
        archive = None
    if is_encrypted and archive is None:
        raise FormatError("Bitwig encrypted this file; export it from Bitwig as a DAWproject")
    described = dict(_devices(source, objects, declared or len(source.data)))
    packed = [name for name in archive.names if name.startswith(_STATES)] if archive else []
    for member in dict.fromkeys([*described, *packed]):
        if member.lower().endswith(_SUFFIXES):
            device = described.get(member) or Device(source.name)
            yield from device.extract(functools.partial(_state, source, archive, member))


def _state(source: Source, archive: Archive | None, member: str) -> Preset | None:
    if archive and member in archive:
        return devices.embedded_file(archive.read(member))
    return devices.embedded_file(devices.file_beside(source, member))


def _devices(source: Source, start: int, stop: int) -> Iterator[tuple[str, Device]]:
    """Each state's file, and the device that is described before it.

    The objects are undocumented and their types grow with each version, so they are not parsed.
    A wrong find here can only give a preset a wrong name.
    """
    fields: dict[int, str] = {}
    plugin: dict[int, str] = {}
    track, has_tracks = "", is_project(source)
    for field, text in _text_fields(source.data, start, stop):
        fields[field] = text
        if field == _TRACK and has_tracks:
            track = text
        elif field == _VENDOR:
            # A device's modulators are devices too, and lie between its name and its state.
            plugin, fields = (plugin if text == "Bitwig" else fields), {}
        elif field == _STATE and re.fullmatch(r"[\w-]+\.[\w-]+", text):
            binary = re.split(r"[/\\]", fields.get(_BINARY, ""))[-1].rpartition(".")[0]
            name = plugin.get(_PLUGIN) or binary
            full_name = title(track, plugin.get(_LABEL) or name, plugin.get(_PRESET, ""))
            yield _STATES + text, Device(full_name or source.name, name, plugin.get(_VENDOR, ""))
            plugin, fields = {}, {}


def _text_fields(data: Data, start: int, stop: int) -> Iterator[tuple[int, str]]:
    for position in range(start, min(stop, len(data)), BLOCK_SIZE):
        block = data[position : min(stop, position + BLOCK_SIZE + 2 * _MAX_TEXT + 16)]
        for match in _FIELD.finditer(block):
            if match.start() < BLOCK_SIZE:
                width, encoding = (1, "latin-1") if match[2] == b"\0" else (2, "utf-16-be")
                raw = block[match.end() : match.end() + width * int.from_bytes(match[3])]
                yield int.from_bytes(match[1]), raw.decode(encoding, "replace")
