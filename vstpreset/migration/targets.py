"""Settles, without running a plugin, which plugin each preset is converted for."""

import functools
from typing import NamedTuple

from vstpreset.format.au import AuId, AuPreset
from vstpreset.format.class_id import ClassId, format_code, parse_code
from vstpreset.format.errors import ConversionError, Error, UsageError
from vstpreset.format.framings import framing_of_id
from vstpreset.format.framings.model import Model, model_of
from vstpreset.format.presets import Preset, UnidentifiedState
from vstpreset.format.reading import read_lazily
from vstpreset.format.reaper_hash import reaper_hash
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.migration.choice import Choice, ids_of, plugin_code, plugin_tags_in
from vstpreset.migration.options import Options
from vstpreset.migration.successors import SAME, Candidate, describe_plugin, find_successor

GUESS_TAG = "GuessedFraming"
"""Marks an output that must not be taken, once indexed, for a state that the plugin saved."""
OTHER_PLUGIN = "the preset may be another plugin's"


class Vst3Target(NamedTuple):
    class_id: ClassId
    model: Model
    tags: dict[str, str]
    notes: tuple[str, ...]


class Targets:
    """The user's choices, and where they are silent, what the library knows."""

    def __init__(self, options: Options) -> None:
        self._db = options.db
        self._default = Choice.of(
            options.class_id,
            options.au_id,
            options.like,
            options.plugin,
            options.plugin_class,
            options.from_plugin,
        )
        self._mapped: dict[str, Choice] = {}
        if options.map is not None:
            from vstpreset.migration.map_file import read_map

            self._mapped = read_map(options.map)
        self._vst3: dict[object, Vst3Target | ConversionError] = {}
        output = options.output_format
        if output.takes == "vst3" and self._default.names_id and not self._default.class_id:
            raise UsageError(
                f"a {output.name} needs a VST3 class id of 32 hex digits, and the target given "
                "is a VST2 or AU plugin; add --to fxp, fxb or aupreset if that was meant"
            )

    def choice_for(self, preset: Preset) -> Choice:
        if not self._mapped:
            return self._default
        class_id, vst2_id, _ = ids_of(preset)
        keys = [preset.identity, *([class_id.swapped()] if class_id else [])]
        keys += [] if vst2_id is None else [f"{vst2_id:08X}"]
        if isinstance(preset, UnidentifiedState):
            classes = (ClassId(key) for key in self._mapped if len(key) == 32)
            keys += [one for one in classes if reaper_hash(one) == preset.class_hash]
        return next((self._mapped[key] for key in keys if key in self._mapped), self._default)

    def is_meant(self, preset: Preset) -> bool:
        """Whether an id, or the want of one, says that the chosen target is this preset's."""
        choice, class_id = self.choice_for(preset), ids_of(preset)[0]
        if isinstance(preset, UnidentifiedState):
            return preset.class_hash in (None, choice.class_id and reaper_hash(choice.class_id))
        code = plugin_code(preset)
        codes = (choice.vst2_id, choice.au_id and choice.au_id.subtype)
        if choice.is_from_map or (code is not None and code in codes):
            return True
        if class_id is not None and choice.class_id in (class_id, class_id.swapped()):
            return True
        chosen = [one for one in self._known[0] if one.class_id == choice.class_id]
        return find_successor(preset, chosen) is not None

    def vst3(self, preset: Preset) -> Vst3Target:
        key = plugin_key(preset)
        if key not in self._vst3:
            try:
                self._vst3[key] = self._find_vst3(preset)
            except ConversionError as error:
                self._vst3[key] = error
        found = self._vst3[key]
        if isinstance(found, ConversionError):
            raise found.with_traceback(None)
        return found

    def vst2(self, preset: Preset) -> tuple[int, Model, tuple[str, ...]]:
        choice, (_, own_id, au_id) = self.choice_for(preset), ids_of(preset)
        if own_id is None and not choice.names_id and isinstance(preset, UnidentifiedState):
            own_id = self.vst3(preset).class_id.vst2_id
        plugin_id = choice.vst2_id if choice.names_id else own_id
        if plugin_id is None:
            hint = f" (it is often the AU's subtype, {format_code(au_id.subtype)})" if au_id else ""
            raise ConversionError(
                f"the VST2 id for {describe_plugin(preset)} is not known{hint}; "
                "give its four characters with --class-id, or an .fxp of it with --like",
                "no-target",
            )
        notes = () if choice.is_from_map else _mismatch(own_id, plugin_id)
        return plugin_id, _model(choice, "VST2"), notes

    def au(self, preset: Preset) -> tuple[AuId, Model, tuple[str, ...]]:
        choice, (own_class, own_code, own_id) = self.choice_for(preset), ids_of(preset)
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
        return au_id, _model(choice, "AU"), () if choice.is_from_map else notes

    @functools.cached_property
    def _known(self) -> tuple[list[Candidate], Error | None]:
        """The library's classes. Its failure matters only where nothing else names a target."""
        from vstpreset.migration.candidates import known_classes

        try:
            return known_classes(self._db), None
        except Error as error:
            return [], error

    def _find_vst3(self, preset: Preset) -> Vst3Target:
        choice, (candidates, problem) = self.choice_for(preset), self._known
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
                f"no VST3 target is known for {describe_plugin(preset)}"
                + (f" ({problem})" if problem else "")
                + "; name it with --class-id, --like, --map or --plugin, or run "
                "`vstpreset plugins --scan` so that all installed plugins are known",
                "no-target",
            )
        if (origin := class_id.origin) and origin.is_controller:
            notes += ("the class id names a controller, and hosts look for the processor's",)
        model = choice.model if choice.model_format == "VST3" else None
        example = _first_example(known) if known and model is None else None
        tags = (plugin_tags_in(example.info) if example else {}) | (known.tags if known else {})
        return Vst3Target(class_id, model or model_of(example, class_id), tags | choice.tags, notes)


def plugin_key(preset: Preset) -> object:
    """Equal for presets that come from the same plugin."""
    if isinstance(preset, UnidentifiedState):
        return (preset.class_hash, preset.info.get("PlugInName"))
    return ids_of(preset) if isinstance(preset, Vst3Preset | AuPreset) else preset.identity


def _model(choice: Choice, plugin_format: str) -> Model:
    if choice.model is None:
        return Model(framing_of_id(choice.class_id))
    return choice.model if choice.model_format == plugin_format else Model(choice.model.framing)


def _first_example(candidate: Candidate) -> Preset | None:
    for path in candidate.examples:
        try:
            example = read_lazily(path)
            model_of(example)
        except Error:
            continue
        if example.identity == candidate.class_id and GUESS_TAG not in example.info:
            return example
    return None


def _check_choice(preset: Preset, choice: Choice, known: Candidate | None) -> tuple[str, ...]:
    """One target named for a mixed folder must not quietly take other plugins' presets."""
    own_class, own_id, _ = ids_of(preset)
    if isinstance(preset, UnidentifiedState) and choice.class_id and preset.class_hash is not None:
        fits = preset.class_hash == reaper_hash(choice.class_id)
        return () if fits else (f"{OTHER_PLUGIN}: REAPER's hash is not that of the target's id",)
    if known and any(
        old == own_class or old.vst2_id == own_id is not None for old in known.replaces
    ):
        return ()
    sealed_id = choice.model.vst2_id if choice.model else None
    if own_class is None and own_id is not None and sealed_id not in (None, own_id):
        raise ConversionError(
            f"this preset is of VST2 plugin {format_code(own_id)!r}, and the one to be like of "
            f"{format_code(sealed_id or 0)!r}; if the one succeeds the other, say so with --map",
            "foreign",
        )
    return _mismatch(plugin_code(preset), choice.vst2_id)


def _mismatch(own_id: int | None, target_id: int | None) -> tuple[str, ...]:
    if own_id is None or target_id is None or own_id == target_id:
        return ()
    old, new = format_code(own_id), format_code(target_id)
    return (f"{OTHER_PLUGIN}: its id is {old!r} and the target's is {new!r}",)
