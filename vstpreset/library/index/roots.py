"""The folders that the index covers: the standard locations, and the user's own."""

import os
import sqlite3
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from vstpreset.library import locations
from vstpreset.library.index.database import restored, stored
from vstpreset.library.locations import LocationType
from vstpreset.system.files import system_path
from vstpreset.system.paths import true_path
from vstpreset.system.text.encoding import AUTO


class AddedFolder(NamedTuple):
    path: str
    is_app: bool = False
    projects: bool = False
    encoding: str = AUTO

    def is_named_by(self, folder: str) -> bool:
        paths = [self.path, locations.app_preset_folder(self.path)] if self.is_app else [self.path]
        return any(same_folder(path, folder) for path in paths)


class Root(NamedTuple):
    type: LocationType
    path: str
    real_path: str
    rank: int
    """Lower comes first. The user's own folders share the last."""
    projects: bool
    encoding: str = AUTO


@dataclass(frozen=True)
class Location:
    """A folder that the index covers, or would if it existed."""

    type: LocationType
    path: str
    exists: bool
    writable: bool
    """Whether presets may be saved there. Factory presets are never the user's to change."""
    count: int
    """Its presets, as of the last refresh."""
    offline: bool
    projects: bool


_CUSTOM_RANK = 1_000_000


def load_remembered(db: sqlite3.Connection) -> list[AddedFolder]:
    rows = db.execute("SELECT path, is_app, projects, encoding FROM remembered ORDER BY rowid")
    return [
        AddedFolder(restored(path), bool(app), bool(projects), encoding)
        for path, app, projects, encoding in rows
    ]


def save_remembered(db: sqlite3.Connection, remembered: Iterable[AddedFolder]) -> None:
    db.execute("DELETE FROM remembered")
    db.executemany(
        "INSERT INTO remembered VALUES (?, ?, ?, ?)",
        [(stored(entry.path), *entry[1:]) for entry in remembered],
    )


def with_apps(remembered: Sequence[AddedFolder], apps: Iterable[str]) -> list[AddedFolder]:
    entries = list(remembered)
    for app in apps:
        if not any(same_folder(app, known) for known in apps_in(entries)):
            entries.append(AddedFolder(app, is_app=True))
    return entries


def apps_in(remembered: Iterable[AddedFolder]) -> list[str]:
    return [entry.path for entry in remembered if entry.is_app]


def all_roots(remembered: Sequence[AddedFolder]) -> list[Root]:
    """The roots in priority order. A folder inside a standard location is part of that one."""
    standard = locations.preset_folders()
    standard += [("App_Factory", locations.app_preset_folder(app)) for app in apps_in(remembered)]
    own = {entry.path: (entry.projects, entry.encoding) for entry in remembered if not entry.is_app}
    roots: list[Root] = []
    for rank, (kind, path) in enumerate(standard):
        path = os.path.abspath(path)
        root = Root(kind, path, real_path(path), rank, *own.get(path, (False, AUTO)))
        if not any(root.real_path == earlier.real_path for earlier in roots):
            roots.append(root)
    for path, settings in own.items():
        if covering_root(roots, path) is None:
            roots.append(Root("Custom", path, real_path(path), _CUSTOM_RANK, *settings))
    return roots


def covering_root(roots: Iterable[Root], folder: str) -> Root | None:
    """The root that makes it needless to remember this folder."""
    real = real_path(folder)
    for root in roots:
        if same_folder(folder, root.path) or (
            root.type != "Custom" and is_within(real, root.real_path)
        ):
            return root
    return None


def describe_locations(db: sqlite3.Connection, roots: Iterable[Root]) -> list[Location]:
    counts = dict(
        db.execute(
            "SELECT root, count(*) FROM folders JOIN labels ON labels.folder = folders.id"
            " JOIN presets ON presets.label = labels.id GROUP BY root"
        )
    )
    offline = {path for (path,) in db.execute("SELECT path FROM folders WHERE offline")}
    locations = []
    for root in roots:
        key, exists = stored(root.path), os.path.isdir(system_path(root.path))
        count = counts.get(key, 0)
        is_offline = count > 0 and (key in offline or not exists)
        writable = not is_offline and _is_writable(root)
        locations.append(
            Location(root.type, root.path, exists, writable, count, is_offline, root.projects)
        )
    return locations


def real_path(path: str) -> str:
    return os.path.normcase(true_path(path))


def is_within(path: str, folder: str) -> bool:
    """Whether a path is the folder or below it, by their spelling alone."""
    return path == folder or path.startswith(os.path.join(folder, ""))


def same_folder(one: str, other: str) -> bool:
    try:
        # Some network drives give every file the number 0.
        if os.stat(one).st_ino:
            return os.path.samefile(one, other)
    except OSError:
        pass
    return real_path(one) == real_path(other)


def _is_writable(root: Root) -> bool:
    if root.type in ("Shared_Factory", "App_Factory"):
        return False
    path = root.path
    while root.type != "Custom" and not os.path.lexists(path) and path != os.path.dirname(path):
        path = os.path.dirname(path)
    path = system_path(path)
    return os.path.isdir(path) and os.access(path, os.W_OK | os.X_OK)
