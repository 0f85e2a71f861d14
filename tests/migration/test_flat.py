"""`--flat`, and the folder that `--install` chooses."""

import os
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import vstpreset
from tests.format.helpers import CLASS_ID
from vstpreset import Vst3Preset
from vstpreset.library import locations, user_location
from vstpreset.library.installing import install_folder
from vstpreset.system.names import flat_name, safe_name

keeps_dots = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such names")


@pytest.fixture
def old(tmp_path):
    """`old("Drums/Kick")` writes presets whose state is their name, and gives their folder."""

    def write(*names, vendor="Acme"):
        for name in names:
            info = {"PlugInVendor": vendor, "PlugInName": "Verb"}
            preset = Vst3Preset(CLASS_ID, name.encode(), info=info)
            preset.write(tmp_path / "old" / f"{name}.vstpreset")
        return tmp_path / "old"

    return write


def states(folder):
    return {
        path.relative_to(folder).as_posix().removesuffix(".vstpreset"): (
            bytes(vstpreset.read(path).component).decode()
        )
        for path in Path(folder).rglob("*.vstpreset")
    }


def test_folders_become_part_of_the_name(old, cli):
    source = old("Pad", "Drums/Kick", "Drums/808/Kick", "Acme/Verb/Rooms/Small")

    assert cli("convert", source, "--install", "--flat").code == 0

    assert states(Path(user_location(), "Acme", "Verb")) == {
        "Pad": "Pad",
        "Drums - Kick": "Drums/Kick",
        "Drums - 808 - Kick": "Drums/808/Kick",
        "Rooms - Small": "Acme/Verb/Rooms/Small",
    }


@pytest.mark.parametrize("force", [False, True])
def test_namesakes_are_all_kept_and_keep_their_names_on_a_rerun(old, force):
    source = old("A - B - C", "A/B/C", "A/b - c", "A - B/C", "A - B - C (2)")
    home = Path(user_location(), "Acme", "Verb")

    vstpreset.convert(source, install=True, flat=True)
    first = states(home)
    again = vstpreset.convert(source, install=True, flat=True, force=force)

    assert sorted(first.values()) == sorted(states(source))
    assert first["A - B - C"] == "A - B - C"
    assert states(home) == first
    assert {result.status for result in again} == {"written" if force else "skipped"}


def test_namesakes_far_apart_are_kept_in_any_folder(old, tmp_path):
    source = old("Z - Kick", "Z/Kick", *[f"Many/{number}" for number in range(300)])

    vstpreset.convert(source, f"{tmp_path / 'new'}{os.sep}", flat=True, jobs=2)

    written = states(tmp_path / "new")
    assert (written["Z - Kick"], written["Z - Kick (2)"]) == ("Z - Kick", "Z/Kick")
    assert written["Many - 7"] == "Many/7"


def test_the_summary_names_flat_when_an_install_has_subfolders(old, cli, tmp_path):
    assert "--flat" not in cli("convert", old("Pad"), "--install").err
    source = old("Drums/Kick")

    for again in (["--dry-run"], [], ["--json"]):
        assert "1 in subfolders" in cli("convert", source, "--install", *again).err
    assert "--flat" not in cli("convert", source, "--install", "--flat").err
    assert "--flat" not in cli("convert", source, "-o", tmp_path / "new").err


def test_export_installs_several_lists_flat(cli, suite_vst3):
    command = ("export", suite_vst3, "--class", "Units", "--what", "program-data", "--install")

    nested, flat = cli(*command, "--json"), cli(*command, "--json", "--flat")

    assert ("--flat" in nested.err, "--flat" in flat.err) == (True, False)
    assert [Path(each["output"]) for each in flat.records] == [
        path.parents[1] / f"{path.parent.name} - {path.name}"
        for path in (Path(each["output"]) for each in nested.records)
    ]


def test_an_earlier_install_is_flattened_where_it_is(old):
    vstpreset.convert(old("Pad", "Drums/Kick"), install=True)

    for _ in range(2):
        vstpreset.convert(user_location(), install=True, flat=True)

    assert states(Path(user_location(), "Acme", "Verb")) == {
        "Pad": "Pad",
        "Drums/Kick": "Drums/Kick",
        "Drums - Kick": "Drums/Kick",
    }


@given(st.lists(st.text(max_size=120).map(safe_name), min_size=1, max_size=6))
def test_a_flat_name_is_legal_and_ends_in_the_presets_own(parts):
    name = flat_name(parts)

    assert safe_name(name) == name
    assert name.endswith(parts[-1])


def test_a_name_that_is_too_long_loses_its_outermost_folders():
    assert flat_name(["a" * 100, "ü" * 50, "Drums", "Kick"]) == "ü" * 50 + " - Drums - Kick"


def test_flat_needs_a_folder_to_fill(old, cli):
    assert cli("convert", old("Pad"), "--flat").code == 2


@keeps_dots
@pytest.mark.parametrize("folder", ["Acme, Inc", "Acme, Inc."])
def test_a_vendors_trailing_dot_is_kept_where_a_host_kept_it(old, folder):
    Path(user_location(), folder).mkdir(parents=True)
    source = old("Acme, Inc./Verb/Pad", vendor="Acme, Inc.")

    vstpreset.convert(source, install=True)

    assert list(states(user_location())) == [f"{folder}/Verb/Pad"]


@keeps_dots
def test_the_dot_is_kept_in_a_plugins_name_too_but_never_on_windows(monkeypatch, home):
    monkeypatch.setattr(locations, "user_location", lambda: str(home))
    (home / "A_B." / "Comp Jr.").mkdir(parents=True)

    assert install_folder("A/B.", "Comp Jr.") == str(home / "A_B." / "Comp Jr.")
    assert install_folder("..", ".") == os.path.join(home, "Unknown Vendor", "Unknown Plugin")
    monkeypatch.setattr(locations, "SYSTEM", "win32")
    assert install_folder("A/B.", "Comp Jr.") == str(home / "A_B" / "Comp Jr")
