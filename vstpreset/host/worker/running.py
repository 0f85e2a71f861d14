"""What a live plugin does in the same way, whatever its format."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping

from vstpreset.format.plugin_class import PluginClass
from vstpreset.host.editor.view import View
from vstpreset.host.errors import PluginError
from vstpreset.host.worker.settling import PAUSE, Delays, has_clock
from vstpreset.system.host_settings import HostSettings


class RunningPlugin(ABC):
    def __init__(self, plugin_class: PluginClass, host: HostSettings, delays: Delays) -> None:
        self.plugin_class, self.host, self.delays = plugin_class, host, delays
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
                self.delays.has_clock = has_clock(self.run_and_look)
            self.initial_fingerprint, self._is_warm = self.fingerprint(), True

    def run_for(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            time.sleep(PAUSE)
            self.run()

    def settle(self) -> bool:
        """Whether it ran at all, for as long as the user has asked."""
        self.run_for(self.host.settle)
        return self.host.settle > 0
