import base64
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from samples import make_daw_samples as made
from tests.format.containers.support import damaged, findings
from vstpreset.format import AuId, AuPreset, ClassId, Vst2Bank, Vst2Program, Vst3Preset
from vstpreset.format.containers.reaper import ini, library
from vstpreset.format.containers.reaper.plugin_cache import ListedPlugin, PluginCache
from vstpreset.format.source import Source
from vstpreset.system.errors import FormatError

DELAY = f'VST "VST: Delay (Example)" Delay.dll 0 "" {made.VST2_ID}'
GOOD = made.reaper_block(DELAY, *made.reaper_parts(made.VST2_ID, made.CHUNK))
CACHE_ROW = f"Synth.vst3=00AB,{made.CLASS_HASH}{{{made.CLASS_ID},Synth 2 (Example)!!!VSTi\n"


def chain(*blocks):
    return "".join(f"BYPASS 0 0\n{block}WAK 0\n" for block in blocks)


def test_hash_of_a_class_id_as_reaper_wrote_it():
    assert ClassId("56535456554D5876756D7464656C7578").reaper_hash == 1651415228


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("VST: ReaEQ (Cockos)", ("ReaEQ", "Cockos", "VST", False)),
        ("VST3i: Drums 2 (Maker) (18 out)", ("Drums 2", "Maker", "VST3", True)),
        (
            "VST: Comp (Mono) (x86) (Maker (UK)) (2->4ch)",
            ("Comp (Mono)", "Maker (UK)", "VST", False),
        ),
        ("VST3: Finale", ("Finale", "", "VST3", False)),
        ("AUi: Keys (Maker)", ("Keys", "Maker", None, True)),
    ],
)
def test_plugin_names(text, parts):
    assert ListedPlugin.parse(text)[:4] == parts


def test_master_unnamed_tracks_takes_and_containers_are_named():
    project = f"""<REAPER_PROJECT 0.1
<MASTERFXLIST\n{GOOD}>
<TRACK\nNAME Drums\n<FXCHAIN\n<CONTAINER Container 'The "wet" one'\n{GOOD}>\n>\n>
<TRACK\nNAME ""\n<ITEM\nNAME "Take 3"\n<TAKEFX\n{GOOD}>\n>\n>
>"""
    assert [each.name for each in findings(project)] == [
        "Master - Delay",
        'Drums - The "wet" one - Delay',
        "Track 2 - Take 3 - Delay",
    ]


def test_the_flag_and_not_the_magic_says_chunk():
    header, state, _ = made.reaper_parts(made.VST2_ID, made.CHUNK, program=5)
    old = header[:4] + b"\xef" + header[5:]
    (bank,) = findings(chain(made.reaper_block('VST "VST: Delay" Delay.dll', old + state)))
    assert (bank.chunk, bank.current_program) == (made.CHUNK, 5)


def long_block(drop=None, repeat=None):
    lines = made.reaper_block(DELAY, *made.reaper_parts(1, b"\7\0" * 250, "Name")).splitlines(True)
    return "".join(line * (1 + (at == repeat) - (at == drop)) for at, line in enumerate(lines))


@pytest.mark.parametrize(
    ("block", "reason"),
    [
        (GOOD.replace("A", "!", 3), "not valid base64"),
        (long_block(drop=3), "should have 500 bytes"),
        (long_block(repeat=3), "does not end where it should"),
        (long_block(drop=1), "header"),
        (made.reaper_block('VST "VST3: Synth" S.vst3', *made.reaper_values()), "parameter values"),
        (made.reaper_block('VST "VST3: Synth" S.vst3', *made.reaper_parts(1, b"x")), "add up"),
    ],
)
def test_one_damaged_plugin_does_not_cost_the_others(block, reason):
    before, bad, after = findings(chain(GOOD, block, GOOD))
    assert before.chunk == after.chunk == made.CHUNK
    assert reason in bad.reason


def test_a_block_that_lost_its_end_does_not_swallow_the_next():
    found = findings(chain(GOOD.removesuffix("  >\n"), GOOD))
    assert [each.chunk for each in found] == [made.CHUNK] * 2


def test_a_project_cut_short_gives_what_is_whole_and_says_so():
    content = made.samples()["Song.RPP"]
    synth, rest = findings(content[: content.index(b"<JS")])
    assert synth.component == made.COMPONENT
    assert "cut short" in rest.reason


@pytest.mark.parametrize(
    "content",
    [
        "<REAPER_PROJECT 0.1\n>\n",
        chain('<VST "VST: Offline" Offline.dll 0 "" 1\n>\n'),
        "<REAPER_PRESET_LIBRARY `JS: gain`\n<PRESET `Loud`\nMSAyIDM=\n>\n>\n",
        "[General]\nNbPresets=0\n",
        "[factory]\npreset_cnt=1\n00001=Init\n",
        made.reaper_ini({"A script's": [b"1 2 3 - -"]}),
    ],
)
def test_nothing_to_extract(content):
    assert findings(content) == []


def test_long_ini_presets_come_in_pieces_and_stale_ones_are_ignored():
    state = bytes(range(256)) * 150
    text = made.reaper_ini({"Long": made.reaper_parts(made.VST2_ID, state)})
    assert "Data_2=" in text
    (bank,) = findings(text + "Data_3=0101\n")
    assert bank.chunk == state


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("74696D65", "74696D66", "checksum"),
        ("Len=", "Len=1", "should have"),
        ("74696D", "xy", "hex"),
    ],
)
def test_a_damaged_ini_preset(old, new, reason):
    bad, good = findings(made.samples()["vst-Delay.ini"].decode().replace(old, new, 1))
    assert (bad.name, good.values) == ("Dotted", made.VALUES)
    assert reason in bad.reason


@pytest.mark.parametrize("name", ["vst3-Synth.ini", "Synth.RPL"])
@pytest.mark.parametrize(
    "cache", ["reaper-vstplugins64.ini", "presets/reaper-vstplugins_arm64.ini"]
)
def test_the_plugin_cache_resolves_a_hash(tmp_path, name, cache):
    (tmp_path / "presets").mkdir()
    path = tmp_path / "presets" / name
    assert findings(made.samples()[name], path)[0].class_hash == made.CLASS_HASH
    (tmp_path / cache).write_text(f"[vstcache]\nShell.vst3=00,0,<SHELL>\n{CACHE_ROW}")
    (preset,) = findings(made.samples()[name], path)
    assert (preset.class_id, preset.info["PlugInName"]) == (made.CLASS_ID, "Synth 2")


def test_a_hash_that_two_classes_share_stays_unresolved(tmp_path):
    twin = CACHE_ROW.replace(made.CLASS_ID, "1" * 32)
    (tmp_path / "reaper-vstplugins64.ini").write_text(CACHE_ROW + twin)
    assert findings(made.samples()["Synth.RPL"], tmp_path / "Synth.RPL")[0].identity == ""


def test_a_containers_preset_is_a_chain():
    text = "CONTAINER_CFG 2 2 2 0\n" + chain(GOOD)
    library = made.reaper_library("Splitter", {"Wide": [text.replace("\n", "\0").encode()]})
    assert [(each.name, each.chunk) for each in findings(library)] == [("Wide - Delay", made.CHUNK)]


@pytest.mark.parametrize("name", ["Delay.RPL", "Synth.RPL"])
def test_a_library_is_rebuilt_byte_for_byte(name):
    content = made.samples()[name]
    assert library.write(findings(content)) == content


def test_pins_survive_a_vstpreset():
    preset = Vst3Preset(made.CLASS_ID, b"x", info={"ReaperPins": "in 1,2,4,8 out "})
    (found,) = findings(library.write([Vst3Preset.from_bytes(preset.to_bytes())]))
    assert found.info["ReaperPins"] == "in 1,2,4,8 out "


@given(st.lists(st.text("aA `'\"\n<>é", max_size=5), min_size=1, max_size=5))
def test_any_names_give_as_many_presets_each_with_its_own(names):
    bank = Vst2Bank(
        plugin_id=1,
        programs=tuple(
            Vst2Program(plugin_id=1, name=name, values=(index,)) for index, name in enumerate(names)
        ),
    )
    found = findings(library.write([bank]))
    assert [each.values for each in found] == [(index,) for index in range(len(names))]
    assert len({each.name.casefold() for each in found}) == len(names)


def test_a_program_chunk_that_differs_from_a_banks_is_reframed():
    iplug2 = Vst2Program(plugin_id=1, chunk=b"tffp\0\0\1\0payload")
    assert findings(library.write([iplug2]))[0].chunk == b"payload"


@pytest.mark.parametrize(
    ("presets", "reason"),
    [
        ([], "at least one"),
        ([Vst2Bank(plugin_id=1, chunk=b"a"), Vst2Bank(plugin_id=2, chunk=b"a")], "one plugin"),
        ([Vst3Preset(made.CLASS_ID, program=(1, b"a"))], "no component state"),
        ([AuPreset(au_id=AuId(1, 2, 3))], "Audio Units"),
    ],
)
def test_what_a_library_cannot_hold(presets, reason):
    with pytest.raises(FormatError, match=reason):
        library.write(presets)


def entries(text):
    blocks = re.findall(r"<PRESET `(.*)`\s([^>]*)>", text)
    return [(name, b"".join(map(base64.b64decode, body.split()))) for name, body in blocks]


def test_real_libraries_are_rebuilt(corpus):
    """REAPER leaves a preset's earlier name at its end, where we put the present one."""
    identical = 0
    for path in corpus.glob("rpl/*/*"):
        found = findings(path.read_bytes())
        assert not damaged(found)
        real, ours = path.read_text("utf-8"), library.write(found).decode()
        identical += real == ours
        assert real.splitlines()[0].replace('"', "`") == ours.splitlines()[0]
        for (name, record), (our_name, our_record) in zip(
            entries(real), entries(ours), strict=True
        ):
            footer_size = len(name.encode()) + 6
            assert our_name == name
            assert record.startswith(our_record[:-footer_size])
            if record[-footer_size:-4] == our_record[-footer_size:-4]:
                assert record == our_record
    assert identical


def test_quoted_ini_values():
    text = re.sub("=(.*)", r'="\1"', made.samples()["vst-Delay.ini"].decode())
    assert [(each.name, each.identity) for each in findings(text)] == [
        (name, f"{made.VST2_ID:08X}") for name in ("Dotted", "Släp")
    ]


@pytest.mark.parametrize(
    "start", ["", "REQUIRED_CHANNELS 4\n", "WNDRECT 0 -5 9 9\nSHOW 0\n", "<TRACK '{AB-12}'\nFX 1\n"]
)
def test_the_ways_a_chain_starts(start):
    assert findings(start + chain(GOOD) + ">\n" * start.count("<"))[0].chunk == made.CHUNK


@pytest.mark.parametrize("heading", ["VST: Delay", "My delay"])
def test_a_vst2_chunk_that_starts_with_its_length_is_not_taken_for_vst3(heading):
    chunk = b"\4\0\0\0\1\0\0\0data"
    (bank,) = findings(made.reaper_library(heading, {"A": made.reaper_parts(made.VST2_ID, chunk)}))
    assert (bank.plugin_id, bank.chunk) == (made.VST2_ID, chunk)


@pytest.mark.parametrize("space", ["\u3000", "\xa0"])
def test_only_a_plain_space_ends_a_word(space):
    synth = findings(made.reaper_chain().replace('.vst3 0 ""', f".vst3 0 Lead{space}1"))[0]
    assert (synth.identity, synth.name) == (made.CLASS_ID, "Lead 1 - Wärm")


@pytest.mark.parametrize("name", ["au-Acme Audio_ Echo", "au-Acme Audio: Echo"])
def test_an_audio_units_file_name_holds_its_vendor(name):
    plist = made.PLIST
    data = (1001).to_bytes(8, "little") + bytes(8) + len(plist).to_bytes(4, "little") + plist
    text = f"[Preset0]\nData={data.hex()}{sum(data) % 256:02x}\nName=Hall\n"
    (preset,) = ini.read(Source(text.encode(), f"{name}.ini"))
    assert dict(preset.info) == {"PlugInName": "Echo", "PlugInVendor": "Acme Audio"}


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("AU: Acme: Echo", ("Echo", "Acme")),
        ("AUi: Acme, Inc.: Keys (Stereo)", ("Keys (Stereo)", "Acme, Inc.")),
        ("AU: Echo (Acme)", ("Echo", "Acme")),
        ("VST: Echo: Two (Acme)", ("Echo: Two", "Acme")),
    ],
)
def test_an_audio_units_vendor_may_come_first(text, parts):
    assert ListedPlugin.parse(text)[:2] == parts


def test_an_old_cache_without_class_ids_still_names_a_vst3(tmp_path):
    old = f"Shell.vst3<{made.CLASS_HASH}=00AB,{made.CLASS_HASH},Meter (Example)\n"
    (tmp_path / "reaper-vstplugins.ini").write_text(old)
    path = str(tmp_path / "vst3-Shell.ini")
    assert PluginCache(path).find("VST3", made.CLASS_HASH)[:2] == ("Meter", "Example")
    assert PluginCache(path).find("VST", made.CLASS_HASH) is None
    (tmp_path / "reaper-vstplugins64.ini").write_text(old + CACHE_ROW)
    assert PluginCache(path).find("VST3", made.CLASS_HASH).class_id == made.CLASS_ID
