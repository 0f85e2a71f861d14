"""Which known VST3 plugin takes over from the one that saved a preset."""

from collections.abc import Sequence
from typing import NamedTuple

from vstpreset.format.plugin_ref import PluginRef, Relation, relation
from vstpreset.system.errors import ConversionError
from vstpreset.system.notes import Note

_DECLARED = "its own list of the plugins that it replaces"
_SWAPPED = "swapped byte order"
_RULES = {
    Relation.DECLARED: _DECLARED,
    Relation.SAME: "the same class id",
    Relation.SWAPPED: _SWAPPED,
    Relation.NAMED: "its name",
    Relation.DECLARED_FOR_VST2: _DECLARED,
    Relation.DERIVED: "its matching id",
}
"""How each relation is put to the user, in the order in which they make a successor."""


class Match(NamedTuple):
    saved_by: PluginRef
    plugin: PluginRef
    relation: Relation

    @property
    def rule(self) -> str:
        if self.saved_by.reaper_hash is not None:
            return "the number that REAPER gives it"
        origin = self.plugin.class_id.origin if self.plugin.class_id else None
        is_swapped = self.relation is Relation.DERIVED and origin and origin.is_swapped
        return _RULES[self.relation] + (f", in {_SWAPPED}" if is_swapped else "")

    def notes(self, name: str) -> tuple[Note, ...]:
        """A note on how it was found, or none if the preset has its very id."""
        return () if self.saved_by.id == self.plugin.id else (found_by(name, self.rule),)


def find_successor(
    saved_by: PluginRef, installed: Sequence[PluginRef], indexed: Sequence[PluginRef] = ()
) -> Match | None:
    """The one plugin that matches, or None. Several are an error: an id is never picked blindly.

    `indexed` are the plugins that are known only from their presets.
    """
    matches = _matches(saved_by, installed)
    if saved_by.class_id is None:  # else the index has the old plugin's own presets too
        matches += [
            match
            for match in _matches(saved_by, indexed)
            if match.relation is not Relation.NAMED
            and not any(_is_spelling_of(match.plugin, one.plugin) for one in matches)
        ]
    # Where two plugins say that they replace each other, a preset stays with its own.
    if own := next((one for one in matches if one.relation is Relation.SAME), None):
        older = own.plugin.replaces
        matches = [one for one in matches if one is own or one.plugin.class_id not in older]
    closest = min((one.relation for one in matches), key=list(_RULES).index, default=None)
    matches = [one for one in matches if one.relation is closest]
    newest = [old for old in matches if not any(_replaces(new, old) for new in matches)] or matches
    if len(newest) > 1:
        raise ambiguous(saved_by, [(one.plugin, one.rule) for one in newest])
    return newest[0] if newest else None


def ambiguous(saved_by: PluginRef, found: Sequence[tuple[PluginRef, str]]) -> ConversionError:
    """The error for several plugins, each with the rule that found it."""
    template = (
        "several plugins could replace {plugin}: {listed}. "
        "Choose with {@class_id}, {@like}, {@plugin} or {@map}"
    )
    listed = "; ".join(f"{name_and_id(plugin)} by {rule}" for plugin, rule in found)
    return ConversionError(Note("ambiguous", template, plugin=saved_by, listed=listed), "ambiguous")


def found_by(name: str, rule: str) -> Note:
    return Note("found-by", "for {name}, found by {rule}", name=name, rule=rule)


def name_and_id(plugin: PluginRef) -> str:
    return f"{plugin.name or 'a plugin'} ({plugin.id})"


def _matches(saved_by: PluginRef, plugins: Sequence[PluginRef]) -> list[Match]:
    matches = (Match(saved_by, one, relation(saved_by, one)) for one in plugins)
    return [one for one in matches if one.relation.is_related and one.plugin.format == "VST3"]


def _is_spelling_of(indexed: PluginRef, installed: PluginRef) -> bool:
    """Whether it is the id on another system, or the one that Cubase gives the VST2 plugin."""
    is_vst2 = indexed.class_id_for(indexed.vst2_id) is not None
    return is_vst2 or relation(indexed, installed) in (Relation.SWAPPED, Relation.DECLARED)


def _replaces(new: Match, old: Match) -> bool:
    is_mutual = new.plugin.class_id in old.plugin.replaces
    return old.plugin.class_id in new.plugin.replaces and not is_mutual
