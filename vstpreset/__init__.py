"""Read, index, convert and prove audio plugin presets."""

from typing import TYPE_CHECKING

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
from vstpreset.system.errors import (
    Error,
    FileError,
    FormatError,
    NotAPresetError,
    PresetWarning,
    UsageError,
)
from vstpreset.system.lazy import lazy_names
from vstpreset.system.notes import Note

if TYPE_CHECKING:
    from vstpreset.api import convert, iter_convert
    from vstpreset.format.plugin_ref import PluginRef
    from vstpreset.migration.converter import Converter
    from vstpreset.results import Result
else:
    __getattr__, __dir__ = lazy_names(
        globals(),
        {
            ".api": "convert iter_convert",
            ".format.plugin_ref": "PluginRef",
            ".migration.converter": "Converter",
            ".results": "Result",
        },
    )

__version__ = "0.1.0"

__all__ = [
    "AuPreset",
    "ClassId",
    "Converter",
    "Error",
    "FileError",
    "FormatError",
    "NotAPresetError",
    "Note",
    "PluginRef",
    "Preset",
    "PresetWarning",
    "ProgramData",
    "Result",
    "UnidentifiedState",
    "UsageError",
    "Vst2Bank",
    "Vst2Program",
    "Vst3Preset",
    "convert",
    "iter_convert",
    "read",
    "read_all",
]
