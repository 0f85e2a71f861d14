"""--encoding, and names that are not Unicode, from the file to the result."""

import os
import subprocess
import sys

import pytest

import vstpreset
from samples import make_daw_samples as made
from tests.library.making import SYNTH, VERB, names, preset, write
from vstpreset import Vst2Bank, Vst2Program, Vst3Preset
from vstpreset.format.containers import json_preset
from vstpreset.library import Library
from vstpreset.resolver.map_file import read_map

MARK = "@" * 12
# These bytes are a word in GBK, in CP949 and in Windows-1251.
UNSURE = "弦乐"


def fxp(name):
    return (
        Vst2Program(plugin_id=7, name=MARK, chunk=b"x")
        .to_bytes()
        .replace(MARK.encode(), name.ljust(12, b"\0"))
    )


def fxb(name):
    program = Vst2Program(plugin_id=7, name=MARK, values=(0.5,))
    bank = Vst2Bank(plugin_id=7, programs=(program,)).to_bytes()
    return bank.replace(MARK.encode(), name.ljust(12, b"\0"))


def json_form(name):
    text = json_preset.write([Vst2Program(plugin_id=7, name=MARK, chunk=b"x")])
    return text.replace(MARK.encode(), name)


def tagged(name):
    info = b'<MetaInfo><Attribute id="Name" value="%b"/></MetaInfo>' % name
    return Vst3Preset.from_chunks(SYNTH, [("Comp", b"x"), ("Info", info)]).to_bytes()


def chain(name):
    opening = f'VST "VST: {MARK} (Example)" Delay.dll 0 "" {made.VST2_ID}'
    block = made.reaper_block(opening, *made.reaper_parts(made.VST2_ID, made.CHUNK))
    return block.encode().replace(MARK.encode(), name)


def live_set(name):
    track = made.live_track(MARK, made.live_device("Vst3", made.live_vst3()))
    return made.live_file(f"<LiveSet>{track}</LiveSet>").encode().replace(MARK.encode(), name)


FILES = [fxp, fxb, json_form, tagged, chain, live_set]


def in_ascii_locale(*arguments):
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = [sys.executable, "-m", "vstpreset", *arguments]
    run = subprocess.run(command, env=os.environ | locale, capture_output=True, check=False)
    assert run.returncode == 0, run.stderr.decode()
    return run.stdout


def name_of(found):
    return found.info.get("Name") or found.name


@pytest.mark.parametrize("make", FILES)
@pytest.mark.parametrize(
    ("name", "codec"),
    [("ソロ表現", "cp932"), ("温暖的钢琴", "gbk"), ("피아노 소리", "cp949"), ("Пианино", "cp1251")],
)
def test_a_code_page_is_detected(make, name, codec):
    [found] = vstpreset.read_all(make(name.encode(codec)))
    assert name_of(found) == name
    assert "guessed-encoding" not in [warning.code for warning in found.warnings]


@pytest.mark.parametrize("make", FILES)
def test_a_guess_is_warned_of_and_an_encoding_settles_it(make):
    data = make(UNSURE.encode("gbk"))
    [guessed], [told] = vstpreset.read_all(data), vstpreset.read_all(data, encoding="gbk")
    assert [warning.code for warning in guessed.warnings] == ["guessed-encoding"]
    assert (name_of(told), told.warnings) == (UNSURE, ())
    assert vstpreset.read(data, encoding="gbk").warnings == ()


def test_only_the_preset_with_the_guess_is_warned_of():
    found = vstpreset.read_all(chain(b"Plain") + chain(UNSURE.encode("gbk")))
    assert [bool(each.warnings) for each in found] == [False, True]


@pytest.mark.parametrize(
    "command",
    [
        "convert",
        "index",
        "duplicates",
        "plugins",
        "inspect",
        "capture",
        "export",
        "render",
        "info",
        "check",
        "diff",
        "tag",
    ],
)
def test_every_command_that_reads_files_takes_the_option(cli, command):
    assert "--encoding takes" in cli(command, "--encoding", "klingon").err


def test_convert_names_files_by_the_encoding(cli, tmp_path):
    bank = write(tmp_path / "Bank.fxb", fxb(UNSURE.encode("gbk")))
    [guess] = cli("convert", bank, "--to", "fxp", "--dry-run", "--json").records
    assert "--encoding" in guess["message"]
    [told] = cli("convert", bank, "--to", "fxp", "--encoding", "gbk", "--json").records
    assert (told["name"], told["message"]) == (UNSURE, "")
    [result] = vstpreset.convert(bank, tmp_path / "out", to="fxp", encoding="gbk")
    assert vstpreset.read(result.output).name == UNSURE


@pytest.mark.parametrize("make", [json_form, tagged])
def test_tag_writes_no_guess_back(cli, tmp_path, make):
    path = write(tmp_path / "Preset", data := make(UNSURE.encode("gbk")))
    assert "--encoding" in cli("tag", path, "--set", "A=b", "--force").err
    assert path.read_bytes() == data
    cli("tag", path, "--set", "A=b", "--encoding", "gbk")
    edited = vstpreset.read(path)
    assert (name_of(edited), edited.info["A"], edited.warnings) == (UNSURE, "b", ())


@pytest.mark.parametrize("make", [json_form, tagged])
def test_tag_leaves_a_central_european_name_until_it_is_sure(cli, tmp_path, make):
    path = write(tmp_path / "Preset", data := make("Jemně".encode("cp1250")))
    assert "--encoding" in cli("tag", path, "--set", "A=b").err
    assert path.read_bytes() == data


@pytest.mark.parametrize("make", [json_form, tagged])
def test_tag_says_which_code_page_it_detected(cli, tmp_path, make):
    path = write(tmp_path / "Preset", make("Crème".encode("cp1252")))
    assert "read as Windows-1252" in cli("tag", path, "--set", "A=b").err
    assert name_of(vstpreset.read(path)) == "Crème"


def test_tag_may_replace_the_text_that_is_in_doubt(cli, tmp_path):
    path = write(tmp_path / "Preset", tagged(UNSURE.encode("gbk")))
    assert cli("tag", path, "--set", "Name=Strings").err == ""
    assert vstpreset.read(path).info["Name"] == "Strings"


def test_a_stray_byte_in_a_name_leaves_a_json_presets_state_alone():
    program = Vst2Program(plugin_id=7, name="Don@t", chunk="音色 é".encode())
    found = vstpreset.read(json_preset.write([program]).replace(b"@", b"\x92"))
    assert (found.name, found.chunk) == ("Don’t", program.chunk)


def test_index_remembers_the_encoding_and_reads_only_the_affected_files_again(cli, tmp_path):
    write(tmp_path / "own" / "Bank.fxb", fxb(UNSURE.encode("gbk")))
    write(tmp_path / "own" / "Chance.fxb", fxb("模式".encode("gbk")))
    preset(tmp_path / "own" / "Plain.vstpreset", Comment="Crème")
    assert "Bank.fxb: some text is not Unicode" in cli("index", tmp_path / "own").err

    def refresh(*options):
        [report] = cli("index", *options, "--json").records
        return report["changed"], UNSURE in names(Library().search())

    assert refresh() == (0, False)
    assert refresh(tmp_path / "own", "--encoding", "gbk") == (2, True)
    assert names(Library().search("模式")) == ["模式"]
    assert refresh() == (0, True)
    assert Library().encoding_of(tmp_path / "own" / "Bank.fxb") == "gbk"
    assert refresh("--encoding", "auto") == (2, False)


def test_a_maps_code_page(tmp_path):
    def read(name, codec):
        text = f'[Syn1]\nclass_id = "{VERB}"\nname = "{name}"\n'
        notes = []
        [choice] = read_map(str(write(tmp_path / "m", text.encode(codec))), notes.append).values()
        return choice.target.name == name, [note.code for note in notes] == ["guessed-encoding"]

    assert read("ソロ表現", "cp932") == (True, False)
    assert read(UNSURE, "gbk")[1]


@pytest.mark.parametrize(
    ("version", "message"),
    [
        ('"1"', ""),
        ("1.0", ""),
        ('"2"', "has version 2,"),
        ('"one"', "a number"),
        ("true", "a number"),
    ],
)
def test_a_maps_version(tmp_path, version, message):
    path = str(write(tmp_path / "m", f'version = {version}\nSyn1 = "{VERB}"'.encode()))
    if message:
        with pytest.raises(vstpreset.UsageError, match=message):
            read_map(path)
    else:
        assert len(read_map(path)) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, file names are always Unicode")
def test_an_ascii_locale_gets_names_that_it_can_hold(tmp_path):
    bank = write(tmp_path / "Bank.fxb", fxb("Crème 音".encode()))
    in_ascii_locale("convert", bank, "--to", "fxp")
    assert vstpreset.read(tmp_path / "Bank" / "Creme u97F3.fxp").name == "Crème 音"


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, file names are always Unicode")
def test_an_index_and_a_map_made_under_utf8_work_under_an_ascii_locale(cli, tmp_path):
    paths = [preset(tmp_path / "Crème" / "音" / f"É{n}.vstpreset", state=b"x") for n in (1, 2)]
    cli("index", tmp_path / "Crème")
    assert b"2 unchanged" in in_ascii_locale("index")
    assert in_ascii_locale("search", "--paths").splitlines() == list(map(os.fsencode, paths))
    assert b"2 alike" in in_ascii_locale("duplicates")
    like = write(tmp_path / "map.toml", "[00000007]\nlike = 'Crème/音/É1.vstpreset'".encode())
    in_ascii_locale("convert", write(tmp_path / "A.fxp", fxp(b"A")), "--map", like)
    assert vstpreset.read(tmp_path / "A.vstpreset").class_id == SYNTH
