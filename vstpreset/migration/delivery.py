"""Where a converted preset goes, and writing it there without losing anything."""

import functools
import os
from collections.abc import Mapping, Sequence

from vstpreset.format.au import AuPreset
from vstpreset.format.presets import Preset, UnidentifiedState
from vstpreset.format.vst2 import Vst2Bank, Vst2Preset, Vst2Program
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.migration.jobs import Job
from vstpreset.migration.options import NATIVE, RAW, Options
from vstpreset.results import Converted, Result, Status
from vstpreset.system.data import Data
from vstpreset.system.errors import ConversionError, FileError
from vstpreset.system.files import system_path
from vstpreset.system.names import UniqueNames, collision_key, flat_name
from vstpreset.system.paths import true_path
from vstpreset.system.saving import NOT_REPLACED, save
from vstpreset.system.temporary_files import TemporaryFileCleaner

_NATIVE_SUFFIXES = {
    Vst3Preset: ".vstpreset",
    Vst2Program: ".fxp",
    Vst2Bank: ".fxb",
    AuPreset: ".aupreset",
}
_IS_SOURCE = "is one of the files being converted, which are never replaced; give -o another place"


def result_of(
    job: Job,
    converted: Converted,
    path: str,
    status: Status,
    remark: str | None,
    notes: Sequence[str] = (),
) -> Result:
    """A file that was left alone gets no route, proof or notes: they would be of another."""
    if status == "skipped":
        result = Result(job.source, job.name, path, status, message=remark or "")
        return job.completed(result, None, converted.plugin_tags)
    message = "; ".join(filter(None, (*job.preset.warnings, *converted.notes, *notes, remark)))
    result = Result(job.source, job.name, path, status, converted.route, converted.proof, message)
    return job.completed(result, converted.heard, converted.plugin_tags)


class Delivery:
    def __init__(self, options: Options, sources: Sequence[str]) -> None:
        self._options = options
        self._output = options.output_format
        self._file = options.destination_file
        self._names = UniqueNames()
        self._cleaner = TemporaryFileCleaner()
        real = [true_path(source) for source in sources]
        self._named_sources = frozenset(real)
        self._source_folders = [
            os.path.join(path, "") for path in real if os.path.isdir(system_path(path))
        ]
        self._home = options.destination and os.path.join(true_path(options.destination), "")

    def path_for(self, job: Job, preset: Preset, tags: Mapping[str, str] | None) -> str:
        """`preset` is of the kind to be written, and `tags` name its plugin."""
        suffix = self._output.suffixes[0]
        if self._output == NATIVE:
            suffix = _NATIVE_SUFFIXES[type(preset)]
            if self._file and not self._file.lower().endswith(suffix):
                raise ConversionError(f"the preset's own format is {suffix}; give -o a folder")
        if self._options.install:
            # A preset that changes class still names the old plugin, whose folder this is not.
            keeps_plugin = (
                not isinstance(job.preset, Vst3Preset) or job.preset.identity == preset.identity
            )
            return self._install_path(
                job, {**(preset.info if keeps_plugin else {}), **(tags or {})}
            )
        if self._file:
            return self._file
        if self._options.flat and (top := self._options.destination):
            return self._claim(job, top, _parts(job.folder.removeprefix(top)), suffix)
        return _prefix(job.folder) + job.stem + suffix

    def deliver(self, job: Job, converted: Converted, path: str | None = None) -> Result:
        preset = converted.preset
        path = path or self.path_for(job, preset, converted.plugin_tags)
        notes: list[str] = []
        data = self._encode(job, preset, notes)
        status, remark = self.save(path, data, job.source)
        return result_of(job, converted, path, status, remark, notes)

    def save(self, path: str, data: Data, source: str) -> tuple[Status, str | None]:
        options = self._options
        force = options.force and not self._is_source(path, source)
        status, remark = save(
            path, data, force=force, dry_run=options.dry_run, cleaner=self._cleaner
        )
        if remark == NOT_REPLACED and self._is_source(path, source):
            if options.force:
                raise FileError(f"{path} {_IS_SOURCE}")
            return status, f"the file of that name {_IS_SOURCE}"
        return status, remark

    def _is_source(self, path: str, own_source: str) -> bool:
        try:
            if os.path.samefile(system_path(path), system_path(own_source)):
                return True
        except OSError:
            return False
        real = true_path(path)
        # A destination below a source folder is not searched, so what it holds is no source.
        home = self._home if self._home and os.path.join(real, "").startswith(self._home) else ""
        return real in self._named_sources or any(
            real.startswith(folder) and len(home) <= len(folder) for folder in self._source_folders
        )

    def _encode(self, job: Job, preset: Preset, notes: list[str]) -> Data:
        if self._output == RAW:
            return _raw(preset, notes)
        is_vst2_file = self._output == NATIVE or self._output.takes.startswith("vst2")
        if is_vst2_file and isinstance(preset, Vst2Preset) and job.origin != "json":
            return preset.build()  # without the old file's quirks, which some hosts refuse
        container = self._output.container
        return preset.to_data() if container is None else container.writer.write([preset])

    def _install_path(self, job: Job, tags: Mapping[str, str]) -> str:
        from vstpreset.library import plugin_subfolder
        from vstpreset.library.installing import install_folder

        vendor, plugin = tags.get("PlugInVendor"), tags.get("PlugInName")
        if not vendor or not plugin:
            example = f', as in "{job.preset.identity}" = {{ name = "...", vendor = "..." }}'
            raise ConversionError(
                "DAWs look in a folder with the vendor's and the plugin's name, and these are "
                "not known; run `vstpreset plugins --scan`, or give `name` and `vendor` in a "
                "--map" + (example if job.preset.identity else ""),
                "no-target",
            )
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


def _parts(folder: str) -> list[str]:
    return [name for name in folder.split(os.sep) if name]


@functools.lru_cache(maxsize=64)
def _prefix(folder: str) -> str:
    return os.path.join(folder, "")


def _raw(preset: Preset, notes: list[str]) -> Data:
    payload = preset.payload
    if payload is None:
        raise ConversionError("the preset holds no bytes of the plugin's own", "empty")
    if isinstance(preset, Vst2Preset) and preset.chunk is None:
        notes.append("the preset is parameter values, written as big-endian 32-bit floats")
    elif isinstance(preset, Vst3Preset | UnidentifiedState) and preset.controller:
        notes.append("the controller's state was left out")
    return payload
