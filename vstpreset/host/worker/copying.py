"""Giving a new instance the state of another, and checking that it holds it.

Instances in one process may share their settings, so the copy lives in a worker of its own.
"""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from vstpreset.host.audio.render_job import RenderJob, RenderResult
from vstpreset.host.worker.running import RunningPlugin
from vstpreset.host.worker.settling import Delays
from vstpreset.system.notes import Note

_SAME_VALUE = 1e-6
# Plugins round what they save.
_NEAR_VALUE = 1e-3


class State(NamedTuple):
    """All that can be read of an instance."""

    saved: Any
    """In the form of its plugin format."""
    fingerprint: bytes | None
    initial_fingerprint: bytes | None
    settings: dict[int, float]
    delays: Delays
    is_edited: bool


class Copy(ABC):
    """A new instance, which has been set up and not yet activated."""

    def __init__(self, running: RunningPlugin, state: State) -> None:
        self.running, self.state = running, state
        self._unloaded: set[bytes | None] = set()
        """The fingerprints that show that the state is missing."""

    @abstractmethod
    def offer(self, even_if_held: bool = False) -> None:
        """Hand over what it lacks of the saved state, and do not wait."""

    @abstractmethod
    def wait_for_change(self, before: bytes | None) -> None: ...

    @abstractmethod
    def play(self, job: RenderJob) -> RenderResult: ...

    def set_values(self, values: Mapping[int, float]) -> None:
        self.running.set_values(values)

    def is_loading(self) -> bool:
        return False

    def is_unloaded(self) -> bool:
        return self.running.fingerprint() in self._unloaded

    def lead_in(self, job: RenderJob) -> str:
        """Load the state and process silence up to the start; what is amiss then, if anything.

        Even silence moves oscillators and smoothers on, so the blocks that loading takes count.
        """
        running, settle = self.running, self.running.host.settle
        running.host = running.host._replace(settle=0.0)
        blocks = job.setup.blocks_in(max(job.lead_in, settle))
        problem = self.load(blocks)
        if running.blocks > blocks:
            self.start_again()
            blocks += running.blocks
        running.run_until(blocks, time.monotonic() + job.wait + settle)
        return "" if problem and settle and self._is_exact() else problem

    def load(self, spare_blocks: int = 0) -> str:
        """What is amiss, if anything, once it has taken the state and started."""
        state = self.state
        if state.fingerprint != state.initial_fingerprint:
            self._unloaded = {self.running.fingerprint(), state.initial_fingerprint} - {
                state.fingerprint
            }
        # Some plugins sound otherwise once they have been given the state that they start in.
        self.offer(even_if_held=state.is_edited)
        self.running.restart()
        if spare_blocks:
            self.running.run()
        # Some plugins take no state before they are active, or drop it as they start.
        is_unsure = state.delays.has_clock or state.delays.longest_delay or self.is_loading()
        if state.is_edited and not is_unsure and self._is_exact():
            # One that saves it back may still not play it, as when it had no sample rate yet.
            self.offer(even_if_held=True)
        needs_more = bool(is_unsure) or not self._is_exact()
        if needs_more:
            self._load_while_active()
        needs_more |= self.running.settle()
        problem = "ignores this state" if needs_more and self.is_unloaded() else ""
        needs_more |= self._set_unsaved_values()
        return problem or (self._wrong_values() if needs_more else "")

    def start_again(self) -> None:
        """Have it forget the blocks that it has processed, as far as it will."""
        held = self.running.fingerprint()
        self.running.restart()
        if self.running.fingerprint() != held:
            self._load_while_active()

    def _is_exact(self) -> bool:
        return self.running.fingerprint() == self.state.fingerprint

    def _load_while_active(self) -> None:
        before = self.running.fingerprint()
        self.offer()
        if self.is_loading() or self.state.delays.longest_delay or self.is_unloaded():
            self.wait_for_change(before)

    def _set_unsaved_values(self) -> bool:
        unsaved = changed(self.running.settings(), self.state.settings)
        if unsaved:
            was_exact = self._is_exact()
            self.set_values(unsaved)
            if was_exact and not self._is_exact():
                # The state does hold them, and the original was showing those of an earlier one.
                self._load_while_active()
        return bool(unsaved)

    def _wrong_values(self) -> str:
        if self._is_exact():
            return ""
        before = self.running.settings()
        wrong = changed(before, self.state.settings, _NEAR_VALUE).keys()
        if not wrong:
            return ""
        # What moves by itself is no setting.
        self.running.run()
        count = len(wrong - changed(before, self.running.settings(), 0).keys())
        return f"gets {count} of this state's values wrong" if count else ""


def render(create: Callable[[], Copy], job: RenderJob) -> RenderResult:
    """What a new copy plays, so that no render depends on the last. The caller closes each."""
    for runs_first in (False, True):
        copy = create()
        if runs_first:
            copy.running.run()
        problem = copy.lead_in(job)
        result = copy.play(job)
        # Automation may well lead back to the initial state.
        if not problem and not job.automation and copy.is_unloaded():
            problem = "drops this state while it plays"
        if not problem:
            return result
    template = "{problem} in a new instance, so what was rendered may not be its sound"
    warning = Note("state-not-held", template, problem=problem)
    return result._replace(holds_state=False, warnings=(*result.warnings, warning))


def changed(
    old: Mapping[int, float], new: Mapping[int, float], tolerance: float = _SAME_VALUE
) -> dict[int, float]:
    return {
        key: value for key, value in new.items() if key in old and abs(old[key] - value) > tolerance
    }
