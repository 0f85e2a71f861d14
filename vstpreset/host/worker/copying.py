"""Giving a new instance the state of another, and checking that it holds it.

Instances in one process may share their settings, so the copy lives in a worker of its own.
"""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple

from vstpreset.host.audio.render_job import RenderJob, RenderResult
from vstpreset.host.worker.running import RunningPlugin
from vstpreset.host.worker.settling import Timing, changed
from vstpreset.system.notes import Note

# Plugins round what they save.
_NEAR_VALUE = 1e-3


class State(NamedTuple):
    """All that can be read of an instance."""

    saved: Any
    """In the form of its plugin format."""
    fingerprint: bytes | None
    initial_fingerprint: bytes | None
    settings: dict[int, float]
    timing: Timing
    is_edited: bool


class Copy(ABC):
    def __init__(self, running: RunningPlugin, state: State) -> None:
        self.running, self.state = running, state
        is_initial = state.fingerprint == state.initial_fingerprint
        unloaded = set() if is_initial else {running.fingerprint(), state.initial_fingerprint}
        self._unloaded = unloaded - {state.fingerprint}

    @abstractmethod
    def offer(self) -> None:
        """Hand over the state, and do not wait. A loaded one may sound unlike an equal default."""

    @abstractmethod
    def play(self, job: RenderJob) -> RenderResult: ...

    def is_unloaded(self) -> bool:
        return self.running.fingerprint() in self._unloaded

    def lead_in(self, blocks: int, seconds: float) -> str:
        """Load the state, within so many blocks of silence if it can be, and spread the rest.

        Even silence moves oscillators and smoothers on, so the blocks that loading takes count.
        """
        running = self.running
        running.restart()
        problem = self.load(may_run=blocks > 0)
        if running.blocks > blocks:
            running.restart()
            blocks += running.blocks
        running.run_until(blocks, time.monotonic() + seconds)
        return "" if problem and self._is_exact() else problem

    def load(self, may_run: bool = False) -> str:
        """What is amiss, if anything, once it has taken the state and started afresh."""
        running, wanted = self.running, self.state.settings
        self.offer()
        # As before a bounce, so that nothing glides from the initial values.
        running.restart()
        if may_run:
            running.run()
        # Some plugins take their time, or drop a state as they start.
        if running.is_loading() or not self._is_exact():
            self._load_again()
        problem = "ignores this state" if self.is_unloaded() else ""
        if unsaved := changed(running.settings(), wanted):
            was_exact = self._is_exact()
            running.set_values(unsaved)
            if was_exact and not self._is_exact():
                # The state does hold them, and the original was showing those of an earlier one.
                self._load_again()
            elif not (problem or was_exact or self._is_exact()):
                problem = self._wrong_values()
        return problem

    def _is_exact(self) -> bool:
        return self.running.fingerprint() == self.state.fingerprint

    def _load_again(self) -> None:
        running, delay = self.running, self.state.timing.state
        before = running.fingerprint()
        self.offer()
        if running.is_loading() or delay.longest or self.is_unloaded():
            running.wait_for_change(running.fingerprint, before, delay, self.state.fingerprint)

    def _wrong_values(self) -> str:
        before = self.running.settings()
        # What moves by itself is no setting.
        self.running.run()
        moving = changed(before, self.running.settings(), 0)
        count = len(changed(before, self.state.settings, _NEAR_VALUE).keys() - moving.keys())
        return f"gets {count} of this state's values wrong" if count else ""


def render(create: Callable[[], Copy], job: RenderJob, settle: float) -> RenderResult:
    """What a new copy plays, so that no render depends on the last. The caller closes each."""
    # A plugin that drops a state in its first block needs a lead-in.
    for blocks in [count] if (count := job.setup.blocks_in(max(job.lead_in, settle))) else [0, 1]:
        copy = create()
        problem = copy.lead_in(blocks, job.wait + settle)
        result = copy.play(job)
        # Automation may well lead back to the initial state.
        if not problem and not job.automation and copy.is_unloaded():
            problem = "drops this state while it plays"
        if not problem:
            return result
    template = "{problem} in a new instance, so what was rendered may not be its sound"
    warning = Note("state-not-held", template, problem=problem)
    return result._replace(holds_state=False, warnings=(*result.warnings, warning))
