"""The parent's side of an open editor: it asks for the state while a person works."""

import threading
import time
from collections.abc import Callable

from vstpreset.format.presets import PluginPreset
from vstpreset.host.errors import PluginDiedError, PluginError, StuckInterrupt
from vstpreset.host.preset_ids import tag
from vstpreset.host.supervisor import Supervisor

_TURN = 0.25
_SHORTEST_INTERVAL = 1.0
# The window stands still while the state is taken, so a large one is taken less often.
_INTERVAL_PER_SECOND_SPENT = 20
_FROZEN_SECONDS = 5.0


class Editing:
    def __init__(
        self, supervisor: Supervisor, bank: bool, on_change: Callable[[PluginPreset], None] | None
    ) -> None:
        self._supervisor, self._bank, self._on_change = supervisor, bank, on_change
        self._last: PluginPreset | None = None
        self._seen: tuple[object, ...] = ()
        self._is_closed = False
        self._answered = time.monotonic()

    def run(self, title: str, close: threading.Event | None) -> PluginPreset:
        ask, about = self._supervisor.ask, self._supervisor.plugin_class
        try:
            ask("open_editor", title)
            try:
                self._serve(close)
            finally:
                if self._supervisor.worker.running:
                    ask("close_editor")
            return tag(ask("forward", "capture", self._bank), about)
        except PluginError as error:
            error.last_state = self._last
            raise
        except KeyboardInterrupt as interrupt:
            if self._is_closed or time.monotonic() - self._answered > _FROZEN_SECONDS:
                raise StuckInterrupt from interrupt
            raise

    def _serve(self, close: threading.Event | None) -> None:
        due = 0.0
        while not self._is_closed:
            self._is_closed = not self._supervisor.ask("run_editor", _TURN)
            self._is_closed |= close is not None and close.is_set()
            start = self._answered = time.monotonic()
            # Also before the window goes, which is when many editors crash.
            if self._is_closed or start >= due:
                self._take_state()
                now = self._answered = time.monotonic()
                due = now + max(_SHORTEST_INTERVAL, _INTERVAL_PER_SECOND_SPENT * (now - start))

    def _take_state(self) -> None:
        try:
            preset = self._supervisor.ask("forward", "checkpoint", self._bank)
        except PluginDiedError:
            raise
        except PluginError:
            return  # Some will not save while they load a sample. There is a next time.
        seen = (preset.payload, getattr(preset, "controller", None))
        if seen != self._seen:
            self._seen, self._last = seen, tag(preset, self._supervisor.plugin_class)
            if self._on_change:
                self._on_change(self._last)
