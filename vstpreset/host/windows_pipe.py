"""A pipe whose reader notices Ctrl-C. On Windows, an ordinary read waits on regardless."""

import io
import os
import sys
from typing import IO, TYPE_CHECKING

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

_BUFFER_SIZE = 1 << 16
_READ_ATTRIBUTES = 0x80

if sys.platform == "win32":
    import _winapi
    import msvcrt

    class _Reader(io.FileIO):
        def readinto(self, buffer: "WriteableBuffer") -> int:
            view, handle = memoryview(buffer), msvcrt.get_osfhandle(self.fileno())
            try:
                read, _ = _winapi.ReadFile(handle, min(len(view), _BUFFER_SIZE), overlapped=True)
                try:
                    # In the main thread, this wait ends on Ctrl-C too.
                    _winapi.WaitForMultipleObjects([read.event], False, _winapi.INFINITE)
                except BaseException:
                    read.cancel()
                    raise
                finally:
                    count, _ = read.GetOverlappedResult(True)
            except BrokenPipeError:
                return 0
            view[:count] = read.getbuffer() or b""
            return count

    def interruptible_pipe() -> tuple[IO[bytes], IO[bytes]]:
        """The end to read, and the end to give to a child process."""
        name = rf"\\.\pipe\vstpreset-{os.urandom(16).hex()}"
        mode = _winapi.PIPE_ACCESS_INBOUND | _winapi.FILE_FLAG_OVERLAPPED
        mode |= _winapi.FILE_FLAG_FIRST_PIPE_INSTANCE
        handle = _winapi.CreateNamedPipe(name, mode, _winapi.PIPE_WAIT, 1, 0, _BUFFER_SIZE, 0, 0)
        reader = _Reader(msvcrt.open_osfhandle(handle, os.O_RDONLY | os.O_NOINHERIT))
        access = _winapi.GENERIC_WRITE | _READ_ATTRIBUTES
        handle = _winapi.CreateFile(name, access, 0, 0, _winapi.OPEN_EXISTING, 0, 0)
        writer = io.FileIO(msvcrt.open_osfhandle(handle, os.O_WRONLY | os.O_NOINHERIT), "w")
        return io.BufferedReader(reader, _BUFFER_SIZE), writer
