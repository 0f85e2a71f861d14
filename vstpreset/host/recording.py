"""Hearing a plugin: what to feed it, how long to listen, and what is wrong with the result."""

import math
from collections.abc import Iterable, Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vstpreset.host.audio.audio_files import MAX_SAMPLES, Sound
from vstpreset.host.audio.events import Midi
from vstpreset.host.audio.events import Note as PlayedNote
from vstpreset.host.audio.midi_files import Score
from vstpreset.host.audio.signals import phrase, probe_signal
from vstpreset.host.description import Bus, buses_of
from vstpreset.host.plugin import Plugin
from vstpreset.system.errors import UsageError
from vstpreset.system.notes import Note, Option

Samples: TypeAlias = NDArray[np.float32]

DEFAULT_SAMPLE_RATE = 48000
# Many reverbs and synths report no tail, so we listen on and cut where the sound has ended.
_LISTEN_SECONDS = 10.0
_FADED = 1e-4
_SILENT = 1e-6
_SIGNAL_SECONDS = 3.0
# Room for an EQ's boost.
_SIGNAL_PEAK = 0.5
_NOTE_OFF, _NOTE_ON, _CONTROLLER, _SUSTAIN = 0x80, 0x90, 0xB0, 64


class RecordingOptions(NamedTuple):
    """What to play and record. With no score or input, a phrase or signal is chosen."""

    score: Score | None = None
    input: Sound | None = None
    sidechain: Sound | None = None
    duration: float | None = None
    tail: float | None = None
    """Seconds to add. None: until the sound has died away, unless a duration is given."""
    sample_rate: int | None = None
    block_size: int = 512
    tempo: float | None = None
    bus: int = 0
    wait: float = 0.0
    """Seconds for the plugin to finish loading its state."""
    mpe: bool | None = None


class Recording(NamedTuple):
    sound: Sound
    peak: float
    latency: int
    """In frames; it has been taken out."""
    warnings: list[Note]


def record(plugin: Plugin, options: RecordingOptions) -> Recording:
    name, buses, rate = plugin.plugin_class.name, plugin.buses(), _sample_rate(options)
    audible = [bus for bus in buses if bus.channels]
    inputs, outputs = buses_of(audible, "audio", "input"), buses_of(audible, "audio", "output")
    takes_notes = bool(buses_of(buses, "event", "input"))
    if options.score and not takes_notes:
        template = "{name} takes no MIDI. Leave out {@midi}, or use {@input} instead."
        raise UsageError(Note("no-midi-input", template, name=name))
    if options.input and not inputs:
        template = "{name} has no audio input. Leave out {@input}, or use {@midi} instead."
        raise UsageError(Note("no-audio-input", template, name=name))
    if options.bus not in (bus.number for bus in outputs):
        listed = ", ".join(f"{bus.number} ({bus.name})" for bus in outputs) or "none"
        raise UsageError(f"{name} has no audio output {options.bus}. It has {listed}.")

    is_instrument = not inputs or "instrument" in plugin.plugin_class.category.lower()
    wants_phrase = is_instrument and takes_notes and not (options.score or options.input)
    notes = phrase() if wants_phrase else []
    seconds = _duration(options, notes)
    tail = 0.0 if options.tail is None and options.duration is not None else options.tail
    listened = seconds + (_LISTEN_SECONDS if tail is None else tail)
    width = max(sum(bus.channels for bus in side) for side in (inputs, outputs))
    if not listened * rate * width <= MAX_SAMPLES:
        raise UsageError(
            Note(
                "too-long",
                "{seconds:,.0f} s is too long: a render of {name} holds at most {most:,} s. "
                "Give a shorter {@duration} or {@tail}.",
                seconds=listened,
                name=name,
                most=MAX_SAMPLES // width // rate,
            )
        )

    frames, warnings = max(round(seconds * rate), 1), _score_warnings(options.score)
    feeder = _Feeder(name, inputs, outputs[0], rate, frames, warnings)
    events: list[PlayedNote | Midi] = [*_notes_until(notes, seconds)]
    events += _messages_until(options.score.events, seconds) if options.score else ()
    rendering = plugin.render(
        feeder.feeds(options, is_instrument),
        events,
        duration=max(listened, 1 / rate),
        tail=None if tail is None else 0.0,
        sample_rate=rate,
        block_size=options.block_size,
        tempo=options.tempo or (options.score.tempo if options.score else 120.0),
        outputs=[options.bus],
        wait=options.wait,
        mpe=options.mpe,
    )
    warnings += rendering.warnings
    samples = rendering.outputs[options.bus]
    finite = np.isfinite(samples)
    samples[~finite] = 0
    if tail is None:
        last = _end_of_sound(samples)
        if last > samples.shape[1] - rate // 20:
            template = (
                "it still sounds {seconds:.0f} s after the end, and was cut off there; "
                "{@tail} sets that time"
            )
            warnings.append(Note("cut-off", template, seconds=(samples.shape[1] - frames) / rate))
        samples = samples[:, : max(last, frames + (rendering.tail or 0))]
    peak = float(np.abs(samples).max())
    if broken := np.count_nonzero(~finite[:, : samples.shape[1]]):
        template = "{count:,} samples were NaN or infinite, and were written as silence"
        warnings.append(Note("invalid-samples", template, count=int(broken)))
    elif peak < _SILENT:
        warnings.append(_why_silent(rendering.outputs, outputs, options.bus, is_instrument))
    if over := np.count_nonzero(np.abs(samples) > 1):
        template = "it clips: {count:,} samples are over full scale, up to {peak_db:+.1f} dB"
        warnings.append(Note("clipping", template, count=int(over), peak_db=decibels(peak)))
    return Recording(Sound(samples, rate), peak, rendering.latency, warnings)


def decibels(level: float) -> float:
    return 20 * math.log10(level) if level else -math.inf


class _Feeder(NamedTuple):
    """Fits sounds to a plugin's inputs."""

    plugin_name: str
    inputs: Sequence[Bus]
    output: Bus
    rate: int
    frames: int
    warnings: list[Note]

    def feeds(self, options: RecordingOptions, is_instrument: bool) -> dict[int, Samples]:
        main = self.inputs[0] if self.inputs else None
        side = next((bus for bus in self.inputs if bus.aux), None)
        side = side or next(iter(self.inputs[1:]), None)
        # VST2 has no buses: there, a sidechain is the inputs that have no output to match.
        spare = (
            main.channels - self.output.channels if main and options.sidechain and not side else 0
        )
        if options.sidechain and not side and spare <= 0:
            raise UsageError(f"{self.plugin_name} has no sidechain input.")
        if main is None:
            return {}
        feeds, channels = {}, main.channels - spare
        if options.input:
            feeds[main.number] = self._fit(options.input, channels, "the input")
        elif spare or not is_instrument:
            signal = probe_signal(channels, self.rate, duration=_SIGNAL_SECONDS, peak=_SIGNAL_PEAK)
            feeds[main.number] = signal.take(np.arange(self.frames), axis=1, mode="wrap")
        if options.sidechain and side:
            if side.number in feeds and options.input:
                template = "{name} has one input. Give {@input} or {@sidechain}."
                raise UsageError(Note("one-input", template, name=self.plugin_name))
            feeds[side.number] = self._fit(options.sidechain, side.channels, "the sidechain")
        elif options.sidechain:
            key = self._fit(options.sidechain, spare, "the sidechain")
            feeds[main.number] = np.concatenate((feeds[main.number], key))
        return feeds

    def _fit(self, sound: Sound, channels: int, what: str) -> Samples:
        samples = sound.samples[:, : self.frames]
        fitted = np.zeros((channels, self.frames), np.float32)
        if 1 in (len(samples), channels):
            fitted[:, : samples.shape[1]] = samples.mean(axis=0)
            return fitted
        fitted[: len(samples), : samples.shape[1]] = samples[:channels]
        if len(samples) != channels:
            fate = "were left out" if len(samples) > channels else "got silence"
            self.warnings.append(
                Note(
                    "channel-count",
                    "{what} has {given} channels and {name} takes {taken}; the rest {fate}",
                    what=what,
                    given=len(samples),
                    name=self.plugin_name,
                    taken=channels,
                    fate=fate,
                )
            )
        return fitted


def _sample_rate(options: RecordingOptions) -> int:
    sounds = {"the input": options.input, "the sidechain": options.sidechain}
    rates: dict[str | Option, int] = {what: one.sample_rate for what, one in sounds.items() if one}
    if options.sample_rate:
        rates[Option("sample_rate")] = options.sample_rate
    if len(set(rates.values())) > 1:
        said = [
            Note("sample-rates", "{what} is {rate} Hz", what=what, rate=rate)
            for what, rate in rates.items()
        ]
        listed = reduce(
            lambda one, other: Note(one.code, "{one} and {other}", one=one, other=other), said
        )
        template = "{listed}. Audio is not resampled, so they must agree."
        raise UsageError(Note(listed.code, template, listed=listed))
    return next(iter(rates.values()), DEFAULT_SAMPLE_RATE)


def _duration(options: RecordingOptions, notes: Sequence[PlayedNote]) -> float:
    if options.duration is not None:
        return options.duration
    lengths = [note.time + note.duration for note in notes]
    if options.score:
        lengths.append(options.score.duration)
    if sound := options.input or (None if lengths else options.sidechain):
        lengths.append(sound.samples.shape[1] / sound.sample_rate)
    return max(lengths, default=_SIGNAL_SECONDS)


def _score_warnings(score: Score | None) -> list[Note]:
    warnings = []
    if score and not any(event.data[0] & 0xF0 == _NOTE_ON for event in score.events):
        warnings.append(Note("no-notes", "the MIDI file holds no notes"))
    if score and score.program_changes:
        template = "the MIDI file's program changes were left out, to keep the preset"
        warnings.append(Note("program-changes", template))
    return warnings


def _notes_until(notes: Iterable[PlayedNote], end: float) -> list[PlayedNote]:
    started = (note for note in notes if note.time < end)
    return [note._replace(duration=min(note.duration, end - note.time)) for note in started]


def _messages_until(events: Iterable[Midi], end: float) -> list[Midi]:
    """The messages up to the end, where keys and pedals that are still down are let go."""
    played = [event for event in events if event.time <= end]
    held: dict[bytes, bool] = {}
    for _, data in played:
        kind, channel = data[0] & 0xF0, data[0] & 0x0F
        if kind in (_NOTE_ON, _NOTE_OFF):
            held[bytes((_NOTE_OFF | channel, data[1], 0))] = kind == _NOTE_ON and data[2] > 0
        elif kind == _CONTROLLER and data[1] == _SUSTAIN:
            held[bytes((data[0], _SUSTAIN, 0))] = data[2] > 0
    return played + [Midi(end, release) for release, is_down in held.items() if is_down]


def _end_of_sound(samples: Samples) -> int:
    audible = np.flatnonzero((np.abs(samples) > _FADED).any(axis=0))
    return int(audible[-1]) + 1 if len(audible) else 0


def _why_silent(
    outputs: Sequence[Samples], buses: Sequence[Bus], recorded: int, is_instrument: bool
) -> Note:
    hints = [Note("silent", "the output is silent")]
    if sounding := [number for number, bus in enumerate(outputs) if _end_of_sound(bus)]:
        return Note.joining([*hints, _try_buses(*sounding)])
    if is_instrument:
        hints.append(Note("silent", "a sampler may need {@settle}, and a drum kit other notes"))
    template = "a plugin that is silent until its window has been open needs {@editor=True}"
    hints.append(Note("silent", template))
    unheard = [bus.number for bus in buses if not bus.default_active]
    if optional := [number for number in unheard if number not in (0, recorded)]:
        hints += Note("silent", "its optional outputs were off"), _try_buses(*optional)
    return Note.joining(hints)


def _try_buses(first: int, *others: int) -> Note:
    rest = "".join(f" or {number}" for number in others)
    return Note("silent", "try {bus}{rest}", bus=Option("bus", str(first)), rest=rest)
