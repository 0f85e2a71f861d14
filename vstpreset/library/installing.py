"""Where a preset is installed, so that hosts list it."""

import os

from vstpreset.library import locations
from vstpreset.system.files import system_path


def install_folder(vendor: str, plugin: str) -> str:
    """The plugin's folder in the User location.

    Windows cannot end a name in a dot, so we drop it. Elsewhere some hosts keep it
    (`Example, Inc.`), and a folder spelled that way shows where they look.
    """
    folder = locations.user_location()
    portable_names = locations.plugin_subfolder(vendor, plugin).split(os.sep)
    for name, portable in zip((vendor, plugin), portable_names, strict=True):
        ending = name[len(name.rstrip(". ")) :] if locations.SYSTEM != "win32" else ""
        keeps_ending = ending and os.path.isdir(
            system_path(os.path.join(folder, portable + ending))
        )
        folder = os.path.join(folder, portable + ending if keeps_ending else portable)
    return folder


def is_in_subfolder(installed: str, user_location: str) -> bool:
    """Whether an installed preset lies deeper than `vendor/plugin/`."""
    below = installed.removeprefix(os.path.join(os.path.normpath(user_location), ""))
    return below.count(os.sep) > 2
