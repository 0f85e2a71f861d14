import pytest

from vstpreset.format import Vst2Bank
from vstpreset.host import ParameterError, open_plugin


def test_description(vst2_plugin):
    with open_plugin(vst2_plugin("Latency")) as plugin:
        described = plugin.describe()
    assert [(each.id, each.name, each.units) for each in described.parameters] == [
        (0, "Gain", "dB"),
        (1, "Mode", ""),
        (2, "Mix", "%"),
        (3, "Invert", ""),
    ]
    assert [each.default for each in described.parameters] == pytest.approx([0.8, 0, 1, 0])
    assert [(bus.media, bus.direction, bus.channels) for bus in described.buses] == [
        ("audio", "input", 2),
        ("audio", "output", 2),
    ]
    assert (described.latency, described.tail, described.flags) == (32, 4800, {"chunks"})


def test_long_names_tell_parameters_apart(zam_pairs):
    with open_plugin(zam_pairs["ZaMultiComp"].vst2) as plugin:
        cut = [each for each in plugin.parameters if each.short_name == "Crossover freq"]
    assert [each.name for each in cut] == ["Crossover freq 1", "Crossover freq 2"]


def test_step_counts(dpf_pair):
    with open_plugin(dpf_pair.vst2) as plugin:
        steps = {each.name: each.step_count for each in plugin.parameters}
    assert steps == {"Gain": 0, "Stages": 3, "Invert": 1}


# Antique has no parser, so its display is searched.
@pytest.mark.parametrize("name", ["Values", "Antique"])
def test_set_by_text(vst2_plugin, name):
    with open_plugin(vst2_plugin(name)) as plugin:
        assert plugin.set("Gain", "-12 dB").normalized == pytest.approx(0.6, abs=1e-4)
        assert str(plugin.set("Mode", "Clip")) == "Clip"
        for key, text in (("Gain", "40 dB"), ("Mode", "Fuzz")):
            with pytest.raises(ParameterError, match="cannot set"):
                plugin.set(key, text)


def test_set_by_text_on_real_wrappers(juce_pair, zam_pairs):
    with open_plugin(juce_pair.vst2) as plugin:
        assert plugin.set("Shape", "Hard").normalized == 1
        assert plugin.set("Gain", "-6 dB").normalized == pytest.approx(0.5)
    with open_plugin(zam_pairs["ZamComp"].vst2) as plugin:
        assert plugin.set("Threshold", "-20 dB").normalized == pytest.approx(0.75, abs=1e-5)


def test_asking_for_a_text_changes_nothing(vst2_plugin):
    with open_plugin(vst2_plugin("Chunk")) as plugin:
        before = plugin.capture(bank=True)
        texts = [str(each) for each in plugin.readings({"Gain": 0.5, "Mode": 1})]
        assert texts == ["-18.00 dB", "Fold"]
        assert plugin.capture(bank=True) == before


def test_names_are_read_again_when_the_plugin_says_so(vst2_plugin):
    with open_plugin(vst2_plugin("Antique")) as plugin:
        assert plugin.parameters[2].name == "Mix"
        plugin.restore(Vst2Bank(plugin_id=plugin.capture().plugin_id, chunk=b"Antique\n1=1\n"))
        assert plugin.parameters[2].name == "Fold depth"
