import os
import random
import shutil
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from tests.faults.trees import MAP, contents, indexed, make_mixed, make_presets, without_leftovers
from tests.processes import is_gone, wait_for
from vstpreset.system import files
from vstpreset.system.temporary_files import TemporaryFileCleaner

KILLS = 6
LEFTOVER = f"{files.TEMPORARY_PREFIX}1-2{files.TEMPORARY_SUFFIX}"


def run_until(step, *arguments):
    command = [sys.executable, "-B", Path(__file__).with_name("victim.py"), step, *arguments]
    return subprocess.run(list(map(str, command)), capture_output=True, stdin=subprocess.DEVNULL)


def moments(*arguments):
    """Runs the command undisturbed, and draws steps from all through it."""
    done = run_until(0, *arguments)
    assert done.returncode == 0, done.stderr
    steps, chance = int(done.stdout.split()[-1]), random.Random(7)
    return [1 + int((part + chance.random()) * steps / KILLS) for part in range(KILLS)]


def kill_at(step, *arguments):
    done = run_until(step, *arguments)
    assert done.returncode not in (0, 1, 2), done.stderr


@pytest.mark.parametrize("command", ["convert", "convert in place", "convert --force", "tag"])
@pytest.mark.parametrize("names_first", [False, True], ids=["as here", "as on other systems"])
def test_each_file_is_old_or_new_and_a_rerun_finishes(
    tmp_path, cli, monkeypatch, command, names_first
):
    monkeypatch.setenv("NAMES_FIRST", "1" * names_first)
    start, work = tmp_path / "start", tmp_path / "work"
    make_mixed(start / "old")
    arguments = ["convert", work / "old", *MAP, "--jobs", "1"]
    if command == "tag":
        arguments = ["tag", work / "old", "--set", "MusicalStyle=Dub"]
    elif command != "convert in place":
        arguments += ["-o", work / "new", *command.split()[1:]]
    if command == "convert --force":
        cli("convert", start / "old", "-o", start / "new", *MAP)
        cli("tag", start / "new", "--set", "Edition=First")
    shutil.copytree(start, work)
    steps = moments(*arguments)
    before, after = contents(start), contents(work)
    leftovers = 0

    for step in steps:
        shutil.rmtree(work)
        shutil.copytree(start, work)
        kill_at(step, *arguments)
        found = contents(work)
        named = without_leftovers(found)
        leftovers += len(found) - len(named)

        assert named.keys() >= before.keys()
        assert [
            name for name in named if named[name] not in (before.get(name), after.get(name))
        ] == []
        assert cli(*arguments).code == 0
        assert contents(work) == after

    # On Linux a new file has no name until it is whole.
    assert leftovers or (
        command in ("convert", "convert in place") and files._UNNAMED and not names_first
    )
    assert before != after


@pytest.mark.parametrize("is_first", [True, False], ids=["first", "refresh"])
def test_the_index_is_usable_and_a_rerun_finishes(tmp_path, cli, is_first):
    presets, start, work = make_presets(tmp_path / "presets", 30), tmp_path / "a", tmp_path / "b"
    start.mkdir()
    if not is_first:
        cli("index", presets, "--db", start / "index.db")
        shutil.rmtree(presets / "Bank 0")
        (presets / "Bank 1").rename(presets / "Moved")
        cli("tag", presets / "Bank 2", "--set", "MusicalStyle=Dub")
    arguments = ["index", presets, "--db", work / "index.db", "--jobs", "1"]
    originals = contents(presets)
    shutil.copytree(start, work)
    steps = moments(*arguments)
    after = indexed(work / "index.db")

    for step in steps:
        shutil.rmtree(work)
        shutil.copytree(start, work)
        kill_at(step, *arguments)

        if (work / "index.db").exists():
            assert len(indexed(work / "index.db")) >= (0 if is_first else len(after))
        assert cli(*arguments).code == 0
        assert indexed(work / "index.db") == after

    assert (len(after), contents(presets)) == (len(originals), originals)


@pytest.mark.parametrize("command", ["convert", "index"])
def test_a_run_with_workers_is_killed_from_outside(tmp_path, cli, command):
    presets = make_presets(tmp_path / "presets", 1100)

    def arguments(name):
        option = "-o" if command == "convert" else "--db"
        return [command, str(presets), option, str(tmp_path / name), "--jobs", "2"]

    # Its output is not read, so `convert` cannot finish first.
    launch = [sys.executable, "-m", "vstpreset", *arguments("killed")]
    with subprocess.Popen(launch, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) as run:
        parent = psutil.Process(run.pid)
        wait_for(lambda: run.poll() is not None or len(parent.children(recursive=True)) >= 2)
        workers = parent.children(recursive=True) if run.poll() is None else []
        time.sleep(random.Random(command).uniform(0, 0.03))
        run.kill()
    wait_for(lambda: all(map(is_gone, workers)))

    assert cli(*arguments("killed")).code == cli(*arguments("undisturbed")).code == 0
    look = contents if command == "convert" else indexed
    assert look(tmp_path / "killed") == look(tmp_path / "undisturbed")


@pytest.mark.parametrize("threads", [1, 2], ids=["forked where it can be", "spawned"])
def test_no_worker_outlives_its_parent_in_the_middle_of_a_batch(threads):
    script = f"""
import threading
from vstpreset.system.process_pool import map_batches
threading.active_count = lambda: {threads}
batch = "import os, time; os.write(2, b'%d ' % os.getpid()); time.sleep(600)"
list(map_batches(exec, [batch, batch], 2))
"""
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE) as parent:
        said = b""
        while said.count(b" ") < 2:
            said += parent.stderr.read(1) or pytest.fail(said.decode())
        workers = [psutil.Process(int(word)) for word in said.split()]
        parent.kill()

    try:
        wait_for(lambda: all(map(is_gone, workers)))
    finally:
        for worker in workers:
            if not is_gone(worker):
                worker.kill()


def test_only_our_own_stale_files_are_removed(tmp_path):
    fresh = LEFTOVER.replace("2", "3")
    others = [".vstpreset-notes.tmp", LEFTOVER + ".fxp", "1-2.tmp"]
    sweeper = TemporaryFileCleaner()
    for name, age in {LEFTOVER: 9, fresh: -9, **dict.fromkeys(others, 9)}.items():
        (tmp_path / name).touch()
        os.utime(tmp_path / name, (time.time() - age,) * 2)

    sweeper.clean(str(tmp_path))

    assert sorted(os.listdir(tmp_path)) == sorted([fresh, *others])


def test_a_dry_run_sweeps_nothing(tmp_path, cli):
    presets = make_presets(tmp_path, 1)
    (presets / "Bank 0" / LEFTOVER).touch()
    before = contents(presets)

    assert cli("convert", presets, "--to", "json", "--dry-run").code == 0
    assert cli("tag", presets, "--set", "A=b", "--dry-run").code == 0
    assert contents(presets) == before


@pytest.mark.parametrize("overwrite", [False, True])
def test_a_write_survives_a_clean_up_by_another_run(tmp_path, monkeypatch, overwrite):
    monkeypatch.setattr(files, "_UNNAMED", 0)
    write_temporary, swept = files._write_temporary, []

    def write_and_be_swept(*arguments):
        temporary = write_temporary(*arguments)
        if not swept:
            os.utime(temporary, (1e9, 1e9))
            TemporaryFileCleaner().clean(str(tmp_path))
            swept.append(not os.path.exists(temporary))
        return temporary

    monkeypatch.setattr(files, "_write_temporary", write_and_be_swept)

    assert files.write_file(tmp_path / "a.fxp", b"whole", overwrite=overwrite)
    assert (swept, contents(tmp_path)) == ([True], {"a.fxp": b"whole"})


def test_two_runs_side_by_side_write_each_file_once(tmp_path):
    presets = make_presets(tmp_path / "presets", 300)
    launch = [sys.executable, "-m", "vstpreset", "convert", presets, "-o", tmp_path / "out"]
    runs = [subprocess.Popen(launch, stdout=subprocess.PIPE) for _ in range(2)]

    lines = b"".join([run.communicate()[0] for run in runs]).splitlines()

    assert [run.returncode for run in runs] == [0, 0]
    assert sum(line.startswith(b"written") for line in lines) == 300
    assert contents(tmp_path / "out") == contents(presets)
