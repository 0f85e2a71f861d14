"""Our macOS branches, run on Linux against core_foundation.cpp. No Mac is involved."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.library.making import header, write
from tests.plugins.fixtures import LAYOUT, missing

pytestmark = pytest.mark.native

AS_A_MAC = """
import json, pathlib, sys
import vstpreset.host.worker.shared_library as loader
sys.platform, loader.CORE_FOUNDATION = "darwin", sys.argv[1]
from vstpreset.system.host_settings import HostSettings
from vstpreset.host.backends import open_module
from vstpreset.host.worker.native import system_function
from vstpreset.host.worker.requests import RequestHandler

def count(name):
    return system_function(sys.argv[1], name, "int(*)(void)")()

handler = RequestHandler(open_module)
try:
    result = handler.open(pathlib.Path(sys.argv[2]), sys.argv[3] or None, HostSettings(60, 0)).name
    handler.set_values({0: 0.5})
    handler.unload()
except loader.PluginLoadError as error:
    result = str(error)
# The name of the run loop's mode is kept for good.
kept = "vstpreset.host.worker.message_loop" in sys.modules
print(json.dumps([result, count("liveObjects") - kept, count("runLoopRuns")]))
"""


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    """`load(path)` gives the plugin's name or the error, and how often the run loop ran."""
    if sys.platform != "linux" or not shutil.which("g++"):
        missing("g++ for Linux", linux_only=True)
    library = tmp_path_factory.mktemp("mac") / "CoreFoundation.so"
    source = Path(__file__).with_name("core_foundation.cpp")
    subprocess.run(["g++", "-std=c++17", "-shared", "-fPIC", source, "-o", library], check=True)

    def run(path, class_name=""):
        command = [sys.executable, "-c", AS_A_MAC, library, path, class_name]
        result, unreleased, loop_runs = json.loads(subprocess.check_output(command))
        assert unreleased == 0
        return result, loop_runs

    return run


def bundle(path, content):
    return write(path / "Contents" / "MacOS" / path.stem, content)


@pytest.mark.parametrize("inner", [False, True], ids=["bundle", "its executable"])
def test_a_vst3_is_entered_run_and_left(load, suite_vst3, tmp_path, plugin_trace, inner):
    path = tmp_path / "Größe 音.vst3"
    executable = bundle(path, LAYOUT.binary_in(suite_vst3).read_bytes())

    name, loop_runs = load(executable if inner else path, "Gain")

    calls = plugin_trace()
    assert (name, loop_runs > 0) == ("Gain", True)
    assert calls.index("module.entry") < calls.index("module.factory")
    assert calls[-1] == "module.exit live=0"


def test_a_vst2_bundle(load, vst2_plugin, tmp_path):
    bundle(tmp_path / "A.vst", vst2_plugin("Values").read_bytes())
    assert load(tmp_path / "A.vst")[0] == "Values"


def test_a_failure_gives_the_systems_reason_or_the_processor(load, tmp_path):
    bundle(tmp_path / "Damaged.vst3", header("x86_64-macos"))
    bundle(tmp_path / "Silicon.vst3", header("arm64-macos"))
    write(tmp_path / "Windows.vst3", header("x86_64-win"))

    assert "(The bundle “Damaged” failed)" in load(tmp_path / "Damaged.vst3")[0]
    assert "built for arm64-macos" in load(tmp_path / "Silicon.vst3")[0]
    assert "built for x86_64-win" in load(tmp_path / "Windows.vst3")[0]
