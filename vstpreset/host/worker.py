"""The process in which plugin code runs."""

import gc
import mmap
import os
import signal
import sys
import threading
from typing import BinaryIO, NoReturn

from vstpreset.format.errors import Error
from vstpreset.format.parallel import wait_for_parent
from vstpreset.host import trace
from vstpreset.host.channel import receive, send
from vstpreset.host.errors import PluginError
from vstpreset.host.session import Session
from vstpreset.host.system_loop import prepare_main_thread

_STDIN, _STDOUT, _STDERR = 0, 1, 2


def main() -> NoReturn:
    """Answer each request with (error, result, the parameters if they have changed)."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent_id, trace_name = int(sys.argv[1]), sys.argv[2]
    threading.Thread(target=_follow_parent, args=(parent_id,), daemon=True).start()
    trace.attach(_open_trace(trace_name))
    requests, replies = _take_channel()
    prepare_main_thread()
    session = Session()
    gc.freeze()
    try:
        while True:
            method, arguments = receive(requests)
            # The log then holds just what was printed during this request, and does not grow.
            os.lseek(_STDERR, 0, os.SEEK_SET)
            reply = _serve(session, method, arguments)
            trace.calling(b"")
            send(reply, replies)
    except (EOFError, OSError):
        _end()


def _serve(session: Session, method: str, arguments: tuple[object, ...]) -> tuple[object, ...]:
    try:
        return None, getattr(session, method)(*arguments), session.changed_parameters()
    except Error as error:
        return error, None, None
    except Exception as error:
        # Such as a count of two billion parameters, or a state too large for memory.
        return PluginError(f"could not be hosted ({method}: {error!r})."), None, None


def _take_channel() -> tuple[BinaryIO, BinaryIO]:
    """Move the pipes to descriptors that no plugin knows, and send what it prints to the log."""
    requests, replies = os.fdopen(os.dup(_STDIN), "rb"), os.fdopen(os.dup(_STDOUT), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), _STDIN)
    os.dup2(_STDERR, _STDOUT)
    if sys.platform == "win32":
        # A plugin's own C runtime starts from the process's handles, not from our descriptors.
        import msvcrt

        from vstpreset.host.native import system_function

        assign = system_function("kernel32", "SetStdHandle", "int(__stdcall *)(int32_t, intptr_t)")
        for role, descriptor in ((-10, _STDIN), (-11, _STDOUT)):
            assign(role, msvcrt.get_osfhandle(descriptor))
    return requests, replies


def _open_trace(name: str) -> mmap.mmap:
    if sys.platform == "win32":
        return mmap.mmap(-1, trace.SIZE, name)
    memory = mmap.mmap(int(name), trace.SIZE)
    os.close(int(name))
    return memory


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
