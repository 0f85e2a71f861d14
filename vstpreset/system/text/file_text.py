"""Decoding the texts of one file, which may mix UTF-8 with a code page."""

import codecs
import functools
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextvars import ContextVar
from typing import TypeVar

from vstpreset.system.notes import Note
from vstpreset.system.text.code_pages import decode_as, is_double_byte, is_likely_utf8, stray_bytes
from vstpreset.system.text.encoding import AUTO, named_encoding

_Value = TypeVar("_Value")

# No code page uses the other bytes within a character.
WORD_BYTES = bytes((*range(0x30, 0x3A), *range(0x40, 0x100)))
_NON_ASCII_WORD = re.compile(rb"(?<![0-9@-\xff])([0-9@-\x7f]*+[\x80-\xff][0-9@-\xff]*+)")
# What a double-byte code page looks like where it is valid UTF-8 by chance.
_CHANCE_UTF8 = re.compile("[\u0100-\u07ff]")
# More text than this would not change what is detected.
_SAMPLE_WORDS = 100
_SAMPLE_WORD_SIZE = 64
_MOST_DETECTIONS = 10
_TITLES = {"cp932": "Shift-JIS", "utf-8": "UTF-8 with stray bytes", "mac-roman": "Mac Roman"}


class FileText:
    """Keeps what is learnt of the encoding. One made within another's `watch` tells that too."""

    def __init__(self) -> None:
        self.codec = ""
        """What the text that is not Unicode was read as."""
        self.is_detected = False
        self.needs_encoding = False
        """Whether naming another encoding could change the text."""
        self.legacy: set[str] = set()
        """The characters that did not come from Unicode."""
        self.guessed: set[str] = set()
        """Those of them that may be wrong."""
        self._sample: tuple[bytes, ...] = ()
        self._detected = ("cp1252", False)
        self._detections = 0
        self._has_utf8 = False
        self._outer = _current.get()

    @property
    def title(self) -> str:
        return _TITLES.get(self.codec) or self.codec.upper().replace("CP125", "Windows-125")

    def warning(self, texts: Iterable[str]) -> Note | None:
        """What to tell the user, if any of these texts holds a guess."""
        return None if all(map(self.guessed.isdisjoint, texts)) else _guess_warning(self.title)

    def watch(self, function: Callable[..., _Value], *arguments: object) -> _Value:
        """Call a function, all of whose decoding is of this file."""
        token = _current.set(self)
        try:
            return function(*arguments)
        finally:
            _current.reset(token)

    def watch_each(self, items: Iterable[_Value]) -> Iterator[_Value]:
        """The items, none of which is None. What is decoded to make them is of this file."""
        iterator = iter(items)
        while (item := self.watch(next, iterator, None)) is not None:
            yield item

    def learn(self, texts: Iterable[bytes], *, is_cut: bool = False) -> None:
        """Take note of texts that are about to be decoded one by one."""
        words = dict.fromkeys(_NON_ASCII_WORD.findall(b" ".join(texts)))
        if legacy := [word for word in words if not _as_utf8(word, is_cut)]:
            self._choose(legacy, named_encoding(), is_cut)

    def decode(self, data: bytes, declared: str | None = None, *, is_cut: bool = False) -> str:
        """The text, word by word: DAWs copy plugins' names into UTF-8 files unconverted."""
        if data.isascii():
            return data.decode()
        told = named_encoding()
        told = declared if declared and told == AUTO else told
        codec = self.codec if told == AUTO else told
        if (text := _as_utf8(data, False)) and not (codec and is_double_byte(codec)):
            self._has_utf8 = True
            if _CHANCE_UTF8.search(text):
                self._note("", "", True)
            return text
        parts = _NON_ASCII_WORD.split(data)
        texts = {word: _as_utf8(word, is_cut) for word in parts[1::2]}
        legacy, is_sure = [word for word, text in texts.items() if not text], True
        self._has_utf8 |= 2 * len(legacy) <= len(texts)
        if legacy:
            codec, is_sure = self._choose(legacy, told, is_cut)
        if is_double_byte(codec):
            is_mostly_legacy = 2 * len(legacy) >= len(texts)
            legacy += [
                word
                for word, text in texts.items()
                if text
                and (not is_likely_utf8(text) or (is_mostly_legacy and max(text) < "\u0800"))
                and _fits([word], codec, is_cut)
            ]
        texts |= {word: decode_as(word, codec, is_cut=is_cut) for word in legacy}
        decode = stray_bytes if codec == "utf-8" else texts.__getitem__
        self._note("".join(map(decode, legacy)), codec, is_sure)
        parts[1::2] = [texts[word].encode(errors="replace") for word in parts[1::2]]
        return b"".join(parts).decode()

    def _choose(self, words: Sequence[bytes], told: str, is_cut: bool) -> tuple[str, bool]:
        """The encoding of these words, and whether it is sure."""
        if told != AUTO and _fits(words, told, is_cut):
            return told, True
        self.is_detected = True
        fresh = [word[:_SAMPLE_WORD_SIZE] for word in words[:_SAMPLE_WORDS]]
        sample = tuple(dict.fromkeys((*self._sample, *fresh)))[:_SAMPLE_WORDS]
        if sample != self._sample and self._detections < _MOST_DETECTIONS:
            from vstpreset.system.text.detection import detect

            is_sample_cut = is_cut or _SAMPLE_WORD_SIZE in map(len, sample)
            self._detected = detect(sample, is_cut=is_sample_cut, has_utf8=self._has_utf8)
            self._sample = sample
            self._detections += 1
        codec, is_sure = self._detected
        return codec, is_sure and told == AUTO and _fits(words, codec, is_cut)

    def _note(self, text: str, codec: str, is_sure: bool) -> None:
        characters = {character for character in set(text) if not character.isascii()}
        file: FileText | None = self
        while file:
            file.needs_encoding = True
            if characters:
                file.codec = codec
                file.legacy |= characters
                if not is_sure:
                    file.guessed |= characters
            file = file._outer


_current: ContextVar[FileText | None] = ContextVar("file", default=None)


def current_file() -> FileText:
    """The file being watched, or else a new one."""
    return _current.get() or FileText()


@functools.cache
def _guess_warning(title: str) -> Note:
    return Note(
        "guessed-encoding",
        "some text is not Unicode and was read as {encoding}, which is a guess. "
        "If a name looks wrong, give its code page with {@encoding}",
        encoding=title,
    )


def _as_utf8(word: bytes, is_cut: bool) -> str:
    """The text, or "" unless it is UTF-8 with at least one whole character beyond ASCII."""
    try:
        text = codecs.utf_8_decode(word, "strict", not is_cut)[0]
    except UnicodeDecodeError:
        return ""
    return "" if text.isascii() else text


def _fits(words: Sequence[bytes], codec: str, is_cut: bool) -> bool:
    return not any("\ufffd" in decode_as(word, codec, is_cut=is_cut) for word in words)
