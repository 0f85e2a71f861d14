"""`convert`: files and trees of presets to another format or plugin."""

import contextlib
import os
from collections.abc import Callable, Generator, Iterable
from typing import Literal

from vstpreset.format.errors import UsageError
from vstpreset.format.files import StrPath
from vstpreset.migration import runs
from vstpreset.migration.jobs import JobReader
from vstpreset.migration.options import Options
from vstpreset.migration.results import Result
from vstpreset.migration.sources import Walk


def convert(
    sources: StrPath | Iterable[StrPath],
    destination: StrPath | None = None,
    *,
    to: str | None = None,
    class_id: str | None = None,
    like: StrPath | None = None,
    map: StrPath | None = None,
    au_id: str | None = None,
    au_key: str | None = None,
    from_format: Literal["raw"] | None = None,
    plugin: StrPath | None = None,
    from_plugin: StrPath | None = None,
    plugin_class: str | None = None,
    verify: Literal["state", "audio"] = "state",
    resave: bool = False,
    timeout: float = 60.0,
    settle: float = 0.0,
    install: bool = False,
    force: bool = False,
    dry_run: bool = False,
    jobs: int | None = None,
    db: StrPath | None = None,
    report: StrPath | None = None,
) -> list[Result]:
    """Convert files and folder trees, and give one result per preset.

    The options are those of `vstpreset convert`; `from_format` is `--from` and `plugin_class` is
    `--class`. A preset that fails is a result, not an exception. Options that make no sense raise
    `UsageError` before anything is written.
    """
    options = Options(
        destination=_text(destination),
        to=to,
        class_id=class_id,
        like=_text(like),
        map=_text(map),
        au_id=au_id,
        au_key=au_key,
        from_format=from_format,
        plugin=_text(plugin),
        from_plugin=_text(from_plugin),
        plugin_class=plugin_class,
        verify=verify,
        resave=resave,
        timeout=timeout,
        settle=settle,
        install=install,
        force=force,
        dry_run=dry_run,
        jobs=jobs,
        db=_text(db),
    )
    paths = [sources] if isinstance(sources, str | os.PathLike) else sources
    return list(results_of([os.fspath(path) for path in paths], options, _text(report)))


def results_of(
    sources: list[str],
    options: Options,
    report: str | None = None,
    on_progress: Callable[[int, int | None], None] | None = None,
) -> Generator[Result, None, None]:
    """Results as they come. `on_progress` is told the files done and their total."""
    destination = options.destination
    if destination and not options.destination_file and os.path.isfile(destination):
        raise UsageError(f"{destination} is a file without a preset's suffix; name a folder")
    run = runs.Run(options, sources)
    total = sum(1 for _ in _files(sources, options)) if on_progress else None
    done = 0

    def progress(count: int) -> None:
        nonlocal done
        done += count
        if on_progress:
            on_progress(done, total)

    with contextlib.ExitStack() as stack:
        results = _drive(run, _files(sources, options), progress)
        stack.enter_context(contextlib.closing(results))
        if report is None:
            yield from results
            return
        from vstpreset.migration.report import Report

        log = stack.enter_context(Report(report))
        for result in results:
            log.add(result)
            yield result


def _drive(
    run: runs.Run, files: runs.Files, progress: runs.Progress
) -> Generator[Result, None, None]:
    options = run.options
    if Walk(options.destination, run.output.suffixes).hides_sources(run.sources):
        message = "the destination holds presets of its own, which were not converted"
        yield Result(options.destination or "", "", None, "skipped", message=message)
    uses_plugins = options.plugin or options.from_plugin
    # Names in the User location depend on every preset before, so one process hands them out.
    if not (uses_plugins or options.destination_file or options.install or run.output.collects):
        yield from runs.in_batches(run, files, progress)
        return
    with contextlib.ExitStack() as stack:
        jobs = run.jobs(files, progress)
        if options.destination_file and not run.output.collects:
            jobs = runs.only_job(jobs)
        outcomes = (run.convert(job) for job in jobs)
        if uses_plugins:
            from vstpreset.migration.proving.run import PluginRun

            plugins = stack.enter_context(PluginRun(run))
            run.reader = JobReader(options, plugins.split)
            if options.plugin:
                outcomes = stack.enter_context(contextlib.closing(plugins.outcomes(jobs)))
        if run.output.collects:
            yield from runs.collected(run, outcomes)
        else:
            yield from (run.deliver(outcome) for outcome in outcomes)


def _files(sources: list[str], options: Options) -> runs.Files:
    suffixes = options.output_format.suffixes
    if options.install or options.destination_file:
        return Walk("", suffixes, unique=False).files(sources)
    return Walk(options.destination, suffixes).files(sources)


def _text(path: StrPath | None) -> str | None:
    return None if path is None else os.fspath(path)
