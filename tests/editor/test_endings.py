"""However `edit` ends, the work is saved, kept, or given up on purpose."""

import json
import shutil
import tempfile
import time
from pathlib import Path

import pytest

import vstpreset
from tests.editor.desktops import until
from tests.editor.helpers import SUFFIXES, make_preset, names, state, wait_for_state
from vstpreset.authoring.recovery import RecoveryFile
from vstpreset.host import editing

pytestmark = pytest.mark.native

WORK = "set 0 0.25", "cab 0.75"
RESULT = "Gain=0.25 Tone=0.5 cab=0.75"
KEPT = "Lead (recovered).vstpreset"


def kept_in(run):
    return Path(run.err.rpartition("Your work is kept in ")[2].strip())


@pytest.fixture
def at_work(edit, editors, script, folder):
    """`edit` of Lead.vstpreset, with a parameter and more changed."""

    def start(*arguments, output=folder / "Lead.vstpreset"):
        command = edit(editors("Panel"), "-o", output, *arguments)
        script(*WORK)
        return command

    return start


@pytest.mark.parametrize("kind", SUFFIXES)
def test_closing_saves_and_prints_what_changed(edit, editors, script, folder, kind):
    plugin, path = editors("Panel", kind), folder / f"Lead{SUFFIXES[kind]}"
    old = make_preset(plugin, folder.parent / path.name, Tone=0.875)
    command = edit(plugin, "--preset", old, "-o", path)
    script(*WORK)
    run = command.close()
    assert (run.code, run.out) == (0, f"written  {path}\n  Gain  0.50  ->  0.25\n")
    assert state(path) == "Gain=0.25 Tone=0.875 cab=0.75"
    assert names(folder) == [path.name]


def test_json_name_and_tags(at_work, folder):
    (record,) = at_work("--json", "--name", "Big", "--tag", "MusicalStyle=Dub").close().records
    (change,) = record["changes"]
    assert (change["name"], change["before"]["text"], change["text"]) == ("Gain", "0.50", "0.25")
    assert (record["status"], record["kept"], record["warnings"]) == ("written", None, [])
    info = vstpreset.read(folder / "Lead.vstpreset").info
    assert (info["Name"], info["MusicalStyle"]) == ("Big", "Dub")


@pytest.mark.parametrize(
    ("work", "said"), [((), "Nothing changed."), (("cab 0.75",), "something else in the state")]
)
def test_no_parameter_changed(edit, editors, script, folder, work, said):
    command = edit(editors("Panel"), "-o", folder / "Lead.json")
    script(*work)
    assert said in command.close().out
    assert json.loads((folder / "Lead.json").read_text())


def test_a_program_chosen_in_the_window_reaches_the_processor(edit, editors, script, folder):
    command = edit(editors("Panel"), "-o", folder / "Lead.vstpreset")
    script("set 4 1")
    assert "Tone" in command.close().out
    assert state(folder / "Lead.vstpreset") == "Gain=0.5 Tone=0.125 cab=1"


def test_values_that_the_editor_only_announces_reach_the_processor(edit, editors, script, folder):
    command = edit(editors("Panel"), "-o", folder / "Lead.vstpreset")
    script("set 0 0.25", "load 1 0.75", "load 0 0.5")
    assert command.close().code == 0
    assert state(folder / "Lead.vstpreset") == "Gain=0.5 Tone=0.75 cab=1"


def test_an_existing_file_is_refused_before_the_window_opens(
    cli, editors, desktop, folder, plugin_trace
):
    (folder / "Lead.fxp").write_text("mine")
    run = cli("edit", editors("Panel", "VST2")[0], "-o", folder / "Lead.fxp")
    assert (run.code, plugin_trace()) == (1, [])
    assert "--force" in run.err
    assert (folder / "Lead.fxp").read_text() == "mine"


def test_a_dry_run_opens_no_window(cli, editors, desktop, folder, plugin_trace):
    run = cli("edit", editors("Panel", "VST2")[0], "-o", folder / "Lead.fxp", "--dry-run")
    assert (run.code, plugin_trace(), names(folder)) == (0, [], [])
    assert run.out.startswith("would write")


def test_force_edits_a_preset_in_place(at_work, editors, folder):
    path = make_preset(editors("Panel"), folder / "Lead.vstpreset", Tone=0.875)
    assert at_work("--preset", path, "--force").close().code == 0
    assert state(path) == "Gain=0.25 Tone=0.875 cab=0.75"


def test_ctrl_c_saves_nothing(at_work, folder):
    (folder / "Lead.vstpreset").write_text("mine")
    command = at_work("--force")
    wait_for_state(folder / KEPT, RESULT)
    run = command.interrupt()
    assert (run.code, run.err) == (130, "Nothing was saved.\n")
    assert names(folder) == ["Lead.vstpreset"]
    assert (folder / "Lead.vstpreset").read_text() == "mine"


def test_a_file_that_appeared_meanwhile_is_left_alone(at_work, folder):
    (folder / KEPT).write_text("from last time")
    command = at_work("--json")
    (folder / "Lead.vstpreset").write_text("mine")
    run = command.close()
    assert (run.code, kept_in(run)) == (1, folder / "Lead (recovered 2).vstpreset")
    assert (run.records[0]["status"], run.records[0]["kept"]) == ("failed", str(kept_in(run)))
    assert state(kept_in(run)) == RESULT
    assert (folder / "Lead.vstpreset").read_text() == "mine"
    assert (folder / KEPT).read_text() == "from last time"


def test_a_folder_that_went_away(at_work, folder, home):
    command = at_work()
    wait_for_state(folder / KEPT, RESULT)
    shutil.rmtree(folder)
    folder.write_text("now a file")
    run = command.close()
    assert run.code == 1
    assert "cannot write" in run.err
    assert home in kept_in(run).parents
    assert state(kept_in(run)) == RESULT


def test_a_name_that_cannot_be_written(at_work, folder):
    run = at_work(output=folder / f"{'x' * 300}.vstpreset").close()
    assert run.code == 1
    assert state(kept_in(run)) == RESULT


@pytest.mark.parametrize("kind", SUFFIXES)
def test_a_failed_check_keeps_the_state(edit, editors, script, folder, kind):
    command = edit(editors("Panel", kind), "-o", folder / f"Lead{SUFFIXES[kind]}")
    script(*WORK, "set 2 1")
    run = command.close()
    assert run.code == 1
    assert "'Audition'" in run.err
    assert names(folder) == [kept_in(run).name]
    assert state(kept_in(run)) == RESULT


def test_a_value_that_is_saved_as_another_replaces_no_file(edit, editors, script, folder):
    (folder / "Lead.vstpreset").write_text("mine")
    command = edit(editors("Fixed"), "-o", folder / "Lead.vstpreset", "--force")
    script("set 1 1")
    run = command.close()
    assert (run.code, state(kept_in(run))) == (1, "Gain=0.5 Tone=0.9 cab=1")
    assert "saves another value: 'Tone'" in run.err
    assert (folder / "Lead.vstpreset").read_text() == "mine"


def test_values_from_the_command_line_are_checked_unless_edited(edit, editors, script, folder):
    values = "--set", "Gain=0.75", "--set", "Audition=1"
    command = edit(editors("Panel", "VST2"), "-o", folder / "Lead.fxp", *values)
    script(*WORK)
    run = command.close()
    assert (run.code, state(kept_in(run))) == (1, RESULT)
    assert "'Audition'" in run.err
    command = edit(editors("Panel", "VST2"), "-o", folder / "Lead.fxp", *values[:2])
    script("set 0 0.125")
    assert command.close().code == 0


@pytest.mark.parametrize(("fault", "said"), [("crash", "Panel crashed"), ("hang", "Panel hung")])
def test_a_crash_or_hang_keeps_the_last_good_state(at_work, script, folder, fault, said):
    command = at_work("--timeout", 8)
    wait_for_state(folder / KEPT, RESULT)
    script(fault, stage="starts")
    run = command.close() if fault == "hang" else command.finish()
    assert run.code == 1
    assert run.err.startswith(f"error: {said}")
    assert (names(folder), kept_in(run)) == ([KEPT], folder / KEPT)
    assert state(folder / KEPT) == RESULT


def test_a_crash_as_the_window_closes_loses_nothing(at_work, monkeypatch):
    monkeypatch.setenv("VSTPRESET_TEST_FAULT", "crash-at-removed")
    run = at_work().close()
    assert "crashed in IPlugView::removed" in run.err
    assert state(kept_in(run)) == RESULT


def test_ctrl_c_on_a_frozen_window_keeps_the_state(at_work, script, folder):
    command = at_work("--timeout", 600)
    wait_for_state(folder / KEPT, RESULT)
    script("hang", stage="starts")
    time.sleep(editing._FROZEN_SECONDS)
    run = command.interrupt()
    assert run.code == 130
    assert state(kept_in(run)) == RESULT


def test_ctrl_c_after_closing_keeps_the_state(at_work, desktop, monkeypatch, plugin_trace):
    monkeypatch.setenv("VSTPRESET_TEST_FAULT", "hang-at-removed")
    command = at_work("--timeout", 600)
    desktop.close(command.window)
    until(lambda: "View.removed" in plugin_trace())
    assert state(kept_in(command.interrupt())) == RESULT


def test_the_state_outlasts_the_command_being_killed(at_work, desktop, folder):
    command = at_work()
    wait_for_state(folder / KEPT, RESULT)
    command.process.kill()
    until(lambda: not desktop.find("Panel"), "the window to go")
    assert state(folder / KEPT) == RESULT


def test_an_open_window_is_no_hang(at_work, script, folder):
    command = at_work("--timeout", 5)
    script("dialog 7")
    assert command.close().code == 0
    assert state(folder / "Lead.vstpreset") == RESULT


def test_a_bank_without_a_chunk_is_not_gone_through_during_the_work(
    edit, editors, script, folder, plugin_trace
):
    command = edit(editors("Slots", "VST2"), "-o", folder / "Both.fxb")
    script("set 0 0.25")
    until(lambda: "Both (recovered).fxp" in names(folder))
    trace = plugin_trace()
    assert "Effect.effSetProgram" not in trace[trace.index("View.attached") :]
    assert command.close().code == 0
    programs = vstpreset.read(folder / "Both.fxb").programs
    assert [program.values[0] for program in programs] == [0.25, 0.125]
    assert names(folder) == ["Both.fxb"]


def test_with_nowhere_to_write_the_reason_is_known(tmp_path, monkeypatch):
    blocked = tmp_path / "file"
    blocked.write_text("")
    for name in ("XDG_DATA_HOME", "HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"):
        monkeypatch.setenv(name, str(blocked))
    recovery = RecoveryFile(str(blocked / "Lead.fxp"))
    monkeypatch.setattr(tempfile, "tempdir", str(blocked))
    recovery.keep(b"one", ".fxp")
    assert recovery.path is None
    assert "cannot write" in str(recovery.problem)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    recovery.keep(b"two", ".fxp")
    assert (Path(recovery.path).read_bytes(), recovery.problem) == (b"two", None)
