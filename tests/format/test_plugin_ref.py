"""Which plugin a preset is for, and what another plugin is to that one."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vstpreset import ClassId, Vst2Bank, Vst2Program, Vst3Preset
from vstpreset.format import AuPreset, UnidentifiedState
from vstpreset.format.au import AuId
from vstpreset.format.class_id import parse_code
from vstpreset.format.framings.envelope import wrap_bank
from vstpreset.format.info import Info
from vstpreset.format.plugin_class import PluginClass
from vstpreset.format.plugin_ref import PluginRef, Relation, relation

ABCD, ELSE = parse_code("Abcd"), parse_code("Else")
FREE, OTHER = ClassId("0123456789ABCDEF" * 2), ClassId("FEDCBA9876543210" * 2)
DERIVED, JUCE = ClassId.from_vst2(ABCD, "Verb"), ClassId.for_juce("Manu", ABCD)
JUCE_ELSE = ClassId.for_juce("Manu", ELSE)
AU = AuId.parse("aufx:Abcd:Manu")
BANK = Vst2Bank(plugin_id=ABCD, chunk=b"state")
WRAPPED = bytes(wrap_bank(BANK))
TAGS = Info({"PlugInName": "Verb", "PlugInVendor": "Acme", "PlugInCategory": "Fx"})
VERB = {"name": "Verb", "vendor": "Acme"}


def ref(plugin_id, *replaces, **more):
    return PluginRef.of_id(plugin_id)._replace(replaces=replaces, **more)


def wrapping(plugin):
    return plugin._replace(vst2_id=ABCD, wraps_vst2=True)


def hashed(class_id, **more):
    return PluginRef("VST3", reaper_hash=class_id.reaper_hash, **more)


NAME_ONLY = PluginRef("VST3", **VERB)

RELATIONS = {
    Relation.SAME: {
        "class id": (ref(FREE), ref(FREE, name="Renamed")),
        "VST2 id": (ref(ABCD), ref(ABCD)),
        "AU id": (ref(AU), ref(AU)),
        "it lists itself": (ref(FREE), ref(FREE, FREE)),
        "REAPER's number": (hashed(FREE), ref(FREE)),
        "the VST2 inside a VST3 state": (wrapping(ref(FREE)), ref(ABCD)),
        "the VST2 inside an AU state": (wrapping(ref(AU)), ref(ABCD)),
        "the VST2 inside, not its name": (wrapping(NAME_ONLY), ref(ABCD, **VERB)),
    },
    Relation.SWAPPED: {
        "class id": (ref(FREE), ref(FREE.swapped())),
        "it lists its other spelling": (ref(FREE), ref(FREE.swapped(), FREE)),
        "REAPER's number": (hashed(FREE), ref(FREE.swapped())),
    },
    Relation.DECLARED: {
        "class id": (ref(FREE), ref(OTHER, FREE)),
        "in the other byte order": (ref(FREE), ref(OTHER, FREE.swapped())),
        "before matching codes": (ref(DERIVED), ref(JUCE, DERIVED)),
    },
    Relation.DECLARED_FOR_VST2: {
        "VST2 id": (ref(ABCD), ref(FREE, DERIVED)),
        "in the other byte order": (ref(ABCD), ref(FREE, DERIVED.swapped())),
        "before matching codes": (ref(ABCD), ref(JUCE, DERIVED)),
        "despite its own code": (ref(ABCD), ref(JUCE_ELSE, DERIVED)),
        "AU subtype": (ref(AU), ref(FREE, DERIVED)),
        "another class id of that code": (ref(JUCE), ref(FREE, DERIVED)),
    },
    Relation.DERIVED: {
        "Steinberg's scheme": (ref(ABCD), ref(DERIVED)),
        "a framework's scheme": (ref(ABCD), ref(JUCE)),
        "in the other byte order": (ref(ABCD), ref(JUCE.swapped())),
        "back to the VST2": (ref(JUCE), ref(ABCD)),
        "two schemes": (ref(DERIVED), ref(JUCE)),
        "AU of that maker": (ref(AU), ref(JUCE)),
        "AU and VST2": (ref(AU), ref(ABCD)),
        "a wrapped VST2 and no class id": (wrapping(PluginRef("VST3")), ref(JUCE)),
        "the VST2 that the plugin wraps": (ref(ABCD), wrapping(ref(FREE))),
        "its class id, whatever it wraps": (ref(ELSE), wrapping(ref(JUCE_ELSE))),
    },
    Relation.NAMED: {
        "VST3": (NAME_ONLY, ref(FREE, **VERB)),
        "VST2": (PluginRef("VST2", **VERB), ref(FREE, **VERB)),
        "vendor in capitals": (NAME_ONLY, ref(FREE, name="Verb", vendor="ACME")),
        "no vendor": (NAME_ONLY, ref(FREE, name="Verb")),
        "before the VST2 that it wraps": (wrapping(NAME_ONLY), ref(JUCE, **VERB)),
    },
    Relation.UNKNOWN: {
        "a free class id": (ref(ABCD), ref(FREE)),
        "a free class id, going back": (ref(FREE), ref(ABCD)),
        "nothing is known": (PluginRef("VST3"), PluginRef("VST3")),
        "another vendor": (NAME_ONLY, ref(FREE, name="Verb", vendor="Foe")),
        "another name": (NAME_ONLY, ref(FREE, name="Echo", vendor="Acme")),
        "names do not join ids": (ref(ABCD, **VERB), ref(FREE, **VERB)),
        "a controller": (ref(ABCD), ref(ClassId.from_vst2(ABCD, "Verb", controller=True))),
        "AU of another maker": (ref(AU), ref(ClassId.for_juce("Foes", ABCD))),
        "a free class id round a VST2": (wrapping(ref(FREE)), ref(JUCE)),
        "it replaces a VST3 of that code": (ref(ABCD), ref(JUCE_ELSE, JUCE)),
        "a VST2 id of zero": (ref(0), ref(JUCE)),
    },
    Relation.FOREIGN: {
        "class ids": (ref(FREE, **VERB), ref(OTHER, **VERB)),
        "VST2 ids": (ref(ABCD), ref(ELSE)),
        "codes": (ref(ABCD), ref(JUCE_ELSE)),
        "AU subtype": (ref(AU), ref(ELSE)),
        "makers": (ref(JUCE), ref(ClassId.for_juce("Foes", ABCD))),
        "the one that it replaces": (ref(OTHER, FREE), ref(FREE)),
        "REAPER's number, despite the name": (hashed(FREE, **VERB), ref(OTHER, **VERB)),
        "the VST2 inside, despite the name": (wrapping(NAME_ONLY), ref(ELSE, **VERB)),
        "the VST2 inside, despite the class id": (wrapping(ref(JUCE_ELSE)), ref(ELSE)),
    },
}


@pytest.mark.parametrize(
    ("saved_by", "plugin", "tie"),
    [
        pytest.param(*pair, tie, id=f"{tie.name}: {case}")
        for tie in Relation
        for case, pair in RELATIONS[tie].items()
    ],
)
def test_relation(saved_by, plugin, tie):
    assert relation(saved_by, plugin) is tie


def test_which_relations_are_ones_own_and_which_are_none():
    assert {tie for tie in Relation if tie.is_own} == {Relation.SAME, Relation.SWAPPED}
    assert {tie for tie in Relation if not tie.is_related} == {Relation.UNKNOWN, Relation.FOREIGN}


OF = {
    "VST3": (Vst3Preset(FREE, b"state", info=TAGS), ref(FREE, **VERB, category="Fx")),
    "VST3 with a code": (Vst3Preset(JUCE, b"state"), PluginRef("VST3", JUCE, ABCD)),
    "VST3 round a VST2": (Vst3Preset(JUCE_ELSE, WRAPPED), wrapping(ref(JUCE_ELSE))),
    "damaged envelope": (Vst3Preset(JUCE_ELSE, WRAPPED[:-1]), ref(JUCE_ELSE)),
    "VST2 program": (Vst2Program(plugin_id=ABCD, values=(0.5,)), PluginRef("VST2", vst2_id=ABCD)),
    "VST2 bank": (BANK, ref(ABCD)),
    "signed VST2 id": (Vst2Program(plugin_id=-2, chunk=b"state"), ref(0xFFFFFFFE)),
    "VST2 id of zero": (Vst2Program(plugin_id=0, chunk=b"state"), ref(0)),
    "VST2 by name": (
        Vst2Program(plugin_id=0, chunk=b"state", info=TAGS),
        PluginRef("VST2", **VERB, category="Fx"),
    ),
    "AU": (AuPreset(au_id=AU, entries={"data": b"state"}), PluginRef("AU", au_id=AU)),
    "AU round a VST2": (
        AuPreset(au_id=AU, entries={"vstdata": BANK.to_bytes()}),
        wrapping(ref(AU)),
    ),
    "REAPER's": (UnidentifiedState(component=b"x", class_hash=FREE.reaper_hash), hashed(FREE)),
    "bare state": (UnidentifiedState(component=b"state"), PluginRef("VST3")),
    "installed VST3": (
        PluginClass("Verb", "Acme", "VST3", str(JUCE), "a.vst3", "Fx", replaces=(str(FREE),)),
        ref(JUCE, FREE, **VERB, category="Fx"),
    ),
    "installed VST2": (PluginClass("Verb", "Acme", "VST2", "41626364", "a.so"), ref(ABCD, **VERB)),
}


@pytest.mark.parametrize(("thing", "plugin"), OF.values(), ids=OF)
def test_the_plugin_of(thing, plugin):
    assert PluginRef.of(thing) == plugin


codes = st.integers(1, 0xFFFFFFFF)
schemes = st.sampled_from(
    [
        lambda code: ClassId.from_vst2(code, "Verb"),
        lambda code: ClassId.for_juce("Manu", code),
        lambda code: ClassId.for_iplug2("Manu", code),
        lambda code: ClassId.for_dplug("Manu", code),
        ClassId.for_dpf,
    ]
)
class_ids = st.binary(min_size=16, max_size=16).map(ClassId.from_bytes) | st.builds(
    lambda scheme, code: scheme(code), schemes, codes
)


@given(class_ids, st.lists(class_ids, max_size=2), st.booleans())
def test_a_plugin_owns_its_presets_on_every_system_whatever_it_declares(class_id, more, has_own):
    plugin = ref(class_id, *more, *[class_id, class_id.swapped()] * has_own)

    for spelling in (class_id, class_id.swapped()):
        for saved_by in (ref(spelling), wrapping(ref(spelling)), hashed(spelling)):
            assert relation(saved_by, plugin).is_own


@given(schemes, codes, codes)
def test_every_scheme_ties_a_vst3_to_its_own_vst2_and_to_no_other(scheme, code, other):
    vst3 = ref(scheme(code))

    for vst2 in (ref(code), ref(other)):
        tie = Relation.DERIVED if vst2.vst2_id == code else Relation.FOREIGN
        assert relation(vst2, vst3) is relation(vst3, vst2) is tie
