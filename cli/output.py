"""All printing. Text from files and plugins is shown, and never acts on the terminal."""

import contextlib
import io
import re
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

# Control characters, and those that reorder or break a line.
_ACTIVE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def prepare_streams() -> None:
    """A name that a legacy console cannot show is escaped, not fatal."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def printable(text: object) -> str:
    if isinstance(text, str) and text.isprintable():
        return text
    return _ACTIVE.sub(lambda match: match[0].encode("unicode_escape").decode(), str(text))


def say(line: str = "") -> None:
    """One line of results, on stdout."""
    sys.stdout.write(printable(line) + "\n")


def note(line: str = "") -> None:
    """One line that is not a result, on stderr."""
    sys.stdout.flush()
    sys.stderr.write(printable(line) + "\n")


def error(message: str) -> None:
    note(f"error: {message}")


def warning(message: str) -> None:
    note(f"warning: {message}")


def about(path: str, problem: Exception) -> str:
    """An error's message, naming the file once."""
    message = str(problem)
    return message if message.startswith(f"{path}:") else f"{path}: {message}"


def finite(number: float) -> float | None:
    """JSON has no infinity, which is what plugins call silence in dB."""
    return number if number - number == 0 else None


def emit_json(record: Mapping[str, object]) -> None:
    """One object on one line, in ASCII so that it survives any console."""
    import json

    sys.stdout.write(json.dumps(record) + "\n")


def table(headers: Sequence[str], rows: Iterable[Sequence[object]], indent: str = "") -> None:
    """Aligned columns, a line per row and nothing cut, so that it can be searched and piped."""
    lines = [list(headers)] if headers else []
    lines += [["" if cell is None else printable(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        cells = [
            cell + " " * (size - _width(cell)) for cell, size in zip(line, widths, strict=True)
        ]
        say(indent + "  ".join(cells).rstrip())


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


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    spacing = [character for character in text if not unicodedata.combining(character)]
    return sum(1 + (unicodedata.east_asian_width(character) in "WF") for character in spacing)
