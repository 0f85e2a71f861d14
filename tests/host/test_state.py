import json
import shutil
import subprocess
import sys
from random import Random

import pytest

import vstpreset
from tests.host.helpers import random_values, saved, settings, state
from vstpreset import ClassId, UnidentifiedState, Vst2Program, Vst3Preset
from vstpreset.host import PluginError, StateRefusedError, WrongPluginError, scan
from vstpreset.proof import tester
from vstpreset.system.errors import FileError


def test_capture_has_both_parts_and_the_tags_hosts_want(suite, steinberg_reader, tmp_path):
    plugin = suite("Gain")
    plugin.set_values({"Gain": 0.25, "Zoom": 0.75})
    plugin.capture().write(tmp_path / "a.vstpreset")
    (verdict,) = steinberg_reader([tmp_path / "a.vstpreset"])
    assert (verdict.accepted, verdict.class_id) == (True, plugin.plugin_class.id)
    assert [chunk.id for chunk in verdict.chunks] == ["Comp", "Cont", "Info"]
    preset = vstpreset.read(tmp_path / "a.vstpreset")
    assert preset.controller == b"View\n6=0.75\n"
    assert dict(preset.info) == {
        "MediaType": "VstPreset",
        "PlugInName": "Gain",
        "PlugInCategory": "Fx",
        "PlugInVendor": "vstpreset tests",
    }
    values = suite("Gain").apply(preset).values
    assert (values[0], values[6]) == (0.25, 0.75)


def test_restore_keeps_to_the_sdks_order(plugin_trace, suite):
    plugin = suite("Gain")
    # The first loads also find out how the plugin takes them.
    for value in (0.25, 0.5, 0.75):
        plugin.restore(plugin.apply(state(plugin, f"0={value}")).preset)
    preset, start = plugin.capture(), len(plugin_trace())
    plugin.restore(preset)
    assert [line for line in plugin_trace()[start:] if "getState" not in line] == [
        "processor.setState",
        "controller.setComponentState",
        "controller.setState",
        "processor.process",
    ]


@pytest.mark.parametrize("name", ["Single", "Messages", "Deferred", "Timed", "Slow"])
def test_a_state_has_landed_when_restore_returns(suite, name):
    plugin = suite(name)
    for value in (0.25, 0.5):
        plugin.restore(state(plugin, f"0={value}"))
        assert (saved(plugin)[0], plugin.values()[0]) == (value, value)


def test_a_late_load_of_the_same_state_does_not_undo_an_edit(suite):
    plugin = suite("Slow")
    plugin.restore(plugin.apply(state(plugin, "0=0.25")).preset)
    plugin.set_values({0: 0.5})
    assert plugin.render([[1.0]], tail=0.1).audio[0, 0] == pytest.approx(10 ** (-18 / 20))
    assert saved(plugin)[0] == 0.5


def test_settle_covers_a_load_that_cannot_be_seen(suite):
    plugin = suite("Slow", settle=0.4)
    plugin.restore(plugin.capture())
    plugin.set_values({0: 0.5})
    assert saved(plugin)[0] == 0.5


def test_values_are_the_processors_even_if_the_controller_was_fooled(suite):
    plugin = suite("Deaf")
    assert plugin.apply({0: 0.5}, state(plugin, "0=0.25")).values[0] == 0.5


def test_a_refused_state_changes_nothing(suite):
    plugin = suite("Gain")
    before = plugin.apply({0: 0.5})
    with pytest.raises(StateRefusedError, match=r"^Gain refuses this state \(false\)"):
        plugin.restore(state(plugin, "0=0.25", name="Other"))
    assert plugin.apply().preset == before.preset


def test_a_refused_controller_state_is_an_error(suite):
    plugin = suite("Gain")
    preset = state(plugin)
    preset.controller = b"Other\n"
    with pytest.raises(StateRefusedError, match="controller"):
        plugin.restore(preset)


def test_a_preset_with_no_state_is_an_error(suite):
    plugin = suite("Gain")
    with pytest.raises(StateRefusedError, match="neither a Comp nor a Prog"):
        plugin.restore(Vst3Preset(plugin.plugin_class.id))
    with pytest.raises(PluginError, match="into a unit or slot"):
        plugin.restore(state(plugin), slot=0)


def test_another_plugins_preset_is_refused_with_both_ids(suite):
    plugin, other = suite("Gain"), "0123456789ABCDEF0123456789ABCDEF"
    preset = Vst3Preset(other, b"Gain\n0=0.25\n")
    with pytest.raises(WrongPluginError, match=f"{other}.*{plugin.plugin_class.id}"):
        plugin.restore(preset)
    assert plugin.values()[0] == 0.8
    assert plugin.apply(preset, check_id=False).values[0] == 0.25


def test_presets_of_other_kinds(suite):
    plugin, nameless = suite("Gain"), UnidentifiedState(component=b"Gain\n0=0.25\n")
    with pytest.raises(WrongPluginError, match="not a VST3 preset"):
        plugin.restore(Vst2Program(plugin_id=1), check_id=False)
    with pytest.raises(WrongPluginError, match="names no plugin"):
        plugin.restore(nameless)
    assert plugin.apply(nameless, check_id=False).values[0] == 0.25


def test_an_id_in_the_other_byte_order_is_the_same_plugin(suite):
    plugin = suite("Gain")
    preset = state(plugin, "0=0.25")
    preset.class_id = preset.class_id.swapped()
    assert plugin.apply(preset).values[0] == 0.25


def test_a_declared_predecessors_preset_is_taken(suite, opened, legacy_vst3):
    old = opened(legacy_vst3, "Ancestor").apply({0: 0.25}).preset
    values, new = suite("Heir").apply(old)
    assert values[0] == 0.25
    assert new.class_id != old.class_id


def test_moduleinfo_outranks_the_factorys_declaration(suite_vst3, tmp_path):
    bundle = shutil.copytree(suite_vst3, tmp_path / "Suite.vst3")
    heir = next(each for each in next(scan([bundle])).classes if each.name == "Heir")
    listing = {
        "Classes": [{"CID": heir.id, "Category": "Audio Module Class"}],
        "Compatibility": [{"New": heir.id, "Old": ["AB" * 16]}],
    }
    (bundle / "Contents/Resources").mkdir(exist_ok=True)
    for text, replaces in {json.dumps(listing): ("AB" * 16,), "{broken": heir.replaces}.items():
        (bundle / "Contents/Resources/moduleinfo.json").write_text(text)
        assert heir._replace(replaces=replaces) in next(scan([bundle])).classes


def test_old_parameter_ids_are_remapped(suite, opened, legacy_vst3):
    plugin, old_id = suite("Successor"), opened(legacy_vst3, "Legacy").plugin_class.id
    assert plugin.remap(old_id, range(6)) == {0: 2, 1: 1001, 2: 0, 3: 1003}
    assert plugin.remap("AB" * 16, range(4)) == {}
    assert suite("Gain").remap(old_id, range(4)) == {}


def test_a_large_state_crosses_whole_in_both_directions(opened, dpf_pair, tmp_path):
    plugin, label = opened(dpf_pair.vst3), Random(0).randbytes(1 << 20).hex().encode()
    preset = plugin.capture()
    head, _, rest = preset.component.partition(b"label\0")
    preset.component = head + b"label\0" + label + rest[rest.index(b"\0") :]
    preset.write(tmp_path / "large.vstpreset")
    assert label in plugin.apply(vstpreset.read(tmp_path / "large.vstpreset")).preset.component


def test_every_zam_plugin_keeps_random_values(opened, zam_pairs):
    for name, pair in zam_pairs.items():
        with opened(pair.vst3) as plugin:
            initial, wanted = plugin.apply(), random_values(plugin, Random(name))
            preset = plugin.apply(wanted).preset
            plugin.reset()
            assert settings(plugin, plugin.apply(preset).values) == pytest.approx(wanted, abs=1e-5)
            assert plugin.apply(initial.preset).preset == initial.preset


def test_a_value_lands_that_the_wrapper_wrongly_believes_is_set(opened, zam_pairs):
    plugin = opened(zam_pairs["ZamDynamicEQ"].vst3)
    assert (plugin.parameter("Peak").default, plugin.get("Peak").normalized) == (0, 1)
    preset = plugin.apply({"Peak": 0}).preset
    plugin.reset()
    plugin.restore(preset)
    assert plugin.get("Peak").normalized == 0


def test_juce_keeps_values_and_state_that_is_no_parameter(opened, juce_pair):
    plugin = opened(juce_pair.vst3)
    wanted = {"Gain": 0.25, "Shape": 0.5, "Invert": 1.0}
    preset = plugin.apply(wanted).preset
    preset.component = preset.component.replace(b"0.5 0.25", b"0.1 0.75")
    plugin.reset()
    assert b"0.1 0.75" in plugin.apply(preset).preset.component
    assert {name: plugin.get(name).normalized for name in wanted} == pytest.approx(wanted)


def test_a_preset_may_be_given_by_its_path(suite, tmp_path):
    plugin, path = suite("Gain"), tmp_path / "Quiet.vstpreset"
    state(plugin, "0=0.25").write(path)
    plugin.restore(path)
    assert saved(plugin)[0] == 0.25
    assert plugin.apply({0: 1.0}, str(path)).values[0] == 0.25
    with pytest.raises(WrongPluginError):
        suite("Synth").restore(path)
    with pytest.raises(FileError):
        plugin.restore(tmp_path / "absent.vstpreset")


def test_an_id_made_from_the_same_characters_is_another_plugins(opened, juce_pair):
    plugin = opened(juce_pair.vst3)
    derived = ClassId.from_vst2(int.from_bytes(b"JEch"), "JuceEcho")
    with pytest.raises(WrongPluginError):
        plugin.restore(Vst3Preset(derived, plugin.capture().component))


def test_one_exchange_gives_the_snapshots_of_two(opened, juce_pair):
    plugin = opened(juce_pair.vst3)
    preset = plugin.apply({"Gain": 0.25, "Shape": 1.0}).preset
    plugin.reset()
    with tester.Tester(plugin) as one:
        apart = one.rewind(one.probes), one.offer(preset)
        together = one.rewind_and_offer(one.probes, preset)
        # This mark is rounded, so it has to be set until it comes to rest.
        rounded = one.rewind_and_offer({plugin.parameter("Spacing").id: 0.61}, preset)
    for ours, theirs in zip((*together, rounded[1]), (*apart, apart[1]), strict=True):
        assert (ours.values, ours.preset.payload) == (theirs.values, theirs.preset.payload)
    assert rounded[0].values[plugin.parameter("Spacing").id] == pytest.approx(0.6)


COUNTING_PAUSES = """
import os, pathlib, sys, time
from vstpreset.host.backends import open_module
from vstpreset.host.worker.requests import RequestHandler
from vstpreset.system.host_settings import HostSettings

handler, pauses = RequestHandler(open_module), []
handler.open(pathlib.Path(sys.argv[1]), None, HostSettings())
(spacing,) = (each.id for each in handler.changed_parameters() if each.name == "Spacing")
handler.set_values({spacing: 0.6})
time.sleep = pauses.append
handler.set_values({spacing: 0.61})
print(len(pauses), flush=True)
os._exit(0)
"""


def test_a_value_that_is_rounded_to_the_one_held_is_not_waited_for(juce_pair):
    command = [sys.executable, "-c", COUNTING_PAUSES, juce_pair.vst3]
    assert subprocess.check_output(command).split()[-1] == b"0"
