import os
import subprocess
import sys

import pytest

from tests.library import making
from tests.library.making import FOREIGN, SYNTH, VERB, bundle, header, only_linux, preset, write
from vstpreset import Vst2Program


@pytest.fixture
def tree(tmp_path, home, monkeypatch):
    making.confine_to_home(monkeypatch, home)
    folder = tmp_path / "presets"
    preset(folder / "Acme Audio" / "Synth" / "Hard 808.vstpreset", state=b"same")
    preset(folder / "Acme Audio" / "Synth" / "Soft Pad.vstpreset", state=b"same", Comment="x")
    preset(folder / "Other" / "Verb" / "Audio Hall.vstpreset", VERB)
    return folder


def found(run):
    assert run.code == 0, run.err
    return sorted(record["name"] for record in run.records)


def test_index_then_search(cli, tree):
    assert cli("index", tree).out == "3 presets in the index. Files: 3 added.\n"
    assert cli("index", "--json").records[0]["unchanged"] == 3
    [record] = cli("search", "soft", "--json").records
    assert (
        record.items()
        >= {
            "path": str(tree / "Acme Audio" / "Synth" / "Soft Pad.vstpreset"),
            "name": "Soft Pad",
            "vendor": "Acme Audio",
            "plugin": "Synth",
            "class_id": SYNTH,
            "location": "Custom",
            "info": {"Comment": "x"},
        }.items()
    )
    headings, row = cli("search", "soft").out.splitlines()
    assert row.index("Acme Audio") == headings.index("Vendor")
    nothing = cli("search", "tuba")
    assert (nothing.code, nothing.out, nothing.err) == (0, "", "No presets match.\n")


@pytest.mark.parametrize(
    ("arguments", "names"),
    [
        (["acme", "-hard"], ["Soft Pad"]),
        (["acme", "-808"], ["Soft Pad"]),
        (["acme -hard"], ["Soft Pad"]),
        (["pad soft"], ["Soft Pad"]),
        (["vendor:acme pad"], ["Soft Pad"]),
        (["audio", "-vendor:acme audio"], ["Audio Hall"]),
        (["--limit", "1"], ["Hard 808"]),
    ],
)
def test_a_query_as_the_shell_hands_it_over(cli, tree, arguments, names):
    cli("index", tree)
    assert found(cli("search", *arguments, "--json")) == names


def test_wrong_usage_and_no_index(cli, tree):
    run = cli("search", "pad")
    assert (run.code, "run `vstpreset index` first" in run.err) == (1, True)
    cli("index", tree)
    for arguments in (["--jsno"], ["vendor:"], ["--paths", "--json"], ["location:moon"]):
        run = cli("search", *arguments)
        assert (run.code, run.out, run.err[:7]) == (2, "", "error: ")
    assert cli("search", "--count-by", "vendor", "--limit", "1").code == 2
    assert "Usage:" in cli("search", "-h").out


def test_paths_and_counts(cli, tree):
    cli("index", tree)
    paths = [str(path) for path in sorted(tree.glob("Acme*/*/*"))]
    assert cli("search", "acme", "--paths").out.splitlines() == paths
    assert cli("search", "acme", "--paths", "-0").out == "".join(f"{path}\0" for path in paths)
    assert cli("search", "--count-by", "plugin", "--json").records == [
        {"vendor": "Acme Audio", "plugin": "Synth", "count": 2},
        {"vendor": "Other", "plugin": "Verb", "count": 1},
    ]
    assert cli("search", "--count-by", "vendor").out.split()[-2:] == ["Other", "1"]


@only_linux
def test_awkward_names_are_piped_exactly_and_shown_harmlessly(cli, tree):
    path = preset(tree / os.fsdecode(b"Odd \xe9\n\x1b[2J[red].vstpreset"))
    cli("index", tree)
    command = [sys.executable, "-m", "vstpreset", "search", "odd", "-0"]
    assert subprocess.check_output(command) == os.fsencode(path) + b"\0"
    assert "use -0" in cli("search", "odd", "--paths").err
    assert "Odd é\\n\\x1b[2J[red]" in cli("search", "odd").out


def test_a_missing_folder_fails_alone(cli, tree):
    run = cli("index", tree / "typo", tree)
    assert (run.code, "typo: cannot index" in run.err, "3 presets" in run.out) == (1, True, True)


def test_unreadable_files_are_listed(cli, tree):
    for number in range(12):
        write(tree / f"{number}.fxp", b"")
    run = cli("index", tree)
    assert (run.code, run.err.count("an empty file"), "and 2 more" in run.err) == (0, 10, True)
    assert len(cli("index", "--unreadable", "--json").records) == 12


def test_locations_offline_and_forget(cli, tree, home):
    preset(home / "user" / "Soft Pad.vstpreset")
    cli("index", tree, home / "user")
    assert "User (hides another)" in cli("search", "soft").out
    tree.rename(tree.with_name("away"))
    assert "is offline" in cli("index").err
    fields = ("type", "exists", "writable", "count", "offline")
    assert [[record[key] for key in fields] for record in cli("locations", "--json").records] == [
        ["User", True, True, 1, False],
        ["Shared_Factory", False, False, 0, False],
        ["Custom", False, False, 3, True],
    ]
    assert cli("locations").out.splitlines()[-1].split()[:4] == ["Custom", "offline", "no", "3"]
    assert "Left out 3 offline presets" in cli("search", "--paths").err
    assert cli("index", "--forget", tree).out == f"Forgot {tree} and its 3 presets.\n"
    assert cli("index", "--forget", tree).code == 1
    assert cli("index", "--forget").code == 2


def test_duplicates(cli, tree):
    cli("index", tree)
    [group] = cli("duplicates", "--json").records
    assert [record["name"] for record in group["presets"]] == ["Hard 808", "Soft Pad"]
    assert cli("duplicates").out.splitlines()[0] == "Acme Audio Synth: 2 alike"
    assert cli("duplicates", "-hard").err == "No duplicates.\n"
    assert "write --jobs" in cli("duplicates", "-j", "2").err
    assert len(cli("duplicates", "-jazz", "--json").records) == 1


def test_plugins(cli, tree, home):
    declared = [{"New": SYNTH, "Old": [VERB]}]
    synth = bundle(home / "vst3" / "A.vst3", {SYNTH: "Synth"}, compatibility=declared)
    picture = write(synth / "Contents" / "Resources" / "Snapshots" / f"{SYNTH}_snapshot.png", b"")
    bundle(home / "vst3" / "B.vst3", {SYNTH: "Synth"})
    bundle(home / "vst3" / "C.vst3")
    write(home / "vst3" / "D.vst3", header(FOREIGN))
    first, second, unscanned, foreign = cli("plugins", "--json").records
    assert (
        first.items()
        >= {
            "name": "Synth",
            "vendor": "Acme Audio",
            "format": "VST3",
            "id": SYNTH,
            "path": str(synth),
            "replaces": [VERB],
            "snapshots": [str(picture)],
            "hidden": False,
        }.items()
    )
    assert (second["hidden"], unscanned["id"], foreign["loadable"]) == (True, None, False)
    table = cli("plugins").out
    assert "not yet scanned" in table
    assert f"only for {FOREIGN}" in table
    run = cli("plugins", home / "typo", synth, "--json")
    assert (run.code, run.records) == (1, [first])


def test_a_plugin_without_a_name_is_listed_by_its_id(cli, tree):
    for name in ("One", "Two"):
        write(tree / f"{name}.fxp", Vst2Program(plugin_id=0x4D616E79, values=(0.5,)).to_bytes())
    cli("index", tree)
    assert "  VST2 plugin 'Many'  " in cli("search", "one").out
    assert "VST2 plugin 'Many': 2 alike" in cli("duplicates").out
    assert cli("search", "one", "--json").records[0]["plugin"] == ""
