"""What the folders round a preset say of its plugin."""

import collections
import functools
import re
from collections.abc import Hashable, Iterable
from typing import TypeAlias

from vstpreset.library.index.known_names import Names, are_alike

Parts: TypeAlias = tuple[str, ...]
"""The folders from below an indexed one down to a preset's own."""

# A folder named only with these words and numbers is no vendor and no plugin.
_STORAGE = re.compile(
    "(?:preset|patch|bank|program|sound|plug|plugin|in|asset|resource|content|file|folder|data"
    "|all|vol|volume|part|factory|user|default|my|new|old|misc|extra|backup|download|document|archive|library"
    "|src|source|lib|app|build|test|fixture|doc|util|main|master|tmp|temp"
    "|vst|vsti|vstpreset|fxp|fxb|au|aupreset|win|window|mac|maco|osx|linux|x|v|ver|version)(?:e?s)?"
)
_KIND_OF_SOUND = re.compile("(?:bass|lead|pad|pluck|arp|drum|seq|fx|sfx)(?:e?s)?|keys")
# The same for a standard location, where a name is more likely than not a vendor's or a plugin's.
_UNPACKED = re.compile(r"(?:\w+ )?(?:presets|patches|banks|plug-?ins|assets)|v[\d.]+", re.I)
# A folder with one of these words gathers sounds. It may name their plugin, but not its vendor.
_COLLECTION = re.compile(
    "(?:preset|patch|bank|pack|soundset|soundbank|collection|project|song|config|backup"
    "|download|stuff|favou?rite|free|vol|volume)(?:e?s)?"
)
_CHECKSUM = re.compile(r"(?=[a-f]*\d)[0-9a-f-]{7,}")
_WORD = re.compile(r"[^\W\d_]+")


def standard_names(parts: Parts) -> Names:
    """The names in `vendor/plugin/category/`, as hosts keep presets in a standard location."""
    if any(map(_UNPACKED.fullmatch, parts[:2])):
        return Names(category="|".join(parts[2:]))
    vendor, plugin, *_ = *parts, "", ""
    return Names(vendor, plugin, "|".join(parts[2:]))


class FolderTree:
    """Guesses for the user's own folders, which follow no rule, from where each plugin lies."""

    def __init__(self, held: Iterable[tuple[str, Parts, Hashable, str, int]]) -> None:
        """`held` has an indexed folder, a folder in it, a plugin, its known vendor and a count."""
        self._of_other_vendors: set[tuple[str, Parts]] = set()
        self._all: collections.Counter[object] = collections.Counter()
        self._own: collections.Counter[object] = collections.Counter()
        for top, parts, plugin, vendor, count in held:
            for depth in range(len(parts)):
                if vendor and not are_alike(vendor, parts[depth]):
                    self._of_other_vendors.add((top, parts[: depth + 1]))
                self._all[top, parts[: depth + 1]] += count
                self._own[top, parts[: depth + 1], plugin] += count

    def guess(self, top: str, parts: Parts, plugin: Hashable, known: Names) -> Names:
        """The plugin's folder, the one round it as the vendor, and those in it as the category."""
        named = [at for at, part in enumerate(parts) if _may_be_a_name(part)]
        alike = [at for at in named if known.plugin and are_alike(parts[at], known.plugin)]
        home = alike[-1] if alike else self._home(top, parts, plugin, named)
        if home is None or (not alike and known.vendor and parts[home] == known.vendor):
            return Names()
        outer = [at for at in named if at < home]
        category = "|".join(part for part in parts[home + 1 :] if not _is_storage(part))
        if known.plugin and not alike:
            return Names(category=category)
        is_vendor = outer and not self._is_collection(top, parts[: outer[-1] + 1])
        return Names(parts[outer[-1]] if is_vendor else "", parts[home], category)

    def _is_collection(self, top: str, parts: Parts) -> bool:
        """Whether its name says so, or it holds a plugin that is known to be another vendor's."""
        words = _WORD.findall(parts[-1].lower())
        return (top, parts) in self._of_other_vendors or any(map(_COLLECTION.fullmatch, words))

    def _home(self, top: str, parts: Parts, plugin: Hashable, named: list[int]) -> int | None:
        """The first folder that is much this plugin's, and is not just the way to its own."""
        own = [self._own[top, parts[: at + 1], plugin] for at in named]
        for step, at in enumerate(named):
            everything = self._all[top, parts[: at + 1]]
            further_in = own[step + 1] if step + 1 < len(named) else -1
            if own[step] == everything:
                is_vendor = step == 0 and further_in == everything
            else:
                is_vendor = 2 * further_in > own[step]
            # The last folder may be shared by a plugin's formats or versions.
            if own[step] * (3 if further_in < 0 else 1.5) >= everything and not is_vendor:
                return at
        return None


@functools.lru_cache(maxsize=4096)
def _is_storage(folder: str) -> bool:
    """Whether it only keeps files, as `Factory Presets`, `assets` or `v1.2` does."""
    return all(map(_STORAGE.fullmatch, _WORD.findall(folder.lower())))


@functools.lru_cache(maxsize=4096)
def _may_be_a_name(folder: str) -> bool:
    words = [] if _CHECKSUM.fullmatch(folder) else _WORD.findall(folder.lower())
    return not all(_STORAGE.fullmatch(word) or _KIND_OF_SOUND.fullmatch(word) for word in words)
