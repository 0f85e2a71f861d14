"""Batches of file work spread over processes.

multiprocessing would run the caller's main script again on Windows and macOS, which a library
must not ask its users to guard against.
"""

import collections
import contextlib
import gc
import itertools
import os
import pickle
import queue
import signal
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterable
from typing import IO, TypeVar, cast

from vstpreset.system.errors import Error
from vstpreset.system.notes import Note
from vstpreset.system.text.encoding import named_encoding, using_encoding

Batch = TypeVar("Batch")
Outcome = TypeVar("Outcome")

HUNG_UP = threading.Event()
"""Is set in a worker whose parent wants no more of it, so that a long batch can end early."""

_CANCEL_SECONDS = 0.02
_BOOTSTRAP = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from vstpreset.system.process_pool import _serve; _serve(sys.stdin.buffer, sys.stdout.buffer)"
)


def default_jobs() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def can_use_workers(jobs: int | None) -> bool:
    # A frozen application has no interpreter to start.
    return (jobs or default_jobs()) > 1 and not getattr(sys, "frozen", False)


def map_batches(
    function: Callable[[Batch], Outcome],
    batches: Iterable[Batch],
    jobs: int | None = None,
    cancel: threading.Event | None = None,
) -> Generator[Outcome, None, None]:
    """`map(function, batches)` in order, by workers. All three must pickle.

    Workers decode text in the encoding that is named here. Once `cancel` is set, they begin no more
    batches and see `HUNG_UP`, and what they make of those under way is still given.
    """
    remaining = iter(batches)
    first = list(itertools.islice(remaining, max(jobs or default_jobs(), 2)))
    if len(first) < 2 or not can_use_workers(jobs):
        yield from map(function, itertools.chain(first, remaining))
        return
    workers: list[_Worker] = []
    is_over, watcher = threading.Event(), None

    def watch() -> None:
        while cancel and not is_over.wait(_CANCEL_SECONDS):
            for worker in workers if cancel.is_set() else ():
                worker.hang_up()

    try:
        for batch in first:
            workers.append(_Worker(function, workers))
            workers[-1].send([batch])
        if cancel:  # only now, since a process with threads is not forked
            (watcher := threading.Thread(target=watch, daemon=True)).start()
        busy = collections.deque(workers)
        # Each has a second batch in hand, so that it need not wait for the others or for us.
        for worker, batch in zip(workers, remaining, strict=False):
            busy += [worker] if worker.send([batch]) else []
        while busy:
            following = [] if cancel and cancel.is_set() else list(itertools.islice(remaining, 1))
            worker = busy.popleft()
            outcomes = worker.receive()
            if following and worker.send(following):
                busy.append(worker)
            yield from cast(list[Outcome], outcomes)
    finally:
        is_over.set()
        for worker in workers:
            worker.hang_up()
        for worker in workers:
            with worker.replies:
                worker.replies.read()  # so that it is not kept waiting to reply
            worker.wait()
        if watcher:
            watcher.join()


class _Worker:
    requests: IO[bytes]
    replies: IO[bytes]
    wait: Callable[[], object]

    def __init__(self, function: object, others: list["_Worker"]) -> None:
        self._lock = threading.Lock()
        # Another thread may hold a lock at the moment of a fork.
        if sys.platform == "linux" and threading.active_count() == 1:
            self._fork(others)
        else:
            self._spawn()
        self.send((os.getpid(), named_encoding(), function))

    if sys.platform == "linux":

        def _fork(self, others: list["_Worker"]) -> None:
            request_out, request_in = os.pipe()
            reply_out, reply_in = os.pipe()
            pid = os.fork()
            if pid == 0:
                try:
                    inherited = [pipe.fileno() for one in others for pipe in one.pipes]
                    for descriptor in (request_in, reply_out, *inherited):
                        os.close(descriptor)
                    _serve(os.fdopen(request_out, "rb"), os.fdopen(reply_in, "wb"))
                finally:
                    os._exit(0)
            os.close(request_out)
            os.close(reply_in)
            self.requests, self.replies = os.fdopen(request_in, "wb"), os.fdopen(reply_out, "rb")
            self.wait = lambda: os.waitpid(pid, 0)

    def _spawn(self) -> None:
        import subprocess

        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOTSTRAP],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=sys.platform != "win32",
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        assert process.stdin
        assert process.stdout
        self.requests, self.replies, self.wait = process.stdin, process.stdout, process.wait
        self.send(sys.path)

    @property
    def pipes(self) -> tuple[IO[bytes], IO[bytes]]:
        return self.requests, self.replies

    def send(self, message: object) -> bool:
        """Whether it was sent, which it is not after `hang_up`."""
        with self._lock:
            if self.requests.closed:
                return False
            try:
                self.requests.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
                self.requests.flush()
            except OSError as error:
                raise _died() from error
        return True

    def receive(self) -> list[object]:
        """The outcome of its next batch, or none if it was hung up on before it began that."""
        try:
            succeeded, outcome = pickle.load(self.replies)
        except (EOFError, OSError, pickle.UnpicklingError) as error:
            with self._lock:
                if self.requests.closed:
                    return []
            raise _died() from error
        if not succeeded:
            raise outcome
        return [outcome]

    def hang_up(self) -> None:
        # Closing alone would not do: any process that the caller has forked holds the pipe open.
        with self._lock, contextlib.suppress(OSError, ValueError), self.requests:
            self.requests.write(pickle.dumps([]))


def _died() -> Error:
    return Error(
        Note(
            "worker-killed",
            "a worker process was killed, perhaps for lack of memory; run again with {@jobs=1}",
        )
    )


def wait_for_parent(parent_id: int) -> None:
    """Return once the process that started this one has ended."""
    if sys.platform == "win32":
        import _winapi

        with contextlib.suppress(OSError):  # it has gone already
            parent = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent_id)
            _winapi.WaitForSingleObject(parent, _winapi.INFINITE)
    else:
        while os.getppid() == parent_id:
            time.sleep(0.2)


def _end_with(parent_id: int) -> None:
    """A batch that does not look at `HUNG_UP` can take minutes."""
    wait_for_parent(parent_id)
    os._exit(0)


def _listen(requests: IO[bytes], batches: "queue.SimpleQueue[list[object]]") -> None:
    try:
        with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
            while batch := pickle.load(requests):
                batches.put(batch)
    finally:
        HUNG_UP.set()
        batches.put([])


def _answer(replies: IO[bytes], answers: "queue.SimpleQueue[bytes]") -> None:
    with contextlib.suppress(OSError):
        for answer in iter(answers.get, b""):
            replies.write(answer)
            replies.flush()


def _serve(requests: IO[bytes], replies: IO[bytes]) -> None:
    # The parent decides when to stop, so that no file is left half written.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # File work makes many small objects and few cycles, so they are looked for less often.
    gc.freeze()
    gc.set_threshold(20_000)
    with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
        parent_id, encoding, function = pickle.load(requests)
        batches, answers = queue.SimpleQueue[list[object]](), queue.SimpleQueue[bytes]()
        threading.Thread(target=_end_with, args=(parent_id,), daemon=True).start()
        threading.Thread(target=_listen, args=(requests, batches), daemon=True).start()
        (sender := threading.Thread(target=_answer, args=(replies, answers), daemon=True)).start()
        while (batch := batches.get()) and not HUNG_UP.is_set():
            try:
                with using_encoding(encoding):
                    reply = (True, function(*batch))
            except Exception as error:
                reply = (False, error)
            answers.put(pickle.dumps(reply, pickle.HIGHEST_PROTOCOL))
        answers.put(b"")
        sender.join()
    os._exit(0)
