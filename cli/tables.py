"""Lays out a table so that it fits a terminal."""

from collections.abc import Callable, Iterator, Sequence
from typing import Literal, NamedTuple

from . import fitting
from .terminal import Style, Terminal

_GAP = "  "
# A column that cannot have this much, or all that it needs, makes an optional one give way.
_READABLE = {"name": 30, "cut": 16, "wrap": 18, "path": 22}
_NARROWEST = 6
_LONG = 48


class Column(NamedTuple):
    """How a terminal shows a column. A pipe uses only the title."""

    title: str = ""
    fit: Literal["name", "wrap", "cut", "path", "whole", "count"] = "cut"
    """A name wraps too, but gets more room. A count is whole, and to the right."""
    optional: int = 0
    """In a narrow window the column with the highest number is left out first; 0 never is."""
    style: Callable[[str], Style | None] | None = None


class _Filled(NamedTuple):
    column: Column
    cells: Sequence[str]
    least: int
    usual: int
    """What nine cells in ten need, so that one long name does not squeeze the other columns."""
    most: int


def fitted(
    terminal: Terminal, columns: Sequence[Column], rows: Sequence[Sequence[str]], indent: str
) -> Iterator[str]:
    """The lines, in colour. The cells must be printable already."""
    filled = [
        _measure(column, cells)
        for column, cells in zip(columns, zip(*rows, strict=True), strict=True)
        if any(cells)
    ]
    space = terminal.columns - len(indent) + len(_GAP)
    left_out = []
    for each in sorted(filled, key=lambda each: -each.column.optional):
        if each.column.optional and sum(one.least + len(_GAP) for one in filled) > space:
            filled.remove(each)
            left_out.append(each.column.title)
    widths = _share(filled, space - len(_GAP) * len(filled))
    shown = [each.column for each in filled]
    if any(column.title for column in shown):
        headings = [column._replace(style=lambda title: "heading") for column in shown]
        yield from _row(terminal, headings, [column.title for column in shown], widths, indent)
    for cells in zip(*(each.cells for each in filled), strict=True):
        yield from _row(terminal, shown, cells, widths, indent)
    if left_out:
        hint = f"A wider window also shows: {', '.join(reversed(left_out))}."
        for line in fitting.wrap(hint, terminal.columns - len(indent)):
            yield indent + terminal.paint(line, "faint")


def _measure(column: Column, cells: Sequence[str]) -> _Filled:
    if column.fit == "path":
        cells = list(map(fitting.from_home, cells))
    sizes = sorted(fitting.width(cell) for cell in cells if cell)
    most = max(sizes[-1] if sizes else 0, len(column.title))
    if column.fit not in _READABLE or not sizes:
        return _Filled(column, cells, most, most, most)
    usual = max(sizes[len(sizes) * 9 // 10], len(column.title))
    least = min(most if column.fit == "name" else usual, _READABLE[column.fit])
    return _Filled(column, cells, least, usual, most)


def _share(filled: Sequence[_Filled], space: int) -> list[int]:
    """Each column's width. Spare room goes to the narrowest that can use it."""
    widths = [min(each.least, _NARROWEST) for each in filled]
    for limits in (
        [0 if each.column.fit in _READABLE else each.most for each in filled],
        [each.least for each in filled],
        [each.usual * (each.column.fit != "path") for each in filled],
        [min(each.most, _LONG) for each in filled],
        [each.usual for each in filled],
        [each.most for each in filled],
    ):
        while sum(widths) < space:
            wanting = [index for index, limit in enumerate(limits) if widths[index] < limit]
            if not wanting:
                break
            widths[min(wanting, key=widths.__getitem__)] += 1
    return widths


def _row(
    terminal: Terminal,
    columns: Sequence[Column],
    cells: Sequence[str],
    widths: Sequence[int],
    indent: str,
) -> Iterator[str]:
    pieces = list(map(_fit, columns, cells, widths))
    for number in range(max(map(len, pieces))):
        line = []
        for column, cell, size, piece in zip(columns, cells, widths, pieces, strict=True):
            text = piece[number] if number < len(piece) else ""
            painted = terminal.paint(text, column.style(cell) if column.style else None)
            line.append(painted + " " * (size - fitting.width(text)))
        yield (indent + _GAP.join(line)).rstrip(" ")


def _fit(column: Column, cell: str, size: int) -> list[str]:
    if column.fit == "cut":
        return [fitting.shorten(cell, size, keep_end=False)]
    if column.fit == "path":
        return [fitting.shorten_path(cell, size)]
    if column.fit == "name" and fitting.width(cell) > size > _NARROWEST:
        # Indented, so that the rest of a name is not taken for the next one.
        first, *rest = fitting.wrap(cell, size - len(_GAP))
        return [first, *(_GAP + line for line in rest)]
    return fitting.wrap(cell.rjust(size) if column.fit == "count" else cell, size)
