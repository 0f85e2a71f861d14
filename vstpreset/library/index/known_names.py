"""What is known of a plugin's id: from the installed plugins, and from every file in the index."""

import collections
import functools
import re
from collections.abc import Iterable
from typing import NamedTuple

from vstpreset.format.class_id import ClassId
from vstpreset.format.plugin_class import PluginClass
from vstpreset.library.index.stored_ids import plugin_with_id


class Names(NamedTuple):
    vendor: str = ""
    plugin: str = ""
    category: str = ""


def first_known(*sources: Names) -> Names:
    return Names(*[next(filter(None, said), "") for said in zip(*sources, strict=True)])


def squashed(name: str) -> str:
    """Only its letters and digits, so that `Pro-Q 3` equals `proq3`."""
    return re.sub(r"[\W_]", "", name.casefold())


def are_alike(one: str, other: str) -> bool:
    """Whether one name holds the other, as `Serum_x64` does `Serum`."""
    shorter, longer = sorted((squashed(one), squashed(other)), key=len)
    return shorter == longer or (len(shorter) > 2 and shorter in longer)


@functools.lru_cache(maxsize=4096)
def codes_of(plugin_id: str) -> tuple[int | None, int | None]:
    """The four characters that a plugin has in every format, and its maker's, as its id shows."""
    plugin = plugin_with_id(plugin_id)
    origin = plugin.au_id or (plugin.class_id.origin if plugin.class_id else None)
    return plugin.code or None, origin.manufacturer if origin else None


class RelatedIds:
    """Finds the ids that one plugin has in other formats."""

    def __init__(self, plugin_ids: Iterable[str], installed: Iterable[PluginClass]) -> None:
        self._by_code: dict[int, dict[str, int | None]] = collections.defaultdict(dict)
        self._aliases: dict[str, set[str]] = collections.defaultdict(set)
        self._by_hash: dict[int, set[str]] = collections.defaultdict(set)
        spellings = {plugin_id: {plugin_id} for plugin_id in plugin_ids}
        for plugin in installed:
            spellings.setdefault(plugin.id, {plugin.id}).update(plugin.replaces)
        for plugin_id, aliases in spellings.items():
            for alias in aliases:
                code, maker = codes_of(alias)
                if code:
                    self._by_code[code].setdefault(plugin_id, maker)
                if len(alias) == 32:
                    for class_id in (ClassId(alias), ClassId(alias).swapped()):
                        self._aliases[class_id].add(plugin_id)
                        if alias == plugin_id:
                            self._by_hash[class_id.reaper_hash].add(plugin_id)

    def of(self, plugin_id: str) -> list[str]:
        if declared := self._aliases.get(plugin_id, set()) - {plugin_id}:
            return sorted(declared)
        code, maker = codes_of(plugin_id)
        return sorted(
            other
            for other, its_maker in self._by_code.get(code or 0, {}).items()
            if other != plugin_id and (maker == its_maker or not (maker and its_maker))
        )

    def with_hash(self, class_hash: int) -> str:
        """The class that REAPER means by this number, or "" unless there is just one."""
        found = self._by_hash.get(class_hash, set())
        return next(iter(found)) if len(found) == 1 else ""


class NameTable:
    """The names that one kind of source gives to each id. The commonest win."""

    def __init__(self, related_ids: RelatedIds, said: Iterable[tuple[str, Names, int]]) -> None:
        """`said` has an id, its names, and how many presets say so."""
        self._related_ids = related_ids
        votes: collections.Counter[tuple[str, Names]] = collections.Counter()
        for plugin_id, names, count in said:
            if any(names) and plugin_id.strip("0"):
                votes[plugin_id, names] += count
        self._names: dict[str, Names] = {}
        for plugin_id, names in sorted(votes, key=lambda key: (-votes[key], key)):
            held = self._names.get(plugin_id, Names())
            # Careless plugins share an id, and one must not get the other's vendor.
            if not (held.plugin and names.plugin) or are_alike(held.plugin, names.plugin):
                self._names[plugin_id] = first_known(held, names)

    def own(self, plugin_id: str) -> Names:
        return self._names.get(plugin_id, Names())

    def of_twins(self, plugin_id: str) -> Names:
        """The names of its other formats, if they agree: two plugins may share four characters."""
        found = [self._names[one] for one in self._related_ids.of(plugin_id) if one in self._names]
        names = first_known(Names(), *found)
        agree = all(are_alike(one.plugin, names.plugin) for one in found if one.plugin)
        return names if agree else Names()
