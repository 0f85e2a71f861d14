"""Our own JSON form of any preset, for version control and editing by hand. See docs/formats.md."""

import json
import re
from collections.abc import Sequence
from typing import TypeAlias

from vstpreset.format.au import IDENTITY_KEYS, AuId, AuPreset
from vstpreset.format.class_id import format_code, parse_code
from vstpreset.format.containers import identify
from vstpreset.format.info import Info
from vstpreset.format.json_values import (
    decode_bytes,
    decode_float32,
    decode_plist,
    encode_bytes,
    encode_float32,
    encode_plist,
    expect,
)
from vstpreset.format.presets import Preset, UnidentifiedState
from vstpreset.format.source import Source
from vstpreset.format.vst2 import Vst2Bank, Vst2Program
from vstpreset.format.vst2_layout import MAX_PROGRAMS, MAX_VALUES
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.format.vst3_layout import MAX_ENTRIES, build
from vstpreset.system.data import Data, sha256
from vstpreset.system.errors import FormatError, UsageError
from vstpreset.system.notes import Note
from vstpreset.system.text import decode_file, decode_roughly

FORMAT = "vstpreset-json"
VERSION = 1

Document: TypeAlias = dict[str, object]

_MARKER = re.compile(rf'"format"\s*:\s*"{FORMAT}"')
_MAX_SORTED_SIZE = 16 << 20
_MAX_BANK_TAGS = 100
_MOST_SEARCHES_IN_VAIN = 16
_PLUGIN_FILES = ("vstpreset", "fxp", "fxb", "aupreset")


def recognises(source: Source) -> bool:
    head = source.head_text
    # One that a merge conflict has broken must fail, not pass for some other JSON file.
    if not head.startswith("{") and not (source.path or "").lower().endswith(".json"):
        return False
    if _MARKER.search(head):
        return True
    # A tool that sorts keys moves the marker behind the state.
    is_ours_maybe = re.match(r'\{\s*"(au_id|chunks?|class_\w+|component|current_program)"', head)
    if not is_ours_maybe or len(source.data) > _MAX_SORTED_SIZE:
        return False
    return _MARKER.search(decode_roughly(bytes(source.data))) is not None


def read(source: Source) -> list[Preset]:
    text, file = decode_file(bytes(source.data))
    try:
        document = expect(json.loads(text.rstrip("\0\x1a")), dict, "the file")
        version = expect(document.get("version"), int, "version")
        if version != VERSION:
            raise FormatError(
                f"this is version {version} of the JSON form, and this release reads version "
                f"{VERSION}; upgrade vstpreset"
            )
        if file.legacy and not file.legacy.isdisjoint(_states_as_text(document)):
            raise FormatError(
                "the file is no longer UTF-8, so its state may be altered; save it as UTF-8"
            )
        preset = _with_original_layout(_decode(document), document)
    except json.JSONDecodeError as error:
        raise FormatError(
            f"the JSON is malformed at line {error.lineno}, column {error.colno}: {error.msg}"
        ) from error
    except FormatError:
        raise
    except (UsageError, RecursionError, ValueError) as error:
        raise FormatError(f"the JSON preset is damaged: {error}") from error
    if isinstance(preset, Vst3Preset | Vst2Bank | UnidentifiedState):
        preset.name = source.name or preset.name
    if file.legacy and file.is_detected and not file.guessed:  # a guess has its own warning
        warning = Note(
            "detected-encoding",
            "the file is not UTF-8; it was read as {encoding}",
            encoding=file.title,
        )
        if isinstance(preset, Vst3Preset):
            preset.info.note(warning)
        else:
            preset.warnings += (warning,)
    return [preset]


def write(presets: Sequence[Preset]) -> Data:
    preset = presets[0]
    document: Document = {"format": FORMAT, "version": VERSION, **_encode(preset)}
    if not isinstance(preset, UnidentifiedState):
        original, plain = preset.to_data(), _plain_file(_decode(document))
        if original != plain:
            pieces = _pieces(bytes(original), _payloads(preset))
            document["original"] = {"while_sha256": sha256(plain).hex(), "pieces": pieces}
    text = json.dumps(document, indent=2, ensure_ascii=False, allow_nan=False)
    return text.encode(errors="backslashreplace") + b"\n"


def _encode(preset: Preset) -> Document:
    tags = {"name": preset.name, "info": preset.info.as_dict()}
    if isinstance(preset, Vst3Preset):
        chunks = [
            # Tags are edited under `info`, so Info must not look editable here too.
            {"id": chunk.id, **encode_bytes(chunk.payload, as_text=chunk.id != "Info")}
            for chunk in preset.chunks
        ]
        return {"kind": "vst3", "class_id": preset.class_id, **tags, "chunks": chunks}
    if isinstance(preset, AuPreset):
        entries = {key: encode_plist(value) for key, value in preset.entries.items()}
        return {"kind": "au", "au_id": str(preset.au_id), **tags, "entries": entries}
    if isinstance(preset, UnidentifiedState):
        states = {"component": preset.component, "controller": preset.controller}
        encoded = {key: encode_bytes(state) for key, state in states.items() if state is not None}
        return {"kind": "unidentified", "class_hash": preset.class_hash, **tags, **encoded}
    document: Document = {
        "kind": "vst2-bank" if isinstance(preset, Vst2Bank) else "vst2-program",
        "plugin_id": format_code(preset.plugin_id & 0xFFFFFFFF),
        "plugin_version": preset.plugin_version,
        **tags,
    }
    if isinstance(preset, Vst2Bank):
        document["current_program"] = preset.current_program
    if preset.chunk is not None:
        count = preset.program_count if isinstance(preset, Vst2Bank) else preset.parameter_count
        return {**document, "count": count, "chunk": encode_bytes(preset.chunk)}
    if isinstance(preset, Vst2Bank):
        return {**document, "programs": [_encode(program) for program in preset.programs]}
    return {**document, "values": [encode_float32(value) for value in preset.values]}


def _decode(document: Document) -> Preset:
    kind, name = document.get("kind"), expect(document.get("name", ""), str, "name")
    tags = {
        key: str(value) if type(value) in (int, float) else expect(value, str, f"info.{key}")
        for key, value in expect(document.get("info", {}), dict, "info").items()
    }
    if kind == "vst3":
        return _decode_vst3(document, name, tags)
    if kind in ("vst2-program", "vst2-bank"):
        preset = _decode_vst2(document, kind == "vst2-bank")
        preset.name, preset.info = name, Info(tags)
        return preset
    if kind == "au":
        entries = expect(document.get("entries"), dict, "entries")
        if reserved := entries.keys() & {"name", *IDENTITY_KEYS}:
            raise FormatError(
                f"`entries` has {min(reserved)!r}, which belongs in `name` or `au_id`"
            )
        return AuPreset(
            au_id=AuId.parse(expect(document.get("au_id"), str, "au_id")),
            entries={key: decode_plist(value, f"entries.{key}") for key, value in entries.items()},
            name=name,
            info=Info(tags),
        )
    if kind == "unidentified":
        controller, class_hash = document.get("controller"), document.get("class_hash")
        return UnidentifiedState(
            component=decode_bytes(document.get("component"), "component"),
            controller=None if controller is None else decode_bytes(controller, "controller"),
            class_hash=None if class_hash is None else expect(class_hash, int, "class_hash"),
            name=name,
            info=Info(tags),
        )
    raise FormatError(
        f"`kind` should be vst3, vst2-program, vst2-bank, au or unidentified, found {kind!r:.40}"
    )


def _decode_vst3(document: Document, name: str, tags: dict[str, str]) -> Vst3Preset:
    chunks = []
    for index, chunk in enumerate(_list(document, "chunks", MAX_ENTRIES)):
        payload = decode_bytes(chunk, f"chunks[{index}]")
        chunks.append(
            (expect(expect(chunk, dict, "chunks").get("id"), str, f"chunks[{index}].id"), payload)
        )
    preset = Vst3Preset.from_chunks(expect(document.get("class_id"), str, "class_id"), chunks, name)
    _plain_file(preset)  # refuses a bad chunk id now, not when it is written
    if "info" in document:
        for key in preset.info.keys() - tags.keys():
            del preset.info[key]
        preset.info.update(tags)
    return preset


def _decode_vst2(document: Document, is_bank: bool) -> Vst2Program | Vst2Bank:
    preset = (Vst2Bank if is_bank else Vst2Program)(
        plugin_id=parse_code(expect(document.get("plugin_id"), str, "plugin_id")),
        plugin_version=expect(document.get("plugin_version", 1), int, "plugin_version"),
    )
    count = expect(document.get("count", 1), int, "count")
    if "chunk" in document:
        preset.chunk = decode_bytes(document["chunk"], "chunk")
    if isinstance(preset, Vst2Program):
        preset.parameter_count = count
        if preset.chunk is None:
            values = _list(document, "values", MAX_VALUES)
            preset.values = tuple(decode_float32(value, "values") for value in values)
        return preset
    preset.program_count = count
    preset.current_program = expect(document.get("current_program", 0), int, "current_program")
    if preset.chunk is None:
        preset.programs = tuple(map(_decode_program, _list(document, "programs", MAX_PROGRAMS)))
        if len(expect(document.get("info", {}), dict, "info")) > _MAX_BANK_TAGS:
            raise FormatError(
                f"a bank has up to {_MAX_BANK_TAGS} tags, since each program gets all"
            )
    return preset


def _decode_program(entry: object) -> Vst2Program:
    program = _decode(expect(entry, dict, "programs"))
    if not isinstance(program, Vst2Program):
        raise FormatError("each of `programs` should be of the kind vst2-program")
    return program


def _list(document: Document, key: str, most: int) -> list[object]:
    items: list[object] = expect(document.get(key), list, key)
    if len(items) > most:
        raise FormatError(f"`{key}` has {len(items):,} items, and the limit is {most:,}")
    return items


def _states_as_text(document: Document) -> str:
    programs = document.get("programs")
    parts = [document, *(programs if isinstance(programs, list) else ())]
    states = [
        value
        for part in parts
        if isinstance(part, dict)
        for key, value in part.items()
        if key not in ("name", "info", "programs")
    ]
    return json.dumps(states, ensure_ascii=False)


def _plain_file(preset: Preset) -> Data:
    if isinstance(preset, Vst3Preset):
        return build(preset.class_id, preset.chunks) if preset.chunks else b""
    return preset.to_data()


def _payloads(preset: Preset) -> list[bytes]:
    if isinstance(preset, Vst3Preset):
        return [chunk.data for chunk in preset.chunks]
    parts: Sequence[Preset] = getattr(preset, "programs", ()) or [preset]
    return [bytes(part.payload or b"") for part in parts]


def _pieces(original: bytes, payloads: list[bytes]) -> list[object]:
    """The file as literal bytes, and the numbers of the payloads that stand between them."""
    pieces: list[object] = []
    position = misses = 0
    for number, payload in enumerate(payloads):
        start = original.find(payload, position)
        if start >= 0 and payload:
            pieces += [encode_bytes(original[position:start], as_text=False), number]
            position = start + len(payload)
        elif start < 0 and (misses := misses + 1) == _MOST_SEARCHES_IN_VAIN:
            break
    return [*pieces, encode_bytes(original[position:], as_text=False)]


def _with_original_layout(preset: Preset, document: Document) -> Preset:
    """An unedited preset comes back with every gap and quirk that its file had."""
    if "original" not in document or isinstance(preset, UnidentifiedState):
        return preset
    original = expect(document["original"], dict, "original")
    if original.get("while_sha256") != sha256(_plain_file(preset)).hex():
        return preset
    unused = dict(enumerate(_payloads(preset)))
    pieces = [
        unused.pop(piece, b"") if isinstance(piece, int) else decode_bytes(piece, "original")
        for piece in expect(original.get("pieces"), list, "original.pieces")
    ]
    source = Source(b"".join(pieces))
    container = identify(source)
    restored = next(iter(container.read(source))) if container.name in _PLUGIN_FILES else None
    if not isinstance(restored, Preset) or restored.payload != preset.payload:
        raise FormatError("`original` does not fit the rest of the file; remove it")
    if not isinstance(restored, Vst3Preset):
        restored.info = preset.info
    if isinstance(restored, Vst3Preset | Vst2Bank) or not restored.name:
        restored.name = preset.name
    return restored
