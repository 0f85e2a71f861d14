"""`info`, `check` and `diff` with --plugin."""

import pytest

from tests.proof.helpers import fxp, suite_preset
from vstpreset.host import open_plugin


@pytest.fixture
def zamcomp(zam_pairs, tmp_path):
    with open_plugin(zam_pairs["ZamComp"].vst3) as plugin:
        for name, level in (("a", -12), ("b", -18)):
            plugin.set("Threshold", plain=level)
            plugin.capture().write(tmp_path / f"{name}.vstpreset")
    return zam_pairs["ZamComp"]


def test_diff_speaks_in_the_plugins_terms(zamcomp, tmp_path, cli):
    files = tmp_path / "a.vstpreset", tmp_path / "b.vstpreset"

    run = cli("diff", *files, "--plugin", zamcomp.vst3, "--json")

    first = run.records[0]
    assert first["what"] == "Threshold"
    assert [float(first[side].removesuffix(" dB")) for side in ("old", "new")] == [-12, -18]
    assert [record["what"] for record in run.records[1:]] == ["Comp"]


@pytest.mark.usefixtures("zam_installed")
def test_diff_across_formats(zamcomp, tmp_path, cli):
    cli("convert", tmp_path / "a.vstpreset", "--to", "fxp", "--plugin", zamcomp.vst2)

    run = cli("diff", tmp_path / "a.fxp", tmp_path / "b.vstpreset", "--plugin", "auto", "--json")

    assert [record["what"] for record in run.records[:2]] == ["Threshold", "kind"]


@pytest.mark.usefixtures("zam_installed")
def test_info_lists_the_values(zamcomp, tmp_path, cli):
    (record,) = cli("info", tmp_path / "b.vstpreset", "--plugin", "ZamComp", "--json").records

    plain = {parameter["name"]: parameter["plain"] for parameter in record["parameters"]}
    assert plain["Threshold"] == pytest.approx(-18, abs=1e-4)


def test_check_proves_each_preset_as_it_is(suite_vst3, tmp_path, cli):
    for name, preset in {
        "1 good": suite_preset("Gain", b"Gain\n0=0.5\n"),
        "2 default": suite_preset("Gain", b"Gain\n"),
        "3 refused": suite_preset("Gain", b"Else\n"),
        "4 crash": suite_preset("Gain", b"Gain\n!crash"),
        "5 foreign": suite_preset("Nobody", b"Gain\n"),
        "6 vst2": fxp("TFlt", b"Faulty\n"),
        "7 partial": suite_preset("Partial", b"Partial\n0=0.5\n"),
    }.items():
        (tmp_path / f"{name}.vstpreset").write_bytes(preset.to_bytes())

    run = cli("check", tmp_path, "--plugin", suite_vst3, "--json")
    strict = cli("check", tmp_path / "7 partial.vstpreset", "--plugin", suite_vst3, "--strict")

    assert [record["proof"] for record in run.records] == ["state"] * 2 + ["none"] * 4 + ["state"]
    assert "Mode, Mix, Invert" in run.records[6]["warnings"][0]
    assert (run.code, strict.code) == (1, 1)


def test_check_of_a_plugin_that_ignores_states_fails(suite_vst3, tmp_path, cli):
    with open_plugin(suite_vst3, "Deaf") as plugin:
        plugin.set("Mix", normalized=0.5)
        plugin.capture().write(tmp_path / "a.vstpreset")

    run = cli("check", tmp_path, "--plugin", suite_vst3)

    assert (run.code, "ignores the preset" in run.out) == (1, True)


@pytest.mark.parametrize("kind", ["programs", "program-data", "unit-data"])
def test_check_takes_all_that_a_plugin_exports(suite_vst3, tmp_path, cli, kind):
    with open_plugin(suite_vst3, "Units") as plugin:
        for number, item in enumerate(plugin.exportable(kind)):
            plugin.export(item).write(tmp_path / f"{number}.vstpreset")

    run = cli("check", tmp_path, "--plugin", suite_vst3, "--strict")

    assert run.code == 0, run.out
