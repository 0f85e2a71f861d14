"""cmd.exe and PowerShell expand nothing, and their streams need not be Unicode."""

import json
import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

import vstpreset
from vstpreset import Vst3Preset

PRESET = Vst3Preset("0123456789ABCDEF0011223344556677", b"state")
NAME = "Größe Звук"
COMMAND = str(Path(sysconfig.get_path("scripts"), "vstpreset.exe"))


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("PYTHONUTF8", "PYTHONIOENCODING"):
        monkeypatch.delenv(name, raising=False)


def write(*names):
    for name in names:
        PRESET.write(f"{name}.vstpreset")


@pytest.mark.parametrize(
    ("pattern", "found"),
    [
        ("*.VSTPRESET", ["[b] 2", "a1", "a22", "~c"]),
        ("a?.vstpreset", ["a1"]),
        ("[b]*", ["[b] 2"]),
        ("[b] 2.vstpreset", ["[b] 2"]),
        ("s*\\*.vstpreset", ["d"]),
        ("~c.vstpreset", ["~c"]),
    ],
)
def test_wildcards(cli, pattern, found):
    write("a1", "a22", "[b] 2", "~c", "sub/d")
    assert cli("convert", pattern, "-o", "new").code == 0
    assert sorted(path.stem for path in Path("new").iterdir()) == found


@pytest.mark.parametrize("command", [["info"], ["check"], ["tag", "--set", "Name=x"], ["index"]])
def test_every_command_expands_them_and_names_one_that_matches_nothing(cli, command):
    write("sub/a")
    assert cli(*command, "s?b").code == 0
    run = cli(*command, "x*")
    assert run.code != 0
    assert "x*" in run.out + run.err


def test_a_tilde_is_the_home_folder_in_any_argument(cli, home, monkeypatch):
    monkeypatch.setenv("USERNAME", home.name)
    write(home / "a", "~b")
    assert cli("convert", "~\\a.vstpreset", "~b.vstpreset", "-o", "~/new").code == 0
    assert sorted(os.listdir(home / "new")) == ["a.vstpreset", "~b.vstpreset"]


def test_a_quoted_folder_may_end_in_a_backslash():
    write("old/a")
    # As tab completion leaves it. The backslash escapes the quote.
    subprocess.run(f'"{COMMAND}" convert old -o ".\\My Presets\\"', check=True, capture_output=True)
    assert os.listdir("My Presets") == ["a.vstpreset"]


def test_the_installed_command_works_from_cmd():
    write(NAME)
    done = subprocess.run(f'"{COMMAND}" convert *.vstpreset -o "{NAME}" >NUL 2>NUL', shell=True)
    assert done.returncode == 0
    assert vstpreset.read(Path(NAME, f"{NAME}.vstpreset")).component == b"state"


@pytest.mark.parametrize("code_page", [437, 866])
def test_a_legacy_console_shows_any_name(code_page):
    write(NAME)
    arguments = ["convert", f"{NAME}.vstpreset", "-o", "new"]
    screen = [sys.executable, Path(__file__).with_name("screen.py"), str(code_page), COMMAND]
    shown = subprocess.check_output(
        [*screen, *arguments], creationflags=subprocess.CREATE_NO_WINDOW
    )
    status, text = json.loads(shown)
    assert (status, NAME in text) == (0, True), text


@pytest.mark.parametrize(
    ("encoding", "shown"),
    [("cp1252", "Größe \\u0417\\u0432\\u0443\\u043a"), ("cp866", "Gr\\xf6\\xdfe Звук")],
)
def test_a_pipe_gets_what_its_code_page_can_spell(monkeypatch, encoding, shown):
    write(NAME)
    monkeypatch.setenv("PYTHONIOENCODING", encoding)
    assert shown in subprocess.check_output([COMMAND, "info", "."]).decode(encoding)
    assert subprocess.check_output([COMMAND, "--help"]).isascii()


def test_json_is_exact_in_any_code_page():
    write(NAME + " 🎹")
    printed = subprocess.check_output([COMMAND, "convert", ".", "-o", "new", "--json"])
    assert json.loads(printed.decode("ascii"))["output"] == f"new\\{NAME} 🎹.vstpreset"


def test_a_reader_that_leaves_early_is_no_error_to_speak_of():
    write(*range(200))
    pipe = subprocess.PIPE
    with subprocess.Popen([COMMAND, "info", "."], stdout=pipe, stderr=pipe) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""
