"""Plugins that behave as real ones do; tests/plugins/README.md describes each."""

import struct

import numpy as np
import pytest

from tests.host.helpers import noise
from vstpreset import ProgramData, Vst3Preset
from vstpreset.host import ParameterError, PluginError

LEVELS = [0.5, 0.125, 0.25, 0.75, 1]


@pytest.fixture
def quirky(opened, quirks_vst3):
    return lambda name: opened(quirks_vst3, name)


def packed(*values, version=1):
    return struct.pack("<i4d", version, *values)


def held(preset):
    """The processor's Level, Tone, Width and program."""
    return struct.unpack("<4d", preset.component[-32:])


def part(plugin, value):
    return Vst3Preset(plugin.plugin_class.id, program=ProgramData(1, struct.pack("<d", value)))


def shown_and_held(plugin):
    values, preset = plugin.apply()
    assert tuple(values[key] for key in range(3)) == held(preset)[:3]
    return held(preset)[:3]


def test_where_a_list_and_a_unit_share_an_id_our_tag_decides(quirky):
    plugin = quirky("Shared")
    plugin.set_values({"Width": 0.875})
    program = plugin.export(plugin.exportable("program-data")[3])
    unit = plugin.export(plugin.exportable("unit-data")[0])
    assert program.program_id == unit.program_id
    plugin.reset()
    plugin.restore(program)
    assert shown_and_held(plugin) == (0.75, 0.5, 0.5)
    plugin.restore(unit)
    assert shown_and_held(plugin) == (0.75, 0.5, 0.875)


def test_where_a_list_and_a_unit_share_an_id_other_files_need_a_place(quirky):
    plugin = quirky("Shared")
    with pytest.raises(PluginError, match="both a program list and a unit"):
        plugin.restore(part(plugin, 0.25))
    plugin.restore(part(plugin, 0.25), slot=0)
    plugin.restore(part(plugin, 0.125), unit=1)
    assert shown_and_held(plugin) == (0.25, 0.5, 0.125)


def test_program_data_goes_to_the_slot_that_the_chosen_unit_plays(quirky):
    plugin = quirky("Shared")
    plugin.restore(plugin.export(plugin.exportable("program-data")[3]), unit=2)
    assert shown_and_held(plugin) == (0.5, 0.75, 0.5)


def test_an_edit_by_the_controller_reaches_the_processor(quirky):
    plugin = quirky("Linked")
    plugin.set_values({"Tone": 0.25})
    assert shown_and_held(plugin) == (0.5, 0.25, 0.75)


def test_a_program_change_echoed_during_a_load_does_not_replace_the_state(quirky):
    plugin = quirky("Linked")
    state = Vst3Preset(plugin.plugin_class.id, packed(0.375, 0.625, 0.875, 0.5))
    assert plugin.apply(state).preset.component == state.component
    assert plugin.render([[1.0]]).audio[0, 0] == 0.375


def test_parameters_are_read_again_when_the_plugin_declares_others(quirky):
    plugin = quirky("Morphing")
    assert [each.name for each in plugin.parameters] == ["Level", "Tone"]
    plugin.restore(Vst3Preset(plugin.plugin_class.id, packed(0.75, 0.25, 0.125, 0)))
    assert [plugin.get(name).normalized for name in ("Rate", "Tone")] == [0.25, 0.125]
    plugin.set("Level", normalized=0.25)
    with pytest.raises(ParameterError, match="no parameter 'Rate'"):
        plugin.get("Rate")


def test_a_name_means_what_it_does_after_the_steps_before_it(quirky):
    plugin = quirky("Morphing")
    state = Vst3Preset(plugin.plugin_class.id, packed(0.75, 0.25, 0.125, 0))
    assert held(plugin.apply(state, {"Tone": 1}).preset) == (0.75, 0.25, 1, 0)


def test_streams_are_measured_over_read_and_patched(quirky):
    plugin = quirky("Seeker")
    preset = plugin.apply({"Level": 0.25}).preset
    assert preset.component == struct.pack("<q", 44) + packed(0.25, 0.5, 0.5, 0)
    assert quirky("Seeker").apply(preset).values[0] == 0.25


def test_a_plugin_with_no_buses_and_no_controller(quirky):
    plugin = quirky("Bare")
    about = plugin.describe()
    assert (about.buses, about.parameters, about.program_lists) == ((), (), ())
    state = packed(0.25, 0.25, 0.25, 0)
    assert plugin.apply(Vst3Preset(plugin.plugin_class.id, state)).preset.component == state
    with pytest.raises(PluginError, match="no audio output"):
        plugin.render(duration=1)


def test_a_plugin_that_takes_only_64_bit_samples(quirky):
    plugin, dry = quirky("Wide"), noise(1, 1500)
    assert plugin.describe().sample_sizes == (64,)
    assert held(plugin.apply({"Level": 0.25}).preset)[0] == 0.25
    assert np.array_equal(plugin.render(dry).audio, dry / 4)


def test_the_current_program_takes_nothing_from_its_neighbour(quirky):
    plugin = quirky("Patchy")
    programs = [held(plugin.export(item))[:2] for item in plugin.exportable()]
    assert programs == [(0.5, 0.5), (0.125, 1), (0.25, 0.5), (0.75, 0.5), (1, 0.5)]
    plugin.set_values({"Level": 0.125, "Tone": 0.25})
    plugin.select_program(0)
    assert shown_and_held(plugin) == (0.5, 0.25, 0.5)


def test_a_program_parameter_that_leaves_its_steps_to_the_list(quirky):
    plugin = quirky("Patchy")
    plugin.set("Program", normalized=0.75)
    assert shown_and_held(plugin)[0] == LEVELS[3]


def test_a_program_whose_number_is_saved_before_its_sound_has_loaded(quirky):
    plugin = quirky("Lazy")
    assert [held(plugin.export(item))[0] for item in plugin.exportable()] == LEVELS
    plugin.reset()
    plugin.select_program(2)
    assert shown_and_held(plugin)[0] == LEVELS[2]


def test_unit_data_has_landed_when_restore_returns(quirky):
    plugin = quirky("Lazy")
    plugin.restore(part(plugin, 0.125))
    assert shown_and_held(plugin) == (0.5, 0.5, 0.125)


def test_a_controllers_own_state_cannot_pass_for_the_processors(quirky):
    plugin, newer = quirky("Vain"), packed(0.25, 0.125, 0.5, 0, version=2)
    plugin.set_values({"Level": 0.75})
    plugin.restore(Vst3Preset(plugin.plugin_class.id, newer, newer))
    assert shown_and_held(plugin) == (0.75, 0.5, 0.5)


def test_a_render_hears_what_only_the_controller_saves(quirky):
    plugin = quirky("Remote")
    preset = plugin.capture()
    preset.controller = struct.pack("<d", 0.25)
    plugin.restore(preset)
    assert plugin.render([[1.0]]).audio[0, 0] == 0.125
