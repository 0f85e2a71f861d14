"""Editing a preset in the plugin's own window, so that the work survives any ending."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from vstpreset.authoring.capture import (
    Destination,
    ValueLostError,
    check_held,
    file_content,
    untested,
)
from vstpreset.authoring.recovery import RecoveryFile
from vstpreset.authoring.setup import Prepared, Setup, prepare
from vstpreset.format import Preset, Vst2Bank
from vstpreset.format.plugin_ref import PluginRef
from vstpreset.format.presets import PluginPreset
from vstpreset.host import NoEditorError, Plugin, PluginDiedError, Reading
from vstpreset.host.errors import StuckInterrupt
from vstpreset.host.worker.settling import changed
from vstpreset.system.errors import ConversionError, FileError
from vstpreset.system.notes import Command, Note
from vstpreset.system.paths import true_path
from vstpreset.system.saving import NOT_REPLACED, save

Opener = Callable[[bool], Plugin]
"""Opens the plugin. True asks for `editor=True`, whatever the user has said."""


class Change(NamedTuple):
    before: Reading | None
    """None for a parameter that the plugin has added."""
    after: Reading


class Edited(NamedTuple):
    changes: list[Change]
    has_new_state: bool
    warnings: list[str]


@contextmanager
def ready_to_show(
    opener: Opener, setup: Setup, check: Callable[[Plugin], None]
) -> Iterator[tuple[Plugin, Prepared]]:
    """The plugin with its setup applied.

    Its window is to open anyway, so one that ignores the preset until then need not be
    given `editor=True`.
    """
    for shows_first in (False, True):
        with opener(shows_first) as plugin:
            check(plugin)
            if not plugin.has_editor():
                advice = Command(
                    " `inspect` lists its parameters, and `capture --set` changes them."
                )
                name = plugin.plugin_class.name
                raise NoEditorError(
                    Note("no-editor", "{plugin} has no editor.{advice}", plugin=name, advice=advice)
                )
            try:
                prepared = prepare(plugin, setup)
            except ConversionError as error:
                if shows_first or error.cause != "ignored":
                    raise
                continue
            yield plugin, prepared
            return


class PresetEditor:
    """Unless `run` returns, or is interrupted at an open window, `recovery` holds the work."""

    def __init__(self, opener: Opener, setup: Setup, path: str, destination: Destination) -> None:
        self._opener, self._setup = opener, setup
        self._path, self._destination = path, destination
        self._bank = destination.takes_bank(setup.preset)
        self.recovery = RecoveryFile(path)
        self.is_saved = False
        self.plugin: PluginRef | None = None
        """The one that is edited, once it has been opened."""

    def run(self, *, force: bool, dry_run: bool, notify: Callable[[str], None]) -> Edited:
        with ready_to_show(self._opener, self._setup, self._check) as (plugin, prepared):
            warnings = prepared.warnings
            if dry_run:
                return Edited([], False, warnings)
            before = {each.parameter.id: each for each in plugin.readings()}
            start = plugin.capture(bank=self._bank)
            notify("Close the window to save. Ctrl-C here saves nothing.")
            self._mention_earlier_work(notify)
            preset = self._edit(plugin, notify)
            changes: list[Change] = []
            try:
                changes = _changes(plugin, before)
                settings = _settings(plugin, changes)
                settings += _untouched(plugin, prepared.readings, changes)
                warnings += self._check_held(plugin, preset, settings)
            except PluginDiedError as error:
                warnings.append(untested(error))
            data = file_content(preset, self._destination, self._setup.preset)
            _, remark = save(self._path, data, force=force, dry_run=False)
            if remark and remark.code == NOT_REPLACED.code:
                raise FileError(
                    "a file of that name appeared while the window was open, and was left alone.",
                    path=self._path,
                )
            self.is_saved = True
            self.recovery.discard()
            return Edited(changes, preset.payload != start.payload, warnings)

    def _mention_earlier_work(self, notify: Callable[[str], None]) -> None:
        for kept in self.recovery.left_by_earlier_edits():
            if true_path(kept) != true_path(self._setup.path or os.curdir):
                template = (
                    "warning: an earlier edit left unsaved work in {path}. To go on from it, "
                    "press Ctrl-C and edit that file. Otherwise you can delete it."
                )
                notify(Note("earlier-work", template, path=kept))

    def _check(self, plugin: Plugin) -> None:
        self.plugin = PluginRef.of(plugin.plugin_class)
        self._destination.check(plugin)
        if self._destination.suffix == ".fxp":
            self._destination.check_state(plugin, plugin.capture())

    def _edit(self, plugin: Plugin, notify: Callable[[str], None]) -> PluginPreset:
        def keep(preset: PluginPreset) -> None:
            was_kept = self.recovery.problem is None
            destination = self._destination._replace(suffix=self._suffix_for(preset))
            data = file_content(preset, destination, self._setup.preset)
            self.recovery.keep(data, destination.suffix)
            if was_kept and self.recovery.problem:
                template = "warning: no copy is kept in case of a crash: {reason}"
                notify(Note("no-recovery", template, reason=self.recovery.problem.message))

        try:
            preset = plugin.edit(bank=self._bank, on_change=keep)
        except KeyboardInterrupt as interrupt:
            if not isinstance(interrupt, StuckInterrupt):
                self.recovery.discard()
            raise
        keep(preset)
        self._destination.check_state(plugin, preset)
        return preset

    def _suffix_for(self, preset: Preset) -> str:
        if self._destination.format != "VST2":
            return self._destination.suffix
        return ".fxb" if isinstance(preset, Vst2Bank) else ".fxp"

    def _check_held(self, plugin: Plugin, preset: Preset, readings: list[Reading]) -> list[str]:
        """Warnings, if the preset holds the readings. It raises if not."""
        try:
            check_held(plugin, preset, readings)
        except ValueLostError:
            with self._opener(True) as shown:
                check_held(shown, preset, readings)
            name = plugin.plugin_class.name
            return [f"{name} loads this preset only once its window has been open"]
        return []


def _changes(plugin: Plugin, before: Mapping[int, Reading]) -> list[Change]:
    """The parameters that the user moved, without meters and whatever else moves by itself."""
    values = shown = plugin.values()
    moving = set(values)
    for _ in range(2):
        plugin.wait(0)
        earlier, values = values, plugin.values()
        moving &= changed(earlier, values, 0).keys()
    old = {key: reading.normalized for key, reading in before.items()}
    # Waiting has the controller show the saved state, which hides an edit that this lacks.
    values = values | {key: value for key, value in changed(old, shown).items() if key in values}
    keys = (changed(old, values).keys() | (values.keys() - old.keys())) - moving
    found = {
        each.id: values[each.id]
        for each in plugin.parameters
        if each.id in keys and "read-only" not in each.flags and 0 <= values[each.id] <= 1
    }
    return [Change(before.get(now.parameter.id), now) for now in plugin.readings(found)]


def _untouched(plugin: Plugin, readings: list[Reading], changes: list[Change]) -> list[Reading]:
    """Those of the values set before the window opened that it has left alone."""
    left = {each.id for each in plugin.parameters} - {each.after.parameter.id for each in changes}
    return [each for each in readings if each.parameter.id in left]


def _settings(plugin: Plugin, changes: list[Change]) -> list[Reading]:
    """The new readings but for meters. VST2 does not mark those, but few are automatable."""
    readings = [change.after for change in changes]
    if plugin.plugin_class.format == "VST3" or not any(
        "automatable" in each.flags for each in plugin.parameters
    ):
        return readings
    return [each for each in readings if "automatable" in each.parameter.flags]
