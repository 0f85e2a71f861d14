"""Ableton Live's rack, .adg, and device preset, .adv."""

from vstpreset.format.containers.common import live
from vstpreset.format.containers.common.devices import Findings
from vstpreset.format.source import Source


def recognises(source: Source) -> bool:
    return live.first_element(source) not in (None, "LiveSet")


def read(source: Source) -> Findings:
    return live.read(source)
