"""Examples of the target inside a DAW's files, and the names that the index may lend."""

import base64
import struct

import pytest

import vstpreset
from tests.format.helpers import CLASS_ID, chunk_bank, juce_trailer, vstw
from tests.migration.states import au, vst3
from tests.notes import codes, options
from vstpreset import ClassId
from vstpreset.format.framings.doubts import GUESS
from vstpreset.library import Library

WAVEY = ClassId.from_vst2("Abcd", "Wavey")
OLD, WRAPPED = chunk_bank(b"gain=2"), vstw(chunk_bank(b"gain=1"))


def chain(*plugins):
    """A REAPER chain of VST3 plugins, each a name, a class id and a component state."""
    text = ""
    for name, class_id, component in plugins:
        body = struct.pack("<II", len(component), 1) + component + bytes(8)
        head = struct.pack("<7I", 1234, 0xFEED5EEE, 0, 0, len(body), 1, 0x100000)
        lines = "\n".join(base64.b64encode(one).decode() for one in (head, body, b"\0\0\x10\0\0\0"))
        text += f'BYPASS 0 0 0\n<VST "VST3: {name} (Maker)" a.vst3 0 "" 1234{{{class_id}}} ""\n'
        text += f"{lines}\n>\nWAK 0 0\n"
    return text.encode()


SEVERAL = chain(("Other", CLASS_ID, b"x"), ("Wavey", WAVEY, b""), ("Wavey", WAVEY, WRAPPED))


def index(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    Library().refresh([folder])


def test_an_indexed_chain_gives_the_framing(convert, tmp_path):
    index(tmp_path / "indexed", {"Mix.RfxChain": SEVERAL})

    preset, result = convert(OLD)

    assert (preset.class_id, preset.component) == (WAVEY, vstw(OLD))
    assert (preset.info["PlugInName"], GUESS in codes(result)) == ("Wavey", False)


def test_like_takes_a_daw_file_and_asks_which_of_several_plugins(convert):
    two_of_one = chain(("Wavey", WAVEY, b""), ("Wavey", WAVEY, WRAPPED))

    assert convert(OLD, like=two_of_one)[0].component == vstw(OLD)
    assert convert(OLD, like=SEVERAL, class_id=WAVEY)[0].component == vstw(OLD)
    with pytest.raises(vstpreset.UsageError, match=r"Other .*; Wavey ") as raised:
        convert(OLD, like=SEVERAL)
    assert options(raised.value) == {"like", "class_id"}


def test_a_folders_name_goes_into_no_tag_and_no_install_path(convert, tmp_path):
    juce = ClassId.for_juce("Manu", "Abcd")
    index(tmp_path / "indexed", {"download/Presets/A.vstpreset": vst3(juce, juce_trailer())})
    names = tmp_path / "map.toml"
    names.write_text('version = 1\n["aufx:Abcd:Manu"]\nname = "Echo"\nvendor = "Maker"\n')

    preset, _ = convert(au(jucePluginState=b"gain=2"))
    (refused,) = vstpreset.convert(tmp_path / "in", install=True)
    (named,) = vstpreset.convert(tmp_path / "in", install=True, map=names)

    assert (preset.class_id, dict(preset.info)) == (juce, {"MediaType": "VstPreset"})
    assert (refused.output, codes(refused), options(refused)) == (None, ["no-names"], {"map"})
    assert named.output.replace("\\", "/").endswith("/Maker/Echo/in.vstpreset")
