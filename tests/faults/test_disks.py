"""A disk that is full, and a destination that is read-only."""

import shutil

import pytest

from tests.faults.trees import MAP, contents, indexed, make_mixed, make_presets

KB = 1 << 10


def assert_clear_failure(run, path, words):
    assert run.code == 1
    assert "Traceback" not in run.err
    lines = (run.out + run.err).splitlines()
    assert any(str(path) in line and words in line for line in lines), lines


@pytest.mark.parametrize("force", [(), ("--force",)], ids=["new", "replacing"])
def test_convert_on_a_full_disk(tmp_path, cli, full_disk, force):
    old, new = make_mixed(tmp_path / "old"), full_disk.folder / "new"
    cli("convert", old, "-o", tmp_path / "undisturbed", *MAP)
    originals, after = contents(old), contents(tmp_path / "undisturbed")
    if force:
        shutil.copytree(tmp_path / "undisturbed", new)
        cli("tag", new, "--set", "Edition=First")
    before = contents(new)
    full_disk.impose(1000 * KB)

    run = full_disk.run("convert", old, "-o", new, *MAP, *force)

    assert_clear_failure(run, new / "Large.vstpreset", full_disk.words)
    others = {name: data for name, data in after.items() if name != "Large.vstpreset"}
    assert contents(new) == before | others
    full_disk.lift()
    assert cli("convert", old, "-o", new, *MAP, *force).code == 0
    assert (contents(old), contents(new)) == (originals, after)


def test_finished_work_needs_no_room(tmp_path, cli, full_disk):
    arguments = ["convert", make_mixed(tmp_path / "old"), "-o", full_disk.folder, *MAP, "--json"]
    cli(*arguments)
    full_disk.impose(0)

    assert {record["status"] for record in full_disk.run(*arguments).records} == {"skipped"}


def test_a_report_on_a_full_disk(tmp_path, cli, full_disk):
    old, report = make_presets(tmp_path / "old", 200), full_disk.folder / "report.csv"
    arguments = ["convert", old, "-o", tmp_path / "new", "--report", report]
    full_disk.impose(4 * KB)

    assert_clear_failure(full_disk.run(*arguments), report, full_disk.words)

    full_disk.lift()
    assert cli(*arguments).code == 0
    assert (contents(tmp_path / "new"), len(report.read_bytes().splitlines())) == (
        contents(old),
        201,
    )


def test_tag_on_a_full_disk(cli, full_disk):
    presets = make_presets(full_disk.folder, 3, size=20 * KB)
    before = contents(presets)
    full_disk.impose(8 * KB)

    run = full_disk.run("tag", presets, "--set", "MusicalStyle=Dub")

    assert_clear_failure(run, "Preset 2.vstpreset", full_disk.words)
    assert contents(presets) == before
    full_disk.lift()
    assert cli("tag", presets, "--set", "MusicalStyle=Dub").out.count("written") == 3


@pytest.mark.parametrize("room", [4 * KB, 64 * KB, 240 * KB])
def test_index_on_a_full_disk(tmp_path, cli, full_disk, room):
    presets, db = make_presets(tmp_path / "presets", 900), full_disk.folder / "index.db"
    cli("index", presets, "--db", tmp_path / "undisturbed.db")
    full_disk.impose(room)

    assert_clear_failure(full_disk.run("index", presets, "--db", db), db, "disk has room")

    full_disk.lift()
    assert cli("index", presets, "--db", db).code == 0
    assert indexed(db) == indexed(tmp_path / "undisturbed.db")


@pytest.mark.parametrize("command", ["convert", "convert --force", "tag"])
def test_a_read_only_destination(tmp_path, cli, read_only, command):
    work = read_only.folder / "work"
    for folder in (work, tmp_path / "undisturbed"):
        make_presets(folder / "old", 3)
        if command == "convert --force":
            make_presets(folder / "new", 2)

    def arguments(folder):
        if command == "tag":
            return ["tag", folder, "--set", "MusicalStyle=Dub"]
        return [*command.split(), folder / "old", "-o", folder / "new"]

    cli(*arguments(tmp_path / "undisturbed"))
    before = contents(work)
    read_only.impose()

    assert_clear_failure(read_only.run(*arguments(work)), work, read_only.words)

    assert contents(work) == before
    read_only.lift()
    assert cli(*arguments(work)).code == 0
    assert contents(work) == contents(tmp_path / "undisturbed") != before


@pytest.mark.parametrize("exists", [False, True])
def test_a_read_only_index(tmp_path, cli, read_only, exists):
    presets, db = make_presets(tmp_path / "presets", 3), read_only.folder / "index.db"
    if exists:
        cli("index", presets, "--db", db)
    make_presets(presets, 5)
    before = contents(read_only.folder)
    read_only.impose()

    assert_clear_failure(read_only.run("index", presets, "--db", db), db, "must be writable")

    assert contents(read_only.folder) == before
    read_only.lift()
    assert (cli("index", presets, "--db", db).code, len(indexed(db))) == (0, 5)


def test_read_only_sources_are_converted_and_indexed(tmp_path, read_only):
    presets = make_presets(read_only.folder, 3)
    read_only.impose()

    assert read_only.run("convert", presets, "-o", tmp_path / "new").code == 0
    assert read_only.run("index", presets, "--db", tmp_path / "index.db").code == 0
    assert (contents(tmp_path / "new"), len(indexed(tmp_path / "index.db"))) == (
        contents(presets),
        3,
    )
