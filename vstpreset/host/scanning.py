"""Asking many modules what plugins they hold."""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from vstpreset.format.plugin_class import PluginClass
from vstpreset.host.errors import PluginDiedError, PluginError
from vstpreset.host.worker.process import Worker
from vstpreset.host.worker.supervisor import locate, named
from vstpreset.system.host_settings import DEFAULT_TIMEOUT


class ScanResult(NamedTuple):
    path: Path
    classes: tuple[PluginClass, ...]
    error: PluginError | None = None
    """Its note has the fact `reason`: what went wrong, without the path."""


def scan(
    paths: Iterable[str | os.PathLike[str]], *, timeout: float = DEFAULT_TIMEOUT
) -> Iterator[ScanResult]:
    """Load each module in turn, in one worker for as long as that lives. One result per path."""
    scanner = _Scanner(timeout)
    try:
        for path in paths:
            try:
                yield ScanResult(Path(path), scanner.classes(locate(path)))
            except PluginError as error:
                yield ScanResult(Path(path), (), named(error, os.fspath(path)))
    finally:
        scanner.stop()


class _Scanner:
    def __init__(self, timeout: float) -> None:
        self._timeout = timeout
        self._worker: Worker | None = None

    def classes(self, path: Path) -> tuple[PluginClass, ...]:
        if self._worker and self._worker.running:
            # An earlier module may be to blame for a death here, so a new worker tries again.
            with suppress(PluginDiedError):
                return _classes(self._worker, path)
        self._worker = Worker(self._timeout)
        return _classes(self._worker, path)

    def stop(self) -> None:
        if self._worker:
            self._worker.stop()


def _classes(worker: Worker, path: Path) -> tuple[PluginClass, ...]:
    error, classes, _ = worker.request("load", path)
    if error:
        raise error
    with suppress(PluginDiedError):
        worker.request("unload")
    return tuple(classes)
