import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vstpreset.host.audio.events import Note
from vstpreset.host.audio.signals import probe_phrase, probe_signal


@settings(max_examples=20)
@given(
    st.integers(1, 4), st.sampled_from([8000, 44100, 96000]), st.floats(0.2, 0.5), st.integers(0, 9)
)
def test_is_repeatable_and_a_channel_does_not_depend_on_the_count(channels, rate, seconds, seed):
    signal = probe_signal(channels, rate, duration=seconds, seed=seed)
    assert (signal.shape, signal.dtype) == ((channels, round(rate * seconds)), np.float32)
    assert np.abs(signal).max(axis=1) == pytest.approx([0.9] * channels)
    more = probe_signal(channels + 1, rate, duration=seconds, seed=seed)
    assert np.array_equal(more[:channels], signal)


def test_has_every_octave_in_both_mid_and_side():
    left, right = probe_signal()
    hertz = np.fft.rfftfreq(len(left), 1 / 48000)
    for signal in (left + right, left - right):
        power = np.abs(np.fft.rfft(signal)) ** 2
        octaves = [
            power[(hertz >= low) & (hertz < 2 * low)].sum() for low in 20 * 2 ** np.arange(10)
        ]
        assert min(octaves) > max(octaves) / 10


@pytest.mark.parametrize(
    ("name", "parameter", "one", "other"),
    [
        ("ZamComp", "Attack", 1, 50),
        ("ZamComp", "Release", 10, 400),
        ("ZamComp", "Threshold", -12, -18),
        ("ZamGate", "Threshold", -30, -50),
        ("ZamGate", "Release", 10, 400),
    ],
)
def test_makes_a_dynamics_processors_settings_audible(
    opened, zam_pairs, name, parameter, one, other
):
    plugin, renders = opened(zam_pairs[name].vst3), []
    plugin.set("Threshold", plain=-24)
    for value in (one, other):
        plugin.set(parameter, plain=value)
        renders.append(plugin.render(probe_signal(1)).audio)
    assert np.std(renders[0] - renders[1]) > np.std(renders[0]) / 100


@pytest.mark.parametrize("seed", range(5))
def test_late_notes_keep_their_order_and_controllers_their_time(seed):
    exact, late = probe_phrase(0.01), probe_phrase(0.01, 0.004, seed)
    starts = [one.time for one in late if isinstance(one, Note)]

    assert starts == sorted(starts)
    for before, after in zip(exact, late, strict=True):
        assert before._replace(time=after.time) == after
        assert 0 <= after.time - before.time <= 0.004
        assert (after.time > before.time) == isinstance(after, Note)
