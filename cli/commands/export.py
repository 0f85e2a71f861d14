"""`vstpreset export`"""

import contextlib
from collections.abc import Iterator
from typing import Annotated, get_args

import typer

from vstpreset.authoring.export import Export, ExportOptions
from vstpreset.host import Plugin
from vstpreset.host.description import ExportKind
from vstpreset.results import Outcome
from vstpreset.system.errors import UsageError

from .. import hosting, options, output
from ..declaring import option, with_groups
from ..results import Printer

_KINDS: tuple[ExportKind, ...] = get_args(ExportKind)


@with_groups
def command(
    spec: hosting.PluginSpec,
    folder: Annotated[str | None, option("--output -o DIR", "The folder to write to.")] = None,
    install: options.Install = False,
    flat: options.Flat = False,
    what: Annotated[
        str,
        typer.Option(
            "--what",
            metavar="|".join(_KINDS),
            help="Save whole presets, or only the part that belongs to each program or unit.",
        ),
    ] = "programs",
    preset: Annotated[
        str | None, option("--preset FILE", "Load this bank or preset first.")
    ] = None,
    plugin_class: options.PluginClassName = None,
    plugin_format: hosting.Format = None,
    force: options.Force = False,
    dry_run: options.DryRun = False,
    *,
    settings: options.Host,
    db: options.Database = None,
    encoding: options.Encoding = None,
    verbose: options.Verbose = False,
    as_json: options.Json = False,
) -> None:
    if install == bool(folder):
        raise UsageError("say where the presets should go: give either -o DIR or --install")
    if what not in _KINDS:
        raise UsageError(f"--what takes one of {', '.join(_KINDS)}, not {what!r}")
    setup = hosting.SetupOptions(preset).setup()
    order = ExportOptions(folder or None, what, setup, force, dry_run, flat)
    found = hosting.find_plugin(spec, plugin_class, setup, plugin_format, db, settings, dry_run)
    printer = Printer(as_json, dry_run, install, verbose)
    with found.open() as plugin:
        export = Export(plugin, order, found.open)
        if not export.items:
            output.note(_nothing_to_export(plugin, what))
            return
        with (
            output.progress("Exporting") as update,
            contextlib.closing(export.results()) as results,
        ):

            def counted() -> Iterator[list[Outcome]]:
                for done, result in enumerate(results, 1):
                    update(done, len(export.items))
                    yield [result]

            printer.print(counted())
    hosting.warn(export.warnings)
    printer.finish()


def _nothing_to_export(plugin: Plugin, what: str) -> str:
    others = " or ".join(f"--what {kind}" for kind in _KINDS if plugin.exportable(kind))
    advice = f"Try {others}." if others else "`capture` saves its state."
    return f"{plugin.plugin_class.name} offers hosts no {what}, so nothing was written. {advice}"
