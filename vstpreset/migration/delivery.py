"""Where a converted preset goes, and writing it there without losing anything."""

import functools
import os
from collections.abc import Mapping
from typing import NamedTuple

from vstpreset.format.au import AuPreset
from vstpreset.format.plugin_ref import PluginRef
from vstpreset.format.presets import Preset, UnidentifiedState
from vstpreset.format.vst2 import Vst2Bank, Vst2Preset, Vst2Program
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.migration.converter import Plan
from vstpreset.migration.jobs import Job
from vstpreset.migration.options import NATIVE, RAW, Options
from vstpreset.resolver.targets import SCAN
from vstpreset.results import Converted, Outcome, Status
from vstpreset.system.data import Data
from vstpreset.system.errors import ConversionError, Error, FileError
from vstpreset.system.files import system_path
from vstpreset.system.names import UniqueNames, collision_key, flat_name
from vstpreset.system.notes import Note
from vstpreset.system.paths import true_path
from vstpreset.system.saving import NOT_REPLACED, save
from vstpreset.system.temporary_files import TemporaryFileCleaner

_NATIVE_SUFFIXES = {
    Vst3Preset: ".vstpreset",
    Vst2Program: ".fxp",
    Vst2Bank: ".fxb",
    AuPreset: ".aupreset",
}
_IS_SOURCE = (
    "is one of the files being converted, which are never replaced; give {@destination} "
    "another place"
)
_NAME_OF_SOURCE = Note("is-source", "the file of that name " + _IS_SOURCE)
_NO_NAMES = (
    "DAWs look in a folder with the vendor's and the plugin's name, and these are not known; "
    "{scan}, or give `name` and `vendor` in a {@map}"
)
_AS_FLOATS = Note(
    "raw-values", "the preset is parameter values, written as big-endian 32-bit floats"
)
_NO_CONTROLLER = Note("controller-dropped", "the controller's state was left out")


class Ready(NamedTuple):
    """A preset that is converted, and has yet to be written."""

    job: Job
    plan: Plan
    converted: Converted
    path: str | None = None
    """Where it goes, if that had to be settled beforehand."""

    def outcome(self, path: str, status: Status, notes: tuple[Note, ...]) -> Outcome:
        job, plan, converted, _ = self
        if status == "skipped":
            return skipped(job.source, job.name, path, notes, plan.plugin)
        _, route, own_notes, proof, heard, _ = converted
        outcome = Outcome(
            job.source, job.name, path, status, route, proof, own_notes + notes, None, plan.plugin
        )
        return outcome.with_heard(heard) if heard else outcome


class Delivery:
    def __init__(self, options: Options, cleaner: TemporaryFileCleaner) -> None:
        self._options, self._cleaner = options, cleaner
        self._output = options.output_format
        self._file = options.destination_file
        self._names = UniqueNames()

    def path_for(self, job: Job, preset: Preset, plan: Plan) -> str:
        """Where a job's preset goes. `preset` is of the kind to be written."""
        suffix = self._output.suffixes[0]
        if self._output == NATIVE:
            suffix = _NATIVE_SUFFIXES[type(preset)]
            if self._file and not self._file.lower().endswith(suffix):
                template = "the preset's own format is {suffix}; give {@destination} a folder"
                raise ConversionError(Note("other-suffix", template, suffix=suffix))
        if self._options.install:
            # A preset that changes class still names the old plugin, whose folder this is not.
            keeps_plugin = (
                not isinstance(job.preset, Vst3Preset) or job.preset.identity == preset.identity
            )
            return self._install_path(job, {**(preset.info if keeps_plugin else {}), **plan.tags})
        if self._file:
            return self._file
        if self._options.flat and (top := self._options.destination):
            return self._claim(job, top, _parts(job.folder.removeprefix(top)), suffix)
        return mirrored_path(job.folder, job.stem, suffix)

    def deliver(self, ready: Ready) -> Outcome:
        job, plan, converted, path = ready
        try:
            path = path or self.path_for(job, converted.preset, plan)
            data, notes = self._encode(job, converted.preset)
            status, remark = self.save(path, data, job.source)
        except Error as error:
            return job.failure(error, plan)
        return ready.outcome(path, status, (*notes, remark) if remark else notes)

    def save(self, path: str, data: Data, source: str) -> tuple[Status, Note | None]:
        options = self._options
        force = options.force and not self._is_source(path, source)
        status, remark = save(
            path, data, force=force, dry_run=options.dry_run, cleaner=self._cleaner
        )
        if remark is NOT_REPLACED and self._is_source(path, source):
            if options.force:
                raise FileError(Note("is-source", "{path} " + _IS_SOURCE, path=path))
            return status, _NAME_OF_SOURCE
        return status, remark

    @functools.cached_property
    def _sources(self) -> tuple[frozenset[str], list[str], str]:
        """The true paths of all sources, of those that are folders, and of the destination."""
        real, destination = list(map(true_path, self._options.paths)), self._options.destination
        folders = [os.path.join(path, "") for path in real if os.path.isdir(system_path(path))]
        return (
            frozenset(real),
            folders,
            os.path.join(true_path(destination), "") if destination else "",
        )

    def _is_source(self, path: str, own_source: str) -> bool:
        try:
            if os.path.samefile(system_path(path), system_path(own_source)):
                return True
        except OSError:
            return False
        real, (named, folders, home) = true_path(path), self._sources
        # A destination below a source folder is not searched, so what it holds is no source.
        home = home if os.path.join(real, "").startswith(home) else ""
        return real in named or any(
            real.startswith(folder) and len(home) <= len(folder) for folder in folders
        )

    def _encode(
        self,
        job: Job,
        preset: Preset,
    ) -> tuple[Data, tuple[Note, ...]]:
        if self._output == RAW:
            return _raw(preset)
        is_vst2_file = self._output == NATIVE or self._output.takes.startswith("vst2")
        if is_vst2_file and isinstance(preset, Vst2Preset) and not job.is_from_json:
            return preset.build(), ()  # without the old file's quirks, which some hosts refuse
        container = self._output.container
        return preset.to_data() if container is None else container.writer.write([preset]), ()

    def _install_path(self, job: Job, tags: Mapping[str, str]) -> str:
        from vstpreset.library import plugin_subfolder
        from vstpreset.library.installing import install_folder

        vendor, plugin = tags.get("PlugInVendor"), tags.get("PlugInName")
        if not vendor or not plugin:
            template = _NO_NAMES
            if old_id := PluginRef.of(job.preset).id:
                template += ', as in "{id}" = {{ name = "...", vendor = "..." }}'
            note = Note("no-names", template, scan=SCAN, id=old_id)
            raise ConversionError(note, "no-target")
        parts = _parts(job.folder)
        for name in plugin_subfolder(vendor, plugin).split(os.sep):
            if parts and collision_key(parts[0]) == collision_key(name):
                del parts[0]
        top = os.path.normpath(install_folder(vendor, plugin))
        return self._claim(job, top, parts, self._output.suffixes[0])

    def _claim(self, job: Job, top: str, folders: list[str], suffix: str) -> str:
        """A path below `top` that no earlier preset of this run has."""
        parts = [*folders, job.stem]
        stem = os.path.join(top, *([flat_name(parts)] if self._options.flat else parts))
        if true_path(stem + suffix) == true_path(job.source):
            return stem + suffix
        return self._names.claim(stem, suffix)


def skipped(
    source: str, name: str, path: str, notes: tuple[Note, ...], plugin: PluginRef
) -> Outcome:
    """The outcome of a file left alone. Only the last note, which says why, is about that file."""
    return Outcome(source, name, path, "skipped", notes=notes[-1:], plugin=plugin)


def mirrored_path(folder: str, stem: str, suffix: str) -> str:
    return f"{_prefix(folder)}{stem}{suffix}"


def _parts(folder: str) -> list[str]:
    return [name for name in folder.split(os.sep) if name]


@functools.lru_cache(maxsize=64)
def _prefix(folder: str) -> str:
    return os.path.join(folder, "")


def _raw(
    preset: Preset,
) -> tuple[Data, tuple[Note, ...]]:
    payload = preset.payload
    if payload is None:
        raise ConversionError("the preset holds no bytes of the plugin's own", "empty")
    if isinstance(preset, Vst2Preset) and preset.chunk is None:
        return payload, (_AS_FLOATS,)
    has_controller = isinstance(preset, Vst3Preset | UnidentifiedState) and preset.controller
    return payload, (_NO_CONTROLLER,) if has_controller else ()
