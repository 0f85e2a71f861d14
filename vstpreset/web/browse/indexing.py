"""Refreshing the index while the page goes on."""

import os
import threading
from collections.abc import Callable
from typing import NamedTuple

from vstpreset.library import Library, RefreshReport
from vstpreset.system.errors import Error
from vstpreset.system.notes import Command, Note


class IndexStatus(NamedTuple):
    is_running: bool = False
    done: int = 0
    total: int = 0
    """Files to read, once they have been counted."""
    message: str = ""
    """How the last refresh ended."""
    has_failed: bool = False


class Indexer:
    def __init__(self, library: Library, encoding: str | None, on_done: Callable[[], None]) -> None:
        self.status = IndexStatus()
        self._library, self._encoding, self._on_done = library, encoding, on_done
        self._lock = threading.Lock()

    def start(self, folder: str) -> None:
        """Add a folder, or with none refresh all. A refresh that is under way is left to finish."""
        # Windows' "Copy as path" puts quotes round it.
        folder = os.path.expanduser(folder.strip().strip('"'))
        with self._lock:
            if not self.status.is_running:
                self.status = IndexStatus(True)
                threading.Thread(target=self._refresh, args=(folder,), daemon=True).start()

    def _refresh(self, folder: str) -> None:
        ending = IndexStatus(message="Indexing stopped unexpectedly.", has_failed=True)
        # The encoding is kept for good, so known folders are not given it.
        folders, encoding = ([folder], self._encoding) if folder else ([], None)
        try:
            report = self._library.refresh(folders, encoding=encoding, progress=self._progress)
            ending = IndexStatus(message=self._summary(report))
        except Error as error:
            ending = IndexStatus(message=error.message, has_failed=True)
        finally:
            self._on_done()
            self.status = ending

    def _summary(self, report: RefreshReport) -> Note:
        unreadable = len(self._library.unreadable(report.folders))
        return Note(
            "indexed",
            "Presets in the index: {presets:,}."
            + (" Unreadable: {unreadable:,}; {lister} says why." if unreadable else ""),
            presets=report.presets,
            unreadable=unreadable,
            lister=Command("`vstpreset index --unreadable`", "`Library.unreadable`"),
        )

    def _progress(self, done: int, total: int) -> None:
        self.status = IndexStatus(True, done, total)
