import shutil
import struct

import pytest

from tests.plugins.fixtures import built
from tests.windows.binaries import DEPENDENCY, DEPENDENT, LAYOUT
from vstpreset.host import PluginCrashError, PluginLoadError, open_plugin


def copy(file, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    return shutil.copy(built(file), path)


def works(path, class_name=None):
    with open_plugin(path, class_name) as plugin:
        return plugin.apply({0: 0.25}).values[0] == 0.25


def for_machine(dll, machine):
    image = bytearray(dll.read_bytes())
    struct.pack_into("<H", image, struct.unpack_from("<I", image, 0x3C)[0] + 4, machine)
    dll.write_bytes(image)
    return dll


@pytest.fixture
def dll(legacy_vst3):
    return LAYOUT.binary_in(legacy_vst3)


@pytest.mark.parametrize(
    ("stored", "named"),
    [
        ("A.vst3/Contents/x86_64-win/A.vst3", "A.vst3"),
        ("A.vst3/Contents/x86_64-win/A.vst3", "A.vst3/Contents/x86_64-win/A.vst3"),
        ("Renamed.vst3/Contents/x86_64-win/A.vst3", "Renamed.vst3"),
        ("A.VST3/CONTENTS/X86_64-WIN/A.VST3", "a.vst3"),
        ("Bare.vst3", "Bare.vst3"),
        ("Größe 音 🎹/Звук.vst3/Contents/x86_64-win/Звук.vst3", "Größe 音 🎹/Звук.vst3"),
    ],
    ids=["bundle", "inner", "renamed", "capitals", "bare", "non-ascii"],
)
def test_every_layout_loads(dll, tmp_path, stored, named):
    copy(dll, tmp_path / stored)
    assert works(tmp_path / named, "Legacy")


def test_a_relative_path_with_forward_slashes(dll, tmp_path, monkeypatch):
    copy(dll, tmp_path / "sub" / "A.vst3")
    monkeypatch.chdir(tmp_path)
    assert works("./sub/A.vst3", "Legacy")


def test_a_vst2_in_a_folder_that_the_code_page_cannot_spell(vst2_plugin, tmp_path):
    assert works(copy(vst2_plugin("Values"), tmp_path / "音" / "Звук.dll"))


@pytest.mark.parametrize("binary", ["A.vst3", "A.vst3/Contents/x86_64-win/A.vst3"])
def test_a_dll_beside_the_plugin_is_found(tmp_path, binary):
    copy(DEPENDENCY, copy(DEPENDENT, tmp_path / binary).with_name(DEPENDENCY.name))
    assert works(tmp_path / "A.vst3", "Legacy")


def test_so_is_one_that_the_plugin_loads_later_by_name(habit):
    with pytest.raises(PluginCrashError, match="found=1"):
        open_plugin(habit("late"))


def test_a_missing_dll_is_explained_and_not_taken_from_the_current_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(copy(DEPENDENCY, tmp_path / "downloads" / DEPENDENCY.name).parent)
    with pytest.raises(PluginLoadError, match=r"A\.vst3 cannot be loaded .*126.*DLL that it needs"):
        open_plugin(copy(DEPENDENT, tmp_path / "A.vst3"), "Legacy")


@pytest.mark.parametrize(("machine", "name"), [(0x14C, "x86-win"), (0xAA64, "arm64-win")])
def test_another_processors_dll_is_named_as_such(dll, tmp_path, machine, name):
    bare = for_machine(copy(dll, tmp_path / "Bare.vst3"), machine)
    for_machine(copy(dll, tmp_path / "A.vst3" / "Contents" / name / "A.vst3"), machine)
    for path in (bare, tmp_path / "A.vst3"):
        with pytest.raises(PluginLoadError, match=f"built for {name}, and this Python is x86_64"):
            open_plugin(path)


def test_a_merged_bundle_gives_our_processors_dll(dll, tmp_path):
    contents = tmp_path / "A.vst3" / "Contents"
    for_machine(copy(dll, contents / "x86-win" / "A.vst3"), 0x14C)
    for_machine(copy(dll, contents / "arm64-win" / "A.vst3"), 0xAA64)
    copy(dll, contents / "x86_64-win" / "A.vst3")
    assert works(contents.parent, "Legacy")


def test_what_is_no_plugin_is_refused(habit, tmp_path):
    (tmp_path / "Text.vst3").write_text("not a DLL\n" * 50)
    for path, reason in (
        (tmp_path / "Text.vst3", "not a 64-bit DLL"),
        (DEPENDENCY, "exports no entry point"),
        (habit("refuse"), "InitDll failed"),
    ):
        with pytest.raises(PluginLoadError, match=reason) as raised:
            open_plugin(path)
        assert "%1" not in str(raised.value)


def test_a_closed_plugin_can_be_uninstalled(dll, tmp_path):
    path = copy(dll, tmp_path / "A.vst3")
    with open_plugin(path, "Legacy"), pytest.raises(PermissionError):
        path.unlink()
    path.unlink()
