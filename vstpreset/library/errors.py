"""What the library can fail with."""

from vstpreset.system.errors import Error, FileError, UsageError


class LibraryError(Error):
    """The index is missing, damaged, too new or out of reach."""


class FolderError(FileError):
    """A folder that was named cannot be indexed."""

    @property
    def folder(self) -> str:
        return self.path or ""


class QueryError(UsageError):
    """The text of a search cannot be understood."""
