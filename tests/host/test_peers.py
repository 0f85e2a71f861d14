"""Other hosts, on the same plugins, as witnesses."""

from random import Random

import numpy as np
import pytest

import vstpreset
from tests import peers
from tests.host import call_order
from tests.host.helpers import noise, random_values, settings
from vstpreset.host import Note, open_plugin

pytestmark = pytest.mark.native


@pytest.fixture
def bundle(request):
    if request.param == "JuceEcho":
        return request.getfixturevalue("juce_pair").vst3
    return request.getfixturevalue("zam_pairs")[request.param].vst3


def by_name(plugin, values):
    return {plugin.parameter(key).name: value for key, value in values.items()}


def reachable_values(plugin, seed):
    """Random values, on the steps that a plugin may have without declaring them."""
    preset = plugin.apply(random_values(plugin, Random(seed))).preset
    plugin.reset()
    return settings(plugin, plugin.apply(preset).values)


def residual_db(ours, theirs):
    assert ours.shape == theirs.shape
    assert abs(theirs).max() > 1e-3
    return 20 * np.log10(max(np.linalg.norm(ours - theirs) / np.linalg.norm(theirs), 1e-12))


@pytest.mark.parametrize("peer", ["pedalboard", "dawdreamer"])
@pytest.mark.parametrize("bundle", ["ZamComp", "ZamGEQ31", "JuceEcho"], indirect=True)
def test_our_presets_load_in_a_peer(opened, bundle, peer, tmp_path):
    plugin = opened(bundle)
    wanted = {tmp_path / f"{n}.vstpreset": random_values(plugin, Random(n)) for n in range(3)}
    snapshots = [plugin.apply(values) for values in wanted.values()]
    for path, snapshot in zip(wanted, snapshots, strict=True):
        snapshot.preset.write(path)
    results = peers.load_presets(peer, bundle, wanted)
    for values, snapshot, result in zip(wanted.values(), snapshots, results, strict=True):
        ours = by_name(plugin, {key: snapshot.values[key] for key in values})
        assert {name: result[name] for name in ours} == pytest.approx(ours, abs=1e-5)
        assert ours == pytest.approx(by_name(plugin, values), abs=0.04)


@pytest.mark.parametrize("bundle", ["ZamComp", "ZamGEQ31", "JuceEcho"], indirect=True)
def test_a_peers_presets_load_in_ours(opened, bundle, tmp_path):
    plugin = opened(bundle)
    wanted = {
        tmp_path / f"{n}.vstpreset": by_name(plugin, reachable_values(plugin, n)) for n in range(3)
    }
    plugin.reset()
    results = peers.save_presets("pedalboard", bundle, wanted)
    for (path, values), result in zip(wanted.items(), results, strict=True):
        plugin.restore(vstpreset.read(path))
        ours = {name: plugin.get(name).normalized for name in values}
        assert ours == pytest.approx(values, abs=1e-5)
        assert ours == pytest.approx({name: result[name] for name in values}, abs=1e-5)


@pytest.mark.parametrize("peer", ["pedalboard", "dawdreamer"])
@pytest.mark.parametrize("bundle", ["ZamCompX2", "ZamEQ2", "JuceEcho"], indirect=True)
def test_an_effect_sounds_as_in_a_peer(opened, bundle, peer, tmp_path):
    plugin = opened(bundle)
    audio = noise(plugin.buses()[0].channels, 48 * peers.BLOCK_SIZE)
    untouched = plugin.render(audio).audio
    plugin.select_program(1)
    plugin.capture().write(tmp_path / "a.vstpreset")
    theirs = peers.render(peer, bundle, audio, preset=tmp_path / "a.vstpreset")
    assert residual_db(plugin.render(audio).audio, theirs) < -100
    assert residual_db(untouched, theirs) > -30


def test_an_instrument_sounds_as_in_a_peer(suite, suite_vst3):
    notes, frames = [(60, 100, 100, 3000), (67, 50, 1500, 4000)], 12 * peers.BLOCK_SIZE
    rate = peers.SAMPLE_RATE
    events = [Note(start / rate, size / rate, pitch, force) for pitch, force, start, size in notes]
    ours = suite("Synth").render(events=events, duration=frames / rate).audio
    silence = np.zeros((2, frames))
    theirs = peers.render("pedalboard", suite_vst3, silence, notes=notes, class_name="Synth")
    assert residual_db(ours, theirs) < -100


@pytest.mark.parametrize(
    ("peer", "kind"), [("pedalboard", "VST3"), ("dawdreamer", "VST3"), ("dawdreamer", "VST2")]
)
def test_our_calls_come_in_a_peers_order(
    plugin_trace, suite_vst3, vst2_plugin, tmp_path, peer, kind
):
    path, name = (suite_vst3, "Gain") if kind == "VST3" else (vst2_plugin("Chunk"), "Chunk")
    preset = tmp_path / ("a.vstpreset" if kind == "VST3" else "a.fxp")
    with open_plugin(path, name) as plugin:
        plugin.capture().write(preset)
    audio = np.ones((2, peers.BLOCK_SIZE))
    _, played = peers.run(peer, path, [peers.Job(audio=audio), peers.Job(preset, audio=audio)])
    with_preset = call_order.of_last_instance(plugin_trace())
    peers.run(peer, path, [peers.Job(state=played.state, audio=audio)])
    with_state = call_order.of_last_instance(plugin_trace())
    assert call_order.ours(path, name, plugin_trace) == (with_preset, with_state)
