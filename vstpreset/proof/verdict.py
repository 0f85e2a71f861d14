"""Whether a preset is written, and with which proof. It depends on the evidence alone."""

import enum
import functools
from typing import NamedTuple

from vstpreset.results import Proof, Sound
from vstpreset.system.notes import Note


class Flaw(enum.Flag):
    """What may be wrong with a converted preset. Each is a reason to listen to it."""

    NONE = 0
    DOUBT = enum.auto()
    """A name or a display changed, in a way that is probably understood."""
    UNSURE = enum.auto()
    """Names and displays leave open what a value means."""
    GUESS = enum.auto()
    """A value may have gone to another parameter."""
    WRONG = enum.auto()
    """The plugin shows other values than it should, if only because it does not update them."""
    BYPASSED = enum.auto()
    LOST_VALUE = enum.auto()
    LOST_CONTENT = enum.auto()
    """The old state holds more than values, and the new one lacks that."""
    LOST_FILE = enum.auto()


LOSS = Flaw.LOST_VALUE | Flaw.LOST_CONTENT
OPEN = Flaw.UNSURE | Flaw.GUESS
MATCHES = ("same", "alike")


class Finding(NamedTuple):
    flaw: Flaw
    note: Note | None = None
    keys: tuple[int, ...] = ()
    """The old plugin's parameters that it concerns."""
    cause: str = "mismatch"


class Evidence(NamedTuple):
    is_native: bool
    """Whether the new plugin read the old state itself, and so has the say on what it means."""
    flaws: Flaw = Flaw.NONE
    by_values: Proof = "parameters"
    """What the values show, but for the flaws."""
    sound: Sound | None = None
    is_slight: bool = False
    """Whether a difference in sound is far below the sound itself."""
    without_flaws: Sound | None = None
    """How the old plugin compares with itself without what was lost, or else what is open."""
    plugins_differ: bool = False
    """Whether the two also sound different with only the values that have no flaw."""
    must_match: bool = False
    """Whether the user wants no preset that sounds different."""


@functools.cache
def decide(evidence: Evidence) -> Proof | None:
    """The proof, or None if the preset is refused."""
    flaws, sound = evidence.flaws, evidence.sound
    if flaws & Flaw.LOST_FILE or (sound not in MATCHES and _is_refused(evidence)):
        return None
    # A null settles what a value means only if the test can hear that value.
    is_open = flaws & OPEN and not evidence.is_native and evidence.without_flaws in MATCHES
    if sound == "same" and not (flaws & LOSS or is_open):
        return "audio"
    return "state" if flaws & ~Flaw.DOUBT or sound == "different" else evidence.by_values


def _is_refused(evidence: Evidence) -> bool:
    is_native, flaws, _, sound, is_slight, without_flaws, plugins_differ, must_match = evidence
    is_different = sound == "different"
    if (must_match and is_different) or (sound and flaws & Flaw.BYPASSED):
        return True
    if flaws & LOSS and without_flaws == "different":
        return True
    if is_native:
        return is_different and bool(flaws & Flaw.WRONG) and not plugins_differ
    if flaws & Flaw.WRONG or (flaws & Flaw.LOST_VALUE and without_flaws not in MATCHES):
        return True
    is_unexplained = flaws & (Flaw.DOUBT | Flaw.UNSURE) and not (plugins_differ or is_slight)
    return is_different and bool(flaws & Flaw.GUESS or is_unexplained)
