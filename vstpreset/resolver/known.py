"""The plugins that the library knows of without loading any."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from vstpreset.format.class_id import ClassId
from vstpreset.format.plugin_ref import PluginRef
from vstpreset.system.errors import Error
from vstpreset.system.files import StrPath


class KnownPlugins(NamedTuple):
    installed: Sequence[PluginRef] = ()
    indexed: Sequence[PluginRef] = ()
    """The VST3 plugins that are known only from their presets."""
    examples: Mapping[ClassId, Sequence[str]] = {}
    """A few files with a state of each class."""
    problem: Error | None = None
    """Why nothing is known. It matters only where nothing else names a target."""

    @classmethod
    def in_library(cls, db: StrPath | None) -> "KnownPlugins":
        from vstpreset.library import Library

        try:
            library = Library(db)
            installed = list(map(PluginRef.of, library.plugins()))
            classes = library.indexed_classes()
        except Error as error:
            return cls(problem=error)
        indexed = {
            str(one.id): PluginRef.of_id(one.id)._replace(
                name=one.name, vendor=one.vendor, category=one.category
            )
            for one in classes
        }
        installed = [one.named_as(indexed.pop(one.id, one)) for one in installed]
        return cls(installed, [*indexed.values()], {one.id: one.examples for one in classes})

    def find(self, plugin_id: str) -> PluginRef | None:
        return next((one for one in (*self.installed, *self.indexed) if one.id == plugin_id), None)


def indexed_name(db: StrPath | None, plugin: PluginRef) -> PluginRef:
    """The plugin as the index lists its presets, if by one name. That may be a folder's name."""
    from vstpreset.library import Library

    try:
        names = [*Library(db).counts(f"id:{plugin.id}")] if plugin.id else []
    except Error:
        names = []
    return plugin._replace(vendor=names[0][0], name=names[0][1]) if len(names) == 1 else plugin
