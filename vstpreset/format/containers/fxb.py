"""The .fxb file: a VST2 bank. It differs from an .fxp in the kind of its first record."""

from vstpreset.format.containers.fxp import read, write
from vstpreset.format.source import Source
from vstpreset.format.vst2 import MAGIC
from vstpreset.format.vst2_layout import BANK_KINDS

__all__ = ["read", "recognises", "write"]


def recognises(source: Source) -> bool:
    start = source.data[:12]
    return start[:4] == MAGIC and start[8:] in BANK_KINDS
