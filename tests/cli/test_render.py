import mido
import numpy as np
import pytest
import soundfile

from tests import peers
from tests.host.helpers import noise


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.wav"


@pytest.fixture
def render(cli, suite_vst3, out):
    return lambda name, *arguments: cli(
        "render", suite_vst3, "--class", name, "-o", out, *arguments
    )


@pytest.fixture
def wav(tmp_path):
    def write(samples, rate=48000, name="in.wav"):
        soundfile.write(tmp_path / name, samples.T, rate, "FLOAT")
        return tmp_path / name

    return write


@pytest.fixture
def midi(tmp_path):
    """At 60 beats a minute, so a tick is a millisecond."""

    def write(*messages):
        track = [mido.MetaMessage("set_tempo", tempo=10**6), *map(mido.Message.from_str, messages)]
        mido.MidiFile(ticks_per_beat=1000, tracks=[mido.MidiTrack(track)]).save(tmp_path / "a.mid")
        return tmp_path / "a.mid"

    return write


def heard(path):
    return soundfile.read(path, dtype="float32", always_2d=True)[0].T


def test_processes_a_file_at_its_own_rate(render, wav, out):
    samples = noise(2, 5000)
    run = render("Gain", "--input", wav(samples, 44100), "--set", "Invert=On", "--json")
    assert (run.code, run.err, run.records[0]["frames"]) == (0, "", 5000)
    assert soundfile.info(out).samplerate == 44100
    np.testing.assert_allclose(heard(out), -samples, atol=1e-5)


def test_matches_a_peer_on_a_real_effect(cli, zam_pairs, wav, out, tmp_path):
    plugin, preset, samples = zam_pairs["ZamEQ2"].vst3, tmp_path / "a.vstpreset", noise(1, 9600)
    cli("capture", plugin, "-o", preset, "--set", "Boost/Cut 1=-12")
    cli("render", plugin, "-o", out, "--preset", preset, "--input", wav(samples), "--tail", 0)
    assert np.abs(heard(out) - samples).max() > 0.01
    np.testing.assert_allclose(
        heard(out), peers.render("pedalboard", plugin, samples, preset=preset), atol=1e-5
    )


@pytest.mark.parametrize("name", ["Synth", "Latency"])
def test_vst2_and_vst3_twins_sound_alike_by_default(cli, render, vst2_plugin, out, tmp_path, name):
    assert render(name).err == cli("render", vst2_plugin(name), "-o", tmp_path / "2.wav").err == ""
    assert np.abs(heard(out)).max() > 0.2
    np.testing.assert_allclose(heard(out), heard(tmp_path / "2.wav"), atol=1e-4)


def test_latency_is_taken_out_and_the_tail_kept(render, wav, out):
    click = np.zeros((1, 1000), np.float32)
    click[0, 900] = 0.5
    assert render("Latency", "--input", wav(click), "--json").records[0]["latency"] == 64
    assert heard(out).shape == (2, 5800)
    assert list(np.flatnonzero(heard(out)[1])) == [900, 5700]


def test_a_tail_that_is_not_reported_is_kept_too(cli, dragonfly_vst2, wav, out):
    run = cli(
        "render", dragonfly_vst2["DragonflyHallReverb"], "--input", wav(noise(2, 4800)), "-o", out
    )
    assert run.code == 0
    assert 24000 < heard(out).shape[1] < 400000
    assert np.abs(heard(out)[:, -100:]).max() < 1e-3


@pytest.mark.parametrize(
    ("arguments", "frames"),
    [
        (("--duration", 5), 240000),
        (("--tail", 0), 144000),
        (("--duration", 0.5, "--tail", 1), 72000),
    ],
)
def test_length(render, out, arguments, frames):
    render("Latency", *arguments)
    assert heard(out).shape[1] == frames


def test_plays_a_midi_file_on_time(render, midi, out):
    song = midi(
        "program_change", "note_on note=69 velocity=127 time=250", "note_off note=69 time=500"
    )
    assert "program changes were left out" in render("Synth", "--midi", song).err
    left = heard(out)[0]
    assert (np.flatnonzero(left)[0], len(left)) == (12000, 36000)
    assert np.abs(np.fft.rfft(left[12000:])).argmax() * 2 == 440


def test_a_note_that_is_cut_off_is_released(render, midi, out):
    song = midi("note_on note=69", "note_off note=69 time=9000")
    render("Synth", "--midi", song, "--duration", 0.5, "--tail", 0.5)
    assert np.flatnonzero(heard(out)[0])[-1] == pytest.approx(24000, abs=2)


def test_sidechain_bus(render, wav, out):
    main, side = noise(2, 3000), noise(1, 2000, seed=1)
    render("Sidechain", "--input", wav(main), "--sidechain", wav(side, name="side.wav"))
    main[:, :2000] += side / 2
    np.testing.assert_allclose(heard(out), main, atol=1e-5)


def test_a_vst2_sidechain_is_its_spare_input(cli, zam_pairs, wav, out):
    main, levels = noise(1, 24000), []
    for key in (main * 0, main * 2):
        cli(
            *("render", zam_pairs["ZamComp"].vst2, "-o", out, "--force", "--input", wav(main)),
            *("--sidechain", wav(key, name="key.wav"), "--set", "Threshold=-40"),
            *("--set-normalized", "Sidechain=1"),
        )
        levels.append(heard(out).std() / main.std())
    assert levels[0] == pytest.approx(1, abs=0.01)
    assert levels[1] < 0.3


def test_other_channel_counts(cli, render, zam_pairs, wav, out):
    samples = noise(3, 1000) / 100
    assert "3 channels and Gain takes 2" in render("Gain", "--input", wav(samples)).err
    np.testing.assert_allclose(heard(out), samples[:2], atol=1e-6)
    cli("render", zam_pairs["ZamComp"].vst3, "--input", wav(samples), "-o", out, "--force")
    np.testing.assert_allclose(heard(out)[0], samples.mean(axis=0), atol=1e-5)


@pytest.mark.parametrize(
    ("level", "said"), [(0, "silent"), (1, "clips"), (3e38, "NaN or infinite")]
)
def test_warns_of_a_bad_result(render, wav, out, level, said):
    run = render("Gain", "--input", wav(noise(2, 500) * level), "--set", "Gain=12", "--json")
    assert run.code == 0
    assert said in run.err
    assert said in run.records[0]["warnings"][0]
    assert np.isfinite(heard(out)).all()


def test_keeps_existing_files_and_never_replaces_its_input(render, out, plugin_trace):
    out.write_bytes(b"precious")
    assert render("Gain").out.startswith("skipped")
    assert plugin_trace() == []
    assert render("Gain", "--force", "--dry-run").out.startswith("would write")
    assert render("Gain", "--force", "--input", out).code == 2
    assert out.read_bytes() == b"precious"
    render("Gain", "--force", "--bits", 24)
    assert soundfile.info(out).subtype == "PCM_24"


@pytest.mark.parametrize("fault", ["crash", "hang"])
def test_a_death_leaves_the_old_file(render, out, monkeypatch, fault):
    out.write_bytes(b"precious")
    monkeypatch.setenv("VSTPRESET_TEST_FAULT", f"{fault}-at-process")
    run = render("Gain", "--force", "--timeout", 2)
    assert (run.code, out.read_bytes()) == (1, b"precious")
    assert "process" in run.err


@pytest.mark.parametrize(
    ("name", "arguments", "said"),
    [
        ("Gain", ("--midi", "a.mid"), "takes no MIDI"),
        ("Synth", ("--input", "in.wav"), "no audio input"),
        ("Gain", ("--sidechain", "in.wav"), "no sidechain"),
        ("Gain", ("--input", "in.wav", "--sample-rate", 44100), "must agree"),
        ("Gain", ("--bus", 1), "It has 0 (Out)"),
        ("Gain", ("--duration", 1e9), "too long"),
        ("Gain", ("--tail", "inf"), "finite"),
        ("Gain", ("--bits", 8), "16, 24 or 32"),
        ("Gain", ("-o", "out.mp3"), "must end in .wav"),
    ],
)
def test_wrong_usage(render, wav, midi, out, monkeypatch, name, arguments, said):
    monkeypatch.chdir(wav(noise(1, 10)).parent)
    midi("note_on")
    run = render(name, *arguments)
    assert (run.code, out.exists()) == (2, False)
    assert said in run.err
