"""Plugins that do not work until their window has been open."""

import subprocess
import sys

import pytest

import vstpreset
from tests.editor.helpers import SUFFIXES, state
from vstpreset.cli.app import COMMANDS
from vstpreset.host import PluginTimeoutError, open_plugin

pytestmark = pytest.mark.native

either_format = pytest.mark.parametrize("kind", SUFFIXES)


@pytest.fixture
def shy(desktop, editors, tmp_path):
    """`shy(kind)` gives the plugin's arguments, and a preset with Gain at 0.25."""

    def make(kind):
        path, name = editors("Shy", kind)
        preset = tmp_path / f"Quiet{SUFFIXES[kind]}"
        with open_plugin(path, name) as plugin:
            plugin.apply({"Gain": 0.25}).preset.write(preset)
        return (path, "--class", name), preset

    return make


@either_format
def test_every_instance_has_its_window_opened(desktop, editors, kind):
    with open_plugin(*editors("Shy", kind), editor=True) as plugin:
        preset = plugin.apply({"Gain": 0.25}).preset
        plugin.reset()
        plugin.restore(preset)
        assert plugin.render([[1.0], [1.0]]).audio.tolist() == [[0.25], [0.5]]


@either_format
def test_render_advises_it_and_plays_with_it(cli, shy, tmp_path, kind):
    plugin, preset = shy(kind)
    render = "render", *plugin, "--duration", 0.1, "--force", "-o", tmp_path / "a.wav"
    ignored, silent = cli(*render, "--preset", preset), cli(*render)
    assert (ignored.code, silent.code) == (1, 0)
    assert "--editor" in ignored.err
    assert "--editor" in silent.err
    run = cli(*render, "--preset", preset, "--editor", "--json")
    assert (run.code, run.err) == (0, "")
    assert run.records[0]["peak"] > 0


@pytest.mark.parametrize("name", ["check", "info", "diff", "convert", "capture"])
def test_commands_advise_it_and_work_with_it(cli, shy, tmp_path, name):
    plugin, preset = shy("VST3")
    asked, output = (preset, "--plugin", *plugin), tmp_path / "new.vstpreset"
    arguments = {
        "diff": (preset, *asked),
        "convert": (*asked, "-o", output),
        "capture": (*plugin, "--preset", preset, "-o", output),
    }.get(name, asked)
    without = cli(name, *arguments)
    assert "--editor" in without.out + without.err
    run = cli(name, *arguments, "--editor")
    assert run.code == 0
    assert "--editor" not in run.out + run.err
    if output in arguments:
        assert state(output) == "Gain=0.25 Tone=0.5 cab=1"


def test_convert_in_python(shy, tmp_path):
    (path, _, name), preset = shy("VST3")
    options = {"plugin": path, "plugin_class": name, "editor": True}
    (result,) = vstpreset.convert([preset], tmp_path / "new", **options)
    assert (result.status, result.proof) == ("written", "state")


def test_every_command_that_runs_a_plugin_takes_it(cli):
    helps = [cli(name, "--help").out for name in COMMANDS]
    assert ["--editor" in each for each in helps] == ["--settle" in each for each in helps]


@either_format
def test_a_start_that_waits_for_the_window(desktop, editors, kind):
    with pytest.raises(PluginTimeoutError) as raised:
        open_plugin(*editors("Locked", kind), timeout=2)
    assert "--editor" in [option.flag for option in raised.value.message.options]
    with open_plugin(*editors("Locked", kind), editor=True) as plugin:
        assert plugin.get("Gain").normalized == 0.5


def test_edit_needs_no_telling(edit, shy, script, folder):
    (path, _, name), preset = shy("VST3")
    command = edit((path, name), "--preset", preset, "-o", folder / "a.vstpreset")
    script("set 1 0.75")
    assert command.close().code == 0
    assert state(folder / "a.vstpreset") == "Gain=0.25 Tone=0.75 cab=1"


def test_nor_do_its_checks(edit, editors, script, folder):
    command = edit(editors("Shy"), "-o", folder / "a.vstpreset")
    script("set 1 0.75")
    assert "only once its window has been open" in command.close().err
    assert state(folder / "a.vstpreset") == "Gain=0.5 Tone=0.75 cab=1"


def test_a_plugin_without_an_editor_works_and_is_named(cli, desktop, vst2_plugin):
    run = cli("inspect", vst2_plugin("Chunk"), "--editor")
    assert (run.code, run.err) == (0, "warning: Chunk has no editor, so --editor does nothing\n")


def test_glfw_is_loaded_for_windows_only(editors, tmp_path):
    """The package on this path cannot be imported, neither here nor in the worker."""
    (tmp_path / "glfw.py").write_text("raise ImportError('not today')")
    code = f"import sys; sys.path.insert(0, {str(tmp_path)!r}); from vstpreset.cli import main"
    command = [sys.executable, "-c", f"{code}; sys.exit(main())", "render"]
    command += [editors("Panel", "VST2")[0], "--duration", "0.1", "--dry-run", "-o", "a.wav"]
    assert subprocess.run(command, capture_output=True).returncode == 0
    failed = subprocess.run([*command, "--editor"], capture_output=True, text=True)
    assert failed.stderr.startswith("error: Plugin windows need the glfw package")
