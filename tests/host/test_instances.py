"""The instance that plays or saves holds the state. tests/plugins/hosting describes the plugins."""

import math

import numpy as np
import psutil
import pytest

from tests.host.helpers import noise, state
from vstpreset import UsageError, Vst3Preset
from vstpreset.format import Vst2Bank, Vst2Program
from vstpreset.host import PluginError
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
@pytest.mark.parametrize("name", [*AWKWARD, "Unprepared"])
def test_a_render_has_the_state_repeats_and_changes_nothing(hosted, name, kind):
    plugin = hosted(name, kind)
    assert plugin.apply(preset_for(plugin)).preset.payload.startswith(STATE)
    for lead_in in (0, 0, 0.1):
        rendering = plugin.render(ONES, lead_in=lead_in)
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


def test_values_that_the_playing_instance_does_not_take_are_reported(hosted):
    plugin = hosted("Capped", "VST2")
    plugin.restore(preset_for(plugin))
    assert plugin.render(ONES).holds_state
    assert (
        "gets 1 of this state's values wrong" in plugin.render(ONES, sample_rate=8000).warnings[0]
    )


@both_formats
def test_a_render_can_wait_for_what_loads_in_the_background(hosted, kind):
    plugin = hosted("SlowCab", kind)
    plugin.restore(preset_for(plugin))
    assert gains(plugin.render(ONES, wait=0.35)) == GAINS
    with pytest.raises(UsageError, match="time to wait"):
        plugin.render(ONES, wait=-1)


@both_formats
def test_waiting_processes_audio_and_so_starts_a_loading_thread(hosted, kind):
    plugin = hosted("Threaded", kind)
    plugin.restore(preset_for(plugin))
    assert gains(plugin.render(ONES[:64], wait=1)) == GAINS


@pytest.mark.parametrize(
    "name", ["Gain", "Single", "Messages", "Deferred", "Timed", "Chunk.so", "Values.so"]
)
def test_the_blocks_before_the_start_depend_on_the_lead_in_alone(
    plugin_trace, opened, suite, vst2_plugin, name
):
    plugin = opened(vst2_plugin(name[:-3])) if name.endswith(".so") else suite(name)
    plugin.restore(plugin.apply({0: 0.25}).preset)
    for wait in (0, 0.05):
        start = len(plugin_trace())
        plugin.render(ONES[:512], wait=wait, lead_in=2)
        blocks = [call for call in plugin_trace()[start:] if call.endswith(".process")]
        assert len(blocks) == math.ceil(2 * 48000 / 512) + 1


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


def test_the_first_program_is_loaded_though_it_moves_no_parameter(hosted):
    plugin = hosted("Sampled", "VST2")
    assert b" cab=0.125 " in plugin.export(plugin.exportable()[0]).chunk


@both_formats
def test_a_state_that_lands_after_a_long_time_is_waited_for(hosted, kind):
    plugin = hosted("Background", kind)
    assert plugin.apply(preset_for(plugin)).values == {0: 0.75, 1: 0.25}
    rendering = plugin.render(ONES, lead_in=0.1)
    assert (gains(rendering), rendering.holds_state) == (GAINS, True)


def test_waits_in_vain_get_shorter_and_end(plugin_trace, suite):
    plugin, ran_on = suite("Deaf"), []
    for _ in range(5):
        start = len(plugin_trace())
        plugin.restore(state(plugin, "0=0.25"))
        ran_on.append(plugin_trace()[start:].count("processor.process") > 1)
        plugin.reset()
        plugin.set_values({1: 0})
    assert ran_on == [True, True, True, False, False]


@both_formats
def test_a_program_change_is_repeated_if_it_came_too_soon_after_a_state(hosted, kind):
    plugin = hosted("Guarded", kind)
    plugin.restore(preset_for(plugin))
    assert plugin.export(plugin.exportable()[2]).payload.startswith(b"Gain=0.375 ")


@both_formats
def test_a_program_change_that_never_happens_is_an_error(hosted, kind):
    plugin = hosted("Stuck", kind)
    for item in plugin.exportable()[1:]:
        with pytest.raises(PluginError, match="ignores the change to program") as caught:
            plugin.export(item)
        assert caught.value.message.code == "program-ignored"


@both_formats
def test_equal_programs_are_exported(hosted, kind):
    plugin = hosted("Blank", kind)
    assert len({plugin.export(item).payload for item in plugin.exportable()}) == 1


def bank_of(plugin, chunk, current):
    return Vst2Bank(plugin_id=int(plugin.plugin_class.id, 16), chunk=chunk, current_program=current)


@pytest.mark.parametrize(
    ("name", "in_header", "plays"),
    [("Slots", 2, 2), ("Slots", 0, 0), ("Rewinds", 2, 2), ("Bank", 0, 3)],
)
def test_a_banks_current_program_plays_unless_its_chunk_names_one(hosted, name, in_header, plays):
    plugin = hosted(name, "VST2")
    plugin.select_program(5)
    sounds = [b"Gain=%g Tone=0.5 cab=1" % (number / 16) for number in range(12)]
    plugin.restore(bank_of(plugin, b"\n".join([b"3", *sounds, b""]), in_header))
    assert plugin.capture(bank=True).current_program == plays
    assert gains(plugin.render(ONES)) == [plays / 16, 0.5]


def test_a_banks_current_program_keeps_its_edits(hosted):
    plugin = hosted("Reselect", "VST2")
    plugin.restore(bank_of(plugin, STATE + b" program=2", 2))
    assert gains(plugin.render(ONES)) == GAINS


def test_a_controller_that_keeps_no_edits_learns_them_from_the_state(hosted):
    assert hosted("NoEcho").set("Gain", normalized=0.75).normalized == 0.75


def test_a_setting_whose_id_a_proxy_shares_is_no_proxy(hosted):
    plugin = hosted("Colliding")
    assert plugin.apply(preset_for(plugin)).values == {0: 0.75, 1: 0.25}
    assert (plugin.parameter(1).name, plugin.parameter(1).flags) == ("Tone", frozenset())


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


def test_a_state_that_lands_after_a_long_time_passes_its_check(cli, hosted, tmp_path):
    plugin, path = hosted("Background"), tmp_path / "a.vstpreset"
    preset_for(plugin).write(path)
    run = cli("check", path, "--plugin", plugin.plugin_class.path, "--json")
    assert (run.code, run.records[0]["proof"]) == (0, "state")
