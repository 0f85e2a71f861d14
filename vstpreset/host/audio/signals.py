"""What to play through a plugin when the user brings nothing."""

import numpy as np
from numpy.typing import NDArray

from vstpreset.host.audio.events import Midi, Note
from vstpreset.system.errors import UsageError

_LOWEST_HZ, _HIGHEST_HZ = 20.0, 20000.0
# Up through a gate's and a compressor's thresholds, then down far enough to show their release.
_STEPS_DB = (-60, -42, -24, -12, 0, -30, -3, -48)
_HITS_DB = (0, -18, -6, -30)
# Some synths cut a block into slices of 16 frames, and lose the notes that fall on a cut.
_OFF_GRID = 1e-4
_DRUM_KEYS = range(35, 82)  # of General MIDI

_Samples = NDArray[np.float64]


def probe_signal(
    channels: int = 2,
    sample_rate: float = 48000.0,
    *,
    duration: float = 3.0,
    peak: float = 0.9,
    seed: int = 0,
) -> NDArray[np.float32]:
    """Pink noise at stepped levels, drum-like hits and a sine sweep, as (channels, frames).

    Channels are related but not equal, so that both mid and side have something in them, and
    each is the same however many are asked for. Another seed also changes the order of the
    three parts, which suits a sidechain.
    """
    if not (channels >= 0 and 1000 <= sample_rate * duration < 1e9 and sample_rate >= 1000):
        raise UsageError("a test signal needs 1,000 frames or more, at 1,000 Hz or more")
    frames = round(duration * sample_rate)
    third = frames // 3
    shared = _pink(frames - 2 * third, sample_rate, (seed, 0))
    signal = np.empty((channels, frames), np.float32)
    for number, channel in enumerate(signal):
        noise = shared + 0.7 * _pink(len(shared), sample_rate, (seed, number + 1))
        noise /= np.abs(noise).max()
        parts = [
            noise * _gains(_STEPS_DB, len(noise)),
            _hits(noise[:third], sample_rate),
            _sweep(third, sample_rate, phase=number),
        ]
        whole = np.concatenate(parts[seed % 3 :] + parts[: seed % 3])
        channel[:] = whole * (peak / np.abs(whole).max())
    return signal


def phrase() -> list[Note]:
    """Four seconds in C: a run from bass to treble and from soft to loud, then a held chord.

    It overlaps two notes, for glides, and strikes the usual keys of kick, snare and hi-hat.
    """
    run = ((36, 110), (38, 90), (42, 70), (48, 30), (55, 50), (60, 80), (72, 100), (84, 127))
    notes = [
        Note(step / 4 + _OFF_GRID, 0.3 if pitch == 55 else 0.2, pitch, velocity)
        for step, (pitch, velocity) in enumerate(run)
    ]
    return notes + [
        Note(2.25 + _OFF_GRID, 1.75 - _OFF_GRID, pitch, 80) for pitch in (48, 60, 64, 67)
    ]


def probe_phrase(block_seconds: float, jitter: float = 0.0, seed: int = 0) -> list[Note | Midi]:
    """The phrase with mod wheel, aftertouch and pitch bend on its chord, then all the drum keys.

    Controllers move at the starts of blocks, since many VST3s would take them there anyway. Each
    note is late by a random time of up to `jitter` seconds.
    """
    # Each adds to those before it, so that a slow attack gets them all.
    moves = (
        (3.0, (0xB0, 1, 100)),
        (3.3, (0xD0, 100)),
        (3.6, (0xE0, 0, 112)),
        *((4.2, rest) for rest in ((0xB0, 1, 0), (0xD0, 0), (0xE0, 0, 64))),
    )
    drums = [Note(4.25 + step / 40 + _OFF_GRID, 0.02, key) for step, key in enumerate(_DRUM_KEYS)]
    chance, notes = np.random.default_rng(seed), phrase() + drums
    # A chord's notes keep their order, or a monophonic synth would play another one.
    times = sorted(note.time + jitter * chance.random() for note in notes)
    return [
        *(note._replace(time=time) for note, time in zip(notes, times, strict=True)),
        *(Midi(round(time / block_seconds) * block_seconds, bytes(data)) for time, data in moves),
    ]


def _pink(frames: int, sample_rate: float, seed: tuple[int, int]) -> _Samples:
    spectrum = np.fft.rfft(np.random.default_rng(seed).standard_normal(frames))
    spectrum /= np.sqrt(np.maximum(np.fft.rfftfreq(frames, 1 / sample_rate), _LOWEST_HZ))
    spectrum[0] = 0
    return np.fft.irfft(spectrum, frames)


def _gains(levels_db: tuple[int, ...], frames: int) -> _Samples:
    steps = np.arange(frames) * len(levels_db) // frames
    return np.array([10 ** (level / 20) for level in levels_db], np.float64).take(steps)


def _hits(noise: _Samples, sample_rate: float) -> _Samples:
    """Drum-like hits. Each starts at once, and has died to silence before the next."""
    frames = len(noise)
    progress = np.arange(frames) * len(_HITS_DB) % frames / frames
    thump = np.cos(2 * np.pi * 70 * progress * frames / len(_HITS_DB) / sample_rate)
    decay = np.exp(-10 * progress) * (progress < 0.8)
    hits: _Samples = (0.6 * thump + 0.6 * noise) * decay * _gains(_HITS_DB, frames)
    return hits


def _sweep(frames: int, sample_rate: float, phase: float) -> _Samples:
    hertz = np.geomspace(_LOWEST_HZ, min(_HIGHEST_HZ, 0.45 * sample_rate), frames)
    fade = np.minimum(1.0, np.minimum(np.arange(frames), np.arange(frames)[::-1]) / (frames / 100))
    clean: _Samples = 0.35 * fade * np.sin(phase + 2 * np.pi * np.cumsum(hertz) / sample_rate)
    return clean
