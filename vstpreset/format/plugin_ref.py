"""Which plugin something is, and how two plugins relate."""

import enum
import functools
from collections.abc import Hashable
from typing import Literal, NamedTuple

from vstpreset.format.au import AuId, AuPreset
from vstpreset.format.class_id import ClassId, IdOrigin, format_code
from vstpreset.format.framings.envelope import open_envelope
from vstpreset.format.plugin_class import PLUGIN_TAGS, PluginClass, plugin_tags
from vstpreset.format.presets import Preset, UnidentifiedState, lacks_vst2_id
from vstpreset.format.vst2 import Vst2Preset
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.system.errors import ConversionError


class PluginRef(NamedTuple):
    """All that is known of which plugin something is. What is not known is None or empty."""

    format: Literal["VST3", "VST2", "AU"]
    class_id: ClassId | None = None
    vst2_id: int | None = None
    """Its own, the one in a VST2 state that it wraps, or else the one inside its class id."""
    au_id: AuId | None = None
    name: str = ""
    vendor: str = ""
    category: str = ""
    reaper_hash: int | None = None
    """All that REAPER's presets say of a VST3."""
    replaces: tuple[ClassId, ...] = ()
    wraps_vst2: bool = False
    """Whether the state is a VST2 plugin's, inside that of another format."""

    @staticmethod
    def of(thing: Preset | PluginClass) -> "PluginRef":
        """The plugin that saved a preset, or one that is installed."""
        if isinstance(thing, PluginClass):
            return _installed(thing)
        info = thing.info
        if isinstance(thing, Vst2Preset) and not info:
            return PluginRef.of_id(thing.plugin_id & 0xFFFFFFFF)
        name, category, vendor = (info.get(tag, "") for tag in PLUGIN_TAGS)
        if isinstance(thing, Vst2Preset):
            vst2_id = None if lacks_vst2_id(thing) else thing.plugin_id & 0xFFFFFFFF
            return PluginRef("VST2", None, vst2_id, None, name, vendor, category)
        try:
            inner = open_envelope(thing)
        except ConversionError:  # it is reported when the state is used
            inner = None
        class_id = thing.class_id if isinstance(thing, Vst3Preset) else None
        return PluginRef(
            "AU" if isinstance(thing, AuPreset) else "VST3",
            class_id,
            inner.plugin_id & 0xFFFFFFFF if inner else class_id.vst2_id if class_id else None,
            thing.au_id if isinstance(thing, AuPreset) else None,
            name,
            vendor,
            category,
            reaper_hash=thing.class_hash if isinstance(thing, UnidentifiedState) else None,
            wraps_vst2=inner is not None,
        )

    @staticmethod
    @functools.lru_cache(maxsize=4096)
    def of_id(plugin_id: ClassId | int | AuId) -> "PluginRef":
        if isinstance(plugin_id, ClassId):
            return PluginRef("VST3", plugin_id, plugin_id.vst2_id)
        if isinstance(plugin_id, int):
            return PluginRef("VST2", vst2_id=plugin_id)
        return PluginRef("AU", au_id=plugin_id)

    @property
    def id(self) -> str:
        """Its id in its own format, as `Preset.identity` and `PluginClass.id` spell it, or ""."""
        if self.format == "VST2" and self.vst2_id is not None:
            return f"{self.vst2_id:08X}"
        return str(self.class_id or self.au_id or "")

    @property
    def code(self) -> int | None:
        """The four characters that it usually has in every format: VST2 id, else AU subtype."""
        return self.au_id.subtype if self.au_id and self.vst2_id is None else self.vst2_id

    @property
    def key(self) -> Hashable:
        """A value that is equal for one plugin, whatever else is known of it."""
        return self.id or (self.format, self.reaper_hash, self.name, self.vendor)

    @property
    def tags(self) -> dict[str, str]:
        return plugin_tags(self.name, self.category, self.vendor)

    def named_as(self, other: "PluginRef") -> "PluginRef":
        """This plugin, with the other's name, vendor and category where it has none."""
        return self._replace(
            name=self.name or other.name,
            vendor=self.vendor or other.vendor,
            category=self.category or other.category,
        )

    def class_id_for(self, vst2_id: int | None) -> ClassId | None:
        """The class id by which it says that it replaces this VST2 plugin, if it does."""
        for class_id in filter(None, (*self.replaces, self.class_id)):
            if (origin := class_id.origin) and (origin.scheme, origin.vst2_id) == ("VST2", vst2_id):
                return class_id
        return None

    @property
    def title(self) -> str:
        """What a list calls it: its name and format, or its id if it has no name."""
        return f"{self.name} ({self.format})" if self.name else str(self)

    def __str__(self) -> str:
        if self.class_id or self.au_id:
            what = f"VST3 class {self.class_id}" if self.class_id else f"AU {self.au_id}"
        elif self.format != "VST2":
            what = "a VST3 state that names no class"
        elif self.vst2_id is None:
            what = "a VST2 plugin whose id the file lacks"
        else:
            what = f"VST2 plugin {format_code(self.vst2_id)!r}"
        return f"{self.name} ({what})" if self.name else what


class Relation(enum.Enum):
    """What a plugin is to the one that saved a preset."""

    SAME = enum.auto()
    SWAPPED = enum.auto()
    """The same, under the class id that it has on systems of the other byte order."""
    DECLARED = enum.auto()
    """It lists that one's class id among those that it replaces."""
    DECLARED_FOR_VST2 = enum.auto()
    """It says that it replaces the VST2 plugin with that one's four characters."""
    DERIVED = enum.auto()
    """Their ids are made from the same four characters."""
    NAMED = enum.auto()
    """The preset has no id, and the names agree."""
    UNKNOWN = enum.auto()
    FOREIGN = enum.auto()
    """Their ids show them to be different plugins."""

    @property
    def is_own(self) -> bool:
        """Whether it is the very plugin that saved the preset."""
        return self in (Relation.SAME, Relation.SWAPPED)

    @property
    def is_related(self) -> bool:
        return self not in (Relation.UNKNOWN, Relation.FOREIGN)


def relation(saved_by: PluginRef, plugin: PluginRef) -> Relation:
    """The closest tie between the plugin that saved a preset and another."""
    old, new = saved_by.class_id, plugin.class_id
    if saved_by.id and saved_by.id == plugin.id:
        return Relation.SAME
    swapped = _swapped(old) if old else None
    if new and swapped == new:
        return Relation.SWAPPED
    if old in plugin.replaces or swapped in plugin.replaces:
        return Relation.DECLARED
    if new and saved_by.reaper_hash is not None:
        by_hash = {new.swapped().reaper_hash: Relation.SWAPPED, new.reaper_hash: Relation.SAME}
        return by_hash.get(saved_by.reaper_hash, Relation.FOREIGN)
    code = saved_by.code
    if saved_by.wraps_vst2 and plugin.format == "VST2":
        if code == plugin.vst2_id:
            return Relation.SAME
    elif not saved_by.id and _names_agree(saved_by, plugin):
        return Relation.NAMED
    # A class id that was chosen freely names one plugin, whichever VST2 state that wraps.
    if code is not None and not (old and new and _origin(old) is None):
        if plugin.replaces and plugin.class_id_for(code) in plugin.replaces:
            return Relation.DECLARED_FOR_VST2
        if _has_the_same_codes(saved_by, plugin):
            return Relation.DERIVED
    codes = {plugin.code, *(one.vst2_id for one in map(_origin, (new, *plugin.replaces)) if one)}
    codes_differ = code and plugin.code is not None and code not in codes
    is_foreign = codes_differ or (old and new and not saved_by.wraps_vst2)
    return Relation.FOREIGN if is_foreign else Relation.UNKNOWN


# Each preset's plugin is compared with every one that is installed.
_swapped = functools.lru_cache(maxsize=64)(ClassId.swapped)


@functools.lru_cache(maxsize=8192)
def _origin(class_id: ClassId | None) -> IdOrigin | None:
    return class_id.origin if class_id else None


def _has_the_same_codes(saved_by: PluginRef, plugin: PluginRef) -> bool:
    origin = _origin(plugin.class_id)
    if origin and origin.is_controller:
        return False
    makers = {_manufacturer(saved_by), _manufacturer(plugin)} - {None, 0}
    return saved_by.code in (plugin.code, origin and origin.vst2_id) and len(makers) < 2


def _manufacturer(plugin: PluginRef) -> int | None:
    if plugin.au_id and plugin.vst2_id is None:
        return plugin.au_id.manufacturer
    origin = _origin(plugin.class_id)
    return origin.manufacturer if origin else None


def _names_agree(saved_by: PluginRef, plugin: PluginRef) -> bool:
    """Many plugins are called Delay, so the vendors must agree too, where both are known."""
    vendors = {saved_by.vendor.casefold(), plugin.vendor.casefold()} - {""}
    return bool(saved_by.name) and saved_by.name == plugin.name and len(vendors) < 2


@functools.lru_cache(maxsize=4096)
def _installed(plugin: PluginClass) -> PluginRef:
    known = PluginRef.of_id(ClassId(plugin.id) if plugin.format == "VST3" else int(plugin.id, 16))
    return known._replace(
        name=plugin.name,
        vendor=plugin.vendor,
        category=plugin.category,
        replaces=tuple(map(ClassId, plugin.replaces)),
    )
