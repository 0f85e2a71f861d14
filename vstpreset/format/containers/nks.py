"""Native Instruments' .nksf and .nksfx: a plugin's state, with tags and knob pages, in RIFF."""

import functools
from collections.abc import Iterator
from typing import TYPE_CHECKING

from vstpreset.format import vst3_layout
from vstpreset.format.class_id import ClassId
from vstpreset.format.containers import devices
from vstpreset.format.presets import Omitted, Preset
from vstpreset.format.source import Source
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.system.data import Data, cut
from vstpreset.system.errors import FormatError
from vstpreset.system.notes import Note
from vstpreset.system.text import decode_name

if TYPE_CHECKING:
    from construct import Construct

_TAGS, _PLUGIN, _STATE = b"NISI", b"PLID", b"PCHK"
_VERSION = b"\1\0\0\0"
_HEADER_SIZE = 12
_MOST_CHUNKS = 256
_LARGEST_MAP = 1 << 18
_CATEGORIES = {"INST": "Instrument", "FX": "Fx"}


def recognises(source: Source) -> bool:
    head = source.head
    return head[8:12] == b"NIKS" and head.startswith(b"RIFF")


def read(source: Source) -> Iterator[Preset | Omitted]:
    chunks = _chunks(source.data)
    plugin = _unpack(_content(chunks, _PLUGIN, "the plugin's id"))
    if plugin is None:
        raise FormatError("the part with the plugin's id is damaged")
    state = _content(chunks, _STATE, "the plugin's state")
    if not state:
        yield Omitted.NO_STATE
        return
    preset = _preset(state, plugin)
    summary = _unpack(cut(chunks[_TAGS], len(_VERSION))) if _TAGS in chunks else {}
    if summary is None and not isinstance(preset, Vst3Preset):
        preset.warnings += (Note("broken-tags", "the NKS tags are damaged and were left out"),)
    tags = _tags(summary or {}, plugin)
    preset.name = tags.get("Name") or source.name
    if not preset.info.broken:
        preset.info.update({key: text for key, text in tags.items() if key not in preset.info})
    yield preset


@functools.cache
def _chunk_header() -> "Construct":
    import construct as c

    return c.Struct("id" / c.Bytes(4), "size" / c.Int32ul)


def _chunks(data: Data) -> dict[bytes, Data]:
    """The chunks by id. Vendors write them in any order."""
    from vstpreset.format.streams.binary import header_at, part_at

    chunks: dict[bytes, Data] = {}
    position = _HEADER_SIZE
    for _ in range(_MOST_CHUNKS):
        if position >= len(data) or chunks.keys() >= {_TAGS, _PLUGIN, _STATE}:
            break
        header, position = header_at(_chunk_header(), data, position, "the file")
        chunks.setdefault(header.id, part_at(data, position, header.size, "a part of the file"))
        position += header.size
        # Some writers leave out the byte that pads a chunk of odd size.
        position += header.size % 2 and not data[position : position + 1].isupper()
    return chunks


def _content(chunks: dict[bytes, Data], chunk_id: bytes, what: str) -> Data:
    if chunk_id not in chunks:
        raise FormatError(f"the part with {what} is missing; the file is cut short or damaged")
    if chunks[chunk_id][:4] != _VERSION:
        raise FormatError(f"the part with {what} is damaged, or of a newer version of NKS")
    return cut(chunks[chunk_id], len(_VERSION))


def _unpack(packed: Data) -> dict[object, object] | None:
    """A MessagePack map, with its text still as bytes. None if it is damaged."""
    import msgpack

    if len(packed) > _LARGEST_MAP:
        return None
    unpacker = msgpack.Unpacker(raw=True, max_buffer_size=len(packed) or 1)
    try:
        unpacker.feed(packed[:])
        found = unpacker.unpack()
    except (msgpack.UnpackException, ValueError, RecursionError):
        return None
    return found if isinstance(found, dict) else None


def _preset(state: Data, plugin: dict[object, object]) -> Preset:
    if vst3_layout.has_header(state) and _class_id(plugin):
        return Vst3Preset.from_bytes(state)
    vst2_id = plugin.get(b"VST.magic")
    if isinstance(vst2_id, int) and vst2_id & 0xFFFFFFFF:
        return devices.chunk_bank(vst2_id & 0xFFFFFFFF, state)
    if class_id := _class_id(plugin):
        return Vst3Preset(class_id, state)
    if b"AU.subtype" in plugin and (found := devices.embedded_file(state)):
        return found
    raise FormatError(
        "the file names no VST plugin; load it in Komplete Kontrol and save a preset from the "
        "plugin's own window"
    )


def _class_id(plugin: dict[object, object]) -> ClassId | None:
    words = plugin.get(b"VST3.uid")
    if not isinstance(words, list) or len(words) != 4 or not any(words):
        return None
    if not all(isinstance(word, int) for word in words):
        return None
    return ClassId("".join(f"{word & 0xFFFFFFFF:08X}" for word in words))


def _tags(summary: dict[object, object], plugin: dict[object, object]) -> dict[str, str]:
    """The tags, under the names that Cubase gives them, where it has one."""
    product, *banks = [_text(each) for each in _items(summary.get(b"bankchain"))] or [""]
    types = [name for path in _items(summary.get(b"types")) for name in _items(path) or [path]]
    characters = [*_items(summary.get(b"characters")), *_items(summary.get(b"modes"))]
    name = _text(plugin.get(b"pluginName"))
    vendor = _text(summary.get(b"vendor"))
    # A library for another maker's plugin has its own product and vendor.
    is_own_product = name.casefold() in ("", product.casefold())
    tags = {
        "Name": _text(summary.get(b"name")),
        "PlugInName": name or product,
        "PlugInVendor": _text(plugin.get(b"pluginVendor")) or (vendor if is_own_product else ""),
        "PlugInCategory": _CATEGORIES.get(_text(summary.get(b"deviceType")), ""),
        "MediaAuthor": _text(summary.get(b"author")),
        "MediaComment": _text(summary.get(b"comment")),
        "MediaLibraryName": " - ".join(
            filter(None, banks if is_own_product else [product, *banks])
        ),
        "MusicalCategory": _joined(types),
        "MusicalCharacter": _joined(characters),
    }
    return {key: text for key, text in tags.items() if text}


def _items(value: object) -> list[object]:
    return value if isinstance(value, list) else []


def _text(value: object) -> str:
    return decode_name(value).strip() if isinstance(value, bytes) else ""


def _joined(values: list[object]) -> str:
    return "|".join(dict.fromkeys(filter(None, map(_text, values))))
