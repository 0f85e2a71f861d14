"""The id and framing to convert a preset to, from files alone."""

from typing import NamedTuple

from vstpreset.format.au import AuId
from vstpreset.format.class_id import format_code, parse_code
from vstpreset.format.framings import framing_of_id
from vstpreset.format.framings.state_layout import StateLayout, layout_of
from vstpreset.format.plugin_ref import PluginRef, Relation, relation
from vstpreset.resolver.choice import Choice
from vstpreset.resolver.examples import first_example
from vstpreset.resolver.known import KnownPlugins
from vstpreset.resolver.successors import find_successor, name_and_id
from vstpreset.system.errors import ConversionError
from vstpreset.system.notes import Command, Note

OTHER_PLUGIN = "other-plugin"

_CONTROLLER = Note(
    "controller-id",
    "DAWs will not list this preset: its class id is that of the plugin's controller, "
    "not its processor",
)
SCAN = Command("run `vstpreset plugins --scan`", "have the plugins scanned")


class Target(NamedTuple):
    plugin: PluginRef
    layout: StateLayout
    notes: tuple[Note, ...]


def vst3_target(saved_by: PluginRef, choice: Choice, known: KnownPlugins) -> Target:
    notes: tuple[Note, ...] = ()
    if class_id := choice.target.class_id:
        plugin = chosen_target(choice, known)
        notes = _doubts(saved_by, plugin, choice)
    elif choice.names_plugin:
        template = "the map names the plugin {name}, which only {@plugin=auto} loads"
        raise ConversionError(Note("needs-plugin", template, name=choice.plugin), "needs-plugin")
    elif match := find_successor(saved_by, known.installed, known.indexed):
        plugin, notes = match.plugin, match.notes(name_and_id(match.plugin))
    elif class_id := saved_by.class_id:
        plugin = known.find(class_id) or PluginRef.of_id(class_id)
    else:
        template = "no VST3 plugin is known to replace {plugin}"
        template += " ({problem})" if known.problem else ""
        template += (
            "; if it is installed, {scan} and try again, or name it with {@plugin}, {@like}, "
            "{@class_id} or {@map}"
        )
        problem = known.problem.message if known.problem else ""
        note = Note("no-target", template, plugin=saved_by, problem=problem, scan=SCAN)
        raise ConversionError(note, "no-target")
    class_id = plugin.class_id
    assert class_id
    if (origin := class_id.origin) and origin.is_controller:
        notes += (_CONTROLLER,)
    layout = choice.layout if choice.layout_format == "VST3" else None
    if layout is None:
        layout = layout_of(first_example(known.examples.get(class_id, ()), plugin), class_id)
    unnamed = plugin._replace(name="", vendor="", category="")
    return Target(unnamed.named_as(choice.target).named_as(plugin), layout, notes)


def vst2_target(saved_by: PluginRef, choice: Choice, own_id: int | None) -> Target:
    plugin_id = choice.target.vst2_id if choice.target.id else own_id
    if plugin_id is None:
        template = (
            "the VST2 id for {plugin} is not known{hint}; "
            "give its four characters with {@class_id}, or an .fxp of it with {@like}"
        )
        au_id = saved_by.au_id
        hint = f" (it is often the AU's subtype, {format_code(au_id.subtype)})" if au_id else ""
        raise ConversionError(Note("no-target", template, plugin=saved_by, hint=hint), "no-target")
    return _target(PluginRef.of_id(plugin_id), saved_by._replace(vst2_id=own_id), choice)


def au_target(saved_by: PluginRef, choice: Choice) -> Target:
    class_id = choice.target.class_id or saved_by.class_id
    origin = class_id.origin if class_id else None
    au_id = choice.target.au_id or saved_by.au_id
    if au_id is None and origin and origin.scheme == "JUCE" and origin.manufacturer:
        # Apple's loader, which JUCE uses, compares the other two codes and not the type.
        kind = parse_code("aumu" if "Instrument" in saved_by.category else "aufx")
        au_id = AuId(kind, origin.vst2_id, origin.manufacturer)
    if au_id is None:
        template = (
            "the AU id for {plugin} is not known; give {@au_id} TYPE:SUBTYPE:MANUFACTURER "
            "(`auval -a` lists them), or an .aupreset with {@like}"
        )
        raise ConversionError(Note("no-target", template, plugin=saved_by), "no-target")
    return _target(PluginRef.of_id(au_id), saved_by, choice)


def chosen_target(choice: Choice, known: KnownPlugins) -> PluginRef:
    """The plugin whose id the user gave, with what the library knows of it."""
    found = known.find(choice.target.id)
    return (
        choice.target._replace(replaces=found.replaces).named_as(found) if found else choice.target
    )


def _target(plugin: PluginRef, saved_by: PluginRef, choice: Choice) -> Target:
    layout = choice.layout or StateLayout(framing_of_id(choice.target.class_id))
    if choice.layout and choice.layout_format != plugin.format:
        layout = StateLayout(layout.framing)
    return Target(plugin.named_as(choice.target), layout, _doubts(saved_by, plugin, choice))


def _doubts(saved_by: PluginRef, target: PluginRef, choice: Choice) -> tuple[Note, ...]:
    """A note if the ids disagree: one target for a mixed folder must not quietly take them all."""
    tie = relation(saved_by, target)
    if choice.is_from_map or tie.is_own:
        return ()
    old = format_code(saved_by.code or 0)
    wrapped_id = choice.layout.vst2_id if choice.layout else None
    if target.class_id and not saved_by.class_id and saved_by.vst2_id and wrapped_id is not None:
        as_vst2 = PluginRef.of_id(saved_by.vst2_id)
        if relation(as_vst2, target._replace(vst2_id=wrapped_id)) is Relation.FOREIGN:
            template = (
                "this preset is for VST2 plugin {old!r}, but the example is for {new!r}; "
                "if that is its new version, say so with {@map}"
            )
            note = Note("foreign", template, old=old, new=format_code(wrapped_id))
            raise ConversionError(note, "foreign")
    if tie is not Relation.FOREIGN:
        return ()
    template = "the preset may be another plugin's: "
    if target.class_id and saved_by.reaper_hash is not None:
        template += "REAPER's number for its plugin is not that of the new one"
        return (Note(OTHER_PLUGIN, template),)
    if not saved_by.code or target.code in (None, saved_by.code):
        return ()  # to give a VST3 preset another class id is an everyday use
    template += "its id is {old!r} and the target's is {new!r}"
    return (Note(OTHER_PLUGIN, template, old=old, new=format_code(target.code or 0)),)
