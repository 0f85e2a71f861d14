"""Plugins that crash, hang, ignore states or renumber their parameters."""

import signal
import subprocess
import sys
from pathlib import Path

import pytest

import vstpreset
from tests.notes import codes, facts
from tests.proof.helpers import fxp, suite_preset, values_after
from vstpreset.host import open_plugin

STATE = b"\n0=0.5\n1=1\n2=0.25\n3=1\n"


def verdicts(results):
    return {name: result.cause or result.proof for name, result in results.items()}


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_crash_a_hang_a_foreign_preset_and_a_default(suite_vst3, migrate, jobs):
    presets = {
        "1 crash.fxp": fxp("TFlt", b"Faulty\n!crash"),
        "2 hang.fxp": fxp("TFlt", b"Faulty\n!hang"),
        "3 foreign.fxp": fxp("Else", b"Faulty" + STATE),
        "4 default.fxp": fxp("TFlt", b"Faulty\n"),
        "5 plain.fxp": fxp("TFlt", b"Faulty" + STATE),
    }

    results = migrate(presets, plugin=suite_vst3, plugin_class="Faulty", timeout=2, jobs=jobs)

    assert list(verdicts(results).values()) == ["crash", "hang", "foreign", "state", "state"]
    assert "setState" in results["1 crash"].message
    assert values_after(suite_vst3, "Faulty", results["5 plain"])["Mix"] == 0.25


def test_a_plugin_that_hangs_on_loading_costs_one_timeout(
    suite_vst3, faulty_copy, migrate, plugin_trace
):
    presets = {f"{number}.fxp": fxp("TFlt", b"Faulty\n") for number in range(4)}

    results = migrate(
        presets, plugin=faulty_copy(suite_vst3, "hang-at-initialize"), timeout=1, jobs=1
    )

    assert set(verdicts(results).values()) == {"hang"}
    assert plugin_trace().count("processor.initialize") == 1


def test_a_plugin_that_says_ok_to_anything_proves_nothing(suite_vst3, vst2_plugin, migrate):
    presets = {"a.fxp": fxp("TDea", b"Deaf" + STATE), "b.fxp": fxp("TDea", (0.5, 1, 0.25, 1))}

    results = migrate(presets, plugin=suite_vst3, from_plugin=vst2_plugin("Deaf"))

    assert verdicts(results) == {"a": "ignored", "b": "ignored"}


def test_a_refused_state_fails(suite_vst3, migrate):
    results = migrate({"a.vstpreset": suite_preset("Gain", b"Other\n")}, plugin=suite_vst3)

    assert verdicts(results) == {"a": "refused"}


@pytest.mark.parametrize("name", ["Gain", "Single", "Messages", "Deferred", "Timed", "Slow"])
def test_a_preset_in_the_targets_form_keeps_its_bytes(suite_vst3, migrate, name):
    preset = suite_preset(name, name.encode() + STATE)

    result = migrate({"a.vstpreset": preset}, plugin=suite_vst3)["a"]

    assert (result.route, result.proof, result.message) == ("copy", "state", "")
    assert Path(result.output).read_bytes() == preset.to_bytes()


def test_resave_writes_what_the_plugin_saves_and_keeps_tags(suite_vst3, migrate):
    preset = suite_preset("Gain", b"Gain\n0=0.5\n")
    preset.info["MusicalStyle"] = "Dub"

    result = migrate({"a.vstpreset": preset}, plugin=suite_vst3, resave=True)["a"]

    saved = vstpreset.read(result.output)
    assert b"\n2=1\n" in saved.component
    assert (saved.info["MusicalStyle"], saved.info["PlugInName"]) == ("Dub", "Gain")


@pytest.mark.parametrize("name", ["Partial", "Sparse"])
def test_no_result_depends_on_the_preset_before(suite_vst3, migrate, name):
    loud, partial = (suite_preset(name, name.encode() + text) for text in (STATE, b"\n0=0.25\n"))
    options = {"plugin": suite_vst3, "resave": True, "jobs": 1}

    alone = migrate({"b.vstpreset": partial}, **options)["b"]
    second = migrate({"a.vstpreset": loud, "b.vstpreset": partial}, **options)["b"]

    assert facts(second, "unset") == {"names": "Mode, Mix, Invert"}
    assert vstpreset.read(second.output) == vstpreset.read(alone.output)
    assert values_after(suite_vst3, name, second)["Invert"] == 0


def test_an_heir_takes_its_ancestors_state(suite_vst3, legacy_vst3, install, migrate):
    install(suite_vst3, legacy_vst3)
    preset = suite_preset("Ancestor", b"Ancestor" + STATE)

    result = migrate({"a.vstpreset": preset}, plugin="auto", verify="audio")["a"]

    assert (result.route, result.proof) == ("copy", "audio")
    assert "its own list" in facts(result, "found-by")["rule"]
    assert vstpreset.read(result.output).class_id == suite_preset("Heir", b"").class_id


@pytest.mark.parametrize("source", ["VST3", "VST2", "VST2 alone"])
def test_renumbered_parameters_follow_the_plugins_own_map(
    suite_vst3, legacy_vst3, vst2_plugin, install, migrate, source
):
    install(suite_vst3, *{"VST3": [legacy_vst3], "VST2": [vst2_plugin("Values")]}.get(source, []))
    preset = fxp("TVal", (0.5, 0.7, 0.25, 1.0))
    if source == "VST3":
        preset = suite_preset("Legacy", b"Legacy" + STATE)
    name = "a.vstpreset" if source == "VST3" else "a.fxp"

    result = migrate({name: preset}, plugin="auto", verify="audio")["a"]

    values = values_after(suite_vst3, "Successor", result)
    assert (values["Level"], values["Blend"], values["Polarity"]) == (0.5, 0.25, 1)
    assert int(values["Character"] * 3 - 1e-9) == 2
    assert facts(result, "paired")["methods"] == "IRemapParamID"
    assert result.proof == ("parameters" if source == "VST2 alone" else "audio")


def test_parameters_without_a_counterpart_are_listed_until_a_map_pairs_them(
    suite_vst3, legacy_vst3, migrate, tmp_path
):
    presets = {"a.vstpreset": suite_preset("Ancestor", b"Ancestor" + STATE)}
    options = {"plugin": suite_vst3, "plugin_class": "Successor", "from_plugin": legacy_vst3}
    unpaired = migrate(presets, **options)["a"]
    head = (
        f"[{presets['a.vstpreset'].class_id}]\nplugin = '{suite_vst3}'\nclass = 'Successor'\n"
        f"from_plugin = '{legacy_vst3}'\nparameters = "
    )
    results = []
    for pairs in ("Gain = 'Level', Mix = 'Blend'", "Gain = 'Blend', Mix = 'Level'"):
        (tmp_path / "map.toml").write_text(f"{head}{{ {pairs}, 1 = 1001, Invert = 'Polarity' }}")
        results += migrate(
            presets, plugin="auto", map=tmp_path / "map.toml", verify="audio"
        ).values()

    assert unpaired.cause == "unpaired"
    assert facts(unpaired, "unpaired")["names"] == "Gain (0), Mode (1), Mix (2), Invert (3)"
    assert (results[0].proof, results[1].cause) == ("audio", "mismatch")


def test_state_beyond_the_parameters_is_not_lost_in_silence(suite_vst3, vst2_plugin, migrate):
    presets = {
        "plain.fxp": fxp("TChk", b"Chunk" + STATE),
        "more.fxp": fxp("TChk", b"Chunk" + STATE + b"99=0.25\n"),
    }

    results = migrate(
        presets, plugin=suite_vst3, plugin_class="Gain", from_plugin=vst2_plugin("Chunk")
    )

    assert verdicts(results) == {"more": "mismatch", "plain": "audio"}
    assert "lacks-state" in codes(results["more"])


def test_latency_is_aligned_and_noise_is_alike(suite_vst3, vst2_plugin, install, migrate):
    install(suite_vst3, *map(vst2_plugin, ("Latency", "Noisy", "Synth")))
    codes = {"Latency": "TLat", "Noisy": "TNoi", "Synth": "TSyn"}
    presets = {f"{name}.fxp": fxp(code, name.encode() + STATE) for name, code in codes.items()}

    results = migrate(presets, plugin="auto", verify="audio")

    assert verdicts(results) == {"Latency": "audio", "Noisy": "parameters", "Synth": "audio"}
    assert [result.sound for result in results.values()] == ["same", "alike", "same"]


def test_the_old_plugin_splits_an_opaque_bank(vst2_plugin, migrate):
    with open_plugin(vst2_plugin("Chunk")) as plugin:
        plugin.select_program("Größe 音")
        plugin.set("Mix", normalized=0.125)
        plugin.select_program(0)
        bank = plugin.capture(bank=True)

    whole = migrate({"a.fxb": bank}, to="fxp")["a"]
    results = migrate({"a.fxb": bank}, to="fxp", from_plugin=vst2_plugin("Chunk"))

    assert whole.cause == "needs-plugin"
    assert list(results) == ["Init", "Loud", "Lead/Solo: 1", "Größe 音", "loud"]
    assert values_after(vst2_plugin("Chunk"), None, results["Größe 音"])["Mix"] == 0.125


def test_a_shells_member_is_found_by_its_id(vst2_plugin, migrate):
    with open_plugin(vst2_plugin("Shell"), "Member Two") as plugin:
        plugin.set("Mix", normalized=0.5)
        preset = plugin.capture()

    (result,) = migrate({"a.fxp": preset}, plugin=vst2_plugin("Shell"), to="fxp").values()

    assert result.proof == "state"


def test_a_dry_run_proves_and_writes_nothing(suite_vst3, tmp_path, home):
    fxp("TFlt", b"Faulty" + STATE).write(tmp_path / "a.fxp")

    (result,) = vstpreset.convert(tmp_path / "a.fxp", plugin=suite_vst3, dry_run=True)

    assert result.proof == "state"
    assert [path.name for path in tmp_path.iterdir()] == ["a.fxp"]
    assert not [path for path in home.rglob("*") if path.is_file()]


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_ctrl_c_stops_cleanly_and_a_rerun_resumes(suite_vst3, tmp_path):
    for number in range(6):
        state = b"Faulty\n!hang" if number == 3 else b"Faulty" + STATE
        fxp("TFlt", state).write(tmp_path / "old" / f"{number}.fxp")
    arguments = ["convert", tmp_path / "old", "-o", tmp_path / "new", "--plugin", suite_vst3, "-j1"]
    command = [sys.executable, "-u", "-m", "vstpreset", *arguments]

    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A suite started in the background passes on that Ctrl-C is to be ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        lines = [run.stdout.readline() for _ in range(3)]
        run.send_signal(signal.SIGINT)
        said = run.communicate(timeout=30)[1]
    (tmp_path / "old" / "3.fxp").unlink()
    results = vstpreset.convert(tmp_path / "old", tmp_path / "new", plugin=suite_vst3)

    assert all(line.startswith("written") for line in lines)
    assert (run.returncode, "Interrupted" in said, "Traceback" in said) == (130, True, False)
    assert [result.status for result in results] == ["skipped"] * 3 + ["written"] * 2
