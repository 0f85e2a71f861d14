"""Converts presets in their plugins, which prove each one."""

import collections
import os
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, wait
from typing import NamedTuple, Self, TypeAlias

from vstpreset.format.plugin_class import PluginFormat
from vstpreset.format.vst2 import Vst2Bank
from vstpreset.migration.delivery import Delivery
from vstpreset.migration.jobs import Job, Outcome, Programs
from vstpreset.migration.options import Options
from vstpreset.migration.routes.migrator import RouteOptions
from vstpreset.migration.routes.open_plugins import OpenPlugins
from vstpreset.migration.routes.thread_pool import PluginPool
from vstpreset.resolver import Resolver
from vstpreset.resolver.pairs import PluginPair
from vstpreset.results import Converted, HeardError, Result
from vstpreset.system.errors import Error, UsageError
from vstpreset.system.files import system_path
from vstpreset.system.host_settings import HostSettings
from vstpreset.system.process_pool import default_jobs

_FORMATS: dict[str, PluginFormat] = {"vst3": "VST3", "vst2-program": "VST2", "vst2-bank": "VST2"}


class _Task(NamedTuple):
    job: Job
    pair: PluginPair
    path: str | None


_Pending: TypeAlias = "tuple[_Task, Future[Converted]] | Result"


class ProvenRoutes:
    # Large, so that the presets of one plugin can be done together.
    window = (512, 64 << 20)

    def __init__(self, options: Options, resolver: Resolver, delivery: Delivery) -> None:
        self._options, self._resolver, self._delivery = options, resolver, delivery
        self._output = options.output_format
        self._format = _FORMATS.get(self._output.takes)
        self._told: set[PluginPair] = set()
        self._splitter = self._open_plugins()
        self._pool = PluginPool(options.jobs or default_jobs(), self._open_plugins)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        with self._splitter:
            self._pool.__exit__(*error)

    def split_bank(self, bank: Vst2Bank) -> Programs | None:
        """Have the old plugin take an opaque bank apart, if it is at hand."""
        resolver = self._resolver
        if self._options.plugin:
            new, old, *_ = resolver.pair(bank, self._format)
            old = old or resolver.source_plugin(bank, new.path if new.id == bank.identity else None)
        else:
            old = resolver.source_plugin(bank, resolver.choice_for(bank).from_plugin)
        return self._splitter.split(old, bank) if old else None

    def plan(self, job: Job) -> _Task | Result:
        """The path is settled here, so that a rerun need not prove what it has written."""
        try:
            pair = self._resolver.pair(job.preset, self._format)
            if job.plugin is not None:
                job = job._replace(plugin=pair.new.name)
            if self._output.collects:
                return _Task(job, pair, None)
            tags = pair.new.tags | self._resolver.choice_for(job.preset).tags
            path = self._delivery.path_for(job, job.preset, tags)
        except UsageError:
            raise
        except Error as error:
            return job.failure(error)
        if not self._options.force and os.path.lexists(system_path(path)):
            message = "the file is there already, and was not checked again; --force replaces it"
            return job.completed(Result(job.source, job.name, path, "skipped", message=message))
        return _Task(job, pair, path)

    def convert(self, windows: Iterable[list[_Task | Result]]) -> Iterator[Outcome | Result]:
        """Up to two windows are read ahead, and each outcome is passed on as soon as it can be."""
        (count, most_bytes), size = self.window, 0
        pending: collections.deque[_Pending] = collections.deque()
        for window in windows:
            tasks = [(one.pair, one.job) for one in window if isinstance(one, _Task)]
            futures = iter(self._pool.submit(tasks))
            pending += [(one, next(futures)) if isinstance(one, _Task) else one for one in window]
            size += sum(_size(one) for one in window)
            while pending and (
                len(pending) > 2 * count or size > 2 * most_bytes or _is_done(pending[0])
            ):
                size -= _size(pending[0] if isinstance(pending[0], Result) else pending[0][0])
                yield self._outcome(pending.popleft())
        while pending:
            yield self._outcome(pending.popleft())

    def _open_plugins(self) -> OpenPlugins:
        options = self._options
        as_bank = self._output.takes == "vst2-bank"
        routes = RouteOptions(as_bank, options.resave, options.verify == "audio")
        return OpenPlugins(HostSettings(options.timeout, options.settle, options.editor), routes)

    def _outcome(self, entry: _Pending) -> Outcome | Result:
        if isinstance(entry, Result):
            return entry
        (job, pair, path), future = entry
        while not future.done():
            wait([future], 0.2)  # on Windows, a wait without end does not see Ctrl-C
        try:
            converted = future.result()
        except Error as error:
            result = job.failure(error)
            notes = self._once(pair, error.pair_note if isinstance(error, HeardError) else "")
            return result._replace(message="; ".join((result.message, *notes)))
        notes = (*converted.notes, *self._once(pair, converted.pair_note))
        return Outcome(job, converted._replace(notes=notes), path)

    def _once(self, pair: PluginPair, note: str) -> tuple[str, ...]:
        if not note or pair in self._told:
            return ()
        self._told.add(pair)
        return (note,)


def _is_done(entry: _Pending) -> bool:
    return isinstance(entry, Result) or entry[1].done()


def _size(task: _Task | Result) -> int:
    return 0 if isinstance(task, Result) else len(task.job.preset.payload or b"")
