"""Trees, names, reruns and reports: nothing is lost, and one bad file fails alone."""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import vstpreset
from samples.make_samples import FOLDER as SAMPLES
from samples.make_samples import write_samples
from tests.format.helpers import (
    CLASS_ID,
    chunk_bank,
    chunk_program,
    values_bank,
    values_program,
    vstpreset_file,
    vstw,
)
from tests.notes import codes, options
from vstpreset import ClassId, UsageError

JUCE = ClassId.for_juce("Manu", "Abcd")


def make(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return folder


def tree(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def states(folder):
    return {name: vstpreset.read(data).payload for name, data in tree(folder).items()}


def test_a_tree_is_mirrored_and_bad_files_fail_alone(tmp_path):
    old = make(
        tmp_path / "old",
        {
            "A.FXP": chunk_program(b"a"),
            "sub/deep/B.v2.dat": chunk_program(b"b"),
            "sub/cut.fxp": chunk_program(b"ccc")[:-1],
            "sub/text.fxb": b"hello",
            "sub/._A.fxp": b"\0\5\x16\7",
            "A.txt": b"notes",
            "package.json": b"{}",
        },
    )

    results = vstpreset.convert([old, tmp_path / "missing.fxp"], tmp_path / "new", class_id=JUCE)

    assert states(tmp_path / "new") == {"A.vstpreset": b"a", "sub/deep/B.v2.vstpreset": b"b"}
    failures = {Path(one.source).name: one.cause for one in results if one.status == "failed"}
    assert failures == {"cut.fxp": "damaged", "text.fxb": "not-a-preset", "missing.fxp": "file"}
    assert all(one.message.count(one.source) == 1 for one in results if one.status == "failed")


def test_colliding_names_get_stable_suffixes_so_a_rerun_adds_nothing(tmp_path):
    sources = [
        make(tmp_path / "one", {"Café.fxp": chunk_program(b"1"), "Café.fxb": chunk_program(b"2")}),
        make(tmp_path / "two", {"CAFE\u0301.fxp": chunk_program(b"3")}),
    ]
    vstpreset.convert(sources, tmp_path / "new", class_id=JUCE)
    first = tree(tmp_path / "new")
    (tmp_path / "new" / "Café (2).vstpreset").unlink()

    results = vstpreset.convert(sources[::-1], tmp_path / "new", class_id=JUCE)

    assert sorted(states(tmp_path / "new").values()) == [b"1", b"2", b"3"]
    assert tree(tmp_path / "new") == first
    assert [one.status for one in results] == ["skipped", "written", "skipped"]


def test_names_from_a_bank_stay_inside_and_are_legal_on_windows(tmp_path):
    names = [b"../../out", b"C:\\x", b"CON", b"", b"same", b"SAME.", b"a\x1b[2J"]
    bank = values_bank([values_program([index / 8], name) for index, name in enumerate(names)])
    old = make(tmp_path / "old", {"Bank.fxb": bank, "Bank/same.fxp": chunk_program(b"x")})

    vstpreset.convert(old, tmp_path / "new", to="fxp")

    stems = ["_._.._out", "C__x", "_CON", "Program 4", "same", "SAME (2)", "a_[2J"]
    assert set(tree(tmp_path / "new")) == {
        "Bank/same.fxp",
        *(f"Bank (2)/{one}.fxp" for one in stems),
    }


@pytest.mark.parametrize("destination", [None, "old", "old/new"])
def test_a_destination_in_the_source_does_not_feed_on_itself(tmp_path, destination):
    bank = values_bank([values_program([0.5])])
    old = make(tmp_path / "old", {"a.fxp": chunk_program(b"a"), "sub/Bank.fxb": bank})
    given = {"class_id": ClassId.from_vst2("Abcd", "x"), "force": True}

    vstpreset.convert(old, destination and tmp_path / destination, **given)
    first = tree(old)
    results = vstpreset.convert(old, destination and tmp_path / destination, **given)

    assert (len(first), tree(old)) == (4, first)
    assert "failed" not in {one.status for one in results}


def test_force_replaces_outputs_but_never_a_source(tmp_path):
    original = vstpreset_file((b"Comp", b"mine"))
    make(
        tmp_path, {"a.vstpreset": original, "b.fxp": chunk_program(b"b"), "new/b.vstpreset": b"old"}
    )

    (kept,) = vstpreset.convert(tmp_path / "b.fxp", tmp_path / "new", class_id=JUCE)
    assert (kept.status, options(kept)) == ("skipped", {"force"})
    assert (tmp_path / "new/b.vstpreset").read_bytes() == b"old"

    vstpreset.convert(tmp_path / "b.fxp", tmp_path / "new", class_id=JUCE, force=True)
    (own,) = vstpreset.convert(tmp_path / "a.vstpreset", class_id=JUCE, force=True)
    assert states(tmp_path / "new") == {"b.vstpreset": b"b"}
    assert (own.status, (tmp_path / "a.vstpreset").read_bytes()) == ("failed", original)


def test_a_dry_run_gives_the_same_results_and_writes_nothing(tmp_path, home):
    given = {"map": SAMPLES.parent / "plugins.toml"}

    planned = vstpreset.convert(SAMPLES, tmp_path / "new", dry_run=True, **given)

    assert not (tmp_path / "new").exists()
    assert not list(home.iterdir())
    done = vstpreset.convert(SAMPLES, tmp_path / "new", **given)
    assert [one[:6] for one in planned] == [one[:6] for one in done]
    assert [one.status for one in done] == ["written"] * 9


def test_the_samples_are_what_their_script_makes(tmp_path):
    write_samples(tmp_path)

    assert tree(tmp_path) == tree(SAMPLES)


def test_one_file_takes_one_preset(tmp_path):
    old = make(tmp_path / "old", {"a.fxp": chunk_program(b"a"), "b.fxp": chunk_program(b"b")})

    results = vstpreset.convert(old, tmp_path / "x.vstpreset", class_id=JUCE)

    assert [one.status for one in results] == ["failed", "failed"]
    assert not (tmp_path / "x.vstpreset").exists()


def test_workers_change_nothing_and_need_no_guard_in_the_users_script(tmp_path):
    old = make(tmp_path / "old", {f"{n % 3}/{n}.fxp": chunk_program(b"%d" % n) for n in range(600)})
    (script := tmp_path / "script.py").write_text(
        "import threading, time, vstpreset\n"
        "threading.Thread(target=time.sleep, args=(99,), daemon=True).start()\n"
        f"print(len(vstpreset.convert('old', 'spawned', class_id='{JUCE}', jobs=3)))\n"
    )

    serial = vstpreset.convert(old, tmp_path / "serial", class_id=JUCE, jobs=1)
    parallel = vstpreset.convert(old, tmp_path / "parallel", class_id=JUCE, jobs=3)
    printed = subprocess.check_output([sys.executable, script], cwd=tmp_path)

    assert [one.source for one in serial] == [one.source for one in parallel]
    assert tree(tmp_path / "serial") == tree(tmp_path / "parallel") == tree(tmp_path / "spawned")
    assert printed.split() == [b"600"]


@pytest.mark.parametrize("to", ["native", "raw", "json", "fxb", "vstpreset"])
def test_every_format_and_message_is_the_same_from_workers(tmp_path, to):
    old = make(tmp_path / "old", {f"{n}.fxp": chunk_program(b"VC2!%d" % n) for n in range(300)})

    serial, parallel = (
        vstpreset.convert(old, tmp_path / str(jobs), to=to, class_id=JUCE, jobs=jobs)
        for jobs in (1, 2)
    )

    assert tree(tmp_path / "1") == tree(tmp_path / "2") != {}
    assert [one[3:] for one in serial] == [one[3:] for one in parallel]
    assert [(codes(one), one.plugin) for one in serial] == [
        (codes(one), one.plugin) for one in parallel
    ]


@pytest.mark.skipif(sys.platform != "linux", reason="needs links and names that are not UTF-8")
def test_link_loops_and_undecodable_names(tmp_path, cli):
    old = make(tmp_path / "old", {os.fsdecode(b"sub/Caf\xe9.fxp"): chunk_program(b"a", b"")})
    (old / "sub" / "loop").symlink_to(old)
    (old / "self").symlink_to("self")

    run = cli("convert", old, "-o", tmp_path / "new", "--class-id", JUCE)

    assert (run.code, states(tmp_path / "new")) == (0, {"sub/Caf_.vstpreset": b"a"})


def test_reports_keep_text_as_text(tmp_path):
    old = make(tmp_path / "old", {"a.fxp": chunk_program(b"a", b'=cmd("x"),\n'), "b.fxp": b""})

    for name in ("r.csv", "r.jsonl", "r.csv"):
        results = vstpreset.convert(old, class_id=JUCE, dry_run=True, report=tmp_path / name)

    with open(tmp_path / "r.csv", encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    lines = (tmp_path / "r.jsonl").read_text().splitlines()
    assert [(row["name"], row["status"]) for row in rows] == [
        ('\'=cmd("x"),', "written"),
        ("b", "failed"),
    ]
    unheard = {"sound": None, "residual_db": None, "plugin": None}
    assert list(map(json.loads, lines)) == [
        one._asdict() | unheard | {"notes": codes(one), "plugin_id": plugin_id}
        for one, plugin_id in zip(results, (JUCE, None), strict=True)
    ]
    (tmp_path / "mine.csv").write_text("my,data")
    with pytest.raises(UsageError, match="not a report"):
        vstpreset.convert(old, class_id=JUCE, report=tmp_path / "mine.csv")


@pytest.mark.parametrize(
    "given",
    [
        {"to": "wav"},
        {"class_id": "xyz"},
        {"class_id": "Abcd"},
        {"destination": "a.fxp", "to": "json"},
        {"destination": "out", "install": True},
        {"like": "missing.vstpreset"},
        {"verify": "audio"},
        {"plugin": "Some", "class_id": CLASS_ID},
        {"report": "r.xlsx"},
    ],
)
def test_senseless_options_stop_the_run_before_it_starts(tmp_path, monkeypatch, given):
    monkeypatch.chdir(make(tmp_path, {"in.fxp": chunk_program(b"a")}))

    with pytest.raises(UsageError):
        vstpreset.convert("in.fxp", **given)

    assert os.listdir() == ["in.fxp"]


MAP = f'version = 1\n"Abcd" = "{JUCE}"\n[0x456C7365]\nclass_id = "{CLASS_ID}"\nname = "Größe"\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_version_1_map_however_it_was_saved(tmp_path, encoding):
    (tmp_path / "map.toml").write_bytes(MAP.replace("\n", "\r\n").encode(encoding))
    codes = (b"Abcd", b"Else", b"None")
    old = make(
        tmp_path / "old", {f"{code.decode()}.fxp": chunk_program(b"x", code=code) for code in codes}
    )

    first, second, third = vstpreset.convert(old, tmp_path / "new", map=tmp_path / "map.toml")

    assert [vstpreset.read(one.output).class_id for one in (first, second)] == [JUCE, CLASS_ID]
    assert (vstpreset.read(second.output).info["PlugInName"], third.cause) == ("Größe", "no-target")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("version = 2", "version 2"),
        ("Abcd = 5", "entry 'Abcd'"),
        ('Toolong = "x"', "expected a VST2 id"),
        ('[Abcd]\nclas_id = "x"', "unknown key 'clas_id'"),
        ('[Abcd]\nlike = "C:\\Users\\x"', "single quotes"),
        (f'Abcd = "{JUCE}"\n41626364 = "{JUCE}"', "the same plugin"),
    ],
)
def test_mistakes_in_a_map_are_named(tmp_path, text, words):
    (tmp_path / "map.toml").write_text(text)

    with pytest.raises(UsageError, match=words):
        vstpreset.convert(tmp_path, map=tmp_path / "map.toml")


@pytest.mark.parametrize("destination", [None, "old"])
def test_force_in_place_spares_an_original_of_the_same_name(tmp_path, destination):
    files = {
        "Lead.fxp": chunk_program(b"old"),
        "Lead.vstpreset": vstpreset_file((b"Comp", b"mine")),
    }
    old = make(tmp_path / "old", files)

    results = vstpreset.convert(old, destination and old, class_id=JUCE, force=True)

    assert (tree(old), results[0].status) == (files, "failed")
    assert (codes(results[0]), options(results[0])) == (["is-source"], {"destination"})


def test_presets_already_in_a_destination_below_the_source_are_mentioned(tmp_path):
    old = make(tmp_path, {"a.fxp": chunk_program(b"a"), "Mine/b.fxp": chunk_program(b"b")})

    note, _ = vstpreset.convert(old, old / "Mine", class_id=JUCE)

    assert (note.status, codes(note)) == ("skipped", ["in-destination"])


@pytest.mark.parametrize("report", [None, "report.html"])
def test_a_damaged_state_does_not_fail_others_of_its_class(tmp_path, report):
    state = vstw(chunk_bank(b"state"))
    files = {"a": vstpreset_file((b"Comp", state[:-1])), "b": vstpreset_file((b"Comp", state))}

    results = vstpreset.convert(
        make(tmp_path / "old", files), tmp_path / "new", report=report and tmp_path / report
    )

    assert [one.cause for one in results] == ["damaged", None]


@pytest.mark.parametrize("destination", [None, "old", "old/all.rpl"])
def test_a_library_does_not_gather_itself(tmp_path, destination):
    old = make(tmp_path / "old", {"a.fxp": chunk_program(b"a")})

    for _ in range(3):
        results = vstpreset.convert(
            old, destination and tmp_path / destination, to="rpl", force=True
        )

    assert (len(results), len(tree(old))) == (1, 2)


def test_json_gives_a_bank_back_whole_and_a_broken_one_fails(tmp_path):
    bank = values_bank([values_program([0.5]), values_program([1])], current=1)
    vstpreset.convert(make(tmp_path / "old", {"Bank.fxb": bank}), tmp_path / "src", to="json")
    make(tmp_path / "src", {"Merged.json": b"<<<<<<< HEAD\n" + tree(tmp_path / "src")["Bank.json"]})

    results = vstpreset.convert(tmp_path / "src", tmp_path / "dist", to="native")

    assert (tree(tmp_path / "dist"), results[1].cause) == ({"Bank.fxb": bank}, "damaged")


def test_one_target_does_not_take_every_plugin_of_a_project(tmp_path):
    project = SAMPLES.parent / "daw" / "Song.als"
    presets = vstpreset.read_all(project)
    (code,) = {one.plugin_id for one in presets if getattr(one, "chunk", None)}

    results = vstpreset.convert(project, tmp_path, class_id=ClassId.for_juce("Manu", code))

    written = [vstpreset.read(one.output).payload for one in results if one.output]
    assert written == [one.chunk for one in presets if getattr(one, "chunk", None)]
    failed = [one for one in results if one.status == "failed"]
    foreign = [one for one in presets if getattr(one, "plugin_id", None) != code]
    assert [one.cause for one in failed].count("foreign") == len(foreign) > 0
    assert all(one.name in one.message for one in failed)


def test_a_reaper_library_needs_no_class_id(tmp_path):
    vstpreset.Vst3Preset(CLASS_ID, b"state").write(tmp_path / "Lead.vstpreset")
    vstpreset.convert(tmp_path / "Lead.vstpreset", tmp_path / "first.rpl")

    (result,) = vstpreset.convert(tmp_path / "first.rpl", tmp_path / "second.rpl")

    assert vstpreset.read(result.output) == vstpreset.read(tmp_path / "first.rpl")
