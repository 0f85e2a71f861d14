import plistlib
import struct
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.library.making import FOREIGN, NATIVE, SYNTH, bundle, header, write
from vstpreset import FileError
from vstpreset.format import bundle as layout
from vstpreset.format.bundle import BundleError, binary_platforms, native_binary

MERGED = ("x86_64-linux", "aarch64-linux", "x86_64-win", "x86-win", "arm64-macos")


@pytest.mark.parametrize(
    ("platform", "binary"),
    [
        ("aarch64-linux", "aarch64-linux/Synth.so"),
        ("x86-win", "x86-win/Synth.vst3"),
        ("arm64-macos", "MacOS/Synth"),
    ],
)
def test_a_merged_bundle_gives_each_machine_its_own(tmp_path, monkeypatch, platform, binary):
    monkeypatch.setattr(layout, "native_platforms", lambda: (platform,))
    module = bundle(tmp_path / "Synth.vst3", platforms=MERGED)
    assert native_binary(module) == module / "Contents" / binary


def test_the_interpreter_is_of_a_native_platform():
    assert set(binary_platforms(Path(sys.executable))) & set(layout.native_platforms())


def test_a_renamed_bundle_and_a_bare_file(tmp_path):
    module = bundle(tmp_path / "Synth.vst3").rename(tmp_path / "Synth (old).vst3")
    assert native_binary(module).stem == "Synth"
    bare = write(tmp_path / "Bare.so", header(NATIVE))
    assert native_binary(bare) == bare


def test_info_plist_names_a_universal_binary(tmp_path):
    contents = tmp_path / "Synth.vst" / "Contents"
    fat = struct.pack(">II", 0xCAFEBABE, 2) + struct.pack(">I16xI16x", 0x1000007, 0x100000C)
    main = write(contents / "MacOS" / "Engine", fat)
    write(contents / "MacOS" / "Synth", header("arm64-macos"))
    write(contents / "Info.plist", plistlib.dumps({"CFBundleExecutable": "Engine"}))
    assert layout.binaries(contents.parent) == {"x86_64-macos": main, "arm64-macos": main}


def test_what_cannot_be_loaded_says_why(tmp_path):
    with pytest.raises(BundleError, match=f"built for {FOREIGN}, and this Python is {NATIVE}"):
        native_binary(bundle(tmp_path / "A.vst3", platforms=[FOREIGN]))
    with pytest.raises(BundleError, match=f"built for {FOREIGN}"):
        native_binary(write(tmp_path / "B.vst3", header(FOREIGN)))
    with pytest.raises(BundleError, match="holds no plugin binary"):
        native_binary(tmp_path)
    with pytest.raises(FileError, match="cannot read"):
        native_binary(tmp_path / "C.vst3")


@given(st.sampled_from([b"MZ", b"\x7fELF", b"\xca\xfe\xba\xbe", b"\xcf\xfa\xed\xfe"]), st.binary())
def test_any_header_is_read_or_passed_over(tmp_path, magic, rest):
    platforms = binary_platforms(write(tmp_path / "file", magic + rest))
    assert all(platform.endswith(("-linux", "-win", "-macos")) for platform in platforms)


def test_snapshots(tmp_path):
    folder = tmp_path / "Contents" / "Resources" / "Snapshots"
    large = write(folder / f"{SYNTH}_snapshot_2.0x.png", b"")
    small = write(folder / f"{SYNTH.lower()}_snapshot.png", b"")
    write(folder / "logo.png", b"")
    assert layout.snapshots(tmp_path) == {SYNTH: [small, large]}
