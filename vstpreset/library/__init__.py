"""Where presets and plugins live, and the index of them. No plugin's code runs here."""

import importlib
from typing import TYPE_CHECKING

from vstpreset.format.plugin_class import PluginClass
from vstpreset.library.errors import FolderError, LibraryError, QueryError
from vstpreset.library.locations import plugin_subfolder, user_location

if TYPE_CHECKING:
    from vstpreset.library.duplicates import DuplicateGroup, Duplicates
    from vstpreset.library.index.refresh import RefreshReport, Unreadable
    from vstpreset.library.index.roots import Location
    from vstpreset.library.library import Library
    from vstpreset.library.plugins import Module
    from vstpreset.library.search.hits import Hit

__all__ = [
    "DuplicateGroup",
    "Duplicates",
    "FolderError",
    "Hit",
    "Library",
    "LibraryError",
    "Location",
    "Module",
    "PluginClass",
    "QueryError",
    "RefreshReport",
    "Unreadable",
    "plugin_subfolder",
    "user_location",
]

# Loaded on first use, so that converting a preset does not pay for searching.
_MODULES = {
    "DuplicateGroup": "duplicates",
    "Duplicates": "duplicates",
    "Hit": "search.hits",
    "Library": "library",
    "Location": "index.roots",
    "Module": "plugins",
    "RefreshReport": "index.refresh",
    "Unreadable": "index.refresh",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *_MODULES})
