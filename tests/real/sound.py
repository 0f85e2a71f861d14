"""The signal that the peers play, and how far apart two renders of it are."""

import wave
from itertools import combinations
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from tests.peers import SAMPLE_RATE

LEAD_IN = 24 * 512  # for smoothed parameters to arrive
FRAMES = LEAD_IN + 144 * 512
# LSP's samplers answer to note 57.
NOTES = (
    (57, 100, LEAD_IN, 12000),
    (45, 70, LEAD_IN + 18000, 9000),
    (69, 120, LEAD_IN + 36000, 12000),
)
SILENCE = 1e-5
_WINDOW = 4096
_BANDS = (0, 8, 16, 32, 64, 128, 256, 512, 1024)


class Heard(NamedTuple):
    """`slight` is too near the line to blame anyone, for refusing or for writing."""

    word: Literal["agrees", "slight", "changed"]
    residual_db: float
    level_db: float

    def __str__(self) -> str:
        return f"residual {self.residual_db:.0f} dB, levels {self.level_db:.1f} dB apart"


def signal() -> np.ndarray:
    """A quiet and a loud burst of noise, a sweep, and a tail. The channels differ."""
    random, audio = np.random.default_rng(0), np.zeros((2, FRAMES), np.float32)
    for start, level in ((0, 0.03), (14000, 0.5)):
        audio[:, LEAD_IN + start :][:, :10000] = random.uniform(-level, level, (2, 10000))
    sweep = np.sin(np.cumsum(np.geomspace(40, 12000, 24000)) * 2 * np.pi / SAMPLE_RATE)
    audio[:, LEAD_IN + 30000 :][:, :24000] = [0.4 * sweep, 0.2 * sweep[::-1]]
    return audio


def write_sample(path: Path, seed: int) -> None:
    """Decaying noise, which serves as a drum and as a room."""
    noise = np.random.default_rng(seed).uniform(-1, 1, (12000, 2))
    with wave.open(str(path), "wb") as file:
        file.setparams((2, 2, SAMPLE_RATE, 0, "NONE", ""))
        file.writeframes((noise * np.geomspace(16000, 16, 12000)[:, None]).astype("<i2").tobytes())


def compare(takes: list[np.ndarray], other: np.ndarray) -> Heard:
    """How `other` relates to one plugin's takes. They are the control for what never nulls."""
    channels, frames = np.min([each.shape for each in (*takes, other)], axis=0)
    *takes, other = (
        np.nan_to_num(each[:channels, LEAD_IN:frames]).astype(float) for each in (*takes, other)
    )
    loudest = max(_rms(takes[0]), _rms(other)) if other.size else 0
    if loudest < SILENCE:
        return Heard("agrees", -200, 0)
    other = _aligned(other, takes[0])
    residual = 20 * np.log10(max(_rms(takes[0] - other) / loudest, 1e-10))

    def apart(overall: bool) -> tuple[float, float]:
        own = max((_apart(a, b, overall) for a, b in combinations(takes, 2)), default=0)
        return min(_apart(take, other, overall) for take in takes), own

    level, own = apart(overall=False)
    if own > 0.01:  # what wanders from moment to moment is steadier over a whole take
        level, own = max((level, own), apart(overall=True), key=lambda both: both[0] - 2 * both[1])
    is_phase_alone = residual > -20 and level < 0.4
    if residual < -50 or is_phase_alone or (own > 0.01 and level <= 1.5 * own):
        word = "agrees"
    else:
        word = "changed" if residual > -25 and level > 1 + 2 * own else "slight"
    return Heard(word, float(residual), float(level))


def _aligned(audio: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Without its delay against `target`. The peers do not follow a latency that changes."""
    size, frames = 1 << 18, audio.shape[1]
    product = np.fft.rfft(audio, size) * np.fft.rfft(target, size).conj()
    match = np.fft.irfft(product.sum(axis=0))
    lag = (int(match.argmax()) + size // 2) % size - size // 2
    if abs(lag) > frames // 3:
        return audio
    moved = target.copy()  # for the frames that were never played
    moved[:, max(-lag, 0) : frames - max(lag, 0)] = audio[:, max(lag, 0) : frames + min(lag, 0)]
    return moved if _apart(moved, target) < _apart(audio, target) + 0.01 else audio


def _rms(audio: np.ndarray) -> float:
    return float(np.sqrt(np.mean(audio**2)))


def _apart(first: np.ndarray, second: np.ndarray, overall: bool = False) -> float:
    """The mean difference in dB by channel, moment and octave, where either is within 40 dB."""
    a, b = _powers(first), _powers(second)
    if overall:
        a, b = a.sum(axis=1), b.sum(axis=1)
    louder = np.maximum(a, b)
    floor = louder.max() * 1e-4 + 1e-20
    return float(np.abs(10 * np.log10((a + floor) / (b + floor)))[louder >= floor - 1e-20].mean())


def _powers(audio: np.ndarray) -> np.ndarray:
    windows = np.lib.stride_tricks.sliding_window_view(audio, _WINDOW, 1)[:, :: _WINDOW // 2]
    return np.add.reduceat(np.abs(np.fft.rfft(windows * np.hanning(_WINDOW))) ** 2, _BANDS, 2)
