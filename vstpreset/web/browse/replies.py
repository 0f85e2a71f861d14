"""The library's values as the page gets them."""

from collections.abc import Mapping
from typing import TypeAlias

from vstpreset.format.class_id import format_code
from vstpreset.library import Hit
from vstpreset.library.index.stored_ids import plugin_with_id
from vstpreset.library.search.catalog import Entry
from vstpreset.library.search.conditions import vst2_id_of
from vstpreset.library.search.listing import stars_of
from vstpreset.library.search.words import legible
from vstpreset.web.browse.tagging import FIXED_TAGS, FORMAT_TITLES, why_read_only

Reply: TypeAlias = dict[str, object]


def row(entry: Entry, failure: str | None) -> Reply:
    hit = entry.hit
    return {
        "key": entry.key,
        "name": hit.name,
        "vendor": hit.vendor,
        "plugin": hit.plugin or plugin_with_id(hit.plugin_id).title,
        "format": hit.format,
        "plugin_format": hit.plugin_format,
        **tags(hit.info),
        "hidden": hit.hidden,
        "offline": hit.offline,
        "failure": failure,
    }


def tags(info: Mapping[str, str]) -> Reply:
    return {
        "rating": stars_of(info.get("MediaRating", "")),
        "tags": {tag: value for tag, value in info.items() if tag not in FIXED_TAGS},
    }


def place(hit: Hit) -> Reply:
    return {"name": hit.name, "path": legible(hit.path), "location": hit.location}


def details(hit: Hit, hidden_by: list[Hit], hides: list[Hit]) -> Reply:
    code = vst2_id_of(hit.plugin_id)
    ids = {
        "Class id": hit.class_id,
        "Audio Unit id": hit.plugin_format == "AU" and hit.plugin_id,
        "VST2 id": hit.plugin_format != "AU" and code is not None and format_code(code),
    }
    return place(hit) | {
        "position": hit.position,
        "format_title": FORMAT_TITLES.get(hit.format, hit.format),
        "category": hit.category,
        "ids": {name: value for name, value in ids.items() if value},
        "read_only": why_read_only(hit),
        "hidden_by": list(map(place, hidden_by)),
        "hides": list(map(place, hides)),
    }
