"""Results as they come, with progress and cancel."""

import json
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import psutil
import pytest

import vstpreset
from samples.make_samples import FOLDER as SAMPLES
from tests.format.helpers import chunk_program, values_bank, values_program
from tests.migration.test_pipeline import JUCE, make
from tests.processes import wait_for
from tests.proof.helpers import suite_preset
from vstpreset import UsageError, iter_convert
from vstpreset.host import open_plugin
from vstpreset.library import Library
from vstpreset.system.text.encoding import named_encoding

MANY = 2000


def many_files(folder, count=MANY, name=b"Lead"):
    return make(folder, {f"{n % 7}/{n}.fxp": chunk_program(b"%d" % n, name) for n in range(count)})


def written(folder):
    return {str(path) for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("options", [{"jobs": 1}, {"jobs": 2}, {"flat": True}], ids=str)
@pytest.mark.parametrize("in_a_thread", [False, True])
def test_after_a_cancel_every_file_written_has_been_reported(tmp_path, options, in_a_thread):
    old, new, cancel, outputs = (
        many_files(tmp_path / "old"),
        tmp_path / "new",
        threading.Event(),
        [],
    )

    def run():
        report = tmp_path / "report.jsonl"
        for result in iter_convert(
            old, new, class_id=JUCE, cancel=cancel, report=report, **options
        ):
            outputs.append(result.output)
            if len(outputs) == 150:
                cancel.set()

    if in_a_thread:  # workers are then started anew, as they always are on Windows and macOS
        (thread := threading.Thread(target=run)).start()
        thread.join()
    else:
        run()

    assert 150 <= len(outputs) < MANY
    assert set(outputs) == written(new)
    lines = (tmp_path / "report.jsonl").read_text().splitlines()
    assert [json.loads(line)["output"] for line in lines] == outputs
    again = vstpreset.convert(old, new, class_id=JUCE, **options)
    assert [one.status for one in again].count("written") == MANY - len(outputs)


def test_a_cancel_ends_a_bank_and_marks_the_page_incomplete(tmp_path):
    old = make(tmp_path / "old", {"a.fxb": values_bank([values_program([0.5])] * 9)})
    cancel, page = threading.Event(), tmp_path / "run.html"

    results = vstpreset.convert(
        old,
        tmp_path / "new",
        to="fxp",
        report=page,
        cancel=cancel,
        progress=lambda done, total: done == 2 and cancel.set(),
    )

    assert (len(results), {one.output for one in results}) == (2, written(tmp_path / "new"))
    assert "stopped before its end" in page.read_text(encoding="utf-8")


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_run_that_is_cancelled_beforehand_writes_nothing(tmp_path, jobs):
    (cancel := threading.Event()).set()
    old = many_files(tmp_path / "old", 300)

    assert vstpreset.convert(old, tmp_path / "new", class_id=JUCE, cancel=cancel, jobs=jobs) == []
    assert not (tmp_path / "new").exists()


def test_another_thread_cancels_a_plugin_that_hangs(tmp_path, suite_vst3, plugin_trace):
    for name, state in {"a": b"Gain\n0=0.25\n", "b": b"Gain\n!hang"}.items():
        suite_preset("Gain", state).write(tmp_path / "old" / f"{name}.vstpreset")
    cancel, before = threading.Event(), set(psutil.Process().children(recursive=True))
    # Longer than the test may take, so only the cancel can end it.
    results = iter_convert(
        tmp_path / "old", tmp_path / "new", plugin=suite_vst3, timeout=9999, jobs=1, cancel=cancel
    )

    first = next(results)
    threading.Timer(0.5, cancel.set).start()

    assert (first.status, list(results)) == ("written", [])
    assert written(tmp_path / "new") == {first.output}
    wait_for(lambda: set(psutil.Process().children(recursive=True)) <= before)


@pytest.mark.skipif(sys.platform == "win32", reason="a signal cannot be sent to one process")
def test_ctrl_c_reports_all_that_was_written(tmp_path):
    old, new = many_files(tmp_path / "old", 5000), tmp_path / "new"
    command = [sys.executable, "-m", "vstpreset", "convert", old, "-o", new, "--class-id", JUCE]
    usual = lambda: signal.signal(signal.SIGINT, signal.default_int_handler)  # noqa: E731
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "bufsize": 0}
    # Its output is not read, so it cannot finish first.
    with subprocess.Popen([*command, "--json", "-j2"], preexec_fn=usual, **pipes) as run:
        first = run.stdout.readline()
        run.send_signal(signal.SIGINT)
        time.sleep(0.2)
        rest, summary = run.communicate()

    outputs = {json.loads(line)["output"] for line in (first + rest).splitlines()}
    assert (run.returncode, outputs) == (130, written(new))
    assert len(outputs) < 5000
    assert f"{len(outputs):,} written".encode() in summary


def test_any_callable_works_with_workers(tmp_path):
    old, steps, notes = many_files(tmp_path / "old", 600), [], []
    project = (SAMPLES.parent / "daw" / "Song.flp").read_bytes()
    make(old, {"9/Song.flp": project})
    lock = threading.Lock()  # which no pickle takes

    results = vstpreset.convert(
        old,
        tmp_path / "new",
        to="native",
        jobs=2,
        progress=lambda *step: lock and steps.append(step),
        notify=lambda note: lock and notes.append(note),
    )

    assert steps[-1] == (len(results), len(results))
    assert steps == sorted(steps)
    assert [(note.code, Path(note.facts["path"]).name) for note in notes] == [
        ("omitted", "Song.flp")
    ]


@pytest.mark.parametrize("count", [1, 300])
def test_the_encoding_is_always_applied_and_stays_inside(tmp_path, count):
    old = many_files(tmp_path / "old", count, "Βαθύ".encode("cp1253"))

    results = iter_convert(old, tmp_path / "new", to="json", encoding="cp1253", jobs=2)

    assert {(one.name, one.notes, named_encoding()) for one in results} == {("Βαθύ", (), "auto")}


def test_bad_options_raise_at_the_call_and_nothing_is_done_before_it_is_asked_for(tmp_path):
    old = many_files(tmp_path / "old", 1)

    for options in ({"encoding": "klingon"}, {"like": tmp_path / "gone"}, {"report": "r.xlsx"}):
        with pytest.raises(UsageError):
            iter_convert(old, tmp_path / "new", **options)
    iter_convert(old, tmp_path / "new", to="json", report=tmp_path / "new" / "r.csv")

    assert not (tmp_path / "new").exists()


@pytest.mark.parametrize(
    ("call", "keyword", "words"),
    [
        (vstpreset.convert, "pluign", r"convert\(\) has no option 'pluign'; did you mean 'plugin'"),
        (iter_convert, "output", r"iter_convert\(\) .* did you mean 'destination'"),
        (vstpreset.convert, "zzz", "it has au_id, "),
        (lambda _, **given: vstpreset.Converter(**given), "install", "no option 'install'"),
        (open_plugin, "timout", "did you mean 'timeout'"),
    ],
)
def test_an_unknown_keyword_is_named(call, keyword, words):
    with pytest.raises(UsageError, match=words) as raised:
        call("old", **{keyword: "x"})

    assert isinstance(raised.value, TypeError)


@pytest.mark.parametrize("folder", ["$RECYCLE.BIN", "$Recycle.Bin", ".Trashes", ".Trash-1000"])
def test_deleted_presets_are_converted_only_if_their_folder_is_named(tmp_path, folder):
    files = {"a.fxp": chunk_program(b"a"), f"{folder}/501/b.fxp": chunk_program(b"b")}
    old = make(tmp_path / "old", files)

    for source, name in ((old, "a.fxp"), (old / folder, "b.fxp")):
        (result,) = vstpreset.convert(source, tmp_path / "new", to="json")
        assert Path(result.source).name == name


def test_a_cancel_ends_a_scan_that_hangs_and_keeps_no_failure(
    tmp_path, suite_vst3, faulty_copy, install
):
    install(faulty_copy(suite_vst3, "hang-at-load"))
    old, cancel = many_files(tmp_path / "old", 1), threading.Event()

    results = vstpreset.convert(
        old,
        plugin="auto",
        timeout=9999,
        cancel=cancel,
        notify=lambda note: threading.Timer(0.5, cancel.set).start(),
    )

    assert (results, [one.status for one in Library().modules()]) == ([], ["unscanned"])


def test_two_runs_can_be_read_by_turns_and_left(tmp_path):
    """The workers of the second are forked with the pipes of the first."""
    old = many_files(tmp_path / "old", 600)
    script = (
        "import itertools, vstpreset\n"
        "runs = [vstpreset.iter_convert('old', name, to='json', jobs=2) for name in 'abc']\n"
        "pairs = list(itertools.islice(zip(*runs), 10))\n"
        "runs[0].close()\n"
        "print(len(list(runs[1])), len(list(runs[2])))\n"
    )

    printed = subprocess.check_output([sys.executable, "-c", script], cwd=old.parent, timeout=300)

    assert printed.split() == [b"590", b"590"]
