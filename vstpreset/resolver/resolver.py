"""The one place that is asked which plugin a name or a preset means."""

import functools
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

from vstpreset.format.plugin_class import PluginClass, PluginFormat
from vstpreset.format.plugin_ids import describe_plugin, ids_of, plugin_key
from vstpreset.format.presets import Preset, UnidentifiedState
from vstpreset.resolver import pairs, targets
from vstpreset.resolver.choice import Choice, mapped_choice
from vstpreset.resolver.pairs import PluginPair
from vstpreset.resolver.successors import SAME, KnownClass
from vstpreset.resolver.targets import AuTarget, Vst2Target, Vst3Target
from vstpreset.system.cache import OutcomeCache
from vstpreset.system.errors import ConversionError, Error, UsageError
from vstpreset.system.host_settings import DEFAULT_TIMEOUT

# The host and the index are imported on first use: a conversion of files may need neither.
if TYPE_CHECKING:
    from vstpreset.resolver.by_name import Found
    from vstpreset.resolver.inventory import Inventory


class Resolver:
    """Answers from the user's `choice` and map file first, then from what is installed or indexed.

    Each answer, and each failure, is worked out once. `store_scans` keeps what scans find in the
    index, and `notify` is told before plugins are loaded that the user did not name.
    """

    def __init__(
        self,
        db: str | None = None,
        timeout: float = DEFAULT_TIMEOUT,
        *,
        choice: Choice | None = None,
        map_file: str | None = None,
        store_scans: bool = True,
        notify: Callable[[str], None] | None = None,
    ) -> None:
        self._db, self._timeout = db, timeout
        self._store_scans, self._notify = store_scans, notify
        self.choice = choice or Choice.of()
        self._mapped: Mapping[str, Choice] = {}
        if map_file is not None:
            from vstpreset.resolver.map_file import read_map

            self._mapped = read_map(map_file, notify)
        self._cache = OutcomeCache()

    def choice_for(self, preset: Preset) -> Choice:
        return (mapped_choice(preset, self._mapped) if self._mapped else None) or self.choice

    # From a path, a name or an id. These may load plugins.

    def locate(
        self, spec: str, class_name: str | None = None, prefer: PluginFormat = "VST3"
    ) -> "Found":
        """What to give `open_plugin`. A name in both formats means the one to `prefer`."""
        from vstpreset.resolver.by_name import as_path, find_installed

        if not spec.strip():
            raise UsageError("name a plugin by its path, its name or its id")
        if path := as_path(spec):
            return path, class_name
        return find_installed(self._installed, spec, class_name, prefer)

    def classes(
        self, spec: str, class_name: str | None, prefer: PluginFormat
    ) -> tuple[PluginClass, ...]:
        """The class that is named, or all those of a module."""
        from vstpreset.resolver.by_name import classes_at

        return self._cache.get(
            ("classes", spec, class_name, prefer),
            lambda: classes_at(*self.locate(spec, class_name, prefer), self._timeout),
        )

    # From a preset, among the installed plugins. These may load plugins.

    def source_plugin(self, preset: Preset, spec: str | None = None) -> PluginClass | None:
        """The plugin that saved a preset: among the classes of `spec`, or else installed."""
        if spec is None or spec == "auto":
            return pairs.installed_source(self._installed, preset, None)
        return pairs.source_class(preset, self.classes(spec, None, pairs.own_format(preset)))

    def pair(
        self, preset: Preset, wanted: PluginFormat | None, choice: Choice | None = None
    ) -> PluginPair:
        """The plugins to migrate between. `wanted` is the output's format, or None for any."""
        choice = choice or self.choice_for(preset)
        is_wrapped = bytes((preset.payload or b"")[:4]) == b"VstW"
        key = ("pair", plugin_key(preset), is_wrapped, wanted, choice.plugin, choice.plugin_class)
        return self._cache.get(key, lambda: self._find_pair(preset, wanted, choice))

    # From a preset, the options and the index. These load no plugin.

    def vst3_target(self, preset: Preset) -> Vst3Target:
        return self._cache.get(
            ("vst3", plugin_key(preset)),
            lambda: targets.vst3_target(preset, self.choice_for(preset), *self._known),
        )

    def vst2_target(self, preset: Preset, *, as_bank: bool) -> Vst2Target:
        choice, own_id = self.choice_for(preset), ids_of(preset)[1]
        if own_id is None and not choice.names_id and isinstance(preset, UnidentifiedState):
            own_id = self.vst3_target(preset).class_id.vst2_id
        return targets.vst2_target(preset, choice, own_id, as_bank)

    def au_target(self, preset: Preset) -> AuTarget:
        return targets.au_target(preset, self.choice_for(preset))

    def is_meant(self, preset: Preset) -> bool:
        """Whether the chosen target is this preset's."""
        return targets.is_meant(preset, self.choice_for(preset), self._known[0])

    def _find_pair(self, preset: Preset, wanted: PluginFormat | None, choice: Choice) -> PluginPair:
        notes: tuple[str, ...] = ()
        is_named = choice.plugin not in (None, "auto")
        if is_named:
            classes = self.classes(choice.plugin or "", choice.plugin_class, wanted or "VST3")
            new, is_related = pairs.named_target(classes, preset, choice, wanted)
        else:
            new, rule = pairs.installed_successor(self._installed, preset, choice, wanted or "VST3")
            is_related = True
            if rule not in (None, SAME):
                notes += (f"for {new.name}, found by {rule}",)
        old = None
        if choice.from_plugin not in (None, "auto"):
            old = self.source_plugin(preset, choice.from_plugin)
            if old is None and choice.is_from_map:
                raise ConversionError(
                    f"the map's from_plugin is not {describe_plugin(preset)}", "foreign"
                )
            if old is None:
                notes += ("--from-plugin is not this preset's plugin, and was not used",)
        is_chosen = choice.is_from_map or old is not None
        is_related = is_related or is_chosen
        if not is_related and pairs.is_foreign(preset, new):
            raise ConversionError(
                f"the preset is for {describe_plugin(preset)}, not for {new.name} ({new.id}); "
                "if that is its new version, say so with --from-plugin or --map",
                "foreign",
            )
        old = old or pairs.installed_source(self._installed, preset, new, is_named)
        return PluginPair(new, old, is_related, tuple(choice.parameters.items()), notes, is_chosen)

    @functools.cached_property
    def _installed(self) -> "Inventory":
        from vstpreset.resolver.inventory import Inventory

        return Inventory.installed(
            self._db, self._timeout, cache=self._store_scans, notify=self._notify
        )

    @functools.cached_property
    def _known(self) -> tuple[list[KnownClass], Error | None]:
        """The index's classes. Its failure matters only where nothing else names a target."""
        from vstpreset.resolver.known_classes import known_classes

        try:
            return known_classes(self._db), None
        except Error as error:
            return [], error
