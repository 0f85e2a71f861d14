"""Loading, scanning, shells, the life cycle and faults."""

import psutil
import pytest

from vstpreset.format import Vst2Program
from vstpreset.host import (
    PluginCrashError,
    PluginLoadError,
    PluginTimeoutError,
    WrongPluginError,
    open_plugin,
    scan,
)


def code(letters):
    return letters.encode().hex().upper()


def test_scan_names_each_plugin_and_survives_a_crash(vst2_plugin, faulty_copy):
    crashing = faulty_copy(vst2_plugin("Values"), "crash-at-entry")
    paths = [vst2_plugin("Chunk"), crashing, vst2_plugin("Synth"), vst2_plugin("Antique")]

    chunk, crashed, synth, antique = scan(paths)

    assert [each[:4] for each in chunk.classes] == [
        ("Chunk", "vstpreset tests", "VST2", code("TChk"))
    ]
    assert isinstance(crashed.error, PluginCrashError)
    assert "VSTPluginMain" in str(crashed.error)
    assert synth.classes[0].category == "Instrument"  # found through `main`
    assert antique.classes[0].name == "Antique"  # from its file


def test_scan_of_debians_plugins(zam_pairs, dragonfly_vst2, simple_decoder_vst2):
    paths = [*(pair.vst2 for pair in zam_pairs.values()), *dragonfly_vst2.values()]
    results = list(scan([*paths, simple_decoder_vst2]))

    assert [each.error for each in results] == [None] * len(results)
    assert [each.classes[0].name for each in results[: len(zam_pairs)]] == list(zam_pairs)
    assert results[-1].classes[0][:2] == ("SimpleDecoder", "IEM")


def test_a_shell_lists_its_members(vst2_plugin):
    (result,) = scan([vst2_plugin("Shell")])
    assert [(each.name, each.id) for each in result.classes] == [
        ("Member One", code("TSh1")),
        ("Member Two", code("TSh2")),
        ("Member Three", code("TSh3")),
    ]
    with pytest.raises(PluginLoadError, match=r"several plugins.*Member Two"):
        open_plugin(vst2_plugin("Shell"))


@pytest.mark.parametrize(
    ("wanted", "gain"), [("Member One", 0.25), ("TSh2", 0.5), (code("TSh3"), 0.75)]
)
def test_a_shell_opens_a_member(vst2_plugin, wanted, gain):
    with open_plugin(vst2_plugin("Shell"), wanted) as plugin:
        assert plugin.values()[0] == gain
        assert plugin.capture().identity == plugin.plugin_class.id
        # The render's own instance must be the same member.
        assert plugin.render([[1.0]]).audio[0, 0] == pytest.approx(10 ** (3 * gain - 2.4))


def test_a_member_refuses_another_members_preset(vst2_plugin):
    with open_plugin(vst2_plugin("Shell"), "TSh1") as one:
        preset = one.capture()
    with open_plugin(vst2_plugin("Shell"), "TSh2") as two, pytest.raises(WrongPluginError):
        two.restore(preset)


@pytest.mark.parametrize(("name", "member"), [("Values", None), ("Shell", "TSh1")])
def test_a_plugin_that_will_not_start(vst2_plugin, monkeypatch, name, member):
    monkeypatch.setenv("VSTPRESET_TEST_FAULT", "unlicensed")
    with pytest.raises(PluginLoadError, match="installed and licensed"):
        open_plugin(vst2_plugin(name), member)


def test_life_cycle(vst2_plugin, plugin_trace):
    with open_plugin(vst2_plugin("Values")) as plugin:
        plugin.set_values({0: 0.5})
    assert plugin_trace() == [
        "module.load",
        "module.entry",
        "effect.initialize",
        "effect.setSampleRate",
        "effect.setBlockSize",
        "effect.setActive 1",
        *["effect.process"] * 3,
        "effect.setActive 0",
        "effect.terminate",
    ]


def test_every_instance_is_closed(vst2_plugin, plugin_trace):
    with open_plugin(vst2_plugin("Shell"), "TSh1") as plugin:
        plugin.set("Gain", "-6 dB")
        plugin.render([[1.0]])
        plugin.reset()
    trace = plugin_trace()
    assert trace.count("effect.initialize") == trace.count("effect.terminate") == 6


@pytest.mark.parametrize(
    ("fault", "error"),
    [("crash", PluginCrashError), ("exit", PluginCrashError), ("hang", PluginTimeoutError)],
)
def test_a_fault_costs_one_preset(vst2_plugin, fault, error):
    def preset(text):
        return Vst2Program(plugin_id=int(code("TFlt"), 16), chunk=f"Faulty\n{text}\n".encode())

    with open_plugin(vst2_plugin("Faulty"), timeout=3) as plugin:
        with pytest.raises(error, match=r"Faulty .*effSetChunk"):
            plugin.restore(preset(f"!{fault}"))
        assert plugin.apply(preset("0=0.25\n!chatter")).values[0] == 0.25


def test_restores_and_renders_do_not_grow_the_worker(vst2_plugin):
    before = set(psutil.Process().children(recursive=True))
    with open_plugin(vst2_plugin("Chunk")) as plugin:
        workers = set(psutil.Process().children(recursive=True)) - before
        bank = plugin.capture(bank=True)
        bank.chunk += b"\0" * 100_000

        def memory_after(rounds):
            for _ in range(rounds):
                plugin.apply(bank)
                plugin.render([[1.0]], block_size=4096)
            return sum(each.memory_info().rss for each in workers)

        warm = memory_after(20)
        assert warm > 0
        assert memory_after(100) - warm < 2 << 20
