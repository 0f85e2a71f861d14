"""Keeps a plugin available: starts its worker, and another when that one has died.

A process holds one instance at a time, so copies of the plugin are made in a second worker.
"""

import math
import os
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from vstpreset.format.plugin_class import PluginClass
from vstpreset.host.audio.render_job import RenderJob, RenderResult
from vstpreset.host.errors import (
    CopyNeededError,
    PluginDiedError,
    PluginError,
    PluginLoadError,
    PluginTimeoutError,
    WorkerError,
)
from vstpreset.host.parameter_index import ParameterIndex
from vstpreset.host.process import Worker
from vstpreset.system.errors import Error, UsageError
from vstpreset.system.host_settings import HostSettings
from vstpreset.system.notes import Note


def locate(path: str | os.PathLike[str]) -> Path:
    """The absolute path. Links are kept, since a plugin may look at the name it is loaded by."""
    if not os.path.exists(path):
        raise PluginLoadError("does not exist.")
    return Path(os.path.abspath(path))


def named(error: PluginError, plugin_name: str) -> PluginError:
    """The error with the plugin's name before the worker's words, which are the fact `reason`."""
    template = "{reason}" if isinstance(error, WorkerError) else "{name} {reason}"
    reason = error.message
    return type(error)(Note(reason.code, template, name=plugin_name, reason=reason))


class Supervisor:
    plugin_class: PluginClass
    parameters: ParameterIndex

    def __init__(
        self,
        path: str | os.PathLike[str],
        wanted: str | None,
        settings: HostSettings,
        cancel: threading.Event | None = None,
    ) -> None:
        if not 0 <= settings.settle < math.inf:
            raise UsageError(f"the time to settle must be 0 seconds or more, not {settings.settle}")
        self._settings, self._cancel = settings, cancel
        self._wanted = wanted
        self._lock = threading.Lock()
        self._closed = self._dies_closing = False
        self._copy_worker: Worker | None = None
        try:
            self._path = locate(path)
            self._start()
        except PluginError as error:
            raise named(error, os.fspath(path)) from None

    def _start(self) -> None:
        try:
            self.worker, self.plugin_class = self._new_worker("open")
        except PluginTimeoutError as hang:
            if self._settings.editor:
                raise
            template = "{hang} If it waits for its window, give {@editor=True}."
            raise PluginTimeoutError(Note("hang", template, hang=hang.message)) from None
        self._wanted = self.plugin_class.id
        self.parameters = ParameterIndex(self.plugin_class.name, self.worker.new_parameters or ())

    def _new_worker(self, method: str) -> tuple[Worker, PluginClass]:
        worker = Worker(self._settings.timeout, self._cancel)
        try:
            return worker, worker.request(method, self._path, self._wanted, self._settings)
        except Error:
            worker.stop()
            raise

    def ask(self, method: str, *arguments: object) -> Any:
        """The result of a method of the worker's `RequestHandler`."""
        with self._lock:
            try:
                try:
                    return self._ask(method, *arguments)
                except CopyNeededError:
                    return self._ask_copy("on_copy", method, *arguments)
            except PluginError as error:
                raise named(error, self.plugin_class.name) from None

    def render(self, job: RenderJob, new_process: bool) -> RenderResult:
        with self._lock:
            self._close_instance(self._copy_worker)
            if new_process:
                _finish(self._copy_worker)
            try:
                result: RenderResult = self._ask_copy("render", job)
            except PluginError as error:
                raise named(error, self.plugin_class.name) from None
            finally:
                self._close_instance(self._copy_worker)
            return result

    def reset(self) -> None:
        with self._lock:
            self._close_instance(self.worker)
            is_in_place = self.worker.running
        # A new worker comes with a new instance.
        self.ask("reset" if is_in_place else "changed_parameters")

    def _close_instance(self, worker: Worker | None) -> None:
        """A plugin that dies on its way out costs a new process, and nothing more."""
        if worker and self._dies_closing:
            worker.stop()
        elif worker and worker.running:
            try:
                worker.request("close_instance")
            except PluginDiedError:
                self._dies_closing = True
            except PluginError:
                pass  # The instance is gone all the same.

    def _ask(self, method: str, *arguments: object) -> Any:
        if self._closed:
            raise UsageError(f"{self.plugin_class.name} has been closed")
        if not self.worker.running:
            self._start()
        result = self.worker.request(method, *arguments)
        if (parameters := self.worker.new_parameters) is not None:
            self.parameters = ParameterIndex(self.plugin_class.name, parameters)
        return result

    def _ask_copy(self, method: str, *arguments: object) -> Any:
        worker = self._copy_worker if self._copy_worker and self._copy_worker.running else None
        state = self._ask("state", worker is not None and method == "on_copy")
        try:
            self._copy_worker = worker = worker or self._new_worker("choose")[0]
            return worker.request(method, state, *arguments)
        except (PluginDiedError, KeyboardInterrupt):
            # Callers count on the initial state after any death.
            self.worker.stop()
            raise

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in (self._copy_worker, self.worker):
                self._close_instance(worker)
                _finish(worker)


def _finish(worker: Worker | None) -> None:
    if worker and worker.running:
        # The work is done, so a plugin that dies on its way out has cost nothing.
        with suppress(PluginError):
            worker.request("unload")
        worker.stop()
