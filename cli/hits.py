"""What `search` and `duplicates` share: taking a query, and showing presets."""

import functools
import re
from collections.abc import Sequence
from typing import Annotated

import typer

from vstpreset import UsageError
from vstpreset.library import Hit
from vstpreset.library.index.stored_ids import plugin_with_id

from .terminal import Style

Query = Annotated[
    list[str] | None,
    typer.Argument(metavar="[QUERY]...", help="Words to search for. Default: every preset."),
]

# `-word` is a negation, so these commands cannot leave short options to the parser.
CONTEXT_SETTINGS = {"ignore_unknown_options": True, "help_option_names": ["--help"]}

_PHRASE = re.compile(r'(-?(?:[A-Za-z_][\w.-]*:)?)([^\s":]+(?:\s+[^\s":-][^\s":]*)+)')


def query_text(context: typer.Context, arguments: Sequence[str]) -> str:
    """The query. Among several arguments, one with blanks is a phrase that lost its quotes."""
    if "-h" in arguments:
        typer.echo(context.get_help())
        raise typer.Exit
    for argument in arguments:
        if re.match("--[a-z]", argument):
            raise UsageError(f"no such option: {argument}; to leave out a word, use one dash")
    if len(arguments) == 1:
        return arguments[0]
    return " ".join(
        f'{match[1]}"{match[2]}"*' if (match := _PHRASE.fullmatch(argument)) else argument
        for argument in arguments
    )


def record(hit: Hit) -> dict[str, object]:
    fields: dict[str, object] = hit._asdict()
    del fields["packed_info"]
    return fields | {"class_id": hit.class_id, "info": hit.info}


def plugin_name(hit: Hit) -> str:
    """The name that the index has for its plugin, or else that plugin's id."""
    return hit.plugin or _title(hit.plugin_id)


@functools.cache
def _title(plugin_id: str) -> str:
    return plugin_with_id(plugin_id).title


def location(hit: Hit) -> str:
    marks = {"offline": hit.offline, "hides another": hit.hides, "hidden": hit.hidden}
    marked = ", ".join(mark for mark, applies in marks.items() if applies)
    return f"{hit.location} ({marked})" if marked else hit.location


def location_style(text: str) -> Style | None:
    return "warning" if text.endswith(")") else None
