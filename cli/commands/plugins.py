"""`vstpreset plugins`"""

from collections.abc import Iterator, Sequence
from typing import Annotated

import typer

from vstpreset import FileError
from vstpreset.library import Library, Module, PluginClass
from vstpreset.library.plugins import first_per_class
from vstpreset.system.host_settings import DEFAULT_TIMEOUT

from .. import options, output
from ..declaring import option
from ..tables import Column
from ..terminal import Style

_STYLES: dict[str, Style] = {"ok": "good", "scan failed": "bad", "no binary": "bad"}
_COLUMNS = (
    Column("Name", "name"),
    Column("Vendor"),
    Column("Format", "whole"),
    Column("Id", "whole", optional=3),
    Column("Category", optional=1),
    Column("Status", "wrap", style=lambda status: _STYLES.get(status, "warning")),
)


def command(
    paths: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[PATH]...",
            help="Plugins, or folders to look in. Default: the standard plugin folders.",
        ),
    ] = None,
    scan: Annotated[
        bool, option("--scan", "Load each new plugin once, to learn its name, vendor and id.")
    ] = False,
    rescan: Annotated[
        bool, option("--rescan", "Scan every plugin again, including those that failed.")
    ] = False,
    dry_run: options.DryRun = False,
    timeout: options.Timeout = DEFAULT_TIMEOUT,
    db: options.Database = None,
    apps: options.Apps = None,
    encoding: options.Encoding = None,
    as_json: options.Json = False,
) -> None:
    library = Library(db, apps=apps or ())
    found: dict[str, Module] = {}
    failed = False
    for where in options.expand_paths(paths or ()) or [""]:
        try:
            found |= {module.path: module for module in library.modules(where or ())}
        except FileError as error:
            output.error(error)
            failed = True
    modules = list(found.values())
    if scan or rescan:
        modules = _scan(library, modules, rescan, timeout, dry_run)
        failed |= any(module.status == "failed" for module in modules)
    _print(modules, as_json)
    raise typer.Exit(int(failed))


def _scan(
    library: Library, modules: Sequence[Module], again: bool, timeout: float, dry_run: bool
) -> list[Module]:
    from vstpreset.resolver.inventory import Inventory

    inventory = Inventory(library, modules, timeout, cache=not dry_run, notify=output.note)
    statuses = ("unscanned", "scanned", "failed") if again else ("unscanned",)
    due = [module for module in modules if module.loadable and module.status in statuses]
    with output.progress("Scanning") as update:
        update(0, len(due))
        for done, _ in enumerate(inventory.scanning(due), 1):
            update(done, len(due))
    return inventory.modules


def _print(modules: Sequence[Module], as_json: bool) -> None:
    entries = list(_entries(modules))
    if as_json:
        for module, plugin, hidden in entries:
            output.emit_json(_record(module, plugin, hidden))
        return
    rows = [_row(*entry) for entry in entries]
    if rows:
        # Where something is wrong with a plugin, its path is what the user needs next.
        is_well = all(row[5] in ("ok", "not yet scanned") for row in rows)
        output.table((*_COLUMNS, Column("Path", "path", optional=2 if is_well else 0)), rows)
    for module in modules:
        if module.problem and (module.loadable or not module.platforms):
            output.warning(output.about(module.path, module.problem))
    summary = f"{output.counted(len(rows), 'plugin')}."
    if waiting := sum(module.needs_scan for module in modules):
        summary += (
            f" {waiting:,} not yet scanned; `vstpreset plugins --scan` learns their names and ids."
        )
    if failures := sum(module.status == "failed" for module in modules):
        summary += f" {failures:,} would not load; `vstpreset plugins --rescan` tries again."
    output.note(summary)


def _entries(modules: Sequence[Module]) -> Iterator[tuple[Module, PluginClass, bool]]:
    """Each class, and whether an earlier one hides it. A module of unknown classes is one."""
    chosen = set(first_per_class(modules))
    for module in modules:
        for plugin in module.classes:
            yield module, plugin, plugin not in chosen
        if not module.classes:
            yield module, PluginClass(module.name, "", module.format, "", module.path), False


def _row(module: Module, plugin: PluginClass, hidden: bool) -> tuple[str, ...]:
    about = plugin.name, plugin.vendor, plugin.format, plugin.id, plugin.category
    return *about, _status(module, hidden), module.path


def _record(module: Module, plugin: PluginClass, hidden: bool) -> dict[str, object]:
    return plugin._asdict() | {
        "id": plugin.id or None,
        "status": module.status,
        "loadable": module.loadable,
        "platforms": module.platforms,
        "hidden": hidden,
        "snapshots": module.snapshots(plugin.id),
        "message": module.problem,
    }


def _status(module: Module, hidden: bool) -> str:
    if not module.loadable:
        return f"only for {', '.join(module.platforms)}" if module.platforms else "no binary"
    if hidden:
        return "hidden by another copy"
    if module.status == "scanned" and not module.classes:
        return "holds no plugin"
    return {"unscanned": "not yet scanned", "failed": "scan failed"}.get(module.status, "ok")
