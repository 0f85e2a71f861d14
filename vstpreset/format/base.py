"""What every kind of preset can do."""

from collections.abc import Callable
from typing import Any, BinaryIO, ClassVar

from vstpreset.system.data import Data
from vstpreset.system.files import StrPath


class BasePreset:
    """Every kind also has `name`, `info` (its tags) and `warnings` (faults worked round)."""

    # Not an ABC: that makes every isinstance() several times slower.
    __slots__ = ("_name_as_read",)
    _name_as_read: str
    """Set by reading, so that `write` can tell a name that was given later."""
    _write: ClassVar[Callable[[Any, StrPath | BinaryIO], None]]
    """Set by `writing`, which knows the containers, and so cannot be imported from here."""

    @property
    def identity(self) -> str:
        """The plugin: a class id, a VST2 id in hex, an AU's three codes, or "" if not named."""
        raise NotImplementedError

    @property
    def payload(self) -> Data | None:
        """The main state as the plugin gave it, or its parameter values as big-endian floats."""
        raise NotImplementedError

    def to_data(self) -> Data:
        """As `to_bytes`, leaving a large state where it is."""
        raise NotImplementedError

    def to_bytes(self) -> bytes:
        """The preset as a file of its own kind: the bytes it was read from, while unchanged."""
        return bytes(self.to_data())

    def write(self, path: StrPath | BinaryIO) -> None:
        """Write the preset to a path, atomically and replacing a file there, or to a binary file.

        A known suffix gives the format, and raises `FormatError` if that does not take this preset
        as it is. Any other name gets `to_bytes()`. Tags, or a name that was set, that the format
        has no room for give a `PresetWarning`.
        """
        self._write(path)
