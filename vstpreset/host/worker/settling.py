"""How long to wait for a change to take effect.

A plugin that accepts a state may only have queued it: for its next block of audio, for a timer,
or for a thread. Nothing need announce the moment, so we watch the state that it would save.
"""

from array import array
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

LONG_WAIT = 2.5
_MOST_WAITS_IN_VAIN = 3


@dataclass
class Delay:
    """How late one kind of change has landed, which says how long to wait when nothing happens."""

    first_wait: float = 0.5
    wait: float = 0.5
    longest: float | None = None
    """0 is within a block. None: no change has been seen."""
    waits_in_vain: int = 0

    @property
    def usual(self) -> float:
        """The time in which a change has landed, going by those that were seen."""
        longest = self.longest or 0.0
        return longest + min(longest, 0.2)

    @property
    def patience(self) -> float:
        if self.longest:
            return self.usual + self.wait
        if self.longest == 0 or self.waits_in_vain >= _MOST_WAITS_IN_VAIN:
            return 0.0
        return self.wait if self.waits_in_vain else self.first_wait


@dataclass
class Timing:
    """What the instances of a class have shown so far, so that no wait is paid for twice."""

    state: Delay = field(default_factory=lambda: Delay(LONG_WAIT))
    program_data: Delay = field(default_factory=Delay)
    # Longer than a tick of the slow timers from which plugins pick up their work.
    program: Delay = field(default_factory=lambda: Delay(0.15, 0.15))
    has_clock: bool | None = None
    """Whether no two of its states are equal, so that values must be watched. None: not known."""
    queues_states: bool = False
    retry_helps: dict[tuple[bool, bool], bool] = field(default_factory=dict)
    """For a program that changed nothing, by whether it showed that number before and after."""


def packed(values: Iterable[float]) -> bytes:
    return array("f", values).tobytes()


def changed(
    old: Mapping[int, float], new: Mapping[int, float], tolerance: float = 1e-6
) -> dict[int, float]:
    return {
        key: value for key, value in new.items() if key in old and abs(old[key] - value) > tolerance
    }
