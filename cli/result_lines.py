"""Shows results in a terminal: a short line for each, and whatever repeats only once."""

from vstpreset.migration.tally import warnings_of
from vstpreset.results import Outcome
from vstpreset.system.notes import with_flags
from vstpreset.system.saving import ALREADY_THERE, DRY_RUN

from . import output
from .failures import Failures
from .next_step import Conversion
from .terminal import Style


class ResultLines:
    """A message is numbered where it first appears, and later lines give only its number."""

    def __init__(self, dry_run: bool, conversion: Conversion | None) -> None:
        self._dry_run = dry_run
        self._numbers: dict[str, int] = {}
        self._conversion = conversion
        self._failures = Failures(conversion)

    def add(self, outcome: Outcome) -> None:
        if outcome.status == "failed":
            self._failures.add(outcome)
            return
        label = f"{status_of(outcome, self._dry_run)}  "
        message = message_of(outcome)
        remark = "" if outcome.proof == "none" else f"  proof: {outcome.proof}"
        is_new = bool(message) and message not in self._numbers
        if message:
            remark += f"  [{self._numbers.setdefault(message, len(self._numbers) + 1)}]"
        style = style_of(outcome)
        name = name_in_library(outcome, self._conversion)
        output.status(label, style, outcome.output or outcome.source, remark, name)
        if is_new:
            number = f"[{self._numbers[message]}] ".rjust(len(label))
            output.paragraph(
                output.with_values(message), number, "warning" if style == "warning" else "faint"
            )

    def finish(self) -> None:
        self._failures.print()


def status_of(outcome: Outcome, dry_run: bool) -> str:
    return "would write" if dry_run and outcome.status == "written" else outcome.status


def name_in_library(outcome: Outcome, conversion: Conversion | None) -> str:
    """The preset's name where many go into one file, whose path does not tell them apart."""
    if not (output.terminal and conversion and outcome.output):
        return ""
    return outcome.name if conversion.options.output_format.collects else ""


def message_of(outcome: Outcome) -> str:
    return "; ".join(with_flags(note) for note in outcome.notes if note.code != DRY_RUN.code)


def style_of(outcome: Outcome) -> Style:
    """Green only where nothing is in doubt."""
    if outcome.status == "failed":
        return "bad"
    if warnings_of(outcome):
        return "warning"
    if outcome.status == "skipped":
        return (
            "faint" if any(note.code == ALREADY_THERE.code for note in outcome.notes) else "warning"
        )
    return "good"
