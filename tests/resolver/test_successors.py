"""With no target option, `convert` asks the library."""

import json
import shutil
from pathlib import Path

import pytest

import vstpreset
from tests.format.helpers import (
    CLASS_ID,
    chunk_bank,
    chunk_program,
    juce_xml,
    values_program,
    vstpreset_file,
    vstw,
)
from tests.notes import codes, facts
from vstpreset import ClassId, Vst3Preset
from vstpreset.format.framings.doubts import GUESS
from vstpreset.format.plugin_class import PluginClass
from vstpreset.format.plugin_ref import PluginRef
from vstpreset.library import user_location
from vstpreset.resolver.choice import Choice, mapped_choice
from vstpreset.resolver.pairs import source_class
from vstpreset.resolver.successors import find_successor

DERIVED, JUCE = ClassId.from_vst2("Abcd", "Old Name"), ClassId.for_juce("Manu", "Abcd")
OTHER = "F" * 32
FXP = chunk_program(juce_xml(b"<a/>"))


@pytest.fixture
def installed(vst3_folder):
    """Describes a plugin in a bundle's moduleinfo.json, which is all that is read of it."""

    def add(name, class_id, replaces=()):
        folder = vst3_folder / f"{name}.vst3" / "Contents" / "Resources"
        folder.mkdir(parents=True)
        entry = {"CID": class_id, "Category": "Audio Module Class", "Name": name, "Vendor": "A/V"}
        compatibility = [{"New": class_id, "Old": list(replaces)}]
        (folder / "moduleinfo.json").write_text(
            json.dumps(
                {"Classes": [entry | {"Sub Categories": ["Fx"]}], "Compatibility": compatibility}
            )
        )

    return add


@pytest.fixture
def convert(tmp_path):
    def run(data):
        (tmp_path / "in").write_bytes(data)
        (result,) = vstpreset.convert(tmp_path / "in", tmp_path / "out", force=True)
        return result.output and vstpreset.read(result.output).class_id, result

    return run


@pytest.mark.parametrize(
    ("class_id", "replaces", "rule"),
    [
        (CLASS_ID, [DERIVED], "its own list of the plugins that it replaces"),
        (CLASS_ID, [DERIVED.swapped()], "its own list of the plugins that it replaces"),
        (DERIVED, [], "its matching id"),
        (JUCE, [], "its matching id"),
        (ClassId.for_iplug2("Manu", "Abcd"), [], "its matching id"),
        (DERIVED.swapped(), [], "swapped byte order"),
    ],
)
def test_each_rule_is_named(installed, convert, class_id, replaces, rule):
    installed("Decoy", ClassId.for_juce("Manu", "Else"))
    installed("New", class_id, replaces)

    found, result = convert(FXP)

    assert (found, rule in facts(result, "found-by")["rule"]) == (class_id, True)


def test_several_matches_fail_with_the_candidates(installed, convert):
    installed("One", JUCE)
    installed("Two", ClassId.for_juce("Else", "Abcd"))

    found, result = convert(FXP)

    listed = facts(result, "ambiguous")["listed"]
    assert (found, f"One ({JUCE})" in listed, "Two (" in listed) == (None, True, True)


def test_the_newest_of_a_declared_line_wins(installed, convert):
    installed("V1", DERIVED)
    installed("V2", CLASS_ID, [DERIVED])
    installed("V3", OTHER, [DERIVED, CLASS_ID])

    assert convert(FXP)[0] == OTHER


def test_a_vst3_preset_moves_only_where_it_should(installed, convert):
    dpf = ClassId.for_dpf("Port")
    installed("Ping", CLASS_ID, [OTHER, CLASS_ID])
    installed("Pong", OTHER, [CLASS_ID, "1" * 32])
    installed("Port", dpf)

    for old, new in (
        (CLASS_ID, CLASS_ID),
        ("1" * 32, OTHER),
        (dpf.swapped(), dpf),
        ("2" * 32,) * 2,
    ):
        assert convert(vstpreset_file((b"Comp", b"x"), class_id=old))[0] == new


def test_index_then_install_is_the_whole_migration(tmp_path, cli):
    factory = tmp_path / "factory" / "Acme" / "Verb" / "Hall.vstpreset"
    tags = {"PlugInName": "Verb", "PlugInVendor": "Acme"}
    Vst3Preset(DERIVED, vstw(chunk_bank(b"factory")), info=tags).write(factory)
    for name in ("Mine.fxp", "Acme/Verb/Mine.fxp", "Rooms/Small.fxp"):
        vstpreset.read(chunk_program(name.encode())).write(tmp_path / "old" / name)
    cli("index", tmp_path / "factory")

    first = cli("convert", tmp_path / "old", "--install", "--json")
    cli("index")
    again = cli("convert", tmp_path / "old", "--install", "--json")

    home = Path(user_location(), "Acme", "Verb")
    names = ["Mine.vstpreset", "Mine (2).vstpreset", "Rooms/Small.vstpreset"]
    assert [Path(record["output"]) for record in first.records] == [home / name for name in names]
    assert vstpreset.read(home / names[0]).component == vstw(chunk_bank(b"Mine.fxp"))
    assert {record["status"] for record in again.records} == {"skipped"}
    assert len(cli("search", "location:user", "plugin:verb", "--json").records) == 3


def test_install_needs_names_and_makes_them_safe(installed, tmp_path):
    (tmp_path / "a.fxp").write_bytes(FXP)
    (unnamed,) = vstpreset.convert(tmp_path / "a.fxp", class_id=JUCE, install=True)
    installed("New", JUCE)

    (result,) = vstpreset.convert(tmp_path / "a.fxp", install=True)

    assert unnamed.cause == "no-target"
    assert Path(result.output) == Path(user_location(), "A_V", "New", "a.vstpreset")
    assert dict(vstpreset.read(result.output).info) == {
        "MediaType": "VstPreset",
        "PlugInName": "New",
        "PlugInCategory": "Fx",
        "PlugInVendor": "A/V",
    }


def test_reapers_hash_is_resolved_against_installed_plugins(installed, tmp_path):
    Vst3Preset(CLASS_ID, b"state").write(tmp_path / "Lead.vstpreset")
    (library,) = vstpreset.convert(tmp_path / "Lead.vstpreset", tmp_path / "bank.rpl")
    bare = tmp_path / "bare" / "bank.rpl"
    bare.parent.mkdir()
    shutil.copy(library.output, bare)
    (unknown,) = vstpreset.convert(bare, tmp_path / "new")
    installed("New", CLASS_ID)

    (result,) = vstpreset.convert(bare, tmp_path / "new")

    assert unknown.cause == "no-target"
    assert (result.name, "REAPER" in facts(result, "found-by")["rule"]) == ("Lead", True)
    assert vstpreset.read(result.output).class_id == CLASS_ID


def test_a_damaged_index_matters_only_where_it_is_needed(tmp_path):
    (tmp_path / "a.fxp").write_bytes(FXP)
    (tmp_path / "index.db").write_bytes(b"not a database" * 99)

    (asked,) = vstpreset.convert(tmp_path / "a.fxp", db=tmp_path / "index.db")
    (told,) = vstpreset.convert(tmp_path / "a.fxp", db=tmp_path / "index.db", class_id=JUCE)

    assert "index.db" in facts(asked, "no-target")["problem"]
    assert told.status == "written"


def test_an_indexed_guess_stays_a_guess(tmp_path, cli):
    (tmp_path / "a.fxp").write_bytes(values_program([0.5]))
    vstpreset.convert(tmp_path / "a.fxp", tmp_path / "first", class_id=DERIVED)
    cli("index", tmp_path / "first")

    (result,) = vstpreset.convert(tmp_path / "a.fxp", tmp_path / "second")

    assert GUESS in codes(result)


def test_a_new_class_is_not_installed_in_the_old_plugins_folder(tmp_path):
    Vst3Preset(CLASS_ID, b"x", info={"PlugInName": "Old", "PlugInVendor": "A"}).write(
        tmp_path / "a"
    )

    (result,) = vstpreset.convert(tmp_path / "a", class_id=OTHER, install=True)

    assert result.cause == "no-target"


def plugin(class_id, *replaces, vendor="Acme"):
    return PluginClass("Verb", vendor, "VST3", class_id, "Verb.vst3", replaces=replaces)


def test_a_name_that_two_plugins_have_picks_neither():
    namesakes = [plugin(CLASS_ID), plugin(OTHER, vendor="Foe")]

    with pytest.raises(vstpreset.Error) as raised:
        source_class(PluginRef("VST3", name="Verb"), namesakes)

    assert raised.value.cause == "ambiguous"
    assert source_class(PluginRef("VST3", name="Verb", vendor="Foe"), namesakes).id == OTHER


def test_the_very_id_outranks_its_other_byte_order():
    ids = (JUCE.swapped(), JUCE)
    mapped = {PluginRef.of_id(one): Choice(plugin=one) for one in ids}

    for saved_by in (PluginRef.of_id(JUCE), PluginRef("VST3", reaper_hash=JUCE.reaper_hash)):
        assert source_class(saved_by, list(map(plugin, ids))).id == JUCE
        assert mapped_choice(saved_by, mapped).plugin == JUCE


def test_a_state_with_only_a_name_stays_with_that_plugin_whichever_vst2_it_wraps():
    saved_by = PluginRef("VST3", vst2_id=JUCE.vst2_id, name="Verb", wraps_vst2=True)
    own, same_code = PluginRef.of(plugin(CLASS_ID)), PluginRef.of_id(JUCE)

    assert find_successor(saved_by, [same_code, own]).plugin == own
    assert source_class(saved_by, [plugin(JUCE)]).id == JUCE
