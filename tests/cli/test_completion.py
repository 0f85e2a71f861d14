import os
import shlex
import shutil
import sys

import pytest

from tests.cli.terminals import Session, needs_terminal
from tests.library.making import bundle
from vstpreset.cli.app import COMMANDS

ODD_NAME = "Odd $(echo x) 'Synth': [1]"


@pytest.fixture
def plugin_names(vst3_folder):
    """Bundles that are never loaded, so they need no real binary."""
    for name in ("Warm Pad", ODD_NAME)[: 1 if sys.platform == "win32" else 2]:
        bundle(vst3_folder / f"{name}.vst3")


@pytest.mark.parametrize(
    ("words", "wanted"),
    [
        ([":"], list(COMMANDS)),
        ([":con"], ["convert"]),
        ([":--v"], ["--version"]),
        (["convert", ":--from"], ["--from-plugin", "--from"]),
        (["convert", "--verify", ":"], ["state", "audio"]),
        (["convert", "--to", ":fx"], ["fxp", "fxb"]),
        (["convert", ":--to=fx"], ["--to=fxp", "--to=fxb"]),
        (["convert", "--to", "=", ":fx"], ["fxp", "fxb"]),
        (["convert", "--plugin", ":a"], ["auto"]),
        (["convert", "-o", ":"], []),
        (["convert", "--force", ":"], []),
        (["index", ":--no"], ["--no-projects"]),
        (["search", "--count-by", ":v"], ["vendor"]),
        (["inspect", "--timeout", "5", ":wa"], ["Warm Pad"]),
        (["inspect", "Warm Pad", ":wa"], []),
        (["render", ":wa"], ["Warm Pad"]),
        (["render", ":Lead"], []),
        (["completion", ":p"], ["powershell"]),
        (["nonsense", ":--"], []),
    ],
)
def test_what_is_offered(cli, plugin_names, words, wanted):
    run = cli("__complete", *words)
    assert [line.split("\t")[0] for line in run.out.splitlines()] == wanted
    assert (run.code, run.err) == (0, "")


def test_an_unknown_shell_is_told_the_known_ones(cli):
    run = cli("completion", "csh")
    assert run.code == 2
    assert "bash, zsh, fish, powershell" in run.err


@needs_terminal
@pytest.mark.parametrize(
    "shell", ["bash --norc --noprofile", "zsh -f", "fish --no-config"], ids=lambda s: s.split()[0]
)
def test_tab_in_a_real_shell(cli, plugin_names, tmp_path, monkeypatch, shell):
    name = shell.split()[0]
    if not shutil.which(name):
        pytest.skip(f"{name} is not installed")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "script").write_text(cli("completion", name).out)
    (tmp_path / "My Lead.fxp").touch()
    # Completes for real, but only echoes the line that results.
    program = tmp_path / "bin" / "vstpreset"
    program.parent.mkdir()
    program.write_text(
        "#!/bin/sh\n"
        f'[ "$1" = __complete ] && exec {shlex.quote(sys.executable)} -m vstpreset "$@"\n'
        "printf '<%s>' \"$@\"; echo ' ran'\n"
    )
    program.chmod(0o755)
    path = f"{program.parent}{os.pathsep}{os.environ['PATH']}"
    with Session(shell.split(), columns=200, PATH=path, TERM="dumb") as session:
        session.type("source ./script; vstpreset ready\n")
        session.read("<ready> ran")
        for keys, wanted in {
            "conv\t--verif\tau\tMy\t": "<convert><--verify><audio><My Lead.fxp>",
            "inspect Od\t": f"<inspect><{ODD_NAME}>",
            "inspect Warm\\ P\t": "<inspect><Warm Pad>",
            'inspect "Warm P\t': "<inspect><Warm Pad>",
        }.items():
            session.type(f"vstpreset {keys}\n")
            assert wanted in session.read("> ran")


def test_the_help_cannot_empty_a_powershell_profile(cli):
    """New-Item -Force replaces a file that exists, and leaves a folder that exists alone."""
    text = " ".join(cli("completion", "--help").out.split())
    assert "New-Item -Force -Type Directory (Split-Path $PROFILE)" in text
    assert "-Force $PROFILE" not in text
