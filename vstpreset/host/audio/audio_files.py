"""Reading any usual audio file, and writing WAV."""

import io
from typing import NamedTuple

import numpy as np
import soundfile
from numpy.typing import NDArray

from vstpreset.system.errors import FormatError
from vstpreset.system.files import read_file
from vstpreset.system.notes import Note

# A render is held in memory. This is 1 GiB, or 46 minutes of stereo at 48 kHz.
MAX_SAMPLES = 1 << 28
WAV_SUBTYPES = {16: "PCM_16", 24: "PCM_24", 32: "FLOAT"}

_BLOCK_FRAMES = 1 << 16


class Sound(NamedTuple):
    samples: NDArray[np.float32]
    """Of shape (channels, frames)."""
    sample_rate: int


def read_audio(path: str, seconds: float | None = None) -> Sound:
    """The whole file, or its first `seconds`. The format is told by content."""
    blocks: list[NDArray[np.float32]] = []
    try:
        with soundfile.SoundFile(io.BytesIO(bytes(read_file(path)))) as file:
            rate, most = int(file.samplerate), MAX_SAMPLES // int(file.channels)
            wanted = most + 1 if seconds is None else min(round(seconds * rate), most + 1)
            frames = 0
            # In blocks, since a header may claim any length, or none.
            while len(block := file.read(min(_BLOCK_FRAMES, wanted - frames), "float32", True)):
                blocks.append(block)
                frames += len(block)
    except soundfile.LibsndfileError as error:
        raise FormatError(
            f"cannot be read as audio ({error.error_string.rstrip('.')}); "
            "use WAV, AIFF, FLAC, Ogg, CAF or MP3",
            path=path,
        ) from None
    if not frames:
        raise FormatError("the file holds no audio", path=path)
    if frames > most:
        template = "the file is longer than {seconds:,} s; take less of it with {@duration}"
        raise FormatError(Note("too-long", template, seconds=most // rate), path=path)
    samples = np.concatenate(blocks).T
    if not np.isfinite(samples).all():
        raise FormatError("some of its samples are not numbers (NaN or infinity)", path=path)
    return Sound(samples, rate)


def wav_bytes(sound: Sound, bits: int = 32) -> bytes:
    """The WAV file. 32 bits are floats, which keep peaks above full scale; 16 and 24 clip them."""
    samples = sound.samples if bits == 32 else np.clip(sound.samples, -1.0, 1.0)
    file = io.BytesIO()
    soundfile.write(file, samples.T, sound.sample_rate, WAV_SUBTYPES[bits], format="WAV")
    # The PEAK chunk holds the time of writing, and equal renders should be equal files.
    file.seek(0)
    peak = file.read(128).partition(b"data")[0].find(b"PEAK")
    if peak >= 0:
        file.seek(peak + 12)
        file.write(bytes(4))
    return file.getvalue()
