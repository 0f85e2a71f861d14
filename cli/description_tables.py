"""What a plugin says of itself, as the tables of `inspect`."""

import collections
from collections.abc import Iterable, Iterator, Sequence

from vstpreset.format.class_id import format_code
from vstpreset.host import (
    Description,
    MidiMapping,
    NoteExpressionType,
    PluginClass,
    ProgramList,
    Unit,
)

from . import output
from .tables import Column
from .value_ranges import ValueRange

# In a terminal. Thousands of programs would push the parameters out of sight.
_MOST_LISTED = 16
_CONTROLLERS = {128: "channel pressure", 129: "pitch bend", 130: "program change"}
_SPEAKERS = {1 << 19: "mono", 0b11: "stereo"}
_PHYSICAL_CONTROLS = {"x": "X (bend)", "y": "Y (timbre)", "pressure": "pressure"}
_CLASS_COLUMNS = (
    Column("Name", "name"),
    Column("Id", "whole"),
    Column("Category", "wrap", 2),
    Column("Version", "whole", 1),
)
_BUS_COLUMNS = (
    Column("Kind", "whole"),
    "No.",
    "Name",
    "Channels",
    "Role",
    Column("Speakers", "whole", 1),
    "Unit",
    "Feeds",
)
_PARAMETER_COLUMNS = (
    Column("Id", "whole"),
    Column("Name", "name"),
    "Value",
    Column("Default", "wrap", 1),
    "Range",
    Column("Unit", "wrap", 2),
    "Flags",
)
_EXPRESSION_COLUMNS = (
    Column("Id", "whole"),
    "Name",
    "Kind",
    "Default",
    "Range",
    "Control",
    Column("Bus", "whole", 4),
    Column("Channels", "wrap", 3),
    Column("Parameter", "whole", 2),
    Column("Flags", "wrap", 1),
)


def print_classes(classes: Sequence[PluginClass]) -> None:
    output.table(_CLASS_COLUMNS, map(_class_row, classes))


def print_description(
    about: Description,
    value_ranges: Sequence[ValueRange],
    expressions: Sequence[NoteExpressionType],
    *,
    everything: bool,
) -> None:
    most_listed = None if everything or not output.terminal else _MOST_LISTED
    plugin, units = about.plugin_class, {unit.id: unit.name for unit in about.units}
    facts = (
        ("Vendor", plugin.vendor),
        ("Version", plugin.version),
        ("Category", plugin.category),
        ("Id", _id(plugin)),
        ("Replaces", ", ".join(plugin.replaces)),
        ("Path", plugin.path),
        ("Flags", ", ".join(sorted(about.flags))),
        ("Latency", _frames(about.latency, about.sample_rate)),
        ("Tail", _frames(about.tail, about.sample_rate)),
        ("Sample sizes", ", ".join(f"{bits}-bit" for bits in about.sample_sizes)),
    )
    output.say(f"{plugin.name} ({plugin.format})", "heading")
    output.table((), [fact for fact in facts if fact[1]], "  ")
    others = [each for each in about.classes if each.id != plugin.id]
    if most_listed is not None and len(others) > most_listed:
        output.paragraph(
            f"  Its file holds {len(others):,} other plugins; --all lists them", style="faint"
        )
    else:
        _section("Also in the module", _CLASS_COLUMNS, map(_class_row, others))
    _section(
        "Buses",
        _BUS_COLUMNS,
        (
            (
                f"{bus.media} {bus.direction}",
                bus.number,
                bus.name,
                bus.channels,
                ("aux" if bus.aux else "main") + ("" if bus.default_active else ", inactive"),
                _speakers(bus.speakers),
                None if bus.unit_id is None else units.get(bus.unit_id, bus.unit_id),
                None if bus.routed_to is None else f"audio output {bus.routed_to}",
            )
            for bus in about.buses
        ),
    )
    has_automation = any("automatable" in each.flags for each in about.parameters)
    _section(
        "Parameters",
        _PARAMETER_COLUMNS,
        (
            _parameter_row(value_range, units if len(units) > 1 else {}, has_automation)
            for value_range in value_ranges
        ),
    )
    shown = {
        value_range.now.parameter.id: value_range.now.parameter.name for value_range in value_ranges
    }
    left_out = [each for each in about.parameters if each.id not in shown]
    proxies = sum("midi-proxy" in each.flags for each in left_out)
    for count, what in (
        (len(left_out) - proxies, "that the plugin hides"),
        (proxies, "that only stand in for MIDI controllers"),
    ):
        if count:
            output.paragraph(f"  and {count:,} {what}; --all lists them", style="faint")
    _section("Units", ("Id", "Name", "Program list", "Data"), _unit_rows(about))
    for each in about.program_lists:
        rows = list(_program_rows(each))[:most_listed]
        _section(_list_title(each), ("No.", "Name", "Attributes", "Pitch names"), rows)
        if more := len(each.programs) - len(rows):
            output.paragraph(f"  and {more:,} more; --all lists them", style="faint")
    mapped = [each for each in about.midi_mappings if each.parameter_id in shown]
    _section(
        "MIDI controllers",
        ("Controller", "Bus", "Channels", "Parameter"),
        _midi_rows(mapped, shown),
    )
    _section("Note expression", _EXPRESSION_COLUMNS, _expression_rows(expressions))


def _section(title: str, headers: Sequence[str | Column], rows: Iterable[Sequence[object]]) -> None:
    """A table without its empty columns; nothing if it has no rows."""
    columns = zip(headers, zip(*rows, strict=True), strict=False)
    kept = [(header, cells) for header, cells in columns if not {*cells} <= {None, ""}]
    if kept:
        output.say()
        output.paragraph(title, style="heading")
        lines = zip(*(cells for _, cells in kept), strict=True)
        output.table([header for header, _ in kept], lines, "  ")


def _id(plugin: PluginClass) -> str:
    code = format_code(int(plugin.id, 16)) if plugin.format == "VST2" else plugin.id
    return plugin.id if code == plugin.id else f"{plugin.id} ({code})"


def _class_row(plugin: PluginClass) -> tuple[str, ...]:
    return plugin.name, _id(plugin), plugin.category, plugin.version


def _speakers(mask: int | None) -> str | None:
    if mask is None:
        return None
    return _SPEAKERS.get(mask, hex(mask)) if output.terminal else hex(mask)


def _frames(count: int | None, rate: float) -> str:
    if not count:
        return "endless" if count is None else "none"
    return f"{output.counted(count, 'sample')} at {rate:g} Hz ({count / rate * 1000:.1f} ms)"


def _parameter_row(
    value_range: ValueRange, units: dict[int, str], has_automation: bool
) -> tuple[object, ...]:
    parameter = value_range.now.parameter
    span = (", " if value_range.is_choice else " to ").join(map(output.value, value_range.span))
    if parameter.step_count > 0 and not value_range.is_choice:
        span += f" ({parameter.step_count + 1:,} values)"
    flags = parameter.flags
    if output.terminal:  # where most are automatable, only the others are worth marking
        is_marked = has_automation and not flags & {"automatable", "read-only"}
        flags = flags | {"not automatable"} if is_marked else flags - {"automatable"}
    return (
        parameter.id,
        parameter.name,
        output.value(value_range.now),
        output.value(value_range.default),
        span,
        units.get(parameter.unit_id),
        ", ".join(sorted(flags)),
    )


def _unit_rows(about: Description) -> Iterator[tuple[object, ...]]:
    """The units as a tree. Any whose parent is missing, or is its own descendant, come last."""
    lists = {each.id: each.name for each in about.program_lists}
    waiting: list[Unit] = sorted(about.units, key=lambda unit: unit.parent_id is not None)
    while waiting:
        branch = [(waiting.pop(0), 0)]
        while branch:
            unit, depth = branch.pop()
            list_id = unit.program_list_id
            its_list = None if list_id is None else f"{list_id} {lists.get(list_id, '')}"
            yield unit.id, "  " * depth + unit.name, its_list, "yes" if unit.has_data else ""
            branch += [(each, depth + 1) for each in waiting[::-1] if each.parent_id == unit.id]
            waiting = [each for each in waiting if each.parent_id != unit.id]


def _list_title(each: ProgramList) -> str:
    title = f"Program list {each.id}: {each.name}" if each.id >= 0 else "Programs"
    if output.terminal and (each.selectable or each.has_data):
        return f"{title} (`export{'' if each.selectable else ' --what program-data'}` saves them)"
    kinds = ["programs"] * each.selectable + ["program-data"] * each.has_data
    return f"{title} ({'exports as ' + ' and '.join(kinds) if kinds else 'cannot be exported'})"


def _program_rows(programs: ProgramList) -> Iterator[tuple[object, ...]]:
    for number, program in enumerate(programs.programs):
        attributes = ", ".join(f"{key}={value}" for key, value in program.attributes.items())
        pitches = ", ".join(f"{pitch} {name}" for pitch, name in program.pitch_names.items())
        yield number, program.name, attributes, pitches


def _midi_rows(
    mappings: Iterable[MidiMapping], names: dict[int, str]
) -> Iterator[tuple[object, ...]]:
    channels: dict[tuple[int, int, int], list[int]] = collections.defaultdict(list)
    for each in mappings:
        channels[each.bus, each.controller, each.parameter_id].append(each.channel + 1)
    for (bus, controller, parameter_id), numbers in sorted(channels.items()):
        name = _CONTROLLERS.get(controller, f"CC {controller}")
        yield name, bus, _channels(numbers), f"{parameter_id} {names[parameter_id]}"


def _channels(numbers: Sequence[int]) -> str:
    return "all" if len(numbers) == 16 else ", ".join(map(str, numbers))


def _expression_rows(types: Iterable[NoteExpressionType]) -> Iterator[tuple[object, ...]]:
    channels: dict[NoteExpressionType, list[int]] = collections.defaultdict(list)
    for each in types:
        channels[each._replace(channel=0)].append(each.channel + 1)
    for each, numbers in channels.items():
        default, low, high = (
            f"{text} {each.units}".strip() if text[-1:].isdigit() else text or f"{value:g}"
            for text, value in (
                (each.default_text, each.default),
                (each.minimum_text, each.minimum),
                (each.maximum_text, each.maximum),
            )
        )
        values = (None, None) if each.takes_text else (default, f"{low} to {high}")
        controls = ", ".join(_PHYSICAL_CONTROLS[name] for name in each.physical_controls)
        place, flags = (each.bus, _channels(numbers)), ", ".join(sorted(each.flags))
        yield each.id, each.name, each.kind, *values, controls, *place, each.parameter_id, flags
