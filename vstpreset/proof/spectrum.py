"""Do two plugins sound alike, though they drift or start at random phases and so cannot null?

A render is reduced to levels in frequency bands over time, which know nothing of phase. Old and
new differ only where they are further apart than the takes of one side are from each other.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Audio: TypeAlias = NDArray[np.float32]
"""Samples, as (channels, frames)."""
Verdict: TypeAlias = Literal["alike", "different", "unknown"]
_Array: TypeAlias = NDArray[np.float64]

TAKES = 3
"""How many renders of each side to start with, each by a fresh instance."""
MOST_TAKES = 6
"""Further takes often settle an unknown verdict, up to about this many."""

_SILENCE_DB = -100.0
_RANGE_DB = 60.0
_TOLERANCE_DB = 0.5
# In standard deviations of what chance does. benchmarks/sound_errors.py tests the choice.
_DIFFERENT_SCORE = 2.5
# A few takes overestimate how many independent things vary, so the estimate is capped.
_MOST_DIMENSIONS = 25.0
# If a change of level or tone this large could pass for drift, "alike" would mean nothing.
_MOST_HIDDEN_DB = 2.0
# Keeps the width of a mono sound finite, and that of a nearly mono one steady.
_LEAST_SIDE_SHARE = 0.03
# A change of level or tone is all in the magnitudes. Random phases put a fifth there.
_MOST_MAGNITUDE_SHARE = 0.5
_TINY = 1e-30


class _Resolution(NamedTuple):
    seconds: float
    bands_per_octave: int
    highest_hz: float
    masking_db: float
    """A band this far under the loudest at the same moment hardly counts."""


_COARSE = _Resolution(0.043, 2, 20000.0, 45.0)
_FINE = _Resolution(0.34, 60, 4000.0, 35.0)


class _Levels(NamedTuple):
    db: _Array
    """As (takes, channels, moments, bands). An axis that was averaged has length 1."""
    weights: _Array
    """How audible each level is, for all takes alike."""

    def average(self, *axes: int) -> "_Levels":
        total = self.weights.sum(axes, keepdims=True)
        return _Levels((self.db * self.weights).sum(axes, keepdims=True) / (total + _TINY), total)

    def minus(self, other: "_Levels") -> "_Levels":
        return _Levels(self.db - other.db, self.weights)

    def flattened(self) -> "_Levels":
        """With weights nearer to equal, so that a short tail or a rare band still counts."""
        return _Levels(self.db, np.sqrt(self.weights))

    def points(self) -> _Array:
        """A row for each take, scaled so that distances are weighted RMS differences in dB."""
        scale = np.sqrt(self.weights / (self.weights.sum() + _TINY))
        points: _Array = (self.db * scale).reshape(len(self.db), -1)
        return points


_CHANNELS, _MOMENTS, _BANDS = 1, 2, 3


@dataclass(frozen=True)
class SpectralComparison:
    verdict: Verdict
    distance_db: float
    """From a take of one side to a take of the other, in the aspect that decided."""
    spread_db: float | None
    """Between two takes of one side, in that aspect. None with one take a side."""
    aspect: str
    reason: str


def distance(a: Audio, b: Audio, sample_rate: float) -> float:
    """The log-spectral distance over time, in dB. Infinite if a sample is not a number."""
    peak = _peak((a, b))
    if not math.isfinite(peak):
        return math.inf
    if _silent(peak):
        return 0.0
    takes = _stack((a, b), peak)
    points = (_levels(takes, sample_rate, each).points() for each in (_COARSE, _FINE))
    return math.sqrt(sum(np.sum((first - second) ** 2) for first, second in points) / 2)


def are_out_of_phase(a: Audio, b: Audio) -> bool:
    """Whether two takes are far closer in the magnitudes of their spectra than in waveform."""
    ours, theirs = np.fft.rfft(_stack((a, b), _peak((a, b))))
    magnitudes = np.sum((np.abs(ours) - np.abs(theirs)) ** 2)
    return bool(magnitudes < _MOST_MAGNITUDE_SHARE * np.sum(np.abs(ours - theirs) ** 2))


def compare(old: Sequence[Audio], new: Sequence[Audio], sample_rate: float) -> SpectralComparison:
    """Judge takes of one performance, aligned in time. Missing channels and frames are silence.

    One take a side can show that the two are alike, but never that they are different.
    """
    if not (old and new):
        raise ValueError("each side needs at least one take")
    peak = _peak((*old, *new))
    if not math.isfinite(peak):
        return SpectralComparison(
            "unknown", math.inf, None, "level", "the audio is infinite or not a number"
        )
    if _silent(peak):
        return SpectralComparison("unknown", 0.0, None, "level", "both are silent")

    aspects = _aspects(_stack((*old, *new), peak), sample_rate)
    gaps = [_Gap.measure(name, levels.points(), len(old)) for name, levels in aspects]
    widest = max(gaps, key=lambda gap: gap.db / gap.most_db)
    if widest.spread_db is not None and widest.db > widest.most_db:
        return widest.comparison("different", "old and new differ most in {aspect}, by {apart}")
    widest = max(gaps, key=lambda gap: gap.db / gap.usual_db)
    if widest.db > widest.usual_db:
        return widest.comparison(
            "unknown", "old and new differ in {aspect}, perhaps by chance, by {apart}"
        )
    for gap in gaps:
        if gap.aspect in ("level", "tone") and gap.usual_db > _MOST_HIDDEN_DB:
            return gap.comparison("unknown", "the {aspect} is too unsteady to judge: {apart}")
    return widest.comparison("alike", "old and new differ most in {aspect}, by only {apart}")


class _Gap(NamedTuple):
    """How far apart the two sides are in one aspect, and how far chance alone would put them."""

    aspect: str
    db: float
    """Between the averages of their takes."""
    distance_db: float
    spread_db: float | None
    standard_error: float = 0.0
    log_deviation: float = 0.0
    """The standard deviation of log(db / standard_error), when both sides are the same."""

    @classmethod
    def measure(cls, aspect: str, points: _Array, old_count: int) -> "_Gap":
        old, new = points[:old_count], points[old_count:]
        squared = float(np.sum((old.mean(0) - new.mean(0)) ** 2))
        apart = math.sqrt(squared + old.var(0).sum() + new.var(0).sum())
        freedom = len(points) - 2
        if not freedom:
            return cls(aspect, math.sqrt(squared), apart, None)
        residuals = np.concatenate([old - old.mean(0), new - new.mean(0)])
        variance = float(np.sum(residuals**2)) / freedom
        error = math.sqrt(variance * (1 / len(old) + 1 / len(new)))
        # The ratio's square has an F distribution, whose logarithm is close to normal.
        deviation = math.sqrt((1 + 1 / freedom) / (2 * _dimensions(residuals, freedom)))
        return cls(aspect, math.sqrt(squared), apart, math.sqrt(2 * variance), error, deviation)

    @property
    def usual_db(self) -> float:
        """The gap that chance leaves on average, and what nobody hears. Within it: alike."""
        return _TOLERANCE_DB + self.standard_error

    @property
    def most_db(self) -> float:
        """A gap that chance very seldom exceeds. Beyond it: different."""
        return _TOLERANCE_DB + self.standard_error * math.exp(_DIFFERENT_SCORE * self.log_deviation)

    def comparison(self, verdict: Verdict, reason: str) -> SpectralComparison:
        apart = f"{self.distance_db:.1f} dB"
        if self.spread_db is not None:
            apart += f", while two takes of the same plugin differ by {self.spread_db:.1f} dB"
        reason = reason.format(aspect=self.aspect, apart=apart)
        return SpectralComparison(verdict, self.distance_db, self.spread_db, self.aspect, reason)


def _dimensions(residuals: _Array, freedom: int) -> float:
    """How many independent things vary between takes: one for a slow LFO, many for noise.

    With many, chance averages out and a slight excess is telling. This is tr(C)² / tr(C²) for
    the covariance C, from unbiased estimates of both.
    """
    if freedom < 2:
        return 1.0
    products = np.einsum("ik,jk->ij", residuals, residuals) / freedom
    trace = float(np.trace(products))
    of_square = float(np.sum(products**2)) - trace**2 / freedom
    of_square *= freedom**2 / ((freedom - 1) * (freedom + 2))
    estimate = (trace**2 - 2 * of_square / freedom) / max(of_square, _TINY)
    return min(max(estimate, 1.0), _MOST_DIMENSIONS)


def _aspects(takes: Audio, sample_rate: float) -> Iterator[tuple[str, _Levels]]:
    """Views of the same takes. Averaging along the other axes makes each one steadier."""
    power = _power(takes, sample_rate, _COARSE)
    levels = _audible(power, _COARSE)
    whole, channels = levels.average(_CHANNELS, _MOMENTS, _BANDS), levels.average(_MOMENTS, _BANDS)
    shape = levels.minus(channels)
    yield "level", whole
    yield "tone", shape.average(_MOMENTS).flattened()
    yield "envelope", shape.average(_BANDS).flattened()
    yield "tone over time", shape
    partials = _levels(takes, sample_rate, _FINE)
    yield "pitch", partials.minus(partials.average(_BANDS))
    if takes.shape[_CHANNELS] > 1:
        yield "stereo position", channels.minus(whole)
        side = _power(takes[:, :1] - takes[:, 1:2], sample_rate, _COARSE) / 2
        both = power[:, :2].sum(_CHANNELS, keepdims=True)
        floor = _lowest(both)
        width = 10 * np.log10((side + _LEAST_SIDE_SHARE * both + floor) / (both + floor))
        weights = levels.weights[:, :2].mean(_CHANNELS, keepdims=True)
        yield "stereo width", _Levels(width, weights).average(_MOMENTS, _BANDS)


def _levels(takes: Audio, sample_rate: float, resolution: _Resolution) -> _Levels:
    power = _power(takes, sample_rate, resolution)
    # Pitch is the same in every channel, and steadier in their sum.
    return _audible(
        power.sum(_CHANNELS, keepdims=True) if resolution is _FINE else power, resolution
    )


def _audible(power: _Array, resolution: _Resolution) -> _Levels:
    usual = power.mean(0, keepdims=True)
    masked = usual.max((_CHANNELS, _BANDS), keepdims=True) * 10 ** (-resolution.masking_db / 10)
    floor = np.maximum(masked, _lowest(power))
    return _Levels(10 * np.log10(power + floor), usual / (usual + floor))


def _lowest(power: _Array) -> float:
    return float(power.mean(0).max() * 10 ** (-_RANGE_DB / 10) + _TINY)


def _power(takes: Audio, sample_rate: float, resolution: _Resolution) -> _Array:
    """In overlapping triangular bands, so that a partial that drifts over an edge makes no jump."""
    size = 1 << max(4, round(math.log2(resolution.seconds * sample_rate)))
    window = np.sin(np.pi * (np.arange(size, dtype=np.float32) + 0.5) / size) ** 2
    hertz = np.fft.rfftfreq(size, 1 / sample_rate)
    bins = np.arange(np.count_nonzero(hertz <= resolution.highest_hz))
    # Logarithmic, but never closer than one and a half bins, so that no band is empty.
    step = 2 ** (1 / resolution.bands_per_octave) - 1
    share, band = np.modf(np.log1p(bins * step / 1.5) / math.log1p(step))
    starts = np.flatnonzero(np.diff(band, prepend=-1))
    lower, upper = np.array([1 - share, share], np.float32)

    def of_take(take: Audio) -> _Array:
        padded = np.pad(take, ((0, 0), (size // 2, size)))
        frames = sliding_window_view(padded, size, axis=1)[:, :: size // 2]
        spectrum = np.fft.rfft(frames * window, norm="forward")[..., : len(bins)]
        power = spectrum.real**2 + spectrum.imag**2
        bands: _Array = np.add.reduceat(power * lower, starts, axis=-1).astype(np.float64)
        bands[..., 1:] += np.add.reduceat(power * upper, starts, axis=-1)[..., :-1]
        return bands

    return np.stack([of_take(take) for take in takes])


def _peak(takes: Sequence[Audio]) -> float:
    return float(np.max([np.abs(take).max(initial=0) for take in takes]))


def _silent(peak: float) -> bool:
    return bool(peak < 10 ** (_SILENCE_DB / 20))


def _stack(takes: Sequence[Audio], peak: float) -> Audio:
    """One array, scaled to a peak of 1: the power of a runaway filter would overflow."""
    channels, frames = np.max([take.shape for take in takes], axis=0)
    stack = np.zeros((len(takes), channels, frames), np.float32)
    for row, take in zip(stack, takes, strict=True):
        row[: take.shape[0], : take.shape[1]] = take / peak
    return stack
