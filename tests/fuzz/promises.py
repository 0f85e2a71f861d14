"""What must hold of any preset that was read, whatever bytes it came from."""

import contextlib
import json

from vstpreset import AuPreset, ClassId, Error, UnidentifiedState, Vst2Bank, Vst3Preset, read
from vstpreset.format import explanation
from vstpreset.format.au import AuId
from vstpreset.format.comparison import differences
from vstpreset.format.containers import CONTAINERS, identify, json_preset
from vstpreset.format.framings import FRAMINGS, bare_payload, reframe
from vstpreset.format.framings.banks import split_programs
from vstpreset.format.framings.state_layout import StateLayout
from vstpreset.format.presets import Damaged
from vstpreset.format.reading import presets_in
from vstpreset.format.source import Source
from vstpreset.format.validation import validate
from vstpreset.system.data import Blob
from vstpreset.system.names import safe_name

CLASS_IDS = (
    ClassId.from_vst2("Synt", "Synth"),
    ClassId.for_juce("Smpl", "Synt"),
    ClassId.for_dpf("Synt"),
    ClassId.for_iplug2("Smpl", "Synt"),
)
AU_ID = AuId.parse("aumu:Synt:Smpl")
MODELS = [
    StateLayout(framing, form, form and 1)
    for framing in (None, *FRAMINGS)
    for form in (None, "bare", "values", "wrapped chunk", "wrapped values")
]
# More would only repeat the same paths.
_MOST_CHECKED = 4


def findings(data):
    """What is read before any refusal."""
    found = []
    with contextlib.suppress(Error):
        source = Source(data)
        found.extend(presets_in(source, identify(source)))
    return found


def check_file(content):
    """Gives the number of presets in it."""
    presets = [found for found in findings(content) if not isinstance(found, Damaged)]
    if len(presets) == 1:
        (lazy,) = [found for found in findings(Blob.of(content)) if not isinstance(found, Damaged)]
        assert essence(lazy) == essence(presets[0]), "a large file would be read differently"
    for preset in presets[:_MOST_CHECKED]:
        check_preset(preset)
    return len(presets)


def essence(preset):
    """What decides the sound."""
    payload = None if preset.payload is None else bytes(preset.payload)
    return type(preset), preset.identity, payload, getattr(preset, "controller", None)


def check_preset(preset):
    explain(preset)
    safe_name(preset.name).encode()
    if isinstance(preset, Vst3Preset) and not preset.chunks:
        return  # a file without chunks can be explained, but there is nothing to write
    again = read(json_preset.write([preset]))
    assert essence(again) == essence(preset), "the JSON form changed the state"
    assert again.info == preset.info, "the JSON form changed the tags"
    if isinstance(preset, UnidentifiedState):
        return
    written = preset.to_bytes()
    assert essence(read(written)) == essence(preset), "the file does not read back"
    assert again.to_bytes() == written, "the JSON form changed the file"
    if not isinstance(preset, Vst3Preset):
        assert essence(read(bytes(preset.build()))) == essence(preset), "rebuilding changed it"


def explain(preset):
    facts = explanation.ids_in_words(preset), explanation.details_of(preset)
    json.dumps([explanation.kind_of(preset), explanation.parts_of(preset), *facts])
    validate(preset)
    bare_payload(preset)


def check_comparison(old, new):
    found = differences(old, new)
    assert found or essence(old) == essence(new), "the states differ, and no difference is shown"


def check_conversions(preset, layout):
    """Re-frames it for each plugin format, and writes that in each container that takes it."""
    with contextlib.suppress(Error):
        split_programs(preset)
    conversions = {
        "vst3": lambda: reframe.to_vst3(preset, CLASS_IDS[0], layout, {"PlugInName": "Synth"}),
        "vst2-program": lambda: reframe.to_vst2(preset, 1, layout, as_bank=False),
        "vst2-bank": lambda: reframe.to_vst2(preset, 1, layout, as_bank=True),
        "au": lambda: reframe.to_au(preset, AU_ID, layout),
    }
    for kind, convert in conversions.items():
        try:
            converted = convert().preset
        except Error:
            continue
        for container in CONTAINERS:
            if container.takes in (kind, "any", "plugin-format"):
                _check_written(converted, container)


def _check_written(preset, container):
    try:
        written = bytes(container.writer.write([preset]))
    except Error:
        return
    found = list(presets_in(Source(written), identify(Source(written))))
    assert not any(isinstance(one, Damaged) for one in found), f"{container.name}: {found}"
    if container.name in ("rpl", "juce-state"):
        # These keep no class id, pass over empty states, and repack VST2 programs.
        if bare_payload(preset) and not isinstance(preset, Vst2Bank | AuPreset):
            assert len(found) == 1, f"{container.name} lost the preset"
        if isinstance(preset, Vst3Preset) and preset.component:
            assert bytes(found[0].payload) == preset.component, f"{container.name} changed it"
    else:
        assert list(map(essence, found)) == [essence(preset)], f"{container.name} changed it"
