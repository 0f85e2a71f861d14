"""The VST3 classes that the library knows of."""

from collections.abc import Iterable

from vstpreset.format.class_id import ClassId
from vstpreset.format.plugin_class import PluginClass
from vstpreset.library import Library
from vstpreset.migration.successors import Candidate


def installed_classes(plugins: Iterable[PluginClass]) -> list[Candidate]:
    return [
        Candidate(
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


def known_classes(db: str | None) -> list[Candidate]:
    """Installed classes, then those known only by their indexed presets."""
    library = Library(db)
    known = {one.class_id: one for one in installed_classes(library.plugins())}
    for one in library.indexed_classes():
        indexed = Candidate(one.id, one.name, one.vendor, one.category, None)
        known[one.id] = known.get(one.id, indexed)._replace(examples=one.examples)
    return list(known.values())
