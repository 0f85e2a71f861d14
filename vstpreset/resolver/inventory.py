"""Loading modules to learn what they hold, and keeping the answers in the index."""

import os
import threading
from collections.abc import Callable, Generator, Iterable, Sequence
from typing import Self, TypeAlias, cast

from vstpreset.format.moduleinfo import with_declarations
from vstpreset.format.plugin_class import PluginFormat
from vstpreset.host import WorkerError, scan
from vstpreset.library import Library, LibraryError, Module, PluginClass
from vstpreset.library.plugins import first_per_class
from vstpreset.system.errors import Error, FileError
from vstpreset.system.files import StrPath
from vstpreset.system.names import collision_key
from vstpreset.system.notes import Note, with_flags

Notify: TypeAlias = Callable[[Note], object]


class Inventory:
    """Some modules, and what is known of each. An index that fails only costs the caching."""

    def __init__(
        self,
        library: Library,
        modules: Iterable[Module],
        timeout: float,
        *,
        cache: bool = True,
        notify: Notify | None = None,
        cancel: threading.Event | None = None,
    ) -> None:
        self.modules = list(modules)
        self.notify: Notify = notify or (lambda message: None)
        self._cancel = cancel
        self._library = library
        self._timeout = timeout
        self._cache = cache

    @classmethod
    def installed(
        cls,
        db: StrPath | None,
        timeout: float,
        *,
        cache: bool = True,
        notify: Notify | None = None,
        cancel: threading.Event | None = None,
    ) -> Self:
        """The inventory of the plugin folders."""
        library = Library(db)
        inventory = cls(library, (), timeout, cache=cache, notify=notify, cancel=cancel)
        try:
            inventory.modules = library.modules()
        except LibraryError as error:
            import tempfile

            inventory._stop_caching(error)
            with tempfile.TemporaryDirectory() as empty:
                inventory.modules = Library(os.path.join(empty, "index")).modules()
        return inventory

    def scan(self, modules: Iterable[Module]) -> None:
        """Load these of `self.modules`, in one worker for as long as that lives."""
        for _ in self.scanning(modules):
            pass

    def scanning(self, modules: Iterable[Module]) -> Generator[Module, None, None]:
        """As `scan`, yielding each module once it is known and kept, so that a stop loses none."""
        wanted = {module.path for module in modules}
        places = [place for place, module in enumerate(self.modules) if module.path in wanted]
        results = scan(
            [self.modules[place].path for place in places],
            timeout=self._timeout,
            cancel=self._cancel,
        )
        for place, result in zip(places, results, strict=True):
            if isinstance(result.error, WorkerError):
                raise result.error
            module = self.modules[place]
            problem = _reason(result.error) if result.error else ""
            classes = tuple(each._replace(path=module.path) for each in result.classes)
            classes = with_declarations(classes, module.path)
            self.modules[place] = module._replace(
                status="failed" if result.error else "scanned", classes=classes, problem=problem
            )
            if self._cache:
                try:
                    self._library.store_scan(module, problem if result.error else classes)
                except (LibraryError, FileError) as error:
                    self._stop_caching(error)
            yield self.modules[place]

    def classes(self, kind: PluginFormat, like: str | None = None) -> list[PluginClass]:
        """The plugins of a format, after a scan of all unknown modules or of those named `like`."""
        self.scan_unnamed(
            [
                module
                for module in self.modules
                if module.format == kind and module.needs_scan
                if like is None or collision_key(module.name) == collision_key(like)
            ]
        )
        modules = [one for one in self.modules if one.format == kind and one.loadable]
        if kind == "VST3":
            return first_per_class(modules)
        # Unlike class ids, VST2 ids are shared by different plugins.
        classes = [one for module in modules for one in module.classes]
        return list({(one.id, one.name): one for one in reversed(classes)}.values())

    def scan_unnamed(self, modules: Sequence[Module]) -> None:
        self.announce(modules)
        self.scan(modules)

    def announce(self, modules: Sequence[Module]) -> None:
        """Tell the user before code runs that they did not name."""
        if modules:
            template = "Scanning installed {format} plugins to find the right one: {count:,}"
            self.notify(Note("scanning", template, format=modules[0].format, count=len(modules)))

    def _stop_caching(self, error: Error) -> None:
        self._cache = False
        self.notify(
            Note("scans-not-kept", "Scans will not be remembered: {reason}", reason=error.message)
        )


def _reason(error: Error) -> str:
    """Why a scan failed, without the module's path."""
    return with_flags(cast(str, error.notes[0].facts["reason"]))
