import io
import wave

import numpy as np
import pytest
import soundfile

from tests.host.helpers import noise
from vstpreset import Error
from vstpreset.host.audio import audio_files
from vstpreset.host.audio.audio_files import Sound, read_audio, wav_bytes


@pytest.mark.parametrize("kind", ["WAV", "WAVEX", "RF64", "AIFF", "FLAC", "CAF"])
def test_tells_the_format_by_content(tmp_path, kind):
    samples, path = noise(2, 70000), tmp_path / "Größe 音.dat"
    with path.open("wb") as file:
        soundfile.write(file, samples.T, 44100, "PCM_24", format=kind)
    sound = read_audio(str(path))
    assert sound.sample_rate == 44100
    np.testing.assert_allclose(sound.samples, samples, atol=1e-6)
    assert read_audio(str(path), 0.5).samples.shape == (2, 22050)


def test_integers_clip_and_do_not_wrap():
    sound = Sound(np.array([[0.5, 3, -3]], np.float32), 8000)
    with wave.open(io.BytesIO(wav_bytes(sound, 16))) as file:
        written = np.frombuffer(file.readframes(9), "<i2")
    np.testing.assert_allclose(written, [16384, 32767, -32768], atol=1)


def test_floats_keep_peaks_and_hold_no_clock():
    samples = noise(2, 100) * 8
    data = wav_bytes(Sound(samples, 8000))
    assert np.array_equal(soundfile.read(io.BytesIO(data), dtype="float32")[0].T, samples)
    assert data.partition(b"PEAK")[2][8:12] == bytes(4)


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (b"", "cannot be read as audio"),
        (b"some text\n" * 20, "cannot be read as audio"),
        (wav_bytes(Sound(noise(1, 0), 8000)), "holds no audio"),
        (wav_bytes(Sound(noise(1, 9) * np.float32("nan"), 8000)), "not numbers"),
        (wav_bytes(Sound(noise(2, 501), 8000)), "longer than.*duration"),
    ],
    ids=["empty", "text", "no frames", "NaN", "too long"],
)
def test_names_the_file_and_its_fault(tmp_path, monkeypatch, data, said):
    monkeypatch.setattr(audio_files, "MAX_SAMPLES", 1000)
    (path := tmp_path / "in.wav").write_bytes(data)
    with pytest.raises(Error, match=f"in.wav: .*{said}"):
        read_audio(str(path))
