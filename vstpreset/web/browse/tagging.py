"""Editing the tags of indexed presets, and saying why some cannot be edited."""

import contextlib
import os
from collections.abc import Mapping
from typing import NamedTuple

from vstpreset.authoring.tag import TAGGABLE, edit_tags
from vstpreset.format.containers import CONTAINERS
from vstpreset.format.reading import read_lazily
from vstpreset.library import Hit
from vstpreset.library.index.tags import TECHNICAL
from vstpreset.library.search.query import choice_key
from vstpreset.library.search.tag_values import TAG_FIELDS, tag_values
from vstpreset.system.errors import Error, UsageError
from vstpreset.system.files import system_path
from vstpreset.system.temporary_files import TemporaryFileCleaner

FORMAT_TITLES = {kind.name: kind.title for kind in CONTAINERS}
FIXED_TAGS = TECHNICAL | {"Name", "GuessedFraming"}
"""Hosts file a preset by these, so a slip would lose it from their browsers."""

_CHARACTER = TAG_FIELDS["character"]


class TagEdit(NamedTuple):
    values: Mapping[str, str]
    """An empty one removes the tag."""
    add_character: str = ""
    remove_character: str = ""


def why_read_only(hit: Hit) -> str:
    """Why its tags cannot be edited, or "" if they can."""
    if hit.offline:
        return "Its folder is offline."
    if hit.format not in TAGGABLE:
        title = FORMAT_TITLES.get(hit.format, hit.format)
        return f"Its format ({title}) has no place for tags. Convert it to .vstpreset first."
    if hit.location in ("Shared_Factory", "App_Factory"):
        return "It is a factory preset. Copy it to your own presets to tag it."
    path = os.path.realpath(system_path(hit.path))
    if not os.path.exists(path):
        return "Its file has been moved or deleted. Refresh the index."
    if not os.access(path, os.W_OK):
        return "Its file is read-only."
    if not os.access(os.path.dirname(path), os.W_OK):
        return "Its folder is read-only."
    return ""


def current_tags(hit: Hit) -> dict[str, str]:
    """The tags in its file, which another program may have changed since it was indexed."""
    if hit.format in TAGGABLE and not hit.offline:
        with contextlib.suppress(Error):
            return read_lazily(hit.path).info.as_dict()
    return hit.info


def apply_edit(hit: Hit, edit: TagEdit, cleaner: TemporaryFileCleaner) -> dict[str, str]:
    """The values that would undo the edit, once it is made."""
    if reason := why_read_only(hit):
        raise UsageError(reason)
    if fixed := FIXED_TAGS.intersection(edit.values):
        raise UsageError(f"Hosts rely on {min(fixed)}, so only `vstpreset tag` changes it.")
    # From the file, which another program may have tagged since it was indexed.
    before, values = hit.read().info.as_dict(), dict(edit.values)
    if edit.add_character or edit.remove_character:
        held = tag_values(_CHARACTER.lower(), before.get(_CHARACTER, ""))
        characters = {choice_key(one): one for one in held}
        for one in tag_values(_CHARACTER.lower(), edit.add_character):
            characters.setdefault(choice_key(one), one)
        characters.pop(choice_key(edit.remove_character), None)
        values[_CHARACTER] = "|".join(filter(None, characters.values()))
    assignments = {tag: value for tag, value in values.items() if value}
    edit_tags(hit.path, assignments, values.keys() - assignments.keys(), cleaner=cleaner)
    return {tag: before.get(tag, "") for tag in values}
