"""Reading files into what the index keeps of them. This runs in worker processes."""

import os
import zlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from vstpreset.format.au import AuPreset
from vstpreset.format.containers import BY_NAME, CONTAINERS, GENERIC_SUFFIXES, Container, identify
from vstpreset.format.plain_info import read_plain_info
from vstpreset.format.presets import Damaged, Preset, UnidentifiedState
from vstpreset.format.reading import load, presets_in
from vstpreset.format.source import Source
from vstpreset.format.vst2 import Vst2Preset
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.format.vst3_layout import read_layout
from vstpreset.library.index import tags
from vstpreset.library.index.changes import ReadTask, stamp_for_encoding
from vstpreset.library.index.database import stored
from vstpreset.library.index.walk import UNSETTLED
from vstpreset.library.search.words import fold, fold_name, legible
from vstpreset.system.errors import FileError, FormatError
from vstpreset.system.notes import with_flags
from vstpreset.system.text.encoding import using_encoding
from vstpreset.system.text.file_text import FileText

LabelKey: TypeAlias = tuple[int, str, str, str, str, str, str, int | None]
"""The columns of `labels` from `folder` to `info_category`, and `class_hash`."""
_Facts: TypeAlias = tuple[str, str, str, dict[str, str], bool, int | None]
"""A preset's plugin format, plugin id, name, Info, whether it has a component, and class hash."""

_VSTPRESET_START = b"VST3\1\0\0\0"
_NOT_OTHER = tags.TECHNICAL | {"Name", *tags.MUSICAL}


class Rows(NamedTuple):
    """Rows ready for SQLite, so that the one process that writes does little else.

    Files, presets and labels are numbered from 0 within the batch.
    """

    replaced: list[int]
    labels: dict[LabelKey, int]
    files: list[tuple[int, int, str | bytes, int, int]]
    presets: list[tuple[int, int, int, int, str, int, str]]
    words: list[tuple[int | str, ...]]
    problems: list[tuple[int, str, str]]
    guesses: list[tuple[str, str]]
    """The files whose encoding was guessed, each with its warning."""


def read_rows(tasks: Sequence[ReadTask]) -> Rows:
    rows = Rows([], {}, [], [], [], [], [])
    for task in tasks:
        rows.replaced.extend(filter(None, task.replaced))
        files = zip(task.names.split("/"), task.stamps, strict=True)
        with using_encoding(task.encoding):
            while (text := FileText()).watch(_read_files, rows, task, files, text):
                pass
    return rows


def _read_files(
    rows: Rows, task: ReadTask, files: Iterator[tuple[str, int]], text: FileText
) -> bool:
    """Whether reading stopped, after a file that is not Unicode. The others share a `FileText`."""
    prefix = os.path.join(task.path, "")
    for name, stamp in files:
        first = len(rows.presets)
        _read_file(rows, task, prefix + name, name, stamp)
        if text.needs_encoding:
            file, folder, stored_name, stamp, fingerprint = rows.files[-1]
            if stamp != UNSETTLED:
                stamp = stamp_for_encoding(stamp, task.encoding)
            rows.files[-1] = (file, folder, stored_name, stamp, fingerprint)
            texts = [shown + info for *_, shown, _, info in rows.presets[first:]]
            if warning := text.warning(texts):
                rows.guesses.append((prefix + name, warning))
            return True
    return False


def _read_file(rows: Rows, task: ReadTask, path: str, name: str, stamp: int) -> None:
    file = len(rows.files)
    fingerprint = 0
    container, reason = None, ""
    try:
        source = load(path, lazy=True)
        fingerprint = len(source.data) << 24 ^ zlib.crc32(source.data[:256] + source.data[-256:])
        stem = name.rpartition(".")[0] or name
        if facts := _read_plain_vstpreset(source, stem):
            _add_preset(rows, task.folder, 0, stem, BY_NAME["vstpreset"], facts)
        elif (container := identify(source)).holds != "project" or task.projects:
            for position, found in enumerate(presets_in(source, container, split_banks=True)):
                if isinstance(found, Damaged):
                    rows.problems.append((file, legible(found.name), legible(found.reason)))
                else:
                    _add_preset(rows, task.folder, position, stem, container, _facts(found))
    except FileError as error:
        reason, stamp = error.message_after(path), UNSETTLED
    except FormatError as error:
        reason = error.message_after(path)
    except Exception as error:  # whatever one file does to a reader, the others are indexed
        reason = f"the reader failed ({error!r}); please report this, with the file"
    if reason and (container or _promises_presets(name, task.projects)):
        # Only text is stored, and it is the commands that show it.
        rows.problems.append((file, "", legible(with_flags(reason))))
    rows.files.append((file, task.folder, stored(name), stamp, fingerprint))


def _read_plain_vstpreset(source: Source, stem: str) -> _Facts | None:
    """What `_facts` gives, without building the preset. None for anything unusual."""
    data = source.data
    if not isinstance(data, bytes) or not data.startswith(_VSTPRESET_START):
        return None
    try:
        layout = read_layout(data)
    except FormatError:
        return None
    info: dict[str, str] | None = {}
    has_component = False
    for chunk_id, offset, size in reversed(layout.entries):  # the first of an id counts
        if chunk_id == b"Info":
            info = read_plain_info(data[offset : offset + size])
        elif chunk_id == b"Comp":
            has_component = size > 0
    return None if info is None else ("VST3", layout.class_id[:], stem, info, has_component, None)


def _facts(preset: Preset) -> _Facts:
    has_component = isinstance(preset, Vst3Preset) and bool(preset.find("Comp"))
    info = preset.info.as_dict()
    class_hash = preset.class_hash if isinstance(preset, UnidentifiedState) else None
    # One from a JSON preset may be any number, and SQLite holds 64 bits.
    class_hash = class_hash and class_hash & 0xFFFFFFFF
    # Not `PluginRef.of`, which also looks inside the state.
    kind = (
        "VST2"
        if isinstance(preset, Vst2Preset)
        else "AU"
        if isinstance(preset, AuPreset)
        else "VST3"
    )
    return kind, preset.identity[:], preset.name, info, has_component, class_hash


def _add_preset(
    rows: Rows, folder: int, position: int, stem: str, container: Container, facts: _Facts
) -> None:
    """Add a preset of the file that is added next."""
    kind, plugin_id, own, info, has_component, class_hash = facts
    get = info.get
    key = (
        folder,
        container.name,
        kind,
        plugin_id,
        get("PlugInVendor", ""),
        get("PlugInName") or get("plugname", ""),
        get("PlugInCategory") or get("plugtype", ""),
        class_hash,
    )
    label = rows.labels.setdefault(key, len(rows.labels))
    own = own.strip()
    if own == stem and "Name" not in info:
        name = names = legible(stem)
    else:
        # Hosts call a preset by its file's name; the name inside an .fxp is often just "Init".
        name = legible(
            get("Name", "").strip() or (stem if container.is_one_preset else own) or stem
        )
        names = legible(" ".join(dict.fromkeys((name, stem, own))))
    number, packed = len(rows.presets), tags.pack(info)
    rows.presets.append(
        (number, len(rows.files), label, position, name, int(has_component), packed)
    )
    words = (
        number,
        fold_name(names),
        get("MusicalInstrument", ""),
        get("MusicalStyle", ""),
        get("MusicalCharacter", ""),
        get("MusicalCategory", ""),
        " ".join([value for tag, value in info.items() if tag not in _NOT_OTHER]),
    )
    rows.words.append(words if packed.isascii() else (*words[:2], *map(fold, words[2:])))


def _promises_presets(name: str, projects: bool) -> bool:
    suffix = os.path.splitext(name)[1].lower()
    return suffix not in GENERIC_SUFFIXES and any(
        suffix in kind.suffixes and (projects or kind.holds != "project") for kind in CONTAINERS
    )
