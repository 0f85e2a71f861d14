"""Running a processor: activation, buffers, and one block at a time."""

from array import array
from collections.abc import Mapping

from vstpreset.host.audio.render_job import AudioSetup
from vstpreset.host.vst3 import abi
from vstpreset.host.vst3.buses import bus_infos, speakers
from vstpreset.host.vst3.parts import Parts, succeeded
from vstpreset.host.vst3.queues import EventList, ParameterChanges, Points
from vstpreset.host.worker.native import NULL, Native, ffi, new, new_array
from vstpreset.system.notes import Note

_BEATS_PER_BAR = 4
# Plugins compiled for SIMD may assume this of their buffers, as every DAW provides it.
_ALIGNMENT = 64


class _Buffers:
    """One block of audio for all the buses of one direction. `views` are always 32-bit."""

    def __init__(self, channel_counts: list[int], block_size: int, wide: bool) -> None:
        size = block_size * ffi.sizeof("double" if wide else "float")
        stride = -(-size // _ALIGNMENT) * _ALIGNMENT
        self._memory = ffi.new("char[]", stride * sum(channel_counts) + _ALIGNMENT)
        place = self._memory + -int(ffi.cast("uintptr_t", self._memory)) % _ALIGNMENT
        self._pointers = [ffi.new("float*[]", count) for count in channel_counts]
        self.structs = new_array(abi.AudioBusBuffers, len(channel_counts))
        self.views: list[list[memoryview]] = []
        self._twins: list[tuple[memoryview, memoryview]] = []
        for bus, pointers in zip(self.structs, self._pointers, strict=True):
            bus.numChannels, bus.channelBuffers32 = len(pointers), pointers
            self.views.append([])
            for channel in range(len(pointers)):
                pointers[channel] = ffi.cast("float*", place)
                view = memoryview(ffi.buffer(place, size))
                if wide:
                    doubles, view = view, memoryview(bytearray(size // 2))
                    self._twins.append((view, doubles))
                self.views[-1].append(view)
                place += stride

    def widen(self) -> None:
        for floats, doubles in self._twins:
            doubles[:] = array("d", floats.cast("f")).tobytes()

    def narrow(self) -> None:
        for floats, doubles in self._twins:
            floats[:] = array("f", doubles.cast("d")).tobytes()


class Engine:
    def __init__(self, parts: Parts, setup: AudioSetup, offline: bool) -> None:
        self.setup = setup
        self._parts = parts
        self._mode = abi.OFFLINE if offline else abi.REALTIME
        can_process = parts.processor.canProcessSampleSize
        self._wide = can_process(abi.SAMPLE_32) != abi.OK and can_process(abi.SAMPLE_64) == abi.OK
        self._sample_size = abi.SAMPLE_64 if self._wide else abi.SAMPLE_32
        self.running = False
        self.complaints: list[Note] = []
        self.result = abi.OK
        """Of the latest block."""
        self._changes_in, self._changes_out = ParameterChanges(), ParameterChanges()
        self._events_in, self._events_out = EventList(), EventList()
        self._context, self._data = new(abi.ProcessContext), new(abi.ProcessData)

    def prepare(self) -> None:
        """Give it its buses, sample rate and block size, which it must have before any state."""
        processor = self._parts.processor
        self._arrange_speakers()
        setup = new(abi.ProcessSetup)
        setup[0] = (self._mode, self._sample_size, self.setup.block_size, self.setup.sample_rate)
        # JUCE's hosts go on whatever this and setActive answer, and plugins are tested there.
        self.complaints = []
        if not succeeded(result := processor.setupProcessing(setup)):
            self.complaints.append(
                Note(
                    "setup-refused",
                    "objected to {rate:g} Hz in blocks of {size} ({answer}), and was played anyway",
                    rate=self.setup.sample_rate,
                    size=self.setup.block_size,
                    answer=abi.result_name(result),
                )
            )
        self._activate_buses(abi.INPUT)
        self._activate_buses(abi.OUTPUT)

    def start(self) -> None:
        # A state may have changed the buses.
        self.inputs, self.outputs = map(self._buffers, (abi.INPUT, abi.OUTPUT))
        if not succeeded(result := self._parts.component.setActive(True)):
            template = "reported an error as it was switched on ({answer}), and was played anyway"
            self.complaints.append(
                Note("activation-failed", template, answer=abi.result_name(result))
            )
        self.running = True
        self._parts.processor.setProcessing(True)
        self._wire()

    def stop(self) -> None:
        if self.running:
            self.running = False
            self._parts.processor.setProcessing(False)
            self._parts.component.setActive(False)

    def close(self) -> None:
        self.stop()
        for each in (self._changes_in, self._changes_out, self._events_in, self._events_out):
            each.close()

    def latency_and_tail(self) -> tuple[int, int | None]:
        latency = self._parts.processor.getLatencySamples()
        tail = self._parts.processor.getTailSamples()
        return latency, None if tail == abi.ENDLESS_TAIL else tail

    def beats_at(self, frame: int) -> float:
        return frame / self.setup.sample_rate * self.setup.tempo / 60

    def play_from(self, frame: int) -> None:
        """Have the transport running, and at this frame for the next block."""
        context = self._context
        context.state |= abi.PLAYING
        context.projectTimeSamples = context.continousTimeSamples = frame
        context.projectTimeMusic = beats = self.beats_at(frame)
        context.barPositionMusic = beats - beats % _BEATS_PER_BAR

    def process(self, changes: Mapping[int, Points], events: list[Native]) -> dict[int, float]:
        """The values that the processor sends out as it processes the buffers."""
        self._changes_in.load(changes)
        self._events_in.events = events
        if self._wide:
            self.inputs.widen()
            self.outputs.widen()
        self.result = self._parts.processor.process(self._data)
        if self._wide:
            self.outputs.narrow()
        return self._changes_out.take_last_values()

    def _arrange_speakers(self) -> None:
        """Confirm the plugin's own layout; some are not ready until a host has proposed one."""
        inputs, outputs = (
            [
                speakers(self._parts, direction, number)
                for number in range(self._parts.component.getBusCount(abi.AUDIO, direction))
            ]
            for direction in (abi.INPUT, abi.OUTPUT)
        )
        if None not in inputs + outputs:
            self._parts.processor.setBusArrangements(inputs, len(inputs), outputs, len(outputs))

    def _activate_buses(self, direction: int) -> None:
        component = self._parts.component
        for number in range(component.getBusCount(abi.EVENT, direction)):
            component.activateBus(abi.EVENT, direction, number, True)
        infos = bus_infos(self._parts, abi.AUDIO, direction)
        is_output = direction == abi.OUTPUT
        for number, info in enumerate(infos):
            active = (
                number in (self.setup.optional_outputs if is_output else self.setup.fed_inputs)
                or (number == 0 and (is_output or info.busType != abi.AUX_BUS))
                or bool(info.flags & abi.BUS_DEFAULT_ACTIVE)
            )
            component.activateBus(abi.AUDIO, direction, number, active)

    def _buffers(self, direction: int) -> _Buffers:
        infos = bus_infos(self._parts, abi.AUDIO, direction)
        counts = [max(info.channelCount, 0) for info in infos]
        return _Buffers(counts, self.setup.block_size, self._wide)

    def _wire(self) -> None:
        context, data = self._context, self._data
        context.state = abi.TIMING_VALID
        context.sampleRate, context.tempo = self.setup.sample_rate, self.setup.tempo
        context.timeSigNumerator, context.timeSigDenominator = _BEATS_PER_BAR, 4
        data.processMode, data.symbolicSampleSize = self._mode, self._sample_size
        data.numSamples = self.setup.block_size
        data.numInputs, data.numOutputs = len(self.inputs.views), len(self.outputs.views)
        data.inputs = self.inputs.structs if data.numInputs else NULL
        data.outputs = self.outputs.structs if data.numOutputs else NULL
        data.inputParameterChanges = self._changes_in.pointer
        data.outputParameterChanges = self._changes_out.pointer
        data.inputEvents, data.outputEvents = self._events_in.pointer, self._events_out.pointer
        data.processContext = context
