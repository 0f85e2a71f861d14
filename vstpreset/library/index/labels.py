"""Naming a preset's vendor, plugin and category.

What is known of its id, or of its twin in another format, outranks the name of a file or folder.
"""

import functools
import os
import sqlite3
from collections.abc import Sequence
from typing import NamedTuple

from vstpreset.format.class_id import ClassId
from vstpreset.format.containers import CONTAINERS
from vstpreset.format.plugin_class import PluginClass
from vstpreset.library.index.folder_names import FolderTree, Parts, standard_names
from vstpreset.library.index.known_names import (
    Names,
    NameTable,
    RelatedIds,
    are_alike,
    codes_of,
    first_known,
    squashed,
)
from vstpreset.library.index.roots import Root, is_within
from vstpreset.library.search.words import fold_name, legible

# Raise this when the same files would be labelled differently than before.
LABELS_VERSION = 3
# The folders round a chain or a project say nothing of the plugins in it.
PRESET_FILES = frozenset(kind.name for kind in CONTAINERS if kind.holds == "preset")
# A class id that is made from a VST2 id has room for this much of the plugin's name.
_LETTERS_IN_ID = 9


class Label(NamedTuple):
    """What the presets of one plugin in one folder share."""

    folder: str
    location: str
    format: str
    plugin_id: str
    info: Names
    class_hash: int | None
    presets: int = 1

    @property
    def is_named_after_a_file(self) -> bool:
        """Whether a DAW had no vendor for the plugin, and so only its file's name: `synth_x64`."""
        return self.format not in PRESET_FILES and not self.info.vendor


def load_labels(db: sqlite3.Connection) -> dict[int, Label]:
    rows = db.execute(
        "SELECT labels.id, path, location, format, plugin_id, class_hash,"
        " (SELECT count(*) FROM presets WHERE label = labels.id),"
        " info_vendor, info_plugin, info_category"
        " FROM labels JOIN folders ON folders.id = folder"
    )
    return {
        number: Label(
            os.fsdecode(path), location, kind, plugin_id, Names(*info), class_hash, presets
        )
        for number, path, location, kind, plugin_id, class_hash, presets, *info in rows
    }


class Labeller:
    """Names each label in the light of all the others."""

    def __init__(
        self, installed: Sequence[PluginClass], roots: Sequence[Root], labels: Sequence[Label] = ()
    ) -> None:
        self._roots = sorted((root.path for root in roots), key=len, reverse=True)
        self._places = functools.cache(self._place)
        self._known = functools.cache(self._stated)
        self._related_ids = related_ids = RelatedIds(
            {label.plugin_id for label in labels}, installed
        )
        self._installed = NameTable(related_ids, [(one.id, _names(one), 1) for one in installed])
        labels = [self._identified(label) for label in labels]

        def table(said: list[tuple[Label, Names]]) -> NameTable:
            return NameTable(
                related_ids, [(one.plugin_id, names, one.presets) for one, names in said]
            )

        self._tagged = table([(one, one.info) for one in labels if not one.is_named_after_a_file])
        self._filed = table([(one, one.info) for one in labels if one.is_named_after_a_file])
        stated = sorted(self._known(one.plugin_id) for one in labels)
        self._by_name = {squashed(names.plugin): names for names in stated if names.vendor}
        presets = [label for label in labels if label.format in PRESET_FILES]
        custom = [label for label in presets if label.location == "Custom"]
        self._placed = table(
            [
                (one, names._replace(category=""))
                for one in presets
                if one.location != "Custom" and (names := self._by_folder(one)).plugin
            ]
        )
        self._tree = FolderTree(
            (
                *self._places(one.folder),
                _family(one.plugin_id),
                one.info.vendor or self._known(one.plugin_id).vendor,
                one.presets,
            )
            for one in custom
        )
        self._guessed = table([(one, self._by_folder(one)._replace(category="")) for one in custom])

    def known(self, plugin_id: str) -> Names:
        """The names that are no guess, and so are fit for a tag or an install path."""
        placed = first_known(self._placed.own(plugin_id), self._placed.of_twins(plugin_id))
        return first_known(self._known(plugin_id), placed)

    def guessed(self, plugin_id: str) -> Names:
        return first_known(self._guessed.own(plugin_id), self._guessed.of_twins(plugin_id))

    def name(self, label: Label) -> tuple[Names, tuple[str, ...]]:
        """The names, and the row of `label_words` that finds them."""
        label = self._identified(label)
        plugin_id, known = label.plugin_id, self._known(label.plugin_id)
        by_folder = self._by_folder(label) if label.format in PRESET_FILES else Names()
        own = _reconciled(label, known)
        if label.is_named_after_a_file and not are_alike(label.info.plugin, own.plugin):
            # Early ReaXcomp saved ReaEQ's id: a file named after a known plugin is that one's.
            own = self._by_name.get(squashed(label.info.plugin), own)
        # Another plugin that has the same id says nothing of this one's vendor.
        is_other = own.plugin and known.plugin and not are_alike(own.plugin, known.plugin)
        names = first_known(own, self._installed_names(plugin_id) if is_other else known)
        if label.location != "Custom":
            names = first_known(names, by_folder)
        if not all(names):
            in_id = self._name_in_id(plugin_id)
            is_whole = len(in_id) < _LETTERS_IN_ID and not are_alike(in_id, by_folder.plugin)
            names = first_known(
                names,
                Names() if is_other else self.known(plugin_id),
                Names(plugin=in_id * is_whole),
                by_folder,
                Names(plugin=self.guessed(plugin_id).plugin),
                Names(plugin=in_id),
            )
        categories = " ".join(dict.fromkeys((names.category, by_folder.category)))
        folders = " ".join(self._places(label.folder)[1])
        return names, tuple(map(fold_name, (names.vendor, names.plugin, categories, folders)))

    def _installed_names(self, plugin_id: str) -> Names:
        own = self._installed.own(plugin_id)
        return own if any(own) else self._installed.of_twins(plugin_id)

    def _stated(self, plugin_id: str) -> Names:
        """The names that plugins and files state. The plugin's come first: hosts file by those."""
        names = self._installed.own(plugin_id)
        for more in (
            self._tagged.own(plugin_id),
            self._installed.of_twins(plugin_id),
            self._tagged.of_twins(plugin_id),
            self._filed.own(plugin_id),
            self._filed.of_twins(plugin_id),
        ):
            if not (names.plugin and more.plugin) or are_alike(names.plugin, more.plugin):
                names = first_known(names, more)
        return names

    def _identified(self, label: Label) -> Label:
        plugin_id = label.plugin_id or self._related_ids.with_hash(label.class_hash or -1)
        return label._replace(plugin_id=plugin_id, info=Names(*map(str.strip, label.info)))

    def _by_folder(self, label: Label) -> Names:
        top, parts = self._places(label.folder)
        if label.location != "Custom":
            return standard_names(parts)
        known = first_known(label.info, self._known(label.plugin_id))
        if not known.plugin and len(in_id := self._name_in_id(label.plugin_id)) < _LETTERS_IN_ID:
            known = known._replace(plugin=in_id)
        return self._tree.guess(top, parts, _family(label.plugin_id), known)

    def _name_in_id(self, plugin_id: str) -> str:
        """The start of the name in lower case, from this id or its twin's."""
        ids = [one for one in (plugin_id, *self._related_ids.of(plugin_id)) if len(one) == 32]
        names = [origin.name for one in ids if (origin := ClassId(one).origin)]
        return next((name for name in names if name and name.isprintable()), "")

    def _place(self, folder: str) -> tuple[str, Parts]:
        """The nearest root that leaves room for `vendor/plugin`, and the folders below it."""
        top = ""
        parts: list[str] = []
        for root in self._roots:
            if len(parts) < 2 and folder != root and is_within(folder, root):
                top, parts = root, folder[len(root) :].strip(os.sep).split(os.sep)
        return top, tuple(legible(part).strip() for part in parts)


def _names(plugin: PluginClass) -> Names:
    return Names(*[legible(text).strip() for text in (plugin.vendor, plugin.name, plugin.category)])


def _reconciled(label: Label, known: Names) -> Names:
    """A file's own names, but for a mere file name or another spelling of the known one."""
    own = label.info.plugin
    if not (own and known.plugin):
        return label.info
    is_same = squashed(own) == squashed(known.plugin) or (
        label.is_named_after_a_file
        and (label.format == "reaper-ini" or are_alike(own, known.plugin))
    )
    return label.info._replace(plugin=known.plugin) if is_same else label.info


@functools.lru_cache(maxsize=4096)
def _family(plugin_id: str) -> int | str:
    """A value that is equal for the formats of one plugin, as far as their ids show."""
    return codes_of(plugin_id)[0] or plugin_id
