"""Dplug's framing, byte for byte."""

import random
import struct

import pytest

from tests.format.helpers import CLASS_ID, chunk_bank, chunk_program, values_bank, values_program
from tests.migration.states import au, vst3
from tests.notes import codes, facts, options
from vstpreset import ClassId
from vstpreset.format.framings.doubts import GUESS

DPLUG = ClassId.for_dplug("Manu", "Abcd")


def chunk(values, own=None):
    head = b"\x0b\x20\xba\x92" + struct.pack("<5i", own is not None, 0, 0, 0, len(values))
    tail = b"" if own is None else struct.pack("<i", len(own)) + own
    return head + struct.pack(f"<{len(values)}f", *values) + tail


STATE = chunk([0.25, 1], b"wave")


@pytest.mark.parametrize("class_id", [DPLUG, DPLUG.swapped(), CLASS_ID])
@pytest.mark.parametrize("source", [chunk_program(STATE), chunk_bank(STATE), au(data=STATE)])
def test_the_vst3_state_has_a_version_and_a_bypass_byte_first(convert, source, class_id):
    preset, result = convert(source, class_id=class_id)

    assert (preset.component, result.message) == (b"\0\0" + STATE, "Dplug framing")


def test_going_back_finds_the_code_and_mentions_the_bypass(convert):
    source = vst3(DPLUG, b"\0\1" + STATE)

    program, result = convert(source, ".fxp")
    unit, _ = convert(source, ".aupreset", au_id="aumf:Abcd:Manu")

    assert (program.identity, program.chunk, unit.entries["data"]) == ("41626364", STATE, STATE)
    assert "bypass-dropped" in codes(result)
    assert "list of values" in facts(result, GUESS)["how"]
    assert GUESS not in codes(convert(source, ".fxp", like=chunk_program(STATE))[1])


def test_the_type_of_the_audio_unit_is_asked_for_since_dplug_compares_it(convert):
    preset, result = convert(vst3(DPLUG, b"\0\0" + STATE), ".aupreset")

    assert (preset, "au_id" in options(result)) == (None, True)


@pytest.mark.parametrize("seed", range(5))
def test_a_list_of_values_becomes_a_state_and_back(convert, seed):
    numbers = random.Random(seed)
    values = tuple(numbers.randrange(1025) / 1024 for _ in range(numbers.randrange(1, 70)))

    preset, result = convert(values_program(values), class_id=DPLUG)
    back, _ = convert(preset.to_bytes(), ".fxp", like=values_program([0]))

    assert (preset.component, result.message) == (b"\0\0" + chunk(values), "Dplug framing")
    assert (back.chunk, tuple(back.values)) == (None, values)


def test_a_bank_of_values_gives_one_file_its_current_program(convert):
    bank = values_bank([values_program([0]), values_program([1], b"Two")], current=1)

    preset, result = convert(bank, class_id=DPLUG)

    assert preset.component == b"\0\0" + chunk([1])
    assert facts(result, "current-program") == {"name": "Two"}


def test_a_state_with_more_than_values_does_not_become_a_list(convert):
    like = values_program([0])

    assert convert(vst3(DPLUG, b"\0\0" + STATE), ".fxp", like=like)[0] is None
    assert convert(vst3(DPLUG, b"\0\0" + chunk([1], b"")), ".fxp", like=like)[0].values == (1,)


@pytest.mark.parametrize("state", [b"another plugin's", *(STATE[:n] for n in (4, 23, 28, 34, 39))])
def test_what_is_not_a_whole_dplug_state_fails(convert, state):
    preset, result = convert(chunk_program(state), class_id=DPLUG)

    assert (preset, "Dplug" in result.message) == (None, True)
