import pytest

import vstpreset
from tests.host.helpers import saved, settings, values_in
from vstpreset import ProgramData, Vst3Preset
from vstpreset.host import PluginError, StateRefusedError, Unit

PROGRAMS = {
    "Init": (0.8, 0, 1, 0),
    "Loud": (0.9, 0.5, 0.75, 0),
    "Lead/Solo: 1": (0.6, 1, 0.5, 1),
    "Größe 音": (0.4, 0.5, 0.25, 1),
    "loud": (1, 1, 1, 0),
}


def exported(plugin, kind="programs"):
    return {item.name: plugin.export(item) for item in plugin.exportable(kind)}


def test_the_unit_tree_and_its_lists(suite):
    description = suite("Units").describe()
    assert description.units == (
        Unit(0, None, "Root", None, False),
        Unit(1, 0, "Layer A", 100, True),
        Unit(2, 0, "Layer B", 200, True),
        Unit(3, 1, "Filter", None, True),
    )
    tones, kits = description.program_lists
    assert (tones.name, tones.parameter_id, tones.has_data) == ("Tones", 100, True)
    assert [each.name for each in tones.programs] == ["Keys", "Bass", "Pad"]
    assert [bool(each.attributes) for each in tones.programs] == [True, True, False]
    assert [each.pitch_names for each in kits.programs] == [{36: "Kick", 38: "Snare"}, {}]
    assert [bus.unit_id for bus in description.buses if bus.media == "event"] == [1]


@pytest.mark.parametrize("name", ["Programs", "PlainPrograms"])
def test_each_factory_program_is_exported_whatever_was_edited(suite, name):
    plugin = suite(name)
    before = plugin.apply({0: 0.1})
    presets = exported(plugin)
    assert list(presets) == list(PROGRAMS)
    for title, preset in presets.items():
        assert tuple(values_in(preset.component).values())[:4] == PROGRAMS[title]
        assert (preset.name, preset.info["Name"], preset.info["PlugInName"]) == (title, title, name)
    assert plugin.apply() == before
    assert {item.group for item in plugin.exportable()} == {""}


def test_several_lists_are_grouped_and_do_not_leak_into_each_other(suite):
    plugin = suite("Units")
    assert [item.group for item in plugin.exportable()] == ["Tones"] * 3 + ["Kits"] * 2
    presets = exported(plugin)
    jazz = values_in(presets["Jazz"].component)
    assert (jazz[10], jazz[11], jazz[20]) == (0.5, 0, 0.75)
    assert "Bass" in presets["Bass"].info["MusicalInstrument"]


def test_programs_that_only_the_controller_knows(opened, zam_pairs):
    plugin = opened(zam_pairs["ZamComp"].vst3)
    presets = exported(plugin)
    assert list(presets) == ["Zero", "PoppySnare", "VocalLeveller"]
    assert plugin.get("Current Program").text == "Zero"
    plugin.reset()
    plugin.restore(presets["PoppySnare"])
    plain = [plugin.get(name).plain for name in ("Ratio", "Threshold", "Makeup")]
    assert plain == pytest.approx([5, -18, 6], abs=1e-4)


def test_juce_programs(opened, juce_pair):
    plugin = opened(juce_pair.vst3)
    assert len(plugin.program_lists()) == 1
    presets = exported(plugin)
    assert list(presets) == ["Init", "Slap", "Comb", "Crush"]
    sounds = {
        tuple(settings(plugin, plugin.apply(each).values).items()) for each in presets.values()
    }
    assert len(sounds) == 4


def test_a_program_is_selected_by_number_name_or_parameter(suite):
    plugin = suite("Programs")
    for select, gain in [
        (lambda: plugin.select_program(2), 0.6),
        (lambda: plugin.select_program("größe 音"), 0.4),
        (lambda: plugin.select_program("loud"), 1),
        (lambda: plugin.set(100, "Loud"), 0.9),
        (lambda: plugin.set(100, "loud"), 1),
    ]:
        select()
        assert (saved(plugin)[0], plugin.values()[0]) == (gain, gain)
    for wrong in (5, -1, "Quiet"):
        with pytest.raises(PluginError, match="has no program"):
            plugin.select_program(wrong)


def test_a_plugin_without_programs_has_nothing_to_export(suite):
    plugin = suite("Gain")
    assert [plugin.exportable(kind) for kind in ("programs", "program-data", "unit-data")] == [
        []
    ] * 3


def test_program_data_goes_into_the_current_or_a_chosen_slot(suite, steinberg_reader, tmp_path):
    plugin = suite("Units")
    presets = exported(plugin, "program-data")
    assert list(presets) == ["Keys", "Bass", "Pad", "Rock", "Jazz"]
    presets["Bass"].write(tmp_path / "Bass.vstpreset")
    (verdict,) = steinberg_reader([tmp_path / "Bass.vstpreset"])
    assert (verdict.accepted, [each.id for each in verdict.chunks]) == (True, ["Prog", "Info"])
    bass = vstpreset.read(tmp_path / "Bass.vstpreset")
    assert bass.program == (100, b"Program\n10=0.75\n11=0.5\n")

    plugin.restore(bass, slot=2)
    assert (saved(plugin)[10], plugin.values()[10]) == (0.5, 0.5)
    assert exported(plugin, "program-data")["Pad"].program == bass.program
    plugin.select_program("Pad")
    assert (saved(plugin)[10], plugin.values()[10]) == (0.75, 0.75)
    plugin.restore(presets["Pad"], unit=1)
    assert (saved(plugin)[10], plugin.values()[10]) == (0.25, 0.25)


def test_unit_data_changes_only_its_unit(suite):
    plugin = suite("Units")
    plugin.set_values({30: 0.125, 20: 1})
    presets = exported(plugin, "unit-data")
    assert list(presets) == ["Layer A", "Layer B", "Filter"]
    plugin.reset()
    plugin.restore(presets["Filter"])
    for values in (saved(plugin), plugin.values()):
        assert (values[30], values[20]) == (0.125, 0.25)
    # The id in the file is of a unit that is also valid, and the option outranks it.
    moved = Vst3Preset(plugin.plugin_class.id, program=ProgramData(3, b"Unit\n20=0.625\n"))
    plugin.restore(moved, unit=2)
    assert (saved(plugin)[20], plugin.values()[20]) == (0.625, 0.625)


@pytest.mark.parametrize(
    ("program", "where", "error", "message"),
    [
        ((7, b"Unit\n"), {}, StateRefusedError, "takes no data .* id 7"),
        ((100, b"Junk\n"), {}, StateRefusedError, "refuses this program data"),
        ((100, b"Program\n"), {"slot": 3}, PluginError, "no slot 3 in list 100"),
        ((100, b"Program\n"), {"unit": 3}, PluginError, "no unit 3 with a program list"),
        ((3, b"Unit\n"), {"unit": 9}, PluginError, "no unit 9"),
        ((3, b"Unit\n"), {"slot": 0}, PluginError, "Give a unit instead"),
    ],
)
def test_program_data_that_has_no_place(suite, program, where, error, message):
    plugin = suite("Units")
    with pytest.raises(error, match=message):
        plugin.restore(Vst3Preset(plugin.plugin_class.id, program=ProgramData(*program)), **where)
