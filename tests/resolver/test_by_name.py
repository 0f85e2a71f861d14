import os
import shutil
import sqlite3

import pytest

from tests.notes import codes
from vstpreset import ClassId, UsageError
from vstpreset.host import PluginLoadError, open_plugin
from vstpreset.library import Library
from vstpreset.resolver import Resolver
from vstpreset.resolver.inventory import Inventory

GAIN = ClassId.from_bytes(b"TestPGain".ljust(16, b"\0"))


@pytest.fixture
def folder(tmp_path, monkeypatch, suite_vst3, legacy_vst3, vst2_plugin):
    """The only plugin folder of this machine."""
    folder = tmp_path / "plugins"
    for bundle in (suite_vst3, legacy_vst3):
        shutil.copytree(bundle, folder / bundle.name)
    for name in ("Latency", "Chunk", "Shell"):
        shutil.copy(vst2_plugin(name), folder)
    for name in ("VST3_PATH", "VST_PATH"):
        monkeypatch.setenv(name, str(folder))
    return folder


def find(spec, class_name=None, *, prefer="VST3", db=None, **options):
    return Resolver(db, 30, **options).locate(spec, class_name, prefer)


def scan_all():
    installed = Inventory.installed(None, 30)
    installed.scan(module for module in installed.modules if module.needs_scan)
    return [each for module in installed.modules for each in module.classes]


def scanned():
    return {module.name for module in Library().modules() if not module.needs_scan}


@pytest.mark.parametrize(
    ("spec", "class_name", "name", "kind"),
    [
        ("gain", None, "Gain", "VST3"),
        ("Plain Programs", None, "PlainPrograms", "VST3"),
        (GAIN, None, "Gain", "VST3"),
        (GAIN.swapped(), None, "Gain", "VST3"),
        ("{54657374-5047-6169-6e00-000000000000}", None, "Gain", "VST3"),
        ("Suite", "Units", "Units", "VST3"),
        ("suite.vst3", "Units", "Units", "VST3"),
        ("Legacy", "Ancestor", "Ancestor", "VST3"),
        ("Latency", None, "Latency", "VST3"),
        ("Chunk", None, "Chunk", "VST2"),
        ("TLat", None, "Latency", "VST2"),
        ("0x5443686B", None, "Chunk", "VST2"),
        ("Member Two", None, "Member Two", "VST2"),
        ("Shell", "TSh3", "Member Three", "VST2"),
    ],
)
def test_finds_the_same_plugin_whatever_is_known(folder, spec, class_name, name, kind):
    found = find(spec, class_name)
    with open_plugin(*found) as plugin:
        assert (plugin.plugin_class.name, plugin.plugin_class.format) == (name, kind)
    scan_all()
    assert find(spec, class_name) == found


def test_a_known_vst2_does_not_outrank_the_unscanned_vst3_of_its_name(folder):
    assert find("Latency", prefer="VST2")[1] == "544C6174"
    assert find("Latency")[0].endswith("Suite.vst3")


def test_loads_only_the_module_of_that_name_and_then_nothing(folder, plugin_trace):
    find("Legacy")
    assert scanned() == {"Legacy"}
    calls = plugin_trace()
    find("Ancestor")
    assert plugin_trace() == calls != []


def test_a_class_id_loads_no_vst2(folder):
    with pytest.raises(PluginLoadError, match="0" * 32) as raised:
        find("0" * 32)
    assert codes(raised.value) == ["not-installed"]
    assert scanned() == {"Legacy", "Suite"}


def test_a_path_loads_nothing(folder, plugin_trace):
    path = str(folder / "Suite.vst3")
    assert find(path, "Gain") == (path, "Gain")
    with pytest.raises(PluginLoadError, match="does not exist"):
        find(str(folder / "Absent.vst3"))
    with pytest.raises(UsageError):
        find(" ")
    assert plugin_trace() == []


def test_a_folder_with_the_plugins_name_is_not_the_plugin(folder, tmp_path, monkeypatch):
    (tmp_path / "Gain").mkdir()
    monkeypatch.chdir(tmp_path)
    assert find("Gain")[1] == GAIN


def test_not_found_lists_near_names_and_successors(folder):
    with pytest.raises(PluginLoadError, match="Did you mean 'Sidechain'"):
        find("Sidechian")
    legacy = find("Legacy")[1]
    shutil.rmtree(folder / "Legacy.vst3")
    with pytest.raises(PluginLoadError, match=r"Successor .* replaces it"):
        find(legacy)


def test_two_plugins_of_one_name_are_listed(folder, juce_pair, juce_replacing_pair):
    for name, pair in (("a", juce_pair), ("b", juce_replacing_pair)):
        shutil.copytree(pair.vst3, folder / name / pair.vst3.name)
    ids = ClassId.for_juce("Vpts", "JEch"), ClassId.from_vst2("JEch", "JuceEcho")
    with pytest.raises(PluginLoadError, match=f"several.*{ids[0]}.*{ids[1]}"):
        find("JuceEcho")
    assert find("JuceEcho", ids[1]) == (str(folder / "b" / "JuceEcho.vst3"), ids[1])


def test_a_crash_is_remembered_until_the_binary_changes(
    folder, faulty_copy, vst2_plugin, plugin_trace
):
    bad = faulty_copy(vst2_plugin("Values"), "crash-at-load", folder)
    classes = scan_all()
    assert {"Gain", "Ancestor", "Chunk", "Member One"} < {each.name for each in classes}
    calls = plugin_trace()
    assert scan_all() == classes
    assert plugin_trace() == calls
    os.utime(bad, (1, 1))
    scan_all()
    assert plugin_trace() != calls


@pytest.mark.parametrize("fault", ["damaged", "newer", "no folder"])
def test_goes_on_without_an_index_that_cannot_be_used(folder, tmp_path, fault):
    file, notes = tmp_path / "index", []
    if fault == "newer":
        find("Legacy", db=file)
        connection = sqlite3.connect(file)
        connection.execute("PRAGMA user_version = 999")
        connection.close()
    else:
        file.write_bytes(b"not an index" * 100)
    before = file.read_bytes()
    db = file / "below" if fault == "no folder" else file
    assert find("Gain", db=db, notify=notes.append)[1] == GAIN
    assert [note.code for note in notes].count("scans-not-kept") == 1
    assert file.read_bytes() == before


@pytest.mark.parametrize("command", ["convert", "check", "info"])
def test_a_command_says_that_it_scans_what_was_not_named(folder, cli, tmp_path, command):
    with open_plugin(folder / "Suite.vst3", "Gain") as plugin:
        plugin.capture().write(tmp_path / "a.vstpreset")
    arguments = [command, tmp_path / "a.vstpreset"]
    arguments += ["-o", tmp_path / "new", "--force"] if command == "convert" else []

    named = cli(*arguments, "--plugin", folder / "Suite.vst3")
    first, second = (cli(*arguments, "--plugin", "auto") for _ in range(2))

    assert (named.code, first.code, second.code) == (0, 0, 0)
    assert "Scanning installed VST3 plugins to find the right one: 2" in first.err
    assert "Scanning" not in named.err + second.err + first.out


def test_a_failed_search_is_not_repeated(folder):
    resolver = Resolver()
    with pytest.raises(PluginLoadError) as first:
        resolver.classes("Absent", None, "VST3")
    with pytest.raises(PluginLoadError) as second:
        resolver.classes("Absent", None, "VST3")
    assert first.value is second.value
