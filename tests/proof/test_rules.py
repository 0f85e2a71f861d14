"""The rules of evidence, each against the habits of real plugins that have broken it."""

import struct

import pytest

import vstpreset
from tests.notes import codes, facts
from tests.plugins.fixtures import LAYOUT, built, installed
from tests.proof.helpers import about, failed, fxp, meant, state, written
from vstpreset import ClassId, Vst2Bank, Vst3Preset
from vstpreset.format.class_id import parse_code
from vstpreset.format.framings.envelope import open_envelope, wrap_bank
from vstpreset.host import open_plugin
from vstpreset.migration.options import Options
from vstpreset.migration.pipeline import Pipeline
from vstpreset.results import BYPASSED, SOUNDS_DIFFERENT, Renders
from vstpreset.system.notes import with_flags

pytestmark = pytest.mark.native

PLUGINS_DIFFER = "plugins-differ"
USUAL = {"Gain": 3, "Mix": 10}
ENGLISH = b"It was a bright cold day in the studio, and no preset would load at all."


def values_in(result):
    assert result.status == "written", result.message
    return open_envelope(vstpreset.read(result.output)).programs[0].values


@pytest.fixture
def own_file(tmp_path):
    def write(code, product, component, name="own"):
        path = tmp_path / f"{name}.vstpreset"
        Vst3Preset(ClassId.from_vst2(code, product), component).write(path)
        return path

    return write


# 1. Do no harm, and 2. sound outranks values and text.


@pytest.mark.parametrize(
    ("product", "code"), [("Shown", "HSho"), ("Swapped", "HSwa"), ("Misspelt", "HMis")]
)
def test_a_port_that_reads_the_old_state_keeps_it_whatever_it_shows(revise, product, code):
    result = revise(code, {"a": (0.75, 0.125, 0.25)}, product)["a"]

    assert values_in(result) == (0.75, 0.125, 0.25)
    assert (result.route, result.proof, result.sound) == ("reframe", "audio", "same")
    assert result.residual_db < -100


def test_an_initial_preset_does_not_rule_out_the_state_for_those_after_it(revise):
    presets = {"a": state(Gain=-6, Mix=75, Amount=0.5), "b": state(**USUAL, Amount=0.8)}

    results = revise("HCon", presets, "Converts")

    assert [meant(result)["Amount"] for result in results.values()] == [0.5, 0.8]


def test_a_difference_of_the_plugins_is_said_once_and_refuses_only_if_asked(revise):
    presets = {"a": (0.75, 0.125, 0.25), "b": (0.5, 0.5, 0.875)}

    results = revise("HPor", presets, "Ported")
    strict = revise("HPor", {"a": presets["a"]}, "Ported", verify="audio")["a"]

    assert {name: values_in(result) for name, result in results.items()} == presets
    assert [result.sound for result in results.values()] == ["different"] * 2
    assert [PLUGINS_DIFFER in codes(result) for result in results.values()] == [True, False]
    assert failed(strict, "mismatch", PLUGINS_DIFFER)
    assert (strict.sound, strict.residual_db) == ("different", pytest.approx(-10.5, abs=0.1))


def test_a_state_that_is_always_misread_is_no_difference_of_the_plugins(revise):
    result = revise("HCaB", {"a": state(**USUAL, trim=0.25)}, "CachedBypass")["a"]

    assert failed(result, "mismatch", SOUNDS_DIFFERENT)
    assert PLUGINS_DIFFER not in codes(result)


def test_a_plugin_that_seems_to_ignore_its_own_state_is_heard_first(revise):
    result = revise("HCaN", {"a": state(**USUAL)}, "CachedAnew")["a"]

    assert (meant(result)["Gain"], result.proof) == (pytest.approx(3), "audio")


def test_a_changed_range_migrates_though_the_plugins_differ(revise):
    result = revise("HQui", {"a": (0.1, 0.1)}, "QuieterAnew")["a"]

    assert meant(result) == about(Cutoff=20 * 1000**0.1, Mix=10)
    rescaled = facts(result, "rescaled")
    assert (rescaled["names"], rescaled["way"].startswith("by amount")) == ("Cutoff", True)


def test_swapped_names_do_not_swap_the_values(revise):
    result = revise("HSwN", {"a": (0.75, 0.1, 0.9)}, "SwappedAnew")["a"]

    assert (meant(result), result.proof) == (about(Gain=3, Depth=10, Mix=90), "audio")


def test_values_that_do_not_refresh_refuse_nothing_and_get_a_warning(
    revise, revisions_vst3, own_file, cli
):
    result = revise("HCac", {"a": state(**USUAL)}, "Cached")["a"]
    info = cli("info", own_file("HCac", "Cached", state(**USUAL)), "--plugin", revisions_vst3)

    assert (written(result), result.proof) == (state(**USUAL), "audio")
    assert "does not update the values" in info.out


# 3. Every test has a control.


@pytest.mark.parametrize(
    ("product", "code"),
    [
        ("Lossy", "HLos"),
        ("FirstStart", "HFir"),
        ("SlowCab", "HSlo"),
        ("SlowerCab", "HSlr"),
        ("Leftovers", "HLef"),
        ("FourOuts", "HFou"),
        ("Keyed", "HKey"),
    ],
)
def test_a_loss_that_is_no_parameter_is_heard(revise, product, code):
    result = revise(code, {"a": state(**USUAL, trim=0.25)}, product, verify="audio")["a"]

    assert failed(result, "mismatch", SOUNDS_DIFFERENT), result
    assert result.residual_db > -10


@pytest.mark.parametrize(("product", "code"), [("Trimmed", "HTri"), ("SlowKept", "HSlK")])
def test_and_is_not_where_there_is_none(revise, product, code):
    result = revise(code, {"a": state(**USUAL, trim=0.25)}, product, verify="audio")["a"]

    assert (result.proof, result.sound) == ("audio", "same")


def test_a_sidechain_that_one_plugin_never_hears_is_left_out_and_said(revise):
    presets = {"a": state(**USUAL), "lossy": state(**USUAL, Depth=90)}

    whole, lossy = revise("HUnk", presets, "Unkeyed", verify="audio").values()

    assert (whole.sound, "fed" in facts(whole, "residual")) == ("same", True)
    assert (lossy.proof, lossy.sound, "Depth" in lossy.message) == ("state", "unknown", True)


def test_a_null_that_the_initial_state_gives_too_proves_nothing(revise):
    presets = {"a": state(Gain=-6, Mix=75, Depth=90), "initial": state(Gain=-6, Mix=75, Depth=30)}

    results = revise("HIna", presets, "Inaudible", verify="audio")

    assert (results["a"].proof, results["a"].sound) == ("parameters", "unknown")
    assert results["initial"].proof == "audio"


def test_text_is_no_state_of_a_plugin_that_reads_any_bytes(revisions_vst3, own_file, cli, tmp_path):
    files = {
        "1 long text": ("HOne", "OneFloat", ENGLISH),
        "2 text of the right length": ("HOne", "OneFloat", b"Text"),
        "3 text for a bank": ("HSho", "Shown", ENGLISH),
        "4 a value": ("HOne", "OneFloat", struct.pack("<f", 0.25)),
        "5 an end": ("HOne", "OneFloat", struct.pack("<f", 1)),
    }
    paths = [own_file(*content, name) for name, content in files.items()]

    run = cli("check", *paths, "--plugin", revisions_vst3, "--json")
    capture = cli("capture", revisions_vst3, "--preset", paths[0], "-o", tmp_path / "a.vstpreset")

    assert [record["proof"] for record in run.records] == ["none"] * 3 + ["state"] * 2
    assert "meaningless data" in run.records[0]["message"]
    assert (capture.code, "meaningless data" in capture.err) == (1, True)


def test_the_right_heading_does_not_vouch_for_what_follows(revisions_vst3, own_file, cli):
    bodies = {
        "1 text": b"Hello there.",
        "2 of a newer version": struct.pack("<4f", 0.75, 0.125, 0.25, 0.5),
        "3 values": struct.pack("<3f", 0.75, 0.125, 0.25),
        "4 ends": struct.pack("<3f", 0, 1, 1),
    }
    paths = [own_file("HTag", "Tagged", b"\1\0\0\0" + body, name) for name, body in bodies.items()]

    run = cli("check", *paths, "--plugin", revisions_vst3, "--json")

    assert [record["proof"] for record in run.records] == ["none"] * 2 + ["state"] * 2


def test_another_plugins_preset_is_not_proven_by_one_that_reads_anything(revisions_vst3, migrate):
    presets = {
        "other.fxp": fxp("HSho", (0.75, 0.125, 0.25)),
        "own.fxp": fxp("HNam", (0.75, 0.125, 0.25)),
        "own id, with text.fxp": fxp("HNam", b"VC2!" + ENGLISH),
    }

    results = migrate(presets, plugin=revisions_vst3, plugin_class="Nameless")

    assert failed(results["other"], "foreign", saying="saves presets for 'HNam'")
    assert values_in(results["own"]) == (0.75, 0.125, 0.25)
    assert results["own id, with text"].status == "failed"


def test_check_sees_another_plugins_bank_under_the_right_class_id(revisions_vst3, own_file, cli):
    bank = Vst2Bank(plugin_id=parse_code("Else"), programs=(fxp("Else", (0.75, 0.125, 0.25)),))

    run = cli("check", own_file("HSho", "Shown", wrap_bank(bank)), "--plugin", revisions_vst3)

    assert (run.code, "'Else'" in run.out) == (1, True)


def test_check_names_both_byte_orders(revisions_vst3, cli, tmp_path):
    class_id = ClassId.from_vst2("RPla", "Plain")
    Vst3Preset(class_id.swapped(), state(**USUAL)).write(path := tmp_path / "a.vstpreset")

    run = cli("check", path, "--plugin", revisions_vst3, "--strict")

    assert (run.code, class_id in run.out, class_id.swapped() in run.out) == (1, True, True)


def test_check_warns_of_a_part_that_the_plugin_passes_over(revisions_vst3, own_file, cli):
    path = own_file("RPla", "Plain", state(**USUAL, sample="banana"))

    run = cli("check", path, "--plugin", revisions_vst3, "--strict")

    assert (run.code, "sample, banana" in run.out) == (1, True)


def test_check_fails_a_state_whose_sound_is_ignored_beside_macros_that_load(cli, tmp_path):
    zyn = installed("*vst/ZynAddSubFX.so")[0]
    with open_plugin(zyn) as plugin:
        preset = plugin.capture()
    preset.write(tmp_path / "1 whole.fxp")
    key, _, rest = bytes(preset.chunk).split(b"\0", 2)
    preset.chunk = b"\0".join((key, b"banana", rest))
    preset.write(tmp_path / "2 broken.fxp")

    run = cli("check", tmp_path, "--plugin", zyn, "--json")

    assert [record["status"] for record in run.records] == ["ok", "failed"]
    assert "ignores the setting 'state'" in run.records[1]["message"]


# 4. Compare all there is, and 6. trust only what is read back.


def test_a_bypass_that_comes_on_is_switched_off_or_said(revise):
    preset = {"a": state(**USUAL, trim=0.25)}

    heard, alone = revise("HByp", preset, "Bypassed")["a"], revise("HByp", preset)["a"]

    assert (written(heard), heard.proof) == (preset["a"] + b"\0", "audio")
    assert facts(heard, "altered") == {"names": "Bypass"}
    assert BYPASSED in alone.notes


def test_a_bypass_that_comes_on_with_another_value_is_no_match(revise):
    result = revise("HBoB", {"a": state(**USUAL, Bypass="On")}, "BothBypasses")["a"]

    assert failed(result, "mismatch", BYPASSED.code)


@pytest.mark.parametrize(
    ("product", "code", "more"),
    [
        ("Dice", "HDic", {}),
        ("Macro", "HMac", {"Macro": 20}),
        ("Audition", "HAud", {}),
        ("LfoOut", "HLfo", {}),
        ("SlowLfo", "HSLf", {}),
        ("OwnBypass", "HOwn", {"Bypass": "On"}),
        ("OldProxies", "HPro", {}),
        ("NextBlock", "HNex", {}),
    ],
)
def test_what_is_no_setting_is_left_out_and_the_rest_arrives(revise, product, code, more):
    wanted = {f"{gain}": {"Gain": gain, "Mix": 10 * gain, **more} for gain in (1, 2, 3)}

    results = revise(code, {name: state(**one) for name, one in wanted.items()}, product)

    assert {name: meant(result) for name, result in results.items()} == {
        name: about(**one) for name, one in wanted.items()
    }
    assert {(result.proof, result.sound) for result in results.values()} == {("audio", "same")}


def test_a_state_that_lands_late_and_holds_the_time(revise):
    presets = {"a": state(**USUAL, saved=1), "b": state(Gain=1, Mix=20, saved=2)}

    results = revise("HLat", presets, "LateStamp")

    assert {name: written(result) for name, result in results.items()} == presets
    assert {result.proof for result in results.values()} == {"audio"}


def test_a_state_that_lands_in_the_next_block_is_shown(revisions_vst3, own_file, cli):
    paths = [own_file("HNex", "NextBlock", state(Gain=gain, Mix=10), f"{gain}") for gain in (1, 3)]

    run = cli("diff", *paths, "--plugin", revisions_vst3)

    assert "Gain  1.00 dB -> 3.00 dB" in run.out


def test_a_parameter_that_a_preset_brings_is_carried_and_compared(revise):
    presets = {"a": state(More="On", Mix=10, Depth=90), "b": state(More="Off", Mix=20)}

    carried, lossy = revise("HGro", presets, "Growing"), revise("HGrL", presets, "GrowingLossy")

    assert meant(carried["a"]) == about(More="On", Mix=10, Depth=90)
    assert meant(carried["b"]) == about(More="Off", Mix=20)
    assert (meant(lossy["a"])["depth"], lossy["a"].proof) == (90, "audio")
    assert lossy["b"].proof == "audio"


def test_a_map_of_a_plugins_own_ids_pairs_no_vst2_index(revise):
    result = revise("HIds", {"a": (0.75, 0.1, 0.9)}, "OwnIds")["a"]

    assert meant(result) == about(Gain=3, Mix=10, Depth=90)


# 7. Leave no trace.


@pytest.fixture
def preference(tmp_path, monkeypatch):
    monkeypatch.setenv("VSTPRESET_TEST_PREFERENCE", str(path := tmp_path / "preference"))
    path.write_text("0.25\n")
    return path


def test_what_is_not_automatable_is_never_moved(revise, revisions_vst3, own_file, cli, preference):
    path = own_file("HPre", "Preference", state("v2", Gain=3))

    run = cli("check", path, "--plugin", revisions_vst3)
    result = revise("HPre", {"a": state(**USUAL)}, "Preference", verify="audio")["a"]

    assert (run.code, result.proof, preference.read_text()) == (0, "audio", "0.25\n")


def test_what_is_moved_is_put_back(revise, revisions_vst3, own_file, cli, preference):
    path = own_file("HOPr", "OpenPreference", state(Gain=3))

    run = cli("check", path, "--plugin", revisions_vst3, "--strict")
    result = revise("HOPr", {"a": state(Gain=3)}, "OpenPreference")["a"]

    assert (run.code, result.status) == (0, "written")
    assert float(preference.read_text().split()[-1]) == pytest.approx(0.25)


def test_no_test_goes_to_the_end_of_a_range(revision_vst2, cli, tmp_path):
    run = cli("export", revision_vst2("Brittle"), "-o", tmp_path / "out", "--json")

    assert [record["proof"] for record in run.records] == ["state"]


# 8. Say what was seen.


def test_no_successor_names_the_scans_that_failed(suite_vst3, faulty_copy, install, migrate):
    install(faulty_copy(suite_vst3, "crash-at-load"))

    result = migrate({"a.fxp": fxp("TFlt", b"Faulty\n")}, plugin="auto")["a"]

    assert failed(result, "no-target", saying="(Suite-crash-at-load)")
    assert "--rescan" in with_flags(result.notes[0])
    assert "--rescan" not in result.message


def test_a_report_gets_both_renders_and_the_caller_does_not(
    revisions_vst3, revision_vst2, tmp_path
):
    class Report:
        __enter__ = __exit__ = lambda *_: None

        def add(self, outcome):
            reported.append(outcome)

    reported = []

    fxp("HLos", state(**USUAL, trim=0.25)).write(path := tmp_path / "a.fxp")
    plugins = {"plugin": revisions_vst3, "from_plugin": revision_vst2("Lossy")}

    options = Options(path, verify="audio", report=tmp_path / "report.html", **plugins)

    list(Pipeline(options).run(Report()))

    (outcome,) = reported
    old, new, _ = outcome.renders
    assert outcome.plugin.name == "Lossy"
    assert not any(isinstance(one, Renders) for one in vars(outcome.result()).values())
    assert old == pytest.approx(0.25 * new, abs=1e-6)


# Speed, as the number of times that a plugin has to load a state.


def bands(number):
    return {f"Band {band + 1}": (number + band) % 23 - 11 for band in range(12)}


@pytest.mark.parametrize(
    ("product", "code", "has_old", "most"),
    [
        ("SlowLoad", "HSLd", False, 1),
        ("SlowLoad", "HSLd", True, 2),
        ("SlowCounter", "HSCo", False, 1),
        ("SlowCounter", "HSCo", True, 2),
        ("SlowAnew", "HSAn", True, 2),
    ],
)
def test_a_further_preset_costs_one_load_in_each_plugin(
    revise, plugin_trace, product, code, has_old, most
):
    def loads(count):
        before = plugin_trace().count("engine.load")
        # Those that repeat the first ones move nothing new, and so are not heard.
        presets = {f"{number}": state(**bands(number % 3)) for number in range(count)}
        results = revise(code, presets, product if has_old else None)
        proofs = [one.proof for one in results.values()]
        assert proofs == (["audio"] * 3 + ["parameters"] * 5 if has_old else ["state"] * 8)[:count]
        return plugin_trace().count("engine.load") - before

    assert loads(8) - loads(3) == 5 * most


def test_a_bank_is_counted_and_written_while_it_is_split(
    revisions_vst3, revision_vst2, plugin_trace, tmp_path
):
    chunk = b"".join(state(**bands(number)) + b"\f" for number in range(64))
    Vst2Bank(plugin_id=parse_code("HSBa"), program_count=64, chunk=chunk).write(tmp_path / "a.fxb")
    old, steps = revision_vst2("SlowBank"), []
    with open_plugin(old) as plugin:
        assert len(plugin.exportable()) == 64

    def note(done, total):
        steps.append((done, total, plugin_trace().count("engine.load")))

    results = vstpreset.convert(
        tmp_path / "a.fxb", plugin=revisions_vst3, from_plugin=old, jobs=1, progress=note
    )

    assert [meant(result) for result in results] == [about(**bands(n)) for n in range(64)]
    assert [step[:2] for step in steps] == [(done, 64) for done in range(65)]
    assert steps[0][2] < 16
    assert steps[-1][2] < 4 * 64


# Plugins that never play the same twice.


def test_a_parameter_that_always_reads_zero_is_still_carried(migrate, monkeypatch):
    """As the first parameter of a VST3 does that takes MIDI, in some releases of DPF."""
    monkeypatch.setenv("VSTPRESET_TEST_SEED", "1")
    old, new = built(LAYOUT.vst2("Drift", "drift")), built(LAYOUT.vst3("Drift", "drift"))
    presets = {f"{n}.fxp": fxp("Drft", (cutoff, *[0.5] * 8)) for n, cutoff in enumerate((0, 1, 0))}

    results = migrate(presets, plugin=new, from_plugin=old, jobs=1)

    assert [written(one).split(b"\0")[2] for one in results.values()] == [b"0", b"7", b"0"]
    assert {one.sound for one in results.values()} == {"alike"}


def test_a_drifting_synth_is_alike_unless_its_cutoff_has_moved(migrate, tmp_path, monkeypatch):
    monkeypatch.setenv("VSTPRESET_TEST_SEED", "1")
    old, new = built(LAYOUT.vst2("Drift", "drift")), built(LAYOUT.vst3("Drift", "drift"))
    presets = {"a.fxp": fxp("Drft", (0.2, 0.5, 0.8, 0.2, 0.4, 0.2, 0.6, 0.6, 0.5))}
    (tmp_path / "map.toml").write_text(
        f"[Drft]\nplugin = '{new}'\nfrom_plugin = '{old}'\nparameters = {{ Cutoff = false }}"
    )

    right = migrate(presets, plugin=new, from_plugin=old, verify="audio")["a"]
    moved = migrate(presets, plugin="auto", map=tmp_path / "map.toml", verify="audio")["a"]

    assert (right.status, right.sound) == ("written", "alike")
    assert (moved.status, moved.sound) == ("failed", "different")
