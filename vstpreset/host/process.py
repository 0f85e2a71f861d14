"""The parent's end of a worker: start it, ask it things, notice when it dies or hangs."""

import mmap
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import weakref
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import IO, Any, cast

from vstpreset.host import trace
from vstpreset.host.channel import receive, send
from vstpreset.host.description import Parameter
from vstpreset.host.errors import PluginCrashError, PluginError, PluginTimeoutError, WorkerError
from vstpreset.system.errors import UsageError, check_cancel
from vstpreset.system.notes import Note
from vstpreset.system.text import decode_or_guess

# The timeout is for plugin code. Our own (starting Python on a busy machine) gets at least this.
_OWN_CODE_SECONDS = 120
# Time for a plugin to finish its call, so that it can be left as it was found.
_AFTER_CANCEL_SECONDS = 1.0
_LAST_WORDS_BYTES = 300
_NO_WORKER = "The process that hosts plugins cannot start"

# The worker imports from where we do, and (-P) from nowhere else.
_COMMAND = (
    "-P",
    "-c",
    "import sys; sys.path[:] = sys.argv[3:]; from vstpreset.host.backends import open_module; "
    "from vstpreset.host.worker.main import main; main(open_module)",
)
_WINDOWS_FAULTS = {
    0xC0000005: "access violation",
    0xC000001D: "illegal instruction",
    0xC0000094: "division by zero",
    0xC00000FD: "stack overflow",
    0xC0000374: "heap corruption",
    0xC0000409: "abort",
    0xE06D7363: "uncaught C++ exception",
}


class _Child:
    """The process and what it holds. Apart from `Worker`, so that its thread keeps none alive."""

    def __init__(self, timeout: float, cancel: threading.Event | None) -> None:
        self.cancel = cancel
        self.busy = False
        self.timed_out = False
        self._timeout = timeout
        self._owner = os.getpid()
        self._stopping = threading.Event()
        with ExitStack() as stack:
            self.log = stack.enter_context(tempfile.TemporaryFile(buffering=0))
            self.trace, self.process = _spawn(self.log, stack)
            self._resources = stack.pop_all()
        self.requests = cast("IO[bytes]", self.process.stdin)
        self.replies = cast("IO[bytes]", self.process.stdout)
        self._watchdog = threading.Thread(target=self._watch, name="plugin watchdog", daemon=True)
        self._watchdog.start()

    def _watch(self) -> None:
        # Counting ticks, not reading the clock, keeps a suspended machine from timing out.
        tick = min(self._timeout / 4, 0.25)
        seen, stalled = (0, ""), 0.0
        while not self._stopping.wait(tick):
            if self.process.poll() is not None:
                break
            latest = trace.read(self.trace)
            stalled = stalled + tick if self.busy and latest == seen else 0.0
            seen = latest
            limit = self._timeout if latest[1] else max(self._timeout, _OWN_CODE_SECONDS)
            if stalled >= limit or (
                stalled >= _AFTER_CANCEL_SECONDS and self.cancel and self.cancel.is_set()
            ):
                self.timed_out = True
                break
        self._kill()

    def _kill(self) -> None:
        if sys.platform != "win32":
            # The whole group: a helper forked by the plugin would hold our pipe open.
            with suppress(OSError):
                os.killpg(self.process.pid, signal.SIGKILL)
        self.process.kill()

    def stop(self) -> None:
        if os.getpid() != self._owner:
            return
        self._stopping.set()
        if threading.current_thread() is self._watchdog:
            # The garbage collector brought us here. The watchdog kills the process as it ends.
            return
        self._watchdog.join()
        self.process.wait()
        with suppress(OSError):
            self.requests.close()
        self.replies.close()
        self._resources.close()

    def last_words(self) -> str:
        """The last line that the plugin printed during this request."""
        end = self.log.tell()
        start = self.log.seek(max(end - _LAST_WORDS_BYTES, 0))
        lines = decode_or_guess(self.log.read(end - start))[0].strip().splitlines()
        return lines[-1].strip() if lines else ""


def _import_path() -> list[str]:
    """Our import path, without the current folder, which may be full of downloads."""
    package_root = str(Path(os.path.abspath(__file__)).parents[2])
    return [*map(os.path.abspath, filter(None, map(str, sys.path))), package_root]


def _spawn(log: IO[bytes], stack: ExitStack) -> "tuple[mmap.mmap, subprocess.Popen[bytes]]":
    def command(address: str) -> list[str]:
        return [*_COMMAND, str(os.getpid()), address, *_import_path()]

    if sys.platform == "win32":
        from vstpreset.host.windows_process import start_python

        name = f"vstpreset-{os.urandom(16).hex()}"
        memory = stack.enter_context(mmap.mmap(-1, trace.SIZE, name))
        return memory, start_python(lambda pipes: command(f"{name}:{pipes}"), log, stack)
    file = stack.enter_context(tempfile.TemporaryFile(buffering=0))  # noqa: SIM115
    file.write(bytes(trace.SIZE))
    memory = stack.enter_context(mmap.mmap(file.fileno(), trace.SIZE))
    return memory, subprocess.Popen(
        [sys.executable, *command(str(file.fileno()))],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=log,
        pass_fds=[file.fileno()],
        start_new_session=True,
    )


class Worker:
    """One process, serving one request at a time. After a `PluginDiedError` it is spent.

    Once `cancel` is set, a call that hangs is ended soon, and raises `CancelledError`.
    """

    new_parameters: tuple[Parameter, ...] | None = None
    """Those of its instance, if they changed during the latest request."""

    def __init__(self, timeout: float, cancel: threading.Event | None = None) -> None:
        if not timeout > 0:
            raise UsageError(f"the timeout must be more than 0 seconds, not {timeout}")
        self._timeout = timeout
        try:
            self._child = _Child(timeout, cancel)
        except OSError as error:
            raise WorkerError(f"{_NO_WORKER}: {error}") from error
        self._stop = weakref.finalize(self, self._child.stop)

    @property
    def running(self) -> bool:
        return self._stop.alive

    @property
    def pid(self) -> int:
        return self._child.process.pid

    def stop(self) -> None:
        self._stop()

    def request(self, method: str, *arguments: object) -> Any:
        """The result of a method of the worker's `RequestHandler`. Its error is raised here."""
        child = self._child
        try:
            child.busy = True
            send((method, arguments), child.requests)
            error, result, self.new_parameters = receive(child.replies)
            child.busy = False
        except (EOFError, OSError, pickle.UnpicklingError):
            try:
                check_cancel(child.cancel)
                raise self._obituary() from None
            finally:
                self.stop()
        except BaseException:
            # Ctrl-C: the reply is still to come, and would be taken for the next one's.
            self.stop()
            raise
        if error:
            raise error
        return result

    def _obituary(self) -> PluginError:
        child = self._child
        with suppress(subprocess.TimeoutExpired):
            child.process.wait(5)
        serial, call = trace.read(child.trace)
        if not serial:
            reason = "it hung" if child.timed_out else _cause(child.process.returncode)
            return WorkerError(
                f"{_NO_WORKER} ({child.last_words() or reason}). No plugin is at fault. "
                "Install vstpreset and cffi again, with pip."
            )
        where = f"in {call}" if call else "between calls"
        if child.timed_out:
            template = (
                "hung {where}: no answer in {seconds:g} s. "
                "If it is only slow, allow more with {@timeout}."
            )
            return PluginTimeoutError(Note("hang", template, where=where, seconds=self._timeout))
        words = child.last_words()
        said = f" It last printed {words!r}." if words else ""
        return PluginCrashError(f"crashed {where} ({_cause(child.process.returncode)}).{said}")


def _cause(status: int | None) -> str:
    if status is None:
        return "it broke the connection"
    if status < 0:
        return signal.strsignal(-status) or f"signal {-status}"
    if status >= 0x80000000:
        return _WINDOWS_FAULTS.get(status, f"exception {status:#x}")
    return f"it ended its process with status {status}"
