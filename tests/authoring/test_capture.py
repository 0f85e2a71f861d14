import struct

import pytest

import vstpreset
from tests import peers
from tests.host.helpers import values_in
from tests.plugins.fixtures import LAYOUT, built
from vstpreset import ClassId, UnidentifiedState, Vst2Bank, Vst2Program, Vst3Preset
from vstpreset.authoring.setup import Setup, prepare
from vstpreset.format.containers import json_preset
from vstpreset.host import WrongPluginError, open_plugin

GAIN, HEIR, ANCESTOR, DEFERRED = (
    ClassId.from_bytes(b"TestP" + name.ljust(11, b"\0"))
    for name in (b"Gain", b"Heir", b"Ancestor", b"Deferred")
)


@pytest.fixture
def out(tmp_path):
    return tmp_path / "Out.vstpreset"


@pytest.fixture
def capture(cli, suite_vst3, out):
    return lambda *arguments: cli("capture", suite_vst3, "-o", out, *arguments)


@pytest.fixture
def file(tmp_path):
    def write(preset):
        (path := tmp_path / "given").write_bytes(json_preset.write([preset]))
        return path

    return write


def saved(path):
    return values_in(vstpreset.read(path).payload)


def test_sets_values_and_tags(capture, out, steinberg_reader):
    run = capture(
        *("--class", "Gain", "--set", "gain=-18 dB", "--set", "Mode=Fold", "--json"),
        *("--set-normalized", "2=0,25", "--tag", "Comment=a=b", "--name", "Größe"),
    )
    (record,) = run.records
    assert (run.code, record["status"], record["proof"]) == (0, "written", "none")
    assert [each["text"] for each in record["values"]] == ["-18.00 dB", "Fold", "25.00 %"]
    assert [saved(out)[key] for key in range(3)] == pytest.approx([0.5, 1, 0.25], abs=1e-3)
    info = vstpreset.read(out).info
    assert (info["Comment"], info["Name"], info["PlugInName"]) == ("a=b", "Größe", "Gain")
    assert steinberg_reader([out])[0].accepted


@pytest.mark.parametrize(("suffix", "kind"), [(".vstpreset", "vst3"), (".fxp", "vst2")])
@pytest.mark.usefixtures("zam_installed")
def test_the_suffix_picks_the_format_and_a_peer_reads_it(cli, zam_pairs, tmp_path, suffix, kind):
    out = tmp_path / f"Vocal{suffix}"
    assert cli("capture", "ZamComp", "-o", out, "--set", "Threshold=-20 dB").code == 0
    (read,) = peers.load_presets("dawdreamer", getattr(zam_pairs["ZamComp"], kind), [out])
    assert read["Threshold"] == pytest.approx(0.75, abs=1e-4)


def test_a_preset_may_differ_in_the_controllers_part_alone(capture, file, out):
    assert capture("--class", "Gain").code == 0
    preset = vstpreset.read(out)
    preset.controller = b"View\n6=0.75\n"
    run = capture("--preset", file(preset), "--force")
    assert (run.code, run.err, vstpreset.read(out).controller) == (0, "", preset.controller)


@pytest.mark.parametrize("name", ["Forgetful", "Stateless"])
def test_a_value_that_the_plugin_does_not_save_writes_nothing(cli, quirks_vst3, out, name):
    run = cli("capture", quirks_vst3, "--class", name, "-o", out, "--set-normalized", "Width=1")
    assert (run.code, run.out, out.exists()) == (1, "", False)
    assert "'Width' as 1.0000, but loses that value" in run.err
    assert ("--settle" in run.err, "--program" in run.err) == (True, False)


def test_a_value_that_the_plugin_saves_as_another_writes_nothing(cli, tmp_path):
    out = tmp_path / "Out.fxp"
    capture = ("capture", built(LAYOUT.vst2("Coarse", "hosting")), "-o", out, "--set")
    run = cli(*capture, "Gain=0.34")
    assert (run.code, out.exists()) == (1, False)
    assert "loads from the preset as 0.300000" in run.err
    assert cli(*capture, "Gain=0.3").code == 0


def test_a_value_is_saved_though_the_plugin_does_not_show_it_after_a_load(cli, out):
    plugin = built(LAYOUT.vst3("Hosting", "hosting"))
    run = cli("capture", plugin, "--class", "Cached", "-o", out, "--set-normalized", "Tone=0.25")
    assert (run.code, run.err) == (0, "")
    assert b"Tone=0.25" in vstpreset.read(out).payload


def test_a_text_holds_though_a_later_setting_changes_its_range(cli, tmp_path):
    plugin, out = built(LAYOUT.vst2("Ranged", "hosting")), tmp_path / "Out.fxp"
    assert cli("capture", plugin, "-o", out, "--set", "Gain=0.5", "--set", "Tone=1").code == 0
    assert vstpreset.read(out).payload.startswith(b"Gain=0.25 Tone=1 ")


def test_a_setting_may_remove_a_parameter_that_was_set(cli, quirks_vst3, out):
    settings = [f"--set-normalized={each}" for each in ("Level=1", "Tone=1", "Level=0")]
    run = cli("capture", quirks_vst3, "--class", "Morphing", "-o", out, *settings)
    assert (run.code, run.err) == (0, "warning: 'Tone' was set, but a later setting removed it\n")


@pytest.mark.parametrize("zoom", [0, 1])
def test_a_preset_that_only_the_controller_takes_writes_nothing(cli, quirks_vst3, file, out, zoom):
    assert cli("capture", quirks_vst3, "--class", "Vain", "-o", out).code == 0
    newer = struct.pack("<i4d", 2, 0.25, 0.125, 0.75, zoom)
    given = file(Vst3Preset(vstpreset.read(out).class_id, newer, newer))
    out.unlink()
    run = cli("capture", quirks_vst3, "--preset", given, "-o", out)
    assert (run.code, out.exists()) == (1, False)
    assert "ignores" in run.err


def test_the_preset_picks_the_class_and_passes_on_its_tags(capture, file, out):
    tags = {"MusicalStyle": "Jazz", "Name": "Old", "PlugInName": "Renamed"}
    given = file(Vst3Preset(DEFERRED, b"Deferred\n0=0.25\n", info=tags))
    assert capture("--preset", given, "--set", "Invert=on").code == 0
    assert (saved(out)[0], saved(out)[3]) == (0.25, 1)
    info = vstpreset.read(out).info
    assert (info["MusicalStyle"], info["PlugInName"]) == ("Jazz", "Deferred")
    assert info.get("Name") != "Old"


def test_takes_a_predecessors_preset_where_the_plugin_declares_it(capture, file, out):
    given = file(Vst3Preset(ANCESTOR, b"Ancestor\n0=0.25\n"))
    assert capture("--class", "Heir", "--preset", given).code == 0
    assert (vstpreset.read(out).class_id, saved(out)[0]) == (HEIR, 0.25)


def test_a_default_valued_preset_passes_and_its_test_leaves_no_trace(capture, file, out):
    assert capture("--class", "Gain").code == 0
    initial = vstpreset.read(out)
    run = capture("--preset", file(Vst3Preset(GAIN, b"Gain\n")), "--force")
    assert (run.code, run.err) == (0, "")
    assert vstpreset.read(out) == initial


def test_a_state_that_changes_no_parameter_passes(cli, juce_pair, file, out):
    assert cli("capture", juce_pair.vst3, "-o", out).code == 0
    preset = vstpreset.read(out)
    preset.component = preset.component.replace(b"0.5 0.25", b"0.7 0.75")
    assert cli("capture", juce_pair.vst3, "-o", out, "--preset", file(preset), "--force").code == 0
    assert b"0.7 0.75" in vstpreset.read(out).component


@pytest.mark.parametrize(
    ("name", "preset", "said"),
    [
        ("Single", Vst3Preset(GAIN, b"Gain\n"), f"for the plugin {GAIN}"),
        ("Gain", Vst3Preset(GAIN, b"Other\n"), "refuses"),
        ("Gain", Vst3Preset(GAIN, b"Gain\n!crash"), "setState"),
        ("Gain", Vst2Program(plugin_id=1, chunk=b"Gain\n"), "not a VST3 preset"),
        ("Gain", UnidentifiedState(component=b"Gain\n0=0\n", class_hash=7), "REAPER"),
        ("Deaf", Vst3Preset(ClassId.from_vst2("TDea", "Deaf"), b"Deaf\n0=0\n"), "ignores"),
    ],
    ids=["foreign", "refused", "crash", "VST2", "foreign hash", "ignored"],
)
def test_a_preset_that_does_not_load_writes_nothing(capture, file, out, name, preset, said):
    run = capture("--class", name, "--preset", given := file(preset))
    assert (run.code, run.out, out.exists()) == (1, "", False)
    assert run.err.startswith(f"error: {given}: ")
    assert said in run.err


@pytest.mark.parametrize("class_hash", [None, GAIN.reaper_hash])
def test_takes_a_state_that_names_no_class(capture, file, out, class_hash):
    given = file(UnidentifiedState(component=b"Gain\n0=0.25\n", class_hash=class_hash))
    run = capture("--class", "Gain", "--preset", given)
    assert saved(out)[0] == 0.25
    assert ("names no plugin" in run.err) == (class_hash is None)


@pytest.mark.parametrize(
    ("program", "gain"), [("Loud", 0.9), ("loud", 1), ("GRÖSSE 音", 0.4), ("2", 0.6)]
)
def test_selects_a_program(capture, out, program, gain):
    assert capture("--class", "Programs", "--program", program).code == 0
    assert saved(out)[0] == pytest.approx(gain)


def test_a_program_change_does_not_undo_earlier_values(capture, out):
    capture("--class", "Programs", "--set-normalized", "Gain=0.1", "--set", "100=Loud")
    assert (saved(out)[0], saved(out)[2]) == pytest.approx((0.1, 0.75))


def test_a_number_in_several_lists_needs_the_list(capture, out):
    assert "Tones/1, Kits/1" in capture("--class", "Units", "--program", "1").err
    assert capture("--class", "Units", "--program", "kits/1").code == 0
    assert saved(out)[20] == 0.75


def test_program_data_goes_into_a_slot(cli, capture, suite_vst3, out, tmp_path):
    cli("export", suite_vst3, "--class", "Units", "--what", "program-data", "-o", tmp_path)
    given = ("--preset", tmp_path / "Tones" / "Bass.vstpreset", "--force")
    assert "--program" in capture(*given, "--slot", 2).err
    assert saved(out)[10] == 0.5
    assert capture(*given, "--slot", 2, "--unit", "layer a", "--program", "Pad").err == ""
    assert (saved(out)[10], saved(out)[11]) == (0.75, 0.5)
    assert "did not change" in capture(*given, "--program", "Bass").err
    assert "1 (Layer A)" in capture(*given, "--unit", "Layer C").err


def test_vst2_programs_banks_and_shell_members(cli, vst2_plugin, tmp_path):
    bank, program, text = (tmp_path / f"Mine{suffix}" for suffix in (".FXB", ".fxp", ".json"))
    cli(
        "capture", vst2_plugin("Chunk"), "-o", bank, "--program", 1, "--set-normalized", "Mix=0.125"
    )
    assert isinstance(vstpreset.read(bank), Vst2Bank)
    cli("capture", vst2_plugin("Chunk"), "-o", program, "--preset", bank)
    assert (vstpreset.read(program).name, saved(program)[2]) == ("Mine", 0.125)
    cli("capture", vst2_plugin("Shell"), "--class", "TSh3", "-o", text, "--tag", "A=b")
    assert b"\n0=0.75\n" in vstpreset.read(text).chunk
    assert vstpreset.read(text).info["A"] == "b"
    assert (
        cli("capture", vst2_plugin("Shell"), "--preset", text, "-o", program, "--force").code == 0
    )
    assert vstpreset.read(program).identity == b"TSh3".hex().upper()


def test_keeps_an_existing_file_unless_forced(capture, out):
    out.write_bytes(b"precious")
    assert capture("--class", "Gain").out.startswith("skipped")
    assert capture("--class", "Gain", "--force", "--dry-run").out.startswith("would write")
    assert out.read_bytes() == b"precious"
    assert capture("--class", "Gain", "--force").out.startswith("written")
    assert vstpreset.read(out).class_id == GAIN


@pytest.mark.usefixtures("zam_installed")
def test_a_dry_run_makes_no_index(cli, zam_pairs, out, tmp_path):
    assert cli("capture", "ZamComp", "-o", out, "--dry-run", "--db", tmp_path / "index").code == 0
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("arguments", "code", "said"),
    [
        (("--set", "Gain"), 2, "a name and a value"),
        (("--set-normalized", "Gain=nan"), 2, "from 0 to 1"),
        (("--timeout", "inf"), 2, "finite"),
        (("--slot", "1"), 2, "need a --preset"),
        (("-o", "x.wav"), 2, "must end in"),
        (("-o", "x.fxp"), 2, "is a VST3 plugin"),
        (("-o", "x.fxp", "--tag", "a=b"), 2, "no place for tags"),
        (("--set", "Gian=0"), 1, "Did you mean 'Gain'"),
        (("--set", "Gain=loud"), 1, "-48.00 to 12.00 dB"),
        (("--set-normalized", "Meter=0"), 1, "read-only"),
        (("--program", "Lead"), 1, "no program 'Lead'"),
        (("--preset", "absent.fxp"), 1, "absent.fxp: cannot read"),
    ],
)
def test_mistakes_are_explained(capture, tmp_path, monkeypatch, arguments, code, said):
    monkeypatch.chdir(tmp_path)
    run = capture("--class", "Gain", *arguments)
    assert (run.code, list(tmp_path.iterdir())) == (code, [])
    assert said in run.err


@pytest.mark.parametrize("path", ["", "Lead.vstpreset"])
def test_the_preset_is_named_in_errors_and_warnings_only_if_it_has_a_file(suite_vst3, path):
    with open_plugin(suite_vst3, "Gain") as plugin:
        nameless = UnidentifiedState(component=plugin.capture().component)
        (warning,) = prepare(plugin, Setup(nameless, path)).warnings
        with pytest.raises(WrongPluginError) as raised:
            prepare(plugin, Setup(Vst3Preset(DEFERRED, b""), path))
    assert warning.code == "plugin-assumed"
    assert warning.startswith(f"{path}: the file" if path else "the file")
    assert raised.value.path == (path or None)


def test_a_caller_of_the_library_is_told_of_no_flags(suite_vst3):
    with open_plugin(suite_vst3, "Gain") as plugin, pytest.raises(vstpreset.UsageError) as raised:
        prepare(plugin, Setup(slot=1))
    assert "--" not in str(raised.value)
    assert [option.name for option in raised.value.message.options] == ["unit", "slot", "preset"]


def test_a_value_is_saved_though_the_plugin_always_shows_another(cli, tmp_path):
    """DPF takes an instrument's first parameter for a MIDI proxy when it is asked for its value."""
    synth, path = built(LAYOUT.vst3("Drift", "drift")), tmp_path / "a.vstpreset"
    (record,) = cli("capture", synth, "--set", "Cutoff=5.25", "-o", path, "--json").records
    assert record["status"] == "written"
    assert "goes on showing" in record["warnings"][0]
    assert b"cutoff\x005.25\x00" in vstpreset.read(path).component.lower()
