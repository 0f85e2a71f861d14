"""`convert` and `iter_convert`: the pipeline, joined to the HTML report, which lies above it."""

import contextlib
from collections.abc import Generator

from vstpreset.migration.options import Options, takes_fields_of
from vstpreset.migration.pipeline import Groups, Pipeline
from vstpreset.results import Result


@takes_fields_of(Options)
def convert(options: Options) -> list[Result]:
    """One result for each preset in these files and folder trees, which are converted.

    The options are those of the command, with `from_format` for its `from` and `plugin_class` for
    its `class`. A preset that fails is a result, not an exception. Options that make no sense raise
    `UsageError` before anything is written.
    """
    return list(_results(outcomes(options)))


@takes_fields_of(Options)
def iter_convert(options: Options) -> Generator[Result, None, None]:
    """The results of `convert`, as they come. The work is done while they are asked for.

    `progress(done, total)` counts presets. To stop early, set `cancel` from any thread and read
    on: the results then end, once every file that was written has had its own.
    """
    return _results(outcomes(options))


def outcomes(options: Options) -> Groups:
    pipeline = Pipeline(options)
    if options.report is None:
        return pipeline.run()
    if options.has_html_report:
        from vstpreset.web.report.html_report import HtmlReport

        return pipeline.run(HtmlReport(options.report, options))
    from vstpreset.migration.report import Report

    return pipeline.run(Report(options.report))


def _results(groups: Groups) -> Generator[Result, None, None]:
    with contextlib.closing(groups):
        for group in groups:
            yield from (outcome.result() for outcome in group)
