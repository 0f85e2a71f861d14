"""Finds the two plugins of a migration: the one to convert for, and the one a preset came from."""

import functools
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from vstpreset.format.class_id import ClassId
from vstpreset.format.errors import ConversionError, Error, UsageError
from vstpreset.format.names import collision_key
from vstpreset.format.presets import Preset, UnidentifiedState
from vstpreset.format.reaper_hash import reaper_hash
from vstpreset.host import PluginClass, PluginLoadError, scan
from vstpreset.host.session import choose_class
from vstpreset.library.plugins import first_per_class
from vstpreset.migration.candidates import installed_classes
from vstpreset.migration.choice import Choice, ids_of, plugin_code, plugin_format
from vstpreset.migration.inventory import Inventory
from vstpreset.migration.plugins import find_plugin
from vstpreset.migration.successors import SAME, describe_plugin, find_successor

PluginFormat: TypeAlias = Literal["VST3", "VST2"]


class Couple(NamedTuple):
    new: PluginClass
    old: PluginClass | None
    is_related: bool
    """Whether an id, a declaration or the user says that the one succeeds the other."""
    by_hand: tuple[tuple[str, str | None], ...] = ()
    notes: tuple[str, ...] = ()


class Lookup:
    def __init__(self, db: str | None, timeout: float, *, cache: bool = True) -> None:
        self._db, self._timeout, self._cache = db, timeout, cache
        self._named: dict[object, tuple[PluginClass, ...] | Error] = {}

    def couple(self, preset: Preset, choice: Choice, wanted: PluginFormat | None) -> Couple:
        """`wanted` is the format that the output needs, or None for any."""
        if choice.plugin in (None, "auto"):
            new, rule = self._successor(preset, choice, wanted or "VST3")
            is_related = True
            notes: tuple[str, ...] = (
                () if rule in (None, SAME) else (f"for {new.name}, found by {rule}",)
            )
        else:
            new, is_related = self._named_target(preset, choice, wanted)
            notes = ()
        named_old = self._named_old(preset, choice)
        is_related = is_related or choice.is_from_map or named_old is not None
        if not is_related and _is_foreign(preset, new):
            raise ConversionError(
                f"the preset is of {describe_plugin(preset)}, not of {new.name} ({new.id}); "
                "if the one succeeds the other, say so with --from-plugin or --map",
                "foreign",
            )
        old = named_old or self._installed_old(preset, new, choice.plugin not in (None, "auto"))
        if named_old is None and choice.from_plugin not in (None, "auto"):
            notes += ("--from-plugin is not this preset's plugin, and was not used",)
        return Couple(new, old, is_related, tuple(choice.parameters.items()), notes)

    def own_plugin(self, preset: Preset, spec: str | None = None) -> PluginClass | None:
        """The plugin that saved a preset: among the classes of `spec`, or else installed."""
        if spec not in (None, "auto"):
            assert spec is not None
            return _saver(preset, self.named(spec, None, _own_format(preset)))
        return self._installed_old(preset, None)

    @staticmethod
    def taker(preset: Preset, classes: Sequence[PluginClass]) -> PluginClass | None:
        """The class that saved a preset, or else one that declares it takes its states."""
        heirs = (one for one in classes if preset.identity in one.replaces)
        return _saver(preset, classes) or next(heirs, None)

    def named(self, spec: str, wanted: str | None, prefer: PluginFormat) -> tuple[PluginClass, ...]:
        """The class that is named, or all those of a module."""
        key = (spec, wanted, prefer)
        if key not in self._named:
            try:
                self._named[key] = self._scan_named(spec, wanted, prefer)
            except Error as error:
                self._named[key] = error
        found = self._named[key]
        if isinstance(found, Error):
            raise found.with_traceback(None)
        return found

    def _scan_named(
        self, spec: str, name: str | None, prefer: PluginFormat
    ) -> tuple[PluginClass, ...]:
        path, name = find_plugin(
            spec, name, db=self._db, timeout=self._timeout, prefer=prefer, cache=self._cache
        )
        (result,) = scan([path], timeout=self._timeout)
        if result.error:
            raise result.error
        if name is None and result.classes:
            return tuple(result.classes)
        try:
            return (choose_class(tuple(result.classes), name),)
        except PluginLoadError as error:
            raise PluginLoadError(f"{path} {error}") from None

    @functools.cached_property
    def _inventory(self) -> Inventory:
        return Inventory.installed(self._db, self._timeout, cache=self._cache)

    def _installed(self, kind: PluginFormat, like: str | None = None) -> list[PluginClass]:
        """Scans what is not yet known, or with `like` only modules of that name."""
        inventory = self._inventory
        inventory.scan(
            [
                module
                for module in inventory.modules
                if module.format == kind and module.needs_scan
                if like is None or collision_key(module.name) == collision_key(like)
            ]
        )
        modules = [one for one in inventory.modules if one.format == kind and one.loadable]
        if kind == "VST3":
            return first_per_class(modules)
        # Unlike class ids, VST2 ids are shared by different plugins.
        classes = [one for module in modules for one in module.classes]
        return list({(one.id, one.name): one for one in reversed(classes)}.values())

    def _successor(
        self, preset: Preset, choice: Choice, kind: PluginFormat
    ) -> tuple[PluginClass, str | None]:
        classes = self._installed(kind)
        if kind == "VST2":
            vst2_id = ids_of(preset)[1] if choice.vst2_id is None else choice.vst2_id
            ids = set() if vst2_id is None else {f"{vst2_id:08X}"}
            if own := not ids.intersection(one.id for one in classes) and self.own_plugin(preset):
                ids = _replaced_vst2_ids(own)
            name = preset.info.get("PlugInName")
            if found := _only([one for one in classes if one.id in ids], name, "--plugin"):
                return found, None
        elif choice.class_id:
            aliases = (choice.class_id, choice.class_id.swapped())
            if found := next((one for one in classes if one.id in aliases), None):
                if (
                    not choice.is_from_map
                    and _is_foreign(preset, found)
                    and not _follows(preset, found)
                ):
                    raise ConversionError(
                        f"the preset is of {describe_plugin(preset)}, not of {found.name}; "
                        "if the one succeeds the other, say so with --map",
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
                else f"succeeds {describe_plugin(preset)}"
            )
            + "; install it, or name it with --plugin or --map",
            "no-target",
        )

    def _named_target(
        self, preset: Preset, choice: Choice, wanted: PluginFormat | None
    ) -> tuple[PluginClass, bool]:
        assert choice.plugin is not None
        classes = self.named(choice.plugin, choice.plugin_class, wanted or "VST3")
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
            f"no plugin in {choice.plugin} succeeds {describe_plugin(preset)}; choose by --class: "
            + ", ".join(one.name for one in classes),
            "foreign",
        )

    def _named_old(self, preset: Preset, choice: Choice) -> PluginClass | None:
        if choice.from_plugin in (None, "auto"):
            return None
        old = self.own_plugin(preset, choice.from_plugin)
        if old is None and choice.is_from_map:
            raise ConversionError(
                f"the map's from_plugin is not {describe_plugin(preset)}", "foreign"
            )
        return old

    def _installed_old(
        self, preset: Preset, new: PluginClass | None, is_named: bool = False
    ) -> PluginClass | None:
        class_id, vst2_id, _ = ids_of(preset)
        if new and preset.identity == new.id:
            return None
        is_vst3 = class_id is not None or isinstance(preset, UnidentifiedState)
        if is_vst3 and (old := _saver(preset, self._installed("VST3"))):
            return None if new and old.id == new.id else old
        if vst2_id is None or (is_vst3 and not _holds_vst2(preset)):
            return None
        # A namesake of the plugin that the user named spares a scan of all the others.
        for like in (new.name, None) if new and is_named else (None,):
            found = [one for one in self._installed("VST2", like) if one.id == f"{vst2_id:08X}"]
            if like is None or any(one.name == like for one in found):
                return _only(found, preset.info.get("PlugInName"), "--from-plugin")
        return None


def _own_format(preset: Preset) -> PluginFormat:
    return "VST2" if plugin_format(preset) == "VST2" or _holds_vst2(preset) else "VST3"


def _holds_vst2(preset: Preset) -> bool:
    return bytes((preset.payload or b"")[:4]) in (b"VstW", b"CcnK")


def _saver(preset: Preset, classes: Sequence[PluginClass]) -> PluginClass | None:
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
    return ids_of(preset)[1] == int(plugin.id, 16)


def _is_foreign(preset: Preset, new: PluginClass) -> bool:
    """Whether ids speak against an unrelated pair. A freely chosen class id says nothing."""
    class_id = ids_of(preset)[0]
    if isinstance(preset, UnidentifiedState):
        return new.format == "VST3" and preset.class_hash not in (
            None,
            reaper_hash(ClassId(new.id)),
        )
    if class_id and new.format == "VST3" and not _holds_vst2(preset):
        return True
    own_code = plugin_code(preset)
    new_code = int(new.id, 16) if new.format == "VST2" else ClassId(new.id).vst2_id
    return None not in (own_code, new_code) and own_code != new_code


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
