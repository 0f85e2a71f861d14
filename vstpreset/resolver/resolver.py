"""The one place that is asked which plugin a name or a preset means."""

import functools
from collections.abc import Callable, Mapping
from threading import Event
from typing import TYPE_CHECKING

from vstpreset.format.plugin_class import PluginClass, PluginFormat
from vstpreset.format.plugin_ref import PluginRef, Relation, relation
from vstpreset.format.presets import Preset
from vstpreset.resolver import pairs, targets
from vstpreset.resolver.candidates import find_candidate
from vstpreset.resolver.choice import Choice, mapped_choice
from vstpreset.resolver.known import KnownPlugins, indexed_name
from vstpreset.resolver.pairs import PluginPair
from vstpreset.resolver.successors import found_by
from vstpreset.resolver.targets import Target
from vstpreset.system.cache import OutcomeCache
from vstpreset.system.errors import ConversionError, UsageError
from vstpreset.system.files import StrPath
from vstpreset.system.host_settings import DEFAULT_TIMEOUT
from vstpreset.system.notes import Note

# The host and the index are imported on first use: a conversion of files may need neither.
if TYPE_CHECKING:
    from vstpreset.resolver.by_name import Found
    from vstpreset.resolver.inventory import Inventory

_NOT_ITS_PLUGIN = Note(
    "old-plugin-unused", "{@from_plugin} is not this preset's plugin, and was not used"
)


class Resolver:
    """Answers from the user's `choice` and map file first, then from what is installed or indexed.

    Each answer, and each failure, is worked out once. `store_scans` keeps what scans find in the
    index, `notify` is told before plugins are loaded that the user did not name, and `cancel`
    ends a scan.
    """

    def __init__(
        self,
        db: StrPath | None = None,
        timeout: float = DEFAULT_TIMEOUT,
        *,
        choice: Choice | None = None,
        map_file: str | None = None,
        store_scans: bool = True,
        notify: Callable[[Note], object] | None = None,
        cancel: Event | None = None,
    ) -> None:
        self._db, self._timeout = db, timeout
        self._store_scans, self._notify, self._cancel = store_scans, notify, cancel
        self.choice = choice or Choice()
        self._mapped: Mapping[PluginRef, Choice] = {}
        if map_file is not None:
            from vstpreset.resolver.map_file import read_map

            self._mapped = read_map(map_file, notify)
        self._cache = OutcomeCache()

    def choice_for(self, saved_by: PluginRef) -> Choice:
        return self._cache.get(
            ("choice", saved_by), lambda: mapped_choice(saved_by, self._mapped) or self.choice
        )

    # From a path, a name or an id. These may load plugins.

    def locate(
        self, spec: str, class_name: str | None = None, prefer: PluginFormat = "VST3"
    ) -> "Found":
        """A module's path and a class in it. A name in both formats means the one to `prefer`."""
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
            lambda: classes_at(*self.locate(spec, class_name, prefer), self._timeout, self._cancel),
        )

    # From a preset, among the installed plugins. These may load plugins.

    def plugin_for(self, preset: Preset) -> PluginClass:
        """The preset's own plugin if that is installed, or else its successor."""
        saved_by = PluginRef.of(preset)
        own = self.source_plugin(saved_by)
        if own and own.format == saved_by.format:
            return own
        try:
            return self.pair(saved_by, "VST3").new
        except ConversionError as error:
            if own:  # a VST2 state in another format's file
                return own
            if error.cause != "no-target":
                raise
        template = "{plugin} is not installed, nor is a successor"
        if not (saved_by.id or saved_by.name):
            template = (
                "its file does not say which plugin it is for; try `vstpreset render PLUGIN "
                "{@preset=FILE}`"
            )
        raise ConversionError(Note("no-target", template, plugin=saved_by), "no-target")

    def source_plugin(self, saved_by: PluginRef, spec: str | None = None) -> PluginClass | None:
        """The plugin that saved a preset: among the classes of `spec`, or else installed."""
        if spec is None or spec == "auto":
            return pairs.installed_source(self._installed, saved_by, None)
        return pairs.source_class(saved_by, self.classes(spec, None, pairs.own_format(saved_by)))

    def pair(
        self, saved_by: PluginRef, wanted: PluginFormat | None, choice: Choice | None = None
    ) -> PluginPair:
        """The plugins to migrate between. `wanted` is the output's format, or None for any."""
        choice = choice or self.choice_for(saved_by)
        key = ("pair", saved_by, wanted, choice.plugin, choice.plugin_class)
        return self._cache.get(key, lambda: self._find_pair(saved_by, wanted, choice))

    # From a preset, the options and the index. These load no plugin.

    def vst3_target(self, saved_by: PluginRef) -> Target:
        return self._cache.get(
            ("vst3", saved_by),
            lambda: targets.vst3_target(saved_by, self.choice_for(saved_by), self._known),
        )

    def vst2_target(self, saved_by: PluginRef) -> Target:
        choice, own_id = self.choice_for(saved_by), saved_by.vst2_id
        if own_id is None and saved_by.format == "VST3" and not (saved_by.id or choice.target.id):
            own_id = self.vst3_target(saved_by).plugin.vst2_id
        return targets.vst2_target(saved_by, choice, own_id)

    def au_target(self, saved_by: PluginRef) -> Target:
        return targets.au_target(saved_by, self.choice_for(saved_by))

    def is_meant(self, saved_by: PluginRef) -> bool:
        """Whether an id, or the want of one, says that the chosen target is this plugin's."""
        choice = self.choice_for(saved_by)
        names_none = saved_by.format == "VST3" and not saved_by.id and saved_by.reaper_hash is None
        target = targets.chosen_target(choice, self._known)
        codes = {target.vst2_id, target.au_id and target.au_id.subtype} - {None}
        is_related = relation(saved_by, target).is_related or saved_by.code in codes
        return choice.is_from_map or names_none or is_related

    def named(self, plugin: PluginRef) -> PluginRef:
        """The plugin with its name, if it lacks one that the library knows. An .fxp has none."""
        if plugin.name or not plugin.id:
            return plugin
        known = [*self._known.installed, *self._known.indexed]
        if "_installed" in vars(self):  # which has what was scanned since
            known += [PluginRef.of(one) for each in self._installed.modules for one in each.classes]
        # Different plugins may share a VST2 id.
        by_name = {one.name: one for one in known if one.id == plugin.id and one.name}
        return plugin.named_as(*by_name.values()) if len(by_name) == 1 else plugin

    def _find_pair(
        self, saved_by: PluginRef, wanted: PluginFormat | None, choice: Choice
    ) -> PluginPair:
        kind = wanted or "VST3"
        if choice.names_plugin:
            classes = self.classes(choice.plugin or "", choice.plugin_class, kind)
            found = pairs.named_target(classes, saved_by, choice, wanted)
        else:
            found = pairs.installed_successor(self._installed, saved_by, choice, kind)
            if not found and (choice.target.class_id or (kind == "VST2" and choice.target.id)):
                raise pairs.not_installed(self._installed, saved_by, choice.target, kind)
            classes = tuple(self._installed.classes(kind))
        is_only_one = choice.names_plugin and len(classes) == 1
        new, notes = found or (classes[0] if is_only_one else None, ())
        old = None
        if choice.from_plugin not in (None, "auto"):
            old = self.source_plugin(saved_by, choice.from_plugin)
            if old is None and choice.is_from_map:
                note = Note("foreign", "the map's from_plugin is not {plugin}", plugin=saved_by)
                raise ConversionError(note, "foreign")
            notes += (_NOT_ITS_PLUGIN,) if old is None else ()
        is_chosen = choice.is_from_map or old is not None
        old = old or pairs.installed_source(self._installed, saved_by, new, choice.names_plugin)
        is_related = bool(found) or is_chosen
        if not (new and is_related):
            known = saved_by._replace(name=old.name, vendor=old.vendor) if old else saved_by
            if not (candidate := find_candidate(known, classes)) and not known.name:
                known = indexed_name(self._db, known)
                candidate = find_candidate(known, classes)
            if candidate:
                notes += () if new else (found_by(candidate.plugin.name, candidate.rule),)
                new, is_related = candidate.plugin, is_chosen or candidate.is_same_vendor
            elif new is None and choice.names_plugin:
                raise pairs.not_in_module(classes, saved_by, choice)
            elif new is None:
                raise pairs.not_installed(self._installed, known, choice.target, kind)
            elif relation(saved_by, PluginRef.of(new)) is Relation.FOREIGN:
                remedy = Note("foreign", "say so with {@from_plugin} or {@map}")
                raise pairs.foreign(saved_by, f"{new.name} ({new.id})", remedy)
        return PluginPair(new, old, is_related, choice.parameters, notes, is_chosen)

    @functools.cached_property
    def _installed(self) -> "Inventory":
        from vstpreset.resolver.inventory import Inventory

        return Inventory.installed(
            self._db,
            self._timeout,
            cache=self._store_scans,
            notify=self._notify,
            cancel=self._cancel,
        )

    @functools.cached_property
    def _known(self) -> KnownPlugins:
        return KnownPlugins.in_library(self._db)
