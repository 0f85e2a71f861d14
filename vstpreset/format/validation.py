"""Whether a host would take a preset. For a .vstpreset, the judge is Steinberg's `PresetFile`."""

import math
from typing import NamedTuple

from vstpreset.format.framings.envelope import WRAPPED_PROGRAM, open_envelope
from vstpreset.format.presets import Preset
from vstpreset.format.vst2 import Vst2Bank, Vst2Preset, Vst2Program
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.format.vst3_layout import MAX_VISIBLE_ENTRIES
from vstpreset.system.errors import ConversionError, FormatError
from vstpreset.system.notes import Note

_CONTROLLER_ID = Note(
    "controller-id",
    "DAWs will not list this preset: its class id is that of the plugin's controller, "
    "not its processor",
)


class Validation(NamedTuple):
    fault: FormatError | None
    """Why a host would refuse it."""
    warnings: list[str]
    """Each is a `Note`."""


def validate(preset: Preset) -> Validation:
    warnings: list[str] = [Note.of(warning, "repaired") for warning in preset.warnings]
    if isinstance(preset, Vst3Preset):
        fault = _fault(preset)
        if preset.layout and fault in preset.layout.repairs:
            del warnings[0]  # the warning of that same repair
        return Validation(fault, [*warnings, *_oddities(preset)])
    if isinstance(preset, Vst2Preset):
        programs = preset.programs if isinstance(preset, Vst2Bank) else (preset,)
        values = [value for program in programs for value in program.values]
        if not all(math.isfinite(value) and 0 <= value <= 1 for value in values):
            warnings.append(Note("out-of-range", "some parameter values lie outside 0 to 1"))
        if not preset.payload:
            warnings.append(Note("no-state", "it holds no state"))
    return Validation(None, warnings)


def _fault(preset: Vst3Preset) -> FormatError | None:
    layout = preset.layout
    # Steinberg's reader does not look at Info, so only a fault in the list itself stops it.
    if layout and layout.repairs and layout.repairs[0].offset == layout.list_offset:
        return layout.repairs[0]
    ids = [chunk.id for chunk in preset.chunks]
    if {"Comp", "Prog"}.isdisjoint(ids[:MAX_VISIBLE_ENTRIES]):
        where = f" among its first {MAX_VISIBLE_ENTRIES}" if len(ids) > MAX_VISIBLE_ENTRIES else ""
        reason = f"the list has no Comp or Prog chunk{where}, so there is no state to load"
        return FormatError(reason, layout.list_offset if layout else None)
    return None


def _oddities(preset: Vst3Preset) -> list[Note]:
    ids = [chunk.id for chunk in preset.chunks]
    found = [
        Note("repeated-chunk", "{id} is repeated, and hosts read only the first", id=chunk_id)
        for chunk_id in ("Comp", "Cont", "Prog", "Info")
        if ids.count(chunk_id) > 1
    ]
    if len(ids) > MAX_VISIBLE_ENTRIES:
        template = "hosts see only the first {visible} of its {count} chunks"
        found.append(Note("hidden-chunks", template, visible=MAX_VISIBLE_ENTRIES, count=len(ids)))
    if "Info" in ids and ids[-1] != "Info":
        found.append(Note("info-not-last", "Info is not last, so hosts cannot update the tags"))
    if (origin := preset.class_id.origin) and origin.is_controller:
        found.append(_CONTROLLER_ID)
    try:
        if isinstance(open_envelope(preset), Vst2Program):
            found.append(Note.of(WRAPPED_PROGRAM, "wrapped-program"))
    except ConversionError as error:
        found.append(error.message)
    return found
