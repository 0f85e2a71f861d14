"""Waiting for a state to take effect.

A plugin that accepts a state may only have queued it: for its next block of audio, for a timer,
or for a thread. Nothing announces the moment, so we watch the state that it would save.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass

PAUSE = 0.001
_FIRST_WAIT = 0.5
_MOST_WAITS_IN_VAIN = 3
# A state that holds a clock or a running phase is never the same twice.
_MOST_CHANGES = 8
# Longer than a tick of the slow timers from which plugins pick up their work.
_FIRST_LINGER = 0.15


@dataclass
class Habits:
    """How a class has taken states so far, which says how long to wait when nothing happens."""

    prompt: bool = False
    longest_delay: float = 0.0
    waits_in_vain: int = 0
    longest_lag: float = 0.0
    """From the first sign of a change to the rest of it."""
    lingers_in_vain: int = 0

    @property
    def worth_waiting(self) -> float:
        if self.longest_delay:
            return _FIRST_WAIT + 2 * self.longest_delay
        return 0.0 if self.prompt or self.waits_in_vain >= _MOST_WAITS_IN_VAIN else _FIRST_WAIT

    @property
    def worth_lingering(self) -> float:
        if self.longest_lag:
            return _FIRST_LINGER + 2 * self.longest_lag
        return 0.0 if self.lingers_in_vain >= _MOST_WAITS_IN_VAIN else _FIRST_LINGER


def land(
    run: Callable[[], bytes | None],
    before: bytes | None,
    offered: bytes | None,
    habits: Habits,
) -> bytes | None:
    """Call `run`, which runs the plugin once and returns its state, until that has come to rest."""
    start = time.monotonic()
    state = run()
    if state != before:
        habits.prompt = True
    elif state == offered:
        # There is no change to see, yet a late load would undo whatever is set next.
        while time.monotonic() - start < 2 * habits.longest_delay:
            time.sleep(PAUSE)
            state = run()
    else:
        while state == before and time.monotonic() - start < habits.worth_waiting:
            time.sleep(PAUSE)
            state = run()
        if state == before:
            habits.waits_in_vain += 1
            return state
        habits.longest_delay = max(habits.longest_delay, time.monotonic() - start)
    for _ in range(_MOST_CHANGES):
        if state == offered:
            break
        previous, state = state, run()
        if state == previous:
            break
    return state


def linger(run: Callable[[], bytes | None], state: bytes | None, habits: Habits) -> bytes | None:
    """Watch a state that seems to have landed, and return what it comes to.

    Many plugins save a program's number at once, and load its sound a moment later.
    """
    patience, changes, lag = habits.worth_lingering, 0, 0.0
    latest = now = time.monotonic()
    while now - latest < patience and changes < _MOST_CHANGES:
        time.sleep(PAUSE)
        # The clock is read first, so that on a busy machine the last look still comes last.
        now, previous, state = time.monotonic(), state, run()
        if state != previous:
            changes, lag, latest = changes + 1, max(lag, now - latest), now
    if 0 < changes < _MOST_CHANGES:
        habits.longest_lag = max(habits.longest_lag, min(lag, _FIRST_WAIT))
    else:
        habits.lingers_in_vain += 1
    return state
