"""The one object through which the library is used.

Each method imports what only it needs, so that asking for the plugins loads no search or refresh.
"""

from __future__ import annotations

import os
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, TypeAlias

from vstpreset.format.plugin_class import PluginClass
from vstpreset.library import locations, plugins
from vstpreset.library.errors import LibraryError
from vstpreset.library.index import database, roots
from vstpreset.library.index.roots import Location
from vstpreset.library.plugins import Module
from vstpreset.system.files import StrPath, system_path
from vstpreset.system.text.encoding import AUTO, parse_encoding

if TYPE_CHECKING:
    from vstpreset.library.duplicates import Duplicates
    from vstpreset.library.index.classes import IndexedClass
    from vstpreset.library.index.refresh import OnGuess, Progress, RefreshReport, Unreadable
    from vstpreset.library.search.hits import CountField, Hit

Paths: TypeAlias = StrPath | Iterable[StrPath]


class Library:
    """The presets and plugins on this machine. No plugin's code is run.

    `path` names the index; the default is VSTPRESET_DB, else a file in the user's data folder.
    `apps` are folders of host applications, which have presets and plugins of their own.
    Nothing stays open between calls, so there is nothing to close and threads may share one.
    """

    def __init__(self, path: StrPath | None = None, *, apps: Paths = ()) -> None:
        self.path = os.path.abspath(locations.default_index() if path is None else path)
        self._apps = _absolute(apps)

    def __repr__(self) -> str:
        return f"Library({self.path!r})"

    def refresh(
        self,
        folders: Paths = (),
        *,
        projects: bool | None = None,
        encoding: str | None = None,
        jobs: int | None = None,
        dry_run: bool = False,
        progress: Progress | None = None,
        on_wait: Callable[[], None] | None = None,
        on_guess: OnGuess | None = None,
    ) -> RefreshReport:
        """Index these folders and remember them; with none, every location and known folder.

        `projects` turns the reading of DAW projects on or off for those folders, for good.
        `encoding` is likewise kept: the code page of their text that is not Unicode, or `auto`.
        `on_guess` gets the path and a warning for each file read whose code page stays a guess.
        `progress` gets the files read and to read. `on_wait` is called if another refresh
        has to finish first.
        """
        from vstpreset.library.index import refresh

        wanted = _absolute(folders)
        encoding = None if encoding is None else parse_encoding(encoding)
        if dry_run or not self._has_index():
            # Also so that a mistyped folder leaves no index behind.
            with database.reading(self.path) as db:
                plan = refresh.plan_refresh(db, wanted, self._apps, projects, encoding)
                if dry_run:
                    return refresh.preview(db, plan, jobs)
        with (
            database.opened(self.path, create=True) as db,
            database.sole_indexer(self.path, on_wait),
        ):
            plan = refresh.plan_refresh(db, wanted, self._apps, projects, encoding)
            return refresh.refresh(db, plan, jobs, progress, on_guess)

    def forget(self, folder: StrPath, *, dry_run: bool = False) -> int:
        """Drop a folder or application from the index, not the disk. Gives its count of presets."""
        from vstpreset.library.index import refresh

        with database.opened(self._existing_index()) as db, database.sole_indexer(self.path):
            return refresh.forget(db, os.path.abspath(folder), dry_run)

    def locations(self) -> list[Location]:
        """The standard locations in priority order, then the user's own folders."""
        with database.reading(self.path) as db:
            return roots.describe_locations(db, roots.all_roots(self._remembered(db)))

    def encoding_of(self, path: StrPath) -> str:
        """The `encoding` that is kept for the indexed folder round this file, or `auto`."""
        with database.reading(self.path) as db:
            tops = roots.all_roots(self._remembered(db))
        around = [top for top in tops if roots.is_within(os.path.abspath(path), top.path)]
        return max(around, key=lambda top: len(top.path)).encoding if around else AUTO

    def unreadable(self, folders: Paths = ()) -> list[Unreadable]:
        """What refreshes could not read and why, anywhere or below these folders."""
        from vstpreset.library.index import refresh

        with database.reading(self._existing_index()) as db:
            return refresh.unreadable(db, _absolute(folders))

    def search(self, query: str = "", *, limit: int | None = None) -> list[Hit]:
        """The presets that match, by vendor, plugin, name and priority."""
        return list(self.iter_search(query, limit=limit))

    def iter_search(self, query: str = "", *, limit: int | None = None) -> Iterator[Hit]:
        """As `search`, without holding every hit in memory."""
        from vstpreset.library.search import hits

        with database.reading(self._existing_index()) as db:
            yield from hits.search(db, query, limit)

    def counts(
        self, query: str = "", *, by: Sequence[CountField] = ("vendor", "plugin")
    ) -> dict[tuple[str, ...], int]:
        from vstpreset.library.search import hits

        with database.reading(self._existing_index()) as db:
            return hits.counts(db, query, by)

    def duplicates(
        self, query: str = "", *, jobs: int | None = None, progress: Progress | None = None
    ) -> Duplicates:
        """Among the presets that match, those with the same plugin and state. Reads their files."""
        from vstpreset.library.duplicates import find_duplicates

        with database.reading(self._existing_index()) as db:
            return find_duplicates(db, query, self._installed(db), jobs, progress)

    def indexed_classes(self) -> list[IndexedClass]:
        """The VST3 classes that have presets in the index; none if there is no index."""
        if not self._has_index():
            return []
        from vstpreset.library.index.classes import indexed_classes

        with database.reading(self.path) as db:
            tops = roots.all_roots(self._remembered(db))
            return indexed_classes(db, self._installed(db), tops)

    def plugins(self) -> list[PluginClass]:
        """The installed classes that a moduleinfo.json or a scan has told of, each once."""
        with database.reading(self.path) as db:
            return self._installed(db)

    def modules(self, paths: Paths = ()) -> list[Module]:
        """The plugin files at or below these paths; with none, those installed."""
        with database.reading(self.path) as db:
            if wanted := _absolute(paths):
                return plugins.modules_under(db, wanted)
            return plugins.installed_modules(db, roots.apps_in(self._remembered(db)))

    def store_scan(self, module: Module, result: Sequence[PluginClass] | str) -> Module:
        """Keep a module's classes, or why its scan failed, until its binary changes."""
        with database.opened(self.path, create=True) as db:
            return plugins.store_scan(db, module, result)

    def _has_index(self) -> bool:
        return os.path.exists(system_path(self.path))

    def _existing_index(self) -> str:
        if not self._has_index():
            raise LibraryError("there is no index yet; run `vstpreset index` first", path=self.path)
        return self.path

    def _remembered(self, db: sqlite3.Connection) -> list[roots.AddedFolder]:
        return roots.with_apps(roots.load_remembered(db), self._apps)

    def _installed(self, db: sqlite3.Connection) -> list[PluginClass]:
        return plugins.installed_classes(db, roots.apps_in(self._remembered(db)))


def _absolute(paths: Paths) -> list[str]:
    several = [paths] if isinstance(paths, str | os.PathLike) else paths
    return [os.path.abspath(path) for path in several]
