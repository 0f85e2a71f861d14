"""The instance that plays or saves holds the state. tests/plugins/hosting describes the plugins."""

import numpy as np
import psutil
import pytest

from tests.host.helpers import noise
from vstpreset import UsageError, Vst3Preset
from vstpreset.format import Vst2Bank, Vst2Program
from vstpreset.host.vst2.capture import differ_only_in_number

pytestmark = pytest.mark.native

both_formats = pytest.mark.parametrize("kind", ["VST2", "VST3"])
STATE = b"Gain=0.75 Tone=0.25 cab=0.5"
GAINS = [0.375, 0.125]
ONES = np.ones(1024)
AWKWARD = ["FirstStart", "FirstBlock", "EveryStart", "Global", "Alone", "LateStamp", "EarlyCab"]


def preset_for(plugin, state=STATE):
    about = plugin.plugin_class
    if about.format == "VST3":
        return Vst3Preset(about.id, state)
    return Vst2Program(plugin_id=int(about.id, 16), chunk=state)


def gains(rendering):
    assert (rendering.audio == rendering.audio[:, :1]).all()
    return rendering.audio[:, 0].tolist()


@both_formats
@pytest.mark.parametrize("name", AWKWARD)
def test_a_render_has_the_state_repeats_and_changes_nothing(hosted, name, kind):
    plugin = hosted(name, kind)
    assert plugin.apply(preset_for(plugin)).preset.payload.startswith(STATE)
    for _ in range(2):
        rendering = plugin.render(ONES)
        assert (gains(rendering), rendering.holds_state, rendering.warnings) == (GAINS, True, ())
    values, saved = plugin.apply()
    assert (values[0], values[1], saved.payload[: len(STATE)]) == (0.75, 0.25, STATE)


@both_formats
def test_a_plugin_runs_before_its_first_change(hosted, kind):
    plugin = hosted("FirstBlock", kind)
    plugin.set_values({"Gain": 0.25})
    plugin.wait(0.002)
    assert plugin.capture().payload.startswith(b"Gain=0.25")


@both_formats
def test_a_state_that_the_playing_instance_ignores_is_reported(hosted, kind):
    plugin = hosted("Picky", kind)
    assert plugin.render(ONES, sample_rate=44100).holds_state
    plugin.restore(preset_for(plugin))
    assert plugin.render(ONES).holds_state
    outputs, rate, _, _ = rendering = plugin.render(ONES, sample_rate=44100)
    assert (outputs[0][0, 0] != GAINS[0], rate, rendering.holds_state) == (True, 44100, False)
    assert rendering.warnings[0].code == "state-not-held"
    assert rendering.warnings[0].startswith("Picky ignores this state in a new instance")


@both_formats
def test_a_render_can_wait_for_what_loads_in_the_background(hosted, kind):
    plugin = hosted("SlowCab", kind)
    plugin.restore(preset_for(plugin))
    assert gains(plugin.render(ONES, wait=0.35)) == GAINS
    with pytest.raises(UsageError, match="time to wait"):
        plugin.render(ONES, wait=-1)


@both_formats
def test_a_preset_is_loaded_even_if_it_equals_the_initial_state(hosted, kind):
    plugin = hosted("Unready", kind)
    assert gains(plugin.render(ONES)) == [0.5, 0.5]
    plugin.restore(plugin.capture())
    assert gains(plugin.render(ONES)) == [0.25, 0.25]


@both_formats
def test_the_lead_in_changes_the_sound_and_the_clock_does_not(opened, zam_pairs, kind):
    plugin = opened(getattr(zam_pairs["ZamGrains"], kind.lower()))
    audio = noise(1, 20000)
    at_once = plugin.render(audio, lead_in=0.05).audio
    assert np.array_equal(plugin.render(audio, wait=0.05).audio, at_once)
    assert not np.array_equal(plugin.render(audio).audio, at_once)


@pytest.mark.parametrize("name", ["Global", "Alone", "LateDisplay"])
def test_asking_a_vst2_for_a_text_keeps_its_state(hosted, name):
    plugin = hosted(name, "VST2")
    plugin.restore(preset_for(plugin))
    assert plugin.normalize("Tone", "0.3") == pytest.approx(0.3, abs=1e-5)
    assert plugin.capture().chunk.startswith(STATE)


@both_formats
@pytest.mark.parametrize("name", ["Programs", "LateStamp"])
def test_every_program_is_loaded_for_export_and_inherits_nothing(hosted, name, kind):
    plugin = hosted(name, kind)
    saved = [plugin.export(item).payload.split()[:2] for item in plugin.exportable()]
    assert saved == [
        [b"Gain=%g" % (number / 8), b"Tone=1" if number == 2 else b"Tone=0.5"]
        for number in range(1, 5)
    ]
    plugin.select_program(0)
    assert (plugin.values()[0], plugin.values()[1]) == (0.125, 0.5)


def test_a_bank_that_holds_its_programs_is_loaded_once_for_all(hosted):
    plugin = hosted("Bank", "VST2")
    sounds = [b"Gain=%g Tone=0.5 cab=1 program=0" % (number / 16) for number in range(12)]
    chunk = b"\n".join([b"3", *sounds, b""])
    plugin.restore(Vst2Bank(plugin_id=int(plugin.plugin_class.id, 16), chunk=chunk))
    exported = [plugin.export(item).chunk for item in plugin.exportable()]
    assert exported == [sound + b" banks=1" for sound in sounds]


@pytest.mark.parametrize(
    ("old", "new", "number", "expected"),
    [
        (b"a\0\0\x03z", b"a\0\0\x04z", 4, True),
        (b"a\0\0\x03z", b"a\0\0\x04z", 5, False),
        (b"n=9 x", b"n=10 x", 10, True),
        (b"n=10 x", b"n=11 x", 11, True),
        (b"n=10 x", b"n=11 x", 1, False),
        (b"gain=0.1", b"gain=0.2", 2, False),
        (b"n=1 gain=1", b"n=2 gain=2", 2, False),
        (b"", b"", 0, False),
    ],
)
def test_a_program_change_that_leaves_only_its_number(old, new, number, expected):
    assert differ_only_in_number(old, new, number) == expected


@pytest.mark.parametrize("name", ["Copycat", "SingleCopycat"])
def test_a_controller_is_shown_a_deferred_state_again(hosted, name):
    plugin = hosted(name)
    for step in range(1, 7):
        state = b"Gain=%g Tone=0.25 cab=1 program=0" % (step / 8)
        assert plugin.apply(preset_for(plugin, state)).values == {0: step / 8, 1: 0.25}
    assert gains(plugin.render(ONES)) == [0.75, 0.25]


def test_stale_values_do_not_overrule_the_state_in_a_render(hosted):
    plugin = hosted("Cached")
    assert plugin.apply({"Gain": 1}, preset_for(plugin)).values[0] == 1
    assert gains(plugin.render(ONES)) == GAINS


def test_an_optional_output_is_active_only_when_asked_for(hosted):
    plugin = hosted("AuxOut")
    plugin.restore(preset_for(plugin))

    def levels(rendering):
        return [bus[:, 0].tolist() for bus in rendering.outputs]

    declared, moved = [GAINS, [0, 0]], [[0.375, 0], [0, 0.125]]
    assert levels(plugin.render(ONES)) == declared
    assert levels(plugin.render(ONES, outputs=[1])) == moved
    assert levels(plugin.render(ONES, outputs="all")) == moved
    with pytest.raises(UsageError, match="no output 2"):
        plugin.render(ONES, outputs=[2])


def test_proxies_are_known_though_flagged_as_automatable(hosted):
    assert list(hosted("Proxies").values()) == [0, 1]


def test_a_new_process_repeats_a_plugin_that_depends_on_earlier_instances(opened, zam_pairs):
    plugin, audio = opened(zam_pairs["ZamHeadX2"].vst3), noise(2, 6000)
    first = plugin.render(audio).audio
    assert first.any()
    assert np.array_equal(plugin.render(audio, new_process=True).audio, first)


def test_the_second_worker_ends_with_the_first(hosted):
    before = set(psutil.Process().children())
    with hosted("Global") as plugin:
        plugin.render(ONES)
        assert len(set(psutil.Process().children()) - before) == 2
    assert set(psutil.Process().children()) <= before
