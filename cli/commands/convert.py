import codecs
import contextlib
import dataclasses
import gc
import signal
import sys
import threading
from collections.abc import Iterator
from typing import Annotated

import typer

from vstpreset.api import outcomes
from vstpreset.migration.options import OUTPUT_FORMATS, Options

from .. import options, output
from ..declaring import option
from ..next_step import Conversion
from ..results import Printer

_NOT_OPTIONS = ("sources", "verbose", "as_json")


def command(
    context: typer.Context,
    sources: Annotated[
        list[str],
        typer.Argument(
            metavar="SRC...",
            help="Presets, banks, DAW projects or folders. "
            "A single dash reads their paths from standard input.",
        ),
    ],
    destination: Annotated[
        str | None,
        option(
            "--output -o DEST",
            "The folder to write to, or a file name for a single preset. "
            "Default: next to each original.",
        ),
    ] = None,
    to: Annotated[
        str | None,
        option(
            "--to FORMAT",
            f"The format to write: {', '.join(OUTPUT_FORMATS)}. "
            "Default: what DEST's extension says, or else vstpreset.",
        ),
    ] = None,
    class_id: Annotated[
        str | None, option("--class-id ID", "The new plugin's VST3 class id, or its VST2 id.")
    ] = None,
    like: Annotated[
        str | None,
        option("--like PRESET", "A preset saved by the new plugin, to use as an example."),
    ] = None,
    map: Annotated[
        str | None,
        option("--map FILE", "A TOML file that says which new plugin replaces each old one."),
    ] = None,
    plugin: Annotated[
        str | None,
        option(
            "--plugin PLUGIN|auto",
            "Load each preset into the new plugin, to prove that it works. "
            "`auto` finds the plugin.",
        ),
    ] = None,
    plugin_class: options.PluginClassName = None,
    from_plugin: Annotated[
        str | None,
        option(
            "--from-plugin PLUGIN|auto",
            "Also load the old plugin, to split its banks and to compare the two.",
        ),
    ] = None,
    verify: Annotated[
        str,
        option("--verify state|audio", "`audio` also plays both plugins and compares their sound."),
    ] = Options.verify,
    resave: Annotated[
        bool, option("--resave", "Have the new plugin save each preset afresh.")
    ] = False,
    install: options.Install = False,
    flat: options.Flat = False,
    au_id: Annotated[
        str | None,
        option("--au-id ID", "The new Audio Unit's three codes, such as aufx:Subt:Manu."),
    ] = None,
    au_key: Annotated[
        str | None,
        option("--au-key KEY", "Which entry of an .aupreset holds the plugin's settings."),
    ] = None,
    from_format: Annotated[
        str | None,
        option("--from raw", "Treat each file as a plugin's own data, with no preset header."),
    ] = None,
    report: Annotated[
        str | None,
        option(
            "--report FILE",
            "Also save every result in a report: .html (with sounds), .csv or .jsonl.",
        ),
    ] = None,
    force: options.Force = False,
    dry_run: options.DryRun = False,
    jobs: options.Jobs = None,
    timeout: options.Timeout = Options.timeout,
    settle: options.Settle = Options.settle,
    editor: options.Editor = Options.editor,
    db: options.Database = None,
    encoding: options.Encoding = None,
    verbose: options.Verbose = False,
    as_json: options.Json = False,
) -> None:
    """Unless you name the new plugin, it is looked for among your installed plugins and indexed
    presets.
    """
    paths = options.expand_paths(source for source in sources if source != "-")
    paths += _listed_on_stdin() if "-" in sources else []
    # Ctrl-C lets the workers report what they have written. It must end a plugin's call at once.
    cancel = None if plugin or from_plugin else threading.Event()
    # The other parameters have the names of the library's options.
    keywords = {name: value for name, value in context.params.items() if name not in _NOT_OPTIONS}
    settings = Options(paths, notify=output.note, cancel=cancel, **keywords)
    gc.freeze()  # what is loaded by now stays, so the collector need not go through it again
    printer = Printer(as_json, dry_run, install, verbose, Conversion(context.obj, settings))
    with output.progress("Converting") as update, _first_interrupt_sets(cancel):
        progress = update if sys.stderr.isatty() else None
        with contextlib.closing(
            outcomes(dataclasses.replace(settings, progress=progress))
        ) as groups:
            printer.print(groups)
    printer.is_interrupted |= bool(cancel and cancel.is_set())
    printer.finish()


@contextlib.contextmanager
def _first_interrupt_sets(cancel: threading.Event | None) -> Iterator[None]:
    usual = signal.getsignal(signal.SIGINT)
    is_ours = threading.current_thread() is threading.main_thread()
    if not (cancel and is_ours and usual is signal.default_int_handler):
        yield
        return

    def interrupt(*_: object) -> None:
        signal.signal(signal.SIGINT, usual)
        cancel.set()

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)


def _listed_on_stdin() -> list[str]:
    listing = sys.stdin.buffer.read().removeprefix(codecs.BOM_UTF8)
    names = listing.split(b"\0") if b"\0" in listing else listing.splitlines()
    return [name.decode(sys.getfilesystemencoding(), "surrogateescape") for name in names if name]
