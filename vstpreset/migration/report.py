"""A file of every result: CSV, or JSON Lines."""

import csv
import json
import os
from types import TracebackType
from typing import Protocol, Self

from vstpreset.results import FIELDS, Outcome
from vstpreset.system.errors import FileError, UsageError
from vstpreset.system.files import system_path
from vstpreset.system.notes import Note

_SUFFIXES = (".csv", ".jsonl", ".ndjson", ".json")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


class Reporter(Protocol):
    """`__exit__` also runs on Ctrl-C or an error, and then writes what there is."""

    def add(self, outcome: Outcome) -> None: ...

    def __enter__(self) -> Self: ...

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
        /,
    ) -> None: ...


class Report:
    """Written as results come, so that an interrupted run leaves what it had."""

    def __init__(self, path: str) -> None:
        suffix = os.path.splitext(path)[1].lower()
        if suffix not in _SUFFIXES:
            raise UsageError(
                Note(
                    "usage", "{@report} takes a .csv, .jsonl or .html file, not {path!r}", path=path
                )
            )
        self._path, self._is_csv = path, suffix == ".csv"

    def __enter__(self) -> Self:
        path = self._path
        # Excel takes a CSV for UTF-8 only if it has a byte order mark.
        encoding = "utf-8-sig" if self._is_csv else "utf-8"
        try:
            _refuse_to_replace_other_files(path)
            os.makedirs(system_path(os.path.dirname(path) or os.curdir), exist_ok=True)
            self._file = open(
                system_path(path), "w", encoding=encoding, errors="backslashreplace", newline=""
            )
        except OSError as error:
            raise FileError.wrapping(error, "write the report", path) from error
        self._csv = csv.writer(self._file) if self._is_csv else None
        if self._csv:
            self._csv.writerow(FIELDS)
        return self

    def add(self, outcome: Outcome) -> None:
        try:
            if self._csv:
                self._csv.writerow(map(_cell, outcome.record().values()))
            else:
                self._file.write(json.dumps(outcome.record()) + "\n")
        except OSError as error:
            raise FileError.wrapping(error, "write the report", self._path) from error

    def __exit__(
        self, kind: type[BaseException] | None, _: BaseException | None, __: TracebackType | None
    ) -> None:
        try:
            self._file.close()
        except OSError as error:
            if kind is None:
                raise FileError.wrapping(error, "write the report", self._path) from error


def _refuse_to_replace_other_files(path: str) -> None:
    """A rerun replaces its report, but a slip must not cost a JSON preset or a spreadsheet."""
    if os.path.isfile(system_path(path)):
        with open(system_path(path), encoding="utf-8-sig", errors="replace") as file:
            start = file.read(20)
        if start and not start.startswith(('{"source":', "source,name,output")):
            raise UsageError(f"{path} exists and is not a report; name another file")


def _cell(text: str | float | list[str] | None) -> str:
    """The text of a cell. A spreadsheet would run a name such as `=cmd()` as a formula."""
    text = " ".join(text) if isinstance(text, list) else text
    if not isinstance(text, str):
        return "" if text is None else str(text)
    return "'" + text if text.lstrip(" ").startswith(_FORMULA_STARTS) else text
