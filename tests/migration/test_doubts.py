"""What a conversion from files alone says that it cannot know."""

import random
import struct
import zlib

import pytest

from tests.format.helpers import CLASS_ID, chunk_bank, chunk_program, juce_trailer, juce_xml, vstw
from tests.migration.states import au, vst3
from tests.notes import codes, facts
from vstpreset import ClassId
from vstpreset.format.framings.doubts import GUESS, PROGRAM_AS_STATE, UNLIKE_EXAMPLE

JUCE = ClassId.for_juce("Manu", "Abcd")
XML = juce_xml(b'<State gain="1"/>')


def sized(body):
    return struct.pack(">I", len(body)) + b"\0\0\0\3\0\0\0\1Abcd" + body


@pytest.mark.parametrize("suffix", [".vstpreset", ".aupreset"])
def test_a_juce_program_chunk_is_doubted_and_a_bank_chunk_is_not(convert, suffix):
    assert PROGRAM_AS_STATE in codes(convert(chunk_program(XML), suffix, class_id=JUCE)[1])
    assert convert(chunk_bank(XML), suffix, class_id=JUCE)[1].notes == ("JUCE framing",)


@pytest.mark.parametrize(
    ("chunk", "example", "is_alike"),
    [
        (b"MAGC\1\0\0\0width=22", b"MAGC\2\0\0\0width=1", True),
        (sized(b"long enough"), sized(b"short"), True),
        (struct.pack("<3f", 0.1, 0.2, 0.3), struct.pack("<3f", 1, 0, 0.7), True),
        (b"Warm pad".ljust(300, b"\1"), b"Lead".ljust(300, b"\0"), True),
        (zlib.compress(b"one", 1), zlib.compress(b"another", 9), True),
        (XML, juce_xml(b'<?xml version="1.0"?> <State gain="0.5"/>') + juce_trailer(), True),
        (XML, juce_xml(b'<Programs gain="1"/>'), False),
        (b'<State gain="1"/>', XML, False),
        (b"OLD1\1\0\0\0width=2", b"NEW2\7\0\0\0height=", False),
        (b"\1\2\3\4" + bytes(20), b"MAGC" + bytes(30), False),
        (struct.pack("<3f", 0.1, 0.2, 0.3), zlib.compress(b"state"), False),
    ],
)
def test_a_result_that_starts_unlike_the_example_is_doubted(convert, chunk, example, is_alike):
    preset, result = convert(chunk_bank(chunk), like=vst3(CLASS_ID, example))

    assert (preset.component, UNLIKE_EXAMPLE not in codes(result)) == (chunk, is_alike)


@pytest.mark.parametrize(
    ("source", "suffix", "like"),
    [
        (chunk_bank(b"OLD1 state"), ".vstpreset", vst3(CLASS_ID, vstw(chunk_bank(b"NEW2")))),
        (vst3(JUCE, b"OLD1 state"), ".vstpreset", vst3(CLASS_ID, b"NEW2")),
        (vst3(JUCE, b"OLD1 state"), ".fxp", chunk_program(b"NEW2")),
        (chunk_bank(b"OLD1 state"), ".aupreset", au(own=b"NEW2")),
    ],
)
def test_every_direction_is_compared_and_shows_both_starts(convert, source, suffix, like):
    _, result = convert(source, suffix, like=like)

    assert facts(result, UNLIKE_EXAMPLE) == {"ours": '"OLD1 state"', "theirs": '"NEW2"'}


def test_the_targets_own_preset_is_not_doubted(convert):
    assert convert(vst3(CLASS_ID, b"OLD1 state"), like=vst3(CLASS_ID, b"NEW2"))[1].notes == ()


@pytest.mark.parametrize("length", ["<I", ">I", "<Q"])
@pytest.mark.parametrize("seed", range(3))
def test_a_part_that_starts_like_the_example_is_cut_out(convert, length, seed):
    numbers = random.Random(seed)
    part = b"MAGC" + numbers.randbytes(numbers.randrange(8, 999))
    chunk = struct.pack(length, len(part)) + part + b"\7\0\0\0Default"

    preset, result = convert(chunk_bank(chunk), like=vst3(CLASS_ID, b"MAGC\1\0\0\0width=1"))

    assert preset.component == part
    assert "extra data" in facts(result, GUESS)["how"]


def test_the_summary_counts_each_kind_of_doubt(cli, tmp_path):
    (tmp_path / "old").mkdir()
    for name in ("A.fxp", "B.fxp"):
        (tmp_path / "old" / name).write_bytes(chunk_program(XML))
    (tmp_path / "old" / "C.fxb").write_bytes(chunk_bank(juce_xml(b"<Programs/>")))
    (tmp_path / "like").write_bytes(vst3(JUCE, XML))

    run = cli("convert", tmp_path / "old", "--like", tmp_path / "like", "-o", tmp_path / "new")

    assert "2 may not load, as some plugins take only a whole bank" in run.err
    assert "1 may not load, as the data looks unlike" in run.err
