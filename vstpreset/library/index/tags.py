"""Info attributes as the index keeps them."""

from collections.abc import Mapping

# XML cannot hold it, so no attribute does.
_SEPARATOR = "\x1f"

# Said of the plugin or for hosts alone, so not among a preset's own words.
TECHNICAL = frozenset(
    {
        "MediaType",
        "PlugInName",
        "PlugInVendor",
        "PlugInCategory",
        "plugname",
        "plugtype",
        "FilePathString",
        "StateType",
        "VST3PresetVersion",
        "VST3UniqueID",
        "VST3UnitTypePath",
    }
)
# These have columns of their own.
MUSICAL = ("MusicalInstrument", "MusicalStyle", "MusicalCharacter", "MusicalCategory")


def pack(tags: Mapping[str, str]) -> str:
    """The ids, then the values: several times quicker than JSON, once per preset."""
    return _SEPARATOR.join((*tags, *tags.values()))


def unpack(packed: str) -> dict[str, str]:
    items = packed.split(_SEPARATOR)
    half = len(items) // 2
    return dict(zip(items[:half], items[half:], strict=False))


def values(packed: str, lower_case_id: str) -> list[str]:
    """The values, in lower case, of the attributes that have this id in any case."""
    items = packed.lower().split(_SEPARATOR)
    half = len(items) // 2
    ids = items[:half]
    if ids.count(lower_case_id) == 1:
        return [items[half + ids.index(lower_case_id)]]
    return [items[half + at] for at in range(half) if ids[at] == lower_case_id]
