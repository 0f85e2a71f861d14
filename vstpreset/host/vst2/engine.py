"""Audio and MIDI through a VST2 plugin."""

from itertools import pairwise

from vstpreset.host.audio.render_job import SAMPLE_SIZE, Block
from vstpreset.host.errors import PluginError
from vstpreset.host.trace import calling
from vstpreset.host.vst2 import abi
from vstpreset.host.vst2.abi import Op
from vstpreset.host.vst2.effect import Effect
from vstpreset.host.worker.message_loop import run_system_loop
from vstpreset.host.worker.native import Native, ffi, new, pointer_to

_MOST_CHANNELS = 1024
_SYSTEM_EXCLUSIVE = 0xF0
# Some plugins mistake bytes for frames, and write four blocks. In a DAW that tends to pass unseen.
_HEADROOM = SAMPLE_SIZE


class _Channels:
    """One block for each channel. It grows, since a plugin may add channels at any time."""

    def __init__(self, frames: int) -> None:
        self._frames = frames
        self._blocks: list[Native] = []
        self._whole: Native = None

    def _grow(self, count: int) -> None:
        if not 0 <= count <= _MOST_CHANNELS:
            raise PluginError(f"reports {count} channels, which cannot be right.")
        # Two at least, for the plugins that use a channel which they do not declare.
        while len(self._blocks) < max(count, 2):
            self._blocks.append(ffi.new("float[]", self._frames * _HEADROOM))
            self._whole = ffi.new("float*[]", self._blocks)

    def pointers(self, count: int, offset: int) -> Native:
        self._grow(count)
        if not offset:
            return self._whole
        return ffi.new("float*[]", [block + offset for block in self._blocks])

    def views(self, count: int) -> list[memoryview]:
        self._grow(count)
        size = self._frames * SAMPLE_SIZE
        return [memoryview(ffi.buffer(block, size)) for block in self._blocks[:count]]


class Engine:
    def __init__(self, effect: Effect) -> None:
        self._effect = effect
        self._frames = effect.setup.block_size
        self._inputs, self._outputs = _Channels(self._frames), _Channels(self._frames)
        self._events: list[Native] = []

    def buffers(self) -> tuple[list[memoryview], list[memoryview]]:
        """Byte views of the input and output channels."""
        struct = self._effect.struct
        return self._inputs.views(struct.input_count), self._outputs.views(struct.output_count)

    def run(self) -> None:
        """Process a block of silence, and give the plugin its turn for anything else."""
        silence = bytes(self._frames * SAMPLE_SIZE)
        # Some plugins use their inputs as scratch space.
        for channel in self._inputs.views(self._effect.struct.input_count):
            channel[:] = silence
        self._process(0, self._frames)
        self.idle()

    def play(self, block: Block) -> None:
        """VST2 has no timed parameter changes, so the block is cut at each."""
        cuts = sorted({0, self._frames, *(offset for offset, _, _ in block.automation)})
        for start, stop in pairwise(cuts):
            for offset, index, value in block.automation:
                if offset == start:
                    self._effect.set_value(index, value)
            self._effect.host.play_from(block.start + start)
            if midi := [(at - start, message) for at, message in block.midi if start <= at < stop]:
                self._send(midi)
            self._process(start, stop - start)
        self.idle()

    def _process(self, offset: int, frames: int) -> None:
        effect, struct = self._effect, self._effect.struct
        effect.start()
        # The older function adds to the outputs, which a render clears before each block.
        replaces = effect.has(abi.CAN_REPLACE) and struct.process
        if process := struct.process if replaces else struct.process_adding:
            inputs = self._inputs.pointers(struct.input_count, offset)
            outputs = self._outputs.pointers(struct.output_count, offset)
            calling(b"processReplacing" if replaces else b"process")
            process(struct, inputs, outputs, frames)

    def idle(self) -> None:
        if self._effect.host.wants_idle:
            self._effect.call(Op.effIdle)
        run_system_loop()

    def _send(self, midi: list[tuple[int, bytes]]) -> None:
        events = [_event(offset, message) for offset, message in midi]
        memory = ffi.new("char[]", ffi.sizeof(abi.EventList) + len(events) * ffi.sizeof("void*"))
        listing = ffi.cast(pointer_to(abi.EventList), memory)
        listing.count = len(events)
        ffi.cast("void**", listing.events)[0 : len(events)] = events
        # Plugins keep the pointer, and read the events while they process.
        self._events = [memory, *events]
        self._effect.call(Op.effProcessEvents, data=memory)


def _event(offset: int, message: bytes) -> Native:
    """A MIDI event. For system exclusive it points into `message`, which the job keeps alive."""
    if message[0] == _SYSTEM_EXCLUSIVE:
        event = new(abi.SysexEvent)
        event.kind, event.length, event.data = abi.SYSEX, len(message), ffi.from_buffer(message)
    else:
        event = new(abi.MidiEvent)
        event.kind, event.data = abi.MIDI, message
    event.size, event.offset = ffi.sizeof(event[0]), offset
    return event
