import os
import shutil
from pathlib import Path

import pytest

from tests.library.making import FOREIGN, NATIVE, SYNTH, VERB, bundle, header, link, preset, write
from vstpreset import FileError, Vst2Program
from vstpreset.library import Library, PluginClass, locations


def test_every_layout_is_found(library, home, monkeypatch):
    folder = home / "vst3"
    bundle(folder / "Acme" / "Merged.VST3", {SYNTH: "Synth", VERB: "Verb"}, (NATIVE, FOREIGN))
    bundle(folder / "Plain.vst3")
    write(folder / "Bare.vst3", header(FOREIGN))
    write(folder / "Wrapper.vst3" / "Inner.vst3", header(FOREIGN))
    write(folder / "._Bare.vst3", b"")
    write(folder / "helper.dll", header(FOREIGN))
    write(home / "old" / "Old.dll", header(FOREIGN))
    write(home / "old" / "Text.so", b"not a program")
    write(home / "old" / "Other.lv2" / "other.so", header(NATIVE))
    bundle(home / "old" / "Mac.vst", platforms=["arm64-macos"])
    monkeypatch.setenv("VST_PATH", str(home / "old"))
    modules = {module.name: module for module in library.modules()}
    assert {name: module.format for name, module in modules.items()} == {
        **dict.fromkeys(["Merged", "Bare", "Plain", "Inner"], "VST3"),
        **dict.fromkeys(["Mac", "Old", "Text"], "VST2"),
    }
    assert [name for name in modules if modules[name].needs_scan and name != "Mac"] == ["Plain"]
    assert set(modules["Merged"].platforms) == {NATIVE, FOREIGN}
    assert (modules["Bare"].loadable, FOREIGN in modules["Bare"].problem) == (False, True)
    assert [plugin.name for plugin in library.plugins()] == ["Synth", "Verb"]
    assert not os.path.exists(library.path)


def test_the_first_that_can_be_loaded_wins(library, home, tmp_path):
    bundle(home / "vst3" / "A.vst3", {SYNTH: "Foreign"}, [FOREIGN])
    assert [plugin.name for plugin in library.plugins()] == ["Foreign"]
    bundle(home / "vst3" / "B.vst3", {SYNTH: "Mine"})
    bundle(home / "vst3-shared" / "A.vst3", {SYNTH: "Shared"})
    bundle(
        Path(locations.vst3_folders([str(tmp_path)])[-1], "A.vst3"), {SYNTH: "App's", VERB: "Verb"}
    )
    assert [plugin.name for plugin in Library(library.path, apps=tmp_path).plugins()] == [
        "Mine",
        "Verb",
    ]


def test_links_are_followed_once(library, home, tmp_path):
    bundle(tmp_path / "elsewhere" / "A.vst3")
    bundle(home / "Unrelated.vst3")
    link(home / "vst3" / "one", tmp_path / "elsewhere")
    link(home / "vst3-shared" / "Two.vst3", tmp_path / "elsewhere" / "A.vst3")
    link(home / "vst3" / "up", home)
    link(tmp_path / "elsewhere" / "loop", home / "vst3")
    assert [module.path for module in library.modules()] == [str(home / "vst3" / "one" / "A.vst3")]


def test_a_scan_holds_until_the_binary_changes(library, home):
    path = bundle(home / "vst3" / "A.vst3")
    [module] = library.modules()
    plugin = PluginClass("Synth", "Acme", "VST3", SYNTH, str(path), "Fx", "1.0", (VERB,))
    assert library.store_scan(module, [plugin]) == library.modules()[0]
    assert library.plugins() == [plugin]
    assert not library.modules()[0].needs_scan

    write(Path(module.binary), header(NATIVE) + b"newer")
    [module] = library.modules()
    assert (module.needs_scan, library.plugins()) == (True, [])
    library.store_scan(module, "it crashed")
    [module] = library.modules()
    assert (module.status, module.problem, module.needs_scan) == ("failed", "it crashed", False)


def test_a_plugin_scanned_elsewhere_names_presets_while_it_is_there(library, tree, tmp_path):
    path = write(tmp_path / "build" / "Old.so", header(NATIVE))
    [module] = library.modules(path.parent)
    library.store_scan(module, [PluginClass("Old One", "Acme", "VST2", "00000007", str(path))])
    write(tree / "A.fxp", Vst2Program(plugin_id=7, chunk=b"x").to_bytes())
    library.refresh(tree)
    assert library.counts() == {("Acme", "Old One"): 1}
    shutil.rmtree(path.parent)
    assert library.plugins() == []


def test_a_broken_moduleinfo_leaves_the_plugin_to_a_scan(library, home):
    path = bundle(home / "vst3" / "A.vst3", {})
    write(path / "Contents" / "Resources" / "moduleinfo.json", b'{"Classes": [')
    [module] = library.modules()
    assert module.needs_scan
    assert "moduleinfo.json: it is not JSON5" in module.problem


def test_a_stored_scan_gains_what_a_spoilt_moduleinfo_declares(library, home):
    declared = [{"New": VERB, "Old": [SYNTH]}]
    path = bundle(home / "vst3" / "A.vst3", {SYNTH: "Good", "?": "Bad"}, compatibility=declared)
    [module] = library.modules()
    assert ([one.name for one in module.classes], module.needs_scan) == (["Good"], True)

    library.store_scan(module, [PluginClass("Bad", "", "VST3", VERB, str(path))])

    assert [one.replaces for one in library.plugins()] == [(SYNTH,)]


def test_a_path_inside_a_bundle_names_the_bundle(library, tree):
    path = bundle(tree / "Contents" / "Verb.vst3")
    [module] = library.modules(tree / "Contents")
    assert (module.path, module.format) == (str(path), "VST3")
    assert library.modules(module.binary) == library.modules(path / "Contents") == [module]


def test_a_path_that_is_no_plugin(library, tree):
    with pytest.raises(FileError, match="cannot read"):
        library.modules(tree / "Gone.vst3")
    with pytest.raises(FileError, match="not a plugin"):
        library.modules(preset(tree / "A.vstpreset"))


def test_debians_plugins(library, zam_pairs):
    pair = zam_pairs["ZamComp"]
    modules = library.modules([pair.vst3, pair.vst2])
    assert [(module.format, module.platforms, module.loadable) for module in modules] == [
        ("VST3", (NATIVE,), True),
        ("VST2", (NATIVE,), True),
    ]
