"""Which installed plugin plays a preset."""

import functools
import hashlib
import os
import threading
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, Self

import vstpreset
from vstpreset.format import bundle
from vstpreset.format.plugin_class import PluginClass
from vstpreset.format.presets import Preset, UnidentifiedState
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.resolver import Resolver
from vstpreset.system.data import Data, sha256
from vstpreset.system.errors import Error, FileError

# Raise it when previews should sound otherwise than those that are cached.
_RENDERING_VERSION = 1


class Binary(NamedTuple):
    """A plugin's file as it was at some time."""

    plugin_path: str
    size: int
    modified: int

    @classmethod
    def of(cls, plugin_path: str) -> Self:
        try:
            status = os.stat(bundle.native_binary(Path(plugin_path)))
        except OSError as error:
            raise FileError.wrapping(error, "read", plugin_path) from error
        return cls(plugin_path, status.st_size, status.st_mtime_ns)

    def has_changed(self) -> bool:
        try:
            return self != self.of(self.plugin_path)
        except Error:
            return True


class Playable(NamedTuple):
    preset: Preset
    plugin: PluginClass

    def fingerprints(self, binary: Binary, *settings: object) -> list[str]:
        """Of all that the sound depends on, under each of the settings. Tags do not count."""
        plugin = self.plugin
        parts = (
            (vstpreset.__version__, _RENDERING_VERSION, self.preset.identity),
            (plugin.format, plugin.id, plugin.version, binary.size, binary.modified),
            [(name, sha256(data)) for name, data in _state(self.preset)],
        )
        return [hashlib.sha256(ascii((parts, each)).encode()).hexdigest() for each in settings]


class PluginChooser:
    """The preset's own plugin if that is installed, or else its successor. May scan plugins."""

    def __init__(self, db: str, timeout: float, notify: Callable[[str], None]) -> None:
        self._new_resolver = functools.partial(Resolver, db, timeout, notify=notify)
        self._resolver = self._new_resolver()
        self._lock = threading.Lock()

    def look_again(self) -> None:
        """Plugins may have been installed since."""
        self._resolver = self._new_resolver()

    def choose(self, preset: Preset) -> Playable:
        with self._lock:
            return Playable(preset, self._resolver.plugin_for(preset))


def _state(preset: Preset) -> list[tuple[str, Data]]:
    if isinstance(preset, Vst3Preset):
        return [(chunk.id, chunk.payload) for chunk in preset.chunks if chunk.id != "Info"]
    if isinstance(preset, UnidentifiedState):
        return [("Comp", preset.component), ("Cont", preset.controller or b"")]
    return [("", preset.to_data())]
