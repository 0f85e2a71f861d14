"""Converts a preset by re-framing alone. No plugin is asked, so nothing is proven."""

from typing import NamedTuple

from vstpreset.format.au import AuPreset
from vstpreset.format.containers import Kind
from vstpreset.format.errors import ConversionError
from vstpreset.format.framings.reframe import new_info, to_au, to_vst2, to_vst3
from vstpreset.format.presets import Preset, UnidentifiedState
from vstpreset.format.vst2 import Vst2Bank, Vst2Program
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.migration.jobs import Job
from vstpreset.migration.options import NATIVE, RAW, OutputFormat
from vstpreset.migration.results import Proof, Route
from vstpreset.migration.targets import Targets


class Converted(NamedTuple):
    preset: Preset
    route: Route
    notes: tuple[str, ...] = ()
    proof: Proof = "none"
    plugin_tags: dict[str, str] | None = None
    """The target's name and vendor, for a preset that keeps its own Info."""


def convert_offline(job: Job, output: OutputFormat, targets: Targets) -> Converted:
    preset = job.preset
    kind = output.takes if output.takes not in _OPEN_KINDS else _kind_for(job, output, targets)
    if kind == "vst3":
        if isinstance(preset, UnidentifiedState) and output.name == "juce-state":
            return Converted(preset, "copy")
        return _to_vst3(job, targets)
    if kind == "au":
        au_id, model = targets.au(preset)
        return Converted(*to_au(preset, au_id, model))
    if kind == "any":
        return Converted(preset, "copy")
    plugin_id, model, doubts = targets.vst2(preset)
    as_bank = kind == "vst2-bank"
    if job.origin == RAW.name:
        raw = Vst2Bank if as_bank else Vst2Program
        return Converted(raw(plugin_id=plugin_id, chunk=preset.payload, name=job.name), "copy")
    result, route, notes = to_vst2(preset, plugin_id, model, as_bank=as_bank)
    return Converted(result, route, doubts + notes)


_OPEN_KINDS = ("any", "plugin-format")


def _kind_for(job: Job, output: OutputFormat, targets: Targets) -> Kind:
    """Where the format holds any kind, the target decides; `any` leaves the preset as it is."""
    preset, choice = job.preset, targets.choice_for(job.preset)
    if output == NATIVE:
        return "vst3" if isinstance(preset, UnidentifiedState) else "any"
    if choice.class_id is not None:
        return "vst3"
    if choice.vst2_id is not None:
        return "vst2-bank" if isinstance(preset, Vst2Bank) else "vst2-program"
    if output.takes == "any":
        return "any" if choice.au_id is None else "au"
    return "vst3" if isinstance(preset, UnidentifiedState | AuPreset) else "any"


def _to_vst3(job: Job, targets: Targets) -> Converted:
    preset = job.preset
    if isinstance(preset, Vst3Preset) and preset.payload is None and not preset.find("Cont"):
        raise ConversionError("the file holds no plugin state", "empty")
    target = targets.vst3(preset)
    if isinstance(preset, UnidentifiedState):
        # Naming the class of a state does not change its bytes.
        result: Preset = preset.identify(target.class_id)
        result.info.update(new_info(preset.info, target.tags))
        return Converted(result, "copy", target.notes, "none", target.tags)
    result, route, notes = to_vst3(preset, target.class_id, target.model, target.tags)
    return Converted(result, route, target.notes + notes, "none", target.tags)
