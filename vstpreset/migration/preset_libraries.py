"""Delivery to a format in which one file gathers all presets of a plugin."""

import os
from collections.abc import Iterable, Iterator

from vstpreset.format.plugin_ref import PluginRef
from vstpreset.migration.delivery import Delivery, Ready
from vstpreset.migration.options import Options
from vstpreset.migration.sources import SourceFile
from vstpreset.results import Outcome
from vstpreset.system.errors import ConversionError, Error, check_cancel
from vstpreset.system.names import UniqueNames, safe_name
from vstpreset.system.notes import Note
from vstpreset.system.paths import true_path

_SEVERAL_PLUGINS = Note(
    "several-plugins",
    "a library holds one plugin's presets, and these are for several; give {@destination} a folder",
)


def is_earlier_library(file: SourceFile, options: Options) -> bool:
    """Whether it is a library from the last run, which must not be gathered into the next."""
    if file.is_named:
        return False
    places = (true_path(file.path), true_path(os.path.dirname(file.path)))
    is_at_home = not options.destination or true_path(options.destination) in places
    return is_at_home and file.path.lower().endswith(options.output_format.suffixes)


def write_libraries(
    presets: Iterable[Ready | Outcome], options: Options, delivery: Delivery
) -> Iterator[Outcome]:
    libraries: dict[object, list[Ready]] = {}
    for ready in presets:
        if isinstance(ready, Outcome):
            yield ready
        else:
            libraries.setdefault(PluginRef.of(ready.converted.preset).key, []).append(ready)
    names = UniqueNames()
    for members in libraries.values():
        check_cancel(options.cancel)
        try:
            if options.destination_file and len(libraries) > 1:
                raise ConversionError(_SEVERAL_PLUGINS)
            yield from _write_library(members, names, options, delivery)
        except Error as error:
            yield from (one.job.failure(error, one.plan) for one in members)


def _write_library(
    members: list[Ready], names: UniqueNames, options: Options, delivery: Delivery
) -> list[Outcome]:
    output = options.output_format
    assert output.container is not None
    labels = UniqueNames()
    for job, plan, converted, _ in members:
        converted.preset.name = labels.claim(job.name if job.preset.name else job.stem)
        converted.preset.info.update(plan.tags)
    source, first = members[0].job.source, members[0].converted.preset
    folder = options.destination or os.path.dirname(source)
    stem = safe_name(first.info.get("PlugInName") or first.identity)
    path = options.destination_file or os.path.join(folder, names.claim(stem, output.suffixes[0]))
    data = output.container.writer.write([one.converted.preset for one in members])
    status, remark = delivery.save(path, data, source)
    return [one.outcome(path, status, (remark,) if remark else ()) for one in members]
