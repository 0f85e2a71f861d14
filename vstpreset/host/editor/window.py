"""A window with a plugin's view in it, each kept to the other's size."""

import os
import sys
import threading
from collections import deque
from collections.abc import Callable
from contextlib import ExitStack
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from vstpreset.host.editor.keys import Keyboard
from vstpreset.host.editor.view import Size, View
from vstpreset.host.errors import NoDisplayError, WorkerError
from vstpreset.host.trace import calling

if sys.platform == "win32":
    from vstpreset.host.editor.win32 import NativeWindow

    _BUNDLED = "glfw3.dll"
elif sys.platform == "darwin":
    from vstpreset.host.editor.cocoa import NativeWindow

    _BUNDLED = "libglfw.3.dylib"
else:
    from vstpreset.host.editor.x11 import NativeWindow

    # Editors are X11 windows, also on a Wayland desktop.
    _BUNDLED = "x11/libglfw.so"

EVENTS = b"its window's events"
_UNDECLARED_SIZE = Size(640, 480)
# A plugin may answer each new size by asking for another.
_MOST_NESTED_RESIZES = 4
_MOST_SIZES_UNDER_WAY = 16


class Window:
    def __init__(self, view: View, title: str, scale: float | None, takes_focus: bool) -> None:
        """It closes the view, also if it fails to open. `scale` replaces the screen's."""
        self._view, self._scale = view, scale
        self._size = _UNDECLARED_SIZE
        self._requested: deque[Size] = deque(maxlen=_MOST_SIZES_UNDER_WAY)
        """Sizes that we have set and whose events are to come, which are not the user's doing."""
        self._from_thread: deque[Size] = deque(maxlen=1)
        self._announcing: list[Size] = []
        self._needs_fitting = False
        self._is_open = True
        with ExitStack() as undo:
            try:
                self._create(title, takes_focus, undo)
            finally:
                undo.callback(view.close)
            undo.callback(setattr, self, "_is_open", False)
            view.set_frame(self)
            self._glfw.set_window_size_callback(self._window, lambda _, *size: self._on_size(*size))
            # Some views know their size and scale before they are attached, and some only after.
            self._adapt()
            self._glfw.show_window(self._window)
            view.attach(self.native.handle)
            self._adapt()
            self._listen()
            self._undo = undo.pop_all()

    def _create(self, title: str, takes_focus: bool, undo: ExitStack) -> None:
        self._glfw = glfw = start_glfw()
        self._keyboard = Keyboard(glfw)
        glfw.window_hint(glfw.CLIENT_API, glfw.NO_API)
        glfw.window_hint(glfw.VISIBLE, False)
        glfw.window_hint(glfw.FOCUS_ON_SHOW, takes_focus)
        glfw.window_hint_string(glfw.X11_CLASS_NAME, "vstpreset")
        self._window = glfw.create_window(*self._size, title, None, None)
        if not self._window:
            raise NoDisplayError.because(_last_error(glfw))
        undo.callback(glfw.destroy_window, self._window)
        self.native = NativeWindow(glfw, self._window)

    def _listen(self) -> None:
        glfw, window, view = self._glfw, self._window, self._view

        def listen(name: str, handler: Callable[..., object]) -> None:
            def deliver(_: object, *arguments: object) -> None:
                if self._is_open:
                    handler(*arguments)

            getattr(glfw, f"set_{name}_callback")(window, deliver)

        listen("key", self._keyboard.on_key)
        listen("char", self._keyboard.on_text)
        listen("scroll", lambda across, down: view.wheel(down))
        listen("window_focus", lambda has_focus: view.focus(bool(has_focus)))
        listen("window_content_scale", lambda *factors: self._adapt())
        if glfw.get_window_attrib(window, glfw.FOCUSED):
            view.focus(True)

    def close(self) -> None:
        self._undo.close()

    @property
    def should_close(self) -> bool:
        return bool(self._glfw.window_should_close(self._window))

    def handle_events(self, seconds: float) -> None:
        """Wait for events for at most so long, and give the view its turn."""
        calling(EVENTS)
        self._glfw.wait_events_timeout(seconds)
        self.native.adopt_children()
        for key in self._keyboard.take():
            self._view.key(key)
        if self._from_thread:
            self.request_size(self._from_thread.pop())
        if self._needs_fitting:
            self._set_size(self._size)
        self._view.idle()

    def request_size(self, size: Size) -> bool:
        if not self._is_open or len(self._announcing) >= _MOST_NESTED_RESIZES:
            return False
        if threading.current_thread() is not threading.main_thread():
            self._from_thread.append(size)
            return True
        is_new = size != self._size
        self._set_size(size)
        # Even the size that it has: DPF's views stay in mid-resize until they get their answer.
        if is_new or size not in self._announcing:
            self._announce(size)
        return True

    def _adapt(self) -> None:
        """Tell the view the screen's scale, and take its size."""
        glfw, view = self._glfw, self._view
        # macOS scales for the plugin, and counts in points.
        if sys.platform != "darwin":
            view.set_scale(self._scale or glfw.get_window_content_scale(self._window)[0] or 1.0)
        glfw.set_window_attrib(self._window, glfw.RESIZABLE, view.can_resize())
        self._set_size(view.size() or self._size)

    def _set_size(self, size: Size) -> None:
        self._size, self._needs_fitting = size, False
        if self._requested or size != self._glfw.get_window_size(self._window):
            if size not in list(self._requested)[-1:]:
                self._requested.append(size)
            self._glfw.set_window_size(self._window, *size)

    def _announce(self, size: Size) -> None:
        self._announcing.append(size)
        try:
            self._view.resized(size)
        finally:
            self._announcing.pop()

    def _on_size(self, width: int, height: int) -> None:
        size = Size.checked(width, height)
        if size is None or not self._is_open:  # minimized, or closing
            return
        if size in self._requested:
            while self._requested.popleft() != size:
                pass
            return
        self._requested.clear()
        allowed = self._view.constrain(size) if self._view.can_resize() else None
        if allowed and allowed != self._size:
            self._size = allowed
            self._announce(allowed)
        # Not now: on Windows and macOS the user still has hold of the edge.
        self._needs_fitting = size != self._size


@cache
def start_glfw() -> Any:
    """The `glfw` module, connected to the display."""
    glfw = _import_glfw()
    glfw.ERROR_REPORTING = "ignore"
    glfw.init_hint(glfw.COCOA_CHDIR_RESOURCES, False)
    if sys.platform not in ("win32", "darwin") and glfw.get_version() >= (3, 4):
        glfw.init_hint(glfw.PLATFORM, glfw.PLATFORM_X11)
    if not glfw.init():
        raise NoDisplayError.because(_last_error(glfw))
    NativeWindow.prepare()
    return glfw


def _last_error(glfw: Any) -> str:
    description: bytes | None = glfw.get_error()[1]
    return (description or b"no reason was given").decode(errors="replace")


def _import_glfw() -> Any:
    # Left to itself, the package tries every library of that name, even in the current folder.
    spec = find_spec("glfw")
    if spec and spec.origin and (bundled := Path(spec.origin).parent / _BUNDLED).exists():
        os.environ.setdefault("PYGLFW_LIBRARY", str(bundled))
    try:
        import glfw
    except ImportError as error:
        raise WorkerError(
            f"Plugin windows need the glfw package, which cannot be loaded ({error}). "
            "Install it again, with pip."
        ) from None
    return glfw
