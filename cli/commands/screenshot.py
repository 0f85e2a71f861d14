"""`vstpreset screenshot`"""

import os
from typing import Annotated

import typer

from vstpreset.authoring import snapshots
from vstpreset.authoring.edit import ready_to_show
from vstpreset.host import Screenshot
from vstpreset.results import Result
from vstpreset.system.errors import UsageError
from vstpreset.system.files import system_path
from vstpreset.system.host_settings import DEFAULT_TIMEOUT
from vstpreset.system.saving import NOT_REPLACED, save

from .. import hosting, options, output
from ..results import print_results


def command(
    spec: hosting.PluginSpec,
    path: Annotated[
        str | None, typer.Option("--output", "-o", metavar="PNG", help="The picture to write.")
    ] = None,
    bundle: Annotated[
        str | None,
        typer.Option(
            "--install-snapshot",
            metavar="BUNDLE",
            help="Put the picture in this VST3 plugin, for DAWs to show.",
        ),
    ] = None,
    scale: Annotated[
        float | None,
        typer.Option(
            "--scale", min=0.25, max=8, metavar="N", help="2 is double size. Default: the screen's."
        ),
    ] = None,
    preset: hosting.PresetFile = None,
    unit: hosting.Unit = None,
    slot: hosting.Slot = None,
    program: hosting.Program = None,
    texts: hosting.Texts = None,
    normalized: hosting.Normalized = None,
    plugin_class: options.PluginClassName = None,
    plugin_format: hosting.Format = None,
    force: options.Force = False,
    dry_run: options.DryRun = False,
    timeout: options.Timeout = DEFAULT_TIMEOUT,
    settle: options.Settle = 0.0,
    editor: options.Editor = False,
    db: options.Database = None,
    encoding: options.Encoding = None,
    as_json: options.Json = False,
) -> None:
    hosting.require_finite(scale=scale)
    _check_outputs(path, bundle, scale)
    setup = hosting.setup(preset, unit, slot, program, texts, normalized)
    if path and not (bundle or force) and os.path.isfile(system_path(path)):
        return _print(
            Result(spec, "", path, "skipped", message=NOT_REPLACED), None, [], as_json, dry_run
        )
    wanted_format = plugin_format or ("vst3" if bundle else None)
    found = hosting.locate(
        spec, plugin_class, setup, wanted_format, db, timeout, settle, dry_run, editor=editor
    )
    check = snapshots.check_plugin if bundle else lambda plugin: None
    with ready_to_show(found.open, setup, check) as (plugin, prepared):
        warnings = prepared.warnings
        pictures = {path: plugin.screenshot(scale=scale)} if path else {}
        if bundle:
            more, doubts = snapshots.take_snapshots(plugin, bundle)
            pictures, warnings = pictures | more, warnings + doubts
    for target, picture in pictures.items():
        status, remark = save(target, picture.to_png(), force=force, dry_run=dry_run)
        result = Result(spec, "", target, status, message=remark or "")
        _print(result, picture, warnings, as_json, dry_run)
    return hosting.warn(warnings)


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


def _print(
    result: Result, picture: Screenshot | None, warnings: list[str], as_json: bool, dry_run: bool
) -> None:
    if as_json:
        basics = {key: getattr(result, key) for key in ("source", "output", "status", "message")}
        size = {key: getattr(picture, key, None) for key in ("width", "height")}
        output.emit_json(basics | size | {"warnings": warnings})
    else:
        print_results([result], as_json=False, dry_run=dry_run)
        if picture and result.status == "written":
            output.say(f"  {picture.width} x {picture.height} pixels")
