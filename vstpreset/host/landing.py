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


@dataclass
class Habits:
    """How a class has taken states so far, which says how long to wait when nothing happens."""

    prompt: bool = False
    longest_delay: float = 0.0
    waits_in_vain: int = 0

    @property
    def worth_waiting(self) -> float:
        if self.longest_delay:
            return _FIRST_WAIT + 2 * self.longest_delay
        return 0.0 if self.prompt or self.waits_in_vain >= _MOST_WAITS_IN_VAIN else _FIRST_WAIT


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
