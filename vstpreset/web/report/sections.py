"""A report's outcomes, sorted into as many as a page can show of each kind."""

import collections
from dataclasses import dataclass, field

from vstpreset.migration.advice import REMEDIES, UNEXPLAINED, WARNINGS, Advice
from vstpreset.migration.tally import Tally, remedy_of, warnings_of
from vstpreset.results import SOUNDS_DIFFERENT, Outcome

MAX_LISTED = 1000
"""In each list."""

# The command's summary sends the user here for these.
_WARNINGS = WARNINGS | {
    SOUNDS_DIFFERENT: WARNINGS[SOUNDS_DIFFERENT]._replace(remedy="Hear them below")
}


@dataclass
class Group:
    """Outcomes that have the same remedy."""

    advice: Advice = UNEXPLAINED
    count: int = 0
    listed: list[Outcome] = field(default_factory=list)

    def add(self, outcome: Outcome) -> None:
        self.count += 1
        if len(self.listed) < MAX_LISTED:
            self.listed.append(outcome)


class Sections:
    def __init__(self) -> None:
        self.total = Tally()
        self.plugins: dict[str, Tally] = collections.defaultdict(Tally)
        self.failures: dict[str, Group] = {}
        self.warnings: dict[str, Group] = {}
        self.others = {"written": Group(), "skipped": Group()}

    def add(self, outcome: Outcome) -> None:
        self.total.add(outcome)
        self.plugins[outcome.plugin.title if outcome.plugin else ""].add(outcome)
        if outcome.status == "failed":
            kind = remedy_of(outcome)
            self.failures.setdefault(kind, Group(REMEDIES.get(kind, UNEXPLAINED))).add(outcome)
        else:
            self.others[outcome.status].add(outcome)
        for code in warnings_of(outcome):
            self.warnings.setdefault(code, Group(_WARNINGS[code])).add(outcome)

    def by_plugin(self) -> list[tuple[str, Tally]]:
        """Each plugin's title and counts, those with the most failures first."""
        return sorted(
            self.plugins.items(), key=lambda pair: (-pair[1].causes.total(), pair[0].casefold())
        )
