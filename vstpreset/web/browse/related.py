"""What else on this machine has to do with a preset: its plugin's picture, and its duplicates."""

import time
from collections.abc import Callable, Hashable
from typing import TypeVar, cast

from vstpreset.format.plugin_ref import PluginRef, Relation, relation
from vstpreset.library import Hit, Library, Module, PluginClass
from vstpreset.library.index.stored_ids import plugin_with_id
from vstpreset.library.search.conditions import vst2_id_of
from vstpreset.library.search.query import choice_term

_Value = TypeVar("_Value")

# Both read the disk, which should not happen for every step through a list.
_FRESH_SECONDS = 30.0


class Related:
    def __init__(self, library: Library) -> None:
        self._library = library
        self._recent: dict[Hashable, tuple[float, object]] = {}

    def forget(self) -> None:
        self._recent = {}

    def snapshot(self, hit: Hit) -> str | None:
        """The picture that its plugin, or else that plugin's successor, comes with."""
        pictures = (module.snapshots(plugin.id) for module, plugin in self._plugins(hit))
        return next((each[-1] for each in pictures if each), None)

    def duplicates_query(self, hit: Hit) -> str:
        """A query for all the presets that could hold the same state."""
        if not hit.plugin_id:
            return choice_term("plugin", [hit.plugin])
        ids = {hit.plugin_id}
        for _, plugin in self._plugins(hit):
            ids |= {plugin.id, *plugin.replaces}
        ids |= {f"{code:08X}" for code in map(vst2_id_of, ids) if code is not None}
        return choice_term("id", sorted(ids))

    def duplicates(self, hit: Hit) -> list[Hit]:
        query = self.duplicates_query(hit)
        groups = self._remembered(query, lambda: self._library.duplicates(query, jobs=1).groups)
        for group in groups:
            others = [each for each in group.presets if each[:2] != hit[:2]]
            if len(others) < len(group.presets):
                return others
        return []

    def _plugins(self, hit: Hit) -> list[tuple[Module, PluginClass]]:
        """The installed plugins that take it, its own first. None is loaded to ask."""
        modules = self._remembered(Module, self._library.modules)
        own, successors, saved_by = [], [], plugin_with_id(hit.plugin_id)
        for module in modules:
            for plugin in module.classes:
                tie = relation(saved_by, PluginRef.of(plugin))
                if tie is Relation.SAME:
                    own.append((module, plugin))
                elif tie.is_related and plugin.format == "VST3":
                    successors.append((module, plugin))
        return own + successors

    def _remembered(self, key: Hashable, compute: Callable[[], _Value]) -> _Value:
        now = time.monotonic()
        recent = {k: each for k, each in self._recent.items() if now - each[0] < _FRESH_SECONDS}
        if key not in recent:
            value = compute()
            recent[key] = time.monotonic(), value
            self._recent = recent
        return cast(_Value, recent[key][1])
