"""Waiting for a state to take effect.

A plugin that accepts a state may only have queued it: for its next block of audio, for a timer,
or for a thread. Nothing announces the moment, so we watch the state that it would save.
"""

import time
from array import array
from collections.abc import Callable, Iterable
from dataclasses import dataclass

_FIRST_WAIT = 0.5
_MOST_WAITS_IN_VAIN = 3
# A state that holds a clock or a running phase is never the same twice.
_MOST_CHANGES = 8
# Longer than a tick of the slow timers from which plugins pick up their work.
_FIRST_WATCH = 0.15


@dataclass
class Delays:
    """How a class has taken states so far, which says how long to wait when nothing happens."""

    prompt: bool = False
    longest_delay: float = 0.0
    waits_in_vain: int = 0
    longest_lag: float = 0.0
    """From the first sign of a change to the rest of it."""
    watches_in_vain: int = 0
    has_clock: bool | None = None
    """Whether no two of its states are equal, so that values must be watched. None: not known."""
    shows_late: bool = False
    """Whether its controller has had to be shown a state again, once that had landed."""
    shown_at_once: int = 0

    def learn_from(self, other: "Delays") -> None:
        """Take on what another process has seen of the class."""
        for name, seen in vars(other).items():
            setattr(self, name, max(getattr(self, name) or seen, seen))

    @property
    def worth_showing_again(self) -> bool:
        return self.shows_late or self.shown_at_once < _MOST_WAITS_IN_VAIN

    @property
    def worth_waiting(self) -> float:
        if self.longest_delay:
            return _FIRST_WAIT + 2 * self.longest_delay
        return 0.0 if self.prompt or self.waits_in_vain >= _MOST_WAITS_IN_VAIN else _FIRST_WAIT

    @property
    def worth_watching(self) -> float:
        if self.longest_lag:
            return _FIRST_WATCH + 2 * self.longest_lag
        return 0.0 if self.watches_in_vain >= _MOST_WAITS_IN_VAIN else _FIRST_WATCH


def has_clock(run: Callable[[], bytes | None], rest: Callable[[], None]) -> bool:
    """Whether the state that `run` returns keeps changing, though nothing is done to it."""
    state = run()
    # One change may be the end of the plugin's start-up.
    for _ in range(2):
        rest()
        previous, state = state, run()
        if state == previous:
            return False
    return True


def packed(values: Iterable[float]) -> bytes:
    return array("f", values).tobytes()


def wait_for_change(
    run: Callable[[], bytes | None],
    rest: Callable[[], None],
    before: bytes | None,
    offered: bytes | None,
    delays: Delays,
) -> bytes | None:
    """The state once it has come to rest. `run` runs the plugin once and returns its state."""
    start = time.monotonic()
    state = run()
    if state != before:
        delays.prompt = True
    elif state == offered:
        # There is no change to see, yet a late load would undo whatever is set next.
        while time.monotonic() - start < 2 * delays.longest_delay:
            rest()
            state = run()
    else:
        while state == before and time.monotonic() - start < delays.worth_waiting:
            rest()
            state = run()
        if state == before:
            delays.waits_in_vain += 1
            return state
        delays.longest_delay = max(delays.longest_delay, time.monotonic() - start)
    for _ in range(_MOST_CHANGES):
        if state == offered:
            break
        previous, state = state, run()
        if state == previous:
            break
    return state


def wait_until_stable(
    run: Callable[[], bytes | None], rest: Callable[[], None], state: bytes | None, delays: Delays
) -> bytes | None:
    """What a state comes to that seems to have taken effect.

    Many plugins save a program's number at once, and load its sound a moment later.
    """
    duration, changes, lag = delays.worth_watching, 0, 0.0
    latest = now = time.monotonic()
    while now - latest < duration and changes < _MOST_CHANGES:
        rest()
        # The clock is read first, so that on a busy machine the last look still comes last.
        now, previous, state = time.monotonic(), state, run()
        if state != previous:
            changes, lag, latest = changes + 1, max(lag, now - latest), now
    if 0 < changes < _MOST_CHANGES:
        delays.longest_lag = max(delays.longest_lag, min(lag, _FIRST_WAIT))
    else:
        delays.watches_in_vain += 1
    return state
