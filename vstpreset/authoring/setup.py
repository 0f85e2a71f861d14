"""Putting a plugin in the state a user asks for: a preset, a program, then single values."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from vstpreset.format import ClassId, Preset, UnidentifiedState, Vst2Bank, Vst2Program, Vst3Preset
from vstpreset.format.bundle import binary_platforms
from vstpreset.format.containers import CONTAINERS, GENERIC_SUFFIXES, identify
from vstpreset.format.plugin_class import PluginFormat
from vstpreset.format.plugin_ref import PluginRef, relation
from vstpreset.format.presets import Damaged
from vstpreset.format.reading import load, presets_in
from vstpreset.host import (
    Exportable,
    ParameterError,
    Plugin,
    PluginError,
    PluginLoadError,
    Reading,
    WrongPluginError,
)
from vstpreset.host.preset_ids import accepted_preset
from vstpreset.proof.state import LOADING_ADVICE, StateTest
from vstpreset.proof.tester import Tester
from vstpreset.system.errors import ConversionError, Error, FormatError, UsageError
from vstpreset.system.files import system_path
from vstpreset.system.host_settings import HostSettings
from vstpreset.system.notes import Command, Note

# Plugins round what they are given, so a value counts as kept if it reads the same or is this near.
_NEAR = 1e-3
_NEAR_TEXT = 1e-5


class Assignment(NamedTuple):
    parameter: str | int
    value: str | float
    """Text as the plugin shows it, or a normalized value."""


class Setup(NamedTuple):
    preset: Preset | None = None
    path: str = ""
    """The preset's file, which errors and warnings about the preset then name."""
    unit: str | None = None
    slot: int | None = None
    program: str | None = None
    assignments: Sequence[Assignment] = ()
    notes: Sequence[str] = ()
    """Warnings from making the preset fit the plugin."""

    @property
    def format(self) -> PluginFormat:
        """The kind of plugin that it is for, where a name could mean either."""
        return "VST2" if isinstance(self.preset, Vst2Program | Vst2Bank) else "VST3"

    def naming_preset(self, error: Error) -> Error:
        """The same error, now about the preset's file if it has one."""
        if self.path:
            if error.path:  # the plugin's, which stays in the message
                error.notes = (error.message,)
            error.path = self.path
        return error


class Prepared(NamedTuple):
    readings: list[Reading]
    """What each parameter that was set now reads."""
    warnings: list[str]


def is_preset_file(path: str) -> bool:
    """Whether this is a preset's file, and not a plugin's path or name.

    The content decides. A file that is neither, or is missing, counts if it is named like a
    preset, so that reading it says what is wrong.
    """
    native = system_path(path)
    if os.path.isdir(native):
        return False
    if os.path.isfile(native):
        if binary_platforms(Path(path)):
            return False
        with suppress(Error):
            identify(load(path, lazy=True))
            return True
    suffix = os.path.splitext(path)[1].lower()
    return suffix not in GENERIC_SUFFIXES and any(suffix in one.suffixes for one in CONTAINERS)


def read_one(path: str) -> Preset:
    source = load(path)
    found = list(presets_in(source, identify(source)))
    if not found:
        raise FormatError("the file holds no plugin state", path=path)
    if len(found) > 1:
        reason = Note(
            "several-presets",
            "the file holds {count} presets; {remedy} saves each as a file of its own",
            count=len(found),
            remedy=Command("`convert --to native`", "`convert` with to='native'"),
        )
        raise FormatError(reason, path=path)
    if isinstance(found[0], Damaged):
        raise FormatError(found[0].reason, path=path)
    return found[0]


def open_for(setup: Setup, path: str, class_name: str | None, settings: HostSettings) -> Plugin:
    """The opened plugin. In a module of several, the preset says which is meant."""
    if class_name is None and isinstance(setup.preset, Vst3Preset | Vst2Program | Vst2Bank):
        try:
            return Plugin(path, setup.preset.identity, settings)
        except PluginLoadError:
            pass  # It may be a successor's module; if not, the errors below say it better.
    return Plugin(path, class_name, settings)


def prepare(plugin: Plugin, setup: Setup) -> Prepared:
    """The readings and warnings from applying a setup to a plugin in its initial state."""
    preset, warnings = setup.preset, list[str]()
    is_part = isinstance(preset, Vst3Preset) and preset.program is not None
    if not is_part and (setup.unit, setup.slot) != (None, None):
        raise UsageError(
            Note(
                "not-a-part", "{@unit} and {@slot} need a {@preset} that holds program or unit data"
            )
        )
    if preset and setup.program is not None and not (is_part or isinstance(preset, Vst2Bank)):
        raise UsageError(
            Note(
                "program-and-preset",
                "{@program} would replace what {@preset} loads; give one of them",
            )
        )
    # A part goes into the chosen program; a program is chosen from the loaded bank.
    if is_part and setup.program is not None:
        _select(plugin, setup.program)
    if preset:
        try:
            found = _load_part(plugin, preset, setup) if is_part else _load_whole(plugin, preset)
        except (PluginError, ConversionError) as error:
            raise setup.naming_preset(error) from None
        warnings += [
            _about(setup.path, warning) for warning in (*setup.notes, *preset.warnings, *found)
        ]
    if not is_part and setup.program is not None:
        _select(plugin, setup.program)
    readings, lost = _set(plugin, setup.assignments)
    return Prepared(readings, warnings + lost)


def _about(path: str, warning: str) -> Note:
    note = Note.of(warning, "warning")
    return Note(note.code, "{path}: {reason}", path=path, reason=note) if path else note


def _load_whole(plugin: Plugin, preset: Preset) -> list[str]:
    target, warnings = plugin.plugin_class, list[str]()
    if isinstance(preset, UnidentifiedState) and target.format == "VST3":
        class_id = ClassId(target.id)
        if preset.class_hash is None:
            template = "the file names no plugin, and was taken to be {plugin}'s"
            warnings.append(Note("plugin-assumed", template, plugin=target.name))
        elif not relation(PluginRef.of(preset), PluginRef.of(target)).is_own:
            raise WrongPluginError(
                f"the preset is for the plugin that REAPER numbers {preset.class_hash}, but "
                f"{target.name} is {class_id.reaper_hash}."
            )
        preset = preset.identify(class_id)
    accepted_preset(preset, target, check_id=True)
    tester = Tester(plugin, bank=isinstance(preset, Vst2Bank))
    test = StateTest(tester)
    try:
        trial = test.prove(preset)
    except ConversionError as error:
        tester.put_back()
        advised = Note(
            error.message.code,
            "{reason}. {advice}. If the preset is from an older version, use {remedy}.",
            reason=error.message,
            advice=LOADING_ADVICE,
            remedy=Command("`convert --plugin`", "`convert` with plugin="),
        )
        raise ConversionError(advised, error.cause) from None
    except PluginError:
        tester.put_back()
        raise
    tester.load(preset)  # into a new instance, which has no trace of the test
    return warnings + test.warnings(preset, trial._replace(inherited=()))


def _load_part(plugin: Plugin, preset: Preset, setup: Setup) -> list[str]:
    unit = None if setup.unit is None else _unit_id(plugin, setup.unit)
    before = plugin.capture().payload
    plugin.restore(preset, unit=unit, slot=setup.slot)
    if plugin.capture().payload != before:
        return []
    template = "{plugin}'s state did not change; " + (
        "either it held this data already, or it ignored it"
        if setup.slot is None
        else "if slot {slot} is not the one that plays, choose it with {@program}"
    )
    return [Note("state-unchanged", template, plugin=plugin.plugin_class.name, slot=setup.slot)]


def _unit_id(plugin: Plugin, wanted: str) -> int:
    units = plugin.describe().units
    matches = [unit for unit in units if str(unit.id) == wanted] or [
        unit for unit in units if unit.name.casefold() == wanted.casefold()
    ]
    if len(matches) != 1:
        listed = ", ".join(f"{unit.id} ({unit.name})" for unit in matches or units) or "none"
        problem = "several units called" if matches else "no unit"
        raise PluginError(f"{plugin.plugin_class.name} has {problem} {wanted!r}. Units: {listed}.")
    return matches[0].id


def _select(plugin: Plugin, wanted: str) -> None:
    """Selects a program by name, else by number; either may follow `LIST/`."""
    programs = plugin.exportable("programs")

    def spellings(item: Exportable, last: object) -> tuple[str, str]:
        return str(last), f"{item.group}/{last}"

    folded = wanted.casefold()
    matches = (
        [each for each in programs if wanted in spellings(each, each.name)]
        or [each for each in programs if folded in map(str.casefold, spellings(each, each.name))]
        or [each for each in programs if folded in map(str.casefold, spellings(each, each.number))]
    )
    name = plugin.plugin_class.name
    if not matches:
        raise PluginError(f"{name} has no program {wanted!r}. `inspect` lists those it has.")
    if len(matches) > 1:
        listed = ", ".join(spellings(each, each.number)[bool(each.group)] for each in matches[:20])
        raise PluginError(f"{name} has several programs {wanted!r}. Give one of: {listed}")
    plugin.select_program(matches[0].number, matches[0].owner_id)


def _set(plugin: Plugin, assignments: Sequence[Assignment]) -> tuple[list[Reading], list[str]]:
    asked: dict[int, tuple[Assignment, Reading]] = {}
    unshown: dict[int, Reading] = {}
    # A change of program overwrites other values, so it goes first.
    for assignment in sorted(assignments, key=lambda each: not _changes_program(plugin, each)):
        before = plugin.get(assignment.parameter)
        reading, key = _set_one(plugin, assignment), before.parameter.id
        asked[key] = assignment, reading
        unshown.pop(key, None)
        is_stuck = not alike(before, reading) and plugin.values().get(key) == before.normalized
        if (
            is_stuck
            and reading.parameter.replayable
            and is_only_shown_wrong(plugin, reading, before)
        ):
            unshown[key] = reading
    warnings, present = list[str](), {parameter.id for parameter in plugin.parameters}
    for key, (assignment, wanted) in list(asked.items()):
        if key not in present:
            warnings.append(f"{wanted.parameter.name!r} was set, but a later setting removed it")
            del asked[key]
        elif key in unshown:
            template = "{name!r} is saved as {wanted}, though the plugin goes on showing {shown}"
            name, shown = wanted.parameter.name, str(plugin.get(key))
            warnings.append(Note("not-shown", template, name=name, wanted=str(wanted), shown=shown))
        elif isinstance(assignment.value, str) and (now := plugin.get(key)).text != wanted.text:
            # A later setting may have moved it, or changed its range.
            try:
                asked[key] = assignment, _set_one(plugin, Assignment(key, assignment.value))
            except ParameterError:
                warnings.append(_now_reads(wanted, now))
    readings = []
    for key, (assignment, wanted) in asked.items():
        readings.append(now := unshown.get(key) or plugin.get(key))
        if isinstance(assignment.value, str) and not alike(now, wanted, _NEAR_TEXT):
            moved = Note(
                "value-moved",
                "{problem}: a later {setting}, or the plugin, has moved it.",
                problem=_now_reads(wanted, now),
                setting=Command("--set", "setting"),
            )
            raise ParameterError(moved)
        if not alike(now, wanted):
            warnings.append(_now_reads(wanted, now))
    return readings, warnings


def _set_one(plugin: Plugin, assignment: Assignment) -> Reading:
    """What the parameter should read, now that it is set."""
    key, value = assignment
    normalized = plugin.normalize(key, value) if isinstance(value, str) else value
    (reading,) = plugin.readings({key: normalized})
    plugin.set(key, normalized=normalized)
    return reading


def is_only_shown_wrong(plugin: Plugin, wanted: Reading, shown: Reading) -> bool:
    """Whether the saved state has the value, though the plugin goes on showing the old one."""
    held = plugin.capture().payload
    other, again = (
        plugin.apply({each.parameter.id: each.normalized}).preset.payload
        for each in (shown, wanted)
    )
    return held == again != other


def _now_reads(wanted: Reading, now: Reading) -> str:
    return f"{wanted.parameter.name!r} was set to {wanted}, but reads {now}"


def alike(one: Reading, other: Reading, near: float = _NEAR) -> bool:
    return one.text == other.text or abs(one.normalized - other.normalized) <= near


def _changes_program(plugin: Plugin, assignment: Assignment) -> bool:
    # Some parameters exist only once another has been set.
    try:
        return "program-change" in plugin.parameter(assignment.parameter).flags
    except PluginError:
        return False
