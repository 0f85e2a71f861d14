"""Goes through files so that one that is bad fails alone."""

from collections.abc import Callable, Sequence

import typer

from vstpreset.migration.sources import files_under
from vstpreset.system.errors import Error, UsageError

from . import options


def for_each_file(
    paths: Sequence[str],
    handle: Callable[[str, bool], bool],
    report: Callable[[str, Error], None],
) -> None:
    """Call `handle(path, is_named)`, which says whether all was well. Exit 1 if not."""
    all_well = True
    for file in files_under(options.expand_paths(paths)):
        try:
            if file.error:
                raise file.error
            all_well &= handle(file.path, file.is_named)
        except UsageError:
            raise
        except Error as error:
            if file.is_failure(error):
                report(file.path, error)
                all_well = False
    if not all_well:
        raise typer.Exit(1)
