"""`render PRESET` and `edit PRESET` find the plugin themselves."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile

from vstpreset.authoring.setup import is_preset_file

pytestmark = pytest.mark.native

THRESHOLD = ("--set", "Threshold=-30 dB")


@pytest.fixture
def comp(cli, zam_pairs, tmp_path, monkeypatch):
    """ZamComp, not installed. The present folder has a preset of each of its formats."""
    monkeypatch.chdir(tmp_path)
    pair = zam_pairs["ZamComp"]
    for plugin, name in ((pair.vst3, "Hard.vstpreset"), (pair.vst2, "Hard.fxp")):
        assert cli("capture", plugin, "-o", name, *THRESHOLD).code == 0
    return pair


@pytest.fixture
def heard(cli):
    """`heard(*arguments)` gives the samples of that `render`, and its warnings."""

    def render(*arguments):
        run = cli("render", *arguments, "-o", "a.wav", "--duration", 0.5, "--force", "--json")
        assert run.code == 0, run.err
        assert run.records[0]["plugin"] == "ZamComp"
        return soundfile.read("a.wav")[0], run.records[0]["warnings"]

    return render


@pytest.mark.parametrize(("name", "kind"), [("Hard.vstpreset", "vst3"), ("Hard.fxp", "vst2")])
def test_a_preset_is_played_by_its_own_plugin(comp, install, heard, name, kind):
    install(comp.vst2, comp.vst3)
    samples, warnings = heard(name)
    assert warnings == []
    np.testing.assert_array_equal(samples, heard(getattr(comp, kind), "--preset", name)[0])
    assert np.abs(samples - heard("ZamComp")[0]).max() > 0.005


@pytest.mark.parametrize("options", [(), ("--format", "vst3")], ids=["only", "asked-for"])
def test_the_successor_plays_it_converted(comp, install, heard, options):
    install(comp.vst3, *([comp.vst2] if options else []))
    samples, (warning,) = heard("Hard.fxp", *options)
    assert warning.startswith("Hard.fxp: converted")
    np.testing.assert_allclose(samples, heard("Hard.vstpreset")[0], atol=1e-4)


def test_a_format_that_is_not_installed_is_only_a_wish(comp, install, heard):
    install(comp.vst2)
    assert heard("Hard.fxp", "--format", "vst3")[1] == []


def test_values_are_set_on_top_of_it(comp, install, heard):
    install(comp.vst3)
    changed, _ = heard("Hard.vstpreset", "--set", "Threshold=0 dB")
    np.testing.assert_allclose(changed, heard("ZamComp")[0], atol=1e-4)


def test_content_decides(comp):
    shutil.copy("Hard.fxp", "Hard.so")
    shutil.copy("Hard.fxp", "Hard")
    shutil.copy(comp.vst2, "Plugin.fxp")
    Path("ZamComp").write_text("my notes on this plugin")
    assert all(map(is_preset_file, ["Hard.so", "Hard"]))
    plugins = ["Plugin.fxp", "ZamComp", "ZamGate", "", comp.vst2, comp.vst3]
    assert not any(is_preset_file(str(each)) for each in plugins)


@pytest.mark.parametrize(("command", "output"), [("render", "a.wav"), ("edit", "a.vstpreset")])
def test_mistakes_are_explained(cli, comp, command, output):
    Path("Text.fxp").write_text("no preset")
    for arguments, code, said in [
        (["Hard.fxp"], 1, "error: Hard.fxp: VST2 plugin 'ZCMP' is not installed"),
        (["Hard.fxp", "--preset", "Hard.fxp"], 2, "give one of them"),
        (["Hard.fxp", "--class", "ZamComp"], 2, "give PLUGIN --preset FILE"),
        (["Absent.fxp"], 1, "error: Absent.fxp: cannot read"),
        (["Text.fxp"], 1, "error: Text.fxp: not a preset"),
    ]:
        run = cli(command, *arguments, "-o", output)
        assert (run.code, run.out, Path(output).exists()) == (code, "", False)
        assert said in run.err


def test_edit_replaces_nothing_unasked(cli, comp):
    assert cli("edit", "Hard.fxp").code == 2
    run = cli("edit", "Hard.fxp", "-o", "Hard.fxp")
    assert run.code == 1
    assert "--force replaces it" in run.err


def test_a_dry_run_makes_no_index(cli, comp, install):
    install(comp.vst3)
    assert cli("render", "Hard.fxp", "-o", "a.wav", "--dry-run", "--db", "index").code == 0
    assert sorted(path.name for path in Path().iterdir()) == ["Hard.fxp", "Hard.vstpreset"]
