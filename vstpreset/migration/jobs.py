"""Turns a source file into one job for each preset that is to be written."""

import contextlib
import os
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from vstpreset.format.containers import Container, identify
from vstpreset.format.framings.banks import Programs, split_programs
from vstpreset.format.plugin_ref import PluginRef
from vstpreset.format.presets import Damaged, Preset
from vstpreset.format.reading import Omissions, load, presets_in
from vstpreset.format.source import Source
from vstpreset.format.vst2 import Vst2Bank
from vstpreset.migration.converter import Converter, Plan, plugin_of_failure
from vstpreset.migration.options import NATIVE, RAW, Options
from vstpreset.migration.routes.offline import RawState
from vstpreset.migration.sources import SourceFile
from vstpreset.results import Outcome
from vstpreset.system.errors import ConversionError, Error, FormatError, NotAPresetError
from vstpreset.system.names import UniqueNames, safe_name
from vstpreset.system.notes import Note

_AMONG_OTHERS = Note(
    "among-others",
    "its file holds several plugins, and this preset may not be for the target; "
    "name a target for each with {@map}, or take them out first with {@to=native}",
)
_ONE_FILE = Note(
    "several-presets",
    "there are several presets and {@destination} names one file; give it a folder",
)


class Job(NamedTuple):
    source: str
    name: str
    preset: Preset
    folder: str
    stem: str
    is_from_json: bool = False
    following: int = 0
    """How many more programs its bank has."""

    def failure(self, error: Error, plan: Plan | None = None) -> Outcome:
        """Its outcome. The message names the preset too, unless its file's name says it all."""
        is_plain = Source(b"", self.source).name in (self.name, self.stem)
        subject = self.source if is_plain else f"{self.source}: {self.name}"
        plugin = plugin_of_failure(self.preset, plan)
        return Outcome.of_error(self.source, self.name, error, plugin, subject)


class JobReader:
    def __init__(self, options: Options, converter: Converter) -> None:
        self._options, self._converter = options, converter
        self._output = options.output_format
        self._is_one_file = options.destination_file is not None and not self._output.collects
        names_target = options.class_id or options.like or options.plugin or options.au_id
        self._has_one_target = bool(names_target) and not options.plugin and self._output != NATIVE
        self._raw_suffixes = RAW.suffixes if names_target else ()

    def jobs(self, file: SourceFile) -> Iterator[Job | Outcome]:
        """A file's jobs, and an outcome for what cannot be read. What is no preset gives none."""
        if file.error:
            yield Outcome.of_error(file.path, "", file.error)
            return
        try:
            source = load(file.path, lazy=True)
            container = self._container(source, file)
            if container is None:
                raw = RawState(component=source.data, name=source.name)
                yield Job(file.path, raw.name, raw, file.folder, file.stem)
            else:
                yield from self._jobs(file, source, container)
        except Error as error:
            if file.is_failure(error):
                yield Outcome.of_error(file.path, Source(b"", file.path).name, error)

    def _container(self, source: Source, file: SourceFile) -> Container | None:
        """None for a plugin's bare bytes, which nothing but the user's word can identify."""
        if self._options.from_format:
            return None
        if not self._raw_suffixes:
            return identify(source)
        suffix = file.suffix
        if suffix == self._raw_suffixes[0] and (file.is_named or self._output != RAW):
            return None
        try:
            return identify(source)
        except NotAPresetError:
            if file.is_named and suffix in self._raw_suffixes:
                return None
            raise

    def _jobs(
        self, file: SourceFile, source: Source, container: Container
    ) -> Iterator[Job | Outcome]:
        is_single, is_json = container.holds == "preset", container.name == "json"
        folder = file.folder if is_single else os.path.join(file.folder, file.subfolder)
        names = None if is_single else UniqueNames()
        found, omissions = False, Omissions()
        is_mixed = not is_single and self._has_one_target and _holds_several(source, container)
        for preset in presets_in(source, container, omissions=omissions):
            found = True
            name = preset.name or source.name
            if isinstance(preset, Damaged):
                error = FormatError(preset.reason)
                yield Outcome.of_error(file.path, name, error, None, f"{file.path}: {name}")
                continue
            stem = file.stem if names is None else names.claim(safe_name(name))
            job = Job(file.path, name, preset, folder, stem, is_json)
            jobs: Iterable[Job | Outcome] = (job,)
            # The JSON form of a bank goes back to the file that it came from.
            if isinstance(preset, Vst2Bank) and not (is_json and self._output == NATIVE):
                # In NKS and in a DAW's preset, a bank stands for one sound.
                is_bank_file = is_single and container.takes is not None
                subfolder = os.path.join(folder, file.subfolder if is_single else stem)
                jobs = self._of_bank(job, preset, is_bank_file, subfolder)
            yield from map(self._if_meant, jobs) if is_mixed else jobs
        if not found:
            note = Note(
                "no-state", "the {what} holds no VST or AU plugin state", what=container.title
            )
            yield Outcome(file.path, source.name, None, "skipped", notes=(note,))
        if omissions and self._options.notify:
            self._options.notify(
                Note("omitted", "{path}: {what}", path=file.path, what=str(omissions))
            )

    def _if_meant(self, job: Job | Outcome) -> Job | Outcome:
        """The job, or a failure if the one target that was named may be another plugin."""
        if isinstance(job, Outcome) or self._converter.resolver.is_meant(PluginRef.of(job.preset)):
            return job
        return job.failure(ConversionError(_AMONG_OTHERS, "foreign"))

    def _of_bank(
        self, job: Job, bank: Vst2Bank, is_bank_file: bool, folder: str
    ) -> Iterator[Job | Outcome]:
        try:
            programs = self._programs(bank, is_bank_file)
        except Error as error:
            yield job.failure(error)
            return
        if programs is None:
            yield job
            return
        names, (count, each_program) = UniqueNames(), programs
        for number, program in enumerate(each_program, 1):
            name = f"Program {number}"
            if isinstance(program, Error):
                yield job._replace(name=name).failure(program)
                continue
            stem = names.claim(safe_name(program.name, name))
            name = program.name or name
            yield Job(job.source, name, program, folder, stem, job.is_from_json, count - number)

    def _programs(self, preset: Vst2Bank, is_bank_file: bool) -> Programs | None:
        """The programs to write one by one, or None to keep the preset whole.

        A bank inside another format's state stands for its current program, so it is never split.
        """
        output, options = self._output, self._options
        uses_plugins = options.plugin or options.from_plugin
        if output.takes == "vst2-bank":
            return None
        if self._is_one_file:
            takes_one = output.takes == "vst2-program" or options.plugin
            if takes_one and (count := len(preset.programs)) > 1:
                template = "the bank holds {count} programs; give {@destination} a folder"
                raise ConversionError(Note("several-presets", template, count=count))
            return None
        if preset.chunk is None:
            is_kept = output.name == "json"
        else:
            is_kept = (
                (output.takes == "any" and not options.from_plugin)
                or (output.takes == "plugin-format" and not uses_plugins)
                or not is_bank_file  # in a project it stands for the one sound the track had
            )
        if is_kept:
            return None
        programs = split_programs(preset)
        if programs is None and uses_plugins:
            return self._converter.split_bank(preset)
        if programs == []:
            raise ConversionError("the bank holds no programs", "empty")
        return None if programs is None else (len(programs), programs)


def _holds_several(source: Source, container: Container) -> bool:
    plugins = set()
    with contextlib.suppress(Error):  # the second reading reports it
        for preset in presets_in(source, container):
            if not isinstance(preset, Damaged):
                plugins.add(PluginRef.of(preset).key)
            if len(plugins) > 1:
                break
    return len(plugins) > 1


def only_job(jobs: Iterable[Job | Outcome]) -> Iterator[Job | Outcome]:
    """The one job, for a destination that is one file. Where there are several, each fails."""
    first: Job | None = None
    has_several = False
    for job in jobs:
        if isinstance(job, Outcome):
            yield job
        elif first is None:
            first = job
        else:
            yield from map(_one_of_several, [job] if has_several else [first, job])
            has_several = True
    if first is not None and not has_several:
        yield first


def _one_of_several(job: Job) -> Outcome:
    return job.failure(ConversionError(_ONE_FILE))
