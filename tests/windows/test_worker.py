"""What tests/host/worker/test_isolation.py, which also runs here, cannot ask on other systems."""

import re
import subprocess
import sys
import time

import psutil
import pytest

from tests.host.worker.test_isolation import run_script
from tests.processes import is_gone, wait_for
from vstpreset.host import PluginCrashError, PluginTimeoutError, open_plugin
from vstpreset.host.process import Worker


def last_words(path):
    with pytest.raises(PluginCrashError, match=r"InitDll \(access violation\)") as raised:
        open_plugin(path)
    return re.search("last printed '(.*)'", str(raised.value))[1]


def test_the_worker_is_the_interpreter_and_not_a_venvs_launcher(habit):
    path, worker = habit("pid"), Worker(20)
    with pytest.raises(PluginCrashError, match=f"last printed 'pid={worker.pid}'"):
        worker.request("load", path)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("crash", "access violation"),
        ("recurse", "stack overflow"),
        ("illegal", "illegal instruction"),
        ("throw", "uncaught C++ exception"),
    ],
)
def test_a_crash_is_named_without_waiting_for_a_dialog(habit, name, cause):
    with pytest.raises(PluginCrashError, match=re.escape(f"crashed in InitDll ({cause})")):
        open_plugin(habit(name), timeout=20)


def test_plugins_get_an_ole_apartment_and_no_error_dialogs(habit):
    # Critical errors, crashes and files that are not found.
    assert last_words(habit("describe")) == "errors=0x8003 sta=1"


def test_a_plugin_that_waits_for_the_user_times_out_and_is_gone(habit):
    path, worker = habit("dialog"), Worker(3)
    process = psutil.Process(worker.pid)
    with pytest.raises(PluginTimeoutError, match="hung in InitDll"):
        worker.request("load", path)
    assert is_gone(process)


def test_the_standard_handles_do_not_lead_to_our_pipes(habit):
    assert last_words(habit("handles")) == "written to the handle"


def test_a_plugins_helper_program_does_not_hide_the_crash(habit, monkeypatch):
    command = [sys._base_executable, "-c", "import time; time.sleep(120)"]
    monkeypatch.setenv("VSTPRESET_TEST_HELPER", subprocess.list2cmdline(command))
    helper = psutil.Process(int(last_words(habit("helper")).removeprefix("helper=")))
    assert not is_gone(helper)
    helper.kill()


def test_no_worker_outlives_the_interpreter_behind_a_launcher(tmp_path, suite_vst3, plugin_trace):
    text = (
        "import os\n"
        "plugin = open_plugin(sys.argv[1], 'Faulty')\n"
        "print(os.getpid(), plugin._supervisor.worker.pid)\n"
        "plugin.restore(vstpreset.Vst3Preset(plugin.plugin_class.id, b'!hang'))\n"
    )
    with run_script(tmp_path, text, suite_vst3) as launcher:
        parent, worker = (psutil.Process(int(pid)) for pid in launcher.stdout.readline().split())
        wait_for(lambda: "processor.setState" in plugin_trace())
        parent.kill()
    wait_for(lambda: is_gone(worker))


def test_ctrl_c_does_not_wait_for_a_hung_plugin(tmp_path, suite_vst3):
    # Windows, too, calls the handler from another thread, which interrupts no read.
    text = (
        "import signal, threading\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "plugin = open_plugin(sys.argv[1], 'Faulty', timeout=90)\n"
        "threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start()\n"
        "try:\n"
        "    plugin.restore(vstpreset.Vst3Preset(plugin.plugin_class.id, b'!hang'))\n"
        "except KeyboardInterrupt:\n"
        "    print(plugin.values()[0])\n"
    )
    start = time.monotonic()
    with run_script(tmp_path, text, suite_vst3) as parent:
        assert parent.communicate()[0] == "0.8\n"
    assert time.monotonic() - start < 90, "it was the timeout that ended the wait"
