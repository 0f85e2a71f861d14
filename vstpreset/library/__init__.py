"""Where presets and plugins live, and the index of them. No plugin's code runs here."""

from typing import TYPE_CHECKING

from vstpreset.format.plugin_class import PluginClass
from vstpreset.library.errors import FolderError, LibraryError, QueryError
from vstpreset.library.locations import plugin_subfolder, user_location
from vstpreset.system.lazy import lazy_names

if TYPE_CHECKING:
    from vstpreset.library.duplicates import DuplicateGroup, Duplicates
    from vstpreset.library.index.refresh import RefreshReport, Unreadable
    from vstpreset.library.index.roots import Location
    from vstpreset.library.library import Library
    from vstpreset.library.plugins import Module
    from vstpreset.library.search.hits import Hit
else:
    __getattr__, __dir__ = lazy_names(
        globals(),
        {
            ".duplicates": "DuplicateGroup Duplicates",
            ".index.refresh": "RefreshReport Unreadable",
            ".index.roots": "Location",
            ".library": "Library",
            ".plugins": "Module",
            ".search.hits": "Hit",
        },
    )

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
