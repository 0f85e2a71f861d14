"""Asks a plugin what presets mean, for `info`, `check` and `diff` with --plugin.

It is part of migration because a preset in another format is migrated first.
"""

from collections.abc import Callable
from typing import Self

from vstpreset.format.comparison import Difference
from vstpreset.format.plugin_class import PluginFormat
from vstpreset.format.plugin_ref import PluginRef, Relation, relation
from vstpreset.format.presets import Preset, UnidentifiedState
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.host import PluginClass, Reading
from vstpreset.migration.routes.migrator import RouteOptions
from vstpreset.migration.routes.open_plugins import OpenPlugins
from vstpreset.proof.state import LOADING_ADVICE, StateTest
from vstpreset.proof.tester import Tester
from vstpreset.resolver import Resolver
from vstpreset.resolver.choice import Choice
from vstpreset.resolver.pairs import foreign, source_class
from vstpreset.system.errors import ConversionError, UsageError
from vstpreset.system.host_settings import HostSettings
from vstpreset.system.notes import Note


class PresetChecker:
    """`plugin` is a path, a name, an id, or `auto` for the installed plugin of each preset."""

    def __init__(
        self,
        plugin: str,
        plugin_class: str | None,
        db: str | None,
        settings: HostSettings,
        notify: Callable[[Note], object] | None = None,
    ) -> None:
        if plugin == "auto" and plugin_class:
            raise UsageError(Note("usage", "{@plugin_class} needs {@plugin=PLUGIN}"))
        self._choice = Choice(plugin=plugin, plugin_class=plugin_class)
        self._resolver = Resolver(db, settings.timeout, choice=self._choice, notify=notify)
        self._plugins = OpenPlugins(settings, RouteOptions())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._plugins.__exit__()

    def prove(self, preset: Preset) -> list[Note]:
        """The warnings of a preset that takes effect just as it is. Raises for any other."""
        plugin = self._own_plugin(preset)
        if plugin is None:
            raise self._not_its_own(PluginRef.of(preset))
        ids = (plugin.id, *plugin.replaces)
        # Our host takes either byte order, since some frameworks' ids differ between systems.
        if isinstance(preset, Vst3Preset) and preset.class_id not in ids:
            template = (
                "its class id {old} is in the other byte order than {name}'s {new}, so DAWs on "
                "this system refuse it; `convert {@plugin}` corrects that"
            )
            note = Note(
                "byte-order", template, old=preset.class_id, name=plugin.name, new=plugin.id
            )
            raise ConversionError(note, "foreign")
        return _prove(self._plugins.state_test(plugin), preset)

    def readings(self, preset: Preset) -> tuple[list[Reading], list[Note]]:
        """What the plugin shows once it has loaded the preset, and warnings."""
        _, readings, warnings = self._read(preset, None)
        return readings, warnings

    def differences(self, old: Preset, new: Preset) -> tuple[list[Difference], list[Note]]:
        """The parameters that differ, and warnings."""
        plugin = self._own_plugin(new) or self._own_plugin(old)
        tester, before, warnings = self._read(old, plugin)
        other, after, more = self._read(new, plugin)
        if other is not tester:
            raise ConversionError(
                f"the presets are for different plugins: {tester.name} and {other.name}", "foreign"
            )
        earlier = {one.parameter.id: one for one in before}
        found = []
        for reading in after:
            was = earlier.get(key := reading.parameter.id)
            if was and not tester.agree(key, was.normalized, reading.normalized):
                pair, is_clear = (was, reading), str(was) != str(reading)
                shown = [str(one) if is_clear else f"{one} ({one.normalized:.5f})" for one in pair]
                found.append(Difference(reading.parameter.name, shown[0], shown[1]))
        return found, list(dict.fromkeys(warnings + more))

    def _read(
        self, preset: Preset, plugin: PluginClass | None
    ) -> tuple[Tester, list[Reading], list[Note]]:
        own = self._own_plugin(preset)
        if own is None or plugin not in (None, own):
            choice = self._choice
            if plugin is not None:
                choice = choice._replace(plugin=plugin.path, plugin_class=plugin.id)
            pair = self._resolver.pair(PluginRef.of(preset), None, choice)
            own, preset = pair.new, self._plugins.migrate(pair, preset).preset
        test = self._plugins.state_test(own)
        tester, warnings = test.tester, _prove(test, preset)
        tester.hold(preset)
        tester.find_drift()
        if not tester.shows_states:
            template = (
                "{name} does not update the values that it shows when it loads a preset, "
                "so they may not be the preset's"
            )
            warnings.append(Note("stale-values", template, name=tester.name))
        readings = [
            one
            for one in tester.plugin.readings()
            if tester.is_setting(one.parameter.id) and 0 <= one.normalized <= 1
        ]
        return tester, readings, warnings

    def _own_plugin(self, preset: Preset) -> PluginClass | None:
        """The plugin asked for, if the preset is in its format and is its own or declared so."""
        saved_by = PluginRef.of(preset)
        if not self._choice.names_plugin:
            found = self._resolver.source_plugin(saved_by)
            return found if found and found.format == saved_by.format else None
        classes = [one for one in self._named(saved_by) if one.format == saved_by.format]
        if isinstance(preset, UnidentifiedState) and len(classes) == 1:
            return classes[0]
        declared = (
            one for one in classes if relation(saved_by, PluginRef.of(one)) is Relation.DECLARED
        )
        return source_class(saved_by, classes) or next(declared, None)

    def _named(self, saved_by: PluginRef) -> tuple[PluginClass, ...]:
        prefer: PluginFormat = "VST2" if saved_by.format == "VST2" else "VST3"
        return self._resolver.classes(self._choice.plugin or "", self._choice.plugin_class, prefer)

    def _not_its_own(self, saved_by: PluginRef) -> ConversionError:
        if self._choice.plugin == "auto":
            note = Note("no-target", "{plugin} is not installed", plugin=saved_by)
            return ConversionError(note, "no-target")
        named = ", ".join(f"{one.name} ({one.format} {one.id})" for one in self._named(saved_by))
        return foreign(saved_by, named, Note("foreign", "`convert {@plugin}` migrates it"))


def _prove(test: StateTest, preset: Preset) -> list[Note]:
    try:
        return test.warnings(preset, test.prove(preset))
    except ConversionError as error:
        if error.cause != "ignored":
            raise
        note = Note(error.cause, "{reason}. {advice}", reason=error.message, advice=LOADING_ADVICE)
        raise ConversionError(note, error.cause) from None
