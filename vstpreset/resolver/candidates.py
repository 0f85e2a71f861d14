"""Guesses at a successor, for where no id shows one. Only a plugin's proof may act on a guess."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from vstpreset.format.class_id import format_code
from vstpreset.format.plugin_class import PluginClass
from vstpreset.format.plugin_ref import PluginRef
from vstpreset.resolver.successors import ambiguous

# What a plugin's builds add to its name and vendor, and what is spelt in many ways.
_NOISE = re.compile(r"(?<![^\W_])(vst[23i]?|x64|x86|inc|llc|ltd|gmbh)\b|[^\w+]|_")


class Candidate(NamedTuple):
    plugin: PluginClass
    by_id: bool
    by_name: bool
    is_same_vendor: bool

    @property
    def rule(self) -> str:
        clues = ["the VST2 id inside the class id"] * self.by_id
        return ", and ".join(clues + ["its name and vendor"] * self.by_name)


def find_candidate(saved_by: PluginRef, classes: Sequence[PluginClass]) -> Candidate | None:
    """The plugin with the most in its favour, or None. Several are an error."""
    found = [one for plugin in classes if (one := _candidate(saved_by, plugin))]
    found = [one for one in found if one.by_id and one.by_name] or found
    found = [one for one in found if one.is_same_vendor] or found
    if len(found) > 1:
        raise ambiguous(saved_by, [(PluginRef.of(one.plugin), one.rule) for one in found])
    return found[0] if found else None


def nearest(saved_by: PluginRef, classes: Sequence[PluginClass]) -> list[PluginClass]:
    """A few plugins for the user to consider: those with a like name, then by their ids."""
    names = near_names(saved_by.name, (one.name for one in classes))
    near = [one for name in names for one in classes if one.name == name]
    return [*dict.fromkeys(near + [one for one in classes if _is_id_inside(saved_by, one)])][:3]


def near_names(name: str, names: Iterable[str]) -> list[str]:
    """Those that are spelt nearly like it, the nearest first, and then those that hold it."""
    from difflib import get_close_matches

    wanted, by_key = _plain(name), {_plain(one): one for one in names}
    near = get_close_matches(wanted, by_key, cutoff=0.7) + [key for key in by_key if wanted in key]
    return [by_key[key] for key in dict.fromkeys(near) if wanted]


def _candidate(saved_by: PluginRef, plugin: PluginClass) -> Candidate | None:
    short, long = sorted((_plain(saved_by.vendor), _plain(plugin.vendor)), key=len)
    is_same_vendor = bool(short) and long.startswith(short)
    old, new = (_plain(one.name).removeprefix(short) for one in (saved_by, plugin))
    is_namesake = bool(old) and old == new
    # Unrelated products share VST2 ids.
    is_stranger = bool(short) and not is_same_vendor and not is_namesake
    by_id = not is_stranger and _is_id_inside(saved_by, plugin)
    by_name = is_namesake and is_same_vendor
    return Candidate(plugin, by_id, by_name, is_same_vendor) if by_id or by_name else None


def _is_id_inside(saved_by: PluginRef, plugin: PluginClass) -> bool:
    """Whether the class id of the one has the VST2 id of the other in it."""
    vst2, vst3 = saved_by, PluginRef.of(plugin)
    if plugin.format == "VST2":
        vst2, vst3 = vst3, vst2
    if not (vst2.code and vst3.class_id and vst3.class_id.holds(vst2.code)):
        return False
    # An id that spells out "Compressor" has "Comp" in it by chance.
    code = re.escape(format_code(vst2.code))
    longer = re.findall(rf"(?=(\w{code}|{code}\w))", vst3.class_id.to_bytes().decode("latin-1"))
    return not any(text.casefold() in f"{vst3.name} {vst3.vendor}".casefold() for text in longer)


def _plain(name: str) -> str:
    return _NOISE.sub("", name.casefold())
