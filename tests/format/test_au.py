import plistlib
import random

import pytest
from hypothesis import given

import vstpreset
from tests.format import strategies
from vstpreset.format.containers import aupreset
from vstpreset.format.reading import load

PLIST = {
    "type": 0x61756678,
    "subtype": -2,
    "manufacturer": 0x4D616E75,
    "name": "Café",
    "data": b"1",
}
XML = plistlib.dumps(PLIST).decode()


@pytest.mark.parametrize(
    "data",
    [
        plistlib.dumps(PLIST, fmt=plistlib.FMT_BINARY),
        XML.encode(),
        XML.encode("utf-8-sig"),
        XML.encode("utf-16"),
        XML.encode("cp1252"),
        b"\r\n" + XML.replace("\n", "\r").encode() + b"\0",
    ],
)
def test_it_reads_the_same_however_it_was_saved(data):
    preset = vstpreset.read(data)

    assert (preset.identity, preset.name, preset.payload) == ("aufx:FFFFFFFE:Manu", "Café", b"1")
    assert preset.to_bytes() == data


@pytest.mark.parametrize("key", ["jucePluginState", "Processor State", "vendor-data"])
def test_a_specific_key_outranks_data(key):
    assert vstpreset.read(plistlib.dumps(PLIST | {key: b"2"})).payload == b"2"


def test_other_property_lists_are_not_presets():
    with pytest.raises(vstpreset.NotAPresetError):
        vstpreset.read(plistlib.dumps({"CFBundleName": "x"}))
    with pytest.raises(vstpreset.FormatError, match="`type` code"):
        vstpreset.read(plistlib.dumps({"subtype": 1}))


def test_a_list_that_contains_itself_is_refused():
    loop = []
    loop.append(loop)

    with pytest.raises(vstpreset.FormatError, match="repeats itself"):
        vstpreset.read(plistlib.dumps(PLIST | {"loop": loop}, fmt=plistlib.FMT_BINARY))


@given(strategies.au_presets)
def test_write_then_read(preset):
    assert vstpreset.read(preset.to_bytes()) == preset


@pytest.mark.parametrize("extra", [0, 1, 2])
@pytest.mark.parametrize("nested", [False, True])
def test_a_large_state_read_in_place_is_the_same_state(tmp_path, extra, nested):
    state = random.Random(extra).randbytes(2_500_000 + extra)
    (path := tmp_path / "big").write_bytes(
        plistlib.dumps(PLIST | {"data": [state] if nested else state})
    )

    (preset,) = aupreset.read(load(path, lazy=True))

    found = preset.entries["data"][0] if nested else preset.payload
    assert isinstance(found, bytes) == nested
    assert (found == state, found[-5:], found[786_431:786_436]) == (
        True,
        state[-5:],
        state[786_431:786_436],
    )
