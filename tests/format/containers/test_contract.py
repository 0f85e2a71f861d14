"""What every registered container promises. A new one needs only a file in samples/."""

import contextlib
import gzip
import random
import re
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vstpreset
from samples import make_daw_samples as made
from tests.format.containers.support import SAMPLES, damaged, findings, summaries
from vstpreset.format import AuId, AuPreset, Vst2Bank, Vst2Program, Vst3Preset
from vstpreset.format.containers import CONTAINERS, identify
from vstpreset.format.presets import UnidentifiedState
from vstpreset.format.source import Source
from vstpreset.system.data import Blob

CLASS_ID = "0123456789ABCDEF0123456789ABCDEF"
WRITERS = [container for container in CONTAINERS if container.takes]
KINDS = {
    "vst3": ["vst3"],
    "vst2-program": ["program", "values"],
    "vst2-bank": ["bank"],
    "au": ["au"],
    "plugin-format": ["vst3", "program", "values", "bank"],
    "any": ["vst3", "program", "values", "bank", "au"],
}


def make(kind, state=b"state\0\xff", controller=b"editor", name="Wärm"):
    match kind:
        case "vst3":
            return Vst3Preset(CLASS_ID, state, controller, name=name)
        case "program":
            return Vst2Program(plugin_id=0xF0000001, chunk=state, name=name)
        case "values":
            values = tuple(byte / 256 for byte in state)
            return Vst2Program(plugin_id=0xF0000001, values=values, name=name)
        case "bank":
            return Vst2Bank(plugin_id=0xF0000001, chunk=state, name=name)
    return AuPreset(au_id=AuId(1, 2, 3), entries={"jucePluginState": state}, name=name)


def collect():
    suffixes = {suffix for container in CONTAINERS for suffix in container.suffixes}
    paths = [path for path in sorted(SAMPLES.glob("presets/**/*")) if path.suffix in suffixes]
    paths += sorted(SAMPLES.glob("daw/*"))
    files = {path.relative_to(SAMPLES).as_posix(): path.read_bytes() for path in paths}
    for container in WRITERS:
        written = container.writer.write([make(KINDS[container.takes][0])])
        files[f"written{container.suffixes[0]}"] = bytes(written)
    return files


def as_text(content):
    """None for a binary file."""
    content = gzip.decompress(content) if content.startswith(b"\x1f\x8b") else content
    try:
        return None if b"\0" in content else content.decode().replace("\r\n", "\n")
    except UnicodeDecodeError:
        return None


def packed_like(original, content):
    return gzip.compress(content, 1, mtime=0) if original.startswith(b"\x1f\x8b") else content


FILES = collect()
TEXT_FILES = [name for name, content in FILES.items() if as_text(content)]
every_file = pytest.mark.parametrize("name", FILES)


def test_every_container_has_a_sample():
    assert {identify(Source(content)) for content in FILES.values()} == set(CONTAINERS)


@every_file
def test_one_container_recognises_it_whatever_it_is_called(name):
    (owner,) = [each for each in CONTAINERS if each.recognises(Source(FILES[name]))]
    assert name.lower().endswith(owner.suffixes) or not owner.suffixes
    for suffix in {suffix for container in CONTAINERS for suffix in container.suffixes}:
        source = Source(FILES[name], f"other{suffix}")
        assert [each for each in CONTAINERS if each.recognises(source)] == [owner]


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"[General]\nVolume=3\n",
        b"[Preset1]\nName=Loud\nVolume=3\n",
        b"BYPASS the filter for this one\n",
        b"<Session><User/></Session>",
        b"<Route><Point lat='1'/></Route>",
        b"<Project/>",
        b"<!-- <Ableton> --><html/>",
        b"VC2!\x07\0\0\0<Synth/>\0",
        b"PK\x03\x04" + bytes(40),
        gzip.compress(b"<svg/>", mtime=0),
        b"\x1f\x8b\x08",
        b"BtWg is a magic number",
        b"RIFF\x24\0\0\0WAVEfmt ",
        b"FLhd is a magic number",
        made.archive({"Kick.wav": "RIFF", "notes.txt": "made from Song.flp"}),
        made.archive({"boot.flp": "a floppy disk's image"}),
        made.archive({"Song.xml": "<Lyrics/>", "Instrument.xml": "<Flute/>"}),
        made.archive({"metainfo.xml": "<component/>", "Lead.fxp": made.fxb()}),
    ],
)
def test_lookalikes_are_not_recognised(content):
    assert [each.name for each in CONTAINERS if each.recognises(Source(content))] == []


def test_telling_a_format_loads_no_parser_library():
    code = (
        "import sys; from vstpreset.format.containers import CONTAINERS;"
        "from vstpreset.format.source import Source; before = set(sys.modules);"
        "[each.recognises(Source(b'<other/>')) for each in CONTAINERS];"
        "print(sorted({'construct', 'lxml', 'zipfile', 'numpy', 'msgpack'}"
        " & set(sys.modules) - before))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


@every_file
def test_it_reads_whole(name):
    found = findings(FILES[name], name)
    assert found
    assert not damaged(found)
    assert len(found) == 1 or identify(Source(FILES[name])).holds != "preset"


@every_file
@pytest.mark.parametrize("block_size", [1, 7, 501])
def test_it_reads_alike_in_pieces_as_a_large_file_does(name, block_size, monkeypatch):
    whole = summaries(FILES[name])
    for module in ("system.data", "format.streams.zip_archive", "format.streams.gzip_stream"):
        monkeypatch.setattr(f"vstpreset.{module}.BLOCK_SIZE", max(block_size, 4))
    for module in ("bitwig", "cubase.project"):
        monkeypatch.setattr(f"vstpreset.format.containers.{module}.BLOCK_SIZE", block_size)
    assert summaries(Blob.of(FILES[name])) == whole


def survive(container, content):
    source = Source(content)
    if not container.recognises(source):
        return
    with contextlib.suppress(vstpreset.Error):
        for found in container.read(source):
            if isinstance(found, Vst3Preset | Vst2Program | Vst2Bank | AuPreset):
                found.to_bytes()


@every_file
def test_a_file_cut_short_raises_only_our_error(name):
    content = FILES[name]
    container = identify(Source(content))
    for size in range(0, len(content), 1 + len(content) // 300):
        survive(container, content[:size])


@pytest.mark.parametrize("name", [name for name in FILES if name.startswith("daw/")])
def test_a_daw_file_cut_short_never_gives_part_of_a_state(name):
    content = FILES[name]
    whole = {bytes(found.payload) for found in findings(content)}
    for size in range(0, len(content), 1 + len(content) // 300):
        with contextlib.suppress(vstpreset.Error):
            found = findings(content[:size])
            assert {bytes(each.payload) for each in found if each not in damaged(found)} <= whole


@every_file
def test_changed_bytes_raise_only_our_error(name):
    original = FILES[name]
    container = identify(Source(original))
    text = as_text(original)
    chance = random.Random(name)
    for number in range(400):
        is_unpacked = text and number % 2
        content = bytearray(text.encode() if is_unpacked else original)
        for _ in range(chance.randint(1, 3)):
            place = chance.randrange(len(content))
            flipped = content[place] ^ 1 << chance.randrange(8)
            content[place] = chance.choice([flipped, 0, 0xFF, *b'<>"-9\n'])
        survive(container, packed_like(original, content) if is_unpacked else bytes(content))


def declaring(encoding, text):
    return re.sub(r"""encoding=["']UTF-8["']""", f'encoding="{encoding}"', text, flags=re.I)


VARIANTS = {
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 declared": lambda text: declaring("UTF-16", text).encode("utf-16"),
    "UTF-16 BE": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-le"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "Windows-1252 declared": lambda text: declaring("windows-1252", text).encode("cp1252"),
    "wrongly declared": lambda text: declaring("ISO-8859-1", text).encode(),
    "blank lines before": lambda text: ("\n\n" + text).encode(),
    "NULs after": lambda text: text.encode() + bytes(3),
    "no last line end": lambda text: text.rstrip().encode(),
}


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("name", TEXT_FILES)
def test_text_reads_alike_however_it_was_saved(name, variant):
    original = FILES[name]
    text = as_text(original)
    if variant.startswith("Windows-1252") and name.endswith(".json"):
        # JSON holds states as text, so it refuses to guess. Its escapes are safe anywhere.
        text = re.sub("[^\0-\x7f]", lambda match: f"\\u{ord(match[0]):04x}", text)
    assert summaries(packed_like(original, VARIANTS[variant](text))) == summaries(original)


@pytest.mark.parametrize(
    ("container", "kind"),
    [
        pytest.param(each, kind, id=f"{each.name}-{kind}")
        for each in WRITERS
        for kind in KINDS[each.takes]
    ],
)
@settings(max_examples=40)
@given(state=st.binary(min_size=1, max_size=300), controller=st.none() | st.binary(min_size=1))
def test_what_is_written_reads_back(container, kind, state, controller):
    preset = make(kind, state, controller)
    content = bytes(container.writer.write([preset]))
    assert identify(Source(content)) == container
    (found,) = findings(content)
    assert found.payload == preset.payload
    assert getattr(found, "controller", None) == getattr(preset, "controller", None)
    if isinstance(found, UnidentifiedState):
        assert found.class_hash in (None, preset.class_id.reaper_hash)
    else:
        assert found.identity == preset.identity
