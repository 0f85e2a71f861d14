import gc
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from tests.host.helpers import noise, saved, state, worker_of
from tests.processes import is_gone, wait_for
from vstpreset.host import (
    Automation,
    PluginCrashError,
    PluginLoadError,
    PluginTimeoutError,
    open_plugin,
    scan,
)

TIMEOUT = 2
DEATHS = {"crash": PluginCrashError, "exit": PluginCrashError, "hang": PluginTimeoutError}
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


@pytest.mark.parametrize("fault", DEATHS)
def test_a_fault_names_plugin_and_call_and_the_next_call_works(suite, fault):
    plugin = suite("Faulty", timeout=TIMEOUT)
    plugin.set_values({0: 0.1})
    worker = worker_of(plugin)
    with pytest.raises(DEATHS[fault], match=r"^Faulty (crashed|hung) in IComponent::setState"):
        plugin.restore(state(plugin, f"!{fault}"))
    assert is_gone(worker)
    assert plugin.values()[0] == 0.8
    assert plugin.apply(state(plugin, "0=0.5")).values[0] == 0.5


@pytest.mark.parametrize(
    ("fault", "call"),
    [
        ("crash-at-load", "its load-time code"),
        ("hang-at-load", "its load-time code"),
        ("exit-at-entry", "ModuleEntry|InitDll"),
        ("crash-at-factory", "GetPluginFactory"),
        ("crash-at-initialize", "IComponent::initialize"),
        ("crash-at-setActive", "IComponent::setActive"),
    ],
)
def test_a_fault_while_opening_names_file_and_call(suite_vst3, faulty_copy, fault, call):
    # Windows turns a crash in a DLL's initializer into a failure to load it.
    refused = os.name == "nt" and fault == "crash-at-load"
    kind = PluginLoadError if refused else DEATHS[fault.partition("-")[0]]
    with pytest.raises(
        kind, match=rf"Suite-{fault}.vst3 " + ("" if refused else rf"\w+ in ({call})")
    ):
        open_plugin(faulty_copy(suite_vst3, fault), "Gain", timeout=TIMEOUT)


def test_a_crash_in_a_render(suite):
    with pytest.raises(PluginCrashError, match="IAudioProcessor::process"):
        suite("Faulty").render(noise(2, 4800), [Automation(0.05, "Trigger", 0.911)])


@pytest.mark.parametrize("fault", ["crash-at-terminate", "hang-at-exit"])
def test_a_fault_while_closing_costs_nothing(suite_vst3, faulty_copy, fault):
    with open_plugin(faulty_copy(suite_vst3, fault), "Gain", timeout=TIMEOUT) as plugin:
        worker = worker_of(plugin)
    assert is_gone(worker)


@pytest.mark.parametrize("fault", ["crash-at-terminate", "hang-at-terminate"])
def test_nor_does_it_fail_a_reset_or_a_render(suite_vst3, faulty_copy, fault):
    with open_plugin(faulty_copy(suite_vst3, fault), "Gain", timeout=TIMEOUT) as plugin:
        initial, signal = plugin.values(), noise(2, 4800)
        before = plugin.render(signal).outputs[0]
        plugin.set(0, normalized=0.125)
        assert (plugin.render(signal).outputs[0] != before).any()
        assert plugin.values()[0] == 0.125

        plugin.reset()

        assert plugin.values() == initial


def test_the_timeout_is_for_one_call_and_not_for_idling(suite):
    plugin = suite("Gain", timeout=1, settle=1.5)
    time.sleep(1.5)
    assert plugin.apply(state(plugin, "0=0.5")).values[0] == 0.5


def test_a_death_between_calls_is_reported_rather_than_hidden(suite):
    plugin = suite("Gain")
    plugin.set_values({0: 0.1})
    worker = worker_of(plugin)
    worker.kill()
    wait_for(lambda: is_gone(worker))
    with pytest.raises(PluginCrashError, match="between calls"):
        plugin.capture()


def test_what_a_plugin_prints_goes_nowhere(suite, capfd):
    plugin = suite("Faulty")
    assert plugin.apply({"Trigger": 0.944, "Gain": 0.5}).values[0] == 0.5
    plugin.close()
    assert capfd.readouterr() == ("", "")


def test_a_crash_report_quotes_the_last_words_harmlessly(suite, monkeypatch):
    monkeypatch.setenv("VSTPRESET_TEST_FAULT", "chatter-at-setState")
    plugin = suite("Faulty")
    with pytest.raises(PluginCrashError, match="last printed 'test plugin chatter") as raised:
        plugin.restore(state(plugin, "!crash"))
    assert "\x1b" not in str(raised.value)


def test_a_forgotten_plugin_takes_its_worker_with_it(suite_vst3):
    plugin = open_plugin(suite_vst3, "Gain")
    worker = worker_of(plugin)
    del plugin
    gc.collect()
    assert is_gone(worker)


def run_script(tmp_path, text, *arguments):
    script = tmp_path / "script.py"
    script.write_text("import sys, vstpreset\nfrom vstpreset.host import open_plugin\n" + text)
    command = [sys.executable, "-u", script, *arguments]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True)


@pytest.mark.parametrize("fault", ["hang-at-load", "hang-at-setState", "none"])
def test_no_worker_outlives_a_killed_parent(tmp_path, suite_vst3, faulty_copy, plugin_trace, fault):
    text = (
        "import time\n"
        "plugin = open_plugin(sys.argv[1], 'Gain')\n"
        "plugin.restore(plugin.capture())\n"
        "time.sleep(600)\n"
    )
    with run_script(tmp_path, text, faulty_copy(suite_vst3, fault)) as parent:
        try:
            reached = "module.load" if fault == "hang-at-load" else "processor.setState"
            wait_for(lambda: reached in plugin_trace())
            workers = psutil.Process(parent.pid).children(recursive=True)
        finally:
            parent.kill()
    assert workers
    wait_for(lambda: all(map(is_gone, workers)))


@posix_only
def test_ctrl_c_interrupts_the_caller_who_can_carry_on(tmp_path, suite_vst3, plugin_trace):
    text = (
        "import signal\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "plugin = open_plugin(sys.argv[1], 'Faulty')\n"
        "try:\n"
        "    plugin.restore(vstpreset.Vst3Preset(plugin.plugin_class.id, b'!hang'))\n"
        "except KeyboardInterrupt:\n"
        "    print(plugin.values()[0])\n"
    )
    with run_script(tmp_path, text, suite_vst3) as parent:
        wait_for(lambda: "processor.setState" in plugin_trace())
        os.killpg(parent.pid, signal.SIGINT)
        assert parent.communicate(timeout=30)[0] == "0.8\n"


@posix_only
def test_the_worker_ignores_ctrl_c(suite):
    plugin = suite("Gain")
    plugin.set_values({0: 0.1})
    worker_of(plugin).send_signal(signal.SIGINT)
    assert saved(plugin)[0] == 0.1


def test_a_script_needs_no_main_guard_and_loads_no_native_code(tmp_path, suite_vst3):
    text = (
        "with open_plugin(sys.argv[1], 'Gain') as plugin:\n"
        "    print(plugin.apply({0: 0.5}).values[0], {'numpy', '_cffi_backend'} & set(sys.modules))"
    )
    with run_script(tmp_path, text, suite_vst3) as parent:
        assert parent.communicate(timeout=60)[0] == "0.5 set()\n"


def test_the_worker_imports_nothing_from_the_current_folder(suite, tmp_path, monkeypatch):
    (tmp_path / "pickle.py").write_text("raise SystemExit(3)")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", ["", *sys.path])
    assert suite("Gain").values()[0] == 0.8


def test_plugins_outlive_the_threads_that_opened_them(suite_vst3, suite):
    def work(number):
        plugin = open_plugin(suite_vst3, "Gain")
        for step in range(100):
            value = (number * 100 + step) / 1000
            assert plugin.apply({0: value}).values[0] == value
            assert shared.apply({0: value}).values[0] == value
        return plugin

    shared = suite("Gain")
    with ThreadPoolExecutor(3) as pool:
        plugins = list(pool.map(work, range(3)))
    for number, plugin in enumerate(plugins):
        with plugin:
            assert plugin.values()[0] == (number * 100 + 99) / 1000


def test_a_scan_survives_whatever_it_meets(suite_vst3, legacy_vst3, faulty_copy, tmp_path):
    (tmp_path / "text.vst3").write_text("hello")
    paths = [
        legacy_vst3,
        faulty_copy(suite_vst3, "crash-at-factory"),
        faulty_copy(suite_vst3, "hang-at-entry"),
        tmp_path / "text.vst3",
        tmp_path / "absent.vst3",
        faulty_copy(legacy_vst3, "crash-at-exit"),
        suite_vst3,
    ]
    results = list(scan(paths, timeout=TIMEOUT))
    assert [each.path for each in results] == paths
    (hang,) = results[2].error.notes
    assert (hang.code, hang.options) == ("hang", (("timeout", ""),))
    assert str(results[2].error) == f"{paths[2]} {hang.facts['reason']}"
    assert [each.error and type(each.error) for each in results] == [
        *(None, PluginCrashError, PluginTimeoutError, PluginLoadError, PluginLoadError, None, None)
    ]
    assert [each.name for each in results[5].classes] == ["Legacy", "Ancestor"]
    found = {each.name: each for each in results[6].classes}
    assert found["Heir"].replaces == (results[0].classes[1].id,)
    assert found["Gain"].replaces == ()


def test_one_worker_scans_many_modules(zam_pairs):
    before, workers = set(psutil.Process().children()), set()
    for result in scan(pair.vst3 for pair in zam_pairs.values()):
        workers |= set(psutil.Process().children()) - before
        assert [each.name for each in result.classes] == [result.path.stem]
    assert len(workers) == 1
    assert is_gone(workers.pop())


RENDERING_A_VST2 = """
import sys
from vstpreset.host import open_plugin
with open_plugin(sys.argv[1]) as plugin:
    plugin.render(duration=0.01)
print([name for name in sys.modules if "cffi" in name or ".host.worker" in name])
"""


def test_the_parent_loads_none_of_the_workers_code(vst2_plugin):
    command = [sys.executable, "-c", RENDERING_A_VST2, vst2_plugin("Chunk")]
    assert subprocess.check_output(command).strip() == b"[]"
