"""Starting a worker on Windows."""

import io
import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import ExitStack
from typing import IO, TYPE_CHECKING

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

_BUFFER_SIZE = 1 << 16
_READ_ATTRIBUTES = 0x80

if sys.platform == "win32":
    import _winapi
    import msvcrt

    def start_python(
        arguments: Callable[[str], list[str]], log: IO[bytes], stack: ExitStack
    ) -> "subprocess.Popen[bytes]":
        """A new Python. `arguments` is given `IN:OUT`, the handles of its two pipes there.

        They are not its standard handles: msvcrt.dll, which some plugins print through, keeps
        those that a process starts with, even once they are closed and their numbers used again.
        """
        python, environment = _interpreter()
        with ExitStack() as far_ends:
            read, write = os.pipe()
            far_ends.callback(os.close, read)
            requests = stack.enter_context(open(write, "wb"))
            replies, far_replies = _overlapped_pipe()
            stack.enter_context(replies)
            far_ends.callback(_winapi.CloseHandle, far_replies)
            handles = [msvcrt.get_osfhandle(read), far_replies]
            for handle in handles:
                os.set_handle_inheritable(handle, True)
            process = subprocess.Popen(
                [python, *arguments(":".join(map(str, handles)))],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=environment,
                startupinfo=subprocess.STARTUPINFO(lpAttributeList={"handle_list": handles}),
                creationflags=subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW,
            )
        replies.writer = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, process.pid)
        stack.callback(_winapi.CloseHandle, replies.writer)
        process.stdin, process.stdout = requests, io.BufferedReader(replies, _BUFFER_SIZE)
        return process

    def _interpreter() -> tuple[str, dict[str, str] | None]:
        """A venv's python.exe only launches Python, so its end would not mean the plugin's."""
        python = getattr(sys, "_base_executable", sys.executable)
        if os.path.normcase(python) == os.path.normcase(sys.executable):
            return python, None
        # As multiprocessing does it.
        return python, {**os.environ, "__PYVENV_LAUNCHER__": sys.executable}

    class _Reader(io.FileIO):
        """Ends on Ctrl-C, and with the writing process even if another has inherited the pipe."""

        writer: int

        def readinto(self, buffer: "WriteableBuffer") -> int:
            view, handle = memoryview(buffer), msvcrt.get_osfhandle(self.fileno())
            try:
                read, _ = _winapi.ReadFile(handle, min(len(view), _BUFFER_SIZE), overlapped=True)
                try:
                    _winapi.WaitForMultipleObjects(
                        [read.event, self.writer], False, _winapi.INFINITE
                    )
                finally:
                    read.cancel()  # of no effect once it is complete
                    count, _ = read.GetOverlappedResult(True)
            except BrokenPipeError:
                return 0
            view[:count] = read.getbuffer() or b""
            return count

    def _overlapped_pipe() -> tuple[_Reader, int]:
        """The end to read, and the handle of the end to write."""
        name = rf"\\.\pipe\vstpreset-{os.urandom(16).hex()}"
        mode = _winapi.PIPE_ACCESS_INBOUND | _winapi.FILE_FLAG_OVERLAPPED
        mode |= _winapi.FILE_FLAG_FIRST_PIPE_INSTANCE
        handle = _winapi.CreateNamedPipe(name, mode, _winapi.PIPE_WAIT, 1, 0, _BUFFER_SIZE, 0, 0)
        reader = _Reader(msvcrt.open_osfhandle(handle, os.O_RDONLY | os.O_NOINHERIT))
        access = _winapi.GENERIC_WRITE | _READ_ATTRIBUTES
        return reader, _winapi.CreateFile(name, access, 0, 0, _winapi.OPEN_EXISTING, 0, 0)
