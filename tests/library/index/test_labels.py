"""What is known of a plugin's id outranks the name of a file or folder."""

import base64
import random

import pytest

from tests.library.making import SYNTH, VERB, bundle, names, preset, write
from vstpreset import AuPreset, ClassId, UnidentifiedState, Vst2Program, Vst3Preset
from vstpreset.format.au import AuId
from vstpreset.format.class_id import parse_code
from vstpreset.format.containers import json_preset
from vstpreset.format.containers.reaper import fx_record
from vstpreset.format.containers.reaper import library as rpl
from vstpreset.library import Library

WAVEY = {"PlugInName": "Wavey", "PlugInVendor": "Acme"}


def fxp(path, code="Syn1"):
    return write(path, Vst2Program(plugin_id=parse_code(code), chunk=b"x").to_bytes())


def aupreset(path, au_id):
    return write(path, AuPreset(au_id=AuId.parse(au_id), entries={}, name="").to_bytes())


def reaper_ini(path, state):
    data = fx_record.from_preset(state).to_data()
    digits = (data + bytes([sum(data) % 256])).hex().upper()
    return write(path, f"[Preset0]\nData={digits}\nLen={len(data)}\nName=Saved\n".encode())


def reaper_library(path, state, **info):
    state.name = "Listed"
    state.info.update(info)
    return write(path, rpl.write([state]))


def program(code="Syn1"):
    return Vst2Program(plugin_id=parse_code(code), chunk=b"x")


def plugins(library, tree):
    library.refresh(tree)
    return library.counts()


def test_a_daws_file_names_the_plugin_of_a_bare_preset(library, tree):
    fxp(tree / "Some Pack" / "Vol 2" / "Lead.fxp")
    chain = reaper_library(tree / "All.RPL", program(), **WAVEY)
    assert plugins(library, tree) == {("Acme", "Wavey"): 2}
    assert names(library.search("folder:pack")) == ["Lead"]
    chain.unlink()
    assert plugins(library, tree) == {("", "Some Pack"): 1}


@pytest.mark.parametrize(
    "class_id",
    [
        SYNTH,
        SYNTH.swapped(),
        ClassId.from_vst2("Syn1", "Wavey"),
        ClassId.for_iplug2("Acme", "Syn1"),
        ClassId.for_dpf("Syn1"),
    ],
)
def test_twins_in_other_formats_share_their_names(library, tree, class_id):
    preset(tree / "Tagged.vstpreset", class_id, **WAVEY)
    preset(tree / "A" / "B" / "Swapped.vstpreset", class_id.swapped())
    fxp(tree / "C" / "D" / "Old.fxp")
    aupreset(tree / "E" / "F" / "Mac.aupreset", "aumu:Syn1:Acme")
    assert plugins(library, tree) == {("Acme", "Wavey"): 4}


def test_a_vst2_names_its_vst3_for_tags_too(library, tree):
    reaper_library(tree / "All.RPL", program(), **WAVEY)
    preset(tree / "A" / "B" / "Bare.vstpreset")
    library.refresh(tree)
    assert library.indexed_classes()[0][:3] == (SYNTH, "Wavey", "Acme")


def test_the_same_four_characters_from_two_makers_name_nothing(library, tree):
    preset(tree / "One.vstpreset", **WAVEY)
    preset(tree / "Two.vstpreset", ClassId.for_juce("Else", "Syn1"), PlugInName="Rival")
    fxp(tree / "Old.fxp")
    aupreset(tree / "Mac.aupreset", "aumu:Syn1:Thrd")
    assert plugins(library, tree) == {("", ""): 2, ("", "Rival"): 1, ("Acme", "Wavey"): 1}


def test_a_plugin_that_shares_an_id_keeps_its_own_name(library, tree):
    for name in ("A", "B"):
        preset(tree / f"{name}.vstpreset", **WAVEY)
    preset(tree / "C.vstpreset", PlugInName="Rival")
    assert plugins(library, tree) == {("", "Rival"): 1, ("Acme", "Wavey"): 2}


@pytest.mark.parametrize("stem", ["wavey", "Wavey_x64", "wv1"])
def test_a_name_taken_from_a_file_gives_way(library, tree, stem):
    reaper_ini(tree / f"vst-{stem}.ini", program())
    assert plugins(library, tree) == {("", stem): 1}
    reaper_library(tree / "All.RPL", program(), **WAVEY)
    assert plugins(library, tree) == {("Acme", "Wavey"): 2}


def test_a_file_named_after_a_known_plugin_is_not_given_to_one_with_the_same_id(library, tree):
    reaper_library(tree / "Wavey.RPL", program(), **WAVEY)
    reaper_library(tree / "Verb.RPL", program("Verb"), PlugInName="Verb", PlugInVendor="Acme")
    reaper_ini(tree / "vst-verb.ini", program())
    assert plugins(library, tree) == {("Acme", "Wavey"): 1, ("Acme", "Verb"): 2}


@pytest.mark.parametrize(("folder", "vendor"), [("Jo", ""), ("Acme", "Acme")])
def test_a_folder_with_another_vendors_plugin_is_no_vendor(library, tree, folder, vendor):
    preset(tree / folder / "Wavey" / "Pad.vstpreset", **WAVEY)
    fxp(tree / folder / "Verb" / "Hall.fxp", "Verb")
    assert plugins(library, tree) == {("Acme", "Wavey"): 1, (vendor, "Verb"): 1}


def test_reapers_number_for_a_class_finds_its_names(library, tree):
    state = UnidentifiedState(component=b"state", class_hash=VERB.reaper_hash)
    reaper_ini(tree / "vst3-Shell 1.ini", state)
    preset(tree / "Tagged.vstpreset", VERB, **WAVEY)
    state.class_hash = 1 << 70
    write(tree / "Odd.json", json_preset.write([state]))
    assert plugins(library, tree) == {("", ""): 1, ("Acme", "Wavey"): 2}


@pytest.mark.parametrize(
    ("folders", "expected"),
    [
        ({"presets/Acme/Wavey": "a"}, {("Acme", "Wavey")}),
        ({"assets/Factory Presets/VST2": "a"}, {("", "")}),
        ({"Wavey/v1.2/Bass": "a", "Wavey/v1.3/Leads": "a"}, {("", "Wavey")}),
        ({"Wavey/Dark": "a", "Wavey/Light": "a"}, {("", "Wavey")}),
        (
            {"Wavey/Dark": "aaa", "Wavey/Light": "aaa", "Wavey/Twin": "b"},
            {("", "Wavey"), ("Wavey", "Twin")},
        ),
        ({"Acme/Wavey/Dark": "aaaa", "Acme/Verb": "b"}, {("Acme", "Wavey"), ("Acme", "Verb")}),
        (
            {"All/Wavey": "a", "All/Wavey XT": "a", "All/Verb": "bb"},
            {("", "Wavey"), ("", "Wavey XT"), ("", "Verb")},
        ),
        (
            {"Jo's Collection/Wavey": "a", "Jo's Collection/Verb": "b"},
            {("", "Wavey"), ("", "Verb")},
        ),
        ({"Wavey/8c4be0d0": "a"}, {("", "Wavey")}),
        ({"Stuff": "abcd"}, {("", "")}),
        ({"Wavey": "a", "plugins/data": "a"}, {("", "Wavey")}),
    ],
)
def test_guesses_from_the_users_own_folders(library, tree, folders, expected):
    for folder, letters in folders.items():
        for number, letter in enumerate(letters):
            fxp(tree / folder / f"{number}.fxp", letter * 4)
    assert set(plugins(library, tree)) == expected


def test_the_name_inside_a_twins_class_id_outranks_a_folder(library, tree):
    preset(tree / "Bare.vstpreset", ClassId.from_vst2("Syn1", "Wavey"))
    fxp(tree / "My Song" / "Takes" / "Lead.fxp")
    fxp(tree / "Acme" / "Wavey" / "Pad.fxp")
    assert plugins(library, tree) == {("", "wavey"): 2, ("Acme", "Wavey"): 1}


def test_a_guess_is_kept_apart_from_what_may_be_written(library, tree, home):
    preset(tree / "Someone" / "Pack" / "Init.vstpreset")
    preset(home / "user" / "my-download" / "Presets" / "Init.vstpreset")
    library.refresh([tree, home / "user"])
    [found] = library.indexed_classes()
    assert found[:4] == (SYNTH, "", "", "")
    assert (found.guessed_vendor, found.guessed_name) == ("Someone", "Pack")

    bundle(home / "vst3" / "Synth.vst3", {SYNTH: "Wavey"})
    [found] = library.indexed_classes()
    assert (found.vendor, found.name, found.guessed_name) == ("Acme Audio", "Wavey", "")


def test_examples_include_files_of_several_presets_but_no_guessed_framing(library, tree):
    state = Vst3Preset(SYNTH, b"state")
    data = fx_record.from_preset(state).to_data()
    opening = f'<VST "VST3: Wavey (Acme)" w.vst3 0 "" 1{{{SYNTH}}}'
    chain = write(
        tree / "A.RfxChain", f"{opening}\n{base64.b64encode(data).decode()}\n>\n".encode()
    )
    plain = preset(tree / "Z" / "Plain.vstpreset")
    preset(tree / "Made.vstpreset", GuessedFraming="1")
    library.refresh(tree)
    assert library.indexed_classes()[0].examples == (str(plain), str(chain))


def test_the_order_of_indexing_makes_no_difference(library, tree, tmp_path):
    chance = random.Random(0)
    for number in range(30):
        folder = tree.joinpath(*chance.choices(["A", "B", "presets"], k=chance.randrange(4)))
        code = chance.choice(["Syn1", "Syn2", "Syn3"])
        if chance.random() < 0.7:
            fxp(folder / f"{number}.fxp", code)
        else:
            tags = {"PlugInName": chance.choice(["", "One", "Two"])}
            preset(folder / f"{number}.vstpreset", ClassId.for_juce("Acme", code), **tags)
        if number % 5 == 4:
            library.refresh(tree)
    fresh = Library(tmp_path / "fresh")
    fresh.refresh(tree)
    assert sorted(library.search()) == sorted(fresh.search())
