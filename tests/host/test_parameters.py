import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.host.helpers import saved, state
from vstpreset import UsageError
from vstpreset.host import Parameter, ParameterError
from vstpreset.host.parameter_index import ParameterIndex


def test_what_a_parameter_declares(suite):
    plugin = suite("Gain")
    gain, mode = plugin.parameters[:2]
    assert gain == Parameter(0, "Gain", "", "dB", 0, 0.8, 0, frozenset({"automatable"}))
    assert (mode.step_count, "list" in mode.flags) == (2, True)
    for name, flag in {"Bypass": "bypass", "Meter": "read-only", "Zoom": "hidden"}.items():
        assert flag in plugin.parameter(name).flags


@pytest.mark.parametrize("form", [{"text": "-18 dB"}, {"plain": -18}, {"normalized": 0.5}])
def test_an_edit_in_any_form_reaches_the_saved_state(suite, form):
    plugin = suite("Gain")
    reading = plugin.set("gain", **form)
    assert (reading.normalized, reading.plain, str(reading)) == (0.5, -18, "-18.00 dB")
    assert saved(plugin)[0] == 0.5


def test_readings_of_other_values_change_nothing(suite):
    plugin = suite("Gain")
    assert list(map(str, plugin.readings({"Mode": 1.0, 0: 0.0}))) == ["Fold", "-48.00 dB"]
    assert list(map(str, plugin.readings()[:2])) == ["0.00 dB", "Clean"]


def test_text_is_read_as_the_plugin_shows_it(opened, zam_pairs, suite):
    comp, eq = opened(zam_pairs["ZamComp"].vst3), opened(zam_pairs["ZamEQ2"].vst3)
    for plugin, name, text, plain in [
        (comp, "Threshold", " −12,5dB", -12.5),
        (comp, "Release", "0.25 s", 250),
        (comp, "Release", "250", 250),
        (comp, "Sidechain", "on", 1),
        (eq, "Frequency 1", "2.5 kHz", 2500),
        (eq, "Frequency 1", "3k", 3000),
        (suite("Gain"), "Mode", "FOLD", 2),
    ]:
        assert plugin.set(name, text).plain == pytest.approx(plain, rel=1e-5)


def test_text_that_a_plugin_would_misread_is_refused(opened, zam_pairs):
    plugin = opened(zam_pairs["ZamComp"].vst3)
    before = plugin.apply({"Threshold": 0.5})
    for text in ("loud", "", "12 dB", "-12 Hz", "nan", "-1,000", "-1.2.3"):
        with pytest.raises(ParameterError, match=r"'Threshold'.*It takes -80\S* to 0\S* dB"):
            plugin.set("Threshold", text)
    assert plugin.apply().preset == before.preset


def test_any_shown_text_sets_a_value_that_shows_it(opened, juce_pair, suite):
    plugins = [suite("Gain"), opened(juce_pair.vst3)]
    parameters = [(each, one.id) for each in plugins for one in each.parameters if one.replayable]

    @given(st.sampled_from(parameters), st.floats(0, 1))
    def check(pair, value):
        plugin, key = pair
        (shown,) = plugin.readings({key: value})
        assert plugin.set(key, str(shown)).text.lstrip("-") == shown.text.lstrip("-")

    check()


def test_bad_values_and_names_say_what_would_do(suite):
    plugin = suite("Gain")
    for call, message in [
        (lambda: plugin.set("Mode", "Crunch"), "one of Clean, Clip, Fold"),
        (lambda: plugin.set("Gain", plain=13), "from -48 to 12"),
        (lambda: plugin.set("Gain", plain=float("nan")), "from -48 to 12"),
        (lambda: plugin.set("Gain", normalized=1.5), "from 0 to 1"),
        (lambda: plugin.set_values({1: 1, 0: float("nan")}), "from 0 to 1"),
        (lambda: plugin.set("Gian", "0"), "Did you mean 'Gain'"),
        (lambda: plugin.set_values({77: 0}), "no parameter with the id 77"),
        (lambda: plugin.set("Meter", normalized=0), "not a setting.*read-only"),
    ]:
        with pytest.raises(ParameterError, match=message):
            call()
    with pytest.raises(UsageError, match="plain=NUMBER"):
        plugin.set("Gain", 0.5)
    assert saved(plugin) == {0: 0.8, 1: 0, 2: 1, 3: 0, 4: 0}


def test_a_shared_name_is_never_guessed():
    index = ParameterIndex("EQ", (Parameter(4, "Freq"), Parameter(9, "Freq"), Parameter(1, "9")))
    with pytest.raises(ParameterError, match="Use an id: 4, 9"):
        index.find("Freq")
    assert [index.find(key).id for key in (9, "4", "9")] == [9, 4, 1]


def test_a_program_change_is_not_replayed(suite):
    plugin = suite("Programs")
    values = plugin.apply({0: 0.1, 100: 1.0}).values
    assert (values[0], values[100]) == (0.1, 0)
    plugin.restore(state(plugin, "0=0.3 100=0.25"))
    assert saved(plugin)[0] == 0.3


def test_the_processors_output_reaches_the_controller(opened, zam_pairs):
    plugin = opened(zam_pairs["ZamComp"].vst3)
    plugin.set_values({"Ratio": 0.5})
    assert plugin.get("Sample Rate").plain == pytest.approx(48000)
