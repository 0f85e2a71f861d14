"""Saving a plugin's present state in the format that a file name asks for."""

import os
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from vstpreset.authoring.setup import Setup, alike, is_only_shown_wrong, prepare
from vstpreset.format import Preset, Vst2Bank, Vst3Preset
from vstpreset.format.containers import json_preset
from vstpreset.format.plugin_class import PluginFormat
from vstpreset.format.presets import PluginPreset
from vstpreset.host import Plugin, PluginDiedError, Reading
from vstpreset.proof.state import LOADING_ADVICE
from vstpreset.system.data import Data
from vstpreset.system.errors import ConversionError, Error, FileError, UsageError
from vstpreset.system.files import system_path
from vstpreset.system.notes import Note

_FORMATS: dict[str, PluginFormat | None] = {
    ".vstpreset": "VST3",
    ".fxp": "VST2",
    ".fxb": "VST2",
    ".json": None,
}
# They describe the file that they were in, not the sound.
_NOT_INHERITED = ("Name", "FileName", "ProgramDataKind", "VST3UniqueID")


class ValueLostError(ConversionError):
    """A plugin does not get a value back from the state that it saves."""

    def __init__(self, problem: str, advice: str) -> None:
        note = Note("value-lost", "{problem} {advice}.", problem=problem, advice=advice)
        super().__init__(note, "ignored")
        self.problem = problem


class Captured(NamedTuple):
    data: Data
    readings: list[Reading]
    """What each parameter that was set reads."""
    warnings: list[str]


class Destination(NamedTuple):
    name: str
    suffix: str
    tags: Mapping[str, str]

    @classmethod
    def of(cls, path: str, name: str | None, tags: Mapping[str, str]) -> "Destination":
        stem, suffix = os.path.splitext(os.path.basename(path))
        suffix = suffix.lower()
        if suffix not in _FORMATS:
            raise UsageError(f"the output's name must end in {', '.join(_FORMATS)}", path=path)
        if _FORMATS[suffix] == "VST2" and tags:
            raise UsageError(f"an {suffix} file has no place for tags; .json has")
        if name is not None and _FORMATS[suffix] != "VST2":
            tags = {"Name": name, **tags}
        return cls(stem if name is None else name, suffix, tags)

    @property
    def format(self) -> PluginFormat | None:
        """The kind of plugin whose state it can hold. None is either."""
        return _FORMATS[self.suffix]

    def takes_bank(self, origin: Preset | None) -> bool:
        return self.suffix == ".fxb" or (self.suffix == ".json" and isinstance(origin, Vst2Bank))

    def check_state(self, plugin: Plugin, preset: Preset) -> None:
        if self.suffix == ".fxp" and isinstance(preset, Vst2Bank):
            raise UsageError(
                f"{plugin.plugin_class.name} saves only whole banks; name an .fxb file"
            )

    def check(self, plugin: Plugin) -> None:
        about = plugin.plugin_class
        if self.format not in (None, about.format):
            fitting = ", ".join(
                key for key, kind in _FORMATS.items() if kind in (None, about.format)
            )
            raise UsageError(
                f"{about.path} is a {about.format} plugin, so its state goes in {fitting}, not "
                f"{self.suffix}. `convert` then moves it to another format."
            )


def is_taken(path: str) -> bool:
    """Whether a file has this name. A folder of that name is an error."""
    if os.path.isdir(system_path(path)):
        raise FileError("cannot write: it is a folder, not a file", path=path)
    return os.path.lexists(system_path(path))


def capture_file(plugin: Plugin, destination: Destination, setup: Setup) -> Captured:
    """The file's content once the setup is applied to a plugin in its initial state."""
    try:
        return _capture(plugin, destination, setup)
    except ValueLostError as error:
        if not _works_from_a_program(plugin, destination, setup):
            raise
        # A program changes other values too, so choosing one is left to the user.
        advice = Note(
            "needs-program", "It keeps the value if you start from a program: add {@program=0}"
        )
        raise ValueLostError(error.problem, advice) from None


def _works_from_a_program(plugin: Plugin, destination: Destination, setup: Setup) -> bool:
    """Whether it helps to choose a program first. Until then some plugins save a faulty state."""
    if setup.preset or setup.program is not None:
        return False
    try:
        plugin.reset()
        return not _capture(plugin, destination, setup._replace(program="0")).warnings
    except Error:
        return False


def _capture(plugin: Plugin, destination: Destination, setup: Setup) -> Captured:
    readings, warnings = prepare(plugin, setup)
    origin = setup.preset
    preset = plugin.capture(bank=destination.takes_bank(origin))
    destination.check_state(plugin, preset)
    try:
        check_held(plugin, preset, readings)
    except PluginDiedError as error:
        warnings.append(untested(error))
    return Captured(file_content(preset, destination, origin), readings, warnings)


def untested(error: Error) -> Note:
    template = "the preset could not be tested by loading it: {reason}"
    return Note("untested", template, reason=error.message)


def file_content(preset: PluginPreset, destination: Destination, origin: Preset | None) -> Data:
    """The bytes to write. It also gives `preset` its name and tags."""
    preset.name = destination.name
    for key, value in origin.info.items() if origin else ():
        if key not in _NOT_INHERITED:
            preset.info.setdefault(key, value)
    if isinstance(preset, Vst3Preset) and "Name" in preset.info:
        preset.info["Name"] = destination.name
    preset.info.update(destination.tags)
    return json_preset.write([preset]) if destination.suffix == ".json" else preset.to_data()


def check_held(plugin: Plugin, preset: Preset, readings: Sequence[Reading]) -> None:
    """Raises unless a new instance gets these values from the preset: one may be only shown."""
    settings = [each for each in readings if each.parameter.replayable]
    if not settings:
        return
    plugin.reset()
    initial = plugin.values()
    plugin.restore(preset)
    values, differences = plugin.values(), []
    keys = [each.parameter.id for each in settings]
    loaded = {key: plugin.get(key) for key in keys if key in values}
    for wanted in settings:
        key, name = wanted.parameter.id, wanted.parameter.name
        now = loaded.get(key)
        if now and alike(now, wanted):
            continue
        if now is None or values[key] == initial.get(key):
            if now and is_only_shown_wrong(plugin, wanted, now):
                continue
            raise ValueLostError(
                f"{plugin.plugin_class.name} shows {name!r} as {wanted}, but loses that value "
                "when the preset is saved and loaded again.",
                LOADING_ADVICE,
            )
        differences.append(f"{name!r} reads {wanted}, but loads from the preset as {now}")
    if differences:
        reason = f"{plugin.plugin_class.name} saves another value: {'; '.join(differences)}."
        raise ConversionError(reason, "mismatch")
