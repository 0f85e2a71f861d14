"""The system's message loop, through which plugins on Windows and macOS get their timers."""

import sys

from vstpreset.host.trace import calling
from vstpreset.host.worker.native import NULL, ffi, system_function
from vstpreset.host.worker.shared_library import CORE_FOUNDATION

# A plugin may post a message from each one it handles, so the queue need never empty.
_MOST_MESSAGES = 256

if sys.platform == "win32":
    _peek = system_function(
        "user32", "PeekMessageW", "int(__stdcall *)(void*, void*, uint32_t, uint32_t, uint32_t)"
    )
    _translate = system_function("user32", "TranslateMessage", "int(__stdcall *)(void*)")
    _dispatch = system_function("user32", "DispatchMessageW", "intptr_t(__stdcall *)(void*)")
    _message = ffi.new("uint64_t[8]")
    _REMOVE = 1

    def run_system_loop() -> None:
        """Deliver what is waiting, and return at once."""
        calling(b"its window messages")
        for _ in range(_MOST_MESSAGES):
            if not _peek(_message, NULL, 0, 0, _REMOVE):
                break
            _translate(_message)
            _dispatch(_message)

elif sys.platform == "darwin":
    _run = system_function(
        CORE_FOUNDATION, "CFRunLoopRunInMode", "int32_t(*)(void*, double, uint8_t)"
    )
    # Modes are compared by name, so this string is the default mode.
    _default_mode = system_function(
        CORE_FOUNDATION, "CFStringCreateWithCString", "void*(*)(void*, char*, uint32_t)"
    )(NULL, b"kCFRunLoopDefaultMode", 0x0600)
    _HANDLED_SOURCE = 4

    def run_system_loop() -> None:
        """Deliver what is waiting, and return at once."""
        calling(b"its run loop sources")
        for _ in range(_MOST_MESSAGES):
            if _run(_default_mode, 0.0, True) != _HANDLED_SOURCE:
                break

else:

    def run_system_loop() -> None:
        """Linux has no system loop; VST3 plugins ask the host for IRunLoop instead."""
