"""Installed plugins: finding their modules, and what is known of each without loading it."""

import json
import os
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from vstpreset.format import bundle
from vstpreset.format.moduleinfo import find_moduleinfo, load_moduleinfo, with_declarations
from vstpreset.format.plugin_class import PluginClass, PluginFormat
from vstpreset.library import locations
from vstpreset.library.index.database import stored, transaction
from vstpreset.library.index.roots import is_within
from vstpreset.system.errors import Error, FileError
from vstpreset.system.folders import entries
from vstpreset.system.notes import with_flags

ModuleStatus: TypeAlias = Literal["moduleinfo", "scanned", "failed", "unscanned"]

# Their binaries look like VST2 plugins from outside.
_OTHER_BUNDLES = (".lv2", ".clap", ".component", ".aaxplugin", ".framework")


class Module(NamedTuple):
    """A plugin's bundle or bare binary, which may hold many classes."""

    path: str
    format: PluginFormat
    status: ModuleStatus
    """Where `classes` came from, or why there are none."""
    classes: tuple[PluginClass, ...]
    platforms: tuple[str, ...]
    binary: str | None
    """What this machine would load. None if it can load nothing here."""
    stamp: tuple[int, int] | None
    """The binary's size and time, for which a scan holds."""
    problem: str = ""

    @property
    def name(self) -> str:
        return Path(self.path).stem

    @property
    def loadable(self) -> bool:
        return self.binary is not None

    @property
    def needs_scan(self) -> bool:
        return self.loadable and self.status == "unscanned"

    def snapshots(self, class_id: str) -> list[str]:
        """Pictures of a class's editor, smallest scale first."""
        return [str(file) for file in bundle.snapshots(Path(self.path)).get(class_id, [])]


def installed_modules(db: sqlite3.Connection, apps: Iterable[str]) -> list[Module]:
    return [_describe(db, *found) for found in _installed(db, apps)]


def modules_under(db: sqlite3.Connection, paths: Iterable[str]) -> list[Module]:
    found = []
    seen: set[str] = set()
    for path in map(_past_shortcut, paths):
        try:
            os.stat(path)
        except OSError as error:
            raise FileError.wrapping(error, "read", path) from error
        # Seen alone, the binary of a VST3 bundle would pass for a VST2 plugin.
        holders = (
            str(up.parent) for up in (Path(path), *Path(path).parents) if up.name == "Contents"
        )
        path = next(filter(_format_of, holders), path)
        if os.path.isdir(path) or _format_of(path):
            found += list(_find(path, seen))
        elif bundle.binary_platforms(Path(path)):
            found.append((path, "VST2"))
        else:
            raise FileError("not a plugin; name a .vst3, .vst, .dll or .so, or a folder", path=path)
    return [_describe(db, *module) for module in found]


def installed_classes(db: sqlite3.Connection, apps: Iterable[str]) -> list[PluginClass]:
    scanned = {
        os.fsdecode(path): kind for path, kind in db.execute("SELECT path, format FROM scans")
    }
    return first_per_class(
        _describe(db, path, kind)
        for path, kind in _installed(db, apps, with_vst2="VST2" in scanned.values())
        if find_moduleinfo(path) or (scanned and os.path.realpath(path) in scanned)
    )


def first_per_class(modules: Iterable[Module]) -> list[PluginClass]:
    """Each class once, from the first module that loads. Unrelated VST2 plugins may share an id."""
    found: dict[tuple[str, str], PluginClass] = {}
    for module in sorted(modules, key=lambda module: not module.loadable):
        for plugin in module.classes:
            found.setdefault((plugin.id, plugin.name if plugin.format == "VST2" else ""), plugin)
    return list(found.values())


def store_scan(
    db: sqlite3.Connection, module: Module, result: Sequence[PluginClass] | str
) -> Module:
    if module.stamp is not None:
        failure, classes = (result, ()) if isinstance(result, str) else (None, result)
        with transaction(db):
            db.execute(
                "INSERT OR REPLACE INTO scans VALUES (?, ?, ?, ?, ?, ?)",
                (
                    stored(os.path.realpath(module.path)),
                    module.format,
                    *module.stamp,
                    json.dumps([plugin._asdict() for plugin in classes]),
                    failure and with_flags(failure).encode(errors="replace").decode(),
                ),
            )
    return _describe(db, module.path, module.format)


def _installed(
    db: sqlite3.Connection, apps: Iterable[str], *, with_vst2: bool = True
) -> Iterator[tuple[str, PluginFormat]]:
    """The modules in the plugin folders, then those that were scanned elsewhere."""
    # Linux hosts save presets below ~/.vst3, and there can be very many.
    seen = {os.path.realpath(locations.user_location())}
    for folder in locations.vst3_folders(apps):
        # A copy, since VST_PATH may name these folders too, for the VST2 plugins in them.
        found = list(_find(folder, set(seen), "VST3"))
        seen.update(os.path.realpath(path) for path, _ in found)
        yield from found
    for folder in locations.vst2_folders() if with_vst2 else ():
        yield from _find(folder, seen)
    left_out = [os.path.realpath(folder) for folder in locations.left_out_plugin_folders()]
    for stored_path, kind in db.execute("SELECT path, format FROM scans ORDER BY path").fetchall():
        path = os.fsdecode(stored_path)
        is_wanted = path not in seen and not any(is_within(path, one) for one in left_out)
        if is_wanted and os.path.exists(path):
            yield path, kind


def _find(
    top: str, seen: set[str], only: PluginFormat | None = None
) -> Iterator[tuple[str, PluginFormat]]:
    """The modules below a folder by name, through links. `seen` has the real paths visited."""
    pending = [top]
    real_top = os.path.realpath(top)
    while pending:
        try:
            path = _past_shortcut(pending.pop())
        except FileError:
            continue  # as hosts pass over a broken one
        if path != top and path.lower().endswith(_OTHER_BUNDLES):
            continue
        kind = _format_of(path)
        if (kind and only and kind != only) or not (kind or os.path.isdir(path)):
            continue
        real = os.path.realpath(path)
        leads_upwards = real != real_top and is_within(real_top, real)
        if real in seen or leads_upwards:
            continue
        seen.add(real)
        if kind:
            yield path, kind
            continue
        try:
            names = sorted((entry.name for entry in entries(path)), reverse=True)
        except OSError:
            continue
        pending += [os.path.join(path, name) for name in names]


def _past_shortcut(path: str) -> str:
    """The path, or where it leads: Steinberg lets a Windows shortcut stand for plugin or folder."""
    if not path.lower().endswith(".lnk"):
        return path
    from vstpreset.system.shortcuts import follow

    return follow(path)


def _format_of(path: str) -> PluginFormat | None:
    suffix = os.path.splitext(path)[1].lower()
    is_bundle = suffix in (".vst3", ".vst") and os.path.isdir(os.path.join(path, "Contents"))
    if is_bundle or (suffix in (".vst3", ".dll", ".so") and os.path.isfile(path)):
        return "VST3" if suffix == ".vst3" else "VST2"
    return None


def _describe(db: sqlite3.Connection, path: str, kind: PluginFormat) -> Module:
    platforms = tuple(bundle.binaries(Path(path)))
    module = Module(path, kind, "unscanned", (), platforms, None, None)
    try:
        binary = bundle.native_binary(Path(path))
        status = os.stat(binary)
    except Error as error:
        module = module._replace(problem=error.message_after(path))
    except OSError as error:
        module = module._replace(problem=str(error))
    else:
        if platforms:
            module = module._replace(binary=str(binary), stamp=(status.st_size, status.st_mtime_ns))
        else:
            module = module._replace(problem="the file is not a program for any known platform")
    if moduleinfo := find_moduleinfo(path):
        try:
            classes, _, problem = load_moduleinfo(moduleinfo, path)
        except Error as error:
            module = module._replace(problem=module.problem or error.message)
        else:
            module = module._replace(classes=tuple(classes))
            if problem:
                module = module._replace(problem=module.problem or f"{moduleinfo}: {problem}")
            elif classes:
                return module._replace(status="moduleinfo")
    return _with_scan(db, module)


def _with_scan(db: sqlite3.Connection, module: Module) -> Module:
    if module.stamp is None:
        return module
    row = db.execute(
        "SELECT classes, failure FROM scans WHERE path = ? AND size = ? AND modified = ?",
        (stored(os.path.realpath(module.path)), *module.stamp),
    ).fetchone()
    if row is None:
        return module
    if row[1] is not None:
        return module._replace(status="failed", problem=row[1])
    classes = (
        PluginClass(**fields | {"path": module.path, "replaces": tuple(fields["replaces"])})
        for fields in json.loads(row[0])
    )
    return module._replace(
        status="scanned", classes=with_declarations(classes, module.path), problem=""
    )
