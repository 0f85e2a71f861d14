"""What the commands that take a PLUGIN share: their options, and getting it ready."""

import math
from collections.abc import Iterable
from typing import Annotated, NamedTuple

import typer

from vstpreset.authoring.setup import Setting, Setup, open_for, read_one
from vstpreset.format.plugin_class import PluginFormat
from vstpreset.host import Plugin, Reading
from vstpreset.resolver import Resolver
from vstpreset.system.errors import UsageError
from vstpreset.system.host_settings import HostSettings

from . import output

PluginSpec = Annotated[
    str,
    typer.Argument(
        metavar="PLUGIN", help="An installed plugin's name or id, or the path to a plugin."
    ),
]
Format = Annotated[
    str | None,
    typer.Option(
        "--format", metavar="vst3|vst2", help="Which version to use, if both are installed."
    ),
]
PresetFile = Annotated[
    str | None, typer.Option("--preset", metavar="FILE", help="Load this preset first.")
]
Unit = Annotated[
    str | None,
    typer.Option(
        "--unit",
        metavar="NAME_OR_ID",
        help="For a preset of one part of the plugin: the unit to load it into.",
    ),
]
Slot = Annotated[
    int | None,
    typer.Option(
        "--slot",
        min=0,
        metavar="N",
        help="For such a preset: the place in the program list to load it into.",
    ),
]
Program = Annotated[
    str | None, typer.Option("--program", metavar="NAME_OR_N", help="Select a factory program.")
]
Texts = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="NAME=TEXT",
        help="Set a parameter to a value, written as the plugin shows it.",
    ),
]
Normalized = Annotated[
    list[str] | None,
    typer.Option(
        "--set-normalized",
        metavar="NAME=0..1",
        help="Set a parameter by knob position, from 0 to 1.",
    ),
]
NewPreset = Annotated[
    str,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help="The preset to write: a .vstpreset, .fxp, .fxb or .json file.",
    ),
]
PresetName = Annotated[
    str | None,
    typer.Option("--name", metavar="TEXT", help="The preset's name. Default: the file's."),
]
Tags = Annotated[list[str] | None, typer.Option("--tag", metavar="KEY=VALUE", help="Add a tag.")]


class Located(NamedTuple):
    """A plugin that has been found, and can be opened any number of times."""

    path: str
    class_name: str | None
    setup: Setup
    timeout: float
    settle: float
    editor: bool

    def open(self, editor: bool = False) -> Plugin:
        settings = HostSettings(self.timeout, self.settle, self.editor or editor)
        plugin = open_for(self.setup, self.path, self.class_name, settings)
        if self.editor and not plugin.has_editor():
            output.warning(f"{plugin.plugin_class.name} has no editor, so --editor does nothing")
        return plugin


def locate(
    spec: str,
    class_name: str | None,
    setup: Setup,
    wanted_format: str | None,
    db: str | None,
    timeout: float,
    settle: float,
    dry_run: bool = False,
    *,
    editor: bool = False,
) -> Located:
    require_finite(timeout=timeout, settle=settle)
    formats: dict[str, PluginFormat] = {"VST3": "VST3", "VST2": "VST2"}
    prefer = formats.get((wanted_format or setup.format).upper())
    if prefer is None:
        raise UsageError(f"--format takes vst3 or vst2, not {wanted_format!r}")
    resolver = Resolver(db, timeout, store_scans=not dry_run, notify=output.note)
    found = resolver.locate(spec, class_name, prefer)
    return Located(*found, setup, timeout, settle, editor)


def setup(
    preset: str | None,
    unit: str | None = None,
    slot: int | None = None,
    program: str | None = None,
    texts: Iterable[str] | None = None,
    normalized: Iterable[str] | None = None,
) -> Setup:
    settings = [Setting(*assignment(each, "--set", "Gain=-6 dB")) for each in texts or ()]
    settings += map(_normalized, normalized or ())
    loaded = None if preset is None else read_one(preset)
    return Setup(loaded, preset or "", unit, slot, program, settings)


def tags(texts: Iterable[str] | None) -> dict[str, str]:
    return dict(assignment(text, "--tag", "MusicalInstrument=Bass") for text in texts or ())


def assignment(text: str, option: str, example: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals or not key.strip():
        raise UsageError(f'{option} takes a name and a value, such as "{example}", not {text!r}')
    return key.strip(), value


def require_finite(**numbers: float | None) -> None:
    """An option's lower bound lets infinity through, and in some versions of Typer NaN."""
    for name, number in numbers.items():
        if number is not None and not math.isfinite(number):
            raise UsageError(f"--{name} takes a finite number, not {number}")


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        output.warning(output.with_values(warning))


def reading_record(reading: Reading) -> dict[str, object]:
    return {
        "id": reading.parameter.id,
        "name": reading.parameter.name,
        "normalized": output.finite(reading.normalized),
        "plain": output.finite(reading.plain),
        "text": str(reading),
    }


def _normalized(text: str) -> Setting:
    key, value = assignment(text, "--set-normalized", "Gain=0.5")
    try:
        number = float(value.replace(",", "."))
    except ValueError:
        number = math.nan
    if not 0 <= number <= 1:
        raise UsageError(f"--set-normalized takes a number from 0 to 1 for {key!r}, not {value!r}")
    return Setting(key, number)
