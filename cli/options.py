"""The options that several commands share."""

import contextlib
import math
import os
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated

import typer

from vstpreset.system.errors import UsageError
from vstpreset.system.host_settings import DEFAULT_TIMEOUT, HostSettings
from vstpreset.system.text.encoding import using_encoding

from . import output
from .declaring import Group, option

if TYPE_CHECKING:
    from vstpreset.migration.checker import PresetChecker

JOBS_HELP = "How many files to work on at once. Default: one for each processor."


def _use_encoding(context: typer.Context, name: str | None) -> str | None:
    context.with_resource(using_encoding(name))
    return name


# It takes effect by itself, for as long as the command runs.
Encoding = Annotated[
    str | None,
    option(
        "--encoding NAME",
        "The code page of old preset names, such as cp932. Use it if names look garbled.",
        callback=_use_encoding,
    ),
]
Json = Annotated[bool, option("--json", "Print JSON for scripts, one object on each line.")]
Force = Annotated[bool, option("--force", "Replace files that already exist.")]
DryRun = Annotated[bool, option("--dry-run", "Show what would happen, but change nothing.")]
Install = Annotated[
    bool, option("--install", "Write to your VST3 presets folder, where DAWs look.")
]
Flat = Annotated[bool, option("--flat", "Make no subfolders: Drums/Kick becomes `Drums - Kick`.")]
Verbose = Annotated[bool, option("--verbose -v", "Show every preset's full path and message.")]
Jobs = Annotated[int | None, option("--jobs -j N", JOBS_HELP, min=1)]
Database = Annotated[
    str | None, option("--db FILE", "Use this index file instead of your usual one.")
]
Apps = Annotated[
    list[str] | None,
    option(
        "--app DIR", "Also look for presets and plugins in the folder where a DAW is installed."
    ),
]
AskedPlugin = Annotated[
    str | None,
    option(
        "--plugin PLUGIN|auto",
        "Also load each preset into this plugin. `auto` finds it among those installed.",
    ),
]
PluginClassName = Annotated[
    str | None, option("--class NAME_OR_ID", "Choose a plugin, if its file holds several.")
]
Timeout = Annotated[
    float,
    option(
        "--timeout SECONDS", "Give up on a plugin that does not answer for this long.", min=0.01
    ),
]
Settle = Annotated[
    float,
    option(
        "--settle SECONDS", "Wait this long after loading a preset. Samplers may need it.", min=0
    ),
]
Editor = Annotated[
    bool,
    option(
        "--editor",
        "Open and close the plugin's window first. Some plugins need that to load presets.",
    ),
]


def host_settings(
    timeout: Timeout = DEFAULT_TIMEOUT, settle: Settle = 0.0, editor: Editor = False
) -> HostSettings:
    return HostSettings(timeout, settle, editor)


Host = Annotated[HostSettings, Group(host_settings)]


def checker_for(
    plugin: str | None, class_name: str | None, db: str | None, settings: HostSettings
) -> "contextlib.AbstractContextManager[PresetChecker | None]":
    """What asks the plugin of --plugin about presets, or None without that option."""
    if plugin is None:
        return contextlib.nullcontext()
    from vstpreset.migration.checker import PresetChecker

    return PresetChecker(plugin, class_name, db, settings, output.note)


def require_finite(**numbers: float | None) -> None:
    """An option's lower bound lets infinity through, and in some versions of Typer NaN."""
    for name, number in numbers.items():
        if number is not None and not math.isfinite(number):
            raise UsageError(f"--{name} takes a finite number, not {number}")


def name_and_value(text: str, flag: str, example: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise UsageError(f'{flag} takes a name and a value, such as "{example}", not {text!r}')
    return name.strip(), value


def mend_argument(argument: str) -> str:
    """The argument, with what Windows' shells leave undone."""
    # Tab completion gives ".\My Presets\", whose last backslash then escapes the quote.
    if "\\" in argument and argument.find('"') == len(argument) - 1:
        argument = argument[:-1] + "\\"
    # Only the user's own home: `~Lead.fxp` is a file.
    return os.path.expanduser(argument) if argument[:2] in ("~", "~/", "~\\") else argument


def expand_paths(paths: Iterable[str]) -> list[str]:
    """The paths, with `*` and `?` expanded on Windows. Brackets are common in names, so stay."""
    if sys.platform != "win32":
        return list(paths)
    import glob

    expanded = []
    for path in paths:
        is_pattern = "*" in path or "?" in path.removeprefix("\\\\?\\")
        expanded += (is_pattern and sorted(glob.glob(path.replace("[", "[[]")))) or [path]
    return expanded
