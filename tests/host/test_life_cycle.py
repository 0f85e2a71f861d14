import os
import re
import shutil

import psutil
import pytest

from tests.host.helpers import noise, random_values, state, worker_of
from tests.plugins.fixtures import LAYOUT
from vstpreset import ClassId, Error, UsageError
from vstpreset.host import PluginLoadError, open_plugin

pytestmark = pytest.mark.native

GAIN_ID = ClassId.from_bytes(b"TestPGain".ljust(16, b"\0"))


def test_calls_come_in_the_order_the_sdk_prescribes(suite_vst3, plugin_trace):
    open_plugin(suite_vst3, "Gain").close()
    calls = [line for line in plugin_trace() if not line.startswith("factory")]
    assert calls == [
        "module.load",
        "module.entry",
        "module.factory",
        "processor.create",
        "processor.setIoMode",
        "processor.initialize",
        "controller.create",
        "controller.initialize",
        "controller.setComponentHandler 1",
        "processor.connect",
        "controller.connect",
        "processor.setBusArrangements",
        "processor.setupProcessing",
        "processor.activateBus",
        "processor.activateBus",
        "processor.getState",
        "controller.setComponentState",
        "processor.setActive 1",
        "processor.setProcessing 1",
        "processor.setProcessing 0",
        "processor.setActive 0",
        "controller.disconnect",
        "processor.disconnect",
        "controller.setComponentHandler 0",
        "controller.terminate",
        "controller.destroy",
        "processor.terminate",
        "processor.destroy",
        "module.exit live=0",
    ]


@pytest.mark.parametrize("name", ["Single", "Messages", "Units", "Synth", "Successor", "Timed"])
def test_all_is_released_and_done_on_one_thread(suite_vst3, plugin_trace, name):
    with open_plugin(suite_vst3, name) as plugin:
        plugin.describe()
        plugin.restore(state(plugin, "0=0.25"))
        plugin.remap(GAIN_ID, [0])
        plugin.render(duration=0.01)
        plugin.reset()
    assert plugin_trace()[-1] == "module.exit live=0"
    assert not [line for line in plugin_trace() if "other-thread" in line]


def test_a_single_component_is_its_own_controller(suite):
    assert "separate-controller" not in suite("Single").describe().flags
    assert "separate-controller" in suite("Gain").describe().flags


def test_messages_pass_between_the_parts(suite):
    plugin = suite("Messages")
    assert plugin.get("Linked").normalized == 1
    assert plugin.apply(state(plugin, "0=0.25")).values[0] == 0.25


@pytest.mark.parametrize(
    "wanted", ["Gain", "gAIN", GAIN_ID, GAIN_ID.lower(), GAIN_ID.swapped()], ids=range(5)
)
def test_a_class_is_chosen_by_name_or_id(suite, wanted):
    found = suite(wanted).plugin_class
    assert (found.name, found.id, found.vendor) == ("Gain", GAIN_ID, "vstpreset tests")


@pytest.mark.parametrize(("wanted", "problem"), [(None, "several"), ("Gian", "no plugin called")])
def test_an_unclear_choice_lists_the_classes(suite_vst3, wanted, problem):
    with pytest.raises(PluginLoadError, match=rf"{problem}.*: Gain \({GAIN_ID}\), ") as caught:
        open_plugin(suite_vst3, wanted)
    (note,) = caught.value.notes
    assert (note.code, note.options) == ("choose-class", (("class_name", ""),))


def test_the_oldest_factory_is_enough(opened, legacy_vst3):
    plugin = opened(legacy_vst3, "Legacy")
    assert plugin.plugin_class.vendor == "vstpreset tests"
    assert [each.name for each in plugin.describe().classes] == ["Legacy", "Ancestor"]


def test_a_renamed_bundle_or_its_bare_binary_loads(opened, suite_vst3, tmp_path, monkeypatch):
    shutil.copytree(suite_vst3, tmp_path / "Größe 音.vst3")
    monkeypatch.chdir(tmp_path)
    assert opened("Größe 音.vst3", "Gain").plugin_class.path == str(tmp_path / "Größe 音.vst3")
    assert opened(LAYOUT.binary_in(suite_vst3), "Gain").plugin_class.id == GAIN_ID


def test_what_is_no_plugin_is_named_and_leaves_no_worker(tmp_path):
    import _cffi_backend

    (tmp_path / "text.vst3").write_text("hello")
    (tmp_path / "empty.vst3").mkdir()
    before = set(psutil.Process().children())
    for path, cause in {
        tmp_path / "absent.vst3": "does not exist",
        tmp_path / "text.vst3": "cannot be loaded|is not a bundle",
        tmp_path / "empty.vst3": "no plugin binary|cannot be loaded",
        _cffi_backend.__file__: "not a VST plugin|is not a bundle",
    }.items():
        with pytest.raises(PluginLoadError, match=f"^{re.escape(str(path))}.*({cause})"):
            open_plugin(path)
    assert set(psutil.Process().children()) <= before


@pytest.mark.parametrize("options", [{"timeout": 0}, {"timeout": float("nan")}, {"settle": -1}])
def test_senseless_times_are_refused(suite_vst3, options):
    with pytest.raises(UsageError):
        open_plugin(suite_vst3, "Gain", **options)


def test_a_closed_plugin_stays_closed(suite):
    plugin = suite("Gain")
    worker = worker_of(plugin)
    plugin.close()
    plugin.close()
    assert not worker.is_running()
    with pytest.raises(Error, match="Gain has been closed"):
        plugin.values()


def test_reset_gives_a_new_instance_in_the_same_worker(suite):
    plugin = suite("Sparse")
    worker, initial = worker_of(plugin), plugin.apply()
    plugin.set_values({0: 0.1})
    plugin.reset()
    assert plugin.apply() == initial
    assert worker_of(plugin) == worker


def footprint(process):
    handles = process.num_handles() if os.name == "nt" else process.num_fds()
    return process.memory_info().rss, handles, process.num_threads(), len(process.children())


def assert_no_growth(processes, work, times, slack):
    for _ in range(times // 10):
        work()
    before = [footprint(each) for each in processes]
    for _ in range(times):
        work()
    for process, (memory, *counts) in zip(processes, before, strict=True):
        memory_now, *counts_now = footprint(process)
        assert counts_now == counts
        assert memory_now - memory < slack


@pytest.mark.parametrize("name", ["ZamComp", "Messages"])
def test_a_thousand_restores_leak_nothing(request, opened, name):
    from random import Random

    if name == "ZamComp":
        plugin = opened(request.getfixturevalue("zam_pairs")[name].vst3)
    else:
        plugin = opened(request.getfixturevalue("suite_vst3"), name)
    presets = [plugin.apply(random_values(plugin, Random(seed))).preset for seed in range(2)]

    def work():
        presets.reverse()
        assert plugin.apply(presets[0]).preset == presets[0]

    # One stream kept from each restore would be several times this.
    assert_no_growth([worker_of(plugin), psutil.Process()], work, 1000, 256 << 10)


def test_resets_and_renders_leak_nothing(suite):
    plugin, audio = suite("Messages"), noise(2, 600)

    def work():
        plugin.reset()
        plugin.render(audio)

    assert_no_growth([worker_of(plugin)], work, 300, 512 << 10)


def test_many_opens_and_closes_leak_nothing(suite_vst3):
    times = 30 if os.name == "nt" else 200  # under Wine, a process takes a second to start
    assert_no_growth(
        [psutil.Process()], lambda: open_plugin(suite_vst3, "Gain").close(), times, 1 << 20
    )
