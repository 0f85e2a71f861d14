"""The options that several commands share."""

import os
import sys
from collections.abc import Iterable
from typing import Annotated

import typer

from vstpreset.system.text.encoding import using_encoding

JOBS_HELP = "How many files to work on at once. Default: one for each processor."


def _use_encoding(context: typer.Context, name: str | None) -> str | None:
    context.with_resource(using_encoding(name))
    return name


# It takes effect by itself, for as long as the command runs.
Encoding = Annotated[
    str | None,
    typer.Option(
        "--encoding",
        metavar="NAME",
        callback=_use_encoding,
        help="The code page of old preset names, such as cp932. Use it if names look garbled.",
    ),
]
Json = Annotated[
    bool, typer.Option("--json", help="Print JSON for scripts, one object on each line.")
]
Force = Annotated[bool, typer.Option("--force", help="Replace files that already exist.")]
DryRun = Annotated[
    bool, typer.Option("--dry-run", help="Show what would happen, but change nothing.")
]
Verbose = Annotated[
    bool,
    typer.Option("--verbose", "-v", help="Show every preset's full path and message."),
]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", "-j", min=1, metavar="N", help=JOBS_HELP),
]
Database = Annotated[
    str | None,
    typer.Option("--db", metavar="FILE", help="Use this index file instead of your usual one."),
]
Apps = Annotated[
    list[str] | None,
    typer.Option(
        "--app",
        metavar="DIR",
        help="Also look for presets and plugins in the folder where a DAW is installed.",
    ),
]
AskedPlugin = Annotated[
    str | None,
    typer.Option(
        "--plugin",
        metavar="PLUGIN|auto",
        help="Also load each preset into this plugin. `auto` finds it among those installed.",
    ),
]
PluginClassName = Annotated[
    str | None,
    typer.Option(
        "--class", metavar="NAME_OR_ID", help="Choose a plugin, if its file holds several."
    ),
]
Timeout = Annotated[
    float,
    typer.Option(
        "--timeout",
        min=0.01,
        metavar="SECONDS",
        help="Give up on a plugin that does not answer for this long.",
    ),
]
Settle = Annotated[
    float,
    typer.Option(
        "--settle",
        min=0,
        metavar="SECONDS",
        help="Wait this long after loading a preset. Samplers may need it.",
    ),
]
Editor = Annotated[
    bool,
    typer.Option(
        "--editor",
        help="Open and close the plugin's window first. Some plugins need that to load presets.",
    ),
]


def mend_argument(argument: str) -> str:
    """Do what Windows' shells leave undone."""
    # Tab completion gives ".\My Presets\", whose last backslash then escapes the quote.
    if "\\" in argument and argument.find('"') == len(argument) - 1:
        argument = argument[:-1] + "\\"
    # Only the user's own home: `~Lead.fxp` is a file.
    return os.path.expanduser(argument) if argument[:2] in ("~", "~/", "~\\") else argument


def expand_paths(paths: Iterable[str]) -> list[str]:
    """Expand `*` and `?` where the shell does not. Brackets are common in names, so they stay."""
    if sys.platform != "win32":
        return list(paths)
    import glob

    expanded = []
    for path in paths:
        is_pattern = "*" in path or "?" in path.removeprefix("\\\\?\\")
        expanded += (is_pattern and sorted(glob.glob(path.replace("[", "[[]")))) or [path]
    return expanded
