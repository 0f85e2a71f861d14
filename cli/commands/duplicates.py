"""`vstpreset duplicates`"""

import re
from typing import Annotated

import typer

from vstpreset import UsageError
from vstpreset.format.containers import CONTAINERS
from vstpreset.library import Hit, Library

from .. import hits, options, output
from ..declaring import option

CONTEXT_SETTINGS = hits.CONTEXT_SETTINGS


def command(
    context: typer.Context,
    query: hits.Query = None,
    db: options.Database = None,
    jobs: Annotated[int | None, option("--jobs N", options.JOBS_HELP, min=1)] = None,
    encoding: options.Encoding = None,
    as_json: options.Json = False,
) -> None:
    """Two presets are copies if they hold the same settings for the same plugin, even if their
    names, tags or file formats differ. Run `vstpreset index` first. Nothing is deleted.
    """
    if re.search(r"(?<!\S)-j ?\d+(?!\S)", " ".join(query or ())):
        raise UsageError("write --jobs in full; here -j would leave out words that start with j")
    text = hits.query_text(context, query or ())
    with output.progress("Comparing") as update:
        groups, skipped = Library(db).duplicates(text, jobs=jobs, progress=update)
    for group in groups:
        first = next((hit for hit in group.presets if hit.plugin), group.presets[0])
        if as_json:
            output.emit_json(
                {
                    "vendor": first.vendor,
                    "plugin": first.plugin,
                    "note": group.note,
                    "paths": [hit.path for hit in group.presets],
                    "presets": [hits.record(hit) for hit in group.presets],
                }
            )
            continue
        plugin = f"{first.vendor} {hits.plugin_name(first)}".strip()
        note = f" ({output.worded(group.note)})" if group.note else ""
        output.paragraph(f"{plugin}: {len(group.presets):,} alike{note}", style="heading")
        _print_copies([(hit.name, hits.location(hit), _place(hit)) for hit in group.presets])
    output.note(
        f"{output.counted(len(groups), 'group')} of duplicates." if groups else "No duplicates."
    )
    if skipped:
        output.note(
            f"{output.counted(skipped, 'preset')} could not be compared: offline, or changed "
            "since the last `vstpreset index`."
        )


def _print_copies(rows: list[tuple[str, str, str]]) -> None:
    """Paths tell the copies apart, so in a terminal each stays whole, on a line of its own."""
    if not output.terminal:
        output.table((), rows, "  ")
        return
    for name, location, place in rows:
        output.paragraph(f"  {name}  [{location}]", style=hits.location_style(location))
        output.say(f"    {place}", "faint")
    output.say()


def _place(hit: Hit) -> str:
    """Its path, marked if the file holds other presets, which deleting it would lose."""
    is_part = any(
        kind.name == hit.format and (kind.holds != "preset" or kind.takes == "vst2-bank")
        for kind in CONTAINERS
    )
    return f"within {hit.path}" if is_part else hit.path
