"""`vstpreset capture`"""

from vstpreset.authoring.capture import Destination, capture_file
from vstpreset.results import Result, Route, record_of
from vstpreset.system.saving import save

from .. import hosting, options, output
from ..declaring import with_groups
from ..results import print_results


@with_groups
def command(
    spec: hosting.PluginSpec,
    path: hosting.NewPreset,
    *,
    start: hosting.Start,
    name: hosting.PresetName = None,
    tags: hosting.Tags = None,
    plugin_class: options.PluginClassName = None,
    force: options.Force = False,
    dry_run: options.DryRun = False,
    settings: options.Host,
    db: options.Database = None,
    encoding: options.Encoding = None,
    as_json: options.Json = False,
) -> None:
    """The plugin starts with its default settings, or with those of --preset or --program. Each
    --set then changes one parameter.
    """
    destination = Destination.of(path, name, hosting.tags(tags))
    setup = start.setup()
    found = hosting.find_plugin(
        spec, plugin_class, setup, destination.format, db, settings, dry_run
    )
    with found.open() as plugin:
        destination.check(plugin)
        data, readings, warnings = capture_file(plugin, destination, setup)
    status, remark = save(path, data, force=force, dry_run=dry_run)
    route: Route | None = "capture" if status == "written" else None
    result = Result(found.path, destination.name, path, status, route, message=remark or "")
    if as_json:
        values = [output.reading_record(reading) for reading in readings]
        output.emit_json(record_of(result) | {"values": values, "warnings": warnings})
    else:
        print_results([result], as_json=False, dry_run=dry_run)
        if status == "written":
            output.table((), [(each.parameter.name, output.value(each)) for each in readings], "  ")
    hosting.warn(warnings)
