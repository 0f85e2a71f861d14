"""The errors and the warning that every layer shares."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from vstpreset.system.notes import Note

if TYPE_CHECKING:
    from threading import Event


class Error(Exception):
    """The root of every error this package raises.

    `notes` say what went wrong, without the `path` of the file that it is about. Plain text
    becomes a note whose code is the `cause`.
    """

    cause = "other"
    """One word that is the same for all errors that have the same remedy."""

    def __init__(self, *arguments: object, path: str | None = None) -> None:
        """It takes a message, a list or tuple of notes, or whatever `Exception` takes."""
        first = arguments[0] if len(arguments) == 1 else None
        if first and isinstance(first, list | tuple) and isinstance(first[0], Note):
            self.notes: tuple[Note, ...] = tuple(first)
            super().__init__("; ".join(first))
        else:
            super().__init__(*arguments)
            self.notes = (
                Note.of(first if isinstance(first, str) else super().__str__(), self.cause),
            )
        self.path = path
        if path is not None:
            self.args = (str(self),)

    def message_after(self, path: str | None) -> Note:
        """The message, for a place where this file has been named already."""
        reason = Note.joining(self.notes)
        if self.path is None or self.path == path:
            return reason
        return Note(reason.code, "{path}: {reason}", path=self.path, reason=reason)

    @property
    def message(self) -> Note:
        return self.message_after(None)

    def __str__(self) -> str:
        return str(self.message)


class UsageError(Error, ValueError):
    """An argument makes no sense, whatever the files hold."""


class FileError(Error, OSError):
    """The system refused to read or write a file."""

    cause = "file"

    @classmethod
    def wrapping(cls, cause: OSError, action: str, path: str | os.PathLike[str]) -> "FileError":
        return cls(f"cannot {action}: {cause.strerror or cause}", path=os.fspath(path))


class FormatError(Error, ValueError):
    """A file's content cannot be read, or a preset cannot be written in the format asked for."""

    cause = "damaged"

    def __init__(self, reason: str, offset: int | None = None, path: str | None = None) -> None:
        self.reason, self.offset = reason, offset
        note = Note.of(reason, self.cause)
        if offset is not None:
            note = Note(note.code, "at offset {offset}: {reason}", offset=offset, reason=note)
        super().__init__(note, path=path)
        self.args = (reason,)


class NotAPresetError(FormatError):
    """The content is none of the formats we read."""

    cause = "not-a-preset"


class ConversionError(Error):
    """A preset cannot be turned into a right one for the target."""

    def __init__(self, message: str | Sequence[Note], cause: str = "unsuitable") -> None:
        self.cause = cause
        super().__init__(message)


class CancelledError(Exception):
    """Unwinds a run whose caller has cancelled it. It is no `Error`, so no preset fails of it."""


def check_cancel(cancel: "Event | None") -> None:
    if cancel is not None and cancel.is_set():
        raise CancelledError


class PresetWarning(UserWarning):
    """Part of a file was passed over or left out, and the rest was read or written."""
