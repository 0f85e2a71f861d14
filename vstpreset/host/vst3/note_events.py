"""Notes as VST3 events, with their expression: as it is given, or from the channels of MPE."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import count

from vstpreset.host.audio.mpe import TIMBRE, Gesture, Zones, gesture_in
from vstpreset.host.audio.render_job import Expression
from vstpreset.host.description import NoteExpressionType, PhysicalControl
from vstpreset.host.vst3 import abi
from vstpreset.host.worker.native import Native, ffi, new

_NOTE_OFF, _NOTE_ON, _KEY_PRESSURE = 0x80, 0x90, 0xA0
# Tuning spans ten octaves either way.
_TUNING_SEMITONES = 240
_CONTROLLERS = {"x": abi.PITCH_BEND, "y": TIMBRE, "pressure": abi.CHANNEL_PRESSURE}
_USUAL_KINDS = {"x": "tuning", "y": "brightness"}


class NoteEvents:
    """`mapped` are the channels and controllers that the plugin takes as parameters."""

    def __init__(
        self,
        types: Sequence[NoteExpressionType] = (),
        zones: Zones | None = None,
        mapped: Collection[tuple[int, int]] = (),
    ) -> None:
        self._types: defaultdict[int, list[NoteExpressionType]] = defaultdict(list)
        for each in types:
            if each.bus == 0:
                self._types[each.channel].append(each)
        self._zones = zones if self._types else None
        self._mapped = mapped
        # Some plugins find the voice to release by its id alone, so every note has one.
        self._ids = count()
        self._held: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        """For each channel, the pitch and id of its notes, oldest first."""
        self._latest: dict[tuple[int, int], int] = {}
        self._gestures: defaultdict[int, dict[PhysicalControl, Gesture]] = defaultdict(dict)
        self._texts: list[Native] = []

    def translate(self, message: bytes) -> list[Native] | None:
        """The events for a message, or None if it is not about single notes."""
        kind, channel = message[0] & 0xF0, message[0] & 0x0F
        if kind in (_NOTE_OFF, _NOTE_ON, _KEY_PRESSURE):
            return self._key_events(kind, channel, *message[1:])
        if self._zones is None:
            return None
        self._zones.follow(message)
        gesture = gesture_in(message)
        if gesture is None or not self._takes(channel, gesture.control):
            return None
        self._gestures[channel][gesture.control] = gesture
        return [self._gesture_event(channel, *note, gesture) for note in self._held[channel]]

    def express(self, expression: Expression) -> Native:
        channel, pitch, type_id, value = expression
        note_id = self._latest[channel, pitch]
        if not isinstance(value, str):
            return _value_event(note_id, type_id, value)
        event = new(abi.Event)
        event.type, body = abi.EXPRESSION_TEXT, event.body.noteExpressionText
        self._texts.append(text := ffi.new("char16_t[]", value))
        body.typeId, body.noteId, body.textLen, body.text = type_id, note_id, len(text) - 1, text
        return event

    def _key_events(self, kind: int, channel: int, pitch: int, amount: int) -> list[Native]:
        event, held = new(abi.Event), self._held[channel]
        events = [event]
        if kind == _KEY_PRESSURE:
            event.type, body = abi.POLY_PRESSURE, event.body.polyPressure
            body.pressure, note_id = amount / 127, self._latest.get((channel, pitch), abi.NO_ID)
        elif kind == _NOTE_ON and amount:
            event.type, body = abi.NOTE_ON, event.body.noteOn
            body.velocity, note_id = amount / 127, next(self._ids)
            held.append((pitch, note_id))
            self._latest[channel, pitch] = note_id
            # MPE sends a note's first values ahead of it.
            events += [
                self._gesture_event(channel, pitch, note_id, gesture)
                for gesture in self._gestures[channel].values()
                if self._takes(channel, gesture.control)
            ]
        else:
            event.type, body = abi.NOTE_OFF, event.body.noteOff
            place = next((at for at, note in enumerate(held) if note[0] == pitch), None)
            body.velocity = amount / 127
            note_id = abi.NO_ID if place is None else held.pop(place)[1]
        body.channel, body.pitch, body.noteId = self._destination(channel), pitch, note_id
        return events

    def _destination(self, channel: int) -> int:
        """The channel to use. Many plugins declare types for one, and expect all notes there."""
        if self._zones is None or self._zones.manager_of(channel) is None or channel in self._types:
            return channel
        is_mapped = any((channel, number) in self._mapped for number in _CONTROLLERS.values())
        return channel if is_mapped else min(self._types)

    def _type_for(self, channel: int, control: PhysicalControl) -> NoteExpressionType | None:
        types = self._types.get(channel) or self._types[min(self._types)]
        chosen = [each for each in types if control in each.physical_controls]
        if not chosen and (channel, _CONTROLLERS[control]) not in self._mapped:
            chosen = [each for each in types if each.kind == _USUAL_KINDS.get(control)]
        return chosen[0] if chosen else None

    def _takes(self, channel: int, control: PhysicalControl) -> bool:
        if self._zones is None or self._zones.manager_of(channel) is None:
            return False
        is_key_pressure = (
            control == "pressure" and (channel, abi.CHANNEL_PRESSURE) not in self._mapped
        )
        return is_key_pressure or self._type_for(channel, control) is not None

    def _gesture_event(self, channel: int, pitch: int, note_id: int, gesture: Gesture) -> Native:
        target = self._type_for(channel, gesture.control)
        if target is None:
            event = new(abi.Event)
            event.type = abi.POLY_PRESSURE
            event.body.polyPressure = self._destination(channel), pitch, gesture.value, note_id
            return event
        low, high = target.span
        if (gesture.control, target.kind) == ("x", "tuning") and self._zones:
            value = 0.5 + self._zones.semitones(channel, gesture.value) / _TUNING_SEMITONES
            return _value_event(note_id, target.id, min(max(value, low), high))
        return _value_event(note_id, target.id, low + gesture.value * (high - low))


def _value_event(note_id: int, type_id: int, value: float) -> Native:
    event = new(abi.Event)
    event.type, event.body.noteExpressionValue = abi.EXPRESSION_VALUE, (type_id, note_id, value)
    return event
