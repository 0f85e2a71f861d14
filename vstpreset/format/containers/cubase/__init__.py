"""Cubase and Nuendo. A project is told here, since its reader loads construct."""

from vstpreset.format.source import Source


def is_project(source: Source) -> bool:
    head = source.head
    return head[:4] in (b"RIFF", b"RIF2") and b"NUND" in (head[8:12], head[12:16])
