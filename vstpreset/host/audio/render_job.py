"""A render as the worker sees it: plain bytes and frame counts, cut into blocks."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from vstpreset.host.errors import PluginError
from vstpreset.system.notes import Note

LONGEST_TAIL_SECONDS = 30
SAMPLE_SIZE = 4

Channels = Sequence[bytes | bytearray]
"""Each channel is native 32-bit floats."""


class Expression(NamedTuple):
    channel: int
    pitch: int
    type_id: int
    value: float | str


class Block(NamedTuple):
    """Offsets count from the block's start, and rise."""

    start: int
    midi: list[tuple[int, bytes]]
    automation: list[tuple[int, int, float]]
    """Offset, parameter id, normalized value."""
    expressions: list[tuple[int, Expression]]


class AudioSetup(NamedTuple):
    """What an instance is told before it is activated."""

    sample_rate: float = 48000.0
    # Not zero, which VST3 allows for passing on parameters: many plugins ignore such a block.
    block_size: int = 64
    tempo: float = 120.0
    fed_inputs: tuple[int, ...] = ()
    optional_outputs: tuple[int, ...] = ()

    def blocks_in(self, seconds: float) -> int:
        return -(-round(seconds * self.sample_rate) // self.block_size)


class RenderJob(NamedTuple):
    setup: AudioSetup
    frames: int
    inputs: tuple[Channels | None, ...]
    """For each audio input bus, all its channels, or None where it is not fed."""
    midi: list[tuple[int, bytes]]
    automation: list[tuple[int, int, float]]
    tail: int | None
    """Frames to add; None leaves it to the plugin."""
    compensate_latency: bool
    wait: float = 0.0
    """Seconds of the clock over which the lead-in is spread."""
    lead_in: float = 0.0
    """Seconds of silence that are processed before the start."""
    expressions: Sequence[tuple[int, Expression]] = ()
    mpe: bool | None = None
    """Whether `midi` is MPE. None leaves it to the messages."""


class RenderResult(NamedTuple):
    outputs: list[list[bytearray]]
    """For each audio output bus, its channels."""
    latency: int
    tail: int | None
    holds_state: bool = True
    warnings: tuple[Note, ...] = ()
    """Each goes on from the plugin's name."""


def run_job(
    job: RenderJob,
    inputs: Sequence[Sequence[memoryview]],
    outputs: Sequence[Sequence[memoryview]],
    process: Callable[[Block], None],
    latency_and_tail: Callable[[], tuple[int, int | None]],
) -> RenderResult:
    """What a plugin makes of a job, given byte views of its one-block buffers, bus by bus.

    Every block is a whole one, as some convolvers take no other size.
    """
    block_size = job.setup.block_size
    blocks: dict[int, Block] = {}

    def block_at(frame: int) -> Block:
        start = frame - frame % block_size
        return blocks.setdefault(start, Block(start, [], [], []))

    for frame, message in job.midi:
        block_at(frame).midi.append((frame % block_size, message))
    for frame, parameter_id, value in job.automation:
        block_at(frame).automation.append((frame % block_size, parameter_id, value))
    for frame, expression in job.expressions:
        block_at(frame).expressions.append((frame % block_size, expression))

    size = block_size * SAMPLE_SIZE
    silence = bytes(size)
    feeds = [
        (buffer, fed[channel] if fed and channel < len(fed) else b"")
        for bus, fed in zip(inputs, (*job.inputs, *[None] * len(inputs)), strict=False)
        for channel, buffer in enumerate(bus)
    ]
    recorded = [[bytearray() for _ in bus] for bus in outputs]
    taps = [
        tap
        for bus, tracks in zip(outputs, recorded, strict=True)
        for tap in zip(bus, tracks, strict=True)
    ]

    def play(first: int, frames: int) -> int:
        stop = max(first, -(-frames // block_size))
        for number in range(first, stop):
            for buffer, samples in feeds:
                buffer[:] = samples[number * size : (number + 1) * size].ljust(size, b"\0")
            for buffer, _ in taps:
                buffer[:] = silence
            start = number * block_size
            process(blocks.get(start) or Block(start, [], [], []))
            for buffer, track in taps:
                track += buffer
        return stop

    played = play(0, job.frames)
    # Asked only now, since many plugins work out their latency while processing.
    latency, tail = latency_and_tail()
    longest = round(LONGEST_TAIL_SECONDS * job.setup.sample_rate)
    if not 0 <= latency <= longest:
        raise PluginError(f"reports a latency of {latency} frames, which cannot be right.")
    reported = longest if tail is None else min(tail, longest)
    skipped = latency if job.compensate_latency else 0
    total = skipped + job.frames + (reported if job.tail is None else job.tail)
    play(played, total)
    for _, track in taps:
        del track[total * SAMPLE_SIZE :], track[: skipped * SAMPLE_SIZE]
    return RenderResult(recorded, latency, tail)
