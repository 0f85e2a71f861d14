"""A conversion with --plugin or --from-plugin."""

import collections
import os
from collections.abc import Generator, Iterable
from concurrent.futures import Future, wait
from typing import NamedTuple, Self

from vstpreset.format.errors import Error, UsageError
from vstpreset.format.files import system_path
from vstpreset.format.parallel import default_jobs
from vstpreset.format.presets import Preset
from vstpreset.format.vst2 import Vst2Bank, Vst2Program
from vstpreset.migration.jobs import Job
from vstpreset.migration.offline import Converted
from vstpreset.migration.proving.crew import Crew
from vstpreset.migration.proving.lookup import Couple, Lookup, PluginFormat
from vstpreset.migration.proving.migrator import Wishes
from vstpreset.migration.proving.workshop import Workshop
from vstpreset.migration.results import Result
from vstpreset.migration.runs import Outcome, Run, windows
from vstpreset.migration.targets import plugin_key

# How much is read ahead, so that presets of one plugin can be done together.
_WINDOW_PRESETS = 512
_WINDOW_BYTES = 64 << 20
_FORMATS: dict[str, PluginFormat] = {"vst3": "VST3", "vst2-program": "VST2", "vst2-bank": "VST2"}


class _Task(NamedTuple):
    job: Job
    couple: Couple
    path: str | None


class PluginRun:
    def __init__(self, run: Run) -> None:
        self._run = run
        options = run.options
        self._lookup = Lookup(options.db, options.timeout, cache=not options.dry_run)
        self._wanted = _FORMATS.get(run.output.takes)
        self._wishes = Wishes(
            run.output.takes == "vst2-bank", options.resave, options.verify == "audio"
        )
        self._couples: dict[object, Couple | Error] = {}
        self._splitter = self._workshop()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._splitter.close()

    def split(self, bank: Preset) -> list[Vst2Program] | None:
        """Have the old plugin take an opaque bank apart, if it is at hand."""
        assert isinstance(bank, Vst2Bank)
        if self._run.options.plugin:
            old = self._couple(bank).old or self._lookup.own_plugin(bank, self._same_plugin(bank))
        else:
            old = self._lookup.own_plugin(bank, self._run.targets.choice_for(bank).from_plugin)
        return self._splitter.split(old, bank) if old else None

    def outcomes(self, jobs: Iterable[Job | Result]) -> Generator[Outcome | Result, None, None]:
        """In the order of the jobs. One window is converted while the next is read."""
        size = self._run.options.jobs or default_jobs()
        pending: collections.deque[tuple[_Task, Future[Converted]] | Result] = collections.deque()
        with Crew(size, self._workshop) as crew:
            for read_ahead in windows(jobs, _WINDOW_PRESETS, _WINDOW_BYTES):
                window = list(map(self._plan, read_ahead))
                tasks = [(one.couple, one.job.preset) for one in window if isinstance(one, _Task)]
                futures = iter(crew.submit(tasks))
                earlier = len(pending)
                pending += [
                    (one, next(futures)) if isinstance(one, _Task) else one for one in window
                ]
                yield from (_outcome(pending.popleft()) for _ in range(earlier))
            while pending:
                yield _outcome(pending.popleft())

    def _same_plugin(self, bank: Preset) -> str | None:
        new = self._couple(bank).new
        return new.path if new.id == bank.identity else None

    def _workshop(self) -> Workshop:
        return Workshop(self._run.options.timeout, self._run.options.settle, self._wishes)

    def _couple(self, preset: Preset) -> Couple:
        key = (plugin_key(preset), bytes((preset.payload or b"")[:4]) == b"VstW")
        if key not in self._couples:
            choice = self._run.targets.choice_for(preset)
            try:
                self._couples[key] = self._lookup.couple(preset, choice, self._wanted)
            except Error as error:
                self._couples[key] = error
        found = self._couples[key]
        if isinstance(found, Error):
            raise found.with_traceback(None)
        return found

    def _plan(self, job: Job | Result) -> _Task | Result:
        if isinstance(job, Result):
            return job
        run = self._run
        try:
            couple = self._couple(job.preset)
            if run.output.collects:
                return _Task(job, couple, None)
            tags = couple.new.tags | run.targets.choice_for(job.preset).tags
            path = run.delivery.path_for(job, job.preset, tags)
        except UsageError:
            raise
        except Error as error:
            return job.failure(error)
        if not run.options.force and os.path.lexists(system_path(path)):
            message = "it is there already, and was not proven again; --force replaces it"
            return Result(job.source, job.name, path, "skipped", message=message)
        return _Task(job, couple, path)


def _outcome(entry: "tuple[_Task, Future[Converted]] | Result") -> Outcome | Result:
    if isinstance(entry, Result):
        return entry
    (job, _, path), future = entry
    while not future.done():
        wait([future], 0.2)  # on Windows, a wait without end does not see Ctrl-C
    try:
        return Outcome(job, future.result(), path)
    except Error as error:
        return job.failure(error)
