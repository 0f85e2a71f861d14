"""The questions that the null test is asked. It needs numpy, so it is loaded only then."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, TypeVar

from vstpreset.format.errors import ConversionError
from vstpreset.format.presets import Preset
from vstpreset.host import Plugin
from vstpreset.migration.proving.bench import Bench

if TYPE_CHECKING:
    from vstpreset.migration.proving.null_test import Verdict

_Step = TypeVar("_Step")


def compare_presets(old: Bench, before: Preset, new: Bench, after: Preset) -> "Verdict":
    return _null_test(
        _prepared(old, old.load, before),
        _prepared(new, new.load, after),
        _prepared(new, new.load_nudged, after),
    )


def sound_alike(
    old: Bench, before: Mapping[int, float], new: Bench, after: Mapping[int, float]
) -> bool:
    verdict = _null_test(_prepared(old, old.set, before), _prepared(new, new.set, after))
    return verdict.outcome == "same"


def check_values_suffice(bench: Bench, preset: Preset) -> tuple[str, ...]:
    """Values alone lose whatever else a state holds, such as a sample or a curve. Gives notes."""
    whole = bench.load(preset)
    settings = {key: whole.values[key] for key in bench.settings if key in whole.values}
    if bench.set(settings).preset.payload == whole.preset.payload:
        return ()
    verdict = _null_test(
        _prepared(bench, bench.load, preset), _prepared(bench, bench.set, settings)
    )
    if verdict.outcome == "different":
        raise ConversionError(
            f"the preset holds more than parameter values, and the rest can be heard "
            f"({verdict.message})",
            "mismatch",
        )
    if verdict.outcome == "inconclusive":
        return (f"the preset may hold more than these values, and {verdict.message}",)
    return ()


def _null_test(*sides: Callable[[], Plugin]) -> "Verdict":
    from vstpreset.migration.proving.null_test import null_test

    return null_test(*sides)


def _prepared(
    bench: Bench, prepare: Callable[[_Step], object], step: _Step
) -> Callable[[], Plugin]:
    def run() -> Plugin:
        prepare(step)
        return bench.plugin

    return run
