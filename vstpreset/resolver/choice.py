"""A target as the user named it, by options or in a map file."""

from collections.abc import Mapping
from typing import NamedTuple

from vstpreset.format.au import AuId
from vstpreset.format.class_id import ClassId, parse_code
from vstpreset.format.framings.model import Model, model_of
from vstpreset.format.plugin_class import PLUGIN_TAGS, plugin_tags
from vstpreset.format.plugin_ids import ids_of, plugin_format
from vstpreset.format.presets import Preset, UnidentifiedState
from vstpreset.resolver.examples import named_example
from vstpreset.system.errors import Error, UsageError


class Choice(NamedTuple):
    class_id: ClassId | None
    vst2_id: int | None
    au_id: AuId | None
    model: Model | None
    """From the example preset, if one was given."""
    model_format: str
    tags: dict[str, str]
    plugin: str | None
    plugin_class: str | None
    from_plugin: str | None
    parameters: Mapping[str, str | None]
    """Old parameters to new, each by name or id. None drops one."""
    is_from_map: bool

    @classmethod
    def of(
        cls,
        class_id: str | None = None,
        au_id: str | None = None,
        like: str | None = None,
        plugin: str | None = None,
        plugin_class: str | None = None,
        from_plugin: str | None = None,
        name: str | None = None,
        vendor: str | None = None,
        *,
        parameters: Mapping[str, str | None] | None = None,
        is_from_map: bool = False,
    ) -> "Choice":
        given = _parse_id(class_id) if class_id is not None else (None, None, None)
        try:
            example = None if like is None else named_example(like, given)
            own_ids = ids_of(example) if example is not None else (None, None, None)
        except Error as error:
            raise UsageError(f"the --like preset cannot be used: {error}") from error
        new_class = given[0] or own_ids[0]
        vst2_id = own_ids[1] if given[1] is None else given[1]
        tags = {} if example is None else plugin_tags_in(example.info)
        tags |= plugin_tags(name or "", "", vendor or "")
        return cls(
            new_class,
            new_class.vst2_id if vst2_id is None and new_class else vst2_id,
            AuId.parse(au_id) if au_id is not None else given[2] or own_ids[2],
            None if example is None else model_of(example, new_class),
            "" if example is None else plugin_format(example),
            tags,
            plugin,
            plugin_class,
            from_plugin,
            parameters or {},
            is_from_map,
        )

    @property
    def names_id(self) -> bool:
        return self.class_id is not None or self.vst2_id is not None or self.au_id is not None


def mapped_choice(preset: Preset, mapped: Mapping[str, Choice]) -> Choice | None:
    """A map's entry for a preset, under any of its ids."""
    class_id, vst2_id, _ = ids_of(preset)
    keys = [preset.identity, *([class_id.swapped()] if class_id else [])]
    keys += [] if vst2_id is None else [f"{vst2_id:08X}"]
    if isinstance(preset, UnidentifiedState):
        classes = (ClassId(key) for key in mapped if len(key) == 32)
        keys += [one for one in classes if one.reaper_hash == preset.class_hash]
    return next((mapped[key] for key in keys if key in mapped), None)


def plugin_tags_in(info: Mapping[str, str]) -> dict[str, str]:
    return {key: info[key] for key in PLUGIN_TAGS if info.get(key)}


def _parse_id(text: str) -> tuple[ClassId | None, int | None, AuId | None]:
    try:
        return ClassId(text), None, None
    except UsageError as error:
        try:
            if text.count(":") == 2:
                return None, None, AuId.parse(text)
            return None, parse_code(text), None
        except UsageError:
            raise UsageError(f"{error}; or, for a VST2 target, its four characters") from None
