import json
import random
import struct
from urllib.parse import quote
from xml.sax.saxutils import quoteattr

import pytest

from vstpreset.format.file_references import file_name, files_named

PATHS = [
    "/home/me/Drums & Bass/Kick 01.wav",
    "/Users/zoë/Größe 音/Flügel.SFZ",
    r"C:\Samples\Rock 'n' Roll\snare.v2.aiff",
    "D:/IRs.WAV.Pack/hall.flac",
    r"\\studio\share\user\just.scl",
]
WAYS = {
    "between NULs": lambda path: b"file\0" + path.encode() + b"\0gain\0",
    "after its length": lambda path: (
        b"\0\0\0" + bytes([len(path) + 48]) + path.encode() + b"\4next"
    ),
    "on a line": lambda path: f"v1\nsample={path}\ngain=1\n".encode(),
    "XML": lambda path: f"<Sampler><Zone file={quoteattr(path)}/></Sampler>".encode(),
    "JSON": lambda path: json.dumps({"file": path, "gain": 1}).encode(),
    "UTF-16": lambda path: b"\7" + struct.pack("<I", 9) + path.encode("utf-16-le") + b"\0\0",
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("path", PATHS)
def test_a_path_is_found_however_it_is_stored(path, way):
    assert files_named(WAYS[way](path)) == [path]


def test_file_addresses_are_paths():
    state = f"file://{quote(PATHS[0])} file:///{quote(PATHS[3], safe='/:')}".encode()

    assert files_named(state) == [PATHS[0], PATHS[3]]


def test_each_of_a_list_is_found_once():
    assert files_named(";".join([*PATHS, PATHS[0]]).encode()) == PATHS


@pytest.mark.parametrize(
    "state",
    [
        b"sample=Drums/Kicks/kick.wav",
        b"\0~/Drums/Kicks/kick.wav",
        b'skin="/usr/share/skins/dark.png"',
        b"https://example.test/demo/song.mp3",
        b"/home/me/songs.middle/notes",
        b"osc.wave=2",
        random.Random(1).randbytes(4 << 20),
        None,
    ],
    ids=["relative", "home", "picture", "web", "folder", "key", "noise", "no state"],
)
def test_what_is_no_sound_file_on_this_computer_is_not_found(state):
    assert files_named(state) == []


def test_the_name_of_a_file_from_any_system():
    assert [file_name(path) for path in PATHS[2:]] == ["snare.v2.aiff", "hall.flac", "just.scl"]
