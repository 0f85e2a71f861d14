"""Says each cause of failure once, with its plugins and the command that mends it."""

import collections
import re
from collections.abc import Iterable
from dataclasses import dataclass

from vstpreset.format.plugin_ref import PluginRef
from vstpreset.migration.advice import REMEDIES, UNEXPLAINED
from vstpreset.migration.tally import remedy_of
from vstpreset.results import Outcome
from vstpreset.system.notes import Note, with_flags

from . import output
from .next_step import Conversion
from .tables import Column

LABEL = "failed   "

_MARGIN = " " * len(LABEL)
_ANY_PLUGIN = "that plugin"
_MOST_REASONS = 5
_MOST_FILES = 5
_COLUMNS = (Column("Presets", "count"), Column("Plugin", "name"), Column("First file", "path"))


@dataclass
class _Group:
    """The presets of one plugin that failed of one cause. The path and reason are the first's."""

    plugin: PluginRef | None
    path: str
    reason: Note
    count: int = 0
    reasons_differ: bool = False


class Failures:
    """Only a `conversion` gets advice, which is all about `convert`."""

    def __init__(self, conversion: Conversion | None = None) -> None:
        self._conversion = conversion
        self._causes: dict[str, dict[object, _Group]] = collections.defaultdict(dict)

    def add(self, failure: Outcome) -> None:
        plugin, reason = failure.plugin, Note.joining(failure.notes).without_full_stop()
        groups = self._causes[remedy_of(failure)]
        # Different plugins may share a VST2 id, so the name counts too.
        key = (plugin.key, plugin.name.casefold()) if plugin else (failure.source, failure.name)
        group = groups.setdefault(key, _Group(plugin, failure.source, reason))
        group.count += 1
        group.reasons_differ |= _for_any_plugin(reason) != _for_any_plugin(group.reason)

    def print(self) -> None:
        is_abridged = False
        for cause, groups in self._causes.items():
            is_abridged |= self._print_cause(cause, list(groups.values()))
        if self._causes:
            output.say()
        if is_abridged:
            output.paragraph("Add --verbose to list every preset that failed.", style="faint")

    def _print_cause(self, cause: str, groups: list[_Group]) -> bool:
        """Whether some presets went unlisted."""
        advice = REMEDIES.get(cause, UNEXPLAINED)
        output.say()
        presets = output.counted(_total(groups), "preset")
        output.paragraph(
            f"{presets} {advice.what}." if self._conversion else f"{presets}:", LABEL, "bad"
        )
        by_reason = collections.defaultdict(list)
        for group in sorted(groups, key=lambda group: -group.count):
            by_reason[_for_any_plugin(group.reason)].append(group)
        # Every plugin is named, but a heap of unreadable files is not.
        listed = [
            alike
            for number, alike in enumerate(by_reason.values())
            if number < _MOST_REASONS or any(group.plugin for group in alike)
        ]
        rows = sum(_print_reason(alike) for alike in listed)
        if more := _total(groups) - sum(map(_total, listed)):
            output.paragraph(f"And {more:,} more, for other reasons.", _MARGIN)
        if self._conversion:
            reasons = [group.reason for group in groups]
            self._conversion.print_next_step(cause, reasons, advice, _MARGIN)
        return rows < _total(groups)


def _for_any_plugin(reason: Note) -> str:
    return with_flags(reason, plugin=_ANY_PLUGIN, id="")


def _print_reason(groups: list[_Group]) -> int:
    """The number of rows, once they are printed."""
    first = groups[0]
    reason, name = with_flags(first.reason), first.plugin.name if first.plugin else ""
    if any(each.reasons_differ for each in groups):
        reason = f"For example: {reason}"
    elif len(groups) > 1 and first.plugin:
        is_general = len({with_flags(each.reason, plugin="") for each in groups}) == 1
        reason = (
            f"For each plugin below: {_for_any_plugin(first.reason)}"
            if is_general
            else f"For example: {reason}"
        )
    elif re.match("[a-z]+ ", reason) and not (name and reason.startswith(name)):
        reason = reason[0].upper() + reason[1:]
    output.paragraph(output.with_values(f"{reason}."), _MARGIN)
    files = [group for group in groups if not group.plugin]
    rows = [(f"{each.count:,}", each.plugin.title, each.path) for each in groups if each.plugin]
    if rows:
        output.table(_COLUMNS, rows, _MARGIN + "  ")
    for each in files[:_MOST_FILES]:
        output.status(_MARGIN + "  ", "faint", each.path)
    if more := _total(files[_MOST_FILES:]):
        output.paragraph(f"  and {more:,} more", _MARGIN)
    return len(rows) + len(files[:_MOST_FILES])


def _total(groups: Iterable[_Group]) -> int:
    return sum(group.count for group in groups)
