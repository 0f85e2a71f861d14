"""Converts a preset by re-framing alone. No plugin is asked, so nothing is proven."""

from typing import NamedTuple

from vstpreset.format.au import AuPreset
from vstpreset.format.containers import Kind
from vstpreset.format.errors import ConversionError
from vstpreset.format.framings import describe_framing, framing_of
from vstpreset.format.framings.reframe import GUESS, new_info, to_au, to_vst2, to_vst3
from vstpreset.format.presets import Preset, UnidentifiedState
from vstpreset.format.vst2 import Vst2Bank, Vst2Program
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.migration.jobs import Job
from vstpreset.migration.options import NATIVE, RAW, OutputFormat
from vstpreset.migration.results import Proof, Route
from vstpreset.migration.targets import GUESS_TAG, Targets

_RAW_AS_IT_IS = "the raw bytes were taken to be the target's state as they are"


class Converted(NamedTuple):
    preset: Preset
    route: Route
    notes: tuple[str, ...] = ()
    proof: Proof = "none"
    plugin_tags: dict[str, str] | None = None
    """The target's name and vendor, for a preset that keeps its own Info."""


def convert_offline(job: Job, output: OutputFormat, targets: Targets) -> Converted:
    preset = job.preset
    if job.is_among_others and not targets.is_meant(preset):
        raise ConversionError(
            "its file holds several plugins, and nothing shows that this one is the target's; "
            "name a target for each with --map, or take them out first with --to native",
            "foreign",
        )
    kind = output.takes if output.takes not in _OPEN_KINDS else _kind_for(job, output, targets)
    if kind == "vst3":
        if isinstance(preset, UnidentifiedState) and output.name == "juce-state":
            return Converted(preset, "copy")
        return _to_vst3(job, targets)
    if kind == "au":
        au_id, model, doubts = targets.au(preset)
        result, route, notes = to_au(preset, au_id, model)
        return Converted(result, route, doubts + notes)
    if kind == "any":
        return Converted(preset, "copy")
    plugin_id, model, doubts = targets.vst2(preset)
    as_bank = kind == "vst2-bank"
    if job.origin == RAW.name and not describe_framing(preset):
        raw = Vst2Bank if as_bank else Vst2Program
        chunk = raw(plugin_id=plugin_id, chunk=preset.payload, name=job.name)
        return Converted(chunk, "copy", (_RAW_AS_IT_IS,))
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
    if isinstance(preset, UnidentifiedState):
        return "vst3" if preset.class_hash is None else "any"  # a REAPER library needs no more
    return "vst3" if isinstance(preset, AuPreset) else "any"


def _to_vst3(job: Job, targets: Targets) -> Converted:
    preset = job.preset
    if isinstance(preset, Vst3Preset) and preset.payload is None and not preset.find("Cont"):
        raise ConversionError("the file holds no plugin state", "empty")
    target = targets.vst3(preset)
    notes = target.notes
    if job.origin == RAW.name:
        chunk = Vst2Program(plugin_id=0, chunk=preset.payload, name=job.name)
        if framing_of(chunk) not in (None, framing_of(preset)):  # packed as only VST2 chunks are
            preset = chunk
        else:
            notes += (_RAW_AS_IT_IS,)
    if isinstance(preset, UnidentifiedState):
        # Naming the class of a state does not change its bytes.
        result: Preset = preset.identify(target.class_id)
        result.info.update(new_info(preset.info, target.tags))
        return Converted(result, "copy", notes, "none", target.tags)
    result, route, more = to_vst3(preset, target.class_id, target.model, target.tags)
    if route == "reframe" and GUESS in "".join(more):
        result.info[GUESS_TAG] = "1"
    if not result.payload:
        more += ("the plugin's state is empty or missing",)
    return Converted(result, route, notes + more, "none", target.tags)
