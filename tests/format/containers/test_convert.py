"""DAW files through the command, on our samples and on real files."""

import hashlib
from collections import Counter
from pathlib import Path

import vstpreset
from samples import make_daw_samples as made
from tests.format.containers.support import SAMPLES
from vstpreset.format import AuPreset

PRESET_FOLDERS = ("vstpreset/", "fxp/", "fxb/", "aupreset/", "moduleinfo/")


def test_a_project_becomes_a_folder_of_named_presets(cli, tmp_path):
    assert cli("convert", SAMPLES / "daw/Song.RPP", "-o", tmp_path, "--to", "native").code == 0
    assert sorted(path.name for path in (tmp_path / "Song").iterdir()) == [
        f"{made.TRACK} - Delay - Dotted.fxb",
        f"{made.TRACK} - Reverb - Hall.aupreset",
        f"{made.TRACK} - Slap.fxp",
        f"{made.TRACK} - Synth - Wärm.vstpreset",
    ]


def test_nothing_to_extract_is_said_and_is_no_error(cli, tmp_path):
    (tmp_path / "Empty.rpp").write_text("<REAPER_PROJECT 0.1\n>\n")
    run = cli("convert", tmp_path / "Empty.rpp", "-o", tmp_path / "out", "--json")
    assert run.code == 0
    assert "no VST or AU plugin state" in run.records[0]["message"]


def test_a_state_without_a_class_id_asks_for_a_target(cli, tmp_path):
    command = "convert", SAMPLES / "daw/vst3-Synth.ini", "-o", tmp_path, "--to", "native", "--json"
    run = cli(*command)
    assert run.code == 1
    assert "--class-id" in run.records[0]["message"]
    preset = vstpreset.read(cli(*command, "--class-id", made.CLASS_ID).records[0]["output"])
    assert (preset.component, preset.controller) == (made.COMPONENT, made.CONTROLLER)


def test_user_presets_become_a_library(cli, tmp_path):
    assert cli("convert", SAMPLES / "daw/vst-Delay.ini", "-o", tmp_path / "Out.RPL").code == 0
    written, sample = (tmp_path / "Out.RPL").read_bytes(), made.samples()["Delay.RPL"]
    assert written.partition(b"\n")[2] == sample.partition(b"\n")[2]


def test_a_preset_goes_to_a_juce_host_and_back(cli, tmp_path):
    (tmp_path / "a.vstpreset").write_bytes(made.vstpreset())
    assert cli("convert", tmp_path / "a.vstpreset", "-o", tmp_path / "a.jucestate").code == 0
    assert (tmp_path / "a.jucestate").read_bytes() == made.juce_state()
    back = tmp_path / "b.vstpreset"
    assert (
        cli("convert", tmp_path / "a.jucestate", "-o", back, "--class-id", made.CLASS_ID).code == 0
    )
    assert vstpreset.read(back).component == made.COMPONENT


def test_every_state_in_real_files_comes_out(cli, corpus, expected, tmp_path):
    files = {
        name: states for name, states in expected.items() if not name.startswith(PRESET_FOLDERS)
    }
    assert files
    for number, (name, states) in enumerate(files.items()):
        needs_target = any(state["plugin"] is None for state in states)
        target = ["--class-id", made.CLASS_ID] if needs_target else []
        output = tmp_path / str(number)
        run = cli("convert", corpus / name, "-o", output, "--to", "native", "--json", *target)
        assert run.code == 0, (name, run.out)
        written = [vstpreset.read(path) for path in Path(output).rglob("*") if path.is_file()]
        assert Counter(
            (preset.identity, hashlib.sha256(bytes(preset.payload)).hexdigest()[:16])
            for preset in written
            if not isinstance(preset, AuPreset)  # the list has none from DAW files
        ) == Counter((state["plugin"] or made.CLASS_ID, state["sha"]) for state in states), name
