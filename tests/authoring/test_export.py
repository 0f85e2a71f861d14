import os
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import vstpreset
from tests import peers
from tests.host.helpers import values_in
from tests.plugins.fixtures import LAYOUT, built
from vstpreset import Vst2Bank, Vst2Program
from vstpreset.authoring.export import Export, ExportOptions, file_stems
from vstpreset.authoring.setup import Setup
from vstpreset.host import Exportable, open_plugin
from vstpreset.library import user_location
from vstpreset.system.names import collision_key

GAINS = {"Init": 0.8, "Loud": 0.9, "Lead_Solo_ 1": 0.6, "Größe 音": 0.4, "loud (2)": 1}


def files(folder):
    return {path.relative_to(folder).as_posix(): path for path in folder.rglob("*.*")}


def values_bank(*gains):
    plugin_id = int.from_bytes(b"TVal")
    programs = (Vst2Program(plugin_id=plugin_id, name="Mine", values=(g, 0, 1, 0)) for g in gains)
    return Vst2Bank(plugin_id=plugin_id, programs=tuple(programs))


@pytest.mark.parametrize("name", ["Programs", "PlainPrograms"])
def test_writes_each_program_proven(cli, suite_vst3, tmp_path, steinberg_reader, name):
    run = cli("export", suite_vst3, "--class", name, "-o", tmp_path, "--json")
    assert run.code == 0
    assert {(r["status"], r["route"], r["proof"]) for r in run.records} == {
        ("written", "capture", "state")
    }
    presets = {path.stem: vstpreset.read(path) for path in tmp_path.iterdir()}
    assert {stem: values_in(p.component)[0] for stem, p in presets.items()} == pytest.approx(GAINS)
    assert presets["Lead_Solo_ 1"].info["Name"] == "Lead/Solo: 1"
    assert all(verdict.accepted for verdict in steinberg_reader(list(tmp_path.iterdir())))
    assert "identical" not in run.err


def test_a_peer_reads_juces_programs_apart(cli, juce_pair, tmp_path):
    records = cli("export", juce_pair.vst3, "-o", tmp_path, "--json").records
    assert [each["name"] for each in records] == ["Init", "Slap", "Comb", "Crush"]
    loaded = peers.load_presets("pedalboard", juce_pair.vst3, [each["output"] for each in records])
    assert len({tuple(each.values[:4]) for each in loaded}) == 4


@pytest.mark.parametrize("what", ["programs", "program-data"])
def test_several_lists_get_a_folder_each(cli, suite_vst3, tmp_path, what):
    assert cli("export", suite_vst3, "--class", "Units", "--what", what, "-o", tmp_path).code == 0
    names = "Tones/Keys", "Tones/Bass", "Tones/Pad", "Kits/Rock", "Kits/Jazz"
    assert set(files(tmp_path)) == {f"{name}.vstpreset" for name in names}
    bass = vstpreset.read(tmp_path / "Tones" / "Bass.vstpreset")
    assert bass.info["MusicalInstrument"] == "Bass|Synth Bass"
    assert bass.program_id == (100 if what == "program-data" else None)
    assert values_in(bass.payload)[10] == 0.75


def test_unit_data(cli, suite_vst3, tmp_path):
    run = cli(
        "export", suite_vst3, "--class", "Units", "--what", "unit-data", "-o", tmp_path, "--json"
    )
    ids = {each["name"]: vstpreset.read(each["output"]).program_id for each in run.records}
    assert ids == {"Layer A": 1, "Layer B": 2, "Filter": 3}
    assert {each["proof"] for each in run.records} == {"none"}


def test_a_rerun_resumes_and_keeps_what_is_not_its_own(cli, suite_vst3, tmp_path):
    command = ("export", suite_vst3, "--class", "Programs", "-o", tmp_path, "--json")
    assert len(cli(*command, "--dry-run").records) == 5
    assert files(tmp_path) == {}
    cli(*command)
    first = {name: path.read_bytes() for name, path in files(tmp_path).items()}
    (tmp_path / "loud (2).vstpreset").unlink()
    (tmp_path / "Init.vstpreset").write_bytes(b"precious")
    run = cli(*command)
    assert [each["status"] for each in run.records] == ["skipped"] * 4 + ["written"]
    assert (tmp_path / "Init.vstpreset").read_bytes() == b"precious"
    assert "had the name of a different file" in run.err
    cli(*command, "--force")
    assert {name: path.read_bytes() for name, path in files(tmp_path).items()} == first


def test_install(cli, suite_vst3, vst2_plugin):
    assert cli("export", vst2_plugin("Chunk"), "--install").code == 2
    assert cli("export", suite_vst3, "--class", "Programs", "--install").code == 0
    expected = {f"vstpreset tests/Programs/{stem}.vstpreset" for stem in GAINS}
    assert set(files(Path(user_location()))) == expected


def test_splits_an_opaque_bank(cli, vst2_plugin, tmp_path):
    plugin, bank, out = vst2_plugin("Chunk"), tmp_path / "bank.fxb", tmp_path / "out"
    cli("capture", plugin, "--program", 3, "--set-normalized", "Gain=0.125", "-o", bank)
    assert cli("export", plugin, "--preset", bank, "-o", out).code == 0
    gains = {path.stem: values_in(vstpreset.read(path).chunk)[0] for path in out.glob("*.fxp")}
    assert gains == pytest.approx(GAINS | {"Größe 音": 0.125})


def test_simple_decoders_programs(cli, simple_decoder_vst2, tmp_path):
    run = cli("export", simple_decoder_vst2, "-o", tmp_path, "--json")
    assert [each["proof"] for each in run.records] == ["state"] * 11
    assert len({vstpreset.read(path).chunk for path in tmp_path.iterdir()}) == 11


def test_warns_when_all_programs_are_the_same(cli, vst2_plugin, tmp_path):
    values_bank(*[0.5] * 5).write(bank := tmp_path / "bank.fxb")
    run = cli("export", vst2_plugin("Values"), "--preset", bank, "-o", tmp_path / "out")
    assert (run.code, len(files(tmp_path / "out"))) == (0, 5)
    assert "all 5 programs came out identical" in run.err


def test_a_death_costs_one_item_and_the_bank_is_loaded_again(vst2_plugin, tmp_path, monkeypatch):
    path, order = vst2_plugin("Chunk"), ExportOptions(str(tmp_path))
    with open_plugin(path) as plugin:
        plugin.select_program(4)
        plugin.set("Gain", normalized=0.125)
        bank = plugin.capture(bank=True)
    with open_plugin(path) as plugin:
        export = plugin.export

        def export_or_crash(item):
            if item.number == 1:
                plugin.restore(Vst2Program(plugin_id=bank.plugin_id, chunk=b"!crash"))
            return export(item)

        monkeypatch.setattr(plugin, "export", export_or_crash)
        order = order._replace(setup=Setup(bank))
        results = list(Export(plugin, order, lambda: open_plugin(path)).results())
    assert [each.cause for each in results] == [None, "crash", None, None, None]
    assert values_in(vstpreset.read(results[4].output).chunk)[0] == 0.125


def test_a_program_that_the_plugin_ignores_is_not_written(cli, vst2_plugin, tmp_path):
    run = cli("export", vst2_plugin("Deaf"), "-o", tmp_path, "--json")
    assert (run.code, files(tmp_path)) == (1, {})
    assert "does not load again" in run.records[0]["message"]


def test_nothing_to_export_is_said(cli, suite_vst3, tmp_path):
    run = cli("export", suite_vst3, "--class", "Programs", "--what", "unit-data", "-o", tmp_path)
    assert (run.code, run.out) == (0, "")
    assert "Try --what programs" in run.err


@pytest.mark.parametrize("arguments", [(), ("-o", "x", "--install"), ("-o", "x", "--what", "all")])
def test_wrong_usage_loads_nothing(cli, suite_vst3, plugin_trace, arguments):
    assert cli("export", suite_vst3, "--class", "Programs", *arguments).code == 2
    assert plugin_trace() == []


names = st.sampled_from(["", "..", "a", "A", "a (2)", "CON", "/x", "é", "e\u0301"]) | st.text(
    max_size=4
)


@given(st.lists(st.tuples(names, st.lists(names, max_size=6)), max_size=3))
def test_names_are_distinct_and_stay_in_the_folder(lists):
    items = [
        Exportable("programs", list_id, number, name, group)
        for list_id, (group, programs) in enumerate(lists)
        for number, name in enumerate(programs)
    ]
    stems = file_stems(items)
    assert len(set(map(collision_key, stems))) == len(items)
    for item, stem in zip(items, stems, strict=True):
        parts = stem.split(os.sep)
        assert len(parts) == 1 + bool(item.group)
        assert all(part and part[0] != "." and part != "CON" for part in parts)


def test_a_program_that_is_never_selected_claims_no_proof(cli, tmp_path):
    records = cli(
        "export", built(LAYOUT.vst2("Stuck", "hosting")), "-o", tmp_path, "--json"
    ).records
    assert [(each["status"], each["proof"]) for each in records[1:]] == [("failed", "none")] * 3
    assert list(files(tmp_path)) == ["P0.fxp"]
