"""`vstpreset edit`"""

import typer

from vstpreset.authoring.capture import Destination, is_taken
from vstpreset.authoring.edit import Edited, PresetEditor
from vstpreset.authoring.recovery import RecoveryFile
from vstpreset.results import Outcome
from vstpreset.system.errors import Error, FileError
from vstpreset.system.notes import Note
from vstpreset.system.saving import DRY_RUN, NOT_REPLACED

from .. import hosting, options, output
from ..declaring import with_groups
from ..results import Printer


@with_groups
def command(
    spec: hosting.PluginOrPreset,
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
    """Closing the window saves, and Ctrl-C saves nothing. If the plugin crashes or the file cannot
    be saved, the work is kept in another file.
    """
    destination = Destination.of(path, name, hosting.tags(tags))
    if is_taken(path) and not force:  # before the window opens, while a refusal costs nothing
        raise FileError(NOT_REPLACED, path=path)
    named, setup = start.with_argument(spec)
    found = hosting.find_plugin(
        named, plugin_class, setup, destination.format, db, settings, dry_run
    )
    work = PresetEditor(found.open, found.setup, path, destination)
    try:
        edited = work.run(force=force, dry_run=dry_run, notify=output.note)
    except KeyboardInterrupt:
        fate = f"{path} was written." if work.is_saved else _whereabouts(work.recovery)
        output.note(fate or "Nothing was saved.")
        raise
    except Error as error:
        if not (kept := _whereabouts(work.recovery)):
            raise
        reason = error.message.without_full_stop()
        note = Note(reason.code, "{reason}. {kept}", reason=reason, kept=kept)
        if as_json:
            failed = Outcome(found.path, destination.name, None, "failed", cause=error.cause)
            _emit(failed._replace(notes=(note,)), Edited([], False, []), work)
        output.error(note)
        raise typer.Exit(1) from None
    notes = (DRY_RUN,) if dry_run else ()
    outcome = Outcome(found.path, destination.name, path, "written", "capture", notes=notes)
    if as_json:
        _emit(outcome, edited, work)
    else:
        Printer(False, dry_run).print([[outcome]])
        if not dry_run:
            _print_changes(edited)
    hosting.warn(edited.warnings)


def _whereabouts(recovery: RecoveryFile) -> str:
    if recovery.path:
        what = "An earlier state" if recovery.problem else "Your work"
        return f"{what} is kept in {recovery.path}"
    problem = recovery.problem
    return f"No other file could be written ({output.worded(problem)})" if problem else ""


def _emit(outcome: Outcome, edited: Edited, work: PresetEditor) -> None:
    changes = [
        output.reading_record(after) | {"before": before and output.reading_record(before)}
        for before, after in edited.changes
    ]
    facts = {"changes": changes, "kept": work.recovery.path, "warnings": edited.warnings}
    output.emit_json(outcome._replace(plugin=work.plugin).record() | facts)


def _print_changes(edited: Edited) -> None:
    rows = []
    for was, now in edited.changes:
        before, after = output.change(was or "(new)", now)
        rows.append((now.parameter.name, before, "->", after))
    output.table((), rows, "  ")
    if not rows:
        other = "No parameter changed, but something else in the state did."
        output.say(f"  {other if edited.has_new_state else 'Nothing changed.'}")
