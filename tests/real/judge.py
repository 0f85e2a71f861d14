"""The verdict on one result, from what the peers saw. It uses nothing of vstpreset's.

A result has a fault if the new plugin, having loaded it, saves another value than the old one
held, lacks a setting that the preset moved or a file that it names, or plainly sounds different.
Without the old plugin nobody can know that a curve changed, so the values alone are judged.
A sound that differs slightly, or in only one of two hosts, blames neither writing nor refusing.

right            Written, with no fault.
warned           Written, and the result tells of each fault. `sound: different` tells of any,
                 and so does any warning beside `proof: state`. `plugins-differ`, on any preset
                 of the pair, tells of another sound. A setting is told of by its name, and a
                 dropped setting or a lost file also by the note for that.
wrong            Written, with a fault that the result does not tell of.
rightly refused  Refused, and the peers found no faithful conversion either.
good refused     Refused, though the peers made a conversion that has no fault and whose sound
                 agrees, from no more than vstpreset was given.
crashed          The plugin or vstpreset died or hung, or the preset got no result.
"""

import math
import re
from collections.abc import Set
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from tests.real.sound import Heard
from tests.real.states import Settings

VERDICTS = RIGHT, WARNED, RIGHTLY_REFUSED, WRONG, GOOD_REFUSED, CRASHED = (
    "right",
    "warned",
    "rightly refused",
    "wrong",
    "good refused",
    "crashed",
)
PLUGINS_DIFFER = "plugins-differ"
WARNINGS = {PLUGINS_DIFFER, "sounds-different", "bypassed"}
TELL_OF_DROPPING = {"left-out", "unpaired"}
TELL_OF_A_FILE = {"lacks-state", "lost-files"}


@dataclass(frozen=True)
class Wanted:
    """A value that the new plugin's state should hold."""

    names: tuple[str, ...]  # in the old and the new plugin
    value: float | str
    text: str = ""  # as the old plugin displays it
    blind: float | None = None  # what copying the normalized value gives, if that is all one has


@dataclass(frozen=True)
class Seen:
    """The new plugin once it has loaded a state."""

    settings: Settings
    texts: dict[str, str]
    heard: Heard
    is_like_a_copy: bool = False  # whether it sounds like a conversion made without listening


class Control(NamedTuple):
    """A state that was spoilt, or kept whole, on purpose."""

    what: str
    seen: Seen
    due: str
    has_old: bool


@dataclass
class Case:
    """One preset, and what the peers know about it before vstpreset runs."""

    path: Path
    wanted: dict[str, Wanted] = field(default_factory=dict)
    dropped: dict[str, float | str] = field(default_factory=dict)  # moved, and with no new place
    spare: Settings = field(default_factory=dict)  # what only the new plugin has, as it starts
    by_sound_alone: bool = False
    copies: dict[str, Seen] = field(default_factory=dict)  # the peers' own conversions
    blind_copies: tuple[str, ...] = ()  # those of them that need no old plugin
    controls: list[Control] = field(default_factory=list)


@dataclass(frozen=True)
class Fault:
    text: str
    names: tuple[str, ...] = ()  # those by which a message may tell of it
    codes: Set[str] = frozenset()  # the notes that do


def is_close(first: float | str | None, second: float | str | None) -> bool:
    """To the three digits that a display has."""
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=5e-3, abs_tol=1.5e-4)
    return first == second


def faults(case: Case, seen: Seen, has_old: bool) -> list[Fault]:
    found = []
    for key, wanted in case.wanted.items():
        value = seen.settings.get(key)
        is_shown_alike = bool(wanted.text) and seen.texts.get(key) == wanted.text
        is_best_guess = not has_old and wanted.blind is not None and is_close(value, wanted.blind)
        if not (is_close(value, wanted.value) or is_shown_alike or is_best_guess):
            text = f"{key} is {_show(value)}, not {_show(wanted.value)}"
            codes = TELL_OF_A_FILE if isinstance(wanted.value, str) else frozenset()
            found.append(Fault(text, wanted.names, codes))
    moved = [
        key for key, start in case.spare.items() if not is_close(seen.settings.get(key), start)
    ]
    for name, value in case.dropped.items():
        if not any(is_close(seen.settings.get(key), value) for key in moved):  # or it was renamed
            found.append(Fault(f"{name} was {_show(value)} and is gone", (name,), TELL_OF_DROPPING))
    is_heard = has_old or (case.by_sound_alone and not seen.is_like_a_copy)
    if is_heard and seen.heard.word == "changed":
        found.append(Fault(f"the sound changed ({seen.heard})", codes={PLUGINS_DIFFER}))
    elif not has_old:
        found += [Fault(f"{key}, which is new, was moved", (key,)) for key in moved]
    return found


def verdict(
    case: Case, result: dict | None, seen: Seen | None, has_old: bool, pair_differs: bool = False
) -> tuple[str, str]:
    """The verdict and its reason. `result` is the line of JSON; `seen` is of the file written."""
    if result is None:
        return CRASHED, "no result"
    if result["cause"] in ("crash", "hang"):
        return CRASHED, result["cause"]
    if result["status"] != "written":
        return _refusal(case, has_old)
    if seen is None:
        return WRONG, "the file is for another plugin, or the peer died of it"
    found = faults(case, seen, has_old)
    if not found:
        return RIGHT, str(seen.heard)
    codes = {*result["notes"], *[PLUGINS_DIFFER] * pair_differs}
    is_warned = result["sound"] == "different" or (
        result["proof"] in ("none", "state") and WARNINGS & codes
    )
    untold = [each for each in found if not _is_told(each, result, codes)]
    return (WRONG, _list(untold)) if untold and not is_warned else (WARNED, _list(found))


def self_check(case: Case) -> list[str]:
    """Where the judge is mistaken about a control that is written with `proof: audio`."""
    claim = {"status": "written", "cause": None, "proof": "audio", "sound": "same"}
    claim |= {"notes": [], "message": ""}
    return [
        f"{case.path}: {what} was judged {given}, not {due} ({reason})"
        for what, seen, due, has_old in case.controls
        for given, reason in [verdict(case, claim, seen, has_old)]
        if given != due
    ]


def _refusal(case: Case, has_old: bool) -> tuple[str, str]:
    reasons = []
    for name, seen in case.copies.items():
        if has_old or name in case.blind_copies:
            found = faults(case, seen, has_old)
            is_heard = has_old or case.by_sound_alone
            if not found and is_heard and seen.heard.word != "agrees":
                found = [Fault(f"the sound differs ({seen.heard})")]
            if not found:
                return GOOD_REFUSED, f"{name} is faithful ({seen.heard})"
            reasons.append(f"{name}: {_list(found)}")
    return RIGHTLY_REFUSED, "; ".join(reasons) or "only the old plugin can read it"


def _is_told(fault: Fault, result: dict, codes: set[str]) -> bool:
    # A port called "at" is not named by every sentence with that word.
    names = [name for name in fault.names if not re.fullmatch("[a-z]{1,4}", name)]
    # To say that a setting was carried over is not to warn of it.
    message = "; ".join(part for part in result["message"].split("; ") if "carried" not in part)
    is_named = any(re.search(rf"(?<!\w){re.escape(name)}(?!\w)", message) for name in names)
    return (is_named and result["proof"] == "state") or bool(fault.codes & codes)


def _list(found: list[Fault]) -> str:
    more = f" and {len(found) - 4} more" if len(found) > 4 else ""
    return ", ".join(fault.text for fault in found[:4]) + more


def _show(value: float | str | None) -> str:
    return f"{value:.6g}" if isinstance(value, float) else repr(value)
