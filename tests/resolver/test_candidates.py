"""Where no id shows a successor, `--plugin auto` has the plugin prove a candidate."""

import json
from pathlib import Path

import pytest

import vstpreset
from tests.library.making import write
from tests.notes import facts
from tests.proof.helpers import failed, fxp, suite_preset, values_after
from vstpreset import ClassId
from vstpreset.format.plugin_class import PluginClass
from vstpreset.format.plugin_ref import PluginRef
from vstpreset.host import find_plugin
from vstpreset.library import Library, user_location
from vstpreset.resolver import Resolver
from vstpreset.resolver.candidates import find_candidate

LEGACY, ANCESTOR = (suite_preset(name, b"").class_id for name in ("Legacy", "Ancestor"))
VALUES = fxp("TVal", (0.25, 0.5, 0.75, 1))
FREE, HOLDER = b"0123456789abcdef", b"dsp k1m     bgsy"


def old(code=b"bgsy", name="", vendor=""):
    return PluginRef("VST2", vst2_id=int.from_bytes(code), name=name, vendor=vendor)


def new(raw=HOLDER, name="Verb", vendor="Acme"):
    return PluginClass(name, vendor, "VST3", ClassId.from_bytes(raw), "A.vst3")


@pytest.mark.parametrize(
    ("saved_by", "plugin", "clues"),
    [
        (old(), new(), (True, False)),
        (old(), new(b"-bgsy-0123456789"), (True, False)),
        (old(b"ysgb"), new(), (True, False)),
        (old(b"5476"), new(FREE), (True, False)),  # as Windows lays it out
        (old(b"Podo"), new(b"0123456789abPodo", "Podolski"), (True, False)),
        (old(name="Old Name", vendor="Acme VST"), new(vendor="Acme VST3"), (True, False)),
        (old(name="Verb", vendor="Bought Up"), new(), (True, False)),
        (old(name="VERB_x64", vendor="Acme, Inc."), new(FREE, vendor="Acme GmbH"), (False, True)),
        (old(name="Verb", vendor="Acme"), new(FREE, "Acme Verb", "Acme Audio"), (False, True)),
        (old(name="Verb", vendor="Acme"), new(), (True, True)),
        (old(b"\0\0\0\0"), new(bytes(16)), None),
        (old(b"\0\0\0\1"), new(bytes(15) + b"\1"), None),
        (old(b"1m  "), new(), None),
        (old(b"AAAA"), new(b"A" * 16), None),
        (old(b"Comp"), new(b"AcmeCompressor01", "Compressor"), None),
        (old(b"Manu"), new(ClassId.for_juce("Manu", "Else").to_bytes()), None),
        (old(name="Chorus", vendor="Foe"), new(), None),
        (old(name="Verb", vendor="Foe"), new(FREE), None),
        (old(name="Verb"), new(FREE), None),
        (old(name="Verb", vendor="Acme"), new(FREE, "Verb 2"), None),
        (old(name="Verb", vendor="Acme"), new(FREE, "Verb+"), None),
    ],
)
def test_what_counts_as_a_clue(saved_by, plugin, clues):
    found = find_candidate(saved_by, [plugin])

    assert (found and (found.by_id, found.by_name)) == clues


def test_names_choose_among_several_or_else_all_are_listed():
    mono, stereo, other = new(), new(FREE), new(HOLDER[::-1], "Gate")
    named = old(name="Verb", vendor="Acme")

    assert find_candidate(named, [stereo, other, mono]).plugin == mono
    assert find_candidate(named, [mono._replace(vendor=""), other]).plugin == other
    for saved_by, classes in ((old(), [mono, other]), (named._replace(vst2_id=1), [mono, stereo])):
        with pytest.raises(vstpreset.Error) as raised:
            find_candidate(saved_by, classes)
        assert raised.value.cause == "ambiguous"
        assert all(one.id in raised.value.message.facts["listed"] for one in classes)


@pytest.fixture
def legacy_as(install, legacy_vst3, vst3_folder):
    """Installs Legacy, whose class id says nothing of any VST2, under a name."""

    def add(name, compatibility=()):
        install(legacy_vst3)
        classes = [
            {"CID": class_id, "Category": "Audio Module Class", "Name": each}
            for class_id, each in ((LEGACY, name), (ANCESTOR, "Ancestor"))
        ]
        about = {"Vendor": "vstpreset tests VST3"}
        info = {"Factory Info": about, "Classes": classes, "Compatibility": compatibility}
        path = vst3_folder / "Legacy.vst3" / "Contents" / "Resources" / "moduleinfo.json"
        write(path, json.dumps(info).encode())

    return add


def convert(preset, **options):
    with vstpreset.Converter(**{"plugin": "auto"} | options) as converter:
        return converter.convert(preset)


def test_an_id_inside_is_used_only_where_the_plugin_proves_it(legacy_as, legacy_vst3):
    legacy_as("Legacy")
    good = fxp("stPL", b"Legacy\n0=0.25\n")

    for plugin in ("auto", legacy_vst3):
        preset, result = convert(good, plugin=plugin)
        assert (preset.class_id, result.proof) == (LEGACY, "state")
        assert "inside the class id" in facts(result, "found-by")["rule"]
    assert failed(convert(fxp("stPL", b"Stranger\n0=0.25\n"))[1], "refused")
    assert failed(convert(good, plugin=None)[1], "no-target")


def test_the_old_plugin_gives_name_and_vendor(legacy_as, install, vst2_plugin, tmp_path):
    legacy_as("Values")
    install(vst2_plugin("Values"))
    VALUES.write(tmp_path / "a.fxp")

    (there,) = vstpreset.convert(tmp_path / "a.fxp", tmp_path / "new", plugin="auto")
    back, result = convert(vstpreset.read(there.output), to="fxp")

    values = values_after("Legacy.vst3", LEGACY, there)
    assert [values[name] for name in ("Gain", "Mode", "Mix", "Invert")] == [*VALUES.values]
    assert (back.identity, [*back.values]) == (VALUES.identity, [*VALUES.values])
    assert {facts(one, "found-by")["rule"] for one in (there, result)} == {"its name and vendor"}
    assert failed(convert(VALUES, plugin=None)[1], "no-target")


def test_the_index_gives_name_and_vendor(legacy_as):
    legacy_as("Values")
    assert find_plugin(VALUES) is None
    VALUES.write(Path(user_location(), "vstpreset tests", "Values", "a.fxp"))
    Library().refresh()

    assert find_plugin(VALUES).id == LEGACY


def test_a_declaration_outranks_a_candidate(legacy_as, install, vst2_plugin):
    legacy_as("Values", [{"New": ANCESTOR, "Old": ClassId.from_vst2("TVal", "Values")}])
    install(vst2_plugin("Values"))

    assert Resolver().pair(PluginRef.of(VALUES), "VST3").new.id == ANCESTOR


def test_an_id_alone_does_not_let_parameters_be_paired(legacy_as):
    legacy_as("Legacy")

    assert not Resolver().pair(old(b"stPL"), "VST3").is_related
    assert Resolver().pair(old(b"stPL", "Renamed", "vstpreset tests"), "VST3").is_related


def test_with_no_candidate_the_nearest_is_named(legacy_as, install, vst2_plugin):
    legacy_as("Values II")
    install(vst2_plugin("Values"), vst2_plugin("Chunk"))

    near, far = (convert(one)[1] for one in (VALUES, fxp("TChk", b"x")))

    assert facts(near, "no-target")["nearest"] == "'Values II' by vstpreset tests VST3"
    assert failed(near, "no-target", saying="Values II")
    assert facts(far, "no-target")["nearest"] == ""
