"""`vstpreset search`"""

import enum
import os
import sys
from collections.abc import Iterable
from typing import Annotated

import typer

from vstpreset import UsageError
from vstpreset.library import Hit, Library
from vstpreset.library.search.hits import CountField
from vstpreset.system.files import local_path

from .. import hits, options, output
from ..declaring import option
from ..tables import Column

CONTEXT_SETTINGS = hits.CONTEXT_SETTINGS


class Grouping(enum.StrEnum):
    VENDOR = "vendor"
    PLUGIN = "plugin"
    CATEGORY = "category"
    LOCATION = "location"
    FORMAT = "format"


def command(
    context: typer.Context,
    query: hits.Query = None,
    db: options.Database = None,
    limit: Annotated[
        int | None, option("--limit N", "Show only the first N presets.", min=0)
    ] = None,
    count_by: Annotated[
        Grouping | None,
        option(
            "--count-by " + "|".join(Grouping), "Count the presets in each group, and list none."
        ),
    ] = None,
    paths: Annotated[bool, option("--paths", "Print only each file's path.")] = False,
    null: Annotated[
        bool,
        option(
            "--null",
            "Like --paths, but end each path with a NUL character, "
            "for `convert -` or `xargs -0`. Short form: -0.",
        ),
    ] = False,
    as_json: options.Json = False,
) -> None:
    """Run `vstpreset index` first. A preset must match every word that you give. The start of a
    word is enough, and capitals and accents do not matter. Put a phrase in quotes. Put a dash
    before a word to leave out the presets that have it.

    To look in one field only, write FIELD:word. The fields are name, vendor, plugin, category,
    instrument, style, character, folder, location, format, id and is, and the name of any tag.
    """
    terms = [term for term in query or () if term != "-0"]
    null = null or "-0" in (query or ())
    text = hits.query_text(context, terms)
    if (paths or null) and (as_json or count_by):
        raise UsageError(
            "--paths prints only paths, so it cannot be used with --json or --count-by"
        )
    if count_by and limit is not None:
        raise UsageError("--count-by counts every match, so it cannot be used with --limit")
    library = Library(db)
    if count_by:
        field: CountField = count_by.value
        _print_counts(library, text, ("vendor", field) if field == "plugin" else (field,), as_json)
        return
    found = library.iter_search(text, limit=limit)
    if paths or null:
        _print_paths(found, null)
    elif as_json:
        for hit in found:
            output.emit_json(hits.record(hit))
    else:
        rows = list(map(_row, found))
        if rows:
            output.table(_columns(any(hits.location_style(row[4]) for row in rows)), rows)
            output.note(f"{output.counted(len(rows), 'preset')}.")
        elif library.counts(by=["format"]):
            output.note("No presets match.")
        else:
            output.note("The index is empty; fill it with `vstpreset index [DIR]`.")


def _row(hit: Hit) -> tuple[str, ...]:
    return hit.name, hit.vendor, hits.plugin_name(hit), hit.category, hits.location(hit), hit.path


def _columns(has_marks: bool) -> tuple[Column, ...]:
    return (
        Column("Name", "name"),
        Column("Vendor", optional=1),
        Column("Plugin", "wrap"),
        Column("Category", optional=2),
        Column("Location", "wrap", 0 if has_marks else 3, hits.location_style),
        Column("Path", "path"),
    )


def _print_counts(library: Library, text: str, by: tuple[CountField, ...], as_json: bool) -> None:
    counts = library.counts(text, by=by)
    if as_json:
        for values, count in counts.items():
            output.emit_json({**dict(zip(by, values, strict=True)), "count": count})
        return
    rows = [
        (*[value or "(unknown)" for value in values], f"{count:,}")
        for values, count in counts.items()
    ]
    if rows:
        output.table((*map(str.title, by), Column("Presets", "count")), rows)
    output.note(f"{output.counted(sum(counts.values()), 'preset')}.")


def _print_paths(found: Iterable[Hit], null: bool) -> None:
    """Prints each file once, and to a pipe byte for byte, for the next program to open."""
    seen: set[str] = set()
    offline = 0
    is_terminal = sys.stdout.isatty()
    ending = b"\0" if null else os.linesep.encode()
    for hit in found:
        if hit.offline:
            offline += 1
        elif hit.path not in seen:
            seen.add(hit.path)
            if is_terminal:
                output.say(hit.path)
            elif not null and ("\n" in hit.path or "\r" in hit.path):
                output.warning(f"{hit.path}: left out, since its name has a line break; use -0")
            else:
                sys.stdout.buffer.write(os.fsencode(local_path(hit.path)) + ending)
    if offline:
        output.note(f"Left out {output.counted(offline, 'offline preset')}.")
