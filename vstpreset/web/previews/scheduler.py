"""Deciding what the plugins do next: what the user waits for, then what they may want."""

import os
import threading
import time
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from vstpreset.format.plugin_ref import PluginRef
from vstpreset.host import Reading
from vstpreset.library.search.catalog import Catalog
from vstpreset.system.errors import Error
from vstpreset.system.files import system_path
from vstpreset.system.host_settings import HostSettings
from vstpreset.system.notes import with_flags
from vstpreset.web.previews.cache import Preview, PreviewCache
from vstpreset.web.previews.plugin_choice import Binary, Playable, PluginChooser
from vstpreset.web.previews.renderer import Renderer

_AT_ONCE = 2
# A task that has taken this long may have hung, and no longer counts among those.
_SLOW_SECONDS = 2.0
# With the slow ones. Each may be a sampler that fills much memory.
_MOST_AT_ONCE = 6
_KEPT_OUTCOMES = 16
# These depend on the preset and the plugin alone, and are slow to find out again.
_CACHED_CAUSES = ("crash", "hang")


TaskKind: TypeAlias = Literal["preview", "values"]


class Task(NamedTuple):
    kind: TaskKind
    key: str
    """The preset's, in the catalog."""
    stamp: tuple[int, int] | None
    """Its file's size and time, so that a preset that was saved again is played again."""


class Values(NamedTuple):
    plugin: str
    readings: list[Reading]


Outcome: TypeAlias = Preview | Values
"""The failure of either kind of task is a `Preview` with a cause."""


class Scheduler:
    """Making one loads no plugin; the first task does."""

    def __init__(
        self, catalog: Catalog, cache: PreviewCache, db: str, settings: HostSettings
    ) -> None:
        self.note = ""
        """What takes the time, where that is not the rendering."""
        self.failures: dict[str, str] = {}
        """The cause for each preset whose last preview failed."""
        self._catalog, self._cache, self._settings = catalog, cache, settings
        self._renderer = Renderer(db, settings)
        self._chooser = PluginChooser(db, settings.timeout, self._set_note)
        self._changed = threading.Condition()
        self._wanted: dict[str, Task] = {}
        self._ahead: list[Task] = []
        self._running: dict[Task, float] = {}
        self._retried: set[Task] = set()
        self._outcomes: dict[Task, tuple[Outcome, Binary | None]] = {}
        self._is_closed = False

    def task(self, kind: TaskKind, key: str) -> Task:
        try:
            status = os.stat(system_path(self._catalog.find(key).path))
        except (Error, OSError):  # running it says why
            return Task(kind, key, None)
        return Task(kind, key, (status.st_size, status.st_mtime_ns))

    def ask(self, task: Task, seconds: float, ahead: Sequence[Task] = ()) -> Outcome | None:
        """Wait so long for a task, which takes the place of the last of its kind."""
        with self._changed:
            self._wanted[task.kind] = task
            self._ahead = list(ahead) or self._ahead
            binary = self._outcomes.get(task, (None, None))[1]
            if binary and binary.has_changed():
                del self._outcomes[task]
            self._start_next()
            self._changed.notify_all()
            self._changed.wait_for(
                lambda: task in self._outcomes or self._wanted.get(task.kind) != task, seconds
            )
            return self._outcomes[task][0] if task in self._outcomes else None

    def retry(self, task: Task) -> None:
        """Forget how it went, and which plugins are installed."""
        with self._changed:
            self._outcomes.pop(task, None)
            self._retried.add(task)
        self._chooser.look_again()

    def close(self) -> None:
        """A plugin that is still busy is ended with this process."""
        with self._changed:
            self._is_closed = True
            self._changed.wait_for(lambda: not self._running, 1)

    def _set_note(self, note: str) -> None:
        self.note = note

    def _start_next(self) -> None:
        """The page keeps asking while it waits, so this also sees tasks turn slow."""
        for task in (*self._wanted.values(), *self._ahead):
            if task not in self._outcomes and task not in self._running and self._has_room(task):
                self._running[task] = time.monotonic()
                threading.Thread(target=self._work, args=(task,), daemon=True).start()

    def _has_room(self, task: Task) -> bool:
        if self._is_closed:
            return False
        now, wanted = time.monotonic(), set(self._wanted.values())
        recent = [began for began in self._running.values() if now - began < _SLOW_SECONDS]
        if task in wanted:
            return len(recent) < _AT_ONCE and len(self._running) < _MOST_AT_ONCE
        return not recent and len(self._running) < _AT_ONCE and wanted.isdisjoint(self._running)

    def _work(self, task: Task) -> None:
        outcome, binary = self._run(task)
        with self._changed:
            del self._running[task]
            self._retried.discard(task)
            self._outcomes[task] = outcome, binary
            needed = {*self._wanted.values(), *self._ahead}
            for old in [each for each in self._outcomes if each not in needed][:-_KEPT_OUTCOMES]:
                del self._outcomes[old]
            if task.kind == "preview" and isinstance(outcome, Preview):
                self.failures.pop(task.key, None)
                if outcome.cause:
                    self.failures[task.key] = outcome.cause
            self._start_next()
            self._changed.notify_all()

    def _run(self, task: Task) -> tuple[Outcome, Binary | None]:
        binary = None
        try:
            preset = self._catalog.read(task.key)
            try:
                playable = self._chooser.choose(preset)
            finally:
                self.note = ""
            binary = Binary.of(playable.plugin.path)
            if task.kind == "values":
                return Values(
                    PluginRef.of(playable.plugin).title, self._renderer.readings(playable)
                ), binary
            return self._preview(playable, binary, use_cache=task not in self._retried), binary
        except Error as error:
            return Preview(cause=error.cause, message=with_flags(error.message)), binary
        except Exception as error:  # the page must get an answer
            return Preview(cause="other", message=f"{error!r}; please report this"), binary

    def _preview(self, playable: Playable, binary: Binary, use_cache: bool) -> Preview:
        timeout, settle, editor = self._settings
        # A plugin that hung may only have needed longer.
        key, failure_key = playable.fingerprints(
            binary, [settle, editor], [settle, editor, timeout]
        )
        if use_cache and (cached := self._cache.get(key) or self._cache.get(failure_key)):
            return cached
        try:
            preview = self._renderer.preview(playable)
        except Error as error:
            # Once closed, a plugin dies because this process is ending.
            if error.cause not in _CACHED_CAUSES or self._is_closed:
                raise
            preview = Preview(cause=error.cause, message=with_flags(error.message))
        self._cache.put(failure_key if preview.cause else key, preview)
        return preview
