from typing import Annotated

import typer

from vstpreset.authoring.tag import TAGGABLE, edit_tags
from vstpreset.format.containers import identify
from vstpreset.format.reading import load
from vstpreset.system.errors import Error
from vstpreset.system.temporary_files import TemporaryFileCleaner

from .. import options, output
from ..declaring import option
from ..files import for_each_file


def command(
    paths: Annotated[
        list[str], typer.Argument(metavar="FILE...", help="Preset files, or folders of them.")
    ],
    assignments: Annotated[
        list[str] | None, option("--set KEY=VALUE", "Set a tag. You can give this several times.")
    ] = None,
    removals: Annotated[list[str] | None, option("--unset KEY", "Remove a tag.")] = None,
    force: Annotated[
        bool, option("--force", "Replace damaged tags with those that can still be read.")
    ] = False,
    encoding: options.Encoding = None,
    dry_run: options.DryRun = False,
    as_json: options.Json = False,
) -> None:
    """The sound is not changed. Only .vstpreset and JSON presets can be tagged."""
    values = dict(
        options.name_and_value(text, "--set", "MusicalInstrument=Bass")
        for text in assignments or ()
    )
    cleaner = TemporaryFileCleaner()

    def report(path: str, error: Error) -> None:
        message = output.about(path, error)
        output.error(message)
        if as_json:
            output.emit_json({"path": path, "status": "failed", "message": message, "info": None})

    def tag(path: str, is_named: bool) -> bool:
        if not is_named and identify(load(path, lazy=True)).name not in TAGGABLE:
            return True
        preset, changed = edit_tags(
            path, values, removals or (), force=force, dry_run=dry_run, cleaner=cleaner
        )
        if as_json:
            status = "written" if changed else "skipped"
            message, info = "; ".join(map(output.worded, preset.warnings)), preset.info.as_dict()
            output.emit_json({"path": path, "status": status, "message": message, "info": info})
            return True
        if values or removals:
            done = "would write" if dry_run else "written"
            label = f"{done if changed else 'unchanged'}  "
            output.status(label, "good" if changed else "faint", path)
        else:
            output.say(path, "heading")
            output.table((), preset.info.items(), "  ")
        for warning in preset.warnings:
            output.warning(output.about(path, warning))
        return True

    for_each_file(paths, tag, report)
