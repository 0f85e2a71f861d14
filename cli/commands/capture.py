"""`vstpreset capture`"""

from vstpreset.authoring.capture import Destination, capture_file
from vstpreset.format.plugin_ref import PluginRef
from vstpreset.results import Outcome, Route
from vstpreset.system.saving import save

from .. import hosting, options, output
from ..declaring import with_groups
from ..results import Printer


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
    notes, saved_by = (remark,) if remark else (), PluginRef.of(plugin.plugin_class)
    outcome = Outcome(
        found.path, destination.name, path, status, route, notes=notes, plugin=saved_by
    )
    if as_json:
        values = [output.reading_record(reading) for reading in readings]
        output.emit_json(outcome.record() | {"values": values, "warnings": warnings})
    else:
        Printer(False, dry_run).print([[outcome]])
        if status == "written":
            output.table((), [(each.parameter.name, output.value(each)) for each in readings], "  ")
    hosting.warn(warnings)
