"""The pictures of its editor that a VST3 bundle carries for hosts to show."""

import os

from vstpreset.format.bundle import snapshot_path
from vstpreset.host import Plugin, Screenshot
from vstpreset.system.errors import UsageError
from vstpreset.system.files import system_path
from vstpreset.system.notes import Note

# Editors round their sizes.
_SLACK = 4


def check_bundle(bundle: str) -> None:
    is_named = os.path.abspath(bundle).lower().endswith(".vst3")
    if not (is_named and os.path.isdir(system_path(os.path.join(bundle, "Contents")))):
        template = (
            "{@install_snapshot} takes a VST3 bundle, "
            "which is a folder NAME.vst3 with a folder Contents in it"
        )
        raise UsageError(Note("not-a-bundle", template), path=bundle)


def check_plugin(plugin: Plugin) -> None:
    if plugin.plugin_class.format != "VST3":
        raise UsageError(f"{plugin.plugin_class.path} is a VST2 plugin; only a VST3 has snapshots")


def take_snapshots(plugin: Plugin, bundle: str) -> tuple[dict[str, Screenshot], list[str]]:
    """The pictures by their paths, at the two scales that hosts look for; and warnings."""
    about = plugin.plugin_class
    normal, double = plugin.screenshot(scale=1), plugin.screenshot(scale=2)
    pictures = {snapshot_path(bundle, about.id, 1): normal}
    errors = double.width - 2 * normal.width, double.height - 2 * normal.height
    if max(map(abs, errors)) > _SLACK:
        return pictures, [
            f"{about.name} cannot draw its window at twice the size, so the picture for 2.0x is "
            "left out"
        ]
    return pictures | {snapshot_path(bundle, about.id, 2): double}, []
