"""`vstpreset inspect`"""

from collections.abc import Sequence
from typing import Annotated

from vstpreset.authoring.setup import prepare
from vstpreset.host import PluginClass, PluginLoadError, scan

from .. import hosting, options, output
from ..declaring import option, with_groups
from ..description_json import description_record
from ..description_tables import print_classes, print_description
from ..value_ranges import read_value_ranges


@with_groups
def command(
    spec: hosting.PluginSpec,
    preset: hosting.PresetFile = None,
    program: hosting.Program = None,
    everything: Annotated[
        bool,
        option(
            "--all",
            "Also list hidden parameters, MIDI stand-ins, every program "
            "and the other plugins in its file.",
        ),
    ] = False,
    plugin_class: options.PluginClassName = None,
    plugin_format: hosting.Format = None,
    *,
    settings: options.Host,
    db: options.Database = None,
    encoding: options.Encoding = None,
    as_json: options.Json = False,
) -> None:
    """Its units, MIDI controllers and note expression are shown too, if it has any."""
    setup = hosting.SetupOptions(preset, program=program).setup()
    found = hosting.find_plugin(spec, plugin_class, setup, plugin_format, db, settings)
    try:
        plugin = found.open()
    except PluginLoadError:
        is_undecided = (found.class_name, preset, program) == (None, None, None)
        results = list(scan([found.path], timeout=settings.timeout)) if is_undecided else []
        if not results or len(results[0].classes) < 2:
            raise
        return _print_module(results[0].classes, as_json)
    with plugin:
        warnings = prepare(plugin, setup).warnings
        about, expressions = plugin.describe(), plugin.note_expressions()
        left_out = {"midi-proxy", "hidden"} if output.terminal and not as_json else {"midi-proxy"}
        shown = [each for each in about.parameters if everything or not each.flags & left_out]
        value_ranges = read_value_ranges(plugin, shown)
    if as_json:
        output.emit_json(description_record(about, value_ranges, expressions))
    else:
        print_description(about, value_ranges, expressions, everything=everything)
    return hosting.warn(warnings)


def _print_module(classes: Sequence[PluginClass], as_json: bool) -> None:
    if as_json:
        output.emit_json({"path": classes[0].path, "classes": [each._asdict() for each in classes]})
    else:
        print_classes(classes)
    output.note(f"The module holds {len(classes):,} plugins. --class NAME_OR_ID shows one.")
