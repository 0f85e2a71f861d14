import io
import struct
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

import vstpreset
from tests.format import strategies
from tests.format.helpers import CLASS_ID, vstpreset_file
from vstpreset import FormatError, ProgramData, Vst3Preset
from vstpreset.format.validation import validate

INFO = b'<MetaInfo><Attribute id="A" value="1"/></MetaInfo>'


def test_the_layout_of_a_new_file():
    assert (
        Vst3Preset(CLASS_ID, b"ab", b"").to_bytes()
        == bytes.fromhex(
            "56535433 01000000" + CLASS_ID.encode().hex() + "3200000000000000"  # the list is at 50
            "6162"
            "4C697374 02000000"
            "436F6D70 3000000000000000 0200000000000000"
            "436F6E74 3200000000000000 0000000000000000"
        )
    )


def test_an_empty_chunk_is_not_a_missing_one():
    preset = vstpreset.read(vstpreset_file((b"Cont", b""), (b"Prog", b"\xff\xff\xff\xffdata")))

    assert (preset.component, preset.controller) == (None, b"")
    assert preset.program == ProgramData(-1, b"data")


def test_paths_bytes_and_files_read_alike(tmp_path):
    data = vstpreset_file((b"Comp", b"x"))
    (path := tmp_path / "Lead.1.wrong-suffix").write_bytes(data)

    with path.open("rb") as file:
        presets = list(
            map(vstpreset.read, (path, str(path), file, io.BytesIO(data), bytearray(data)))
        )

    assert [preset.to_bytes() for preset in presets] == [data] * 5
    assert [preset.name for preset in presets] == ["Lead.1"] * 3 + [""] * 2
    with path.open() as text, pytest.raises(vstpreset.UsageError, match="binary mode"):
        vstpreset.read(text)


chunk_ids = st.sampled_from([b"Comp", b"Cont", b"Prog", b"Info", b"Xtra", b"\0\xff\n "])
odd_files = st.builds(
    lambda chunks, **layout: vstpreset_file(*chunks, **layout),
    st.lists(st.tuples(chunk_ids, st.binary(max_size=20) | st.just(INFO)), max_size=6),
    class_id=st.sampled_from([CLASS_ID, CLASS_ID.lower()]),
    gap=st.binary(max_size=3),
    trailing=st.binary(max_size=3),
)


@given(odd_files)
def test_an_unchanged_preset_writes_back_byte_for_byte(data):
    preset = vstpreset.read(data)
    preset.info.update(preset.info.as_dict())
    preset.component = preset.component

    assert preset.to_bytes() == data


@given(odd_files)
def test_editing_info_changes_no_other_chunk(data):
    preset = vstpreset.read(data)
    others = [chunk for chunk in preset.chunks if chunk.id != "Info"]

    preset.info["Name"] = "New"

    edited = vstpreset.read(preset.to_bytes())
    assert [chunk for chunk in edited.chunks if chunk.id != "Info"] == others
    assert edited.info["Name"] == "New"


@given(strategies.vst3_presets)
def test_write_then_read(preset):
    again = vstpreset.read(preset.to_bytes())

    assert again == preset
    assert (again.info, again.program, again.warnings) == (preset.info, preset.program, ())


def test_the_first_of_a_repeated_chunk_counts_and_info_goes_last():
    preset = vstpreset.read(vstpreset_file((b"Info", INFO), (b"Comp", b"1"), (b"Comp", b"2")))
    assert preset.component == b"1"

    preset.info["B"] = "2"
    preset.controller = b"3"

    assert [chunk.id for chunk in preset.chunks] == ["Cont", "Comp", "Comp", "Info"]


def test_a_list_without_its_tag_is_recovered_and_written_valid():
    preset = vstpreset.read(vstpreset_file((b"Comp", b"state"), (b"Cont", b""), tag=b""))

    assert "List tag" in preset.warnings[0]
    assert preset.to_bytes() == vstpreset_file((b"Comp", b"state"), (b"Cont", b""))


def patched(data, offset, layout, value):
    return data[:offset] + struct.pack(layout, value) + data[offset + struct.calcsize(layout) :]


GOOD = vstpreset_file((b"Comp", b"state"), (b"Info", INFO))
LIST = GOOD.index(b"List")


@pytest.mark.parametrize(
    ("data", "offset", "words"),
    [
        (GOOD[:30], 30, "header"),
        (GOOD[:60], 40, "cut short"),
        (patched(GOOD, 8, "2s", b"G?"), 8, "class id"),
        (patched(GOOD, 40, "<q", -1), 40, "offset -1"),
        (patched(GOOD, 40, "<q", 50), 50, "expected the chunk list"),
        (patched(GOOD, LIST + 4, "<i", 2**31 - 1), LIST + 4, "2147483647 chunks"),
        (patched(GOOD, LIST + 4, "<i", -1), LIST + 4, "-1 chunks"),
        (patched(GOOD, LIST + 20, "<q", 2**62), LIST + 8, "'Comp' chunk claims"),
        (patched(GOOD, LIST + 12, "<q", -4), LIST + 8, "offset -4"),
    ],
)
def test_damage_is_named_with_its_offset(data, offset, words):
    with pytest.raises(FormatError, match=words) as caught:
        vstpreset.read(data)

    assert caught.value.offset == offset


def test_info_outside_the_file_does_not_cost_the_state():
    preset = vstpreset.read(patched(GOOD, LIST + 40, "<q", 10**9))

    assert (preset.component, "'Info'" in preset.warnings[0]) == (b"state", True)


def test_overlaps_cannot_make_a_small_file_huge():
    entries = struct.pack("<4sqq", b"Comp", 0, 4000) * 200
    data = GOOD[:40] + struct.pack("<q", 48) + b"List" + struct.pack("<i", 200) + entries

    with pytest.raises(FormatError, match="add up to 800000 bytes"):
        vstpreset.read(data)


def test_steinbergs_reader_sees_what_we_write(steinberg_reader, tmp_path):
    written = []

    @given(strategies.vst3_presets)
    def write(preset):
        written.append((tmp_path / f"{len(written)}.vstpreset", preset))
        preset.write(written[-1][0])

    write()
    verdicts = steinberg_reader([path for path, _ in written])
    for (_, preset), verdict in zip(written, verdicts, strict=True):
        assert (verdict.accepted, verdict.class_id) == (True, preset.class_id)
        assert [(chunk.id, chunk.crc32) for chunk in verdict.chunks] == [
            (chunk.id, zlib.crc32(chunk.data)) for chunk in preset.chunks
        ]


def test_check_passes_nothing_that_steinbergs_reader_refuses(steinberg_reader, tmp_path):
    mutants = [GOOD[:size] for size in range(len(GOOD))] + [
        patched(GOOD, offset, "B", value)
        for offset in (*range(48), *range(LIST, len(GOOD)))
        for value in (0, 0x41, 0xFF)
    ]
    mutants.append(vstpreset_file(*[(b"Xtra", b"")] * 128, (b"Comp", b"unseen")))
    paths = [tmp_path / str(number) for number in range(len(mutants))]
    for path, data in zip(paths, mutants, strict=True):
        path.write_bytes(data)

    passed = 0
    for data, verdict in zip(mutants, steinberg_reader(paths), strict=True):
        try:
            is_ok = validate(vstpreset.read(data)).fault is None
        except FormatError:
            continue
        passed += is_ok
        loads = verdict.accepted and any(c.id == "Comp" and c.complete for c in verdict.chunks)
        assert is_ok == loads, data
    assert passed > 50
