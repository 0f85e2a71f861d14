"""Reading files into what the index keeps of them. This runs in worker processes."""

import os
import zlib
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from vstpreset.format.au import AuPreset
from vstpreset.format.containers import CONTAINERS, GENERIC_SUFFIXES, Container, identify
from vstpreset.format.errors import FileError, FormatError, NotAPresetError
from vstpreset.format.presets import Damaged, Preset, UnidentifiedState
from vstpreset.format.reading import load, presets_in
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.library import tags
from vstpreset.library.database import stored
from vstpreset.library.survey import Errand
from vstpreset.library.walk import UNSETTLED
from vstpreset.library.words import fold, fold_name, legible

LabelKey: TypeAlias = tuple[int, str, str, str, str, str, str]
"""The columns of `labels` from `folder` to `info_category`."""

_NOT_OTHER = tags.UNSPOKEN | {"Name", *tags.MUSICAL}


class Records(NamedTuple):
    """Rows ready for SQLite, so that the one process that writes does little else.

    Files, presets and labels are numbered from 0 within the batch.
    """

    replaced: list[int]
    labels: dict[LabelKey, int]
    files: list[tuple[int, int, str | bytes, int, int]]
    presets: list[tuple[int, int, int, int, str, int, str]]
    words: list[tuple[int, str, str, str, str, str, str]]
    problems: list[tuple[int, str, str]]


def read_records(errands: Sequence[Errand]) -> Records:
    records = Records([], {}, [], [], [], [])
    for errand in errands:
        records.replaced.extend(filter(None, errand.replaced))
        prefix = os.path.join(errand.path, "")
        for name, stamp in zip(errand.names.split("/"), errand.stamps, strict=True):
            _read_file(records, errand, prefix + name, name, stamp)
    return records


def _read_file(records: Records, errand: Errand, path: str, name: str, stamp: int) -> None:
    file = len(records.files)
    fingerprint = 0
    container = reason = None
    try:
        source = load(path, lazy=True)
        fingerprint = len(source.data) << 24 ^ zlib.crc32(source.data[:256] + source.data[-256:])
        container = identify(source)
        if errand.projects or container.holds != "project":
            stem = name.rpartition(".")[0] or name
            for position, found in enumerate(presets_in(source, container, split_banks=True)):
                if isinstance(found, Damaged):
                    records.problems.append((file, legible(found.name), legible(found.reason)))
                else:
                    _add_preset(records, errand.folder, file, position, stem, container, found)
    except FileError as error:
        reason, stamp = str(error).removeprefix(f"{path}: "), UNSETTLED
    except NotAPresetError as error:
        reason = error.reason
    except FormatError as error:
        reason = str(error).removeprefix(f"{path}: ")
    except Exception as error:  # whatever one file does to a reader, the others are indexed
        reason = f"the reader failed ({error!r}); please report this, with the file"
    if reason and (container or _promises_presets(name, errand.projects)):
        records.problems.append((file, "", legible(reason)))
    records.files.append((file, errand.folder, stored(name), stamp, fingerprint))


def _add_preset(
    records: Records,
    folder: int,
    file: int,
    position: int,
    stem: str,
    container: Container,
    preset: Preset,
) -> None:
    info = preset.info.as_dict()
    get = info.get
    key = (
        folder,
        container.name,
        plugin_format(preset),
        preset.identity[:],
        get("PlugInVendor", ""),
        get("PlugInName") or get("plugname", ""),
        get("PlugInCategory") or get("plugtype", ""),
    )
    label = records.labels.setdefault(key, len(records.labels))
    # Hosts call a preset by its file's name; the name inside an .fxp is often just "Init".
    own = preset.name.strip()
    is_whole_file = container.holds == "preset" and container.takes != "vst2-bank"
    name = legible(get("Name", "").strip() or (stem if is_whole_file else own) or stem)
    names = name if name == stem == own else legible(" ".join(dict.fromkeys((name, stem, own))))
    has_component = isinstance(preset, Vst3Preset) and bool(preset.find("Comp"))
    number = len(records.presets)
    records.presets.append(
        (number, file, label, position, name, int(has_component), tags.pack(info))
    )
    records.words.append(
        (
            number,
            fold_name(names),
            fold(get("MusicalInstrument", "")),
            fold(get("MusicalStyle", "")),
            fold(get("MusicalCharacter", "")),
            fold(get("MusicalCategory", "")),
            fold(" ".join([value for tag, value in info.items() if tag not in _NOT_OTHER])),
        )
    )


def plugin_format(preset: Preset) -> str:
    if isinstance(preset, Vst3Preset | UnidentifiedState):
        return "VST3"
    return "AU" if isinstance(preset, AuPreset) else "VST2"


def _promises_presets(name: str, projects: bool) -> bool:
    suffix = os.path.splitext(name)[1].lower()
    return suffix not in GENERIC_SUFFIXES and any(
        suffix in kind.suffixes and (projects or kind.holds != "project") for kind in CONTAINERS
    )
