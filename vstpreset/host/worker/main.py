"""The process in which plugin code runs."""

import gc
import mmap
import os
import signal
import sys
import threading
from typing import BinaryIO, NoReturn

from vstpreset.host import trace
from vstpreset.host.channel import receive, send
from vstpreset.host.errors import PluginError
from vstpreset.host.worker.environment import hide_number_format
from vstpreset.host.worker.requests import OpenModule, RequestHandler
from vstpreset.system.errors import Error
from vstpreset.system.process_pool import wait_for_parent

_STDIN, _STDOUT, _STDERR = 0, 1, 2
_ACCESS_VIOLATION = 0xC0000005


def main(open_module: OpenModule) -> NoReturn:
    """Answer each request with (error, result, the parameters if they have changed)."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent_id, address = int(sys.argv[1]), sys.argv[2]
    threading.Thread(target=_follow_parent, args=(parent_id,), daemon=True).start()
    memory, requests, replies = _connect(address)
    trace.attach(memory)
    hide_number_format()
    handler = RequestHandler(open_module)
    gc.freeze()
    try:
        while True:
            method, arguments = receive(requests)
            # The log then holds just what was printed during this request, and does not grow.
            os.lseek(_STDERR, 0, os.SEEK_SET)
            reply = _serve(handler, method, arguments)
            trace.calling(b"")
            send(reply, replies)
    except (EOFError, OSError):
        _end()


def _serve(
    handler: RequestHandler, method: str, arguments: tuple[object, ...]
) -> tuple[object, ...]:
    try:
        return None, getattr(handler, method)(*arguments), handler.changed_parameters()
    except Error as error:
        return error, None, None
    except Exception as error:
        _end_if_crashed(error)
        # Such as a count of two billion parameters, or a state too large for memory.
        return PluginError(f"could not be hosted ({method}: {error!r})."), None, None


def _end_if_crashed(error: Exception) -> None:
    """On Windows ctypes, through which GLFW runs a plugin's window, makes an error of a crash.

    The plugin's memory is not to be trusted after that.
    """
    if sys.platform == "win32" and isinstance(error, OSError):
        import _winapi

        is_named = str(error).startswith("exception:")
        if is_named or (getattr(error, "winerror", None) or 0) < 0:
            os.write(_STDERR, f"{error}\n".encode())
            status = _ACCESS_VIOLATION if "access violation" in str(error) else 1
            _winapi.TerminateProcess(_winapi.GetCurrentProcess(), status)


def _connect(address: str) -> tuple[mmap.mmap, BinaryIO, BinaryIO]:
    """The trace, and the pipes at descriptors that no plugin knows. What it prints is logged."""
    if sys.platform == "win32":
        import msvcrt

        name, *handles = address.split(":")
        requests, replies = (msvcrt.open_osfhandle(int(each), os.O_NOINHERIT) for each in handles)
        for descriptor in (requests, replies):
            os.set_inheritable(descriptor, False)
        return mmap.mmap(-1, trace.SIZE, name), os.fdopen(requests, "rb"), os.fdopen(replies, "wb")
    memory = mmap.mmap(int(address), trace.SIZE)
    os.close(int(address))
    pipes = os.fdopen(os.dup(_STDIN), "rb"), os.fdopen(os.dup(_STDOUT), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), _STDIN)
    os.dup2(_STDERR, _STDOUT)
    return memory, *pipes


def _follow_parent(parent_id: int) -> None:
    """End with the parent, even while the main thread is stuck in the plugin."""
    wait_for_parent(parent_id)
    _end()


def _end() -> NoReturn:
    """Leave without running the plugin's exit handlers, any of which could hang."""
    if sys.platform == "win32":
        import _winapi

        _winapi.TerminateProcess(_winapi.GetCurrentProcess(), 0)
    elif os.getpgrp() == os.getpid():
        os.killpg(0, signal.SIGKILL)
    os._exit(0)
