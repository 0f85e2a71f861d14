"""Carry values from the old plugin to the new one, with the peers alone."""

from tests.real.hosts import New, Parameter
from tests.real.judge import is_close
from tests.real.states import Settings


def places(new: New, controls: list[Parameter]) -> dict[str, Parameter]:
    """The parameter behind each setting in the state. Each round tells one bit of its place."""

    def saved(is_high) -> Settings:
        values = {each.index: float(is_high(at)) for at, each in enumerate(controls)}
        return new.set_all(values).settings()

    high, low = saved(lambda _: True), saved(lambda _: False)
    found = {key: 0 for key in low if low[key] != high[key]}
    for bit in range(len(controls).bit_length()):
        now = saved(lambda at, bit=bit: at >> bit & 1)
        found = {key: at | (now[key] == high[key]) << bit for key, at in found.items()}
    return {key: controls[at] for key, at in found.items()}


def by_name(old_names: list[str], controls: list[Parameter]) -> dict[int, Parameter]:
    """By the old index. VST2 cuts names short; leftovers that are equally many were renamed."""
    left, found = list(controls), {}
    for is_match in (str.__eq__, str.startswith):
        for index, name in enumerate(old_names):
            match = next((each for each in left if is_match(each.name, name)), None)
            if match and index not in found:
                found[index] = left.pop(left.index(match))
    unpaired = [index for index in range(len(old_names)) if index not in found]
    return found | (dict(zip(unpaired, left, strict=True)) if len(unpaired) == len(left) else {})


def same_choice(new: New, parameter: Parameter, label: str, plain: float) -> float | None:
    """The normalized value of a menu's choice, which VST2 may have cut short. Of several, the
    one nearest to its old number."""
    if not 2 < parameter.steps <= 256 or number(label) is not None:
        return None
    last = parameter.steps - 1
    texts = [new.plugin.param_to_text(parameter.index, step / last) for step in range(last + 1)]
    steps = [step for step, text in enumerate(texts) if label in (text, text[:7].strip())]
    return min(steps, key=lambda step: abs(step - plain)) / last if steps else None


def solve(
    new: New, place: dict[str, Parameter], wanted: dict[str, float], start: dict[int, float]
) -> dict[int, float]:
    """Normalized values with which the plugin saves the wanted plain ones, by bisection."""
    values, saved = dict(start), new.set_all(start).settings()
    bounds = {key: [0.0, 1.0] for key in wanted if not is_close(saved[key], wanted[key])}
    best = {key: (abs(saved[key] - wanted[key]), start[place[key].index]) for key in bounds}
    for turn in range(22 if bounds else 0):
        tried = {key: ends[turn] if turn < 2 else sum(ends) / 2 for key, ends in bounds.items()}
        saved = new.set_all({place[key].index: value for key, value in tried.items()}).settings()
        for key, value in tried.items():
            best[key] = min(best[key], (abs(saved[key] - wanted[key]), value))
            if turn >= 2:
                bounds[key][saved[key] > wanted[key]] = value
    return values | {place[key].index: value for key, (_, value) in best.items()}


def number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None
