from typing import TYPE_CHECKING, Annotated

import typer

from vstpreset.format.containers import identify
from vstpreset.format.explanation import details_of, ids_in_words, kind_of, parts_of
from vstpreset.format.presets import Damaged, Preset
from vstpreset.format.reading import Omissions, load, presets_in
from vstpreset.system.errors import Error, FormatError

from .. import options, output
from ..declaring import with_groups
from ..files import for_each_file

if TYPE_CHECKING:
    from vstpreset.host import Reading

_LABELS = {"vst2_id": "VST2 id", "au_id": "AU id", "class_id_origin": ""}


@with_groups
def command(
    paths: Annotated[
        list[str],
        typer.Argument(metavar="FILE...", help="Presets, banks, DAW projects or folders."),
    ],
    plugin: options.AskedPlugin = None,
    plugin_class: options.PluginClassName = None,
    *,
    settings: options.Host,
    db: options.Database = None,
    encoding: options.Encoding = None,
    as_json: options.Json = False,
) -> None:
    def report(path: str, error: Error) -> None:
        message = output.about(path, error)
        output.error(message)
        if as_json:
            output.emit_json({"path": path, "error": message})

    def explain(path: str, is_named: bool) -> bool:
        source = load(path, lazy=True)
        container = identify(source)
        all_well, count, omissions = True, 0, Omissions()
        for preset in presets_in(source, container, omissions=omissions):
            count += 1
            if isinstance(preset, Damaged):
                report(path, FormatError(output.about(preset.name, preset.reason)))
                all_well = False
                continue
            readings, warnings = None, list(preset.warnings)
            try:
                if checker:
                    readings, doubts = checker.readings(preset)
                    warnings += doubts
            except Error as error:
                report(path, error)
                all_well = False
            if as_json:
                output.emit_json(_record(path, container.name, preset, readings, warnings))
            else:
                _print(f"{path}: {container.title}", preset, readings, warnings)
        if not count:
            output.note(f"{path}: the {container.title} holds no VST or AU plugin state")
        if omissions:
            output.note(output.about(path, omissions.note))
        return all_well

    with options.checker_for(plugin, plugin_class, db, settings) as checker:
        for_each_file(paths, explain, report)


def _record(
    path: str, container: str, preset: Preset, readings: "list[Reading] | None", warnings: list[str]
) -> dict[str, object]:
    record: dict[str, object] = {
        "path": path,
        "format": container,
        "kind": kind_of(preset),
        "name": preset.name,
        **ids_in_words(preset),
        **details_of(preset),
        "chunks": parts_of(preset),
        "info": preset.info.as_dict(),
        "warnings": warnings,
    }
    if readings is not None:
        record["parameters"] = list(map(output.reading_record, readings))
    return record


def _print(
    title: str, preset: Preset, readings: "list[Reading] | None", warnings: list[str]
) -> None:
    output.paragraph(title, style="heading")
    facts = {"name": preset.name or None, **ids_in_words(preset), **details_of(preset)}
    rows: list[tuple[str, object]] = []
    for key, value in facts.items():
        if isinstance(value, list):
            rows += [(f"program {number}", name) for number, name in enumerate(value)]
        elif value is not None:
            rows.append((_LABELS.get(key, key.replace("_", " ")), value))
    for part in parts_of(preset):
        where = f" at offset {part['offset']}" if "offset" in part else ""
        rows.append((f"chunk {part['id']}", f"{part['size']} bytes{where}"))
    rows += [("tag", f"{key} = {value}") for key, value in preset.info.items()]
    rows += [("warning", warning) for warning in warnings]
    output.table((), rows, "  ")
    if readings:
        output.say("  parameters", "heading")
        output.table(
            (), [(reading.parameter.name, output.value(reading)) for reading in readings], "    "
        )
