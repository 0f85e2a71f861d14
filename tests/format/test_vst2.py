import struct

import pytest
from hypothesis import given

import vstpreset
from tests.format import strategies
from tests.format.helpers import chunk_bank, chunk_program, record, values_bank, values_program
from vstpreset import FormatError, Vst2Bank, Vst2Program

ABCD = {"plugin_id": 0x41626364, "plugin_version": 7}
PROGRAM = Vst2Program(**ABCD, name="Lead", values=(0.5, 1.0))
BANK = Vst2Bank(**ABCD, chunk=b"state")


@pytest.mark.parametrize(
    ("data", "preset"),
    [
        (values_program([0.5, 1]), PROGRAM),
        (chunk_program(b"state"), Vst2Program(**ABCD, name="Lead", chunk=b"state")),
        (
            values_bank([values_program([0.5, 1])] * 2, current=1),
            Vst2Bank(**ABCD, programs=(PROGRAM,) * 2, current_program=1),
        ),
        (chunk_bank(b"state", version=1), BANK),
    ],
)
def test_the_four_kinds(data, preset):
    assert vstpreset.read(data) == preset
    assert preset.to_bytes() == data


@pytest.mark.parametrize(
    "data",
    [
        chunk_bank(b"state", size=0),
        chunk_bank(b"state", size=165),
        chunk_bank(b"state", order="<"),
        chunk_bank(b"state", count=0),
        chunk_bank(b"state", version=1),
        chunk_bank(b"state", version=0),
        chunk_bank(b"state") + b"trailing",
        chunk_bank(b"state").replace(b"FBCh", b"FJuc"),
        record(b"FBCh", b"\0\0\0\5state", version=0),
    ],
)
def test_quirks_are_read_and_kept_until_rebuilt(data):
    bank = vstpreset.read(data)

    assert (bank, bank.to_bytes()) == (BANK, data)
    assert bank.build() == chunk_bank(b"state", version=1)


def test_inner_sizes_are_not_trusted_and_banks_split():
    data = values_bank([values_program([0.5, 1], size=60)] * 3, current=9)

    assert vstpreset.read_all(data) == [PROGRAM] * 3
    assert vstpreset.read(data).current_program == 9


@pytest.mark.parametrize(
    ("raw", "name"),
    [
        (b"x" * 28, "x" * 28),
        (b"", ""),
        (b"Pad   ", "Pad"),
        (b"Pad\0junk", "Pad"),
        (b"Caf\xe9", "Café"),
        (("音" * 10).encode()[:28], "音" * 9),
    ],
)
def test_names(raw, name):
    assert vstpreset.read(chunk_program(b"s", raw, code=b"\0MIN")).name == name


def test_a_long_name_is_cut_between_characters():
    assert vstpreset.read(Vst2Program(**ABCD, name="é" * 20).to_bytes()).name == "é" * 13


def test_an_edit_is_written():
    program = vstpreset.read(values_program([0, 0], size=0))
    program.values = (0.5, 1.0)

    assert program.to_bytes() == values_program([0.5, 1])


@pytest.mark.parametrize(
    ("data", "offset"),
    [
        (b"CcnK\0\0", 0),
        (chunk_program(b"state")[:-1], 60),
        (chunk_program(b"")[:56] + struct.pack(">i", -1), 60),
        (record(b"FxCk", bytes(28), count=2**31), 56),
        (record(b"FxBk", bytes(128), count=2**31), 156),
        (values_bank([bytes(56)]), 156),
        (values_bank([chunk_bank(b"")]), 164),
        (record(b"Mine", bytes(99)), 8),
    ],
)
def test_declared_sizes_are_checked_against_the_file(data, offset):
    with pytest.raises(FormatError) as caught:
        vstpreset.read(data)

    assert caught.value.offset == offset


@given(strategies.programs | strategies.banks)
def test_write_then_read(preset):
    assert vstpreset.read(preset.to_bytes()) == preset
