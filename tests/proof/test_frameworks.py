"""Plugins built on JUCE's and DPF's own wrappers, with state that is no parameter."""

import struct

import pytest

import vstpreset
from tests import peers
from tests.notes import codes, facts
from tests.proof.helpers import fxp
from vstpreset import Vst2Bank
from vstpreset.format.class_id import parse_code
from vstpreset.format.framings import bare_payload
from vstpreset.format.framings.doubts import GUESS
from vstpreset.format.framings.envelope import wrap_bank
from vstpreset.host import open_plugin
from vstpreset.results import INCONCLUSIVE

pytestmark = pytest.mark.native

DPF_CHUNK = b"curve\x000.5 0.3 0.2\0label\0Warm\0\0gain\0-6\0stages\x003\0invert\x001\0\0"


def juce_chunk(**changes):
    values = {"program": 0, "gain": -6, "shape": 2, "invert": 1, "spacing": 3, "taps": "0.9 -0.7"}
    attributes = " ".join(f'{key}="{value}"' for key, value in (values | changes).items())
    text = f"<JuceEcho {attributes}/>".encode()
    return b"VC2!" + struct.pack("<I", len(text)) + text + b"\0"


@pytest.fixture(params=["juce_pair", "juce_replacing_pair", "dpf_pair"])
def case(request):
    pair = request.getfixturevalue(request.param)
    if request.param == "dpf_pair":
        return pair, fxp("DShp", DPF_CHUNK), b"0.5 0.3 0.2"
    return pair, fxp("JEch", juce_chunk()), b"0.9 -0.7"


def test_both_directions_are_proven_by_audio(case, install, migrate):
    pair, preset, hidden_state = case
    install(pair.vst2, pair.vst3)

    there = migrate({"a.fxp": preset}, plugin="auto", verify="audio")["a"]
    new = vstpreset.read(there.output)
    back = migrate({"a.vstpreset": new}, plugin="auto", verify="audio", to="fxp")["a"]

    assert (there.route, there.proof, back.proof) == ("reframe", "audio", "audio")
    assert GUESS not in codes(there) + codes(back)
    assert hidden_state in new.component
    assert vstpreset.read(back.output).chunk == preset.chunk


def test_dawdreamer_reads_the_same_values(case, install, migrate):
    pair, preset, _ = case
    install(pair.vst2, pair.vst3)

    result = migrate({"a.fxp": preset}, plugin="auto")["a"]

    assert result.proof == "audio"
    (was,) = peers.load_presets("dawdreamer", pair.vst2, [result.source])
    (now,) = peers.load_presets("dawdreamer", pair.vst3, [result.output])
    assert was["Gain"] == pytest.approx(0.5)
    for name in was.names[:3]:
        assert now[name] == pytest.approx(was[name], abs=1e-6)


def test_offline_conversion_takes_effect_in_the_real_plugin(case, migrate, tmp_path):
    pair, preset, hidden_state = case
    with open_plugin(pair.vst3) as plugin:
        plugin.capture().write(tmp_path / "model.vstpreset")
        for options in (
            {"like": tmp_path / "model.vstpreset"},
            {"class_id": plugin.plugin_class.id},
        ):
            result = migrate({"a.fxp": preset}, **options)["a"]
            plugin.reset()
            plugin.restore(vstpreset.read(result.output))

            assert plugin.get("Gain").normalized == pytest.approx(0.5)
            assert hidden_state in plugin.capture().component
        back = migrate({"a.vstpreset": plugin.capture()}, to="fxp")["a"]
    with open_plugin(pair.vst2) as plugin:
        plugin.restore(vstpreset.read(back.output))

        assert plugin.get("Gain").normalized == pytest.approx(0.5)
        assert hidden_state in plugin.capture().chunk


def test_without_the_old_plugin_the_proof_is_of_the_state(case, migrate):
    pair, preset, _ = case

    result = migrate({"a.fxp": preset}, plugin=pair.vst3, verify="audio")["a"]

    assert (result.status, result.proof) == ("written", "state")
    assert INCONCLUSIVE in codes(result)


def test_a_chunk_that_juce_ignores_fails(juce_pair, migrate):
    other_xml = juce_chunk().replace(b"JuceEcho", b"Stranger")

    results = migrate(
        {"xml.fxp": fxp("JEch", other_xml), "noise.fxp": fxp("JEch", b"noise")},
        plugin=juce_pair.vst3,
    )

    assert [result.cause for result in results.values()] == ["ignored", "ignored"]


def test_a_preset_that_equals_the_default_state_passes(case, migrate):
    pair, *_ = case
    with open_plugin(pair.vst2) as plugin:
        default = plugin.capture()
    default.name = "a"

    assert migrate({"a.fxp": default}, plugin=pair.vst3)["a"].proof == "state"


def test_a_bank_that_is_one_sound_is_not_split_into_factory_programs(juce_pair, migrate):
    bank = Vst2Bank(plugin_id=parse_code("JEch"), chunk=juce_chunk(), program_count=4)

    results = migrate({"a.fxb": bank}, plugin=juce_pair.vst3, from_plugin=juce_pair.vst2)

    assert [vstpreset.read(result.output).component for result in results.values()] == [bank.chunk]


def test_cubases_vst2_preset_reaches_a_build_that_cannot_read_vstw(juce_pair, install, migrate):
    install(juce_pair.vst2, juce_pair.vst3)
    state = wrap_bank(Vst2Bank(plugin_id=parse_code("JEch"), chunk=juce_chunk()))
    preset = vstpreset.Vst3Preset(vstpreset.ClassId.from_vst2("JEch", "JuceEcho"), state)

    result = migrate({"a.vstpreset": preset}, plugin="auto")["a"]

    assert result.proof == "audio"
    assert vstpreset.read(result.output).component == juce_chunk()


def test_a_values_file_of_a_chunk_plugin(juce_pair, migrate):
    result = migrate(
        {"a.fxp": fxp("JEch", (0.25, 0.3, 0.7, 0.43))},
        plugin=juce_pair.vst3,
        from_plugin=juce_pair.vst2,
        verify="audio",
    )["a"]

    assert result.proof == "audio", result.message


def test_a_partial_state_does_not_inherit_from_the_preset_before(dpf_pair, migrate):
    partial = fxp("DShp", b"label\0Thin\0\0gain\0-12\0\0")
    options = {"plugin": dpf_pair.vst3, "jobs": 1}

    alone = migrate({"b.fxp": partial}, **options)["b"]
    second = migrate({"a.fxp": fxp("DShp", DPF_CHUNK), "b.fxp": partial}, **options)["b"]

    assert facts(second, "unset") == {"names": "Stages, Invert"}
    assert codes(second)[-1] == "resaved"
    assert vstpreset.read(second.output) == vstpreset.read(alone.output)
    assert b"curve\x001 0 0\0" in bare_payload(vstpreset.read(second.output))


def test_two_builds_that_both_fit_are_ambiguous(
    juce_pair, juce_replacing_pair, install, migrate, home
):
    install(juce_pair.vst3)
    (first,) = home.rglob("JuceEcho.vst3")
    (first.parent / "other").mkdir()
    first.rename(first.parent / "other" / first.name)
    install(juce_replacing_pair.vst3)

    result = migrate({"a.fxp": fxp("JEch", juce_chunk())}, plugin="auto")["a"]

    assert result.cause == "ambiguous"
    assert "ABCDEF019182FAEB" in result.message
    assert "5653544A456368" in result.message
