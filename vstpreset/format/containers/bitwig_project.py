"""Bitwig Studio's .bwproject."""

from vstpreset.format.containers.common import bitwig
from vstpreset.format.containers.common.bitwig import read
from vstpreset.format.source import Source

__all__ = ["read", "recognises"]


def recognises(source: Source) -> bool:
    return bitwig.is_project(source) is True
