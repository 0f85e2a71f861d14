"""What a live plugin does in the same way, whatever its format."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import TypeAlias

from vstpreset.format.plugin_class import PluginClass
from vstpreset.host.audio.render_job import AudioSetup
from vstpreset.host.editor.view import View
from vstpreset.host.errors import PluginError
from vstpreset.host.worker.settling import Delay, Timing, changed, packed
from vstpreset.system.host_settings import HostSettings
from vstpreset.system.notes import Note

Look: TypeAlias = Callable[[], bytes | None]

# However long a block lasts, timers are delivered this often.
_TICK = 0.02


class RunningPlugin(ABC):
    def __init__(
        self, plugin_class: PluginClass, host: HostSettings, timing: Timing, setup: AudioSetup
    ) -> None:
        self.plugin_class, self.host, self.timing, self.setup = plugin_class, host, timing, setup
        self.blocks = 0
        """How many of silence it has processed."""
        self.initial_fingerprint: bytes | None = None
        self._is_warm = False

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def restart(self) -> None:
        """Activate it, after deactivating it if it is active."""

    @abstractmethod
    def run(self) -> None:
        """Process a block of silence."""

    @abstractmethod
    def idle(self) -> None:
        """Deliver its timers and messages."""

    @abstractmethod
    def saved_state(self) -> bytes | None: ...

    @abstractmethod
    def fingerprint(self) -> bytes | None:
        """What changes when its state does."""

    @abstractmethod
    def settings(self) -> dict[int, float]:
        """The values that can be copied to another instance."""

    @abstractmethod
    def set_values(self, values: Mapping[int, float]) -> None:
        """Set replayable parameters, so that the saved state has them."""

    def is_loading(self) -> bool:
        """Whether it has announced work on a state, and not finished that."""
        return False

    def sound(self) -> bytes:
        """What changes when its state or any setting does."""
        return (self.fingerprint() or b"") + packed(self.settings().values())

    def show_editor(self, create_view: Callable[[], View]) -> None:
        """Open and close its window. If that fails, the plugin is closed."""
        from vstpreset.host.editor.session import show_briefly

        try:
            show_briefly(create_view, self.plugin_class.name, self.host)
        except PluginError:
            self.close()
            raise

    def warm_up(self) -> None:
        """Run before the first change, since some plugins load their initial patch only then."""
        if not self._is_warm:
            self.run()
            if self.timing.has_clock is None:
                self.timing.has_clock = not self._comes_to_rest(self.saved_state, 3)
            self.initial_fingerprint, self._is_warm = self.fingerprint(), True

    def step(self) -> None:
        """Let the time of a block pass, and process one."""
        time.sleep(min(self.setup.block_size / self.setup.sample_rate, _TICK))
        self.run()

    def run_for(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            self.step()

    def run_until(self, blocks: int, deadline: float) -> None:
        """Process silence up to this count of blocks, evenly over the time to the deadline."""
        while True:
            now, left = time.monotonic(), blocks - self.blocks
            due = now + (deadline - now) / max(left, 1)
            while (pause := due - time.monotonic()) > 0:
                time.sleep(min(pause, _TICK))
                self.idle()
            if left <= 0:
                return
            self.run()

    def wait_for_change(
        self, look: Look, before: bytes | None, delay: Delay, offered: bytes | None = None
    ) -> bytes | None:
        """What `look` gives once a change from `before` has landed, or is not going to."""
        start = time.monotonic()
        self.run()
        while self.is_loading():
            if time.monotonic() - start > self.host.timeout:
                template = "is still loading the state. Allow it more time with {@timeout}."
                raise PluginError(Note("still-loading", template))
            self.step()
        if (seen := look()) != before:
            delay.longest = delay.longest or 0.0
        elif seen == offered:
            # There is no change to see, yet a late load would undo whatever is set next.
            self.run_for(delay.usual)
        else:
            while seen == before and time.monotonic() - start < delay.patience:
                self.step()
                seen = look()
            if seen == before:
                delay.waits_in_vain += 1
            else:
                delay.longest = max(delay.longest or 0.0, time.monotonic() - start)
                self._comes_to_rest(look, 8)
                seen = look()
        self.run_for(self.host.settle)
        return look() if self.host.settle else seen

    def _comes_to_rest(self, look: Look, most_blocks: int) -> bool:
        seen = look()
        for _ in range(most_blocks):
            self.step()
            if seen == (seen := look()):
                return True
        return False

    def reselect(self, select: Callable[[int], None], number: int, detour: int) -> None:
        """Plugins do not reload the program that they are on, and some start on one unloaded."""
        old = self.settings()
        select(detour)
        brought = changed(old, self.settings())
        select(number)
        # A program may set only some values, and must not inherit the rest from its neighbour.
        if doubtful := brought.keys() - changed(brought, self.settings()).keys():
            select(detour)
            self.set_values({key: old[key] for key in sorted(doubtful)})
            select(number)
