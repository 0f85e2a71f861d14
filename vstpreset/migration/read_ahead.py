"""Gives the plugins many presets at once, so that those of one plugin can be done together."""

import collections
import os
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import Future
from typing import NamedTuple

from vstpreset.migration.converter import Converter, Plan, with_warnings
from vstpreset.migration.delivery import Delivery, Ready
from vstpreset.migration.jobs import Job
from vstpreset.migration.options import Options
from vstpreset.resolver.pairs import PluginPair
from vstpreset.results import Converted, Outcome
from vstpreset.system.errors import Error, UsageError
from vstpreset.system.files import system_path
from vstpreset.system.notes import Note

_WINDOW_PRESETS, _WINDOW_BYTES = 512, 64 << 20
_LONGEST_READ_SECONDS = 0.1
_NOT_CHECKED = Note(
    "not-checked", "the file is there already, and was not checked again; {@force=True} replaces it"
)


class _Task(NamedTuple):
    job: Job
    plan: Plan
    pair: PluginPair
    path: str | None
    size: int
    future: "Future[Converted] | None" = None


def in_plugins(
    jobs: Iterable[Job | Outcome], options: Options, converter: Converter, delivery: Delivery
) -> Iterator[Ready | Outcome]:
    """Each job as its plugin converted it, in order. Up to two windows are read ahead."""
    pending: collections.deque[_Task | Outcome] = collections.deque()
    size = 0
    planned = (
        one if isinstance(one, Outcome) else _task(one, options, converter, delivery)
        for one in jobs
    )
    for window in _windows(planned):
        if tasks := [(one.pair, one.job.preset) for one in window if isinstance(one, _Task)]:
            futures = iter(converter.in_plugins.submit(tasks))
            window = [
                one._replace(future=next(futures)) if isinstance(one, _Task) else one
                for one in window
            ]
        pending += window
        size += sum(map(_size, window))
        while pending and (
            len(pending) > 2 * _WINDOW_PRESETS or size > 2 * _WINDOW_BYTES or _is_done(pending[0])
        ):
            size -= _size(pending[0])
            yield _collect(pending.popleft(), converter)
    while pending:
        yield _collect(pending.popleft(), converter)


def _task(job: Job, options: Options, converter: Converter, delivery: Delivery) -> _Task | Outcome:
    """The path is settled here, so that a rerun need not prove what it has written."""
    plan = None
    try:
        job = job._replace(preset=converter.with_named_state(job.preset))
        plan = converter.plan(job.preset)
        path = None if options.output_format.collects else delivery.path_for(job, job.preset, plan)
    except UsageError:
        raise
    except Error as error:
        return job.failure(error, plan)
    if path and not options.force and os.path.lexists(system_path(path)):
        return Outcome(
            job.source, job.name, path, "skipped", notes=(_NOT_CHECKED,), plugin=plan.plugin
        )
    assert plan.pair
    return _Task(job, plan, plan.pair, path, len(job.preset.payload or b""))


def _collect(task: _Task | Outcome, converter: Converter) -> Ready | Outcome:
    if isinstance(task, Outcome):
        return task
    job, plan, pair, path, _, future = task
    assert future
    try:
        return Ready(
            job, plan, with_warnings(job.preset, converter.in_plugins.collect(pair, future)), path
        )
    except Error as error:
        return job.failure(error, plan)


def _windows(tasks: Iterable[_Task | Outcome]) -> Iterator[list[_Task | Outcome]]:
    """Lists of a limited size. One that is slow to fill ends early, so that results flow."""
    window: list[_Task | Outcome] = []
    size, start = 0, time.monotonic()
    for task in tasks:
        window.append(task)
        size += _size(task)
        is_late = time.monotonic() > start + _LONGEST_READ_SECONDS
        if len(window) == _WINDOW_PRESETS or size > _WINDOW_BYTES or is_late:
            yield window
            window, size, start = [], 0, time.monotonic()
    yield window


def _is_done(task: _Task | Outcome) -> bool:
    return isinstance(task, Outcome) or bool(task.future and task.future.done())


def _size(task: _Task | Outcome) -> int:
    return 0 if isinstance(task, Outcome) else task.size
