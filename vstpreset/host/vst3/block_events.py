"""A block's MIDI and automation, as VST3 takes them: events, and queues of parameter values."""

from vstpreset.host.audio.mpe import gesture_in
from vstpreset.host.audio.render_job import Block, Expression
from vstpreset.host.vst3 import abi
from vstpreset.host.vst3.engine import Engine
from vstpreset.host.vst3.note_events import NoteEvents
from vstpreset.host.vst3.parameters import Parameters
from vstpreset.host.vst3.queues import Points
from vstpreset.host.worker.native import Native, ffi, new

_CONTROLLER, _SYSTEM_EXCLUSIVE = 0xB0, 0xF0


class BlockEvents:
    def __init__(
        self,
        engine: Engine,
        parameters: Parameters,
        has_midi: bool,
        notes: NoteEvents | None = None,
    ) -> None:
        self._engine = engine
        self._notes = notes or NoteEvents()
        self._values = parameters.values()
        self._controllers = {
            (mapping.channel, mapping.controller): mapping.parameter_id
            for mapping in (parameters.midi_mappings if has_midi else ())
            if mapping.bus == 0
        }

    def translate(self, block: Block) -> tuple[dict[int, Points], list[Native]]:
        points: dict[int, dict[int, float]] = {}
        events: list[Native] = []
        for offset, key, value in block.automation:
            queue = points.setdefault(key, {})
            # A queue is a ramp from point to point, so a jump takes two.
            if offset and offset not in queue and key in self._values:
                queue.setdefault(offset - 1, self._values[key])
            queue[offset] = self._values[key] = value
        # The sort is stable, so a note comes before the expression on its frame.
        timeline: list[tuple[int, bytes | Expression]] = [*block.midi, *block.expressions]
        for offset, item in sorted(timeline, key=lambda timed: timed[0]):
            if not isinstance(item, bytes):
                made = [self._notes.express(item)]
            elif item[0] == _SYSTEM_EXCLUSIVE:
                made = [_data_event(item)]
            elif (note_events := self._notes.translate(item)) is not None:
                made = note_events
            else:
                number, value = _controller(item)
                if (mapped := self._controllers.get((item[0] & 0x0F, number))) is not None:
                    points.setdefault(mapped, {})[offset] = self._values[mapped] = value
                continue
            for event in made:
                event.sampleOffset = offset
                event.ppqPosition = self._engine.beats_at(block.start + offset)
            events += made
        return {key: sorted(queue.items()) for key, queue in points.items()}, events


def _controller(message: bytes) -> tuple[int, float]:
    if message[0] & 0xF0 != _CONTROLLER and (gesture := gesture_in(message)):
        return abi.PITCH_BEND if gesture.control == "x" else abi.CHANNEL_PRESSURE, gesture.value
    return message[1], message[2] / 127


def _data_event(message: bytes) -> Native:
    """An event that points into `message`, which the job keeps alive."""
    event = new(abi.Event)
    event.type = abi.DATA
    event.body.data.size, event.body.data.bytes = len(message), ffi.from_buffer(message)
    return event
