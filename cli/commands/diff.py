from typing import Annotated

import typer

from vstpreset.format.comparison import Difference, differences
from vstpreset.format.reading import read_lazily

from .. import options, output
from ..declaring import option, with_groups
from ..terminal import Style

_STYLES: dict[str, Style] = {"-": "bad", "+": "good"}


@with_groups
def command(
    first: Annotated[str, typer.Argument(metavar="A", help="A preset file.")],
    second: Annotated[str, typer.Argument(metavar="B", help="Another preset file, in any format.")],
    plugin: options.AskedPlugin = None,
    plugin_class: options.PluginClassName = None,
    exit_code: Annotated[
        bool, option("--exit-code", "For scripts: exit with status 1 if they differ.")
    ] = False,
    *,
    settings: options.Host,
    db: options.Database = None,
    encoding: options.Encoding = None,
    as_json: options.Json = False,
) -> None:
    """This compares their plugins, tags and settings. With --plugin, it shows the parameters that
    differ, with their values.
    """
    old, new = read_lazily(first), read_lazily(second)
    found = differences(old, new)
    changes: list[Difference] = []
    with options.checker_for(plugin, plugin_class, db, settings) as checker:
        if checker:
            changes, warnings = checker.differences(old, new)
            for warning in warnings:
                output.warning(warning)
    # Where parameters tell the story, the lines of the raw state would only repeat it.
    found = changes + [one._replace(lines=()) if changes else one for one in found]
    if as_json:
        for difference in found:
            output.emit_json(dict(zip(("what", "old", "new", "lines"), difference, strict=False)))
    else:
        _print(found, changes)
    if not found:
        output.note("The presets are the same.")
    elif exit_code:
        raise typer.Exit(1)


def _print(found: list[Difference], of_parameters: list[Difference]) -> None:
    """A terminal gets each run of differences as a table."""
    rows = []
    stored = [one for one in found if one.is_value]
    if output.terminal and len(stored) <= len(of_parameters):  # they would only repeat those
        found = [one for one in found if one not in stored]
    for difference in found:
        before, after = ("(none)" if side is None else side for side in difference[1:3])
        if difference in of_parameters or difference.is_value:
            before, after = output.change(before, after)
        if output.terminal:
            rows.append((difference.what, before, "->", after))
        else:
            output.say(f"{difference.what}  {before} -> {after}")
        if difference.lines or difference is found[-1]:
            output.table((), rows)
            rows.clear()
        for line in difference.lines:
            output.say("  " + line.expandtabs(4), _STYLES.get(line[:1]))
