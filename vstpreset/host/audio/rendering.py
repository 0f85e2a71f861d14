"""The parent's side of a render: arrays and events to a job, and its result to arrays."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

from vstpreset.host.audio.events import Automation, Event, Midi, Note, NoteExpression
from vstpreset.host.audio.render_job import SAMPLE_SIZE, Channels, Expression, RenderResult
from vstpreset.host.description import Bus, NoteExpressionType, Parameter, buses_of
from vstpreset.host.errors import ParameterError
from vstpreset.system import notes
from vstpreset.system.errors import UsageError

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

MOST_OUTPUT_BYTES = 2 << 30

_NOTE_OFF, _NOTE_ON, _PROGRAM_CHANGE, _CHANNEL_PRESSURE, _SYSTEM = 0x80, 0x90, 0xC0, 0xD0, 0xF0


class _RenderingFields(NamedTuple):
    outputs: "tuple[NDArray[np.float32], ...]"
    """One array of shape (channels, frames) for each audio output bus."""
    sample_rate: float
    """An int if it is whole, as audio libraries want it."""
    latency: int
    tail: int | None
    """As the plugin reports it, in frames; None is endless."""


class Rendering(_RenderingFields):
    # These are no fields, since programs unpack the tuple.
    holds_state: bool = True
    """Whether the instance that played, read back before and after, had the state."""
    warnings: tuple[notes.Note, ...] = ()

    @property
    def audio(self) -> "NDArray[np.float32]":
        """The main output."""
        return self.outputs[0]


def to_frames(seconds: float, sample_rate: float) -> int:
    if not 0 <= seconds < math.inf:
        raise UsageError(f"a time or duration must be 0 seconds or more, not {seconds}")
    return round(seconds * sample_rate)


def check_length(frames: int, buses: Sequence[Bus]) -> None:
    size = frames * sum(bus.channels for bus in buses_of(buses, "audio", "output")) * SAMPLE_SIZE
    if size > MOST_OUTPUT_BYTES:
        raise UsageError(
            f"a render is held in memory, up to {MOST_OUTPUT_BYTES >> 30} GB, and this one would "
            f"take {size / (1 << 30):.1f} GB; make it shorter"
        )


def pack_outputs(
    wanted: Iterable[int] | Literal["all"], buses: Sequence[Bus], plugin_name: str
) -> tuple[int, ...]:
    numbers = [bus.number for bus in buses_of(buses, "audio", "output")]
    chosen = tuple(numbers if wanted == "all" else wanted)
    for number in chosen:
        if number not in numbers:
            raise UsageError(
                f"{plugin_name} has {len(numbers)} audio outputs, so no output {number!r}"
            )
    return chosen


def pack_inputs(
    audio: "ArrayLike | Mapping[int, ArrayLike] | None", buses: Sequence[Bus], plugin_name: str
) -> tuple[tuple[Channels | None, ...], int]:
    """The channels for each audio input bus, and the length of the longest in frames."""
    import numpy as np

    inputs = buses_of(buses, "audio", "input")
    given = {} if audio is None else audio if isinstance(audio, Mapping) else {0: audio}
    packed: list[Channels | None] = [None] * len(inputs)
    frames = 0
    for number, samples in given.items():
        if not 0 <= number < len(inputs):
            raise UsageError(f"{plugin_name} has {len(inputs)} audio inputs, so no input {number}")
        bus = inputs[number]
        try:
            array = np.atleast_2d(np.asarray(samples, dtype=np.float32))
        except (TypeError, ValueError) as error:
            raise UsageError(f"audio must be an array of numbers: {error}") from error
        if array.ndim != 2 or len(array) not in (1, bus.channels):
            raise UsageError(
                f"input {number} of {plugin_name} takes an array of shape ({bus.channels}, frames),"
                f" or one channel to be copied to all, not {array.shape}"
            )
        channels = [channel.tobytes() for channel in array]
        packed[number] = channels * bus.channels if len(channels) == 1 else channels
        frames = max(frames, array.shape[1])
    return tuple(packed), frames


def pack_events(
    events: Iterable[Event], sample_rate: float, find: Callable[[int | str], Parameter]
) -> tuple[list[tuple[int, bytes]], list[tuple[int, int, float]]]:
    """MIDI messages and parameter changes, each by rising frame."""
    midi: list[tuple[int, bytes]] = []
    endings: list[tuple[int, bytes]] = []
    automation: list[tuple[int, int, float]] = []
    for event in events:
        frame = to_frames(event.time, sample_rate)
        match event:
            case Note(_, duration, pitch, velocity, channel):
                if not (0 <= pitch < 128 and 0 < velocity < 128 and 0 <= channel < 16):
                    raise UsageError(f"{event}: pitch is 0-127, velocity 1-127 and channel 0-15")
                end = frame + max(to_frames(duration, sample_rate), 1)
                midi.append((frame, bytes((_NOTE_ON | channel, pitch, velocity))))
                endings.append((end, bytes((_NOTE_OFF | channel, pitch, 0))))
            case Midi(_, data):
                if _is_played(message := bytes(data)):
                    midi.append((frame, message))
            case Automation(_, key, value):
                parameter = find(key)
                if "read-only" in parameter.flags or not 0 <= value <= 1:
                    raise ParameterError(f"{event}: needs a writable parameter and a value in 0..1")
                automation.append((frame, parameter.id, float(value)))
    # The sort is stable, so a note ends before its repeat begins on the same frame.
    midi = sorted(endings + midi, key=lambda timed: timed[0])
    return midi, sorted(automation, key=lambda timed: timed[0])


def _is_played(message: bytes) -> bool:
    kind = message[0] & 0xF0 if message else 0
    if kind == _SYSTEM:
        return message[0] == _SYSTEM
    length = 2 if kind in (_PROGRAM_CHANGE, _CHANNEL_PRESSURE) else 3
    if kind < _NOTE_OFF or len(message) != length or max(message[1:]) > 127:
        raise UsageError(f"{message.hex(' ')!r} is not one whole MIDI message")
    return kind != _PROGRAM_CHANGE


def pack_expressions(
    events: Iterable[NoteExpression],
    midi: Sequence[tuple[int, bytes]],
    types: Sequence[NoteExpressionType],
    sample_rate: float,
    plugin_name: str,
) -> list[tuple[int, Expression]]:
    """The events by rising frame, checked against the notes and the plugin's types."""
    first_frames = {
        (message[0] & 0x0F, message[1]): frame
        for frame, message in reversed(midi)
        if message[0] & 0xF0 == _NOTE_ON and message[2]
    }
    packed = []
    for event in events:
        frame, target = (
            to_frames(event.time, sample_rate),
            _expression_type(event, types, plugin_name),
        )
        if frame < first_frames.get((event.channel, event.pitch), frame + 1):
            raise UsageError(f"{event}: no note of that pitch and channel has begun by then")
        low, high = target.span
        if target.takes_text:
            if not isinstance(event.value, str):
                raise UsageError(f"{event}: {target.name!r} takes text")
        elif isinstance(event.value, str) or not low <= event.value <= high:
            raise UsageError(f"{event}: {target.name!r} takes a number from {low:g} to {high:g}")
        packed.append((frame, Expression(event.channel, event.pitch, target.id, event.value)))
    return sorted(packed, key=lambda timed: timed[0])


def _expression_type(
    event: NoteExpression, types: Sequence[NoteExpressionType], plugin_name: str
) -> NoteExpressionType:
    offered = [each for each in types if (each.bus, each.channel) == (0, event.channel)]
    wanted = str(event.type).casefold()
    matches = [each for each in offered if wanted in (str(each.id), each.name.casefold())] or [
        each for each in offered if wanted in (each.kind, *each.physical_controls)
    ]
    if len(matches) == 1:
        return matches[0]
    listed = ", ".join(f"{each.id} ({each.name})" for each in matches or offered) or "none"
    problem = "several note expressions called" if matches else "no note expression"
    raise UsageError(
        f"{plugin_name} has {problem} {event.type!r} on channel {event.channel}. It has {listed}."
    )


def unpack_result(result: RenderResult, sample_rate: float, plugin_name: str) -> Rendering:
    import numpy as np

    outputs = []
    for bus in result.outputs:
        array = np.empty((len(bus), len(bus[0]) // SAMPLE_SIZE if bus else 0), np.float32)
        for row, channel in zip(array, bus, strict=True):
            row[:] = np.frombuffer(channel, np.float32)
        outputs.append(array)
    rate = int(sample_rate) if sample_rate % 1 == 0 else float(sample_rate)
    rendering = Rendering(tuple(outputs), rate, result.latency, result.tail)
    rendering.holds_state = result.holds_state
    rendering.warnings = tuple(
        notes.Note(each.code, "{name} {reason}", name=plugin_name, reason=each)
        for each in result.warnings
    )
    return rendering
