"""Carla's project, .carxp."""

from vstpreset.format.containers.common.carla import read
from vstpreset.format.containers.common.xml_stream import root_tag
from vstpreset.format.source import Source

__all__ = ["read", "recognises"]


def recognises(source: Source) -> bool:
    return root_tag(source.head_text) == "CARLA-PROJECT"
