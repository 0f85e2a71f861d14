import numpy as np
import pytest
import soundfile
from numpy.testing import assert_allclose, assert_array_equal

from tests.host.helpers import noise
from vstpreset import UsageError
from vstpreset.host import Automation, Midi, MidiMapping, Note

RATE = 48000
MINUS_18_DB = 10 ** (-18 / 20)


def tone(pitch, frames, velocity=127):
    turns = 440 * 2 ** ((pitch - 69) / 12) * np.arange(frames) / RATE
    return velocity / 127 / 4 * np.cos(2 * np.pi * turns)


@pytest.mark.parametrize("block_size", [1, 100, 512, 4096])
def test_an_effect_at_any_block_size(suite, block_size):
    plugin, audio = suite("Gain"), noise(2, 1001)
    plugin.set("Gain", "-18 dB")
    result = plugin.render(audio, block_size=block_size)
    assert (result.audio.dtype, result.sample_rate) == (np.float32, RATE)
    assert_allclose(result.audio, audio * MINUS_18_DB, atol=1e-6)


def test_arrays_of_any_layout_and_mono(suite):
    plugin, audio = suite("Gain"), noise(2, 600)
    assert_allclose(plugin.render(np.asfortranarray(audio, float)).audio, audio, atol=1e-6)
    assert_allclose(plugin.render(audio[0]).audio, audio[[0, 0]], atol=1e-6)
    assert plugin.render(audio[:, :0]).audio.shape == (2, 0)


@pytest.mark.parametrize("frame", [0, 1, 511, 512, 777])
def test_automation_lands_on_its_sample_and_leaves_the_state_alone(suite, frame):
    plugin = suite("Gain")
    before = plugin.apply()
    audio = plugin.render(np.ones(1024), [Automation(frame / RATE, "Gain", 0.5)]).audio[0]
    assert_allclose(audio, np.where(np.arange(1024) < frame, 1, MINUS_18_DB), atol=1e-6)
    assert plugin.apply() == before


def test_latency_and_tail(suite):
    plugin = suite("Latency")
    assert (plugin.describe().latency, plugin.describe().tail) == (64, 4800)

    def peaks(**options):
        result = plugin.render([1.0, 0.0], **options)
        assert (result.latency, result.tail) == (64, 4800)
        return result.audio.shape[1], np.flatnonzero(result.audio[0]).tolist()

    assert peaks() == (2, [0])
    assert peaks(tail=None) == (4802, [0, 4800])
    assert peaks(tail=0.01, compensate_latency=False) == (482, [64])


def test_a_sidechain_is_heard_when_fed(suite):
    plugin, main, side = suite("Sidechain"), noise(2, 700), noise(2, 700, seed=1)
    aux = plugin.buses()[1]
    assert (aux.name, aux.aux, aux.default_active, aux.speakers) == ("Side", True, False, 3)
    assert plugin.buses()[0].routed_to == 0
    assert_allclose(plugin.render({0: main, 1: side}).audio, main + side / 2, atol=1e-6)
    assert_allclose(plugin.render(main).audio, main, atol=1e-6)


def test_notes_start_and_stop_on_their_samples(suite):
    notes = [Note(700 / RATE, 1000 / RATE, 69, velocity=64)]
    audio = suite("Synth").render(events=notes, duration=0.05).audio[0]
    assert_allclose(audio, np.r_[np.zeros(700), tone(69, 1000, 64), np.zeros(700)], atol=1e-4)


def test_a_repeated_note_is_not_cut_by_the_end_of_the_first(suite):
    notes = [Note(0.01, 0.01, 60), Note(0, 0.01, 60)]
    audio = suite("Synth").render(events=notes).audio[0]
    assert len(audio) == 960
    assert abs(audio[600:]).max() > 0.1


def test_controllers_go_through_the_plugins_mapping(suite):
    plugin = suite("Synth")
    assert {MidiMapping(0, 0, 7, 0), MidiMapping(0, 0, 129, 4)} <= set(
        plugin.describe().midi_mappings
    )

    def play(*messages):
        events = [Midi(0, bytes(each)) for each in (*messages, (0x90, 69, 127))]
        return plugin.render(events=events, duration=0.01).audio[0]

    assert_allclose(play((0xB0, 7, 127)), tone(69, 480) * 10 ** (12 / 20), atol=1e-4)
    assert_allclose(play((0xE0, 127, 127)), tone(71, 480), atol=1e-4)
    assert_allclose(play((0xE0, 0, 0)), tone(67, 480), atol=1e-4)
    unmapped = (0xB0, 1, 9), (0xD0, 9), (0xA0, 69, 9), (0xC0, 1), (0xF0, 1, 0xF7), (0xF8,)
    assert_array_equal(play((0xE0, 0, 64), *unmapped), play())


@pytest.mark.parametrize("name", ["Deferred", "Timed", "Slow", "Deaf", "Sparse"])
def test_the_state_is_heard_from_the_first_sample(suite, name):
    plugin = suite(name)
    plugin.set_values({0: 0.5})
    assert_allclose(plugin.render(np.ones(600)).audio, MINUS_18_DB, atol=1e-6)


def test_renders_do_not_depend_on_earlier_ones(opened, zam_pairs):
    for name in ("ZamDelay", "ZamComp", "ZamGrains", "ZaMaximX2", "ZamAutoSat"):
        with opened(zam_pairs[name].vst3) as plugin:
            first = plugin.render(noise(1, 20000)).audio
            plugin.render(noise(1, 5000, seed=1), sample_rate=44100)
            assert first.any()
            assert_array_equal(plugin.render(noise(1, 20000)).audio, first)


def test_state_that_is_no_parameter_is_heard(opened, dpf_pair):
    plugin, audio = opened(dpf_pair.vst3), noise(1, 600)
    preset, before = plugin.capture(), plugin.render(audio).audio
    preset.component = preset.component.replace(b"1 0 0", b"-1 0 0")
    plugin.restore(preset)
    assert before.any()
    assert_allclose(plugin.render(audio).audio, -before, atol=1e-6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"audio": np.zeros((100, 2))}, r"shape \(2, frames\).*not \(100, 2\)"),
        ({"audio": {1: [0.0]}}, "no input 1"),
        ({"audio": "song.wav"}, "numbers"),
        ({"events": [Note(-1, 1, 60)]}, "0 seconds or more"),
        ({"events": [Note(0, 1, 128)]}, "pitch is 0-127"),
        ({"events": [Midi(0, b"\x90\x40")]}, "not one whole MIDI message"),
        ({"duration": float("inf")}, "0 seconds or more"),
        ({"duration": 1e9}, "memory"),
        ({"block_size": 0}, "block size"),
    ],
)
def test_a_senseless_render_is_explained(suite, options, message):
    with pytest.raises(UsageError, match=message):
        suite("Gain").render(**options)


def test_a_whole_sample_rate_is_one_that_soundfile_takes(suite, tmp_path):
    plugin = suite("Gain")
    rendering = plugin.render(noise(2, 100))
    soundfile.write(tmp_path / "out.wav", rendering.audio.T, rendering.sample_rate)
    assert soundfile.info(tmp_path / "out.wav").samplerate == 48000
    assert plugin.render(noise(2, 100), sample_rate=44100.5).sample_rate == 44100.5
