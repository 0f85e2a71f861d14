"""Bytes to presets and back. No database and no native code."""

from vstpreset.format.au import AuId, AuPreset
from vstpreset.format.class_id import ClassId, IdOrigin
from vstpreset.format.info import Info
from vstpreset.format.presets import Preset, UnidentifiedState
from vstpreset.format.reading import read, read_all
from vstpreset.format.vst2 import Vst2Bank, Vst2Program
from vstpreset.format.vst3 import Chunk, ProgramData, Vst3Preset

__all__ = [
    "AuId",
    "AuPreset",
    "Chunk",
    "ClassId",
    "IdOrigin",
    "Info",
    "Preset",
    "ProgramData",
    "UnidentifiedState",
    "Vst2Bank",
    "Vst2Program",
    "Vst3Preset",
    "read",
    "read_all",
]
