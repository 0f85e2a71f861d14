"""What a person sees, through a real pseudo-terminal."""

import json
import re
import shlex
import sys

import pytest

from tests.cli.terminals import Session, needs_terminal, plain, results_shown, shown, widest
from tests.format.helpers import chunk_program
from tests.library.making import bundle, preset, write
from vstpreset import Note, Vst2Bank, Vst2Program
from vstpreset.cli.next_step import Conversion
from vstpreset.format.containers import json_preset
from vstpreset.library import Library, PluginClass
from vstpreset.migration.advice import UNEXPLAINED
from vstpreset.migration.options import Options

pytestmark = needs_terminal

WIDE = "重低音のシンセベース・とても長い名前のプリセット"
HOSTILE = "[red]\x1b]0;title\x07"


@pytest.fixture
def indexed(cli, home):
    folder = home / "A folder with a long name" / "and another one inside it"
    for name in (WIDE, "Lead", HOSTILE):
        preset(
            folder / f"{name}.vstpreset",
            state=b"alike",
            PlugInName="Synth",
            PlugInVendor="A Vendor with a Long Name",
            PlugInCategory="Instrument|Synth",
        )
    assert cli("index", folder).code == 0
    return folder


@pytest.fixture
def orphans(tmp_path, monkeypatch):
    """Presets of two plugins that are not installed."""
    monkeypatch.chdir(tmp_path)
    for code, count in ((b"Many", 85), (b"Some", 2)):
        for number in range(count):
            path = tmp_path / "Old Presets" / f"{code.decode()} {number}.fxp"
            write(path, chunk_program(b"state", code=code))
    return "Old Presets"


@pytest.mark.parametrize("columns", [80, 100, 160])
def test_search_fits_and_uses_the_window(indexed, columns):
    text = plain(shown("search", columns=columns))
    assert columns - 25 < widest(text) <= columns
    assert ("A wider window also shows" in text) == (columns < 160)
    assert "/Lead.vstpreset" in text


def test_a_wide_window_cuts_nothing(indexed):
    text = shown("search", columns=250)
    assert f"~/A folder with a long name/and another one inside it/{WIDE}.vstpreset" in text
    assert "..." not in text


def test_a_narrow_code_page_keeps_the_columns_straight(indexed):
    text = plain(shown("search", PYTHONIOENCODING="cp437"))
    assert "\\u91cd" in text
    assert widest(text) <= 80
    assert len({line.index("Synth") for line in text.splitlines() if "Synth" in line}) == 1


@pytest.mark.parametrize("command", ["search", "duplicates"])
def test_names_stay_text(indexed, command):
    text = plain(results_shown(command, columns=200))
    assert "[red]\\x1b]0;title\\x07" in text
    assert not re.search("[\x1b\x07]", text)


@pytest.mark.parametrize("option", ["--json", "--paths"])
def test_output_for_programs_is_the_same_in_a_terminal(cli, indexed, option):
    assert shown("search", "lead", option) == cli("search", "lead", option).out


@pytest.mark.parametrize("variables", [{}, {"NO_COLOR": "1"}, {"TERM": "dumb"}])
def test_colour_can_be_refused(indexed, variables):
    text = shown("check", indexed / "Lead.vstpreset", "missing.fxp", **variables)
    assert re.search("^ok .*^failed ", plain(text), re.DOTALL | re.MULTILINE)
    assert ("\x1b[32mok" in text, "\x1b[31mfailed" in text, "\x1b" in text) == (not variables,) * 3


def test_a_cause_is_said_once_with_each_plugin_and_a_command(orphans, tmp_path):
    arguments = ["convert", orphans, "-o", "New", "--report", "all.jsonl"]
    text = plain(results_shown(*arguments, columns=100))
    assert text.count("is known to replace") == 1
    assert "For each plugin below: no VST3 plugin is known to replace that plugin" in text
    assert re.search(r" 85  VST2 plugin 'Many' .*\n +2  VST2 plugin 'Some' ", text)
    command = next(line for line in text.splitlines() if "vstpreset convert" in line)
    assert shlex.split(command) == ["vstpreset", *arguments, "--plugin", "auto"]
    assert len(text.splitlines()) < 15
    lines = (tmp_path / "all.jsonl").read_text().splitlines()
    assert [json.loads(line)["cause"] for line in lines] == ["no-target"] * 87


def test_an_option_that_was_given_is_not_suggested(orphans):
    text = plain(results_shown("convert", orphans, "--plugin", "auto"))
    assert "vstpreset convert" not in text
    assert '`--plugin "ITS NAME"`' in text
    assert "use --plugin auto" not in " ".join(text.split())


def test_one_example_is_not_suggested_for_all_plugins(orphans):
    text = plain(results_shown("convert", orphans, "--to", "aupreset"))
    assert "vstpreset convert" not in text
    assert "each plugin's presets on their own, with `--like PRESET`" in text


def test_a_misspelt_plugin_is_not_said_to_be_broken(orphans):
    text = plain(results_shown("convert", orphans, "--plugin", "Mispelt", columns=100))
    assert "87 presets needed a plugin that was not found or would not load." in text


def test_missing_names_are_explained_once_for_all_plugins(orphans):
    text = plain(results_shown("convert", orphans, "--class-id", "AB" * 16, "--install"))
    assert text.count("DAWs look in a folder") == 1
    assert "For example: " in text
    assert f'"{b"Many".hex().upper()}"' in text
    assert re.search(r" 85  VST2 plugin 'Many' .*\n +2  VST2 plugin 'Some' ", text)


@pytest.mark.parametrize(("to", "wanted"), [("fxp", "--plugin"), ("aupreset", "--from-plugin")])
def test_an_option_that_would_be_refused_is_not_suggested(capsys, to, wanted):
    conversion = Conversion(["convert", "Old"], Options(["Old"], to=to))
    reason = Note("needs-plugin", "use {@plugin} or {@from_plugin}")
    conversion.print_next_step("needs-plugin", [reason], UNEXPLAINED, "")
    assert f"vstpreset convert Old {wanted} auto\n" in capsys.readouterr().out


def test_a_plugin_under_several_names_is_one_cause(tmp_path):
    for number, name in enumerate(("reaeq", "ReaEQ", "Cockos EQ")):
        old = Vst2Program(plugin_id=0x72656571, chunk=b"state")
        old.info["PlugInName"] = name
        write(tmp_path / "Old" / f"{number}.json", json_preset.write([old]))
    text = plain(results_shown("convert", tmp_path / "Old", "-j1", columns=120))
    assert text.count("--class-id") == 1
    assert re.search(r" 2  reaeq .*\n +1  Cockos EQ ", text)


def test_an_id_gets_the_name_of_the_scanned_plugin(cli, orphans, vst3_folder):
    bundle(vst3_folder / "Old.vst3")
    library = Library()
    (module,) = library.modules()
    library.store_scan(module, [PluginClass("Old Synth", "Us", "VST2", b"Many".hex().upper(), "")])
    text = plain(results_shown("convert", orphans, columns=100))
    assert re.search(r" 85  Old Synth \(VST2\) .*\n +2  VST2 plugin 'Some' ", text)


def test_missing_names_are_not_called_a_missing_plugin(cli, orphans):
    arguments = ("convert", orphans, "--class-id", "AB" * 16, "--install")
    for text in (plain(results_shown(*arguments, columns=100)), cli(*arguments).err):
        assert "name or vendor is not known" in text
        assert "matched" not in text
    assert {record["cause"] for record in cli(*arguments, "--json").records} == {"no-target"}


@pytest.mark.parametrize("options", [(), ("--verbose",)])
def test_presets_that_share_a_file_are_named(cli, tmp_path, monkeypatch, options):
    monkeypatch.chdir(tmp_path)
    for name in ("Lead", "Pad"):
        preset(tmp_path / "Old" / f"{name}.vstpreset", state=name.encode())
    text = plain(results_shown("convert", "Old", "-o", "X.RPL", *options))
    assert text.splitlines() == ["written  X.RPL: Lead", "written  X.RPL: Pad"]
    text = plain(results_shown("check", "X.RPL", *options))
    assert text.splitlines() == ["ok      X.RPL: Lead", "ok      X.RPL: Pad"]
    assert cli("check", "X.RPL").out == "ok      X.RPL\n" * 2
    assert cli("convert", "Old", "-o", "Y.RPL").out == "written  Y.RPL\n" * 2


def test_a_long_name_in_a_library_fits(tmp_path):
    old = preset(tmp_path / f"{WIDE}.vstpreset", state=b"state")
    text = plain(results_shown("convert", old, "-o", tmp_path / "X.RPL", columns=60))
    assert (widest(text) <= 60, f"X.RPL: {WIDE[:3]}" in text) == (True, True)


def test_verbose_and_pipes_keep_every_line(cli, orphans):
    piped = cli("convert", orphans).out
    assert len(piped.splitlines()) == 87
    assert plain(results_shown("convert", orphans, "--verbose")).split() == piped.split()


def test_a_message_that_repeats_is_given_a_number(orphans):
    text = plain(results_shown("convert", orphans, "-o", "New", "--class-id", "AB" * 16))
    assert len(re.findall(r"^written  New/.*  \[1\]$", text, re.MULTILINE)) == 87
    assert text.count("guess") == 1
    assert widest(text) <= 80


def test_check_groups_by_plugin(orphans):
    text = plain(results_shown("check", orphans, "--plugin", "auto"))
    assert text.count("is not installed") == 1
    assert " 85  VST2 plugin 'Many'" in text


def test_help_fits_a_narrow_window():
    text = plain(shown("render", "--help", columns=60))
    assert widest(text.partition("Examples:")[0]) <= 60


def test_a_terminal_costs_no_slow_import(indexed):
    code = "import sys; from vstpreset.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    with Session([sys.executable, "-c", code, "info", indexed]) as session:
        loaded = set(session.read().split())
    assert "vstpreset.cli.tables" in loaded
    assert not loaded & {"rich", "vstpreset.cli.help", "vstpreset.cli.completing"}


def test_diff_lines_up_what_changed(tmp_path):
    old = preset(tmp_path / "a.vstpreset", state=b"same", Name="Soft", MusicalStyle="Ambient")
    new = preset(tmp_path / "b.vstpreset", state=b"same", Name="Hard", MusicalStyle="Dub")
    lines = plain(shown("diff", old, new)).splitlines()
    assert len(lines) == 2
    assert len({line.index("->") for line in lines}) == 1


def test_diff_shortens_stored_values(cli, tmp_path):
    paths = [tmp_path / "a.fxp", tmp_path / "b.fxp"]
    for path, value in zip(paths, (0.33, 0.6), strict=True):
        write(path, Vst2Program(plugin_id=1, values=(value,), name="Same").to_bytes())
    assert plain(shown("diff", *paths)) == "value 0  0.33  ->  0.6\n"
    assert cli("diff", *paths).out == "value 0  0.330000013 -> 0.600000024\n"


def test_failures_are_shown_though_the_index_is_damaged(orphans, tmp_path):
    write(db := tmp_path / "index.sqlite", b"not a database" * 100)
    assert " 85  VST2 plugin 'Many'" in plain(results_shown("convert", orphans, "--db", db))


def test_a_bank_that_cannot_be_split_counts_for_its_plugin(orphans, tmp_path):
    bank = Vst2Bank(plugin_id=int.from_bytes(b"Some"), chunk=b"opaque")
    write(tmp_path / orphans / "Bank.fxb", bank.to_bytes())
    text = plain(results_shown("convert", orphans, "--plugin", "auto", columns=100))
    assert text.lower().count("no installed") == 1
    assert " 3  VST2 plugin 'Some'" in text
