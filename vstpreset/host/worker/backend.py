"""What a plugin format implements, inside the worker.

Everything here runs on the worker's main thread. Call `trace.calling` before each call into the
plugin: that names the call in a crash report and restarts the timeout. Raise `PluginError`s
whose message goes on from the plugin's name ("refuses this state ..."); the parent prefixes it.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping

from vstpreset.format.plugin_class import PluginClass
from vstpreset.format.presets import PluginPreset
from vstpreset.host.audio.render_job import AudioSetup
from vstpreset.host.description import (
    Bus,
    Description,
    Exportable,
    NoteExpressionType,
    Parameter,
    ProgramList,
    Unit,
)
from vstpreset.host.editor.view import View
from vstpreset.host.errors import PluginError
from vstpreset.host.worker.copying import Copy, State
from vstpreset.host.worker.running import RunningPlugin
from vstpreset.host.worker.settling import LONG_WAIT
from vstpreset.system.host_settings import HostSettings
from vstpreset.system.notes import Note


class Instance(ABC):
    """One plugin, ready for use. Parameter ids given to it are known ones, and values in 0..1."""

    running: RunningPlugin
    is_edited = False
    """Whether it has been given a state, be it only the one that it had."""

    @abstractmethod
    def describe(self, classes: tuple[PluginClass, ...]) -> Description:
        """All that it declares. `classes` are those of its module."""

    @abstractmethod
    def buses(self) -> tuple[Bus, ...]: ...

    @abstractmethod
    def parameters(self) -> tuple[Parameter, ...]:
        """The very same tuple until the plugin changes them. It is asked after every request."""

    @abstractmethod
    def values(self) -> dict[int, float]:
        """The normalized value of every parameter but the MIDI proxies."""

    def set_values(self, values: Mapping[int, float]) -> None:
        self.running.warm_up()
        self.running.set_values(values)

    @abstractmethod
    def text(self, parameter_id: int, normalized: float) -> str:
        """How the plugin would show a value, leaving its state as it is."""

    def parse(self, parameter_id: int, text: str) -> float | None:
        """The plugin's own reading of a text, if it has one. The caller checks it."""
        return None

    def to_plain(self, parameter_id: int, normalized: float) -> float:
        return normalized

    def to_normalized(self, parameter_id: int, plain: float) -> float:
        return plain

    def remap(self, old_class_id: str, old_ids: Iterable[int]) -> dict[int, int]:
        return {}

    @abstractmethod
    def capture(self, bank: bool) -> PluginPreset:
        """The state. `bank` asks for all programs, in a format that tells the two apart."""

    def checkpoint(self, bank: bool) -> PluginPreset:
        """As much of the state as can be had without disturbing a person at the editor."""
        return self.capture(bank)

    @abstractmethod
    def create_view(self) -> View:
        """The editor, about to be opened. Raises `NoEditorError`."""

    @abstractmethod
    def restore(self, preset: PluginPreset, unit: int | None, slot: int | None) -> None:
        """Load a preset of this format, whatever its id; return once it has taken effect."""

    def note_expressions(self) -> tuple[NoteExpressionType, ...]:
        return ()

    def units(self) -> tuple[Unit, ...]:
        return ()

    @abstractmethod
    def program_lists(self) -> tuple[ProgramList, ...]: ...

    @abstractmethod
    def program(self, list_id: int) -> int:
        """The number that it shows for a selectable list."""

    @abstractmethod
    def load_program(self, list_id: int, number: int) -> None: ...

    def select_program(self, list_id: int, number: int) -> None:
        """Switch to a program that exists, in a selectable list, and see that it has.

        Some plugins ignore program changes for a while after a state, to guard it against hosts.
        """
        running, helps = self.running, self.running.timing.retry_helps
        running.warm_up()
        was_on_it, before = self.program(list_id) == number, running.sound()
        self.load_program(list_id, number)
        if self.running.sound() != before or (was_on_it and not self.is_edited):
            return
        case = was_on_it, self.program(list_id) == number
        if helps.get(case, True):
            self.running.run_for(LONG_WAIT)
            if self.running.sound() == before:
                self.load_program(list_id, number)
            helps[case] = helps.get(case) or self.running.sound() != before
        if self.program(list_id) != number and self.running.sound() == before:
            template = (
                "ignores the change to program {number}. If it needs more time, add `{@settle=5}`."
            )
            raise PluginError(Note("program-ignored", template, number=number))

    def export(self, item: Exportable) -> PluginPreset:
        """The item as a preset, which the caller names and tags."""
        if item.kind != "programs":
            raise PluginError(f"has no {item.kind}")
        self.select_program(item.owner_id, item.number)
        return self.capture(bank=False)

    def wait(self, seconds: float) -> None:
        """Keep running for so long, and for one block at least."""
        self.running.run()
        self.running.run_for(seconds)

    @abstractmethod
    def state(self) -> State:
        """What a copy needs."""

    def state_if_changed(self) -> State | None:
        """The same, or None if nothing has been done to it since it was last asked."""
        return self.state()

    def imitate(self, state: State) -> None:
        """Become a copy, which serves the requests that raise `CopyNeededError` in the original."""
        raise NotImplementedError


class LoadedModule(ABC):
    """A loaded plugin file. The constructor takes a `SharedLibrary`, which the caller unloads."""

    classes: tuple[PluginClass, ...]

    @abstractmethod
    def open(self, plugin_class: PluginClass, settings: HostSettings) -> Instance: ...

    @abstractmethod
    def copy(
        self, plugin_class: PluginClass, settings: HostSettings, state: State, setup: AudioSetup
    ) -> Copy:
        """A new instance that is set up for a render, and has yet to start and load the state."""

    @abstractmethod
    def close(self) -> None: ...
