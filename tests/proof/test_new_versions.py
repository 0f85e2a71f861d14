"""A newer version that sounds a little different, and states that hold more than is heard."""

import struct

import pytest

from tests.notes import codes, facts
from tests.proof.helpers import about, failed, meant, state, written
from vstpreset import ClassId, Vst2Bank, Vst3Preset
from vstpreset.format.class_id import parse_code
from vstpreset.results import LOST, MISSING_FILES, SOUNDS_DIFFERENT

pytestmark = pytest.mark.native

USUAL = {"Gain": 3, "Mix": 10}


def test_a_changed_curve_is_heard_in_the_furthest_preset_and_said_once(revise):
    near, far = (0.6, 0.7, 0.35), (0.6, 0.7, 0.95)
    presets = {f"{number:02}": far if number in (10, 15) else near for number in range(20)}

    results = list(revise("HCur", presets, "Curved").values())

    assert [one.sound for one in results] == [*["same"] * 3, *[None] * 7, "different", *[None] * 9]
    assert [at for at, one in enumerate(results) if "plugins-differ" in codes(one)] == [10]
    assert [one.proof for one in results] == ["audio"] * 3 + ["parameters"] * 7 + ["state"] * 10
    assert meant(results[10])["Depth"] == pytest.approx(95)


def test_a_plugin_that_reads_its_old_state_is_not_refused_over_our_pairing(revise):
    preset = state(**USUAL, Depth=90)

    result = revise("HIns", {"a": preset}, "Inserted")["a"]

    assert (written(result), result.proof, result.sound) == (preset, "state", "different")
    assert facts(result, "not-compared") == {"names": "Depth (2)"}


def test_a_difference_in_phase_alone_is_alike(revise):
    result = revise("HInv", {"a": state(**USUAL)}, "Inverted", verify="audio")["a"]

    assert (result.status, result.sound) == ("written", "alike")
    assert result.residual_db == pytest.approx(6, abs=0.1)


def test_a_difference_in_level_is_not_however_small(revise):
    result = revise("HLos", {"a": state(**USUAL, trim=0.98)}, "Lossy", verify="audio")["a"]

    assert failed(result, "mismatch", SOUNDS_DIFFERENT)


def test_the_phrase_has_wheels_aftertouch_and_drum_keys(revise):
    cues = {
        "mod wheel": 0xB001,
        "aftertouch": 0xD064,
        "bend": 0xE000,
        "crash": 0x9031,
        "no": 0xB002,
    }
    presets = {name: state(**USUAL, trim=0.25, cue=cue) for name, cue in cues.items()}

    results = revise("HCue", presets, "Cued", verify="audio")

    assert [name for name, one in results.items() if one.sound != "different"] == ["no"]


def test_a_null_does_not_excuse_a_lost_file(revise, tmp_path):
    (sample := tmp_path / "Kick 01.wav").touch()
    presets = {"a": state(**USUAL, file=sample), "none": state(**USUAL, file="")}

    kept, dropped, anew = (
        revise(code, presets, product)
        for code, product in (("HFiK", "FileKept"), ("HFiD", "FileDropped"), ("HFiA", "FileAnew"))
    )

    assert (kept["a"].proof, MISSING_FILES in codes(kept["a"])) == ("audio", False)
    assert (dropped["a"].proof, dropped["a"].sound) == ("state", "same")
    assert {"lost-files", LOST} <= set(codes(dropped["a"]))
    assert failed(anew["a"], "mismatch", "lost-files", saying=str(sample))
    assert {results["none"].proof for results in (kept, dropped, anew)} == {"audio"}


def test_nor_is_a_file_lost_in_silence_without_the_old_plugin(revise, tmp_path):
    presets = {"a": state(**USUAL, file=tmp_path / "Kick.wav")}

    as_it_is, resaved = (revise("HFiD", presets, resave=flag)["a"] for flag in (False, True))

    assert {"lost-files", LOST} <= set(codes(as_it_is))
    assert failed(resaved, "mismatch", "lost-files")


def test_a_file_that_arrives_shows_the_load_where_nothing_else_can(revise, tmp_path):
    preset = state(file=tmp_path / "Kick.wav", saves=7)

    result = revise("HFiC", {"a": preset}, "FileAndClock")["a"]

    assert (written(result), result.sound is None) == (preset, False)


def test_a_prompt_preset_does_not_shorten_the_wait_for_one_that_holds_more(revise):
    presets = {"1": state(**USUAL, trim=1), "2": state(**USUAL, trim=0.25)}

    results = revise("HSlU", presets, "SlowUnplayed")

    assert [result.sound for result in results.values()] == ["same", "different"]


def test_without_the_old_plugin_a_banks_program_is_pointed_out(revisions_vst3, migrate):
    bank = Vst2Bank(plugin_id=parse_code("RPla"), chunk=state(**USUAL), current_program=2)

    result = migrate({"a.fxb": bank}, plugin=revisions_vst3)["a"]

    assert facts(result, "bank-program")["number"] == 3


def test_a_file_that_does_not_exist_is_named(revise, revisions_vst3, cli, tmp_path):
    preset = state(**USUAL, file=tmp_path / "gone.wav")
    Vst3Preset(ClassId.from_vst2("HFiK", "FileKept"), preset).write(own := tmp_path / "a.vstpreset")

    result = revise("HFiK", {"a": preset})["a"]
    run = cli("check", own, "--plugin", revisions_vst3, "--strict")

    assert facts(result, MISSING_FILES) == {"files": str(tmp_path / "gone.wav")}
    assert (run.code, "gone.wav" in run.out) == (1, True)


def test_a_setting_that_the_plugin_drops_from_the_old_state_is_heard_unasked(revise):
    presets = {"a": state(**USUAL, trim=1), "trimmed": state(**USUAL, trim=0.25)}

    results = revise("HLos", presets, "Lossy")

    assert results["a"].proof == "audio"
    assert failed(results["trimmed"], "mismatch", "lacks-state")


def test_a_lost_setting_that_made_no_sound_is_told_and_refuses_nothing(revise):
    result = revise("HNoZ", {"a": (0.75, 0.1, 0.9)}, "NoZoom")["a"]

    assert (meant(result), result.proof) == (about(**USUAL), "state")
    assert facts(result, "unpaired")["names"] == "Zoom (2)"
    assert {LOST, SOUNDS_DIFFERENT, "plugins-differ"} <= set(codes(result))


def test_a_value_that_comes_back_a_bit_off_is_no_hidden_content(revise):
    result = revise("HAll", {"a": state(Gain=0.25, Mix=0.5, Depth=0.75)}, "AllDigits")["a"]

    assert (result.proof, codes(result)) == ("audio", ["paired"])


def test_a_display_that_ignores_the_value_asked_for_is_not_compared(revise):
    presets = {f"{number}": (0.75, 0.1, 0.9) for number in range(5)}

    results = list(revise("HOwT", presets, "OwnText").values())

    assert [meant(one) for one in results] == [about(**USUAL, Depth=90)] * 5
    assert [one.proof for one in results] == ["audio"] * 3 + ["parameters"] * 2


def test_one_display_may_mislead_where_another_does_not(revise):
    result = revise("HHal", {"a": (1 / 3, 3 / 7)}, "HalfRight")["a"]

    assert (meant(result), result.proof) == (about(Cutoff=200, Tap=3), "audio")


def test_a_plugin_that_plays_what_was_left_in_memory_gets_a_new_process(revise):
    results = revise("HDir", {"a": state(**USUAL), "b": state(Gain=1, Mix=20)}, "Dirty")

    assert [result.proof for result in results.values()] == ["audio"] * 2


def test_a_text_that_is_cut_short_picks_the_choice_in_its_place(revise):
    results = revise("HCut", {"a": (0.5, 0.5), "b": (1, 1)}, "CutMenu")

    assert meant(results["a"]) == {"Curve": "ISO226-2003", "Slope": "Custom (dB)"}
    assert meant(results["b"]) == {"Curve": "Fletcher", "Slope": "Custom (Np)"}


def test_a_switch_that_became_a_menu_goes_by_its_place_and_a_deaf_null_does_not_prove_it(revise):
    results = revise("HGrS", {"on": (0.75, 0.1, 1), "off": (0.75, 0.1, 0)}, "GrownSwitch")

    assert (meant(results["on"])["Key"], results["on"].proof) == ("External", "state")
    assert facts(results["on"], "unsure-parameters") == {"names": "Key"}
    assert (meant(results["off"])["Key"], results["off"].proof) == ("Internal", "audio")


@pytest.mark.parametrize("old", ["NoSettings", None])
def test_a_plugin_without_settings_gets_its_preset(revise, old):
    assert written(revise("HNoS", {"a": ()}, old)["a"]) == state()


def test_a_switch_that_always_reads_off_is_carried_without_the_old_plugin(revise):
    result = revise("HHid", {"a": (1.0, 0.125)}, resave=True)["a"]

    assert struct.unpack("<i2f", written(result)) == (1, 1.0, 0.125)
    assert (result.proof, facts(result, "not-compared")["names"]) == ("state", "Wave")
