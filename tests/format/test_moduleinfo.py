import json

import json5
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.library.making import SYNTH, VERB, write
from vstpreset import FormatError
from vstpreset.format.moduleinfo import (
    find_moduleinfo,
    load_moduleinfo,
    read_compatibility,
    read_moduleinfo,
)
from vstpreset.format.plugin_class import PluginClass

TEXT = f"""// Comments, bare keys and trailing commas are JSON5.
{{
  Version: '1.2',
  "Factory Info": {{ "Vendor": "Müller", "URL": "https://example.com", }},
  "Classes": [
    {{ "CID": "{SYNTH.lower()}", "Category": "Audio Module Class", "Name": "Synth, ]",
       "Sub Categories": ["Instrument", "Synth",], }},
    {{ "CID": "{VERB}", "Category": "Component Controller Class", "Name": "Its controller" }},
  ],
  "Compatibility": [ {{ "New": "{SYNTH}", "Old": ["{VERB}", "{SYNTH}", "junk"] }}, ],
}}
"""


def read(tmp_path, content):
    return read_moduleinfo(str(write(tmp_path / "moduleinfo.json", content)), "A.vst3")


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_however_it_was_saved(tmp_path, encoding, newline):
    assert read(tmp_path, TEXT.replace("\n", newline).encode(encoding)) == [
        PluginClass(
            "Synth, ]", "Müller", "VST3", SYNTH, "A.vst3", "Instrument|Synth", "1.2", (VERB,)
        )
    ]


@given(st.text(st.sampled_from(',]} \n"\\/a')).map(str.strip).filter(bool))
def test_trailing_commas_are_not_sought_inside_strings(tmp_path, name):
    entry = f'"CID": "{SYNTH}", "Category": "Audio Module Class", "Name": {json.dumps(name)},\n'
    assert read(tmp_path, f'{{"Classes": [{{{entry}}},\n],\n}}'.encode())[0].name == name


def test_cycles_and_repeats():
    entries = [{"New": SYNTH, "Old": [VERB]}, {"New": VERB, "Old": SYNTH}] * 2
    assert read_compatibility(json.dumps(entries).encode()) == {SYNTH: (VERB,), VERB: (SYNTH,)}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not JSON5"),
        (b'{"Classes": [}', "not JSON5"),
        (b"[]", "no list of Classes"),
        (b"[" * 100_000, "nests too deep"),
    ],
    ids=range(4),
)
def test_a_broken_file_is_named(tmp_path, content, message):
    with pytest.raises(FormatError, match=rf"moduleinfo\.json: .*{message}"):
        read(tmp_path, content)


@pytest.mark.parametrize(
    ("good", "bad", "ids", "is_whole"),
    [
        ('"Category"', '"Catetory"', [SYNTH], True),
        ('"Vendor": "Müller"', '"Vendor": 7', [SYNTH], True),
        ('"Compatibility": [', '"Compatibility": [7, {"New": [], "Old": {}},', [SYNTH], True),
        ('"Classes": [', '"Classes": [{"Category": "Audio Module Class"},', [SYNTH], False),
        ('"Classes": [', f'"Classes": [{{"CID": "{VERB}", "Category": "Audoi"}},', [SYNTH], False),
        ('"Classes"', '"Clases"', [], False),
    ],
)
def test_a_bad_key_or_entry_spoils_only_itself(tmp_path, good, bad, ids, is_whole):
    path = write(tmp_path / "moduleinfo.json", TEXT.replace(good, bad).encode())

    info = load_moduleinfo(str(path), "A.vst3")

    assert [one.id for one in info.classes] == ids
    assert (info.replaces, not info.problem) == ({SYNTH: (VERB,)}, is_whole)


def test_the_older_place(tmp_path):
    assert find_moduleinfo(str(tmp_path)) is None
    path = write(tmp_path / "Contents" / "moduleinfo.json", b"")
    assert find_moduleinfo(str(tmp_path)) == str(path)


def test_the_corpus_agrees_with_json5(corpus):
    paths = list(corpus.rglob("moduleinfo.json"))
    assert paths
    for path in paths:
        classes = json5.loads(path.read_text(encoding="utf-8"))["Classes"]
        assert [plugin[:4] for plugin in read_moduleinfo(str(path), "")] == [
            (entry["Name"], entry["Vendor"], "VST3", entry["CID"])
            for entry in classes
            if entry["Category"] == "Audio Module Class"
        ]
