"""Does it sound the same? Both plugins play one test signal, and each is its own control.

It needs numpy, so it is imported only once something has to be heard.
"""

import functools
import itertools
import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vstpreset.format.presets import Preset
from vstpreset.host import Bus, PluginError, Snapshot
from vstpreset.host.audio.signals import phrase, probe_signal
from vstpreset.proof import spectrum
from vstpreset.proof.spectrum import Audio
from vstpreset.proof.tester import Tester
from vstpreset.results import Heard, Renders, Sound, inconclusive
from vstpreset.system.notes import Note

NULL_DB = -60.0

_RATE, _BLOCK = 48000, 512
_SECONDS, _PHRASE_SECONDS, _TAIL_SECONDS = 3.0, 4.0, 0.25
_SILENCE_DB, _FLOOR_DB = -100.0, -200.0
# A sample or an impulse response may arrive some time after the state.
_WAIT_SECONDS = 0.5
_LAST_BIT = 2.0**-23


class _Take(NamedTuple):
    wait: float = _WAIT_SECONDS
    new_process: bool = False
    shift: int = 0
    """As between two hosts: it starts so many blocks later, and its values are so many bits off."""
    number: int = 0


# The take that is judged is the first in its process, as it is for a user who opens a project.
_FIRST = _Take(new_process=True)
# The others follow it there, since a plugin's random numbers may repeat from process to process.
_AT_ONCE = _Take(0)
_REPEATS = (
    _FIRST,
    _Take(),
    *(_Take(2 * _WAIT_SECONDS, number=n) for n in range(spectrum.MOST_TAKES)),
)


class _Feed(NamedTuple):
    main_channels: int
    side_channels: int
    with_notes: bool
    output_channels: int
    patience: float


class Player:
    """A preset in a plugin, and its takes. Each take is played by a new instance."""

    def __init__(self, tester: Tester, preset: Preset, loaded: Snapshot) -> None:
        """`loaded` is what the plugin held when the preset was seen to take effect."""
        self.tester, self._preset = tester, preset
        self.is_initial = not (tester.changed(loaded) or tester.has_new_bytes(loaded))
        self._held = self._load()
        self.buses = tester.plugin.buses()
        keys = tester.changed(loaded)
        if any(
            not tester.agree(key, loaded.values.get(key), self._held.values.get(key))
            for key in keys
        ):
            tester.find_drift()
        self.held_the_preset = all(
            tester.agree(key, loaded.values.get(key), self._held.values.get(key))
            for key in tester.changed(loaded)
        )
        self.has_failed = False
        self.patience = 1.0
        """Lengthens the first wait, for both sides of a comparison."""
        self._takes: dict[tuple[_Feed, _Take], Audio] = {}

    def play(self, feed: _Feed, take: _Take) -> Audio:
        if (feed, take) not in self._takes:
            if self.tester.now is not self._held:
                self._held = self._load()
            if take.shift:
                self._nudge(-take.shift * _LAST_BIT)
            try:
                self._takes[feed, take] = self._render(feed, take)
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
        signal = np.pad(_signal(feed.main_channels, feed.side_channels), ((0, 0), (delay, 0)))
        channels, silence = iter(signal), np.zeros(signal.shape[1], np.float32)
        audio = {
            bus.number: np.stack([next(channels, silence) for _ in range(bus.channels)])
            for bus in _audio(self.buses, "input")
        }
        notes = [note._replace(time=note.time + delay / _RATE) for note in phrase()]
        # Optional outputs play only where both have them, since a voice may move to one.
        outputs = _audio(self.buses, "output")
        starts = itertools.accumulate((bus.channels for bus in outputs), initial=0)
        rendering = self.tester.plugin.render(
            audio or None,
            notes if feed.with_notes else (),
            duration=(_PHRASE_SECONDS if feed.with_notes else _SECONDS) + delay / _RATE,
            tail=_TAIL_SECONDS,
            sample_rate=_RATE,
            block_size=_BLOCK,
            outputs=[
                bus.number
                for bus, at in zip(outputs, starts, strict=False)
                if at < feed.output_channels
            ],
            wait=take.wait * (feed.patience if take.new_process else 1),
            new_process=take.new_process,
        )
        self.held_the_preset &= rendering.holds_state
        return np.concatenate(rendering.outputs)[:, delay:]


def compare(old: Player, new: Player, initial: Player) -> Heard:
    """How the two compare. The test has to tell them from `initial`, the old one as it starts."""
    feed = _feed(old, new)
    if feed is None:
        return _unknown("the plugin has no audio output")
    try:
        heard = _controlled(old, new, initial, feed)
    except PluginError as error:
        if new.has_failed or not (old.has_failed or initial.has_failed):
            raise
        return _unknown(
            Note(
                "unplayable",
                "the old plugin cannot play it: {reason}",
                reason=error.message.without_full_stop(),
            )
        )
    if heard.sound == "different" and feed.side_channels:
        # Some wrappers never pass a sidechain on, whatever the preset.
        unfed = feed._replace(side_channels=0)
        if not any(
            residual_db(side.play(feed, _FIRST), side.play(unfed, _FIRST)) < NULL_DB
            for side in (old, new)
        ):
            return heard
        quiet = _controlled(old, new, initial, unfed)
        if quiet.sound != "different":
            template = (
                "{quiet} with the sidechain silent; with a signal on it, the plugins differ ({fed})"
            )
            note = Note(quiet.note.code, template, quiet=quiet.note, fed=heard.note)
            return quiet._replace(note=note, is_partial=True)
    return heard


def distance(old: Player, new: Player) -> float:
    """How far apart they sound in one take each, or 0 if they null. It ranks candidates."""
    feed = _feed(old, new)
    if feed is None:
        return math.inf
    feed = feed._replace(side_channels=0)
    before, after = old.play(feed, _AT_ONCE), new.play(feed, _AT_ONCE)
    if residual_db(before, after) < NULL_DB:
        return 0.0
    return spectrum.distance(before, after, _RATE) + 1e-6


def residual_db(one: Audio, other: Audio) -> float:
    """The difference against the louder of the two. A channel that one lacks is silent there."""
    one, other = _padded(one, other)
    if not (np.isfinite(one).all() and np.isfinite(other).all()):
        return math.inf
    level = max(_level_db(one), _level_db(other), _SILENCE_DB)
    return max(_level_db(one.astype(np.float64) - other) - level, _FLOOR_DB)


def _controlled(old: Player, new: Player, initial: Player, feed: _Feed) -> Heard:
    heard = _listen(old, new, feed)
    if heard.sound not in ("same", "alike"):
        return heard
    if not (old.held_the_preset and new.held_the_preset):
        return _unknown("one of the plugins lost the preset while it played", heard)
    if old.is_initial:
        return heard
    if heard.sound == "same":
        is_blind = residual_db(old.play(feed, _FIRST), initial.play(feed, _FIRST)) < NULL_DB
    else:
        ours, first = ([side.play(feed, take) for take in _REPEATS[:3]] for side in (old, initial))
        is_blind = spectrum.compare(ours, first, _RATE).verdict == "alike"
    if is_blind:
        return _unknown(
            "in the test, the preset sounds just like the plugin's initial state", heard
        )
    return heard


def _listen(old: Player, new: Player, feed: _Feed) -> Heard:
    def play(*takes: _Take) -> Sequence[list[Audio]]:
        def of_one(side: Player) -> list[Audio]:
            return [side.play(feed, take) for take in takes]

        with ThreadPoolExecutor(1 if old.tester is new.tester else 2) as pool:
            return list(pool.map(of_one, (old, new)))

    def against_itself(one: _Take, other: _Take) -> float:
        return max(residual_db(*side) for side in play(one, other))

    # Each has to sound the same whether it has more or less time to load.
    own = against_itself(_FIRST, _AT_ONCE)
    if own >= NULL_DB:
        own = against_itself(*_REPEATS[1:3])
    before, after = _padded(old.play(feed, _FIRST), new.play(feed, _FIRST))
    if not np.isfinite(before).all():
        return _unknown("the old plugin's output is broken: it has NaN or infinite samples")
    if not np.isfinite(after).all():
        reason = "the new plugin's output is broken: it has NaN or infinite samples"
        return Heard("different", Note("invalid-samples", reason))
    if max(_level_db(before), _level_db(after)) < _SILENCE_DB:
        return _unknown(
            Note("silent", "both plugins are silent; they may need {@settle} or {@editor=True}")
        )
    residual, takes = residual_db(before, after), _REPEATS

    def heard(sound: Sound, more: str = "") -> Heard:
        renders = None if sound == "same" else Renders(before, after, _RATE)
        note = Note("residual", "audio residual {db:.0f} dB{more}", db=residual, more=more)
        return Heard(sound, note, round(residual, 1), renders)

    if own < NULL_DB <= residual:
        takes = tuple(_FIRST._replace(shift=shift) for shift in range(spectrum.MOST_TAKES))
        own = residual_db(after, new.play(feed, takes[1]))
        if own >= NULL_DB:
            # One may need a block or two to load, in which its LFOs run on.
            olds, news = play(*takes[: spectrum.TAKES])
            residual = min(residual_db(one, other) for one in olds for other in news)
    elif (
        residual < NULL_DB <= own
        and against_itself(_FIRST, _FIRST._replace(wait=3 * _WAIT_SECONDS)) >= NULL_DB
    ):
        template = (
            "the sound was still changing after the preset had loaded; allow it time with {@settle}"
        )
        return _unknown(Note("still-changing", template), heard("same"))
    if residual < NULL_DB:
        return heard("same")
    # What a plugin does against itself excuses a difference of that size, not a far larger one.
    if own < NULL_DB or (own < -20 and residual > own + 20):
        return heard("different")
    for count in (spectrum.TAKES, spectrum.MOST_TAKES):
        olds, news = play(*takes[:count])
        comparison = spectrum.compare(olds, news, _RATE)
        reason = f"the sound varies from take to take; {comparison.reason}"
        if comparison.verdict != "unknown":
            return heard(comparison.verdict, f"; {reason}")
    return _unknown(reason, heard("unknown"))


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
    return _Feed(
        main, min(map(sum, inputs)) - main, with_notes, min(map(sum, outputs)), old.patience
    )


@functools.lru_cache(maxsize=8)
def _signal(main_channels: int, side_channels: int) -> Audio:
    parts = ((main_channels, 0), (side_channels, 1))
    signals = [
        probe_signal(max(count, 1), duration=_SECONDS, seed=seed)[:count] for count, seed in parts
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


def _level_db(audio: NDArray[np.floating]) -> float:
    power = float(np.mean(np.square(audio, dtype=np.float64))) if audio.size else 0.0
    return 10 * math.log10(power) if power > 0 else -math.inf
