"""Threads that each drive their own plugins. They only compute: the caller does all writing."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from typing import Self

from vstpreset.format.presets import Preset
from vstpreset.migration.offline import Converted
from vstpreset.migration.proving.lookup import Couple
from vstpreset.migration.proving.workshop import Workshop

# Fewer presets than this are done sooner than another copy of their plugin is opened.
_WORTH_A_SECOND_COPY = 8
_GRACE_SECONDS = 2.0


class Crew:
    def __init__(self, size: int, make_workshop: Callable[[], Workshop]) -> None:
        self._size, self._make_workshop = size, make_workshop
        self._changed = threading.Condition()
        self._waiting: dict[Couple, list[tuple[Preset, Future[Converted]]]] = {}
        self._hands: dict[threading.Thread, Couple | None] = {}
        self._is_stopping = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        with self._changed:
            self._is_stopping = True
            self._changed.notify_all()
        # A thread stuck in a hung plugin is left to its timeout; its worker dies with us.
        for thread in list(self._hands):
            thread.join(None if kind is None else _GRACE_SECONDS)

    def submit(self, tasks: Sequence[tuple[Couple, Preset]]) -> list["Future[Converted]"]:
        futures: list[Future[Converted]] = [Future() for _ in tasks]
        with self._changed:
            for (couple, preset), future in zip(tasks, futures, strict=True):
                self._waiting.setdefault(couple, []).append((preset, future))
            while len(self._hands) < min(self._size, len(tasks)):
                thread = threading.Thread(target=self._work, name="migration", daemon=True)
                self._hands[thread] = None
                thread.start()
            self._changed.notify_all()
        return futures

    def _work(self) -> None:
        with self._make_workshop() as workshop:
            while task := self._next(workshop):
                couple, preset, future = task
                try:
                    future.set_result(workshop.migrate(couple, preset))
                except BaseException as error:
                    future.set_exception(error)

    def _next(self, workshop: Workshop) -> "tuple[Couple, Preset, Future[Converted]] | None":
        me = threading.current_thread()
        with self._changed:
            last, self._hands[me] = self._hands[me], None
            while not self._is_stopping:
                couple = last if last in self._waiting else self._choose(workshop)
                if couple is not None:
                    self._hands[me] = couple
                    preset, future = self._waiting[couple].pop(0)
                    if not self._waiting[couple]:
                        del self._waiting[couple]
                    return couple, preset, future
                self._changed.wait()
            return None

    def _choose(self, workshop: Workshop) -> Couple | None:
        """A plugin that this thread has open, else one that nobody is on, else a long queue."""
        busy = set(self._hands.values())
        for suits in (
            workshop.has_open,
            lambda couple: couple not in busy,
            lambda couple: len(self._waiting[couple]) >= _WORTH_A_SECOND_COPY,
        ):
            if couple := next(filter(suits, self._waiting), None):
                return couple
        return None
