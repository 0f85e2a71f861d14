"""Telling the code page of a few words, by how unlikely each reading of them is.

Costs are in bits: a reading that costs one more is half as likely. charset-normalizer's own
detector needs sentences, and a preset's name is a word or two, so only its tables of common
characters are used. benchmarks/text_detection.py compares the two.
"""

import functools
import locale
import os
import re
import sys
import unicodedata
from collections.abc import Sequence

from charset_normalizer.constant import (
    COMMON_CHINESE_CHARACTERS,
    COMMON_JAPANESE_CHARACTERS,
    FREQUENCIES,
)

from vstpreset.system.text.code_pages import decode_as, is_likely_utf8
from vstpreset.system.text.encoding import find_codec

# What each costs before a byte is seen. `utf-8` stands for UTF-8 with stray bytes in it.
_PRIORS = {
    "cp1252": 0,
    "cp1251": 2,
    "cp932": 2,
    "gbk": 2,
    "cp949": 2,
    "utf-8": 3,
    "cp1250": 10,
    "cp950": 8,
    "mac-roman": 10,
    "cp1253": 12,
    "cp1254": 12,
    "koi8-r": 12,
}
_SYSTEM_PRIOR = -5
_SURE_MARGIN = 8
# Beyond this for each byte, it is not text in any of them.
_MOST_PER_BYTE = 10
_NONSENSE = 30.0

_LOCALES = {
    "cp932": "ja",
    "cp950": "zh_TW zh_HK",
    "gbk": "zh",
    "cp949": "ko",
    "cp1251": "ru uk be bg mk sr",
    "cp1250": "pl cs sk hu sl hr ro",
    "cp1253": "el",
    "cp1254": "tr",
    "cp1255": "he",
    "cp1256": "ar fa",
    "cp1257": "lt lv et",
    "cp874": "th",
}
_ALPHABETS = ("Russian", "Greek", "Hebrew", "Arabic", "Thai")
_COMMON_SIGNS = "\xa0’‘“”„«»–—…•·°®©™×µ²½£€¡¿´ºª№\u3000、。・「」（）！？：，～"
_WORDS_OF_ONE_LETTER = frozenset("àÀèÈéÉå")
_RARE_LATIN = "ðþÿýƒœšžìòŕĺďťňľţ"
# Central European and Turkish letters share their bytes with these Western ones, so only spelling
# tells them apart: `Kočka` reads as `Koèka`. Where Western languages never put each, and seldom do.
_MISSPELT = re.compile(
    "è(?![b-df-hj-np-tv-z]{1,2}u?e|s?$)|^è.|[ìòù](?=[a-zà-ÿ])|ø[aáiíou]|[aáeéií]ø|(?<![aeou])ï"
    "|[aeiouyóœê]æ(?!r)|iê(?!nc)|ê[bdgkpz]|ês[tz]|û[jkvz]"
    "|ñ(?![aeiouáéíóú])|œ(?![uil])|õ(?!e)|ã(?![oe]|s?$)"
    "|(?<=[a-z])[¿£¥¯]|[³¹¾º](?=[a-zóê])|[áíýšž].*[èìøù]|[èìøù].*[áíýšž]"
)
_SELDOM_SPELT = re.compile("[ìòùãêæûè]$|[ðþý]|øe|êc|[a-z][³¹º]")
_COMMON_HAN = frozenset(COMMON_CHINESE_CHARACTERS) | frozenset(COMMON_JAPANESE_CHARACTERS)
_COMMON_HANGUL = frozenset(
    "가각간감값강같개거건검게격결경계고곡곤공과관광교구국군권그근글금급기긴길깊나날남낮내너넓네"
    "년노높누눈느는능니다단달담당대더던데도독동되된될됨두드든들듬등디따때뜻라락란람랑래랙량러런"
    "럼레려력령로록론료루류르른를름리린림립링마막만많말맑매머먼메멜면명모목몽못무문물미민밀및바"
    "박반받발밝밤방배백버번범법베변별보복본부북분불브블비빈빛빠사산살상새색생서석선설성세센션소"
    "속손솔송수순스슬습시식신실심아악안않알암압앙애야약양어언얼업없었에엠여역연열영예오온올와완"
    "왕외요용우운울움원월위유으은을음응의이익인일읽임입있자작잔잘장재저적전절점접정제조족존종좋"
    "주준줄중즈증지직진질집차참창찾채책처천철첫청체초최추축출충취츠치친카커컬컴케코콘큐크큰클키"
    "킥타탄태택터턴테텍템토톤통투트특티팀파판패퍼페편평포폴표품프플피필하학한할함합항해했행향허"
    "현형호화확환활황회효후히"
)
# The national standards put the characters of daily use first: the codes of those, and of the rest.
_HAN_LEVELS = {
    "cp932": (0x889F, 0x9872, 0xEAA4),
    "gbk": (0xB0A1, 0xD7F9, 0xF7FE),
    "cp950": (0xA440, 0xC67E, 0xF9D5),
}
# A Hangul syllable's vowel and its last consonant, in Unicode's order.
_VOWELS = (2, 4, 7, 11, 3, 4, 4, 7, 3, 6, 9, 6, 7, 4, 8, 9, 7, 7, 3, 6, 3)
_FINALS = (1, 4, 11, 11, 3, 11, 9, 10, 4, 11, 11, 11, 12, 12, 12, 11, 5, 6, 10, 7, 8, 3, 10, 11)


def detect(words: Sequence[bytes], *, is_cut: bool, has_utf8: bool) -> tuple[str, bool]:
    """The likeliest encoding, and whether no other reading comes close.

    With `is_cut`, a word may end in the middle of a character. `has_utf8` is of their file.
    """
    priors = dict(_PRIORS)
    if (hint := system_code_page()) not in (None, "cp1252"):
        priors[str(hint)] = _SYSTEM_PRIOR
    if has_utf8:
        priors["utf-8"] = _SYSTEM_PRIOR
    readings: dict[tuple[str, ...], tuple[float, str]] = {}
    for codec, prior in priors.items():
        texts = tuple(decode_as(word, codec, is_cut=is_cut) for word in words)
        if codec == "utf-8" and texts in readings:
            continue
        cost = prior + sum(
            _word_cost(word, text, codec) for word, text in zip(words, texts, strict=True)
        )
        readings[texts] = min((cost, codec), readings.get(texts, (cost, codec)))
    (best, codec), *others = sorted(readings.values())
    is_text = best - priors[codec] <= _MOST_PER_BYTE * sum(map(len, words))
    return codec, is_text and all(cost - best >= _SURE_MARGIN for cost, _ in others)


def system_code_page() -> str | None:
    """The code page that Windows uses for old programs; elsewhere, that of the user's language."""
    if sys.platform == "win32":
        codec = find_codec(locale.getencoding())
        return codec if codec in _LOCALES else None
    name = os.environ.get("LC_ALL") or os.environ.get("LC_CTYPE") or os.environ.get("LANG", "")
    names = {name.partition(".")[0], name.partition("_")[0]}
    return next((codec for codec, users in _LOCALES.items() if names & set(users.split())), None)


def _word_cost(word: bytes, text: str, codec: str) -> float:
    if codec == "utf-8":
        cost = sum(map(_utf8_cost, word.decode(errors="surrogateescape")))
        whole = word.decode(errors="ignore")
        is_mixed = len({len(character.encode()) for character in whole} - {1}) > 1
        return cost + (6 * is_mixed if is_likely_utf8(whole) else _NONSENSE)
    cost = 0.0
    if "\ufffd" not in text and len(text.encode(codec, "replace")) < len(word):
        cost += 8  # the half character that was cut off
    before, capitals = "", 0
    for character in text:
        script, bits = _character(character, codec)
        cost += bits + _change_cost(before, script)
        if character.isupper():
            # Capitals start a word, or fill it.
            if script != "ascii" or before != "ascii":
                cost += (7 if before not in ("", "sign") else 1, 3, 0)[min(capitals, 2)]
            capitals += 1
        else:
            if capitals > 1 and character.islower() and (script != "ascii" or before != "ascii"):
                cost += 6
            capitals = 0
        before = script
    if text in _WORDS_OF_ONE_LETTER:
        return min(cost, 4)
    lower = text.lower()
    cost += 14 * len(_MISSPELT.findall(lower)) or 4 * len(_SELDOM_SPELT.findall(lower))
    return cost + _shape_cost([_character(one, codec)[0] for one in text])


def _shape_cost(scripts: list[str]) -> float:
    """The cost of being all accents, or one letter of another script, as few words are."""
    if scripts.count("narrow") == 1:
        return 8
    letters = [script for script in scripts if script not in ("digit", "sign")]
    return 3 * (set(letters) == {"latin"} or (len(letters) == 1 and letters != ["ascii"]))


def _utf8_cost(character: str) -> float:
    if character.isascii():
        return 4.5
    if "\udc80" <= character <= "\udcff":
        return 16
    if character < "\u0800" or "\u3040" < character < "\u3100":  # alphabets and kana
        return 7
    return min(_character(character, codec)[1] for codec in ("cp932", "gbk", "cp949"))


def _change_cost(before: str, script: str) -> float:
    """The cost of a change of script. Accents stand among plain letters; other scripts do not."""
    pair = {before, script}
    if pair == {"latin"}:
        return 2
    if len(pair) == 1 or pair & {"", "digit"} or pair == {"ascii", "latin"}:
        return 0
    if "sign" in pair:
        return 1
    if pair <= {"han", "kana"}:
        return 1
    return 5 if pair - {"ascii"} <= {"han", "kana", "hangul", "narrow"} and "ascii" in pair else 11


@functools.lru_cache(maxsize=1 << 14)
def _character(character: str, codec: str) -> tuple[str, float]:
    """Its script and its cost."""
    if character.isascii():
        if character.isalpha():
            return "ascii", 4.5
        return "digit", 5 if character.isdigit() or character == "_" else 10
    if character in _COMMON_SIGNS:
        return "sign", 5 if character == "’" else 10
    name = unicodedata.name(character, "")
    if not name or character == "\ufffd":
        return "sign", _NONSENSE
    is_wide = len(code := character.encode(codec, "replace")) > 1
    if name.startswith("CJK"):
        return "han", _han_cost(character, int.from_bytes(code), codec)
    if name.startswith("HANGUL SYLLABLE"):
        number = ord(character) - 0xAC00
        final = _FINALS[number % 28] if number % 28 < len(_FINALS) else 10
        is_standard = min(code) > 0xA0
        cost = 3.5 + _VOWELS[number // 28 % 21] + final
        if character in _COMMON_HANGUL:
            return "hangul", min(cost, 9)
        return "hangul", min(max(cost + 2, 12), 14.5) + (0 if is_standard else 12)
    if name.startswith(("HIRAGANA", "KATAKANA")):
        return "kana", 6.5 if codec == "cp932" else 14
    if name.startswith("HALFWIDTH KATAKANA"):
        return "narrow", 4.5 if character in "ｰﾝﾞﾟｽ" else 7.5 if character >= "ｱ" else 10
    if is_wide:
        return "sign", 13 if name.startswith("FULLWIDTH") else 18
    if name.startswith("LATIN"):
        letter = character.lower()
        return "latin", 6 if letter == "é" else 10 if letter in _RARE_LATIN else 7.5
    if not character.isalpha():
        return "sign", 15
    for alphabet in _ALPHABETS:
        if (letter := character.lower()) in FREQUENCIES[alphabet]:
            return name.split()[0], 3.5 + 0.15 * FREQUENCIES[alphabet].index(letter)
    return name.split()[0], 8 if character.lower() in "шщэюфёії" or codec != "cp1251" else 11


def _han_cost(character: str, code: int, codec: str) -> float:
    if codec not in _HAN_LEVELS:
        return 20
    first, last_common, last = _HAN_LEVELS[codec]
    if not first <= code <= last or (codec == "gbk" and code & 0xFF < 0xA1):
        return 22
    return 18 if code > last_common else 9.5 if character in _COMMON_HAN else 13
