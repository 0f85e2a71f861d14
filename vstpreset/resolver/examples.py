"""Finding a state that the target saved, in a preset file or among others in a DAW's file."""

import contextlib
from collections.abc import Iterable, Iterator

from vstpreset.format.containers import identify
from vstpreset.format.framings.envelope import open_envelope
from vstpreset.format.plugin_ref import PluginRef, Relation, relation
from vstpreset.format.presets import Damaged, Preset
from vstpreset.format.reading import load, presets_in
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.system.errors import Error, FormatError
from vstpreset.system.notes import Note

GUESS_TAG = "GuessedFraming"
"""Marks an output that must not be taken, once indexed, for a state that the plugin saved."""


def first_example(paths: Iterable[str], plugin: PluginRef) -> Preset | None:
    """A state of this plugin from indexed files, which may have changed or gone since."""
    for path in paths:
        with contextlib.suppress(Error):
            for found in _presets(path):
                if not isinstance(found, Damaged) and _is_of(found, plugin) and _is_usable(found):
                    return found
    return None


def named_example(path: str, plugin: PluginRef) -> Preset:
    """The preset that the user means. Among several plugins' presets, `plugin` says whose."""
    by_plugin: dict[object, Preset] = {}
    problem = "the file holds no plugin state"
    for found in _presets(path):
        if isinstance(found, Damaged):
            problem = found.reason
        elif (key := PluginRef.of(found).key) not in by_plugin or not _is_usable(by_plugin[key]):
            by_plugin[key] = found
    presets = list(by_plugin.values())
    if len(presets) > 1:
        template = "the file holds several plugins: {listed}. Add {@class_id} to say which"
        listed = "; ".join(str(PluginRef.of(one)) for one in presets)
        problem = Note("ambiguous", template, listed=listed)
        presets = [one for one in presets if _is_of(one, plugin)]
    if len(presets) != 1:
        raise FormatError(problem, path=path)
    return presets[0]


def _presets(path: str) -> Iterator[Preset | Damaged]:
    source = load(path, lazy=True)
    return presets_in(source, identify(source))


def _is_of(preset: Preset, plugin: PluginRef) -> bool:
    saved_by = PluginRef.of(preset)
    return saved_by.format == plugin.format and relation(saved_by, plugin) is Relation.SAME


def _is_usable(preset: Preset) -> bool:
    try:
        open_envelope(preset)
    except Error:
        return False
    state = preset.find("Comp") if isinstance(preset, Vst3Preset) else preset.payload
    return bool(state) and GUESS_TAG not in preset.info
