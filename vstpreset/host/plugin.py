"""A plugin in a process of its own."""

import math
import os
import threading
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Literal, NamedTuple, Self, cast, get_args

from vstpreset.format import Preset, read
from vstpreset.format.class_id import ClassId
from vstpreset.format.plugin_class import PluginClass
from vstpreset.format.presets import PluginPreset
from vstpreset.host.audio import rendering
from vstpreset.host.audio.events import Event, NoteExpression
from vstpreset.host.audio.render_job import AudioSetup, RenderJob
from vstpreset.host.description import (
    Bus,
    Description,
    Exportable,
    ExportKind,
    NoteExpressionType,
    Parameter,
    ProgramList,
    Reading,
    buses_of,
)
from vstpreset.host.editing import Editing
from vstpreset.host.editor.picture import Screenshot
from vstpreset.host.errors import ParameterError, PluginError
from vstpreset.host.parameter_index import Key
from vstpreset.host.preset_ids import accepted_preset, tag
from vstpreset.host.supervisor import Supervisor
from vstpreset.system.errors import UsageError
from vstpreset.system.host_settings import HostSettings

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from vstpreset.host.worker.backend import Instance
    from vstpreset.host.worker.requests import RequestHandler


class Snapshot(NamedTuple):
    values: dict[int, float]
    preset: PluginPreset


class _Remote(NamedTuple):
    """Stands for an object in the worker, so that calls of its methods are type-checked."""

    ask: Callable[..., object]

    def __getattr__(self, method: str) -> Callable[..., object]:
        return partial(self.ask, method)


class Plugin:
    """A VST3 or VST2 plugin, from `open_plugin`. A parameter is named by its id or its name.

    A crash or hang raises `PluginDiedError`; the next call finds a new instance, in its initial
    state. Calls from several threads take turns.
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        class_name: str | None,
        settings: HostSettings,
        cancel: threading.Event | None = None,
    ) -> None:
        self._supervisor = Supervisor(path, class_name, settings, cancel)
        ask = self._supervisor.ask
        self._worker = cast("RequestHandler", _Remote(ask))
        self._instance = cast("Instance", _Remote(partial(ask, "forward")))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Plugin {self.plugin_class.name!r} ({self.plugin_class.format})>"

    def close(self) -> None:
        self._supervisor.close()

    def reset(self) -> None:
        """Replace the instance with a new one, in the same worker if that outlives the old one."""
        self._supervisor.reset()

    @property
    def plugin_class(self) -> PluginClass:
        return self._supervisor.plugin_class

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return self._supervisor.parameters.all

    def parameter(self, key: int | str) -> Parameter:
        """The one with this id, or this name in any case. A name that several share is an error."""
        return self._supervisor.parameters.find(key)

    def describe(self) -> Description:
        return self._worker.describe()

    def buses(self) -> tuple[Bus, ...]:
        return self._instance.buses()

    def note_expressions(self) -> tuple[NoteExpressionType, ...]:
        """What can be set for single notes, on each channel of each event input."""
        return self._instance.note_expressions()

    def values(self) -> dict[int, float]:
        """Every parameter's normalized value by id, but for those that only stand in for MIDI."""
        return self._instance.values()

    def readings(self, values: Mapping[Key, float] | None = None) -> list[Reading]:
        """The current values, or the given normalized ones, also as plain values and text."""
        by_id = None if values is None else self._supervisor.parameters.by_id(values)
        return [Reading(self.parameter(each[0]), *each[1:]) for each in self._worker.read(by_id)]

    def get(self, key: int | str) -> Reading:
        parameter = self.parameter(key)
        return self.readings({parameter.id: self.values().get(parameter.id, parameter.default)})[0]

    def normalize(self, key: int | str, value: str | float) -> float:
        """The normalized form of a text ("-12 dB") or of a plain value (-12.0)."""
        if isinstance(value, str):
            return self._worker.from_text(self.parameter(key).id, value)
        return self._worker.from_plain(self.parameter(key).id, value)

    def set(
        self,
        key: int | str,
        text: str | None = None,
        *,
        plain: float | None = None,
        normalized: float | None = None,
    ) -> Reading:
        """What a parameter reads once it has been set, from one of its three forms."""
        given = [value for value in (text, plain, normalized) if value is not None]
        if len(given) != 1 or not isinstance(text, str | None):
            raise UsageError("give a value as text, as plain=NUMBER or as normalized=NUMBER")
        parameter = self.parameter(key)
        if normalized is None:
            normalized = self.normalize(parameter.id, given[0])
        values = self._supervisor.parameters.by_id({parameter.id: normalized})
        if parameter.replayable:
            self._worker.set_values(values)
        elif lists := [each for each in self.program_lists() if each.parameter_id == parameter.id]:
            steps = parameter.step_count or max(len(lists[0].programs) - 1, 0)
            self.select_program(parameter._replace(step_count=steps).step(normalized), lists[0].id)
        else:
            raise ParameterError(
                f"{self.plugin_class.name}: {parameter.name!r} is not a setting "
                f"({', '.join(sorted(parameter.flags))})."
            )
        return self.get(parameter.id)

    def set_values(self, values: Mapping[Key, float]) -> None:
        """Set many normalized values at once. Parameters that are not `replayable` are skipped."""
        self._worker.set_values(self._supervisor.parameters.by_id(values))

    def remap(self, old_class_id: str, old_ids: Iterable[int]) -> dict[int, int]:
        """Old parameter ids (VST2 indices) to this plugin's, where it declares a successor.

        Some plugins know only after they have been given a state of the old one.
        """
        return self._instance.remap(ClassId(old_class_id), list(old_ids))

    def capture(self, *, bank: bool = False) -> PluginPreset:
        """The state as a preset. `bank` has a VST2 plugin save all its programs."""
        return tag(self._instance.capture(bank), self.plugin_class)

    def restore(
        self,
        preset: Preset | str | os.PathLike[str],
        *,
        check_id: bool = True,
        unit: int | None = None,
        slot: int | None = None,
    ) -> None:
        """Load a preset or a preset file, and return once it has taken effect.

        Program or unit data goes where it came from, or into `unit`, or into `slot` of its list.
        """
        self._instance.restore(self._accepted(preset, check_id), unit, slot)

    def _accepted(self, preset: Preset | str | os.PathLike[str], check_id: bool) -> PluginPreset:
        loaded = read(preset) if isinstance(preset, str | os.PathLike) else preset
        return accepted_preset(loaded, self.plugin_class, check_id)

    def apply(
        self,
        *steps: Preset | str | os.PathLike[str] | Mapping[Key, float],
        check_id: bool = True,
        bank: bool = False,
    ) -> Snapshot:
        """The `values` and `capture` after each preset is restored and each mapping set, in turn.

        All in one exchange with the worker, which makes it the fastest way through many presets.
        A later step that has parameters by name takes one more.
        """
        checked: list[PluginPreset | dict[int, float]] = []
        for step in steps:
            if not isinstance(step, Mapping):
                checked.append(self._accepted(step, check_id))
                continue
            if checked and str in map(type, step):
                # The steps so far may make the plugin rename its parameters.
                self._worker.apply(checked, bank)
                checked = []
            checked.append(self._supervisor.parameters.by_id(step))
        values, preset = self._worker.apply(checked, bank)
        return Snapshot(values, tag(preset, self.plugin_class))

    def apply_each(
        self, *steps: Preset | Mapping[int, float], bank: bool = False
    ) -> list[Snapshot]:
        """The snapshot after each step, in one exchange. For proofs: it checks no preset's id."""
        about, by_id = self.plugin_class, self._supervisor.parameters.by_id
        checked = [
            by_id(step) if isinstance(step, Mapping) else accepted_preset(step, about, False)
            for step in steps
        ]
        taken = self._worker.apply_each(checked, bank)
        return [Snapshot(values, tag(preset, about)) for values, preset in taken]

    def wait(self, seconds: float) -> None:
        """Keep the plugin running for so long, and for one block of silence at least."""
        self._instance.wait(_checked_wait(seconds))

    def has_editor(self) -> bool:
        """Whether the plugin has a window. It takes a display to ask."""
        return self._worker.has_editor()

    def edit(
        self,
        *,
        title: str | None = None,
        bank: bool = False,
        on_change: Callable[[PluginPreset], None] | None = None,
        close: threading.Event | None = None,
    ) -> PluginPreset:
        """The state after editing in the plugin's window, until the user or `close` closes it.

        `on_change` is given the state at first, and about once a second while it changes. After
        a crash or hang, the latest of those is the error's `last_state`.
        """
        return Editing(self._supervisor, bank, on_change).run(
            title or self.plugin_class.name, close
        )

    def screenshot(self, *, scale: float | None = None) -> Screenshot:
        """A picture of the plugin's window. `scale` is its zoom, by default the screen's."""
        if scale is not None and not 0.25 <= scale <= 8:
            raise UsageError(f"the scale must be from 0.25 to 8, not {scale:g}")
        return self._worker.screenshot(scale)

    def program_lists(self) -> tuple[ProgramList, ...]:
        return self._instance.program_lists()

    def select_program(self, program: int | str, list_id: int | None = None) -> None:
        """Switch to a factory program, by name or by its number from 0."""
        self._worker.select_program(list_id, program)

    def exportable(self, kind: ExportKind = "programs") -> list[Exportable]:
        if kind not in get_args(ExportKind):
            raise UsageError(f"{kind!r} is none of {', '.join(get_args(ExportKind))}")
        return self._worker.exportable(kind)

    def export(self, item: Exportable) -> PluginPreset:
        """One of `exportable()` as a preset, with its name and attributes."""
        preset = self._instance.export(item)
        preset.name = item.name
        preset.info.update(item.attributes)
        if item.name:
            preset.info["Name"] = item.name
        return tag(preset, self.plugin_class)

    def render(
        self,
        audio: "ArrayLike | Mapping[int, ArrayLike] | None" = None,
        events: Iterable[Event] = (),
        *,
        duration: float | None = None,
        tail: float | None = 0.0,
        sample_rate: float = 48000.0,
        block_size: int = 512,
        tempo: float = 120.0,
        compensate_latency: bool = True,
        outputs: Iterable[int] | Literal["all"] = (),
        wait: float = 0.0,
        lead_in: float | None = None,
        mpe: bool | None = None,
        new_process: bool = False,
    ) -> rendering.Rendering:
        """The audio that a fresh instance, given this one's state, makes of audio and events.

        `audio` has the shape (channels, frames) and feeds the main input; a mapping from bus
        numbers feeds sidechains too. `duration` defaults to the end of the audio or the last
        event. `tail` adds seconds; None adds as many as the plugin reports. `outputs` are the
        optional outputs to activate. `lead_in` is the seconds of silence that the instance
        processes before the start, by default `wait`; they are spread over `wait` seconds of the
        clock, in which it can finish loading. `mpe` says whether the MIDI is MPE, where its
        messages do not. `new_process` is slower, and keeps out even what earlier renders have left
        in memory.
        """
        if not (1 <= sample_rate <= 1e7 and 0 < block_size <= 1 << 20 and 0 < tempo < math.inf):
            raise UsageError(
                "the sample rate, block size and tempo must be above 0 and of a usual size"
            )
        name, buses = self.plugin_class.name, self.buses()
        if not buses_of(buses, "audio", "output"):
            raise PluginError(f"{name} has no audio output, so there is nothing to render.")
        inputs, frames = rendering.pack_inputs(audio, buses, name)
        events = list(events)
        midi, automation = rendering.pack_events(events, sample_rate, self.parameter)
        expressive = [each for each in events if isinstance(each, NoteExpression)]
        types = self.note_expressions() if expressive else ()
        expressions = rendering.pack_expressions(expressive, midi, types, sample_rate, name)
        if duration is not None:
            frames = rendering.to_frames(duration, sample_rate)
        else:
            frames = max(
                [frames] + [each[-1][0] for each in (midi, automation, expressions) if each]
            )
        tail_frames = None if tail is None else rendering.to_frames(tail, sample_rate)
        rendering.check_length(frames + (tail_frames or 0), buses)
        fed = tuple(number for number, channels in enumerate(inputs) if channels is not None)
        wanted = rendering.pack_outputs(outputs, buses, name)
        job = RenderJob(
            setup=AudioSetup(float(sample_rate), block_size, float(tempo), fed, wanted),
            frames=frames,
            inputs=inputs,
            midi=midi,
            automation=automation,
            tail=tail_frames,
            compensate_latency=compensate_latency,
            wait=_checked_wait(wait),
            lead_in=wait if lead_in is None else _checked_wait(lead_in),
            expressions=expressions,
            mpe=mpe,
        )
        return rendering.unpack_result(self._supervisor.render(job, new_process), sample_rate, name)


def _checked_wait(seconds: float) -> float:
    if not 0 <= seconds < math.inf:
        raise UsageError(f"the time to wait must be 0 seconds or more, not {seconds}")
    return seconds
