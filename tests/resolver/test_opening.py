"""Opening a plugin by name or id, and finding the one for a preset."""

import pytest

import vstpreset
from tests.proof.helpers import fxp
from vstpreset.host import PluginLoadError, find_plugin, open_plugin


@pytest.fixture
def comp(zam_pairs):
    return zam_pairs["ZamComp"]


def test_a_name_or_an_id_opens_an_installed_plugin(comp, install, tmp_path, monkeypatch):
    install(comp.vst3, comp.vst2)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ZamComp").mkdir()  # a folder of its presets, say
    class_id = vstpreset.ClassId.for_dpf("ZCMP")

    for spec, wanted in {
        "ZamComp": "VST3",
        "zamcomp": "VST3",
        class_id: "VST3",
        "ZCMP": "VST2",
    }.items():
        with open_plugin(spec, db=tmp_path / "index") as plugin:
            assert (plugin.plugin_class.name, plugin.plugin_class.format) == ("ZamComp", wanted)
    with pytest.raises(PluginLoadError, match="Did you mean 'ZamComp'"):
        open_plugin("ZamCmop")


def test_a_presets_own_plugin_is_found_before_its_successor(comp, install, tmp_path):
    with open_plugin(comp.vst2) as old:
        old.apply({"Attack": 0.25}).preset.write(path := tmp_path / "a.fxp")
    assert find_plugin(path) is None

    install(comp.vst3)
    successor = find_plugin(path)
    install(comp.vst2)
    own = find_plugin(vstpreset.read(path))

    assert [(one.name, one.format) for one in (successor, own)] == [
        ("ZamComp", "VST3"),
        ("ZamComp", "VST2"),
    ]
    assert find_plugin(fxp("None", (0.5,))) is None
    with open_plugin(own) as plugin:
        plugin.restore(path)
        assert plugin.get("Attack").normalized == pytest.approx(0.25)
    with pytest.raises(vstpreset.UsageError, match="not None"):
        open_plugin(None)


def test_a_reaper_preset_loads_in_the_plugin_that_is_found_for_it(comp, install, tmp_path):
    install(comp.vst3)
    with open_plugin(comp.vst3) as plugin:
        plugin.apply({"Attack": 0.25}).preset.write(path := tmp_path / "a.rpl")

    with open_plugin(find_plugin(path)) as plugin:
        plugin.restore(path)
        assert plugin.get("Attack").normalized == pytest.approx(0.25)
