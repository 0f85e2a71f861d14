"""Does it sound the same? Both plugins play one test signal, and each is its own control.

It needs numpy, so it is imported only once something has to be heard.
"""

import functools
import itertools
import math
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from vstpreset.format.presets import Preset
from vstpreset.host import Bus, PluginError, Snapshot
from vstpreset.host.audio.signals import probe_phrase, probe_signal
from vstpreset.proof import spectrum
from vstpreset.proof.spectrum import Audio
from vstpreset.proof.survey import Survey
from vstpreset.proof.tester import Tester
from vstpreset.results import NULL_DB, Heard, Renders, Sound, inconclusive
from vstpreset.system.notes import Note

_RATE, _BLOCK = 48000, 512
_SECONDS, _PHRASE_SECONDS, _TAIL_SECONDS = 3.0, 5.5, 0.25
_SILENCE_DB, _FLOOR_DB = -100.0, -200.0
_WAIT_SECONDS = 0.5
_LAST_BIT = 2.0**-23
_JITTER_SECONDS = 0.004


class _Take(NamedTuple):
    wait: float
    """The seconds that the silence before the start takes. It is the same blocks in each take."""
    new_process: bool = False
    shift: int = 0
    """As between two hosts: it starts so many blocks later, and its values are so many bits off."""
    jitter: float = 0.0
    """Each note is up to so many seconds late, and so meets the others in another phase."""


_AT_ONCE = _Take(0)


class _Feed(NamedTuple):
    main_channels: int
    side_channels: int
    with_notes: bool
    output_channels: int
    lead_in: float


class Player:
    """A preset in a plugin, and its takes. Each take is played by a new instance."""

    def __init__(self, tester: Tester, preset: Preset, loaded: Snapshot, wait: float) -> None:
        """`loaded` is what the plugin held when the preset was seen to take effect."""
        self.tester, self._preset, self.loaded, self.wait = tester, preset, loaded, wait
        self.is_initial = not (tester.changed(loaded) or tester.has_new_bytes(loaded))
        self._held = self._load()
        self.buses = tester.plugin.buses()
        held = self._held.values
        keys = [
            key
            for key in tester.changed(loaded)
            if not tester.agree(key, loaded.values.get(key), held.get(key))
        ]
        is_saved_alike = self._held.preset.payload == loaded.preset.payload
        self.held_the_preset = is_saved_alike or not tester.held(keys)
        self.has_failed = False
        self._takes: dict[tuple[_Feed, _Take], Audio] = {}

    def hold(self) -> Snapshot:
        if self.tester.now is not self._held:
            self._held = self._load()
        return self._held

    def has_played(self, feed: _Feed, take: _Take) -> bool:
        return (feed, take) in self._takes

    def play(self, feed: _Feed, take: _Take) -> Audio:
        if (feed, take) not in self._takes:
            self.hold()
            if take.shift:
                self._nudge(-take.shift * _LAST_BIT)
            try:
                audio = self._render(feed, take)
                if not (take.new_process or np.isfinite(audio).all()):
                    # Some plugins play memory that they never cleared, which is zeros at first.
                    audio = self._render(feed, take._replace(new_process=True))
                self._takes[feed, take] = audio
            except PluginError:
                self.has_failed = True
                self.tester.forget()
                raise
        return self._takes[feed, take]

    def _load(self) -> Snapshot:
        if self._preset is not self.tester.initial.preset:
            return self.tester.load(self._preset)
        self.tester.reset()
        return self.tester.now

    def _nudge(self, amount: float) -> None:
        tester, values = self.tester, self._held.values
        knobs = (key for key in tester.changed() if not tester.parameters[key].step_count)
        tester.edit({key: abs(values[key] + amount) for key in filter(tester.is_movable, knobs)})
        now = tester.now.values
        if not all(tester.agree(key, values.get(key), now.get(key)) for key in tester.settings):
            self._held = self._load()  # one has moved another, which is more than rounding

    def _render(self, feed: _Feed, take: _Take) -> Audio:
        delay = take.shift * _BLOCK
        seconds = _PHRASE_SECONDS if feed.with_notes else _SECONDS
        signal = _signal(feed.main_channels, feed.side_channels, seconds)
        signal = np.pad(signal, ((0, 0), (delay, 0)))
        channels, silence = iter(signal), np.zeros(signal.shape[1], np.float32)
        audio = {
            bus.number: np.stack([next(channels, silence) for _ in range(bus.channels)])
            for bus in _audio(self.buses, "input")
        }
        events = probe_phrase(_BLOCK / _RATE, take.jitter, take.shift) if feed.with_notes else ()
        # Optional outputs play only where both have them, since a voice may move to one.
        outputs = _audio(self.buses, "output")
        starts = itertools.accumulate((bus.channels for bus in outputs), initial=0)
        rendering = self.tester.plugin.render(
            audio or None,
            [event._replace(time=event.time + delay / _RATE) for event in events],
            duration=seconds + delay / _RATE,
            tail=_TAIL_SECONDS,
            sample_rate=_RATE,
            block_size=_BLOCK,
            outputs=[
                bus.number
                for bus, at in zip(outputs, starts, strict=False)
                if at < feed.output_channels
            ],
            wait=take.wait,
            lead_in=feed.lead_in,
            new_process=take.new_process,
        )
        self.held_the_preset &= rendering.holds_state
        return np.concatenate(rendering.outputs)[:, delay:]


class Listener:
    """Compares presets of one pair of plugins. `is_thorough` gives each its time to load."""

    def __init__(self, old: Tester, survey: Survey, is_thorough: bool) -> None:
        self._old, self._survey, self._is_thorough = old, survey, is_thorough

    def player(
        self, tester: Tester | None, preset: Preset, loaded: Snapshot, wait: float = 0.0
    ) -> Player:
        """`wait` is for a preset that may have a sample or the like to load."""
        return Player(tester or self._old, preset, loaded, wait)

    def compare(self, old: Player, new: Player, *, with_control: bool = True) -> Heard:
        """How the two compare. The control is that the test tells them from the initial state."""
        feed = _feed(old, new)
        if feed is None:
            return _unknown("the plugin has no audio output")._replace(is_blind=True)
        try:
            heard = self._controlled(old, new, feed, with_control)
        except PluginError as error:
            if new.has_failed and new.tester is not self._old:
                raise
            template = "the old plugin cannot play it: {reason}"
            return _unknown(Note("unplayable", template, reason=error.message.without_full_stop()))
        if heard.sound != "different" or not feed.side_channels:
            return heard
        # Some wrappers never pass a sidechain on, whatever the preset.
        unfed = feed._replace(side_channels=0)
        if any(
            _nulls(side.play(feed, _AT_ONCE), side.play(unfed, _AT_ONCE)) for side in (old, new)
        ):
            quiet = self._controlled(old, new, unfed, with_control)
            if quiet.sound != "different":
                template = (
                    "{quiet} with the sidechain silent; "
                    "with a signal on it, the plugins differ ({fed})"
                )
                note = Note(quiet.note.code, template, quiet=quiet.note, fed=heard.note)
                return quiet._replace(note=note, is_partial=True)
        return heard

    def distance(self, old: Player, new: Player) -> float:
        """How far apart they sound in one take each, or 0 if they null. It ranks candidates."""
        feed = _feed(old, new)
        if feed is None:
            return math.inf
        take = self._takes(old, feed)[0] if old.wait else _AT_ONCE
        (before,), (after,) = _play((old, new), feed, [take])
        return 0.0 if _nulls(before, after) else spectrum.distance(before, after, _RATE) + 1e-6

    @functools.cached_property
    def _initial(self) -> Player:
        return self.player(self._old, self._old.initial.preset, self._old.initial)

    def _takes(self, old: Player, feed: _Feed) -> list[_Take]:
        """The take that is judged, and more for a plugin that does not repeat it."""
        shifts = range(1, spectrum.MOST_TAKES)
        if self._survey.is_prompt and not (self._is_thorough or old.wait):
            return [_AT_ONCE, *(_Take(0, shift=shift) for shift in shifts)]
        # The first of its process, as it is for a user who opens a project. The others follow it
        # there, since a plugin's random numbers may repeat from process to process.
        more = (_Take(_WAIT_SECONDS, shift=shift) for shift in shifts)
        return [_Take(feed.lead_in, new_process=True), *more]

    def _controlled(self, old: Player, new: Player, feed: _Feed, with_control: bool) -> Heard:
        takes = self._takes(old, feed)
        heard = self._listen((old, new), feed, takes)
        if heard.sound not in ("same", "alike"):
            return heard
        if not (old.held_the_preset and new.held_the_preset):
            return _unknown("one of the plugins lost the preset while it played", heard)
        if old.is_initial or not with_control:
            return heard
        # The initial state has nothing to load.
        is_blind = _nulls(old.play(feed, takes[0]), self._initial.play(feed, _AT_ONCE))
        if heard.sound == "alike" and not is_blind:
            count = spectrum.TAKES if old.has_played(feed, takes[1]) else 1
            ours = [old.play(feed, take) for take in takes[:count]]
            first = [self._initial.play(feed, _Take(0, shift=shift)) for shift in range(count)]
            is_blind = spectrum.compare(ours, first, _RATE).verdict == "alike"
        if is_blind:
            reason = "in the test, the preset sounds just like the plugin's initial state"
            return _unknown(reason, heard)._replace(is_blind=True)
        return heard

    def _listen(self, sides: tuple[Player, Player], feed: _Feed, takes: list[_Take]) -> Heard:
        def against_itself(*pair: _Take) -> float:
            return max(residual_db(*side) for side in _play(sides, feed, pair))

        first = takes[0]
        (before,), (after,) = _play(sides, feed, [first])
        before, after = _padded(before, after)
        levels = _level_db(before), _level_db(after)
        if levels[0] == math.inf:
            return _unknown("the old plugin's output is broken: it has NaN or infinite samples")
        if levels[1] == math.inf:
            reason = "the new plugin's output is broken: it has NaN or infinite samples"
            return Heard("different", Note("invalid-samples", reason))
        if max(levels) < _SILENCE_DB:
            template = "both plugins are silent; they may need {@settle} or {@editor=True}"
            return _unknown(Note("silent", template))._replace(is_blind=True)
        residual = residual_db(before, after)

        def heard(sound: Sound, more: str = "") -> Heard:
            renders = None if sound == "same" else Renders(before, after, _RATE)
            note = Note("residual", "audio residual {db:.0f} dB{more}", db=residual, more=more)
            return Heard(sound, note, round(residual, 1), renders)

        # Each has to sound the same whether it has more or less time to load.
        is_prompt = not first.wait or against_itself(first, _AT_ONCE) < NULL_DB
        self._survey.is_prompt |= is_prompt and sides[0].tester is not sides[1].tester
        if residual < NULL_DB:
            if is_prompt or against_itself(first, first._replace(wait=first.wait + 1)) < NULL_DB:
                return heard("same")
            template = (
                "the sound was still changing after the preset had loaded; "
                "allow it time with {@settle}"
            )
            return _unknown(Note("still-changing", template), heard("same"))
        if spectrum.are_out_of_phase(before, after):
            if spectrum.compare([before], [after], _RATE).verdict == "alike":
                return heard("alike", "; they differ in phase alone")
            takes[1:] = (take._replace(jitter=_JITTER_SECONDS) for take in takes[1:])
        if is_prompt:
            takes[1:] = (take._replace(wait=0) for take in takes[1:])
            own = residual_db(after, sides[1].play(feed, takes[1]))
        else:
            own = against_itself(*takes[1:3])
        if own < NULL_DB:
            return heard("different")
        for count in (spectrum.TAKES, spectrum.MOST_TAKES):
            olds, news = _play(sides, feed, takes[:count])
            comparison = spectrum.compare(olds, news, _RATE)
            reason = f"the sound varies from take to take; {comparison.reason}"
            if comparison.verdict != "unknown":
                return heard(comparison.verdict, f"; {reason}")
        return _unknown(reason, heard("unknown"))


def residual_db(one: Audio, other: Audio) -> float:
    """The difference against the louder of the two. A channel that one lacks is silent there."""
    one, other = _padded(one, other)
    levels = (_level_db(one), _level_db(other), _SILENCE_DB)
    if math.inf in levels:
        return math.inf
    return max(_level_db(map(np.subtract, one, other)) - max(levels), _FLOOR_DB)


def _nulls(one: Audio, other: Audio) -> bool:
    return residual_db(one, other) < NULL_DB


def _play(sides: tuple[Player, Player], feed: _Feed, takes: Sequence[_Take]) -> list[list[Audio]]:
    """The takes of each side. Two plugins play at the same time."""
    with ThreadPoolExecutor(1 if sides[0].tester is sides[1].tester else 2) as pool:
        return list(pool.map(lambda side: [side.play(feed, take) for take in takes], sides))


def _unknown(reason: str, heard: Heard | None = None) -> Heard:
    note = inconclusive(reason)
    return heard._replace(sound="unknown", note=note) if heard else Heard("unknown", note)


def _feed(old: Player, new: Player) -> _Feed | None:
    """What both can be played, or None without an output. VST2 has no buses, so channels count."""
    inputs, outputs = (
        [[bus.channels for bus in _audio(side.buses, way)] for side in (old, new)]
        for way in ("input", "output")
    )
    if not all(outputs):
        return None
    main = min(widths[0] if widths else 0 for widths in inputs)
    takes_notes = [any(bus[:2] == ("event", "input") for bus in side.buses) for side in (old, new)]
    with_notes = all(takes_notes) or (any(takes_notes) and not main)
    lead_in = max(old.wait, _WAIT_SECONDS)
    return _Feed(main, min(map(sum, inputs)) - main, with_notes, min(map(sum, outputs)), lead_in)


@functools.lru_cache(maxsize=8)
def _signal(main_channels: int, side_channels: int, seconds: float) -> Audio:
    parts = ((main_channels, 0), (side_channels, 1))
    signals = [
        probe_signal(max(count, 1), duration=seconds, seed=seed)[:count] for count, seed in parts
    ]
    return np.concatenate(signals)


def _audio(buses: tuple[Bus, ...], direction: str) -> list[Bus]:
    return [bus for bus in buses if bus[:2] == ("audio", direction) and bus.channels]


def _padded(one: Audio, other: Audio) -> tuple[Audio, Audio]:
    if one.shape == other.shape:
        return one, other
    shape = np.maximum(one.shape, other.shape)
    first, second = (
        np.pad(side, [(0, gap) for gap in shape - side.shape]) for side in (one, other)
    )
    return first, second


def _level_db(channels: Iterable[Audio]) -> float:
    """Infinite if a sample is not a number. One channel at a time, as there may be a hundred."""
    powers = [np.einsum("i,i", one, one, dtype=np.float64) / len(one) for one in channels]
    power = float(np.nan_to_num(np.mean(powers), nan=math.inf, posinf=math.inf))
    return 10 * math.log10(power) if power else -math.inf
