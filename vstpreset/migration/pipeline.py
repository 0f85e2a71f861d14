"""`convert`, from top to bottom: sources -> converter -> delivery -> report.

A stage turns a preset that it cannot handle into an Outcome, which the later stages pass on.
"""

import contextlib
import dataclasses
import itertools
import os
from collections.abc import Generator, Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, TypeVar

from vstpreset.migration.converter import Converter
from vstpreset.migration.delivery import Delivery, Ready
from vstpreset.migration.jobs import Job, JobReader, only_job
from vstpreset.migration.options import Options
from vstpreset.migration.preset_libraries import is_earlier_library, write_libraries
from vstpreset.migration.recipes import Recipes, suit
from vstpreset.migration.sources import SourceFile, Walk
from vstpreset.results import Outcome
from vstpreset.system.errors import CancelledError, Error, UsageError, check_cancel
from vstpreset.system.notes import Note
from vstpreset.system.process_pool import HUNG_UP, can_use_workers, map_batches
from vstpreset.system.temporary_files import TemporaryFileCleaner
from vstpreset.system.text.encoding import using_encoding

if TYPE_CHECKING:
    from vstpreset.migration.report import Reporter

Groups: TypeAlias = Generator[list[Outcome], None, None]
"""Outcomes as they come: one at a time, or a worker's whole batch."""
_Row: TypeAlias = tuple[object, ...]
"""A named tuple on its way to or from a worker. It pickles far faster without its class."""
_Named = TypeVar("_Named", SourceFile, Outcome)

# Small at first, so that a short run is shared out too.
_FIRST_BATCH_SIZES = (128, 128, 256, 256)
_BATCH_SIZE = 512
_HIDDEN_SOURCES = Note(
    "in-destination", "the presets that were already in the output folder were not converted"
)


class Pipeline:
    def __init__(self, options: Options, cleaner: TemporaryFileCleaner | None = None) -> None:
        destination = options.destination
        if destination and not options.destination_file and os.path.isfile(destination):
            raise UsageError(f"{destination} is a file without a preset's suffix; name a folder")
        self._options, self._output = options, options.output_format
        self._converter = Converter(options)
        self._cleaner = cleaner or TemporaryFileCleaner()
        self._delivery = Delivery(options, self._cleaner)
        self._reader = JobReader(options, self._converter)
        self._recipes = Recipes(self._converter, self._delivery) if suit(options) else None
        self._done = self._total = 0

    def run(self, report: "Reporter | None" = None) -> Groups:
        """Every preset's outcome. After a cancel, they end once all that was written has one."""
        with (
            contextlib.suppress(CancelledError),
            report or contextlib.nullcontext(),
            contextlib.closing(self._groups()) as groups,
        ):
            while True:
                # Only for each step, since the encoding must not reach the caller's code.
                with using_encoding(self._options.encoding):
                    group = next(groups, None)
                if group is None:
                    return
                for outcome in group if report else ():
                    assert report
                    report.add(outcome)
                yield group

    def _groups(self) -> Groups:
        options, destination = self._options, self._options.destination
        check_cancel(options.cancel)
        if Walk(destination, self._output.suffixes).hides_sources(options.paths):
            yield [Outcome(destination or "", "", None, "skipped", notes=(_HIDDEN_SOURCES,))]
        if options.progress:
            self._total = sum(1 for _ in self._find_files())
        files = self._find_files()
        first = list(itertools.islice(files, _FIRST_BATCH_SIZES[0] + 1))
        files = itertools.chain(first, files)
        if (
            len(first) > _FIRST_BATCH_SIZES[0]
            and options.files_are_independent
            and can_use_workers(options.jobs)
        ):
            yield from self._in_workers(files)
            return
        with self._converter:
            for outcome in self._outcomes(files):
                self._advance(done=1)
                yield [outcome]

    def _outcomes(self, files: Iterable[SourceFile]) -> Iterator[Outcome]:
        if self._recipes is None:
            yield from self._stages(files)
            return
        for file in files:
            check_cancel(self._options.cancel)
            if outcome := self._recipes.follow(file):
                yield outcome
            else:
                yield from self._stages([file])

    def _stages(self, files: Iterable[SourceFile]) -> Iterator[Outcome]:
        options, converter, delivery = self._options, self._converter, self._delivery
        jobs = self._read(files)
        if options.destination_file and not self._output.collects:
            jobs = only_job(jobs)
        if options.plugin:
            from vstpreset.migration.read_ahead import in_plugins

            presets = in_plugins(jobs, options, converter, delivery)
        else:
            presets = map(self._reframe, jobs)
        if self._output.collects:
            presets = write_libraries(presets, options, delivery)
        for preset in presets:
            if isinstance(preset, Ready):
                check_cancel(options.cancel)
                preset = delivery.deliver(preset)
            elif preset.plugin:
                preset = preset._replace(plugin=converter.resolver.named(preset.plugin))
            yield preset

    def _find_files(self) -> Iterator[SourceFile]:
        options, suffixes = self._options, self._output.suffixes
        if options.install or options.destination_file:
            return Walk("", suffixes, unique=False).files(options.paths)
        return Walk(options.destination, suffixes).files(options.paths)

    def _read(self, files: Iterable[SourceFile]) -> Iterator[Job | Outcome]:
        """A job for each preset. The total, which took each file for one, is put right."""
        options, collects = self._options, self._output.collects
        for file in files:
            check_cancel(options.cancel)
            jobs: Iterable[Job | Outcome] = ()
            if file.error or not (collects and is_earlier_library(file, options)):
                jobs = self._reader.jobs(file)
            expected, found = 1, 0
            for found, job in enumerate(jobs, 1):
                if (known := found + (job.following if isinstance(job, Job) else 0)) > expected:
                    self._advance(total=known - expected)
                    expected = known
                yield job
            if found != expected:
                self._advance(total=found - expected)

    def _reframe(self, job: Job | Outcome) -> Ready | Outcome:
        if isinstance(job, Outcome):
            return job
        plan = None
        try:
            plan = self._converter.plan(job.preset)
            return Ready(job, plan, self._converter.reframe(job.preset, plan))
        except Error as error:
            return job.failure(error, plan)

    def _advance(self, done: int = 0, total: int = 0) -> None:
        self._done += done
        self._total += total
        if self._options.progress and (done or total):
            self._options.progress(self._done, self._total)

    # The same stages, on batches of files in several processes.

    def _in_workers(self, files: Iterator[SourceFile]) -> Groups:
        options = self._options
        sizes = itertools.chain(_FIRST_BATCH_SIZES, itertools.repeat(_BATCH_SIZE))
        rows: Iterator[_Row] = map(tuple, files)
        batches = itertools.takewhile(bool, (list(itertools.islice(rows, size)) for size in sizes))
        plain = dataclasses.replace(options, notify=None, cancel=None, progress=None)
        worker = _Worker(plain, self._cleaner)
        with contextlib.closing(map_batches(worker, batches, options.jobs, options.cancel)) as done:
            for outcomes, notices, more in done:
                for notice in notices if options.notify else ():
                    assert options.notify
                    options.notify(notice)
                self._advance(len(outcomes), more)
                yield _named(Outcome, outcomes)
        check_cancel(options.cancel)


class _Batch(NamedTuple):
    outcomes: list[_Row]
    notices: list[Note]
    more: int
    """How many more presets than files there were."""


class _Worker:
    """Converts batches in another process. It is sent plain data, and none of the caller's code."""

    def __init__(self, options: Options, cleaner: TemporaryFileCleaner) -> None:
        self._options, self._cleaner = options, cleaner
        self._notices: list[Note] = []
        self._pipeline: Pipeline | None = None

    def __call__(self, files: list[_Row]) -> _Batch:
        if self._pipeline is None:
            options = dataclasses.replace(
                self._options, notify=self._notices.append, cancel=HUNG_UP
            )
            self._pipeline = Pipeline(options, self._cleaner)
        pipeline, outcomes = self._pipeline, list[_Row]()
        self._notices.clear()  # the parent has told of the map file itself
        pipeline._total = 0
        with contextlib.suppress(CancelledError):
            for outcome in pipeline._outcomes(_named(SourceFile, files)):
                outcomes.append(tuple(outcome))
        return _Batch(outcomes, self._notices, pipeline._total)


def _named(kind: type[_Named], rows: list[_Row]) -> list[_Named]:
    return list(map(tuple.__new__, itertools.repeat(kind), rows))
