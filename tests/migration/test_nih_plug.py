"""nih-plug's state, with and without the length that its CLAP side puts first."""

import struct

import pytest

from tests.format.helpers import CLASS_ID
from tests.migration.states import au, vst3
from tests.notes import codes, facts
from vstpreset.format.framings.doubts import GUESS

JSON = b'{"version":"1.2.0","params":{"gain":{"f32":0.5}},"fields":{}}'
CLAP = struct.pack("<Q", len(JSON)) + JSON


@pytest.mark.parametrize(
    ("target", "component"),
    [
        ({"class_id": CLASS_ID}, JSON),
        ({"like": vst3(CLASS_ID, JSON.replace(b"0.5", b"1.0"))}, JSON),
        ({"like": vst3(CLASS_ID, CLAP.replace(b"0.5", b"1.0"))}, CLAP),
    ],
)
def test_an_audio_units_state_keeps_its_length_only_for_clap_wrapper(convert, target, component):
    preset, result = convert(au(data=CLAP), **target)

    assert (preset.component, codes(result)[-1]) == (component, "framing")
    assert facts(result, "framing")["name"].endswith("nih-plug")


@pytest.mark.parametrize("component", [JSON, CLAP])
def test_an_audio_unit_gets_the_length_once(convert, component):
    preset, result = convert(vst3(CLASS_ID, component), ".aupreset", au_id="aufx:Abcd:Manu")

    assert (preset.entries["data"], GUESS in codes(result)) == (CLAP, False)


def test_other_json_is_not_taken_for_it(convert):
    other = b'{"version":"1","params":{"gain":0.5}}'

    preset, result = convert(vst3(CLASS_ID, other), ".aupreset", au_id="aufx:Abcd:Manu")

    assert (preset.entries["data"], GUESS in codes(result)) == (other, True)


def test_a_compressed_state_loses_its_length_by_the_example(convert):
    zstd = b"\x28\xb5\x2f\xfd\0\x58frame"

    preset, _ = convert(au(data=struct.pack("<Q", 11) + zstd), like=vst3(CLASS_ID, zstd + b"s"))

    assert preset.component == zstd
