"""Choosing one of the plugins in a module."""

from vstpreset.format.class_id import ClassId, parse_code
from vstpreset.format.plugin_class import PluginClass
from vstpreset.host.errors import PluginLoadError
from vstpreset.system.errors import UsageError
from vstpreset.system.notes import Note


def choose_class(classes: tuple[PluginClass, ...], wanted: str | None) -> PluginClass:
    if not classes:
        raise PluginLoadError("holds no audio plugin.")
    if wanted is None:
        matches = list(classes)
    else:
        ids = ids_meant_by(wanted)
        matches = (
            [each for each in classes if each.name == wanted]
            or [each for each in classes if each.id in ids]
            or [each for each in classes if each.name.casefold() == wanted.casefold()]
        )
    if len(matches) == 1:
        return matches[0]
    listed = ", ".join(f"{each.name} ({each.id})" for each in matches or classes)
    problem = "holds several plugins" if matches else f"holds no plugin called {wanted!r}"
    template = "{problem}. Choose one by name or id with {@class_name}: {listed}"
    raise PluginLoadError(Note("choose-class", template, problem=problem, listed=listed))


def ids_meant_by(spelling: str) -> tuple[str, ...]:
    try:
        class_id = ClassId(spelling)
    except UsageError:
        try:
            return (f"{parse_code(spelling):08X}",)
        except UsageError:
            return ()
    return class_id, class_id.swapped()
