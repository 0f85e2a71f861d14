"""The table, the presets that are not right, and whether the run passes."""

from collections import Counter
from dataclasses import dataclass

from tests.real.judge import CRASHED, GOOD_REFUSED, RIGHT, RIGHTLY_REFUSED, VERDICTS, WARNED, WRONG


@dataclass(frozen=True)
class Row:
    """One preset, converted with or without the old plugin."""

    product: str
    plugin: str
    preset: str
    has_old: bool
    verdict: str
    reason: str
    is_found: bool  # whether `--plugin auto` found the successor
    seconds: float
    message: str
    result: dict | None


def table(rows: list[Row], by_plugin: bool) -> str:
    groups: dict[tuple[str, bool], list[Row]] = {}
    for row in rows:
        groups.setdefault((row.plugin if by_plugin else row.product, row.has_old), []).append(row)
    lines = [["", "old plugin", *VERDICTS, "no successor", "seconds", "slowest"]]
    for (name, has_old), group in (*groups.items(), (("All", None), rows)):
        counts, seconds = Counter(row.verdict for row in group), [row.seconds for row in group]
        cells = [name, {True: "with", False: "without", None: ""}[has_old]]
        cells += [*(counts[each] for each in VERDICTS), sum(not row.is_found for row in group)]
        lines.append([*map(str, cells), f"{sum(seconds):.0f}", f"{max(seconds, default=0):.1f}"])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "  ".join([line[0].ljust(widths[0]), *map(str.rjust, line[1:], widths[1:])])
        for line in lines
    )


def details(rows: list[Row], verbose: bool) -> list[str]:
    """The worst last. Refusals that are right are listed only if `verbose`."""
    shown = (*[RIGHTLY_REFUSED] * verbose, WARNED, GOOD_REFUSED, CRASHED, WRONG)
    return [
        f"{verdict}: {row.plugin}/{row.preset} {'with' if row.has_old else 'without'} the old "
        f"plugin | judge: {row.reason} | vstpreset: {' '.join(row.message.split())}"
        for verdict in shown
        for row in rows
        if row.verdict == verdict
    ]


def failures(rows: list[Row]) -> list[str]:
    counts = Counter(row.verdict for row in rows)
    found = [f"{counts[each]} {each}" for each in (WRONG, CRASHED) if counts[each]]
    refused, good = counts[GOOD_REFUSED], counts[GOOD_REFUSED] + counts[RIGHT]
    if refused and refused >= good / 100:
        found.append(f"{refused} of {good} good presets refused")
    if lost := {row.plugin for row in rows if not row.is_found}:
        found.append(f"no successor found for {len(lost)} plugins")
    return found
