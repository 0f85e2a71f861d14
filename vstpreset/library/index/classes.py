"""The VST3 classes that have presets in the index, for a conversion to choose its target from."""

import os
import sqlite3
from collections.abc import Sequence
from typing import NamedTuple

from vstpreset.format.class_id import ClassId
from vstpreset.format.containers import CONTAINERS
from vstpreset.format.plugin_class import PluginClass
from vstpreset.library.index.labels import Labeller, load_labels
from vstpreset.library.index.roots import Root

MAX_EXAMPLES = 3

# The fewer plugins a file holds, the sooner it is read.
_ORDER = {kind.name: ("preset", "presets", "project").index(kind.holds) for kind in CONTAINERS}


class _Fields(NamedTuple):
    id: ClassId
    name: str
    vendor: str
    category: str
    examples: tuple[str, ...]
    """A few files that held a component state of it when indexed: preset files, factory ones
    first, and then chains and projects, which hold other plugins too."""


class IndexedClass(_Fields):
    """A VST3 class that has presets in the index. Names that are not known are empty.

    What the user's own folders suggest is kept apart, and is not for tags or paths.
    """

    guessed_name = ""
    guessed_vendor = ""


def indexed_classes(
    db: sqlite3.Connection, installed: Sequence[PluginClass], roots: Sequence[Root]
) -> list[IndexedClass]:
    labeller = Labeller(installed, roots, list(load_labels(db).values()))
    examples: dict[str, dict[str, None]] = {}
    rows = db.execute(
        "SELECT format, labels.id, plugin_id, path, offline"
        " FROM labels JOIN folders ON folders.id = labels.folder"
        " WHERE plugin_format = 'VST3' AND plugin_id != ''"
        " ORDER BY location = 'Custom', location = 'User', rank, path"
    )
    for _, label, class_id, folder, offline in sorted(rows, key=lambda row: _ORDER.get(row[0], 0)):
        paths = examples.setdefault(class_id, {})
        if not offline and len(paths) < MAX_EXAMPLES:
            # A framing that we guessed shows nothing of the plugin's own.
            for (name,) in db.execute(
                "SELECT DISTINCT files.name FROM presets JOIN files ON files.id = presets.file"
                " WHERE label = ? AND has_component AND NOT instr(info, 'GuessedFraming') LIMIT ?",
                (label, MAX_EXAMPLES - len(paths)),
            ):
                paths[os.path.join(os.fsdecode(folder), os.fsdecode(name))] = None
    classes = []
    for class_id, paths in sorted(examples.items()):
        vendor, name, category = labeller.known(class_id)
        found = IndexedClass(ClassId(class_id), name, vendor, category, tuple(paths))
        guess = labeller.guessed(class_id)
        found.guessed_name = "" if name else guess.plugin
        found.guessed_vendor = "" if vendor else guess.vendor
        classes.append(found)
    return classes
