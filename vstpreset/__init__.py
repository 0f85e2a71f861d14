"""Read, index, convert and prove audio plugin presets."""

from importlib import import_module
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
from vstpreset.system.notes import Note

if TYPE_CHECKING:
    from vstpreset.api import convert, iter_convert
    from vstpreset.format.plugin_ref import PluginRef
    from vstpreset.migration.converter import Converter
    from vstpreset.results import Result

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

# Loaded on first use, so that reading a preset does not pay for converting one.
_LAZY = {
    "Converter": "migration.converter",
    "PluginRef": "format.plugin_ref",
    "Result": "results",
    "convert": "api",
    "iter_convert": "api",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _LAZY:
            return getattr(import_module(f"{__name__}.{_LAZY[name]}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
