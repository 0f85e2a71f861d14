"""`vstpreset screenshot`"""

import os
from typing import Annotated

from vstpreset.authoring import snapshots
from vstpreset.authoring.edit import ready_to_show
from vstpreset.format.plugin_ref import PluginRef
from vstpreset.results import Outcome
from vstpreset.system.errors import UsageError
from vstpreset.system.files import system_path
from vstpreset.system.saving import NOT_REPLACED, save

from .. import hosting, options
from ..declaring import option, with_groups


@with_groups
def command(
    spec: hosting.PluginSpec,
    path: Annotated[str | None, option("--output -o PNG", "The picture to write.")] = None,
    bundle: Annotated[
        str | None,
        option(
            "--install-snapshot BUNDLE", "Put the picture in this VST3 plugin, for DAWs to show."
        ),
    ] = None,
    scale: Annotated[
        float | None,
        option("--scale N", "2 is double size. Default: the screen's.", min=0.25, max=8),
    ] = None,
    *,
    start: hosting.Start,
    plugin_class: options.PluginClassName = None,
    plugin_format: hosting.Format = None,
    force: options.Force = False,
    dry_run: options.DryRun = False,
    settings: options.Host,
    db: options.Database = None,
    encoding: options.Encoding = None,
    as_json: options.Json = False,
) -> None:
    options.require_finite(scale=scale)
    _check_outputs(path, bundle, scale)
    setup = start.setup()
    if path and not (bundle or force) and os.path.isfile(system_path(path)):
        skipped = Outcome(spec, "", path, "skipped", notes=(NOT_REPLACED,))
        blank: dict[str, object] = {"width": None, "height": None, "warnings": []}
        hosting.print_saved(skipped, blank, "", as_json, dry_run)
        return
    wanted_format = plugin_format or ("vst3" if bundle else None)
    found = hosting.find_plugin(spec, plugin_class, setup, wanted_format, db, settings, dry_run)
    check = snapshots.check_plugin if bundle else lambda plugin: None
    with ready_to_show(found.open, setup, check) as (plugin, prepared):
        warnings = prepared.warnings
        pictures = {path: plugin.screenshot(scale=scale)} if path else {}
        if bundle:
            more, doubts = snapshots.take_snapshots(plugin, bundle)
            pictures, warnings = pictures | more, warnings + doubts
    for target, picture in pictures.items():
        status, remark = save(target, picture.to_png(), force=force, dry_run=dry_run)
        outcome = Outcome(
            spec,
            "",
            target,
            status,
            notes=(remark,) if remark else (),
            plugin=PluginRef.of(plugin.plugin_class),
        )
        facts = {"width": picture.width, "height": picture.height, "warnings": warnings}
        size = f"{picture.width} x {picture.height} pixels" if status == "written" else ""
        hosting.print_saved(outcome, facts, size, as_json, dry_run)
    hosting.warn(warnings)


def _check_outputs(path: str | None, bundle: str | None, scale: float | None) -> None:
    if not (path or bundle):
        raise UsageError(
            "say where the picture should go: give -o PNG, or --install-snapshot BUNDLE"
        )
    if path and not path.lower().endswith(".png"):
        raise UsageError("the output's name must end in .png", path=path)
    if scale and not path:
        raise UsageError("--scale is for -o; snapshots are taken at 1 and 2")
    if bundle:
        snapshots.check_bundle(bundle)
