"""Finding a state that the target saved, in a preset file or among others in a DAW's file."""

import contextlib
from collections.abc import Iterable, Iterator

from vstpreset.format.au import AuId
from vstpreset.format.class_id import ClassId
from vstpreset.format.containers import identify
from vstpreset.format.framings.envelope import open_envelope
from vstpreset.format.plugin_ids import describe_plugin, ids_of, plugin_key
from vstpreset.format.presets import Damaged, Preset, UnidentifiedState, lacks_vst2_id
from vstpreset.format.reading import load, presets_in
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.system.errors import Error, FormatError

GUESS_TAG = "GuessedFraming"
"""Marks an output that must not be taken, once indexed, for a state that the plugin saved."""


def first_example(paths: Iterable[str], class_id: ClassId) -> Preset | None:
    """From indexed files, which may have changed or gone since."""
    for path in paths:
        with contextlib.suppress(Error):
            for found in _presets(path):
                if not isinstance(found, Damaged) and _is_of(found, class_id) and _is_usable(found):
                    return found
    return None


def named_example(path: str, ids: tuple[ClassId | None, int | None, AuId | None]) -> Preset:
    """The preset that the user means. Among several plugins' presets, `ids` say whose."""
    by_plugin: dict[object, Preset] = {}
    problem = "the file holds no plugin state"
    for found in _presets(path):
        if isinstance(found, Damaged):
            problem = found.reason
            continue
        key = found.identity if found.identity and not lacks_vst2_id(found) else plugin_key(found)
        if key not in by_plugin or not _is_usable(by_plugin[key]):
            by_plugin[key] = found
    presets = list(by_plugin.values())
    if len(presets) > 1:
        problem = (
            f"the file holds several plugins: {'; '.join(map(describe_plugin, presets))}. "
            "Add --class-id to say which"
        )
        presets = [one for one in presets if _has_id(one, ids)]
    if len(presets) != 1:
        raise FormatError(problem, path=path)
    return presets[0]


def _presets(path: str) -> Iterator[Preset | Damaged]:
    source = load(path, lazy=True)
    return presets_in(source, identify(source))


def _has_id(preset: Preset, ids: tuple[ClassId | None, int | None, AuId | None]) -> bool:
    return _is_of(preset, ids[0]) if ids[0] else any(ids) and ids_of(preset) == ids


def _is_of(preset: Preset, class_id: ClassId) -> bool:
    if isinstance(preset, UnidentifiedState):
        return preset.class_hash == class_id.reaper_hash
    return preset.identity == class_id


def _is_usable(preset: Preset) -> bool:
    try:
        open_envelope(preset)
    except Error:
        return False
    state = preset.find("Comp") if isinstance(preset, Vst3Preset) else preset.payload
    return bool(state) and GUESS_TAG not in preset.info
