"""What GLFW leaves to macOS: the view, the loops of menus and dialogs, and a window's pixels."""

import ctypes
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from ctypes import c_char_p, c_double, c_long, c_size_t, c_uint32, c_ulong, c_void_p
from functools import cache
from typing import Any

from vstpreset.host.editor.picture import Screenshot, from_bgrx

_FRAMEWORK = "/System/Library/Frameworks/Cocoa.framework/Cocoa"
_ONLY_THIS_WINDOW = 1 << 3
_NO_SHADOW, _BEST_RESOLUTION, _NOMINAL_RESOLUTION = 1 << 0, 1 << 3, 1 << 4
_BGRX = 6 | 2 << 12
_TIMER_SECONDS = 0.05
_TimerFunction = ctypes.CFUNCTYPE(None, c_void_p, c_void_p)


class _Rect(ctypes.Structure):
    _fields_ = tuple((name, c_double) for name in ("x", "y", "width", "height"))


@cache
def _cocoa() -> ctypes.CDLL:
    """The framework, which links Core Foundation, Core Graphics and the Objective-C runtime."""
    return ctypes.CDLL(_FRAMEWORK)


def _call(name: str, result: Any, *arguments: Any) -> Any:
    """A C function's result. Each argument is a ctypes value, whose type makes the prototype."""
    return ctypes.CFUNCTYPE(result, *map(type, arguments))((name, _cocoa()))(*arguments)


def _object(name: str, *arguments: Any) -> c_void_p:
    return c_void_p(_call(name, c_void_p, *arguments))


def _ask(receiver: c_void_p, selector: bytes, result: Any) -> Any:
    return _call("objc_msgSend", result, receiver, _object("sel_registerName", c_char_p(selector)))


class NativeWindow:
    @staticmethod
    def prepare() -> None:
        """GLFW has already made the process an application."""

    def __init__(self, glfw: Any, window: Any) -> None:
        self._size: Callable[[], tuple[int, int]] = lambda: glfw.get_window_size(window)
        self._window = c_void_p(glfw.get_cocoa_window(window))
        self.handle: int = _ask(self._window, b"contentView", c_void_p)

    def adopt_children(self) -> None:
        """A plugin shows its own."""

    @contextmanager
    def during_dialogs(self, call: Callable[[], None]) -> Iterator[None]:
        """Keep calling while a menu, a dialog or a drag of the window runs a loop of its own."""
        function, nothing = _TimerFunction(lambda *_: call()), c_void_p()
        schedule = c_double(0), c_double(_TIMER_SECONDS), c_ulong(0), c_long(0)
        timer = _object("CFRunLoopTimerCreate", nothing, *schedule, function, nothing)
        modes = c_void_p.in_dll(_cocoa(), "kCFRunLoopCommonModes")
        _call("CFRunLoopAddTimer", None, _object("CFRunLoopGetMain"), timer, modes)
        try:
            yield
        finally:
            _call("CFRunLoopTimerInvalidate", None, timer)
            _call("CFRelease", None, timer)

    def prepare_picture(self) -> None:
        """The window server keeps every window's pixels."""

    def picture(self, scale: float | None) -> Screenshot | None:
        """A program needs no permission to picture a window of its own."""
        number = c_uint32(_ask(self._window, b"windowNumber", c_long))
        options = c_uint32(_NO_SHADOW | (_NOMINAL_RESOLUTION if scale == 1 else _BEST_RESOLUTION))
        whole = _Rect.in_dll(_cocoa(), "CGRectNull")
        with ExitStack() as undo:

            def create(name: str, *arguments: Any) -> c_void_p:
                if created := _object(name, *arguments):
                    undo.callback(_call, "CFRelease", None, created)
                return created

            only = c_uint32(_ONLY_THIS_WINDOW)
            image = create("CGWindowListCreateImage", whole, only, number, options)
            if not image:
                return None
            width = _call("CGImageGetWidth", c_size_t, image)
            with_title = _call("CGImageGetHeight", c_size_t, image)
            points = self._size()
            height = round(points[1] * width / points[0])
            pixels = ctypes.create_string_buffer(4 * width * height)
            context = create(
                "CGBitmapContextCreate",
                ctypes.cast(pixels, c_void_p),
                *map(c_size_t, (width, height, 8, 4 * width)),
                create("CGColorSpaceCreateDeviceRGB"),
                c_uint32(_BGRX),
            )
            if not context:
                return None
            # It is drawn from the bottom up, so the title bar falls outside.
            _call("CGContextDrawImage", None, context, _Rect(0, 0, width, with_title), image)
            return from_bgrx(width, height, pixels.raw)
