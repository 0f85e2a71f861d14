"""Offline re-framing, byte for byte."""

import plistlib
import struct

import pytest

import vstpreset
from tests.format.helpers import (
    CLASS_ID,
    chunk_bank,
    chunk_program,
    juce_trailer,
    juce_xml,
    values_bank,
    values_program,
    vstpreset_file,
    vstw,
)
from tests.migration.states import au, vst3
from tests.notes import codes, facts, options
from vstpreset import ClassId
from vstpreset.format.framings.doubts import GUESS
from vstpreset.resolver.targets import OTHER_PLUGIN

JUCE, DPF = ClassId.for_juce("Manu", "Abcd"), ClassId.for_dpf("Abcd")
IPLUG2, DERIVED = ClassId.for_iplug2("Manu", "Abcd"), ClassId.from_vst2("Abcd", "Plugin")
XML = juce_xml(b'<State gain="1"/>')
TAG, DOUBLES = b"tffp\0\0\1\0", struct.pack("<2d", 0.25, 440)
DPF_VST2 = b"file\0\0mode\0x\0\0gain\0-6.5\0\0"
DPF_VST3 = (
    b"__dpf_state_begin__\0file\0\0mode\0x\0__dpf_state_end__\0"
    b"__dpf_parameters_begin__\0gain\0-6.5\0__dpf_parameters_end__\0\xfe\0"
)
WRAPPED = struct.pack("<qq", 4, 2) + b"compco"


@pytest.mark.parametrize(
    ("source", "class_id", "component", "controller"),
    [
        (chunk_program(b"any"), JUCE, b"any", None),
        (chunk_bank(XML), CLASS_ID, XML, None),
        (chunk_program(XML), DERIVED, XML, None),
        (chunk_program(TAG + DOUBLES), IPLUG2, DOUBLES + bytes(4), None),
        (chunk_program(TAG + DOUBLES), CLASS_ID, DOUBLES + bytes(4), None),
        (chunk_bank(DPF_VST2), DPF.swapped(), DPF_VST3, None),
        (chunk_bank(DPF_VST2), CLASS_ID, DPF_VST3, None),
        (chunk_program(WRAPPED), CLASS_ID, b"comp", b"co"),
        (vst3(DERIVED, vstw(chunk_bank(XML + juce_trailer()))), JUCE, XML, None),
        (au(jucePluginState=b"any", data=bytes(12)), CLASS_ID, b"any", None),
        (au(data=DOUBLES), IPLUG2, DOUBLES + bytes(4), None),
        (au(**{"Processor State": b"comp", "Controller State": b"co"}), CLASS_ID, b"comp", b"co"),
        (au(vstdata=chunk_bank(XML)), CLASS_ID, XML, None),
        (
            au(data={"states": [{"file": ""}, {"mode": "x"}], "params": [{"gain": -6.5}]}),
            DPF,
            DPF_VST3,
            None,
        ),
    ],
)
def test_a_recognised_framing_is_no_guess(convert, source, class_id, component, controller):
    preset, result = convert(source, class_id=class_id)

    assert (preset.class_id, preset.component, preset.controller) == (
        class_id,
        component,
        controller,
    )
    assert GUESS not in codes(result)
    assert (preset.chunks[-1].id, preset.info["MediaType"]) == ("Info", "VstPreset")


@pytest.mark.parametrize("class_id", [CLASS_ID, DERIVED])
@pytest.mark.parametrize("source", [chunk_program(b"opaque"), au(own=b"opaque")])
def test_an_unknown_framing_is_copied_and_called_a_guess(convert, source, class_id):
    preset, result = convert(source, class_id=class_id)

    assert (preset.component, GUESS in codes(result)) == (b"opaque", True)


def test_like_gives_id_tags_and_a_bank_never_a_program(convert):
    info = b'<MetaInfo><Attribute id="PlugInName" value="P"/><Attr id="X" value=""/></MetaInfo>'
    like = vst3(DERIVED, vstw(chunk_bank(b"other")), (b"Info", info))

    preset, _ = convert(chunk_program(b"opaque", count=40), like=like)

    assert (preset.class_id, preset.component) == (DERIVED, vstw(chunk_bank(b"opaque")))
    assert dict(preset.info) == {"MediaType": "VstPreset", "PlugInName": "P"}


def test_another_plugins_preset_is_refused_or_flagged(convert):
    foreign = chunk_program(b"opaque", code=b"Else")

    assert convert(foreign, like=vst3(DERIVED, vstw(chunk_bank(b"x"))))[0] is None
    assert facts(convert(foreign, class_id=JUCE)[1], OTHER_PLUGIN) == {"old": "Else", "new": "Abcd"}


def test_the_vst2_id_in_the_example_outranks_one_that_is_given(convert):
    foreign, like = chunk_program(b"opaque", code=b"Else"), vst3(DERIVED, vstw(chunk_bank(b"x")))

    assert convert(foreign, like=like, class_id="Else")[1].cause == "foreign"


def test_the_targets_own_state_is_taken_whichever_vst2_it_wraps(convert, tmp_path):
    (tmp_path / "own").write_bytes(vst3(CLASS_ID, vstw(chunk_bank(b"x", code=b"Else"))))
    vstpreset.convert(tmp_path / "own", library := tmp_path / "own.rpl")

    preset, _ = convert(library.read_bytes(), like=vst3(CLASS_ID, vstw(chunk_bank(b"y"))))

    assert preset.component == vstpreset.read(tmp_path / "own").component


def test_values_go_only_to_a_target_that_may_read_them(convert):
    source = values_program([0.5])
    sealed = vstw(values_bank([source]))

    assert convert(source, like=vst3(CLASS_ID, sealed))[0].component == sealed
    assert GUESS in codes(convert(source, class_id=DERIVED)[1])
    for target in (
        *({"class_id": one} for one in (JUCE, DPF, IPLUG2, CLASS_ID)),
        {"like": vst3(DERIVED, vstw(chunk_bank(b"x")))},
        {"like": vst3(DERIVED, b"own")},
    ):
        preset, result = convert(source, **target)
        assert (preset, "plugin" in options(result)) == (None, True)
        assert "list of parameter values" in facts(result, "needs-plugin")["reason"]


@pytest.mark.parametrize(
    ("source", "chunk"),
    [
        (vst3(JUCE, b"any" + juce_trailer()), b"any"),
        (vst3(CLASS_ID, vstw(chunk_bank(XML + juce_trailer()))), XML),
        (vst3(DPF, b"__dpf_program__\x000\0" + DPF_VST3), DPF_VST2),
        (vst3(DERIVED, b"opaque"), b"opaque"),
        (vst3(JUCE, b"ends in JUCEPrivateData"), b"ends in JUCEPrivateData"),
    ],
)
@pytest.mark.parametrize("suffix", [".fxp", ".fxb"])
def test_going_back_finds_the_vst2_id_and_drops_the_framing(convert, source, chunk, suffix):
    preset, _ = convert(source, suffix)

    assert (preset.identity, preset.chunk) == ("41626364", chunk)
    assert preset.to_bytes()[8:12] == {".fxp": b"FPCh", ".fxb": b"FBCh"}[suffix]


def test_going_back_for_iplug2_and_steinbergs_wrapper(convert):
    both = vst3(CLASS_ID, b"comp", (b"Cont", b"co"))

    assert convert(vst3(IPLUG2, DOUBLES + bytes(4)), ".fxp")[0].chunk == TAG + DOUBLES
    assert (
        convert(both, ".fxp", like=chunk_program(struct.pack("<qq", 1, 0) + b"x"))[0].chunk
        == WRAPPED
    )


@pytest.mark.parametrize(
    ("source", "suffix", "code", "option", "words"),
    [
        (vst3(CLASS_ID, b"x"), ".fxp", "no-target", "class_id", "VST2 id"),
        (vst3(CLASS_ID, b"x"), ".aupreset", "no-target", "au_id", "AU id"),
        (
            vst3(DPF, DPF_VST3[DPF_VST3.index(b"__dpf_par") :]),
            ".fxp",
            "needs-plugin",
            "plugin",
            "knob positions",
        ),
        (vst3(DPF, DPF_VST3[:-9]), ".fxp", "unsuitable", None, "whole DPF"),
        (
            vstpreset_file((b"Prog", bytes(9)), class_id=DERIVED),
            ".fxp",
            "unsuitable",
            None,
            "one program's",
        ),
        (chunk_bank(b"x", count=128), ".fxp", "unsplit-bank", "from_plugin", "128"),
        (chunk_program(b"x"), ".vstpreset", "no-target", "class_id", "no VST3"),
    ],
)
def test_what_cannot_be_right_fails_and_says_why(convert, source, suffix, code, option, words):
    preset, result = convert(source, suffix)

    assert (preset, codes(result)) == (None, [code])
    assert option in (options(result) or {None})
    assert words in result.message


def test_an_aus_list_of_values_is_no_state(convert):
    values = struct.pack(">IIIIf", 0, 0, 1, 7, 0.5)

    assert convert(au(data=values), class_id=CLASS_ID)[0] is None
    assert convert(au(data=values, a=b"1", b=b"2"), class_id=CLASS_ID)[0] is None
    assert convert(au(a=b"1", b=b"2"), class_id=CLASS_ID, au_key="b")[0].component == b"2"


def test_losses_are_mentioned(convert):
    _, bare = convert(vst3(JUCE, XML + juce_trailer(True), (b"Cont", b"zoom")), ".fxp")
    _, sealed = convert(
        vst3(DERIVED, vstw(chunk_bank(XML + juce_trailer(True))), (b"Cont", b"z")), ".fxb"
    )

    for result in (bare, sealed):
        assert {"bypass-dropped", "controller-dropped"} <= set(codes(result))


def test_writing_an_aupreset(convert):
    juce, _ = convert(vst3(JUCE, XML + juce_trailer()), ".aupreset")
    iplug, _ = convert(vst3(IPLUG2, DOUBLES + bytes(4)), ".aupreset", au_id="aumu:Abcd:Manu")

    assert plistlib.loads(juce.to_bytes()) == plistlib.loads(
        au(jucePluginState=XML, name="in", version=0)
    )
    assert (iplug.identity, iplug.entries["data"]) == ("aumu:Abcd:Manu", DOUBLES)


def test_a_new_class_id_changes_nothing_else(convert):
    info = f'<MetaInfo><Attribute id="VST3UniqueID" value="{DERIVED}"/></MetaInfo>'.encode()
    chunks = [(b"Comp", vstw(chunk_bank(b"x"))), (b"Xtra", b"?"), (b"Info", info)]

    preset, _ = convert(vstpreset_file(*chunks, class_id=DERIVED), class_id=CLASS_ID)

    assert (preset.class_id, dict(preset.info)) == (CLASS_ID, {"VST3UniqueID": CLASS_ID})
    assert [chunk.data for chunk in preset.chunks[:2]] == [data for _, data in chunks[:2]]


def test_an_iplug2_bank_splits_where_its_programs_have_one_size(convert, tmp_path):
    def entry(name, payload):
        return struct.pack("<i", len(name)) + name + bytes([bool(payload)]) + payload

    bank = TAG + entry(b"One", DOUBLES) + entry(b"Empty", b"") + entry(b"Two", bytes(16))
    (tmp_path / "bank.fxb").write_bytes(chunk_bank(bank, count=3))

    results = vstpreset.convert(tmp_path / "bank.fxb", class_id=IPLUG2)

    states = {result.name: vstpreset.read(result.output).component for result in results}
    assert states == {"One": DOUBLES + bytes(4), "Two": bytes(20)}
    assert convert(chunk_bank(bank, current=2, count=3), class_id=IPLUG2)[0].component == bytes(20)
    assert convert(chunk_bank(bank + b"uneven", count=3), class_id=IPLUG2)[0] is None


@pytest.mark.parametrize(("suffix", "target"), [(".vstpreset", JUCE), (".fxp", "Abcd")])
def test_raw_out_and_in(tmp_path, suffix, target):
    state = vst3(CLASS_ID, b"x")  # bytes that look like a preset themselves
    (tmp_path / "a").write_bytes(vst3(JUCE, state))

    (out,) = vstpreset.convert(tmp_path / "a", to="raw")
    (back,) = vstpreset.convert(out.output, tmp_path / f"b{suffix}", class_id=target)

    assert (tmp_path / "a.raw").read_bytes() == vstpreset.read(back.output).payload == state


@pytest.mark.parametrize(
    ("raw", "suffix", "target", "payload"),
    [
        (TAG + DOUBLES, ".vstpreset", IPLUG2, DOUBLES + bytes(4)),
        (DPF_VST2, ".vstpreset", DPF, DPF_VST3),
        (DPF_VST3, ".vstpreset", DPF, DPF_VST3),
        (DPF_VST3, ".fxp", "Abcd", DPF_VST2),
        (vstw(chunk_bank(XML + juce_trailer())), ".fxb", "Abcd", XML),
    ],
)
def test_raw_bytes_of_the_other_format_are_reframed(convert, raw, suffix, target, payload):
    assert convert(raw, suffix, class_id=target, from_format="raw")[0].payload == payload


def test_a_vst3_preset_round_a_vst2_one_is_held_to_the_same_rules(convert):
    like = vst3(CLASS_ID, vstw(chunk_bank(b"other")))
    program = vst3(DERIVED, vstw(chunk_program(b"mine")), (b"Cont", b"view"))

    for target in ({"like": like}, {"class_id": CLASS_ID}):
        preset, _ = convert(program, **target)
        assert (preset.component, preset.controller) == (vstw(chunk_bank(b"mine")), b"view")
    assert "wrapped-program" in codes(convert(program)[1])
    assert convert(vst3(DERIVED, vstw(values_bank([values_program([0.5])]))), like=like)[0] is None


def test_an_au_target_gives_its_key_and_flags_other_plugins(convert):
    preset, result = convert(chunk_program(b"mine", code=b"Else"), ".aupreset", like=au(own=b"x"))

    assert (preset.entries["own"], OTHER_PLUGIN in codes(result)) == (b"mine", True)
