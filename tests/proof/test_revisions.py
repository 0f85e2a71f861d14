"""Products whose VST3 is not quite their VST2: the right value, or the right failure."""

import struct
import time

import pytest

import vstpreset
from tests.notes import codes, facts
from tests.proof.helpers import about, failed, fxp, meant, state, written
from vstpreset import Vst2Bank
from vstpreset.format.class_id import parse_code
from vstpreset.host import open_plugin
from vstpreset.proof.state import StateTest
from vstpreset.results import SOUNDS_DIFFERENT

AMOUNTS = {
    "Ratio": 4,
    "Cutoff": 200,
    "Taper": 515,
    "Tone": 2515,
    "Time": 250,
    "Hold": 500,
    "Level": 0.5,
    "Width": 0.25,
    "Pitch": -6,
}


def test_amounts_survive_a_new_range_taper_or_unit(revise):
    values = (1 / 3, 1 / 3, *[0.25] * 7)
    presets = {"a": values, "mute": (*values[:6], 0, 0, 0), "long": (*values[:5], *[0.75] * 4)}

    results = revise("RRan", presets, "Ranges")

    assert meant(results["a"]) == about(**AMOUNTS)
    assert facts(results["a"], "rescaled")["way"].startswith("by amount")
    assert meant(results["mute"])["Level"] == 0
    assert failed(results["long"], "mismatch", saying="cannot set 'Hold' to '1500.00 ms'")


def test_a_state_of_amounts_is_kept_though_the_ranges_changed(revise):
    result = revise("RKep", {"a": state(**AMOUNTS)}, "KeptAmounts")["a"]

    assert (written(result), result.proof) == (state(**AMOUNTS), "audio")


def test_a_state_of_positions_is_not_kept_however_near_it_lands(revise):
    presets = {"low": state(Cutoff=1 / 3), "high": state(Cutoff=0.95)}

    results = revise("RPos", presets, "KeptPositions")

    hertz = {name: 10 * 2000 ** meant(result)["Cutoff"] for name, result in results.items()}
    assert hertz == about(low=200, high=20 * 1000**0.95)


@pytest.mark.parametrize(("product", "code"), [("Multiplied", "RMul"), ("MultipliedWider", "RMuW")])
def test_a_display_that_follows_a_switch_is_read_in_the_presets_own_mode(revise, product, code):
    results = revise(code, {"1": (0, 0.3), "2": (1, 0.4), "3": (0, 0.5)}, product)

    assert [meant(result) for result in results.values()] == [
        about(Fast="Off", Rate=3),
        about(Fast="On", Rate=4),
        about(Fast="Off", Rate=5),
    ]


def test_choices_go_by_name(revise):
    presets = {
        "a": (1, 0.5, 1, 0.4, 0.45, 1),
        "no spring": (0, 0, 0.6, 0, 0, 0),
        "no factor 1": (0, 0, 0, 1, 0, 0),
    }

    results = revise("RCho", presets, "Choices")

    assert meant(results["a"]) == about(
        Wave="Square", Type="HP", Room="Cave", Factor=4, Voices=4, Curve="Logarithmic"
    )
    assert failed(results["no spring"], "mismatch", saying="'Room' no longer offers 'Spring'")
    assert failed(results["no factor 1"], "mismatch", saying="'Factor' no longer offers '1'")


def test_another_notation_moves_nothing_even_where_nothing_can_be_heard(revise):
    values = (0.3, 0.8, 0.6, 0.25, 0.2, 0.75, 5 / 15, 61 / 127, 0.5, 0.5)

    result = revise("RNot", {"a": values}, "Notations")["a"]

    assert meant(result) == about(
        Share=0.3,
        Pan=0.6,
        Fader=0.6,
        Boost=0.5,
        Decay=1000,
        Slope=3,
        Channel=5,
        Key=61,
        Shape="Saw",
        Filter="Lowpass 24",
    )
    assert result.proof == "parameters"


def test_the_sound_overrules_a_misleading_display(revise):
    results = revise("RMis", {"a": (0.8, 3 / 7, 61 / 127, 2 / 3), "zero": (0,) * 4}, "Misleading")

    assert meant(results["a"]) == about(Drive=80, Tap=3, Root=61, Bus=2)
    assert meant(results["zero"]) == about(Drive=0, Tap=0, Root=0, Bus=0)
    assert results["a"].proof == "audio"


def test_what_neither_display_nor_sound_settles_is_not_called_proven(revise):
    result = revise("RNRa", {"a": (1 / 3, 0.8)}, "NoisyRanges")["a"]

    assert meant(result) == about(Cutoff=200, Drive=80)
    assert result.proof == "state"
    assert facts(result, "unsure-parameters") == {"names": "Drive"}


def test_choices_that_changed_along_with_their_names_must_sound_right(revise):
    results = revise("RRew", {"first": (0, 0), "moved": (0.5, 0), "added": (0, 1)}, "Reworded")

    assert meant(results["first"]) == {"Type": "LP", "Wave": "Sin"}
    assert failed(results["moved"], "mismatch", SOUNDS_DIFFERENT)
    assert (meant(results["added"])["Wave"], results["added"].proof) == ("Sqr", "audio")


def test_a_renamed_parameter_pairs_by_its_id(revise):
    result = revise("RRen", {"a": (0.9, 0.1)}, "Renamed")["a"]

    assert meant(result) == about(Heat=90, Mix=10)
    assert "Drive is now Heat" in facts(result, "paired")["methods"]


@pytest.mark.parametrize(
    ("product", "code", "cause", "note", "name"),
    [
        ("ReusedId", "RReu", "unpaired", "unpaired", "Drive (0)"),
        ("Prefix", "RPre", "unpaired", "unpaired", "Feedback (0)"),
        ("Replaced", "RRep", "mismatch", "unsure-parameters", "Width"),
        ("OnlyPrefix", "ROPr", "mismatch", "unsure-parameters", "Feedback Tone"),
    ],
)
def test_a_value_never_lands_on_another_parameter(revise, product, code, cause, note, name):
    result = revise(code, {"a": (0.9, 0.1)}, product)["a"]

    assert failed(result, cause), result
    assert name in facts(result, note)["names"]


def test_a_map_answers_for_a_pair_that_sounds_different(
    revisions_vst3, revision_vst2, migrate, tmp_path
):
    (tmp_path / "map.toml").write_text(
        f"[RRep]\nplugin = '{revisions_vst3}'\nfrom_plugin = '{revision_vst2('Replaced')}'\n"
        "parameters = { Drive = 'Width' }"
    )
    presets = {"a.fxp": fxp("RRep", (0.9, 0.1))}

    result = migrate(presets, plugin="auto", map=tmp_path / "map.toml")["a"]

    assert (meant(result), result.proof) == (about(Width=90, Mix=10), "state")


def test_a_dropped_setting_fails_the_presets_that_use_it(revise):
    results = revise("RDro", {"used": state(Drive=90), "unused": state(Gain=3)}, "Dropped")

    assert failed(results["used"], "unpaired", SOUNDS_DIFFERENT)
    assert (meant(results["unused"]), results["unused"].proof) == ({"Gain": 3}, "audio")
    assert facts(results["unused"], "not-compared") == {"names": "Drive (2)"}


def test_linked_parameters(revise):
    presets = {
        "apart": state(Link="Off", Left=10, Right=90),
        "linked": state(Link="On", Left=40, Right=40),
        "linked later": state(Link="On", Left=10, Right=90),
        "then apart": state(Link="Off", Left=20, Right=80),
    }

    results = revise("RLin", presets, "Linked")

    assert meant(results["apart"]) == about(Link="Off", Left=10, Right=90)
    assert meant(results["linked"]) == about(Link="On", Left=40, Right=40)
    assert meant(results["linked later"]) == about(Link="On", Left=10, Right=90)
    assert meant(results["then apart"]) == about(Link="Off", Left=20, Right=80)


def test_a_parameter_that_rounds(revise):
    result = revise("RRou", {"a": (0.59, 0.1)}, "Rounded")["a"]

    assert (meant(result), result.proof) == (about(Gain=-3, Mix=10), "audio")


@pytest.mark.parametrize("code", ["RTiI", "RTiR", "RSaI", "RSaR", "RLoI", "RLoR"])
def test_a_clock_or_counter_in_the_state_is_no_sign_of_loading(revise, monkeypatch, code):
    if code.startswith("RTi"):
        prove, pauses = StateTest.run, [1.05]

        def prove_once_the_clock_has_moved(bench, preset):
            time.sleep(pauses.pop() if pauses else 0)
            return prove(bench, preset)

        monkeypatch.setattr(StateTest, "run", prove_once_the_clock_has_moved)

    results = revise(code, {"a": state(Gain=3), "b": state("v2", Gain=3)})

    assert results["a"].cause == "ignored", results["a"]
    assert meant(results["b"])["Gain"] == 3


def test_a_counter_does_not_fail_a_good_state(revise):
    presets = {"a": state(Gain=3, trim=0.5, saves=7), "only trim": state(trim=0.5, saves=7)}

    results = revise("RCou", presets, "Counts")

    assert {name: written(result) for name, result in results.items()} == presets
    assert [result.proof for result in results.values()] == ["audio", "parameters"]


def test_a_plugin_without_parameters_is_judged_by_what_it_saves(revise):
    presets = {"a": state(trim=0.5), "default": state(trim=1), "other": state("v9", trim=0.5)}

    results = revise("RBar", presets)
    counting = revise("RBaC", {"a": state(trim=0.5, saves=7)})["a"]

    assert (meant(results["a"]), meant(results["default"])) == ({"trim": 0.5}, {"trim": 1})
    assert failed(results["other"], "ignored", saying="has no parameters")
    assert failed(counting, "ignored", saying="has no parameters")


def test_a_plugin_that_gives_back_the_bytes_it_got_has_not_thereby_set_everything(revise):
    result = revise("REch", {"a": state(Gain=3)}, "Echoes")["a"]

    assert meant(result) == about(Gain=3, Mix=75)


def test_a_setting_that_is_only_saved_while_in_use_keeps_its_default(revise):
    result = revise("RSwi", {"a": state(Echo="Off", Mix=10)}, "Switched")["a"]

    assert meant(result) == about(Echo="Off", Feedback=20, Mix=10)


BANDS = (0.875, *[0.5] * 19)


@pytest.mark.parametrize(
    ("product", "code", "chunk"),
    [
        ("Floats", "RFlo", state(**{f"Band {n + 1}": 24 * v - 12 for n, v in enumerate(BANDS)})),
        ("Untagged", "RUnt", struct.pack("<i20f", 1, *BANDS)),
    ],
    ids=["text", "tagged"],
)
def test_a_plugin_that_loads_any_bytes_needs_the_old_one(revise, product, code, chunk):
    alone = revise(code, {"a": chunk})["a"]
    compared = revise(code, {"a": chunk}, product)["a"]

    assert failed(alone, "needs-plugin", "needs-old-plugin", saying="meaningless data"), alone
    assert struct.unpack("<20f", written(compared)) == BANDS


def test_values_go_as_a_vst2_bank_to_a_plugin_that_reads_one(revise):
    result = revise("RBRe", {"a": BANDS[:5]}, resave=True)["a"]

    assert struct.unpack("<i5f", written(result)) == (1, *BANDS[:5])
    assert result.route == "reframe"


def test_a_crash_at_the_end_of_a_range_costs_only_the_preset_that_goes_there(revise):
    presets = {"a": state(Size=40), "b": state(Size=100), "c": state(Size=90)}

    results = revise("RFra", presets, "Fragile", verify="audio")

    assert [each.cause or each.proof for each in results.values()] == ["audio", "crash", "audio"]


def test_a_short_bank_keeps_nothing_of_the_full_one_before(revisions_vst3, revision_vst2, migrate):
    def bank(*gains):
        chunk = b"".join(state(Gain=gain, Mix=75) + b"\f" for gain in gains)
        return Vst2Bank(plugin_id=parse_code("RBan"), program_count=len(gains), chunk=chunk)

    results = migrate(
        {"a.fxb": bank(1, 2, 3, 4), "b.fxb": bank(8, 9)},
        plugin=revisions_vst3,
        from_plugin=revision_vst2("Banked"),
        jobs=1,
    )

    assert all(result.source.endswith("b.fxb") for result in results.values())
    assert [meant(result)["Gain"] for result in results.values()] == [8, 9, -6, -6]


def test_two_vst2s_with_one_id_are_ambiguous(revisions_vst3, revision_vst2, install, migrate):
    olds = [revision_vst2("Twin"), revision_vst2("Stranger")]
    install(revisions_vst3, *olds)
    presets = {"a.fxp": fxp("RTwi", (0.75, 0.1))}

    unnamed, twin, stranger = (
        migrate(presets, plugin="auto", from_plugin=old)["a"] for old in (None, *olds)
    )

    assert failed(unnamed, "ambiguous", saying="Stranger")
    assert meant(twin) == about(Gain=3, Mix=10)
    assert failed(stranger, "unpaired", saying="Rate (0), Depth (1)")


def test_an_old_plugin_that_is_not_the_presets_is_said_to_be_unused(revise):
    result = revise("RPla", {"a": state(Gain=3)}, "Twin")["a"]

    assert result.proof == "state"
    assert "old-plugin-unused" in codes(result)


def test_zamcomps_state_is_not_taken_for_zameq2s(zam_pairs, tmp_path):
    with open_plugin(zam_pairs["ZamComp"].vst3) as plugin:
        plugin.set("Ratio", "8")
        plugin.capture().write(tmp_path / "a.vstpreset")
    nameless = tmp_path / "a.jucestate"  # a format that does not say whose state it holds
    vstpreset.convert(tmp_path / "a.vstpreset", nameless)

    (other,) = vstpreset.convert(nameless, tmp_path / "eq", plugin=zam_pairs["ZamEQ2"].vst3)
    (own,) = vstpreset.convert(nameless, tmp_path / "comp", plugin=zam_pairs["ZamComp"].vst3)

    assert failed(other, "ignored", saying="has none of the preset's settings"), other
    assert own.proof == "state"
