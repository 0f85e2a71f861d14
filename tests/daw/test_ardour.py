"""Ardour as the judge of what we write, and as the author of what we read."""

import shutil
from pathlib import Path

import pytest

import vstpreset
from tests.host import call_order
from tests.plugins.fixtures import LAYOUT
from vstpreset.host import open_plugin

# For each pair: its name, what is typed for the VST2, and what Ardour then shows for the VST3.
# JUCE gives a host its values from 0 to 1.
SOUNDS = {
    "ZamComp": (["Threshold=-20 dB", "Ratio=10.5"], {"Threshold": -20, "Ratio": 10.5}),
    "DpfShaper": (["gain=-15", "invert=on"], {"Gain": -15, "Invert": 1}),
    "JuceEcho": (["Gain=-15 dB", "Shape=Hard"], {"Gain": 0.25, "Shape": 1}),
}
# The same sounds as positions, which is how Ardour sets a VST2.
POSITIONS = {
    "ZamComp": {"Threshold": 0.75, "Ratio": 0.5},
    "DpfShaper": {"Gain": 0.25, "Invert": 1},
    "JuceEcho": {"Gain": 0.25, "Shape": 1},
}


@pytest.fixture
def pairs(zam_pairs, dpf_pair, juce_pair):
    return {"ZamComp": zam_pairs["ZamComp"], "DpfShaper": dpf_pair, "JuceEcho": juce_pair}


@pytest.fixture
def written(cli):
    """Runs a command that has to succeed, and gives the files that it wrote."""

    def run(*arguments):
        done = cli(*arguments, "--json")
        assert done.code == 0, done.out + done.err
        return [Path(record["output"]) for record in done.records]

    return run


def holds(shown, expected):
    return {name: shown[name] for name in expected} == pytest.approx(expected, abs=1e-3)


def listed(daw, plugin):
    found = daw.run(("add_track", "A", plugin, "VST3"), ("report_presets", "A"))
    return set(found.get("A", ()))


def test_ardour_lists_a_flat_install_and_no_subfolders(ardour, zam_pairs, written, tmp_path):
    pair, old = zam_pairs["ZamComp"], tmp_path / "old"
    daw = ardour(pair.vst3)
    (first,) = written("capture", pair.vst2, "-o", old / "Vocal.fxp", "--set", "Ratio=8")
    for name in ("Drums/Kick", "Drums/808/Größe 音", "Drums - Kick", "Mix v1.2"):
        vstpreset.read(first).write(old / f"{name}.fxp")

    written("convert", old, "--install", "--plugin", "auto")
    assert listed(daw, "ZamComp") == {"Vocal", "Drums - Kick", "Mix v1.2"}

    flat = written("convert", old, "--install", "--plugin", "auto", "--flat")
    assert listed(daw, "ZamComp") == {path.stem for path in flat}
    assert {"Drums - Kick (2)", "Drums - 808 - Größe 音"} < {path.stem for path in flat}


@pytest.mark.parametrize("name", SOUNDS)
def test_ardour_shows_the_values_of_our_presets(ardour, pairs, written, tmp_path, name):
    pair, (typed, expected) = pairs[name], SOUNDS[name]
    daw, settings = ardour(pair.vst3), [f"--set={each}" for each in typed]
    written("capture", pair.vst2, "-o", tmp_path / "proven" / "Initial.fxp")
    (old,) = written("capture", pair.vst2, "-o", tmp_path / "proven" / "Proven.fxp", *settings)
    offline = shutil.copy(old, tmp_path / "Offline.fxp")
    presets = written("convert", old.parent, "--install", "--flat", "--plugin", "auto")
    # A list of values can be carried over only with the plugin.
    route = ("--plugin", "auto") if vstpreset.read(old).chunk is None else ()
    presets += written("convert", offline, "--install", "--flat", *route)
    captured = presets[0].with_stem("Captured")
    presets += written("capture", pair.vst3, "-o", captured, *settings)

    shown = daw.values_of(name, presets)

    assert {label: holds(values, expected) for label, values in shown.items()} == {
        "Initial": False,
        "Proven": True,
        "Offline": True,
        "Captured": True,
    }


def test_ardour_loads_exported_programs_from_its_menu(ardour, suite_vst3, written):
    daw = ardour(suite_vst3)
    presets = written("export", suite_vst3, "--class", "Programs", "--install", "--flat")
    # Ardour's menu has the plugin's own programs too, under the same names.
    presets = [path.rename(path.with_stem(f"Our {path.stem}")) for path in presets]
    steps = [(("load_preset", "A", one.stem), ("report_values", "A", one.stem)) for one in presets]

    shown = daw.run(("add_track", "A", "Programs", "VST3"), *[one for two in steps for one in two])

    with open_plugin(suite_vst3, "Programs") as plugin:
        for path in presets:
            plugin.restore(vstpreset.read(path))
            assert holds(shown[path.stem], {"Gain": plugin.get("Gain").plain})
    assert len({values["Gain"] for values in shown.values()}) == len(presets) == 5


def test_a_vendor_that_ends_in_a_dot(ardour, suite_vst3, written, tmp_path):
    bundle = Path(shutil.copytree(suite_vst3, tmp_path / suite_vst3.name))
    binary = LAYOUT.binary_in(bundle)
    binary.write_bytes(binary.read_bytes().replace(b"vstpreset tests", b"Our Example Co."))
    daw = ardour(bundle)
    daw.run(("add_track", "A", "Programs", "VST3"), ("save_preset", "A", "Mine"))

    presets = written("export", bundle, "--class", "Programs", "--install")

    assert presets[0].parents[1].name.startswith("Our Example Co")
    assert listed(daw, "Programs") == {"Mine", *(path.stem for path in presets)}


@pytest.mark.parametrize("name", SOUNDS)
def test_what_ardour_saves_of_a_vst2_migrates(ardour, pairs, written, home, name):
    pair = pairs[name]
    daw = ardour(pair.vst2, pair.vst3)
    daw.run(
        ("add_track", "Lead", name, "VST2"),
        ("add_track", "Untouched", name, "VST2"),
        *[("set_value", "Lead", key, value) for key, value in POSITIONS[name].items()],
        ("save_preset", "Lead", "Größe"),
        ("save_session",),
    )
    (user_presets,) = home.glob(".config/ardour*/presets")

    presets = written(
        "convert", user_presets, daw.session, "--install", "--flat", "--plugin", "auto"
    )

    shown = daw.values_of(name, presets)
    assert listed(daw, name) == set(shown)
    for word, is_set in {"Größe": True, "Lead": True, "Untouched": False}.items():
        assert is_set in [holds(shown[label], SOUNDS[name][1]) for label in shown if word in label]
    assert sum(holds(values, SOUNDS[name][1]) for values in shown.values()) == len(shown) - 1 == 2


@pytest.mark.parametrize("name", SOUNDS)
def test_what_ardour_saves_of_a_vst3_goes_back(ardour, pairs, written, tmp_path, vst3_folder, name):
    pair = pairs[name]
    daw = ardour(pair.vst2, pair.vst3)
    daw.run(
        ("add_track", "Lead", name, "VST3"),
        *[("set_value", "Lead", key, value) for key, value in SOUNDS[name][1].items()],
        ("save_preset", "Lead", "Mine"),
        ("save_session",),
    )
    sources = (vst3_folder / "presets", daw.session)

    programs = written("convert", *sources, "-o", tmp_path / "back", "--to=fxp", "--plugin=auto")

    assert len(programs) == 2
    for path in programs:
        with open_plugin(pair.vst2) as plugin:
            plugin.restore(vstpreset.read(path))
            assert holds(
                {key: plugin.get(key).normalized for key in POSITIONS[name]}, POSITIONS[name]
            )


@pytest.mark.parametrize("kind", ["VST2", "VST3"])
def test_our_calls_come_in_ardours_order(ardour, plugin_trace, suite_vst3, vst2_plugin, kind):
    path, name = (suite_vst3, "Gain") if kind == "VST3" else (vst2_plugin("Chunk"), "Chunk")
    daw = ardour(path)
    preset = [("save_preset", "A", "Mine"), ("load_preset", "A", "Mine")]
    daw.run(("add_track", "A", name, kind), *preset, ("save_session",))
    with_preset = call_order.of_last_instance(plugin_trace())
    daw.reopen()
    with_session = call_order.of_last_instance(plugin_trace())
    assert call_order.ours(path, name, plugin_trace) == (with_preset, with_session)
