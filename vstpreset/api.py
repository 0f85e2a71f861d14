"""`convert`: the pipeline, joined to the HTML report, which lies above it."""

from collections.abc import Callable, Generator

from vstpreset.migration.options import Options, takes_fields_of
from vstpreset.migration.pipeline import Pipeline, Progress
from vstpreset.results import Result
from vstpreset.system.text.encoding import using_encoding


@takes_fields_of(Options)
def convert(options: Options) -> list[Result]:
    """Convert files and folder trees, and give one result per preset.

    The options are those of `vstpreset convert`; `from_format` is `--from` and `plugin_class` is
    `--class`. A preset that fails is a result, not an exception. Options that make no sense raise
    `UsageError` before anything is written.
    """
    with using_encoding(options.encoding):
        return list(conversion_results(options))


def conversion_results(
    options: Options,
    notify: Callable[[str], None] | None = None,
    on_progress: Progress | None = None,
) -> Generator[Result, None, None]:
    """As `convert`, giving each result as it comes."""
    report = None
    if options.report and options.report.lower().endswith((".html", ".htm")):
        from vstpreset.web.report.html_report import HtmlReport

        report = HtmlReport(options.report, options)
    return Pipeline(options, notify).results(on_progress, report)
