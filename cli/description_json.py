"""What a plugin says of itself, as the JSON of `inspect`."""

from collections.abc import Sequence

from vstpreset.host import Description, NoteExpressionType, Reading

from . import output
from .value_ranges import ValueRange


def description_record(
    about: Description,
    value_ranges: Sequence[ValueRange],
    expressions: Sequence[NoteExpressionType],
) -> dict[str, object]:
    def forms(reading: Reading) -> dict[str, object]:
        record = output.reading_record(reading)
        return {key: record[key] for key in ("normalized", "plain", "text")}

    parameters = [
        value_range.now.parameter._asdict()
        | forms(value_range.now)
        | {
            "flags": sorted(value_range.now.parameter.flags),
            "default": forms(value_range.default),
            "minimum": forms(value_range.span[0]),
            "maximum": forms(value_range.span[-1]),
            "choices": [str(each) for each in value_range.span] if value_range.is_choice else None,
        }
        for value_range in value_ranges
    ]
    return about.plugin_class._asdict() | {
        "flags": sorted(about.flags),
        "latency": about.latency,
        "tail": about.tail,
        "sample_rate": about.sample_rate,
        "sample_sizes": about.sample_sizes,
        "classes": [each._asdict() for each in about.classes],
        "buses": [each._asdict() for each in about.buses],
        "parameters": parameters,
        "units": [each._asdict() for each in about.units],
        "program_lists": [
            each._asdict() | {"programs": [program._asdict() for program in each.programs]}
            for each in about.program_lists
        ],
        "midi_mappings": [each._asdict() for each in about.midi_mappings],
        "note_expressions": [_expression_record(each) for each in expressions],
    }


def _expression_record(each: NoteExpressionType) -> dict[str, object]:
    record = each._asdict()
    for key in ("default", "minimum", "maximum"):
        record[key] = {"normalized": output.finite(record[key]), "text": record.pop(f"{key}_text")}
    return record | {"flags": sorted(each.flags)}
