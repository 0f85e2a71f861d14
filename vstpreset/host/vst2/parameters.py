"""What a VST2 plugin tells of its parameters."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from vstpreset.host.description import Parameter
from vstpreset.host.vst2 import abi
from vstpreset.host.vst2.abi import Op
from vstpreset.host.vst2.effect import Effect
from vstpreset.host.vst2.running import RunningVst2
from vstpreset.host.worker.native import narrow_text, new


def describe_parameters(effect: Effect, initial: Sequence[float]) -> tuple[Parameter, ...]:
    """All parameters. VST2 declares no defaults, so an instance's initial values stand in."""
    return tuple(
        _describe(effect, index, initial[index] if index < len(initial) else effect.value(index))
        for index in range(effect.struct.parameter_count)
    )


def _describe(effect: Effect, index: int, default: float) -> Parameter:
    name = short_name = effect.text(Op.effGetParamName, index)
    step_count = 0
    properties = new(abi.ParameterProperties)
    if effect.call(Op.effGetParameterProperties, index, data=properties) == 1:
        # The plain name is often cut so short that two parameters share it.
        name = max(name, narrow_text(properties.name).strip(), key=len)
        if properties.flags & abi.IS_SWITCH:
            step_count = 1
        elif properties.flags & abi.IS_INTEGER:
            step_count = max(properties.highest - properties.lowest, 0)
    return Parameter(
        id=index,
        name=name,
        short_name=short_name,
        units=effect.text(Op.effGetParamLabel, index),
        step_count=step_count,
        default=default,
        flags=frozenset(["automatable"] if effect.call(Op.effCanBeAutomated, index) > 0 else []),
    )


@contextmanager
def _borrowed(effect: Effect, index: int) -> Iterator[None]:
    held = effect.value(index)
    yield
    effect.set_value(index, held)


def shown_text(effect: Effect, index: int, units: str) -> str:
    """A label may change with the value, from Hz to kHz. It then belongs to the text."""
    text, label = (effect.text(ask, index) for ask in (Op.effGetParamDisplay, Op.effGetParamLabel))
    return text if label in ("", units) else f"{text} {label}"


class ValueTexts:
    """The text for any value. A plugin shows only the one it has, so this takes a copy of it."""

    def __init__(self) -> None:
        self._lags: dict[int, bool] = {}
        """Whether a parameter's display follows only in the next block, once that is known."""

    def text(self, copy: RunningVst2, index: int, value: float, units: str) -> str:
        effect, lags = copy.effect, self._lags.get(index)
        if effect.value(index) == value:
            return shown_text(effect, index, units)
        before = shown_text(effect, index, units) if lags is None else None
        with _borrowed(effect, index):
            effect.set_value(index, value)
            text = shown_text(effect, index, units)
            if needs_block := lags or text == before:
                copy.run()
                text = shown_text(effect, index, units)
        if needs_block:
            copy.run()
        if lags is None and text != before:
            self._lags[index] = needs_block
        return text


def try_text(copy: Effect, index: int, text: str) -> float | None:
    """The value for a text, if the plugin has a parser."""
    with _borrowed(copy, index):
        is_read = copy.tell(Op.effString2Parameter, text.encode(errors="replace"), index) > 0
        return copy.value(index) if is_read else None
