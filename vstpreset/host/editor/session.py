"""An open editor in the worker: for a person, for a picture, or just for having been open."""

import time
from collections.abc import Callable
from contextlib import closing, suppress

from vstpreset.host.editor.picture import Screenshot, is_blank
from vstpreset.host.editor.view import View
from vstpreset.host.editor.window import EVENTS, Window
from vstpreset.host.errors import NoEditorError, PluginError
from vstpreset.host.trace import calling
from vstpreset.system.host_settings import HostSettings
from vstpreset.system.notes import Note

_TURN = 0.01
_BRIEFLY = 0.25
_LOOK_INTERVAL = 0.1
_STEADY_LOOKS = 6
# An editor with an animation never stands still.
_MOST_LOOKS = 30
_MOST_BLANK_LOOKS = 100


class Session:
    def __init__(
        self, view: View, title: str, scale: float | None = None, takes_focus: bool = False
    ) -> None:
        self.view, self.window = view, Window(view, title, scale, takes_focus)
        self._processed_until = time.monotonic()

    def close(self) -> None:
        self.window.close()

    def finish(self, settle: float) -> None:
        """Close, and pass on what the editor has handed over as it went, such as typed text."""
        self.close()
        deadline = time.monotonic() + settle
        self.view.process()
        while time.monotonic() < deadline:
            time.sleep(_TURN)
            self._process()

    def run(self, seconds: float, *, with_audio: bool = True) -> None:
        deadline = time.monotonic() + seconds
        # Twice at least, so that on a busy machine too an event is read and then acted on.
        turns = 0
        while turns < 2 or time.monotonic() < deadline:
            self.window.handle_events(_TURN)
            if with_audio:
                self._process()
            turns += 1

    def _process(self) -> None:
        """Keep up with the clock, as far as that leaves the window its turn."""
        start = time.monotonic()
        self._processed_until = max(self._processed_until, start - 4 * _TURN)
        while self._processed_until <= start:
            self.view.process()
            self._processed_until += self.view.block_seconds
            if time.monotonic() > start + _TURN:
                break

    def serve(self, seconds: float) -> bool:
        """Whether it is still open. A person's time in a menu or dialog is no hang."""
        with self.window.native.during_dialogs(lambda: calling(EVENTS)):
            self.run(seconds)
        if not self.window.should_close:
            return True
        # The last edits may still be on their way from the editor to the processor.
        self.run(_BRIEFLY)
        return False


def show_briefly(create: Callable[[], View], title: str, settings: HostSettings) -> None:
    """The plugin is not active yet, as it may be waiting for this. No audio is processed."""
    # Of an old and a new plugin, one may need this and the other have no editor.
    with suppress(NoEditorError), closing(Session(create(), title)) as session:
        session.run(_BRIEFLY + settings.settle, with_audio=False)


def take_screenshot(
    view: View, title: str, scale: float | None, settings: HostSettings
) -> Screenshot:
    """The picture once it stands still, since nothing says when an editor has been drawn."""
    with closing(Session(view, title, scale)) as session:
        native = session.window.native
        native.prepare_picture()
        session.run(settings.settle)
        latest, looks, steady = None, 0, 0
        for _ in range(_MOST_BLANK_LOOKS + _MOST_LOOKS):
            session.run(_LOOK_INTERVAL)
            calling(b"drawing its window")
            picture = native.picture(scale)
            if picture and not is_blank(picture):
                looks, steady = looks + 1, steady + 1 if picture == latest else 1
                latest = picture
                if steady == _STEADY_LOOKS or looks == _MOST_LOOKS:
                    break
    if latest is None:
        raise PluginError(
            Note(
                "blank-window",
                "drew nothing in its window, or the system would not give a picture of it. "
                "If it is slow to draw, give {@settle}.",
            )
        )
    return latest
