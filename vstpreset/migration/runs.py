"""The ways a conversion is driven: in parallel batches, or gathered into one file per plugin."""

import itertools
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from vstpreset.format.errors import ConversionError, Error
from vstpreset.format.names import UniqueNames, safe_name
from vstpreset.format.parallel import map_batches
from vstpreset.format.paths import true_path
from vstpreset.format.presets import Preset
from vstpreset.migration.delivery import Delivery, result_of
from vstpreset.migration.jobs import Job, JobReader
from vstpreset.migration.offline import Converted, convert_offline
from vstpreset.migration.options import Options
from vstpreset.migration.results import Result, failure
from vstpreset.migration.sources import SourceFile, Unlistable
from vstpreset.migration.targets import Targets, plugin_key

Files: TypeAlias = Iterable[SourceFile | Unlistable]
Progress: TypeAlias = Callable[[int], None]
"""Told how many more files are done."""

# Small at first, so that a short run is shared out too.
_FIRST_BATCH_SIZES = (128, 128, 256, 256)
_BATCH_SIZE = 512
_WINDOW_PRESETS = 128
_WINDOW_BYTES = 1 << 20


class Outcome(NamedTuple):
    job: Job
    converted: Converted
    path: str | None = None
    """Where it goes, if that had to be settled beforehand."""


class Run:
    """All that a worker needs to convert files without a plugin."""

    def __init__(self, options: Options, sources: Sequence[str]) -> None:
        self.options = options
        self.sources = sources
        self.output = options.output_format
        self.targets = Targets(options)
        self.reader = JobReader(options)
        self.delivery = Delivery(options, sources)

    def jobs(self, files: Files, progress: Progress | None = None) -> Iterator[Job | Result]:
        for file in files:
            if isinstance(file, Unlistable):
                yield failure(file.path, "", file.error)
            elif not self._is_own_library(file):
                yield from self.reader.jobs(file)
            if progress:
                progress(1)

    def _is_own_library(self, file: SourceFile) -> bool:
        """A library from the last run must not be gathered into the next."""
        if not self.output.collects or file.is_named:
            return False
        places = (true_path(file.path), true_path(os.path.dirname(file.path)))
        is_at_home = not self.options.destination or true_path(self.options.destination) in places
        return is_at_home and file.path.lower().endswith(self.output.suffixes)

    def convert(self, job: Job | Result) -> Outcome | Result:
        if isinstance(job, Result):
            return job
        try:
            return Outcome(job, convert_offline(job, self.output, self.targets))
        except Error as error:
            return job.failure(error)

    def deliver(self, outcome: Outcome | Result) -> Result:
        if isinstance(outcome, Result):
            return outcome
        try:
            return self.delivery.deliver(*outcome)
        except Error as error:
            return outcome.job.failure(error)

    def __call__(self, batch: list[SourceFile | Unlistable]) -> tuple[int, list[Result]]:
        results: list[Result] = []
        # Stage by stage: system calls in between would keep emptying the processor's caches.
        for window in windows(self.jobs(batch), _WINDOW_PRESETS, _WINDOW_BYTES):
            results += map(self.deliver, list(map(self.convert, window)))
        return len(batch), results


def windows(jobs: Iterable[Job | Result], count: int, size: int) -> Iterator[list[Job | Result]]:
    """Jobs in lists of at most `count`, ending early once their states exceed `size` bytes."""
    window: list[Job | Result] = []
    filled = 0
    for job in jobs:
        window.append(job)
        filled += len(job.preset.payload or b"") if isinstance(job, Job) else 0
        if len(window) == count or filled > size:
            yield window
            window, filled = [], 0
    yield window


def in_batches(run: Run, files: Files, progress: Progress) -> Iterator[Result]:
    remaining = iter(files)
    sizes = itertools.chain(_FIRST_BATCH_SIZES, itertools.repeat(_BATCH_SIZE))
    batches = itertools.takewhile(bool, (list(itertools.islice(remaining, size)) for size in sizes))
    for count, results in map_batches(run, batches, run.options.jobs):
        yield from results
        progress(count)


def only_job(jobs: Iterable[Job | Result]) -> Iterator[Job | Result]:
    """For a destination that is one file: nothing is written unless there is just one preset."""
    first: Job | None = None
    is_crowded = False
    for job in jobs:
        if isinstance(job, Result):
            yield job
        elif first is None:
            first = job
        else:
            yield from map(_crowded_out, [job] if is_crowded else [first, job])
            is_crowded = True
    if first is not None and not is_crowded:
        yield first


def _crowded_out(job: Job) -> Result:
    error = ConversionError("there are several presets and -o names one file; give it a folder")
    return job.failure(error)


def collected(run: Run, outcomes: Iterable[Outcome | Result]) -> Iterator[Result]:
    """Write each plugin's presets as one library."""
    libraries: dict[object, list[tuple[Job, Converted]]] = {}
    for outcome in outcomes:
        if isinstance(outcome, Result):
            yield outcome
        else:
            libraries.setdefault(_library_key(outcome.converted.preset), []).append(outcome[:2])
    names = UniqueNames()
    for members in libraries.values():
        try:
            if run.options.destination_file and len(libraries) > 1:
                raise ConversionError("a library holds one plugin's presets; give -o a folder")
            yield from _write_library(run, members, names)
        except Error as error:
            yield from (job.failure(error) for job, _ in members)


def _library_key(preset: Preset) -> object:
    return preset.identity or plugin_key(preset)


def _write_library(
    run: Run, members: list[tuple[Job, Converted]], names: UniqueNames
) -> list[Result]:
    assert run.output.container is not None
    labels = UniqueNames()
    for job, converted in members:
        converted.preset.name = labels.claim(job.name if job.preset.name else job.stem)
        converted.preset.info.update(converted.plugin_tags or {})
    first_job, first = members[0][0], members[0][1].preset
    folder = run.options.destination or os.path.dirname(first_job.source)
    stem = safe_name(first.info.get("PlugInName") or first.identity)
    path = run.options.destination_file or os.path.join(
        folder, names.claim(stem, run.output.suffixes[0])
    )
    data = run.output.container.writer.write([converted.preset for _, converted in members])
    status, remark = run.delivery.save(path, data, first_job.source)
    return [result_of(job, converted, path, status, remark) for job, converted in members]
