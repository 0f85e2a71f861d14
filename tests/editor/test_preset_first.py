"""`edit PRESET` opens the window of the plugin that it finds."""

import subprocess
import sys

import pytest

import vstpreset
from tests.editor.conftest import Command
from vstpreset.host import open_plugin

pytestmark = pytest.mark.native


@pytest.mark.parametrize(
    ("given", "saved"), [("a.vstpreset",) * 2, ("a.fxp",) * 2, ("a.fxp", "b.vstpreset")]
)
def test_the_output_holds_the_preset(cli, x11, zam_pairs, install, folder, given, saved):
    pair = zam_pairs["ZamCompX2"]
    install(pair.vst2, pair.vst3)
    assert cli("capture", "ZamCompX2", "-o", folder / given, "--set", "Ratio=7").code == 0
    assert cli("plugins", "--scan").code == 0
    words = [sys.executable, "-m", "vstpreset", "edit", given, "-o", saved, "--force"]
    pipes = dict.fromkeys(("stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(words, cwd=folder, text=True, **pipes) as process:
        try:
            run = Command(process, x11, "ZamCompX2").close()
        finally:
            process.kill()
    assert (run.code, "converted" in run.err) == (0, given != saved)
    with open_plugin(pair.vst2 if saved.endswith(".fxp") else pair.vst3) as plugin:
        plugin.restore(vstpreset.read(folder / saved))
        assert float(plugin.get("Ratio").text) == pytest.approx(7)
