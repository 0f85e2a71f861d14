"""The plugin that a path, a name or an id stands for."""

import contextlib
import os
import re
import unicodedata
from collections.abc import Callable, Generator, Sequence
from threading import Event
from typing import TypeAlias

from vstpreset.format.class_id import ClassId
from vstpreset.format.moduleinfo import with_declarations
from vstpreset.format.plugin_class import PluginClass, PluginFormat
from vstpreset.host import PluginLoadError, scan
from vstpreset.host.classes import choose_class, ids_meant_by
from vstpreset.library import Module
from vstpreset.library.plugins import first_per_class
from vstpreset.resolver.candidates import near_names
from vstpreset.resolver.inventory import Inventory
from vstpreset.system.errors import UsageError
from vstpreset.system.notes import Command, Note

Found: TypeAlias = tuple[str, str | None]
"""A module's path and a class in it, as `Plugin` takes them."""

_SUFFIXES = (".vst3", ".vst", ".dll", ".so", ".dylib")


def find_installed(
    installed: Inventory, spec: str, class_name: str | None, prefer: PluginFormat
) -> Found:
    """The plugin meant by a plugin's or module's name, a class id or a VST2 id.

    Modules are loaded only as far as needed: none if the plugin is known, then those with a
    like file name, then the rest. A name in both formats means the one to `prefer`.
    """
    return _Search(installed, spec, class_name).run(prefer)


def classes_at(
    path: str, class_name: str | None, timeout: float, cancel: Event | None
) -> tuple[PluginClass, ...]:
    (result,) = scan([path], timeout=timeout, cancel=cancel)
    if result.error:
        raise result.error
    classes = with_declarations(result.classes, path)
    if class_name is None and classes:
        return classes
    try:
        return (choose_class(classes, class_name),)
    except PluginLoadError as error:
        note = Note("plugin", "{path} {reason}", path=path, reason=error.message)
        raise PluginLoadError(note) from None


class _Search:
    def __init__(self, installed: Inventory, spec: str, class_name: str | None) -> None:
        self._installed = installed
        self._spec = spec
        self._class_name = class_name

    def run(self, prefer: PluginFormat) -> Found:
        try:
            class_id = ClassId(self._spec)
        except UsageError:
            found = self._by_name(prefer)
        else:
            found = self._by_class_id(class_id)
        if found is None:
            raise PluginLoadError(self._why_not_found())
        return found

    def _by_class_id(self, class_id: ClassId) -> Found | None:
        def look() -> Found | None:
            classes = self._classes("VST3")
            return self._choose(
                [each for each in classes if each.id == class_id]
                or [each for each in classes if each.id == class_id.swapped()]
            )

        origin = class_id.origin
        if found := look() or self._after_like_files("VST3", origin.name if origin else "", look):
            return found
        # An id is one plugin's alone, so the first module to have it ends the search.
        with contextlib.closing(self._scanning_all("VST3")) as steps:
            return next((found for _ in steps if (found := look())), None)

    def _by_name(self, prefer: PluginFormat) -> Found | None:
        name, suffix = os.path.splitext(self._spec)
        if suffix.lower() in _SUFFIXES and (found := self._by_file_name(name, suffix)):
            return found
        other: PluginFormat = "VST2" if prefer == "VST3" else "VST3"
        # A name outranks an id of the same four letters, but a known id spares a scan of all.
        return (
            self._nearby(prefer)
            or self._by_known_id(other)
            or self._anywhere(prefer)
            or self._by_known_id(other)
            or self._nearby(other)
            or self._anywhere(other)
            or self._by_vst2_id()
            or self._by_file_name(self._spec)
        )

    def _nearby(self, kind: PluginFormat) -> Found | None:
        return (
            self._named(kind)
            or self._after_like_files(kind, self._spec, lambda: self._named(kind))
            or self._module_named(kind)
        )

    def _anywhere(self, kind: PluginFormat) -> Found | None:
        for _ in self._scanning_all(kind):
            pass
        return self._named(kind)

    def _by_known_id(self, kind: PluginFormat) -> Found | None:
        """The scanned VST2 with this id, unless the text is also a name in this format."""
        names = [each.name for each in self._classes(kind)]
        names += [each.name for each in self._installed.modules if each.format == kind]
        return None if _folded(self._spec) in map(_folded, names) else self._by_vst2_id()

    def _named(self, kind: PluginFormat) -> Found | None:
        classes, name = self._classes(kind), _folded(self._spec)
        return self._choose(
            [each for each in classes if each.name == self._spec]
            or [each for each in classes if _folded(each.name) == name]
            or [each for each in classes if _unspaced(each.name) == _unspaced(name)]
        )

    def _by_vst2_id(self) -> Found | None:
        ids = ids_meant_by(self._spec)
        return self._choose([each for each in self._classes("VST2") if each.id in ids])

    def _module_named(self, kind: PluginFormat) -> Found | None:
        """The module of this name, even if its scan failed: opening it says why, or now works."""
        for module in self._installed.modules:
            is_candidate = module.format == kind and module.loadable
            if is_candidate and _folded(module.name) == _folded(self._spec):
                return module.path, self._class_name
        return None

    def _by_file_name(self, name: str, suffix: str = "") -> Found | None:
        """The module with this file name. One that cannot be loaded is the last resort."""
        for module in sorted(self._installed.modules, key=lambda module: not module.loadable):
            if module.path.lower().endswith(suffix.lower()) and _folded(name) in map(
                _folded, [module.name, *(each.name for each in module.classes if not suffix)]
            ):
                return module.path, self._class_name
        return None

    def _classes(self, kind: PluginFormat) -> list[PluginClass]:
        loadable = (module for module in self._installed.modules if module.loadable)
        return [each for each in first_per_class(loadable) if each.format == kind]

    def _after_like_files(
        self, kind: PluginFormat, name: str, look: Callable[[], Found | None]
    ) -> Found | None:
        wanted = _letters(name)
        # The very name first, so that "Comp" does not load "CompX2" as well.
        tests: tuple[Callable[[str], bool], ...] = (
            lambda file: file == wanted,
            lambda file: wanted in file or (len(file) > 2 and file in wanted),
        )
        for is_like in tests if wanted else ():
            like = [each for each in self._unscanned(kind) if is_like(_letters(each.name))]
            self._installed.announce([each for each in like if _letters(each.name) != wanted])
            self._installed.scan(like)
            if found := look():
                return found
        return None

    def _scanning_all(self, kind: PluginFormat) -> Generator[Module, None, None]:
        if rest := self._unscanned(kind):
            template = (
                "Looking for {name!r} in the {format} plugins that are not yet scanned: {count:,}"
            )
            self._installed.notify(
                Note("scanning", template, name=self._spec, format=kind, count=len(rest))
            )
        return self._installed.scanning(rest)

    def _unscanned(self, kind: PluginFormat) -> list[Module]:
        return [each for each in self._installed.modules if each.needs_scan and each.format == kind]

    def _choose(self, matches: Sequence[PluginClass]) -> Found | None:
        if not matches:
            return None
        if (wanted := self._class_name) is not None:
            ids = ids_meant_by(wanted)
            chosen = [
                each for each in matches if each.id in ids or _folded(each.name) == _folded(wanted)
            ]
            if not chosen and len({each.path for each in matches}) == 1:
                return matches[0].path, wanted
            matches = chosen or matches
        if len(matches) > 1:
            listed = "; ".join(
                f"{each.name} by {each.vendor or 'an unnamed vendor'} ({each.id}, {each.path})"
                for each in matches
            )
            raise PluginLoadError(
                f"{self._spec!r} could be several plugins. Give the id or path of one: {listed}"
            )
        return matches[0].path, matches[0].id

    def _why_not_found(self) -> Note:
        modules = self._installed.modules
        ids = set(ids_meant_by(self._spec))
        classes = [each for module in modules for each in module.classes]
        sentences = [f"no installed plugin has the name or id {self._spec!r}."]
        for module in modules:
            for each in module.classes:
                if each.id in ids:
                    sentences.append(
                        f"{each.name} has that id, but cannot be used: {module.path}: "
                        f"{module.problem}."
                    )
                elif not ids.isdisjoint(each.replaces):
                    sentences.append(f"{each.name} ({each.id}) declares that it replaces it.")
        if near := near_names(self._spec, (each.name for each in classes)):
            sentences.append(f"Did you mean {' or '.join(map(repr, near[:5]))}?")
        sentences.append("Give its path, or see `vstpreset plugins` for those installed.")
        failed = sum(module.status == "failed" for module in modules)
        template = "{text} Plugins that would not load: {failed}.{rescan}" if failed else "{text}"
        rescan = Command(" `vstpreset plugins --rescan` tries them again.")
        return Note(
            "not-installed", template, text=" ".join(sentences), failed=failed, rescan=rescan
        )


def as_path(spec: str) -> str | None:
    """The path, or None for a name, though that may have a slash or be a folder's here."""
    path = os.path.expanduser(spec)
    has_suffix = os.path.normpath(path).lower().endswith(_SUFFIXES)
    has_folder = bool(os.path.dirname(path))
    if os.path.exists(path):
        return path if has_suffix or has_folder else None
    if has_folder and (has_suffix or os.path.isabs(path) or path.startswith(".")):
        raise PluginLoadError(f"{spec} does not exist. `vstpreset plugins` lists those installed.")
    return None


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().strip()


def _unspaced(name: str) -> str:
    return re.sub(r"[\s_-]", "", _folded(name))


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", _folded(name))
