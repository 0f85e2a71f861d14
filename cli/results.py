"""Prints the outcomes of `convert` and `export`, and the summary that closes them."""

import itertools
import operator
import sys
from collections.abc import Iterable, Sequence

import typer

from vstpreset.migration.advice import REMEDIES, UNEXPLAINED, WARNINGS
from vstpreset.migration.tally import Tally
from vstpreset.results import Outcome

from . import output
from .failures import LABEL
from .next_step import Conversion
from .result_lines import ResultLines, message_of, name_in_library, status_of, style_of

_IN_SUBFOLDERS = "in subfolders, which Ardour and some other DAWs do not list. For them, add --flat"
_INTERRUPTED = 130
# Most presets of a run differ only in the fields before these, so they are counted and worded once.
_KIND = operator.itemgetter(
    slice(Outcome._fields.index("status"), Outcome._fields.index("renders"))
)


class Printer:
    """For a `conversion`, a terminal also shows what to add to its command."""

    def __init__(
        self,
        as_json: bool,
        dry_run: bool,
        installs: bool = False,
        verbose: bool = True,
        conversion: Conversion | None = None,
    ) -> None:
        self.is_interrupted = False
        self._as_json, self._dry_run, self._conversion = as_json, dry_run, conversion
        is_brief = output.terminal is not None and not (as_json or verbose)
        self._lines = ResultLines(dry_run, conversion) if is_brief else None
        self._tally = Tally()
        self._installs, self._in_subfolders = installs, 0

    def print(self, groups: Iterable[Sequence[Outcome]]) -> None:
        try:
            for group in groups:
                for _, alike in itertools.groupby(group, _KIND):
                    self._add(list(alike))
        except KeyboardInterrupt:
            self.is_interrupted = True
        finally:
            if self._lines:
                self._lines.finish()

    def _add(self, alike: list[Outcome]) -> None:
        self._tally.add(alike[0], len(alike))
        if self._installs:
            from vstpreset.library.installing import is_in_subfolder
            from vstpreset.library.locations import user_location

            paths = (each.output for each in alike if each.output)
            self._in_subfolders += sum(is_in_subfolder(path, user_location()) for path in paths)
        if self._as_json:
            for outcome in alike:
                output.emit_json(outcome.record())
        elif self._lines:
            for outcome in alike:
                self._lines.add(outcome)
        else:
            self._print_in_full(alike)

    def _print_in_full(self, alike: list[Outcome]) -> None:
        first = alike[0]
        if first.status == "failed":
            for outcome in alike:
                output.paragraph(outcome.message(), LABEL, "bad")
            return
        label, message = f"{status_of(first, self._dry_run)}  ", message_of(first)
        proof = "" if first.proof == "none" else f"proof: {first.proof}"
        remark = "; ".join(filter(None, (proof, message)))
        remark = output.printable(f"  ({remark})" if remark else "")
        paths = [outcome.output or outcome.source for outcome in alike]
        if not output.terminal:
            paths = paths if "".join(paths).isprintable() else list(map(output.printable, paths))
            sys.stdout.write("".join([f"{label}{path}{remark}\n" for path in paths]))
            return
        for path, outcome in zip(paths, alike, strict=True):
            text = ": ".join(filter(None, (path, name_in_library(outcome, self._conversion))))
            output.paragraph(text + remark, label, style_of(first))

    def finish(self) -> None:
        """Print the summary and set the exit status."""
        tally, statuses = self._tally, self._tally.statuses
        proofs = [
            f"{count:,} by {proof}" for proof, count in tally.proofs.items() if proof != "none"
        ]
        proven = f" (proven: {', '.join(proofs)})" if proofs else ""
        output.note(
            f"{statuses['written']:,} {'would be written' if self._dry_run else 'written'}"
            f"{proven}, {statuses['skipped']:,} skipped, {statuses['failed']:,} failed",
            style="bad" if statuses["failed"] else "heading",
        )
        if not statuses and not self.is_interrupted:
            output.note("  No presets were found.")
        for kind, count in () if self._lines else tally.remedies.most_common():
            output.note(f"  {count:,} {REMEDIES.get(kind, UNEXPLAINED)}.")
        for code, count in tally.warnings.items():
            output.note(f"  {count:,} {WARNINGS[code]}.", style="warning")
        if self._in_subfolders:
            output.note(f"  {self._in_subfolders:,} {_IN_SUBFOLDERS}.", style="warning")
        if self.is_interrupted:
            output.note("Interrupted. Run the same command again to go on from here.")
            raise typer.Exit(_INTERRUPTED)
        if statuses["failed"]:
            raise typer.Exit(1)
