"""What a live plugin does in the same way, whatever its format."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping

from vstpreset.format.plugin_class import PluginClass
from vstpreset.host.audio.render_job import AudioSetup
from vstpreset.host.editor.view import View
from vstpreset.host.errors import PluginError
from vstpreset.host.worker.settling import Delays, has_clock
from vstpreset.system.host_settings import HostSettings

# However long a block lasts, timers are delivered this often.
_TICK = 0.02


class RunningPlugin(ABC):
    def __init__(
        self, plugin_class: PluginClass, host: HostSettings, delays: Delays, setup: AudioSetup
    ) -> None:
        self.plugin_class, self.host, self.delays = plugin_class, host, delays
        self.setup = setup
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
    def run_and_look(self) -> bytes | None:
        """Its state after one more block."""

    @abstractmethod
    def idle(self) -> None:
        """Deliver its timers and messages."""

    @abstractmethod
    def fingerprint(self) -> bytes | None:
        """What changes when its state does."""

    @abstractmethod
    def settings(self) -> dict[int, float]:
        """The values that can be copied to another instance."""

    @abstractmethod
    def set_values(self, values: Mapping[int, float]) -> None:
        """Set replayable parameters, so that the saved state has them."""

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
            if self.delays.has_clock is None:
                self.delays.has_clock = has_clock(self.run_and_look, self.rest)
            self.initial_fingerprint, self._is_warm = self.fingerprint(), True

    def rest(self) -> None:
        """Let the time of one block pass."""
        time.sleep(min(self.setup.block_size / self.setup.sample_rate, _TICK))

    def run_for(self, seconds: float) -> None:
        """Process silence at the pace of the clock. A plugin that is slower gets fewer blocks."""
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            self.rest()
            self.run()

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

    def settle(self) -> bool:
        """Whether it ran at all, for as long as the user has asked."""
        self.run_for(self.host.settle)
        return self.host.settle > 0
