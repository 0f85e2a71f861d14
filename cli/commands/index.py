"""`vstpreset index`"""

import contextlib
import functools
import os
from collections.abc import Callable, Iterator
from typing import Annotated

import typer

from vstpreset import Error, UsageError
from vstpreset.library import FolderError, Library, RefreshReport, Unreadable

from .. import options, output
from ..declaring import option

_LISTED_PROBLEMS = 10
_LISTED_GUESSES = 3
_FATES = ("added", "changed", "moved", "removed", "unchanged", "unreadable")


def command(
    folders: Annotated[
        list[str] | None,
        typer.Argument(metavar="[DIR]...", help="Folders of presets to add to the index."),
    ] = None,
    db: options.Database = None,
    apps: options.Apps = None,
    projects: Annotated[
        bool | None,
        option(
            "--projects/--no-projects",
            "Also find the presets inside DAW projects, or stop doing so. "
            "The choice is remembered for these folders.",
        ),
    ] = None,
    forget: Annotated[
        bool,
        option("--forget", "Take these folders out of the index. Your files stay as they are."),
    ] = False,
    unreadable: Annotated[
        bool, option("--unreadable", "List the files that could not be read, and why.")
    ] = False,
    encoding: options.Encoding = None,
    jobs: options.Jobs = None,
    dry_run: options.DryRun = False,
    as_json: options.Json = False,
) -> None:
    """The folders that you name are added to the index and remembered. If you name none, the
    standard preset folders and all remembered folders are brought up to date. --encoding is
    remembered too, until you give `--encoding auto`.
    """
    library = Library(db, apps=apps or ())
    named = [os.path.abspath(folder) for folder in options.expand_paths(folders or ())]
    if forget and unreadable:
        raise UsageError("give --forget or --unreadable, not both")
    if forget:
        _forget(library, named + (apps or []), dry_run, as_json)
        return
    if unreadable:
        for problem in library.unreadable(named):
            output.emit_json(problem._asdict()) if as_json else output.paragraph(_line(problem))
        return
    wanted = len(named)
    guesses: list[str] = []
    while True:
        try:
            with _late_progress() as update:
                report = library.refresh(
                    named,
                    projects=projects,
                    encoding=encoding,
                    jobs=jobs,
                    dry_run=dry_run,
                    progress=update,
                    on_wait=lambda: output.note("Waiting for another `vstpreset index` to finish."),
                    on_guess=lambda path, warning: guesses.append(output.about(path, warning)),
                )
            break
        except FolderError as error:
            if error.folder not in named or len(named) == 1:
                raise
            output.error(error)
            named.remove(error.folder)
    for line in guesses[:_LISTED_GUESSES]:
        output.warning(line)
    if (more := len(guesses) - _LISTED_GUESSES) > 0:
        output.note(f"... and the code page of {output.counted(more, 'more file')} is a guess.")
    _print(report, [] if dry_run else library.unreadable(report.folders), dry_run, as_json)
    raise typer.Exit(int(len(named) < wanted))


@contextlib.contextmanager
def _late_progress() -> Iterator[Callable[[int, int], None]]:
    """A bar that appears once there is something to read, which most refreshes never reach."""
    with contextlib.ExitStack() as stack:
        bar = functools.cache(lambda: stack.enter_context(output.progress("Indexing")))
        yield lambda done, total: bar()(done, total)


def _forget(library: Library, folders: list[str], dry_run: bool, as_json: bool) -> None:
    if not folders:
        raise UsageError("--forget needs a folder; `vstpreset locations` lists those in the index")
    failed = False
    for folder in folders:
        try:
            count = library.forget(folder, dry_run=dry_run)
        except Error as error:
            output.error(error)
            failed = True
            continue
        if as_json:
            output.emit_json({"path": folder, "forgotten": count})
        else:
            verb = "Would forget" if dry_run else "Forgot"
            output.say(f"{verb} {folder} and its {output.counted(count, 'preset')}.")
    raise typer.Exit(int(failed))


def _print(report: RefreshReport, problems: list[Unreadable], dry_run: bool, as_json: bool) -> None:
    for problem in problems[:_LISTED_PROBLEMS]:
        output.warning(_line(problem))
    if len(problems) > _LISTED_PROBLEMS:
        more = len(problems) - _LISTED_PROBLEMS
        output.note(f"... and {more:,} more; `vstpreset index --unreadable` lists them all.")
    for folder in report.offline:
        output.note(
            f"{folder} is offline, and its presets are kept. "
            "If it is gone for good, `vstpreset index --forget` drops it."
        )
    record = report._asdict() | {"unreadable": len(problems)}
    if as_json:
        output.emit_json(record)
        return
    files = ", ".join(f"{record[word]:,} {word}" for word in _FATES if record[word]) or "none"
    if dry_run:
        output.say(f"Files: {files}. Nothing was written.")
        return
    output.paragraph(f"{output.counted(report.presets, 'preset')} in the index. Files: {files}.")
    if not report.presets:
        output.note("Add your own folders with `vstpreset index DIR`.")


def _line(problem: Unreadable) -> str:
    return ": ".join(output.worded(part) for part in problem if part)
