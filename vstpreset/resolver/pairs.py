"""The two installed plugins of a migration: the target, and the one that saved the preset."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from vstpreset.format.plugin_class import PluginClass, PluginFormat
from vstpreset.format.plugin_ref import PluginRef, Relation, relation
from vstpreset.resolver.candidates import nearest
from vstpreset.resolver.choice import Choice
from vstpreset.resolver.successors import find_successor
from vstpreset.system.errors import ConversionError, UsageError
from vstpreset.system.notes import Command, Note, Option

if TYPE_CHECKING:
    from vstpreset.resolver.inventory import Inventory

_RESCAN = Command(": `vstpreset plugins --rescan` tries them again, and says why")


class PluginPair(NamedTuple):
    new: PluginClass
    old: PluginClass | None
    is_related: bool
    """Whether an id, a declaration, a clue with one vendor, or the user links the two."""
    by_hand: tuple[tuple[str, str | None], ...] = ()
    notes: tuple[Note, ...] = ()
    is_chosen: bool = False
    """Whether it is the user who says so."""


def installed_successor(
    installed: "Inventory", saved_by: PluginRef, choice: Choice, kind: PluginFormat
) -> tuple[PluginClass, tuple[Note, ...]] | None:
    """The installed plugin that an id leads to, and how it was found."""
    classes, chosen = installed.classes(kind), choice.target
    if kind == "VST2":
        found = _vst2_successors(installed, saved_by, chosen, classes)
        plugin = _only(found, saved_by.name, "plugin")
    elif chosen.class_id:
        plugin = source_class(PluginRef.of_id(chosen.class_id), classes)
        if plugin and not choice.is_from_map and _relation(saved_by, plugin) is Relation.FOREIGN:
            raise foreign(saved_by, plugin.name, Note("foreign", "say so with {@map}"))
    else:
        return _successor(saved_by, classes)
    return (plugin, ()) if plugin else None


def not_installed(
    installed: "Inventory", saved_by: PluginRef, chosen: PluginRef, kind: PluginFormat
) -> ConversionError:
    near = [] if chosen.id else nearest(saved_by, installed.classes(kind))
    template = "no installed {format} plugin "
    template += "has the id {class_id}" if chosen.class_id else "replaces {plugin}"
    template += "; install it, or name it with {@plugin} or {@map}"
    if near:
        template += ". Nearest: {nearest}"
        if any(_relation(saved_by, one) is Relation.FOREIGN for one in near):
            template += ". One whose id is another plugin's also needs {@from_plugin}"
    # A failure is remembered, so the plugin may be there and have been mended since.
    names = [one.name for one in installed.modules if (one.format, one.status) == (kind, "failed")]
    template += ". It may be among those whose scan failed ({failed}){rescan}" if names else ""
    failed = ", ".join(names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")
    note = Note(
        "no-target",
        template,
        format=kind,
        class_id=chosen.class_id,
        plugin=saved_by,
        nearest=", ".join(f"{one.name!r} by {one.vendor or 'an unnamed vendor'}" for one in near),
        failed=failed,
        rescan=_RESCAN,
    )
    return ConversionError(note, "no-target")


def named_target(
    classes: Sequence[PluginClass], saved_by: PluginRef, choice: Choice, wanted: PluginFormat | None
) -> tuple[PluginClass, tuple[Note, ...]] | None:
    """The one among the `classes` that the user named that an id links to the preset."""
    if wanted and classes[0].format != wanted:
        template = "{name} is a {format} plugin; "
        template += "add {@to=fxp}" if wanted == "VST3" else "use {@to=vstpreset}"
        raise UsageError(Note("usage", template, name=choice.plugin, format=classes[0].format))
    related = [one for one in classes if _relation(saved_by, one).is_related]
    return (_closest(saved_by, related), ()) if related else None


def not_in_module(
    classes: Sequence[PluginClass], saved_by: PluginRef, choice: Choice
) -> ConversionError:
    template = "no plugin in {module} replaces {plugin}; choose one with {@plugin_class}: {names}"
    names = ", ".join(one.name for one in classes)
    note = Note("foreign", template, module=choice.plugin, plugin=saved_by, names=names)
    return ConversionError(note, "foreign")


def installed_source(
    installed: "Inventory", saved_by: PluginRef, new: PluginClass | None, is_named: bool = False
) -> PluginClass | None:
    """The installed plugin that saved a preset, unless that is `new` itself."""
    if new and saved_by.id == new.id:
        return None
    if saved_by.format == "VST3" and (old := source_class(saved_by, installed.classes("VST3"))):
        return None if new and old.id == new.id else old
    if own_format(saved_by) != "VST2":
        return None
    if saved_by.vst2_id is None:
        return source_class(saved_by, installed.classes("VST2"))
    # A namesake of the plugin that the user named spares a scan of all the others.
    for like in (new.name, None) if new and is_named else (None,):
        found = [one for one in installed.classes("VST2", like) if _relation(saved_by, one).is_own]
        if like is None or any(one.name == like for one in found):
            return _only(found, saved_by.name, "from_plugin")
    return None


def own_format(saved_by: PluginRef) -> PluginFormat:
    return "VST2" if saved_by.format == "VST2" or saved_by.wraps_vst2 else "VST3"


def source_class(saved_by: PluginRef, classes: Sequence[PluginClass]) -> PluginClass | None:
    """The one among these classes that saved the preset. Several of its name are an error."""
    own = [
        one
        for one in classes
        if (tie := _relation(saved_by, one)).is_own
        or (tie is Relation.NAMED and one.format == saved_by.format)
    ]
    return _closest(saved_by, own) if own else None


def foreign(saved_by: PluginRef, others: str, remedy: str) -> ConversionError:
    """The error for a preset that is offered to a plugin which is not its own."""
    template = "the preset is for {plugin}, not for {others}; if that is its new version, {remedy}"
    note = Note("foreign", template, plugin=saved_by, others=others, remedy=remedy)
    return ConversionError(note, "foreign")


def _relation(saved_by: PluginRef, plugin: PluginClass) -> Relation:
    return relation(saved_by, PluginRef.of(plugin))


def _successor(
    saved_by: PluginRef, classes: Sequence[PluginClass]
) -> tuple[PluginClass, tuple[Note, ...]] | None:
    by_ref = {PluginRef.of(one): one for one in classes}
    match = find_successor(saved_by, list(by_ref))
    return (by_ref[match.plugin], match.notes(match.plugin.name)) if match else None


def _closest(saved_by: PluginRef, classes: Sequence[PluginClass]) -> PluginClass:
    """The VST3 among these that is the preset's successor, or else the first of them."""
    return (_successor(saved_by, classes) or classes)[0]


def _vst2_successors(
    installed: "Inventory", saved_by: PluginRef, chosen: PluginRef, classes: Sequence[PluginClass]
) -> list[PluginClass]:
    """The VST2s with the id that was chosen or saved, else those that its plugin replaces."""
    wanted = saved_by if chosen.vst2_id is None else PluginRef.of_id(chosen.vst2_id)
    found = [one for one in classes if _relation(wanted, one).is_related]
    if found or not (own := installed_source(installed, saved_by, None)):
        return found
    codes = {old.vst2_id for old in PluginRef.of(own).replaces}
    return [one for one in classes if PluginRef.of(one).vst2_id in codes]


def _only(found: Sequence[PluginClass], name: str, option: str) -> PluginClass | None:
    found = [one for one in found if one.name == name] or found
    if len(found) > 1:
        template = "several VST2 plugins have this id: {listed}. Choose with {option} or {@map}"
        listed = "; ".join(f"{one.name} ({one.path})" for one in found)
        note = Note("ambiguous", template, listed=listed, option=Option(option))
        raise ConversionError(note, "ambiguous")
    return found[0] if found else None
