"""Debian's Zam plugins, whose VST2s save values and whose VST3s save text."""

import random
from pathlib import Path

import pytest

import vstpreset
from tests import peers
from tests.notes import facts
from tests.proof.helpers import fxp
from vstpreset import Vst2Program
from vstpreset.host import open_plugin

pytestmark = pytest.mark.usefixtures("zam_installed")

PRESETS_EACH = 3


def random_presets(path, seed):
    with open_plugin(path) as plugin:
        plugin_id, count = int(plugin.plugin_class.id, 16), len(plugin.parameters)
    chance = random.Random(seed)
    return [
        Vst2Program(plugin_id=plugin_id, values=tuple(chance.random() for _ in range(count)))
        for _ in range(PRESETS_EACH if count else 0)
    ]


def test_one_command_migrates_every_pair_as_dawdreamer_reads_it(zam_pairs, tmp_path, cli):
    old, new = tmp_path / "old", tmp_path / "new"
    for name, pair in zam_pairs.items():
        for number, preset in enumerate(random_presets(pair.vst2, name)):
            preset.write(old / name / f"{number}.fxp")
    names = sorted(folder.name for folder in old.iterdir())
    assert len(names) >= 16

    run = cli("convert", old, "-o", new, "--plugin", "auto", "--verify", "audio", "--json")

    assert len(run.records) == len(names) * PRESETS_EACH
    for record in run.records:
        assert (record["status"], record["route"]) == ("written", "parameters")
        if record["proof"] == "audio":
            assert (record["sound"], record["residual_db"] <= -60) == ("same", True)
        else:
            assert record["proof"] == "parameters"
            assert record["sound"] in ("alike", "unknown"), record
    assert sum(record["proof"] == "audio" for record in run.records) >= 0.8 * len(run.records)
    for name in names:
        pair = zam_pairs[name]
        before = peers.load_presets("dawdreamer", pair.vst2, sorted((old / name).iterdir()))
        after = peers.load_presets("dawdreamer", pair.vst3, sorted((new / name).iterdir()))
        for was, now in zip(before, after, strict=True):
            assert_same_settings(was, now, pair.vst3)


def assert_same_settings(was, now, vst3):
    with open_plugin(vst3) as plugin:
        settings = {parameter.name for parameter in plugin.parameters if parameter.replayable}
    # The VST3 lists the same parameters in the same order, after some of its wrapper's.
    shift = next(n for n, name in enumerate(now.names) if name.startswith(was.names[0]))
    compared = 0
    for index, value in enumerate(was.values):
        name = now.names[index + shift]
        if name in settings:
            assert now.values[index + shift] == pytest.approx(value, abs=1e-5), (vst3.name, name)
            compared += 1
    assert compared == len(settings)


def test_values_pair_by_order_without_the_old_plugin(zam_pairs, migrate, monkeypatch, home):
    pair = zam_pairs["ZamComp"]
    (preset, *_) = random_presets(pair.vst2, 1)
    with_old = migrate({"a.fxp": preset}, plugin=pair.vst3)["a"]
    monkeypatch.delenv("VST_PATH")
    monkeypatch.setenv("VSTPRESET_DB", str(home / "other.db"))

    alone = migrate({"a.fxp": preset}, plugin=pair.vst3)["a"]

    assert facts(alone, "paired")["methods"] == "order"
    assert facts(with_old, "paired")["methods"] == "name"
    assert vstpreset.read(alone.output) == vstpreset.read(with_old.output)


def test_there_and_back_again(zam_pairs, migrate):
    pair = zam_pairs["ZaMultiComp"]
    (preset, *_) = random_presets(pair.vst2, 2)
    there = migrate({"a.fxp": preset}, plugin="auto")["a"]

    back = migrate({"a.vstpreset": vstpreset.read(there.output)}, plugin="auto", to="fxp")["a"]

    assert (back.route, back.proof) == ("parameters", "audio")
    with open_plugin(pair.vst2) as plugin:
        first = plugin.apply(preset).values
        plugin.reset()
        assert plugin.apply(vstpreset.read(back.output)).values == pytest.approx(first, abs=1e-6)


def test_another_zam_plugins_preset_is_foreign(zam_pairs, migrate):
    (preset, *_) = random_presets(zam_pairs["ZamDelay"].vst2, 3)  # as many values as ZamComp

    result = migrate({"a.fxp": preset}, plugin=zam_pairs["ZamComp"].vst3)["a"]

    assert (result.status, result.cause) == ("failed", "foreign")


def test_a_plugin_that_is_not_installed_has_no_target(migrate):
    result = migrate({"a.fxp": fxp("None", (0.5,))}, plugin="auto")["a"]

    assert (result.cause, "'None'" in result.message) == ("no-target", True)


def test_dawdreamer_loads_the_banks_we_write(zam_pairs, migrate):
    pair = zam_pairs["ZamEQ2"]
    (preset, *_) = random_presets(pair.vst2, 4)

    result = migrate({"a.fxp": preset}, to="fxb")["a"]

    (loaded,) = peers.run(
        "dawdreamer", pair.vst2, [peers.Job(state=Path(result.output).read_bytes())]
    )
    assert loaded.values[:3] == pytest.approx(preset.values[:3], abs=1e-6)
