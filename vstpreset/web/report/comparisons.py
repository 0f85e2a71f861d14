"""The old and new sounds that a report keeps. Where there is no room for all, the worst stay."""

import base64
import bisect
import math
from dataclasses import dataclass

import numpy as np
import soundfile

from vstpreset.host.audio.audio_files import Sound
from vstpreset.results import Outcome, Renders
from vstpreset.web.audio import encode
from vstpreset.web.report import pictures

MAX_SOUND_BYTES = 80_000_000
"""As they lie in the file, in base64."""
MAX_COMPARISONS = 1000

# The first sounds are lossless. The others are MP3, since five times as many then fit.
_LOSSLESS_SHARE = 0.25
_MP3_RATES = (32000, 44100, 48000)
_PEAK = 0.5
_SEVERITY = {"different": 0, "unknown": 1, "alike": 2}


@dataclass
class Comparison:
    result: Outcome
    spectra: pictures.Picture
    levels: pictures.Picture
    seconds: float
    remarks: list[str]
    sounds: tuple[str, ...] = ()
    """The old and the new as data URLs, unless there was no room."""

    @property
    def size(self) -> int:
        return sum(map(len, self.sounds))


class Comparisons:
    def __init__(self) -> None:
        self.kept: list[Comparison] = []
        """The worst first."""
        self.count = 0
        self._size = 0

    def add(self, result: Outcome, renders: Renders) -> None:
        self.count += 1
        place = bisect.bisect(self.kept, _rank(result), key=lambda each: _rank(each.result))
        if place >= MAX_COMPARISONS:
            return
        old, new, remarks = _for_listening(renders)
        rate = old.sample_rate
        comparison = Comparison(
            result,
            pictures.spectra(old.samples, new.samples, rate),
            pictures.levels(old.samples, new.samples),
            old.samples.shape[1] / rate,
            remarks,
        )
        # Sounds that would be the first to go again are not worth encoding.
        if not place or self.kept[place - 1].sounds:
            can_compress = rate in _MP3_RATES and "MP3" in soundfile.available_formats()
            is_lossy = can_compress and self._size > MAX_SOUND_BYTES * _LOSSLESS_SHARE
            comparison.sounds = _data_url(old, is_lossy), _data_url(new, is_lossy)
        self.kept.insert(place, comparison)
        self._size += comparison.size - sum(each.size for each in self.kept[MAX_COMPARISONS:])
        del self.kept[MAX_COMPARISONS:]
        for each in reversed(self.kept):
            if self._size <= MAX_SOUND_BYTES:
                break
            self._size -= each.size
            each.sounds = ()


def _rank(result: Outcome) -> tuple[bool, int, float]:
    severity = _SEVERITY.get(result.sound or "", len(_SEVERITY))
    return result.status != "failed", severity, -(result.residual_db or 0.0)


def _for_listening(renders: Renders) -> tuple[Sound, Sound, list[str]]:
    """Two channels at most, and one gain for both, so that a difference in level stays."""
    both, remarks = np.nan_to_num(np.stack((renders.old, renders.new)), posinf=0, neginf=0), []
    if (channels := both.shape[1]) > 2:
        differences = np.square(both[0] - both[1], dtype=np.float64).sum(axis=1)
        first = min(int(differences.argmax()) // 2 * 2, channels - 2)
        both = both[:, first : first + 2]
        remarks.append(f"Channels {first + 1} and {first + 2} of {channels}, which differ most.")
    old_energy, new_energy = np.square(both, dtype=np.float64).sum(axis=(1, 2))
    if not (old_energy and new_energy):
        silent = "The old is" if new_energy else "The new is" if old_energy else "Both are"
        remarks.append(f"{silent} silent.")
    elif abs(change := 10 * math.log10(new_energy / old_energy)) >= 0.05:
        remarks.append(f"The new is {abs(change):.1f} dB {'louder' if change > 0 else 'quieter'}.")
    both *= _PEAK / max(float(np.abs(both).max()), 1e-3)
    rate = round(renders.sample_rate)
    return Sound(both[0], rate), Sound(both[1], rate), remarks


def _data_url(sound: Sound, is_lossy: bool) -> str:
    kind, media_type = ("MP3", "mpeg") if is_lossy else ("FLAC", "flac")
    return f"data:audio/{media_type};base64,{base64.b64encode(encode(sound, kind)).decode()}"
