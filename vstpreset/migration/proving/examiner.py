"""Asks a plugin what presets mean, for `info`, `check` and `diff` with --plugin."""

from typing import Self

from vstpreset.format.comparison import Difference
from vstpreset.format.errors import ConversionError, UsageError
from vstpreset.format.presets import Preset, UnidentifiedState
from vstpreset.host import PluginClass, Reading
from vstpreset.migration.choice import Choice, plugin_format
from vstpreset.migration.proving.bench import Bench, Evidence
from vstpreset.migration.proving.lookup import Lookup, PluginFormat
from vstpreset.migration.proving.migrator import Wishes
from vstpreset.migration.proving.workshop import Workshop
from vstpreset.migration.successors import describe_plugin


class Examiner:
    """`plugin` is a path, a name, an id, or `auto` for the installed plugin of each preset."""

    def __init__(
        self, plugin: str, plugin_class: str | None, db: str | None, timeout: float, settle: float
    ) -> None:
        if plugin == "auto" and plugin_class:
            raise UsageError("--class needs --plugin PLUGIN")
        self._choice = Choice.of(plugin=plugin, plugin_class=plugin_class)
        self._lookup = Lookup(db, timeout)
        self._workshop = Workshop(timeout, settle, Wishes())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._workshop.close()

    def prove(self, preset: Preset) -> list[str]:
        """Raises unless the preset takes effect just as it is. Gives warnings."""
        plugin = self._own_plugin(preset)
        if plugin is None:
            raise self._not_its_own(preset)
        bench = self._workshop.bench(plugin)
        return bench.warnings(_proven(bench, preset))

    def readings(self, preset: Preset) -> list[Reading]:
        bench, values = self._values(preset, None)
        return bench.plugin.readings(values)

    def differences(self, old: Preset, new: Preset) -> list[Difference]:
        plugin = self._own_plugin(new) or self._own_plugin(old)
        bench, before = self._values(old, plugin)
        texts = {one.parameter.id: one for one in bench.plugin.readings(before)}
        other, after = self._values(new, plugin)
        if other is not bench:
            raise ConversionError(f"the presets are of {bench.name} and of {other.name}", "foreign")
        changed = {
            key: value
            for key, value in after.items()
            if key in texts and not bench.agree(key, before, after)
        }
        found = []
        for reading in bench.plugin.readings(changed):
            pair = (texts[reading.parameter.id], reading)
            is_clear = str(pair[0]) != str(pair[1])
            shown = [str(one) if is_clear else f"{one} ({one.normalized:.5f})" for one in pair]
            found.append(Difference(reading.parameter.name, shown[0], shown[1]))
        return found

    def _values(self, preset: Preset, plugin: PluginClass | None) -> tuple[Bench, dict[int, float]]:
        """Leaves the plugin in the preset's state. One of another format is migrated first."""
        own = self._own_plugin(preset)
        if own is None or plugin not in (None, own):
            choice = self._choice
            if plugin is not None:
                choice = choice._replace(plugin=plugin.path, plugin_class=plugin.id)
            couple = self._lookup.couple(preset, choice, None)
            own, preset = couple.new, self._workshop.migrate(couple, preset).preset
        bench = self._workshop.bench(own)
        _proven(bench, preset)
        values = bench.load(preset).values
        shown = {one.id for one in bench.plugin.parameters if one.replayable}
        return bench, {
            key: value for key, value in values.items() if key in shown and 0 <= value <= 1
        }

    def _own_plugin(self, preset: Preset) -> PluginClass | None:
        """The plugin asked for, if the preset is in its format and is its own or declared so."""
        kind = plugin_format(preset)
        if self._choice.plugin in (None, "auto"):
            found = self._lookup.own_plugin(preset)
            return found if found and found.format == kind else None
        classes = [one for one in self._named(preset) if one.format == kind]
        if isinstance(preset, UnidentifiedState) and len(classes) == 1:
            return classes[0]
        return self._lookup.taker(preset, classes)

    def _named(self, preset: Preset) -> tuple[PluginClass, ...]:
        prefer: PluginFormat = "VST2" if plugin_format(preset) == "VST2" else "VST3"
        return self._lookup.named(self._choice.plugin or "", self._choice.plugin_class, prefer)

    def _not_its_own(self, preset: Preset) -> ConversionError:
        if self._choice.plugin == "auto":
            return ConversionError(f"{describe_plugin(preset)} is not installed", "no-target")
        named = ", ".join(f"{one.name} ({one.format} {one.id})" for one in self._named(preset))
        return ConversionError(
            f"the preset is of {describe_plugin(preset)}, not of {named}; "
            "`convert --plugin` migrates it, if the one succeeds the other",
            "foreign",
        )


def _proven(bench: Bench, preset: Preset) -> Evidence:
    evidence = bench.prove(preset)
    bench.check_not_a_reset(preset, evidence.loaded)
    return evidence
