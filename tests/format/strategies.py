from hypothesis import strategies as st

from vstpreset import AuPreset, ClassId, ProgramData, Vst2Bank, Vst2Program, Vst3Preset
from vstpreset.format import AuId

codes = st.integers(0, 2**32 - 1)
states = st.binary(max_size=200) | st.text(max_size=40).map(str.encode)
class_ids = st.binary(min_size=16, max_size=16).map(ClassId.from_bytes)
xml_text = st.text(
    st.characters(exclude_categories=("Cs", "Cc", "Cn"), include_characters="\t\r\n")
)
tags = st.dictionaries(xml_text.filter(bool), xml_text, max_size=4)
names = st.text(st.characters(exclude_categories=("Cs", "Cc")), max_size=7).map(str.rstrip)
values = st.lists(st.floats(width=32, allow_nan=False), max_size=8).map(tuple)

vst3_presets = st.builds(
    Vst3Preset,
    class_ids,
    states,
    st.none() | states,
    st.none() | st.builds(ProgramData, st.integers(-(2**31), 2**31 - 1), states),
    tags,
)
programs = st.builds(
    Vst2Program, plugin_id=codes.filter(bool), name=names, values=values
) | st.builds(
    Vst2Program, plugin_id=codes.filter(bool), plugin_version=codes, name=names, chunk=states
)
banks = st.builds(
    Vst2Bank, plugin_id=codes, programs=st.lists(programs, max_size=3).map(tuple)
) | st.builds(Vst2Bank, plugin_id=codes, chunk=states, current_program=st.integers(-1, 500))
plist_values = st.recursive(
    states | names | st.booleans() | codes | st.floats(allow_nan=False),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(names, inner, max_size=3),
    max_leaves=6,
)
au_presets = st.builds(
    AuPreset,
    au_id=st.builds(AuId, codes, codes, codes),
    name=names,
    entries=st.fixed_dictionaries({"version": st.just(0), "data": states, "own": plist_values}),
)
presets = vst3_presets | programs | banks | au_presets
