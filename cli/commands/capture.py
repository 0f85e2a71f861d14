"""`vstpreset capture`"""

from vstpreset.authoring.capture import Destination, capture_file
from vstpreset.results import Result, Route, record_of
from vstpreset.system.host_settings import DEFAULT_TIMEOUT
from vstpreset.system.saving import save

from .. import hosting, options, output
from ..results import print_results


def command(
    spec: hosting.PluginSpec,
    path: hosting.NewPreset,
    preset: hosting.PresetFile = None,
    unit: hosting.Unit = None,
    slot: hosting.Slot = None,
    program: hosting.Program = None,
    texts: hosting.Texts = None,
    normalized: hosting.Normalized = None,
    name: hosting.PresetName = None,
    tags: hosting.Tags = None,
    plugin_class: options.PluginClassName = None,
    force: options.Force = False,
    dry_run: options.DryRun = False,
    timeout: options.Timeout = DEFAULT_TIMEOUT,
    settle: options.Settle = 0.0,
    editor: options.Editor = False,
    db: options.Database = None,
    encoding: options.Encoding = None,
    as_json: options.Json = False,
) -> None:
    """The plugin starts with its default settings, or with those of --preset or --program. Each
    --set then changes one parameter.
    """
    destination = Destination.of(path, name, hosting.tags(tags))
    setup = hosting.setup(preset, unit, slot, program, texts, normalized)
    found = hosting.locate(
        spec, plugin_class, setup, destination.format, db, timeout, settle, dry_run, editor=editor
    )
    with found.open() as plugin:
        destination.check(plugin)
        data, readings, warnings = capture_file(plugin, destination, setup)
    status, remark = save(path, data, force=force, dry_run=dry_run)
    route: Route | None = "capture" if status == "written" else None
    result = Result(found.path, destination.name, path, status, route, message=remark or "")
    if as_json:
        values = [hosting.reading_record(reading) for reading in readings]
        output.emit_json(record_of(result) | {"values": values, "warnings": warnings})
    else:
        print_results([result], as_json=False, dry_run=dry_run)
        if status == "written":
            output.table((), [(each.parameter.name, output.value(each)) for each in readings], "  ")
    hosting.warn(warnings)
