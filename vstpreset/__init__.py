"""Read, index, convert and prove audio plugin presets."""

from vstpreset.format import (
    AuPreset,
    ClassId,
    Preset,
    ProgramData,
    UnidentifiedState,
    Vst2Bank,
    Vst2Program,
    Vst3Preset,
    read,
    read_all,
)
from vstpreset.format.errors import (
    ConversionError,
    Error,
    FileError,
    FormatError,
    NotAPresetError,
    PresetWarning,
    UsageError,
)

__version__ = "0.1.0"

__all__ = [
    "AuPreset",
    "ClassId",
    "ConversionError",
    "Error",
    "FileError",
    "FormatError",
    "NotAPresetError",
    "Preset",
    "PresetWarning",
    "ProgramData",
    "UnidentifiedState",
    "UsageError",
    "Vst2Bank",
    "Vst2Program",
    "Vst3Preset",
    "read",
    "read_all",
]
