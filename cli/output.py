"""All printing. Text from files and plugins is shown, and never acts on the terminal."""

import contextlib
import io
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from vstpreset.system.errors import Error
from vstpreset.system.notes import with_flags

from . import fitting
from .tables import Column, fitted
from .terminal import Style, Terminal, terminal_of

if TYPE_CHECKING:
    from vstpreset.host import Reading

# Control characters, and those that reorder or break a line.
_ACTIVE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
# Longer lines of prose are hard to read.
_PROSE_COLUMNS = 100
# They hold no note. Most of a record is of these types, and a search may print a million.
_PLAIN = frozenset((str, int, float, bool, type(None)))

# Noted at the start, since a progress bar puts stand-ins in the streams' place.
terminal: Terminal | None = None
"""What stdout is, or None for a pipe or a file, which get plain lines with nothing cut."""
_error_terminal: Terminal | None = None


def prepare_streams() -> None:
    """A name that a legacy console cannot show is escaped, not fatal."""
    global terminal, _error_terminal
    terminal, _error_terminal = terminal_of(sys.stdout), terminal_of(sys.stderr)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def printable(text: object) -> str:
    """The text with control characters escaped. A note or an error names the commands' flags."""
    text = worded(text)
    if text.isprintable():
        return text
    return _ACTIVE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def worded(text: object) -> str:
    text = text.message if isinstance(text, Error) else text
    return with_flags(text) if isinstance(text, str) else str(text)


def shown(text: object) -> str:
    """Text just as stdout will show it."""
    return terminal.encodable(printable(text)) if terminal else printable(text)


def say(line: str = "", style: Style | None = None) -> None:
    """One line of results, on stdout, never wrapped."""
    sys.stdout.write(
        (terminal.paint(printable(line), style) if terminal else printable(line)) + "\n"
    )


def paragraph(text: str, label: str = "", style: Style | None = None) -> None:
    """Prose on stdout. A terminal wraps it beside the label, and colours the label, else all."""
    sys.stdout.write(_paragraph(terminal, text, label, style))


def status(label: str, style: Style, path: str, remark: str = "", name: str = "") -> None:
    """A line about one file. A terminal keeps it to one line, and adds a preset's `name`."""
    if not terminal:
        say(label + path + remark)
        return
    path, remark = shown(fitting.from_home(path)), shown(remark)
    room = terminal.columns - len(label) - fitting.width(remark)
    if name:
        name = fitting.shorten(f": {shown(name)}", max(room - fitting.width(path), room // 2))
    path = fitting.shorten_path(path, room - fitting.width(name)) + name
    sys.stdout.write(_label(terminal, label, style) + path + terminal.paint(remark, "faint") + "\n")


def note(line: str = "", label: str = "", style: Style | None = None) -> None:
    """As `paragraph`, for what is not a result, on stderr."""
    sys.stdout.flush()
    sys.stderr.write(_paragraph(_error_terminal, line, label, style))


def error(message: str | Error) -> None:
    note(worded(message), "error: ", "bad")


def warning(message: str) -> None:
    note(message, "warning: ", "warning")


def value(reading: object) -> str:
    """A parameter's value. A terminal gets it without needless decimals."""
    return fitting.short_numbers(str(reading)) if terminal else str(reading)


def with_values(message: str | Error) -> str:
    """A message that may quote parameters' values. A terminal gets them without padding."""
    return fitting.unpadded(worded(message)) if terminal else worded(message)


def change(before: object, after: object) -> tuple[str, str]:
    """Two values, in full if they would otherwise look alike."""
    old, new = value(before), value(after)
    return (str(before), str(after)) if old == new else (old, new)


def about(path: str, what: str | Error) -> str:
    """A warning or an error's message, naming the file once."""
    return f"{path}: {worded(what.message_after(path) if isinstance(what, Error) else what)}"


def finite(number: float) -> float | None:
    """The number, or None for NaN and infinity, which JSON lacks. Silence is -inf in dB."""
    return number if number - number == 0 else None


def reading_record(reading: "Reading") -> dict[str, object]:
    return {
        "id": reading.parameter.id,
        "name": reading.parameter.name,
        "normalized": finite(reading.normalized),
        "plain": finite(reading.plain),
        "text": str(reading),
    }


def emit_json(record: Mapping[str, object]) -> None:
    """One object on one line, in ASCII so that it survives any console."""
    import json

    sys.stdout.write(json.dumps(_with_notes_worded(record)) + "\n")


def _with_notes_worded(value: object) -> object:
    if isinstance(value, dict):
        return {
            key: each if type(each) in _PLAIN else _with_notes_worded(each)
            for key, each in value.items()
        }
    if isinstance(value, list | tuple):
        return list(map(_with_notes_worded, value))
    return with_flags(value) if isinstance(value, str) else value


def table(
    headers: Sequence[str | Column], rows: Iterable[Sequence[object]], indent: str = ""
) -> None:
    """Aligned columns. A pipe gets a line per row and nothing cut, so that it can be searched."""
    columns = [Column(each, "wrap") if isinstance(each, str) else each for each in headers]
    lines = [["" if cell is None else shown(cell) for cell in row] for row in rows]
    if terminal and lines:
        columns = columns or [Column(fit="wrap")] * len(lines[0])
        sys.stdout.writelines(line + "\n" for line in fitted(terminal, columns, lines, indent))
        return
    if any(titles := [column.title for column in columns]):
        lines.insert(0, titles)
    widths = [max(map(fitting.width, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        say(indent + "  ".join(map(fitting.pad, line, widths)).rstrip())


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


@contextlib.contextmanager
def progress(description: str) -> Iterator[Callable[[int, int | None], None]]:
    """A bar on stderr if that is a terminal. Yields `update(done, total)`."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    with Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True),
        transient=True,
        redirect_stdout=sys.stdout.isatty(),
    ) as bar:
        task = bar.add_task(description, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _paragraph(where: Terminal | None, text: str, label: str, style: Style | None) -> str:
    text = printable(text)
    if not where:
        return f"{label}{text}\n"
    words = text.lstrip(" ")
    margin = " " * (len(label) + len(text) - len(words))
    columns = min(where.columns, _PROSE_COLUMNS) - len(margin)
    # A path that is too long for a line stays whole, so that it can be copied.
    lines = fitting.wrap(where.encodable(words), columns, break_words=False)
    if not label.strip():
        lines = [where.paint(line, style) for line in lines]
    return _label(where, label, style).ljust(len(margin)) + f"\n{margin}".join(lines) + "\n"


def _label(where: Terminal, label: str, style: Style | None) -> str:
    word = label.rstrip()
    return where.paint(word, style) + label[len(word) :]
