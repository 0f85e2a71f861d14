"""Text as people saved it. The names here are made up, in the manner of real presets."""

import os
import random
import subprocess
import sys

import pytest

from vstpreset import UsageError
from vstpreset.format.streams.text_stream import decode_blocks
from vstpreset.system.names import safe_name
from vstpreset.system.process_pool import map_batches
from vstpreset.system.text import decode_name, decode_names, decode_or_guess
from vstpreset.system.text.detection import system_code_page
from vstpreset.system.text.encoding import named_encoding, using_encoding

NAMES = {
    "cp932": "ベース,太いベース,ピアノ,柔らかいパッド,リード 01,キック,夜空,和太鼓,初期設定,"
    "ソロ表現,シンセBass,ﾍﾞｰｽ,ストリングス,琴と尺八,重低音,ボーカル用EQ,きらきら,残響",
    "gbk": "低音,温暖的钢琴,主音合成器,人声混响,默认,电吉他,古筝,鼓组 1,柔和铺底,弦乐,明亮,"
    "贝斯Bass,大厅,母带处理,男声,女声,失真,延迟效果",
    "cp949": "베이스,따뜻한 패드,피아노,리드 신스,보컬 리버브,기본값,킥 드럼,부드러운 현악기,"
    "기타 솔로,밝은 소리,가야금,스네어,마스터링,저음 강조,초기 설정,종소리",
    "cp1251": "Бас,Тёплый пэд,Пианино,Лид 1,Вокал,Бочка,ГИТАРА,Эхо,Струнные,По умолчанию,"
    "Жирный Bass,Орган,малый барабан,Зал,Їжак,Хор",
    "cp1252": "Crème,Crème Brûlée,Café,Größe,Über Bass,Flöte,Bäss,Été,Niño,¡Olé!,Canção,Ação,"
    "Smörgåsbord,Øresund,Cœur,Piano à queue,Déjà vu,Naïve,Don’t,Pad – Soft,90°,Bass™,½ Time,"
    "© Acme,Süß,ÉCHO,Märchen,Åska,Señor,µ-Law,Größte Höhe,Città,Rêve,Ärger,Æther,Noël,“Big”",
}
CASES = [(name, codec) for codec, names in NAMES.items() for name in names.split(",")]


@pytest.fixture(autouse=True)
def no_hint(monkeypatch):
    monkeypatch.setattr("vstpreset.system.text.detection.system_code_page", lambda: None)


def test_a_name_alone_is_right_or_said_to_be_a_guess():
    results = {name: decode_or_guess(name.encode(codec)) for name, codec in CASES}
    wrong = {name: result for name, result in results.items() if result[0] != name}
    assert all(is_guess for _, is_guess in wrong.values()), wrong
    assert not wrong.keys() & set(NAMES["cp1252"].split(",")), wrong
    assert len(wrong) <= 4, wrong
    assert sum(is_guess for _, is_guess in results.values()) < len(CASES) / 5


@pytest.mark.parametrize("codec", NAMES)
def test_the_names_of_one_file_are_right_and_sure(codec):
    names = NAMES[codec].split(",")
    assert decode_names(name.encode(codec) + b"\0junk\xff" for name in names) == names
    assert decode_or_guess("\n".join(names).encode(codec)) == ("\n".join(names), False)


@pytest.mark.parametrize("name", ["Crème", "Crème Brûlée", "Café", "Größe", "Señor", "Don’t"])
def test_a_plain_western_name_is_no_guess(name):
    assert decode_or_guess(name.encode("cp1252")) == (name, False)


@pytest.mark.parametrize(
    "name", ["Kočka", "Měkký", "Příliš", "Dźwięk", "Ciepły", "Słońce", "Gęsty", "Erős", "Noć"]
)
def test_a_central_european_name_is_told_by_its_spelling(name):
    assert decode_name(name.encode("cp1250")) == name


@pytest.mark.parametrize(("name", "codec"), [("Vioară", "cp1250"), ("Bağlama", "cp1254")])
def test_a_name_that_is_barely_western_is_right_or_a_guess(name, codec):
    text, is_guess = decode_or_guess(name.encode(codec))
    assert text == name or is_guess


def test_a_named_encoding_settles_every_name_and_leaves_utf8_alone():
    for name, codec in [*CASES, ("模式", "gbk"), ("Kočka", "cp1250"), ("Crème", "mac-roman")]:
        with using_encoding(codec):
            assert decode_or_guess(name.encode(codec)) == (name, False)
            assert decode_or_guess(name.encode()) == (name, False)


def test_text_that_does_not_fit_the_named_encoding_is_a_guess():
    with using_encoding("cp932"):
        assert decode_or_guess("Café".encode("cp1252")) == ("Café", True)


def test_the_systems_code_page_decides_a_close_call(monkeypatch):
    assert decode_or_guess("Jemně".encode("cp1250")) == ("Jemnì", True)
    monkeypatch.setattr("vstpreset.system.text.detection.system_code_page", lambda: "cp1250")
    assert decode_name("Jemně".encode("cp1250")) == "Jemně"
    monkeypatch.setattr("vstpreset.system.text.detection.system_code_page", lambda: "cp932")
    assert decode_name("Crème".encode("cp1252")) == "Crème"


@pytest.mark.parametrize("codec", ["cp932", "gbk", "cp949", "utf-8"])
def test_a_field_that_ends_within_a_character(codec):
    name = "1" + NAMES.get(codec, NAMES["cp932"]).replace(",", "").replace(" ", "")
    data = next(
        cut
        for size in (28, 27)
        if "\ufffd" in (cut := name.encode(codec)[:size]).decode(codec, "replace")
    )
    assert decode_name(data) == data.decode(codec, "ignore")


@pytest.mark.parametrize("stray", [b"\xff", b"\x92", b"\xe9", b"\xa0"])
def test_a_stray_byte_costs_only_itself(stray):
    for name, _ in CASES:
        whole, expected = name.encode(), stray.decode("cp1252")
        text, _ = decode_or_guess(b'"%b" "Bass%b"' % (whole, stray))
        assert text == f'"{name}" "Bass{expected}"'
    for name in ("太いベース", "Пианино", "Brûlée", "따뜻한"):
        assert decode_or_guess(name.encode() + stray)[0] == name + stray.decode("cp1252")


def test_a_utf8_file_with_one_name_in_a_code_page():
    data = "Crème ピアノ ".encode() + "太いベース".encode("cp932")
    assert decode_or_guess(data) == ("Crème ピアノ 太いベース", False)


@pytest.mark.parametrize("codec", [*NAMES, "utf-8", "utf-16"])
def test_blocks_may_end_anywhere(codec):
    chance = random.Random(0)
    text = "x " * 150 + "\n".join(NAMES.get(codec, NAMES["cp932"]).split(",") * 4)
    text += " " + "ベ" * 3000 if codec.startswith("utf") else ""
    data = text.encode(codec)
    for _ in range(10):
        cuts = [0, *sorted(chance.sample(range(450, len(data)), 6)), len(data)]
        assert "".join(decode_blocks(map(data.__getitem__, map(slice, cuts, cuts[1:])))) == text


def test_any_bytes_decode_to_text_that_can_be_written():
    chance = random.Random(0)
    for codec in ("auto", "utf-8", "cp932", "gb18030", "cp1251", "euc-jp") * 30:
        with using_encoding(codec):
            data = b"ab" + chance.randbytes(chance.randrange(40))
            assert (decode_or_guess(data)[0] + decode_name(data)).encode().startswith(b"ab")


@pytest.mark.parametrize("name", ["klingon", "", "base64", "cp037", "utf-7", "idna", "a\0"])
def test_what_is_no_code_page_is_refused(name):
    with pytest.raises(UsageError, match="`encoding` takes"), using_encoding(name):
        pass


@pytest.mark.parametrize("is_spawned", [False, True])
def test_workers_know_the_encoding(monkeypatch, is_spawned):
    if is_spawned:
        monkeypatch.setattr("threading.active_count", lambda: 2)
    with using_encoding("koi8-r"):
        assert list(map_batches(decode_name, [b"\xe9"] * 2, 2)) == ["И"] * 2
    assert named_encoding() == "auto"


def python(code, **environment):
    result = subprocess.run(
        [sys.executable, "-c", code], env=os.environ | environment, capture_output=True, check=True
    )
    return result.stdout.decode().strip()


def test_unicode_needs_no_detector():
    code = (
        "import sys, vstpreset as v; v.read(v.Vst2Program(plugin_id=1, name='\\xe9').to_bytes());"
        "print('charset_normalizer' in sys.modules)"
    )
    assert python(code) == "False"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has a code page of its own")
@pytest.mark.parametrize(
    ("name", "codec"), [("zh_TW.UTF-8", "cp950"), ("zh_CN", "gbk"), ("C", None)]
)
def test_the_hint_follows_the_users_language(monkeypatch, name, codec):
    monkeypatch.setenv("LC_ALL", name)
    assert system_code_page() == codec


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [("ascii", "Creme u97F3"), ("iso8859-1", "Crème u97F3"), ("utf-8", "Crème 音")],
)
def test_a_file_name_fits_the_file_systems_encoding(monkeypatch, encoding, expected):
    monkeypatch.setattr(sys, "getfilesystemencoding", lambda: encoding)
    assert safe_name("Crème 音") == expected
    assert len(safe_name("音" * 300).encode(encoding)) <= 200
