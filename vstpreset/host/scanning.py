"""Asking many modules what plugins they hold."""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from threading import Event
from typing import NamedTuple

from vstpreset.format.plugin_class import PluginClass
from vstpreset.host.errors import PluginDiedError, PluginError
from vstpreset.host.process import Worker
from vstpreset.host.supervisor import locate, named
from vstpreset.system.errors import check_cancel
from vstpreset.system.host_settings import DEFAULT_TIMEOUT


class ScanResult(NamedTuple):
    path: Path
    classes: tuple[PluginClass, ...]
    error: PluginError | None = None
    """Its note has the fact `reason`: what went wrong, without the path."""


def scan(
    paths: Iterable[str | os.PathLike[str]],
    *,
    timeout: float = DEFAULT_TIMEOUT,
    cancel: Event | None = None,
) -> Iterator[ScanResult]:
    """One result for each path. The modules load in turn, in one worker while that lives."""
    worker: Worker | None = None

    def classes(path: Path) -> tuple[PluginClass, ...]:
        nonlocal worker
        if worker and worker.running:
            # An earlier module may be to blame for a death here, so a new worker tries again.
            with suppress(PluginDiedError):
                return _classes(worker, path)
        return _classes(worker := Worker(timeout, cancel), path)

    try:
        for path in paths:
            check_cancel(cancel)
            try:
                yield ScanResult(Path(path), classes(locate(path)))
            except PluginError as error:
                yield ScanResult(Path(path), (), named(error, os.fspath(path)))
    finally:
        if worker:
            worker.stop()


def _classes(worker: Worker, path: Path) -> tuple[PluginClass, ...]:
    classes: tuple[PluginClass, ...] = worker.request("load", path)
    with suppress(PluginError):
        worker.request("unload")
    return classes
