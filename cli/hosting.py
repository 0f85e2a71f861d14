"""What the commands that take a PLUGIN share: their options, and getting it ready."""

import contextlib
import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from vstpreset.authoring.setup import Assignment, Setup, is_preset_file, open_for, read_one
from vstpreset.format.plugin_class import PluginFormat
from vstpreset.format.plugin_ref import PluginRef
from vstpreset.host import Plugin, PluginError
from vstpreset.resolver import Resolver
from vstpreset.system.errors import ConversionError, UsageError
from vstpreset.system.host_settings import HostSettings

from . import output
from .declaring import Group, option
from .options import name_and_value, require_finite

if TYPE_CHECKING:
    from vstpreset.results import Outcome

_FIELDS_OF_ANY_FILE = ("source", "output", "status", "message", "notes", "plugin", "plugin_id")

PluginSpec = Annotated[
    str,
    typer.Argument(
        metavar="PLUGIN", help="An installed plugin's name or id, or the path to a plugin."
    ),
]
PluginOrPreset = Annotated[
    str,
    typer.Argument(
        metavar="PLUGIN|PRESET",
        help="An installed plugin's name or id, or the path to a plugin. "
        "Or a preset file, whose plugin is found for you.",
    ),
]
Format = Annotated[
    str | None, option("--format vst3|vst2", "Which version to use, if both are installed.")
]
PresetFile = Annotated[str | None, option("--preset FILE", "Load this preset first.")]
Program = Annotated[str | None, option("--program NAME_OR_N", "Select a factory program.")]
NewPreset = Annotated[
    str, option("--output -o FILE", "The preset to write: a .vstpreset, .fxp, .fxb or .json file.")
]
PresetName = Annotated[str | None, option("--name TEXT", "The preset's name. Default: the file's.")]
Tags = Annotated[list[str] | None, option("--tag KEY=VALUE", "Add a tag.")]


class SetupOptions(NamedTuple):
    """The options that choose a plugin's sound."""

    preset: PresetFile = None
    unit: Annotated[
        str | None,
        option(
            "--unit NAME_OR_ID", "For a preset of one part of the plugin: the unit to load it into."
        ),
    ] = None
    slot: Annotated[
        int | None,
        option(
            "--slot N", "For such a preset: the place in the program list to load it into.", min=0
        ),
    ] = None
    program: Program = None
    texts: Annotated[
        list[str] | None,
        option("--set NAME=TEXT", "Set a parameter to a value, written as the plugin shows it."),
    ] = None
    normalized: Annotated[
        list[str] | None,
        option("--set-normalized NAME=0..1", "Set a parameter by knob position, from 0 to 1."),
    ] = None

    def setup(self) -> Setup:
        """What they ask for, with the preset read."""
        pairs = (name_and_value(text, "--set", "Gain=-6 dB") for text in self.texts or ())
        assignments = [*map(Assignment._make, pairs), *map(_normalized, self.normalized or ())]
        preset = None if self.preset is None else read_one(self.preset)
        return Setup(preset, self.preset or "", self.unit, self.slot, self.program, assignments)

    def with_argument(self, spec: str) -> tuple[str | None, Setup]:
        """The plugin that PLUGIN|PRESET names, or None if that is the preset; and the setup."""
        if not is_preset_file(spec):
            return spec, self.setup()
        if self.preset is not None:
            raise UsageError(
                f"{spec} is a preset, and so is --preset; give one of them, "
                "or name a plugin before --preset"
            )
        return None, self._replace(preset=spec).setup()


Start = Annotated[SetupOptions, Group(SetupOptions)]


class FoundPlugin(NamedTuple):
    """It can be opened any number of times."""

    path: str
    class_name: str | None
    setup: Setup
    settings: HostSettings

    def open(self, editor: bool = False) -> Plugin:
        settings = self.settings._replace(editor=self.settings.editor or editor)
        plugin = open_for(self.setup, self.path, self.class_name, settings)
        if self.settings.editor and not plugin.has_editor():
            output.warning(f"{plugin.plugin_class.name} has no editor, so --editor does nothing")
        return plugin


def find_plugin(
    spec: str | None,
    class_name: str | None,
    setup: Setup,
    wanted_format: str | None,
    db: str | None,
    settings: HostSettings,
    dry_run: bool = False,
) -> FoundPlugin:
    """The plugin that `spec` names, or with None the one that plays the setup's preset."""
    require_finite(timeout=settings.timeout, settle=settings.settle)
    formats: dict[str, PluginFormat] = {"VST3": "VST3", "VST2": "VST2"}
    prefer = formats.get((wanted_format or setup.format).upper())
    if prefer is None:
        raise UsageError(f"--format takes vst3 or vst2, not {wanted_format!r}")
    resolver = Resolver(db, settings.timeout, store_scans=not dry_run, notify=output.note)
    if spec is not None:
        return FoundPlugin(*resolver.locate(spec, class_name, prefer), setup, settings)
    if class_name is not None:
        raise UsageError("a preset chooses its plugin; to use --class, give PLUGIN --preset FILE")
    return _plugin_of(setup, resolver, prefer if wanted_format else None, db, settings, dry_run)


def _plugin_of(
    setup: Setup,
    resolver: Resolver,
    prefer: PluginFormat | None,
    db: str | None,
    settings: HostSettings,
    dry_run: bool,
) -> FoundPlugin:
    """The preset's plugin or its successor, with the preset converted for it if need be."""
    from vstpreset.migration.playable import playable

    assert setup.preset
    try:
        plugin = resolver.plugin_for(setup.preset)
        if prefer not in (None, plugin.format):
            with contextlib.suppress(ConversionError):  # it is not installed in both formats
                plugin = resolver.pair(PluginRef.of(setup.preset), prefer).new
        preset, notes = playable(setup.preset, plugin, db, settings, dry_run)
    except (ConversionError, PluginError) as error:
        raise setup.naming_preset(error) from None
    lost = [each for each in setup.preset.warnings if each not in preset.warnings]
    setup = setup._replace(preset=preset, notes=[*lost, *notes])
    return FoundPlugin(plugin.path, plugin.id, setup, settings)


def tags(texts: Iterable[str] | None) -> dict[str, str]:
    return dict(name_and_value(text, "--tag", "MusicalInstrument=Bass") for text in texts or ())


def print_saved(
    outcome: "Outcome", facts: dict[str, object], summary: str, as_json: bool, dry_run: bool
) -> None:
    """What became of a sound or a picture. JSON gets the `facts`, and text the `summary`."""
    from .results import Printer

    if as_json:
        record = outcome.record()
        output.emit_json({field: record[field] for field in _FIELDS_OF_ANY_FILE} | facts)
    else:
        Printer(False, dry_run).print([[outcome]])
        if summary:
            output.say(f"  {summary}")


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        output.warning(output.with_values(warning))


def _normalized(text: str) -> Assignment:
    key, value = name_and_value(text, "--set-normalized", "Gain=0.5")
    try:
        number = float(value.replace(",", "."))
    except ValueError:
        number = math.nan
    if not 0 <= number <= 1:
        raise UsageError(f"--set-normalized takes a number from 0 to 1 for {key!r}, not {value!r}")
    return Assignment(key, number)
