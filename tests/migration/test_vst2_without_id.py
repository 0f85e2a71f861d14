"""Renoise knows a VST2 plugin by its name alone."""

import struct

import pytest

import vstpreset
from samples import make_daw_samples as made
from samples import make_more_daw_samples as more
from tests.notes import codes, facts
from vstpreset.host import open_plugin
from vstpreset.resolver.targets import OTHER_PLUGIN

CLASS_ID = vstpreset.ClassId.from_vst2(made.VST2_ID, "Delay")


@pytest.fixture
def chain(tmp_path):
    def write(**states):
        effects = (more.renoise_plugin("AudioPluginDevice", "VST", *one) for one in states.items())
        path = tmp_path / "Chain.xrnt"
        path.write_text(f"<RenoiseDeviceChain>{''.join(effects)}</RenoiseDeviceChain>")
        return path

    return write


def test_native_says_that_the_id_is_missing_and_a_second_run_gives_it(chain, tmp_path):
    (first,) = vstpreset.convert(chain(Delay=made.CHUNK), tmp_path / "out", to="native")
    (second,) = vstpreset.convert(first.output, tmp_path / "Delay.fxb", class_id="ExDl")
    assert codes(first) == ["no-vst2-id"]
    assert (vstpreset.read(second.output).plugin_id, second.message) == (made.VST2_ID, "")


@pytest.mark.parametrize("output", ["vstpreset", "fxb", "rpl"])
def test_an_id_is_never_made_up(chain, tmp_path, output):
    (result,) = vstpreset.convert(chain(Delay=made.CHUNK), tmp_path / "out", to=output)
    assert result.cause == "no-target"
    assert facts(result, "no-target")["plugin"] == result.plugin
    assert (result.plugin.name, result.plugin.format, result.plugin.id) == ("Delay", "VST2", "")


def test_a_named_target_takes_it(chain, tmp_path):
    (result,) = vstpreset.convert(chain(Delay=made.CHUNK), tmp_path / "out", class_id=CLASS_ID)
    assert made.CHUNK in vstpreset.read(result.output).component
    assert OTHER_PLUGIN not in codes(result)


def test_a_map_knows_it_by_the_id_that_it_shows(chain, tmp_path):
    path = chain(Delay=made.CHUNK)
    (tmp_path / "map.toml").write_text(f'"{vstpreset.read(path).identity}" = "{CLASS_ID}"')

    (result,) = vstpreset.convert(path, tmp_path / "out", map=tmp_path / "map.toml")

    assert vstpreset.read(result.output).class_id == CLASS_ID


def test_one_target_does_not_take_several_plugins(chain, tmp_path):
    results = vstpreset.convert(chain(Delay=b"a", Chorus=b"b"), tmp_path / "out", class_id=CLASS_ID)
    assert [one.cause for one in results] == ["foreign", "foreign"]


@pytest.mark.parametrize(("vendor", "status"), [("Damien Zammit", "written"), ("Other", "failed")])
def test_the_installed_plugins_are_found_by_name_and_vendor(
    chain, zam_pairs, install, tmp_path, vendor, status
):
    pair = zam_pairs["ZamComp"]
    install(pair.vst2, pair.vst3)
    with open_plugin(pair.vst2) as plugin:
        plugin.set("Ratio", normalized=0.75)
        values = plugin.capture().values
    path = chain(ZamComp=struct.pack(f"<4I{len(values)}f", 1, 1, len(values), 0, *values))
    path.write_text(
        path.read_text().replace("Example", vendor).replace(">Chunk<", ">ParameterBag<")
    )

    (result,) = vstpreset.convert(path, tmp_path / "out", plugin="auto")

    assert result.status == status, result
    if result.output:
        with open_plugin(pair.vst3) as plugin:
            plugin.restore(vstpreset.read(result.output))
            assert plugin.get("Ratio").normalized == pytest.approx(0.75, abs=1e-4)
