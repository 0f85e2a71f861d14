"""Threads that each drive their own plugins. They only compute: the caller does all writing."""

import contextvars
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future

from vstpreset.format.presets import Preset
from vstpreset.migration.routes.open_plugins import OpenPlugins
from vstpreset.resolver.pairs import PluginPair
from vstpreset.results import Converted

# Fewer presets than this are done sooner than another copy of their plugin is opened.
_WORTH_A_SECOND_COPY = 8
_GRACE_SECONDS = 2.0


class PluginPool:
    def __init__(self, size: int, make_plugins: Callable[[threading.Event], OpenPlugins]) -> None:
        self._size, self._make_plugins = size, make_plugins
        self._changed = threading.Condition()
        self._waiting: dict[PluginPair, list[tuple[Preset, Future[Converted]]]] = {}
        self._threads: dict[threading.Thread, PluginPair | None] = {}
        self._is_stopping, self._cancel = False, threading.Event()

    def close(self, is_abrupt: bool) -> None:
        with self._changed:
            self._is_stopping = True
            self._changed.notify_all()
        if is_abrupt:
            self._cancel.set()
        # A thread that is still busy after that ends by itself, once its preset is done.
        for thread in list(self._threads):
            thread.join(_GRACE_SECONDS if is_abrupt else None)

    def submit(self, tasks: Sequence[tuple[PluginPair, Preset]]) -> list["Future[Converted]"]:
        futures: list[Future[Converted]] = [Future() for _ in tasks]
        with self._changed:
            for (pair, preset), future in zip(tasks, futures, strict=True):
                self._waiting.setdefault(pair, []).append((preset, future))
            waiting = sum(map(len, self._waiting.values()))
            while len(self._threads) < min(self._size, waiting):
                thread = threading.Thread(
                    target=contextvars.copy_context().run,
                    args=(self._work,),
                    name="migration",
                    daemon=True,
                )
                self._threads[thread] = None
                thread.start()
            self._changed.notify_all()
        return futures

    def _work(self) -> None:
        with self._make_plugins(self._cancel) as plugins:
            while task := self._next(plugins):
                pair, preset, future = task
                try:
                    future.set_result(plugins.migrate(pair, preset))
                except BaseException as error:
                    future.set_exception(error)

    def _next(self, plugins: OpenPlugins) -> "tuple[PluginPair, Preset, Future[Converted]] | None":
        me = threading.current_thread()
        with self._changed:
            last, self._threads[me] = self._threads[me], None
            while not self._is_stopping:
                pair = last if last in self._waiting else self._choose(plugins)
                if pair is not None:
                    self._threads[me] = pair
                    preset, future = self._waiting[pair].pop(0)
                    if not self._waiting[pair]:
                        del self._waiting[pair]
                    return pair, preset, future
                self._changed.wait()
            return None

    def _choose(self, plugins: OpenPlugins) -> PluginPair | None:
        """A plugin that this thread has open, else one that nobody is on, else a long queue."""
        busy = set(self._threads.values())
        for suits in (
            plugins.has_open,
            lambda pair: pair not in busy,
            lambda pair: len(self._waiting[pair]) >= _WORTH_A_SECOND_COPY,
        ):
            if pair := next(filter(suits, self._waiting), None):
                return pair
        return None
