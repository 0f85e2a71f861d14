"""The two installed plugins of a migration: the target, and the one that saved the preset."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from vstpreset.format.class_id import ClassId
from vstpreset.format.plugin_class import PluginClass, PluginFormat
from vstpreset.format.plugin_ids import describe_plugin, ids_of, plugin_code, plugin_format
from vstpreset.format.presets import Preset, UnidentifiedState, lacks_vst2_id
from vstpreset.resolver.choice import Choice
from vstpreset.resolver.successors import find_successor, installed_classes
from vstpreset.system.errors import ConversionError, UsageError

if TYPE_CHECKING:
    from vstpreset.resolver.inventory import Inventory


class PluginPair(NamedTuple):
    new: PluginClass
    old: PluginClass | None
    is_related: bool
    """Whether an id, a declaration or the user says that the one succeeds the other."""
    by_hand: tuple[tuple[str, str | None], ...] = ()
    notes: tuple[str, ...] = ()
    is_chosen: bool = False
    """Whether it is the user who says so."""


def installed_successor(
    installed: "Inventory", preset: Preset, choice: Choice, kind: PluginFormat
) -> tuple[PluginClass, str | None]:
    classes = installed.classes(kind)
    if kind == "VST2":
        vst2_id = ids_of(preset)[1] if choice.vst2_id is None else choice.vst2_id
        ids = set() if vst2_id is None else {f"{vst2_id:08X}"}
        if own := not ids.intersection(one.id for one in classes) and installed_source(
            installed, preset, None
        ):
            ids = _replaced_vst2_ids(own)
        if not ids:
            ids = {one.id for one in classes if _follows(preset, one)}
        name = preset.info.get("PlugInName")
        if found := _only([one for one in classes if one.id in ids], name, "--plugin"):
            return found, None
    elif choice.class_id:
        aliases = (choice.class_id, choice.class_id.swapped())
        if found := next((one for one in classes if one.id in aliases), None):
            if not choice.is_from_map and is_foreign(preset, found) and not _follows(preset, found):
                raise ConversionError(
                    f"the preset is for {describe_plugin(preset)}, not for {found.name}; "
                    "if that is its new version, say so with --map",
                    "foreign",
                )
            return found, None
    elif match := find_successor(preset, installed_classes(classes)):
        return next(one for one in classes if one.id == match.candidate.class_id), match.rule
    raise ConversionError(
        f"no installed {kind} plugin "
        + (
            f"has the id {choice.class_id}"
            if choice.class_id
            else f"replaces {describe_plugin(preset)}"
        )
        + "; install it, or name it with --plugin or --map"
        + _failed_scans(installed, kind),
        "no-target",
    )


def _failed_scans(installed: "Inventory", kind: PluginFormat) -> str:
    """A failure is remembered, so the plugin may be there and have been mended since."""
    names = [one.name for one in installed.modules if (one.format, one.status) == (kind, "failed")]
    if not names:
        return ""
    more = f" and {len(names) - 3} more" if len(names) > 3 else ""
    return (
        f". It may be among those whose scan failed ({', '.join(names[:3])}{more}): "
        "`vstpreset plugins --rescan` tries them again, and says why"
    )


def named_target(
    classes: Sequence[PluginClass], preset: Preset, choice: Choice, wanted: PluginFormat | None
) -> tuple[PluginClass, bool]:
    """One of the `classes` that the user named, and whether an id links it to the preset."""
    if wanted and classes[0].format != wanted:
        remedy = "add --to fxp" if wanted == "VST3" else "use --to vstpreset"
        raise UsageError(f"{choice.plugin} is a {classes[0].format} plugin; {remedy}")
    if classes[0].format == "VST3":
        match = find_successor(preset, installed_classes(classes))
        related = [one for one in classes if match and one.id == match.candidate.class_id]
    else:
        related = [one for one in classes if _follows(preset, one)]
    if related or len(classes) == 1:
        return (related or classes)[0], bool(related)
    raise ConversionError(
        f"no plugin in {choice.plugin} replaces {describe_plugin(preset)}; choose one with "
        "--class: " + ", ".join(one.name for one in classes),
        "foreign",
    )


def installed_source(
    installed: "Inventory", preset: Preset, new: PluginClass | None, is_named: bool = False
) -> PluginClass | None:
    class_id, vst2_id, _ = ids_of(preset)
    if new and preset.identity == new.id:
        return None
    if lacks_vst2_id(preset):
        return source_class(preset, installed.classes("VST2"))
    is_vst3 = class_id is not None or isinstance(preset, UnidentifiedState)
    if is_vst3 and (old := source_class(preset, installed.classes("VST3"))):
        return None if new and old.id == new.id else old
    if vst2_id is None or (is_vst3 and not _holds_vst2(preset)):
        return None
    # A namesake of the plugin that the user named spares a scan of all the others.
    for like in (new.name, None) if new and is_named else (None,):
        found = [one for one in installed.classes("VST2", like) if one.id == f"{vst2_id:08X}"]
        if like is None or any(one.name == like for one in found):
            return _only(found, preset.info.get("PlugInName"), "--from-plugin")
    return None


def own_format(preset: Preset) -> PluginFormat:
    return "VST2" if plugin_format(preset) == "VST2" or _holds_vst2(preset) else "VST3"


def _holds_vst2(preset: Preset) -> bool:
    return bytes((preset.payload or b"")[:4]) in (b"VstW", b"CcnK")


def source_class(preset: Preset, classes: Sequence[PluginClass]) -> PluginClass | None:
    if lacks_vst2_id(preset):
        return next(
            (one for one in classes if one.format == "VST2" and _follows(preset, one)), None
        )
    class_id, vst2_id, _ = ids_of(preset)
    ids = {preset.identity, *([class_id.swapped()] if class_id else [])}
    if vst2_id is not None and _holds_vst2(preset):
        ids.add(f"{vst2_id:08X}")
    if isinstance(preset, UnidentifiedState):
        vst3 = [one for one in classes if one.format == "VST3"]
        match = find_successor(preset, installed_classes(vst3))
        ids = {match.candidate.class_id} if match else set()
    return next((one for one in classes if one.id in ids), None)


def _follows(preset: Preset, plugin: PluginClass) -> bool:
    if plugin.format == "VST3":
        return find_successor(preset, installed_classes([plugin])) is not None
    if lacks_vst2_id(preset):
        vendor = preset.info.get("PlugInVendor", plugin.vendor)
        return (plugin.name, plugin.vendor) == (preset.info["PlugInName"], vendor)
    return ids_of(preset)[1] == int(plugin.id, 16)


def is_foreign(preset: Preset, new: PluginClass) -> bool:
    """Whether ids speak against an unrelated pair. A freely chosen class id says nothing."""
    class_id = ids_of(preset)[0]
    if isinstance(preset, UnidentifiedState):
        return new.format == "VST3" and preset.class_hash not in (
            None,
            ClassId(new.id).reaper_hash,
        )
    if class_id and new.format == "VST3" and not _holds_vst2(preset):
        return True
    own_code = plugin_code(preset)
    new_code = int(new.id, 16) if new.format == "VST2" else ClassId(new.id).vst2_id
    return bool(own_code) and new_code is not None and own_code != new_code


def _replaced_vst2_ids(plugin: PluginClass) -> set[str]:
    codes = (ClassId(old).vst2_id for old in plugin.replaces)
    return {f"{code:08X}" for code in codes if code is not None}


def _only(found: Sequence[PluginClass], name: str | None, option: str) -> PluginClass | None:
    found = [one for one in found if one.name == name] or found
    if len(found) > 1:
        listed = "; ".join(f"{one.name} ({one.path})" for one in found)
        raise ConversionError(
            f"several VST2 plugins have this id: {listed}. Choose with {option} or --map",
            "ambiguous",
        )
    return found[0] if found else None
