"""The id and framing to convert a preset to, from files alone."""

from collections.abc import Sequence
from typing import NamedTuple

from vstpreset.format.au import AuId
from vstpreset.format.class_id import ClassId, format_code, parse_code
from vstpreset.format.framings import framing_of_id
from vstpreset.format.framings.model import Model, model_of
from vstpreset.format.plugin_ids import describe_plugin, ids_of, plugin_code
from vstpreset.format.presets import Preset, UnidentifiedState
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.resolver.choice import Choice
from vstpreset.resolver.examples import first_example
from vstpreset.resolver.successors import SAME, KnownClass, find_successor
from vstpreset.system.errors import ConversionError, Error

OTHER_PLUGIN = "the preset may be another plugin's"


class Vst3Target(NamedTuple):
    class_id: ClassId
    model: Model
    tags: dict[str, str]
    notes: tuple[str, ...]


class Vst2Target(NamedTuple):
    plugin_id: int
    model: Model
    notes: tuple[str, ...]
    as_bank: bool


class AuTarget(NamedTuple):
    au_id: AuId
    model: Model
    notes: tuple[str, ...]


def vst3_target(
    preset: Preset, choice: Choice, candidates: Sequence[KnownClass], problem: Error | None
) -> Vst3Target:
    """`problem` is why the index gave no candidates."""
    notes: tuple[str, ...] = ()
    if choice.class_id is not None:
        class_id = choice.class_id
        known = next((one for one in candidates if one.class_id == class_id), None)
        notes = () if choice.is_from_map else _check_choice(preset, choice, known)
    elif choice.plugin not in (None, "auto"):
        raise ConversionError(
            f"the map names the plugin {choice.plugin}, which only --plugin auto loads",
            "needs-plugin",
        )
    elif match := find_successor(preset, candidates):
        known, class_id = match.candidate, match.candidate.class_id
        notes = () if match.rule == SAME else (f"for {known}, found by {match.rule}",)
    elif isinstance(preset, Vst3Preset):
        class_id = preset.class_id
        known = next((one for one in candidates if one.class_id == class_id), None)
    else:
        raise ConversionError(
            f"no VST3 plugin is known to replace {describe_plugin(preset)}"
            + (f" ({problem})" if problem else "")
            + "; if it is installed, run `vstpreset plugins --scan` and try again, or name it "
            "with --plugin, --like, --class-id or --map",
            "no-target",
        )
    if (origin := class_id.origin) and origin.is_controller:
        notes += (
            "DAWs will not list this preset: its class id is that of the plugin's controller, "
            "not its processor",
        )
    model = choice.model if choice.model_format == "VST3" else None
    if model is None:
        model = model_of(first_example(known.examples, class_id) if known else None, class_id)
    return Vst3Target(class_id, model, (known.tags if known else {}) | choice.tags, notes)


def vst2_target(preset: Preset, choice: Choice, own_id: int | None, as_bank: bool) -> Vst2Target:
    au_id = ids_of(preset)[2]
    plugin_id = choice.vst2_id if choice.names_id else own_id
    if plugin_id is None:
        hint = f" (it is often the AU's subtype, {format_code(au_id.subtype)})" if au_id else ""
        raise ConversionError(
            f"the VST2 id for {describe_plugin(preset)} is not known{hint}; "
            "give its four characters with --class-id, or an .fxp of it with --like",
            "no-target",
        )
    notes = () if choice.is_from_map else _mismatch(own_id, plugin_id)
    return Vst2Target(plugin_id, _model(choice, "VST2"), notes, as_bank)


def au_target(preset: Preset, choice: Choice) -> AuTarget:
    own_class, own_code, own_id = ids_of(preset)
    class_id = choice.class_id or own_class
    origin = class_id.origin if class_id else None
    au_id = choice.au_id or own_id
    if au_id is None and origin and origin.scheme == "JUCE" and origin.manufacturer:
        # Apple's loader, which JUCE uses, compares the other two codes and not the type.
        is_instrument = "Instrument" in preset.info.get("PlugInCategory", "")
        kind = parse_code("aumu" if is_instrument else "aufx")
        au_id = AuId(kind, origin.vst2_id, origin.manufacturer)
    if au_id is None:
        raise ConversionError(
            f"the AU id for {describe_plugin(preset)} is not known; give --au-id "
            "TYPE:SUBTYPE:MANUFACTURER (`auval -a` lists them), or an .aupreset with --like",
            "no-target",
        )
    notes = _mismatch(own_id.subtype if own_id else own_code, au_id.subtype)
    return AuTarget(au_id, _model(choice, "AU"), () if choice.is_from_map else notes)


def is_meant(preset: Preset, choice: Choice, known: Sequence[KnownClass]) -> bool:
    """Whether an id, or the want of one, says that the chosen target is this preset's."""
    class_id = ids_of(preset)[0]
    if isinstance(preset, UnidentifiedState):
        return preset.class_hash in (None, choice.class_id and choice.class_id.reaper_hash)
    code = plugin_code(preset)
    codes = (choice.vst2_id, choice.au_id and choice.au_id.subtype)
    if choice.is_from_map or (code is not None and code in codes):
        return True
    if class_id is not None and choice.class_id in (class_id, class_id.swapped()):
        return True
    chosen = [one for one in known if one.class_id == choice.class_id]
    return find_successor(preset, chosen) is not None


def _model(choice: Choice, plugin_format: str) -> Model:
    if choice.model is None:
        return Model(framing_of_id(choice.class_id))
    return choice.model if choice.model_format == plugin_format else Model(choice.model.framing)


def _check_choice(preset: Preset, choice: Choice, known: KnownClass | None) -> tuple[str, ...]:
    """One target named for a mixed folder must not quietly take other plugins' presets."""
    own_class, own_id, _ = ids_of(preset)
    if isinstance(preset, UnidentifiedState) and choice.class_id and preset.class_hash is not None:
        fits = preset.class_hash == choice.class_id.reaper_hash
        return (
            ()
            if fits
            else (f"{OTHER_PLUGIN}: REAPER's number for its plugin is not that of the new one",)
        )
    if known and any(
        old == own_class or old.vst2_id == own_id is not None for old in known.replaces
    ):
        return ()
    wrapped_id = choice.model.vst2_id if choice.model else None
    if own_class is None and own_id and wrapped_id not in (None, own_id):
        raise ConversionError(
            f"this preset is for VST2 plugin {format_code(own_id)!r}, but the example is for "
            f"{format_code(wrapped_id or 0)!r}; if that is its new version, say so with --map",
            "foreign",
        )
    return _mismatch(plugin_code(preset), choice.vst2_id)


def _mismatch(own_id: int | None, target_id: int | None) -> tuple[str, ...]:
    if not own_id or target_id is None or own_id == target_id:
        return ()
    old, new = format_code(own_id), format_code(target_id)
    return (f"{OTHER_PLUGIN}: its id is {old!r} and the target's is {new!r}",)
