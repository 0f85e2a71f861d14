"""Decoding text a block at a time, by the rules of `system.text`."""

import codecs
import itertools
from collections.abc import Iterable, Iterator

from vstpreset.system.text import declared_code_page, wide_encoding
from vstpreset.system.text.file_text import WORD_BYTES, current_file

_LONGEST_WORD = 4096


def decode_blocks(blocks: Iterable[bytes]) -> Iterator[str]:
    """The text without its byte order mark."""
    blocks = iter(blocks)
    head = b""
    while len(head) < 400 and (block := next(blocks, None)) is not None:
        head += block
    if wide := wide_encoding(head[:4]):
        texts = codecs.iterdecode(itertools.chain([head], blocks), wide, "replace")
    else:
        file, declared = current_file(), declared_code_page(head[:400])
        blocks = itertools.chain([head.removeprefix(codecs.BOM_UTF8)], blocks)
        texts = (file.decode(block, declared) for block in _in_whole_words(blocks))
    yield next(texts, "").lstrip("\ufeff")
    yield from texts


def decode_lines(blocks: Iterable[bytes]) -> Iterator[str]:
    """The lines that are not blank, trimmed, whether they end in LF, CRLF or CR."""
    unfinished: list[str] = []
    for text in itertools.chain(decode_blocks(blocks), ["\n"]):
        *lines, rest = text.replace("\r", "\n").split("\n")
        if lines:
            lines[0] = "".join([*unfinished, lines[0]])
            unfinished.clear()
        unfinished.append(rest)
        for line in lines:
            if line := line.strip(" \t\0\x1a"):
                yield line


def _in_whole_words(blocks: Iterable[bytes]) -> Iterator[bytes]:
    rest = b""
    for block in blocks:
        block = rest + block
        tail = block[-_LONGEST_WORD:]
        kept = len(tail) - len(tail.rstrip(WORD_BYTES))
        if kept == _LONGEST_WORD:  # no name: keep only a last UTF-8 character whole
            kept = len(tail) - len(tail.rstrip(bytes(range(0x80, 0xC0)))) + 1
            kept = kept if kept <= 4 and not tail[-1:].isascii() else 0
        stop = len(block) - kept
        rest = block[stop:]
        if stop:
            yield block[:stop]
    yield rest
