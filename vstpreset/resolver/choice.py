"""A target as the user named it, by options or in a map file."""

import contextlib
from collections.abc import Mapping
from typing import NamedTuple

from vstpreset.format.au import AuId
from vstpreset.format.class_id import ClassId, parse_code
from vstpreset.format.framings.state_layout import StateLayout, layout_of
from vstpreset.format.plugin_ref import PluginRef, Relation, relation
from vstpreset.resolver.examples import named_example
from vstpreset.system.errors import Error, UsageError
from vstpreset.system.notes import Note

_NOTHING = PluginRef("VST3")


class Choice(NamedTuple):
    target: PluginRef = _NOTHING
    """The ids and names that were given. It may have an id in each format, or none."""
    layout: StateLayout | None = None
    """From the example preset, if one was given."""
    layout_format: str = ""
    plugin: str | None = None
    plugin_class: str | None = None
    from_plugin: str | None = None
    parameters: tuple[tuple[str, str | None], ...] = ()
    """Old parameters with the new, each by name or id. None drops one."""
    is_from_map: bool = False

    @classmethod
    def of(
        cls,
        class_id: str | None = None,
        au_id: str | None = None,
        like: str | None = None,
        plugin: str | None = None,
        plugin_class: str | None = None,
        from_plugin: str | None = None,
        name: str = "",
        vendor: str = "",
    ) -> "Choice":
        given = _NOTHING if class_id is None else parse_id(class_id)
        try:
            example = None if like is None else named_example(like, given)
            shown = _NOTHING if example is None else PluginRef.of(example)
            new_class = given.class_id or shown.class_id
            layout = None if example is None else layout_of(example, new_class)
        except Error as error:
            template = "the {@like} preset cannot be used: {reason}"
            raise UsageError(Note("bad-example", template, reason=error.message)) from error
        vst2_ids = (given.vst2_id if given.format == "VST2" else None, shown.vst2_id, given.vst2_id)
        vst2_id = next((one for one in vst2_ids if one is not None), None)
        new_au = AuId.parse(au_id) if au_id is not None else given.au_id or shown.au_id
        target = PluginRef(
            "VST3" if new_class else "VST2" if vst2_id is not None else "AU" if new_au else "VST3",
            new_class,
            vst2_id,
            new_au,
            name or shown.name,
            vendor or shown.vendor,
            shown.category,
        )
        return cls(
            target, layout, shown.format if layout else "", plugin, plugin_class, from_plugin
        )

    @property
    def names_plugin(self) -> bool:
        return self.plugin not in (None, "auto")


def mapped_choice(saved_by: PluginRef, mapped: Mapping[PluginRef, Choice]) -> Choice | None:
    """A map's entry for a plugin: that of its own id, else that of its VST2 id."""
    for tie in (Relation.SAME, Relation.SWAPPED):
        for key, choice in mapped.items():
            if key.format == saved_by.format and relation(saved_by, key) is tie:
                return choice
    if saved_by.vst2_id is None and saved_by.format != "VST2":
        return None
    return mapped.get(PluginRef.of_id(saved_by.vst2_id or 0))  # a missing id is shown as zero


def parse_id(text: str) -> PluginRef:
    """The plugin that a class id, a VST2 id or an AU's three codes stand for."""
    try:
        return PluginRef.of_id(ClassId(text))
    except UsageError as error:
        for parse in (parse_code, AuId.parse):
            with contextlib.suppress(UsageError):
                return PluginRef.of_id(parse(text))
        raise UsageError(f"{error}; or, for a VST2 target, its four characters") from None
