"""Which known VST3 class takes over from the plugin that saved a preset."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from vstpreset.format.au import AuId
from vstpreset.format.class_id import ClassId
from vstpreset.format.plugin_class import PluginClass, plugin_tags
from vstpreset.format.plugin_ids import describe_plugin, ids_of
from vstpreset.format.presets import Preset, UnidentifiedState, lacks_vst2_id
from vstpreset.system.errors import ConversionError

DECLARED = "its own list of the plugins that it replaces"
SAME = "the same class id"
_MATCHING = "its matching id"
_SWAPPED = "swapped byte order"


class KnownClass(NamedTuple):
    """A VST3 class that is installed, or that indexed presets name."""

    class_id: ClassId
    name: str
    vendor: str
    category: str
    path: str | None
    """The module, if it is installed."""
    replaces: tuple[ClassId, ...] = ()
    examples: tuple[str, ...] = ()

    @property
    def tags(self) -> dict[str, str]:
        return plugin_tags(self.name, self.category, self.vendor)

    def __str__(self) -> str:
        return f"{self.name or 'a plugin'} ({self.class_id})"


def installed_classes(plugins: Iterable[PluginClass]) -> list[KnownClass]:
    return [
        KnownClass(
            ClassId(plugin.id),
            plugin.name,
            plugin.vendor,
            plugin.category,
            plugin.path,
            tuple(map(ClassId, plugin.replaces)),
        )
        for plugin in plugins
        if plugin.format == "VST3"
    ]


class Match(NamedTuple):
    candidate: KnownClass
    rule: str


def find_successor(preset: Preset, candidates: Sequence[KnownClass]) -> Match | None:
    """The one class that matches, or None. Several are an error: an id is never picked blindly."""
    matches = _narrow(list(_matches(preset, candidates)))
    if len(matches) > 1:
        listed = "; ".join(f"{match.candidate} by {match.rule}" for match in matches)
        raise ConversionError(
            f"several plugins could replace {describe_plugin(preset)}: {listed}. "
            "Choose with --class-id, --like, --plugin or --map",
            "ambiguous",
        )
    return matches[0] if matches else None


def _matches(preset: Preset, candidates: Sequence[KnownClass]) -> Iterable[Match]:
    class_id, vst2_id, au_id = ids_of(preset)
    if isinstance(preset, UnidentifiedState):
        return _by_hint(preset, candidates)
    if lacks_vst2_id(preset):
        # Many plugins are called Delay, so the vendor must agree too, where both are known.
        name, vendor = preset.info["PlugInName"], preset.info.get("PlugInVendor", "").casefold()
        return [
            Match(one, "its name")
            for one in candidates
            if one.path and one.name == name and vendor in ("", one.vendor.casefold() or vendor)
        ]
    if class_id is None:
        rules = ((one, _rule_for_code(one, vst2_id, au_id)) for one in candidates)
        return [Match(one, rule) for one, rule in rules if rule]
    # Indexed presets say nothing here: they include the old plugin's own.
    installed = [one for one in candidates if one.path]
    own = next((one for one in installed if one.class_id == class_id), None)
    aliases = {class_id, class_id.swapped()}
    declared = [
        Match(one, DECLARED)
        for one in installed
        if one is not own
        and aliases.intersection(one.replaces)
        and not (own and one.class_id in own.replaces)
    ]
    if declared or own:
        return declared or [Match(one, SAME) for one in installed if one is own]
    if swapped := [Match(one, _SWAPPED) for one in installed if one.class_id in aliases]:
        return swapped
    # Cubase saves a VST2 plugin's presets under the derived id, and JUCE builds come in both kinds.
    origin = class_id.origin
    if origin is None:
        return []
    rules = ((one, _rule_for_code(one, vst2_id, None, origin.manufacturer)) for one in installed)
    return [Match(one, rule) for one, rule in rules if rule]


def _rule_for_code(
    candidate: KnownClass, vst2_id: int | None, au_id: AuId | None, manufacturer: int | None = None
) -> str | None:
    if vst2_id is None and au_id is not None:
        vst2_id, manufacturer = au_id.subtype, au_id.manufacturer
    for old in candidate.replaces:
        origin = old.origin
        if origin and (origin.scheme, origin.vst2_id) == ("VST2", vst2_id):
            return DECLARED
    origin = candidate.class_id.origin
    if origin is None or origin.is_controller or origin.vst2_id != vst2_id:
        return None
    if manufacturer and origin.manufacturer and manufacturer != origin.manufacturer:
        return None
    return f"{_MATCHING}, in {_SWAPPED}" if origin.is_swapped else _MATCHING


def _by_hint(state: UnidentifiedState, candidates: Sequence[KnownClass]) -> list[Match]:
    if state.class_hash is not None:
        return [
            Match(one, "the number that REAPER gives it")
            for one in candidates
            if state.class_hash in (one.class_id.reaper_hash, one.class_id.swapped().reaper_hash)
        ]
    name = state.info.get("PlugInName")
    return [Match(one, "its name") for one in candidates if one.path and name and one.name == name]


def _narrow(matches: list[Match]) -> list[Match]:
    """Drop the matches that are only an older or a foreign spelling of another."""
    matches = [match for match in matches if match.rule == DECLARED] or matches
    candidates = [match.candidate for match in matches]
    return [
        match
        for match in matches
        if not any(_supersedes(other, match.candidate) for other in candidates)
    ] or matches


def _supersedes(new: KnownClass, old: KnownClass) -> bool:
    if old.class_id in new.replaces and new.class_id not in old.replaces:
        return True
    if new.path is None or old.path is not None:
        return False
    origin = old.class_id.origin
    return old.class_id == new.class_id.swapped() or bool(origin and origin.scheme == "VST2")
