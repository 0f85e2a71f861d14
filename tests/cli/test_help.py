import re
import shlex
import subprocess
import sys

import pytest
import typer

from vstpreset.cli.app import COMMANDS, _build_app
from vstpreset.cli.help_topics import EXAMPLES, JOBS


@pytest.fixture(scope="module")
def commands():
    return {name: typer.main.get_command(_build_app([name])).commands[name] for name in COMMANDS}


def modules_after(*command_lines):
    code = (
        "import sys; from vstpreset.cli import main\n"
        "for line in sys.argv[1:]: main(line.split())\n"
        "print(*sys.modules)"
    )
    output = subprocess.check_output([sys.executable, "-c", code, *command_lines], text=True)
    return set(output.splitlines()[-1].split())


def test_listing_the_commands_imports_none_of_them():
    loaded = modules_after("--help", "", "--version", "rendre", "__complete :")
    assert "vstpreset.cli.help" in loaded
    assert not loaded & {"numpy", *(f"vstpreset.cli.commands.{name}" for name in COMMANDS)}


def test_no_help_imports_numpy():
    loaded = modules_after(*(f"{name} --help" for name in COMMANDS))
    assert "vstpreset.cli.commands.render" in loaded
    assert "numpy" not in loaded


def test_a_mistyped_command_is_refused(cli):
    run = cli("rendre", "--help")
    assert run.code == 2
    assert "No such command 'rendre'" in run.err


def test_every_command_is_under_one_job(cli):
    assert sorted(name for names in JOBS.values() for name in names) == sorted(COMMANDS)
    assert re.search(r"^Find presets:\n  index +Find", cli("--help").out, re.MULTILINE)


@pytest.mark.parametrize("name", COMMANDS)
def test_every_option_is_explained_under_a_purpose(cli, commands, name):
    run = cli(name, "--help")
    assert (run.code, run.out) == (0, cli(name, "-h").out)
    assert run.out.count(COMMANDS[name]) == 1
    assert "\nOptions:" not in run.out
    assert f"\n    vstpreset {name}" in run.out.partition("\nExamples:\n")[2]
    assert max(map(len, run.out.splitlines())) <= 80
    assert run.out.isascii()
    for parameter in commands[name].params:
        assert parameter.help.endswith(".")
        for flag in parameter.opts if parameter.param_type_name == "option" else ():
            assert re.search(rf"^  (\S+, )?{flag}\b", run.out, re.MULTILINE)


@pytest.mark.parametrize("example", [one for each in EXAMPLES.values() for one in each.values()])
def test_examples_use_real_options(commands, example):
    name, *words = shlex.split(re.split(r" >> | \| ", example)[0])
    flags = {flag for parameter in commands[name].params for flag in parameter.opts}
    assert {word for word in words if word.startswith("--")} <= flags | {"--help"}
    if "--help" not in words:
        commands[name].make_context(name, words).close()
