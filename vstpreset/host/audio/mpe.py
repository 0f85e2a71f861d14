"""MIDI Polyphonic Expression: each note has a channel, and so its own bend, timbre and pressure."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from vstpreset.host.description import PhysicalControl

_NOTE_OFF, _NOTE_ON, _CONTROLLER, _CHANNEL_PRESSURE, _PITCH_BEND = 0x80, 0x90, 0xB0, 0xD0, 0xE0
TIMBRE = 74
_DATA, _DATA_FINE, _NRPN_LOW, _NRPN_HIGH, _RPN_LOW, _RPN_HIGH = 6, 38, 98, 99, 100, 101
_BEND_RANGE, _ZONE_SIZE, _NO_RPN = (0, 0), (0, 6), (127, 127)
_LOWER, _UPPER = 0, 15
_MOST_MEMBERS = 15
_DEFAULT_SEMITONES = 48.0
_BEND_CENTER = 0x2000


class Gesture(NamedTuple):
    control: PhysicalControl
    value: float
    """From 0 to 1. No bend is 0.5."""


def gesture_in(message: bytes) -> Gesture | None:
    kind = message[0] & 0xF0
    if kind == _CONTROLLER and message[1] == TIMBRE:
        return Gesture("y", message[2] / 127)
    if kind == _CHANNEL_PRESSURE:
        return Gesture("pressure", message[1] / 127)
    if kind == _PITCH_BEND:
        bend = (message[2] << 7 | message[1]) - _BEND_CENTER
        # The two halves differ by one step, and the center must be exactly 0.5.
        return Gesture("x", 0.5 + bend / (2 * (_BEND_CENTER - (bend > 0))))
    return None


class Zones:
    """Which channels are members of a zone, and how far they bend, as messages configure it."""

    def __init__(self, assumed: bool) -> None:
        """`assumed` starts with the usual zone: channel 1 as manager, and all others as members."""
        self._sizes = {_LOWER: _MOST_MEMBERS if assumed else 0, _UPPER: 0}
        self._semitones = dict.fromkeys(self._sizes, _DEFAULT_SEMITONES)
        self._selected: defaultdict[int, tuple[int, int]] = defaultdict(lambda: _NO_RPN)
        self.is_configured = False

    def manager_of(self, channel: int) -> int | None:
        """The manager of the channel's zone, or None unless it is a member."""
        managers = (each for each, size in self._sizes.items() if 0 < abs(channel - each) <= size)
        return next(managers, None)

    def semitones(self, channel: int, bend: float) -> float:
        return (2 * bend - 1) * self._semitones[self.manager_of(channel) or _LOWER]

    def follow(self, message: bytes) -> None:
        if message[0] & 0xF0 != _CONTROLLER:
            return
        channel, (number, value) = message[0] & 0x0F, message[1:]
        selected, manager = self._selected[channel], self.manager_of(channel)
        if number in (_RPN_HIGH, _RPN_LOW):
            high, low = selected
            self._selected[channel] = (value, low) if number == _RPN_HIGH else (high, value)
        elif number in (_NRPN_HIGH, _NRPN_LOW):
            self._selected[channel] = _NO_RPN
        elif (number, selected) == (_DATA, _ZONE_SIZE) and channel in self._sizes:
            other, size = _UPPER - channel, min(value, _MOST_MEMBERS)
            self._sizes[channel], self._semitones[channel] = size, _DEFAULT_SEMITONES
            if size:
                self._sizes[other] = max(min(self._sizes[other], _MOST_MEMBERS - 1 - size), 0)
            self.is_configured = True
        elif selected == _BEND_RANGE and manager is not None:
            if number == _DATA:
                self._semitones[manager] = value
            elif number == _DATA_FINE:
                self._semitones[manager] = int(self._semitones[manager]) + min(value, 99) / 100


def zones_for(messages: Iterable[bytes], is_mpe: bool | None) -> Zones | None:
    """The zones to start with, or None for ordinary MIDI.

    Few DAWs write the message that sets a zone up. Without it, MPE shows by leaving channel 1
    without notes, playing one note at a time on each of the others, and shaping them there.
    """
    if is_mpe is False:
        return None
    zones, is_polyphonic = Zones(assumed=False), False
    held: dict[int, set[int]] = {}
    gestures = set()
    for message in messages:
        zones.follow(message)
        kind, channel = message[0] & 0xF0, message[0] & 0x0F
        if kind == _NOTE_ON and message[2]:
            held.setdefault(channel, set()).add(message[1])
            is_polyphonic |= len(held[channel]) > 1
        elif kind in (_NOTE_ON, _NOTE_OFF):
            held.get(channel, set()).discard(message[1])
        elif gesture := gesture_in(message):
            gestures.add((channel, gesture.control))
    if zones.is_configured:
        return Zones(assumed=False)
    is_shaped = sum(channel in held for channel, _ in gestures) > 1
    looks_like_mpe = is_shaped and not is_polyphonic and _LOWER not in held
    return Zones(assumed=True) if is_mpe or looks_like_mpe else None
