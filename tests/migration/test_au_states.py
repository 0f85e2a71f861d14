"""Which entry of an Audio Unit's preset is its state."""

import struct

import pytest

import vstpreset
from tests.format.helpers import CLASS_ID, chunk_bank, chunk_program, vstw
from tests.migration.states import au, vst3
from tests.notes import facts, options
from vstpreset.format.framings.envelope import open_envelope

VALUES = struct.pack(">III", 0, 0, 6) + struct.pack(">If", 7, 0.5) * 6
STATE = b"<kit>" + b"<pad/>" * 300 + b"</kit>"
TEXT = "UNIT = Drive;\nGAIN = 3;\n"


@pytest.mark.parametrize(
    ("entries", "key"),
    [
        ({"data": STATE, "id": bytes(8)}, "data"),
        ({"data": STATE, "id": bytes(16), "flags": b"\1", "notes": "Two\nlines"}, "data"),
        ({"data": VALUES, "patch": STATE, "bank-name": b"n" * 68}, "patch"),
        ({"data": b"", "patch": b"1"}, "patch"),
        ({"data": b"not a list", "patch": STATE}, "patch"),
        ({"data": VALUES, "text": TEXT, "author": "Me"}, "text"),
        ({"data": VALUES, "text": '{"gain": 3}'}, "text"),
        ({"data": VALUES, "text": "gain=3;mix=1"}, "text"),
        ({"text": STATE.decode()}, "text"),
        ({"text": "QUJD" * 200}, "text"),
        ({"data": STATE, "jucePluginState": b"1"}, "jucePluginState"),
        ({"data": STATE, "coverImage": bytes(9000), "comment": "A long\nstory" * 300}, "data"),
        ({"data": VALUES, "grid": STATE, "preset_uuid": bytes(2000)}, "grid"),
    ],
)
def test_the_state_is_found_among_side_entries(convert, entries, key):
    value = entries[key]

    preset, _ = convert(au(**entries), class_id=CLASS_ID)

    assert vstpreset.read(au(**entries)).state_key == key
    assert preset.component == (value.encode() if isinstance(value, str) else value)


@pytest.mark.parametrize(
    "entries",
    [
        {"data": VALUES, "other": bytes(8)},
        {"data": VALUES, "other": "/Users/me/Music/Impulse responses/Large hall, far.wav"},
        {"data": STATE * 100, "other": STATE},
        {"samples": STATE * 100, "other": STATE},
        {"other": "short"},
    ],
)
def test_where_no_entry_is_plainly_the_state_the_user_is_asked(convert, entries):
    value = entries["other"]

    refused, result = convert(au(**entries), class_id=CLASS_ID)
    named, _ = convert(au(**entries), class_id=CLASS_ID, au_key="other")

    assert (refused, options(result), "other" in result.message) == (None, {"au_key"}, True)
    assert named.component == (value.encode() if isinstance(value, str) else value)


def test_a_key_that_is_missing_lists_those_that_are_there(convert):
    _, result = convert(au(data=VALUES, text=TEXT, count=3), class_id=CLASS_ID, au_key="count")

    assert result.message.endswith("it has: data, text")


@pytest.mark.parametrize(
    ("entries", "raw", "code", "key"),
    [
        ({"data": STATE, "id": bytes(8)}, STATE, "au-entry", "data"),
        ({"data": VALUES, "text": TEXT}, TEXT.encode(), "au-entry", "text"),
        ({"data": VALUES}, VALUES, "au-values", None),
        ({"one": STATE, "two": STATE}, None, "unclear-entry", None),
    ],
)
def test_raw_output_says_what_it_is(tmp_path, entries, raw, code, key):
    (tmp_path / "a.aupreset").write_bytes(au(**entries))

    (result,) = vstpreset.convert(tmp_path / "a.aupreset", to="raw")

    assert (result.output and (tmp_path / "a.raw").read_bytes()) == raw
    assert facts(result, code).get("key") == key
    assert raw or options(result) == {"au_key"}


@pytest.mark.parametrize("end", [b"\r", b"\r\n", b"\n"])
def test_text_gets_the_line_ends_of_the_example_in_both_directions(convert, end):
    chunk = TEXT.encode().replace(b"\n", end)
    like = vst3(CLASS_ID, vstw(chunk_bank(chunk.replace(b"3", b"9"))))

    preset, _ = convert(au(data=VALUES, text=TEXT), like=like)
    back, _ = convert(chunk_program(chunk + b"\0"), ".aupreset", like=au(data=VALUES, text=TEXT))

    assert (open_envelope(preset).chunk, back.entries["text"]) == (chunk, TEXT)


def test_bytes_that_are_not_text_do_not_go_into_a_text_entry(convert):
    preset, result = convert(chunk_program(b"\xff\0\1"), ".aupreset", like=au(text=TEXT))

    assert (preset, "not text" in result.message) == (None, True)


@pytest.mark.parametrize("values", [VALUES, struct.pack(">III", 0, 0, 0)])
def test_an_id_beside_a_list_of_values_is_no_state_whatever_its_size(values):
    assert vstpreset.read(au(data=values, uuid=b"7" * 36)).is_parameter_list
