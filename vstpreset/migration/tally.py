"""Counts of outcomes, for the terminal's summary and for the report."""

import collections

from vstpreset.migration.advice import WARNINGS
from vstpreset.results import Outcome


class Tally:
    def __init__(self) -> None:
        self.statuses = collections.Counter[str]()
        self.proofs = collections.Counter[str]()
        self.sounds = collections.Counter[str]()
        """Of the presets that were written."""
        self.causes = collections.Counter[str]()
        self.remedies = collections.Counter[str]()
        self.warnings = collections.Counter[str]()

    def add(self, outcome: Outcome, count: int = 1) -> None:
        """Count an outcome, or so many that are alike."""
        self.statuses[outcome.status] += count
        if outcome.status == "failed":
            self.causes[outcome.cause or "other"] += count
            self.remedies[remedy_of(outcome)] += count
        elif outcome.status == "written":
            self.proofs[outcome.proof] += count
            self.sounds[outcome.sound or "unheard"] += count
        for code in warnings_of(outcome):
            self.warnings[code] += count


def remedy_of(failure: Outcome) -> str:
    """Its key in REMEDIES."""
    lacks_names = any(note.code == "no-names" for note in failure.notes)
    return "no-names" if lacks_names else failure.cause or "other"


def warnings_of(outcome: Outcome) -> list[str]:
    """Its keys in WARNINGS. A failure has none."""
    codes = () if outcome.status == "failed" else {note.code for note in outcome.notes}
    return [code for code in WARNINGS if code in codes]
