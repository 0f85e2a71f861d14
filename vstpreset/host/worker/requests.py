"""The requests that a worker serves, the same for every plugin format."""

import pickle
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from vstpreset.format.plugin_class import PluginClass
from vstpreset.format.presets import PluginPreset
from vstpreset.host.audio.render_job import RenderJob, RenderResult
from vstpreset.host.classes import choose_class
from vstpreset.host.description import Description, Exportable, ExportKind, Parameter
from vstpreset.host.editor.view import View
from vstpreset.host.errors import NoEditorError, ParameterError, PluginError
from vstpreset.host.worker import copying
from vstpreset.host.worker.backend import Instance, LoadedModule
from vstpreset.host.worker.copying import State
from vstpreset.host.worker.environment import prepare_process, starting
from vstpreset.host.worker.running import RunningPlugin
from vstpreset.host.worker.shared_library import SharedLibrary, load_library
from vstpreset.system.host_settings import HostSettings

if TYPE_CHECKING:
    from vstpreset.host.editor.picture import Screenshot
    from vstpreset.host.editor.session import Session

OpenModule: TypeAlias = Callable[[SharedLibrary], LoadedModule]


class RequestHandler:
    """At most one module, and one instance of one plugin of it."""

    _library: SharedLibrary
    _module: LoadedModule
    _class: PluginClass
    _settings: HostSettings
    _copied: State

    def __init__(self, open_module: OpenModule) -> None:
        self._open_module = open_module
        self._current: Instance | None = None
        self._played: RunningPlugin | None = None
        self._editor: Session | None = None
        self._reported: tuple[Parameter, ...] | None = None
        self._indexed: tuple[Parameter, ...] = ()
        self._by_id: dict[int, Parameter] = {}

    def load(self, path: Path) -> tuple[PluginClass, ...]:
        prepare_process()
        with starting(path):
            self._library = load_library(path)
            self._module = self._open_module(self._library)
        return self._module.classes

    def unload(self) -> None:
        self.close_instance()
        self._module.close()
        self._library.unload()

    def open(self, path: Path, wanted: str | None, settings: HostSettings) -> PluginClass:
        self.choose(path, wanted, settings)
        self.reset()
        return self._class

    def choose(self, path: Path, wanted: str | None, settings: HostSettings) -> PluginClass:
        if settings.editor:
            self._start_windows()
        self._class, self._settings = choose_class(self.load(path), wanted), settings
        return self._class

    def describe(self) -> Description:
        return self._instance.describe(self._module.classes)

    def state(self, if_changed: bool) -> bytes | None:
        """What a copy needs, as bytes that the parent passes on without loading a backend."""
        state = self._instance.state_if_changed() if if_changed else self._instance.state()
        return state and pickle.dumps(state)

    def render(self, state: bytes, job: RenderJob) -> RenderResult:
        """The copy stays open, since a plugin that dies while closing would take the sound too."""
        self._copied = pickle.loads(state)
        # The time to settle is part of the lead-in.
        settings = self._settings._replace(settle=0.0)

        def create() -> copying.Copy:
            self.close_instance()
            copy = self._module.copy(self._class, settings, self._copied, job.setup)
            self._played = copy.running
            return copy

        return copying.render(create, job, self._settings.settle)

    def on_copy(self, state: bytes | None, method: str, *arguments: object) -> object:
        """The answer to a request for another worker's instance. None is its last state again."""
        self._copied = pickle.loads(state) if state else self._copied
        if is_new := self._current is None:
            self.reset()
        if state or is_new:
            self._instance.imitate(self._copied)
        return getattr(self, method)(*arguments)

    def reset(self) -> None:
        self.close_instance()
        self._current = self._module.open(self._class, self._settings)

    def close_instance(self) -> None:
        self.close_editor()
        running = self._current.running if self._current else self._played
        self._current = self._played = None
        if running:
            running.close()

    @property
    def _instance(self) -> Instance:
        if self._current is None:
            raise PluginError("could not be created again. Call reset(), or open it anew.")
        return self._current

    def changed_parameters(self) -> tuple[Parameter, ...] | None:
        if self._current is None or (parameters := self._current.parameters()) is self._reported:
            return None
        same, self._reported = parameters == self._reported, parameters
        return None if same else parameters

    def _parameter(self, parameter_id: int) -> Parameter:
        parameters = self._instance.parameters()
        if parameters is not self._indexed:
            self._indexed, self._by_id = parameters, {each.id: each for each in parameters}
        if parameter_id not in self._by_id:
            raise ParameterError(f"has no parameter with the id {parameter_id}.")
        return self._by_id[parameter_id]

    def forward(self, method: str, *arguments: object) -> object:
        """The result of a method of `Instance`."""
        return getattr(self._instance, method)(*arguments)

    def apply(
        self, steps: Iterable[PluginPreset | Mapping[int, float]], bank: bool
    ) -> tuple[dict[int, float], PluginPreset]:
        for step in steps:
            if isinstance(step, Mapping):
                self.set_values(step)
            else:
                self._instance.restore(step, None, None)
        return self._instance.values(), self._instance.capture(bank)

    def apply_each(
        self, steps: Iterable[PluginPreset | Mapping[int, float]], bank: bool
    ) -> list[tuple[dict[int, float], PluginPreset]]:
        return [self.apply([step], bank) for step in steps]

    def set_values(self, values: Mapping[int, float]) -> None:
        settings = {key: value for key, value in values.items() if self._parameter(key).replayable}
        if settings:
            self._instance.set_values(settings)

    def read(self, values: Mapping[int, float] | None) -> list[tuple[int, float, float, str]]:
        instance = self._instance
        return [
            (key, value, instance.to_plain(key, value), instance.text(key, value))
            for key, value in (instance.values() if values is None else values).items()
        ]

    def from_plain(self, parameter_id: int, plain: float) -> float:
        low, high = sorted(self._instance.to_plain(parameter_id, end) for end in (0.0, 1.0))
        slack = (high - low) * 1e-6
        if not low - slack <= plain <= high + slack:
            name = self._parameter(parameter_id).name
            raise ParameterError(f"takes plain values from {low:g} to {high:g} for {name!r}.")
        return min(max(self._instance.to_normalized(parameter_id, plain), 0.0), 1.0)

    def from_text(self, parameter_id: int, text: str) -> float:
        from vstpreset.host.worker.value_text import read_text

        return read_text(self._instance, self._parameter(parameter_id), text)

    def select_program(self, list_id: int | None, program: int | str) -> None:
        from vstpreset.host.worker.value_text import find

        lists = [
            each
            for each in self._instance.program_lists()
            if each.selectable and list_id in (None, each.id)
        ]
        for each in lists:
            names = [item.name for item in each.programs]
            if isinstance(program, str) and (found := find(program, names)) is not None:
                return self._instance.select_program(each.id, found)
            if isinstance(program, int) and 0 <= program < len(names):
                return self._instance.select_program(each.id, program)
        where = "" if list_id is None else f" in list {list_id}"
        raise PluginError(f"has no program {program!r}{where}. `inspect` lists those it has.")

    def _start_windows(self) -> None:
        """Before any view is created, since many crash without a display."""
        from vstpreset.host.editor.window import start_glfw

        prepare_process()
        start_glfw()

    def has_editor(self) -> bool:
        if not self._editor:
            self._start_windows()
            try:
                self._instance.create_view().close()
            except NoEditorError:
                return False
        return True

    def _create_view(self) -> View:
        if self._editor:
            raise PluginError("has its editor open already.")
        self._start_windows()
        return self._instance.create_view()

    def open_editor(self, title: str) -> None:
        from vstpreset.host.editor.session import Session

        self._editor = Session(self._create_view(), title, takes_focus=True)

    def run_editor(self, seconds: float) -> bool:
        """Whether the window is still open, after running it for so long."""
        if not self._editor:
            raise PluginError("was reset or restarted while its editor was open.")
        return self._editor.serve(seconds)

    def close_editor(self) -> None:
        editor, self._editor = self._editor, None
        if editor:
            editor.finish(self._settings.settle)

    def screenshot(self, scale: float | None) -> "Screenshot":
        from vstpreset.host.editor.session import take_screenshot

        return take_screenshot(self._create_view(), self._class.name, scale, self._settings)

    def exportable(self, kind: ExportKind) -> list[Exportable]:
        if kind == "unit-data":
            return [
                Exportable(kind, unit.id, number, unit.name, "")
                for number, unit in enumerate(self._instance.units())
                if unit.has_data
            ]
        lists = [
            each
            for each in self._instance.program_lists()
            if each.programs and (each.selectable if kind == "programs" else each.has_data)
        ]
        return [
            Exportable(
                kind,
                each.id,
                number,
                program.name,
                (each.name or f"List {each.id}") if len(lists) > 1 else "",
                program.attributes,
            )
            for each in lists
            for number, program in enumerate(each.programs)
        ]
