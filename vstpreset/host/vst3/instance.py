"""A VST3 plugin behind the interface that all formats share."""

from collections.abc import Iterable
from functools import partial

from vstpreset.format import ClassId, Vst3Preset
from vstpreset.format.plugin_class import PluginClass
from vstpreset.format.presets import PluginPreset
from vstpreset.host.description import (
    Bus,
    Description,
    Exportable,
    NoteExpressionType,
    Parameter,
    ProgramList,
    Unit,
)
from vstpreset.host.errors import PluginError, StateRefusedError
from vstpreset.host.vst3 import abi
from vstpreset.host.vst3.buses import describe_buses
from vstpreset.host.vst3.expressions import expression_types
from vstpreset.host.vst3.parts import succeeded
from vstpreset.host.vst3.running import RunningVst3
from vstpreset.host.vst3.stream import Stream
from vstpreset.host.vst3.units import DATA_KIND_TAG, Units
from vstpreset.host.vst3.view import Vst3View
from vstpreset.host.worker.backend import Instance
from vstpreset.host.worker.copying import State
from vstpreset.host.worker.settling import changed, packed


class Vst3Instance(Instance):
    running: RunningVst3

    def __init__(self, running: RunningVst3) -> None:
        self.running, self._parts = running, running.parts
        self._class_id = ClassId(running.plugin_class.id)
        try:
            running.activate()
        except PluginError:
            running.close()
            raise

    def describe(self, classes: tuple[PluginClass, ...]) -> Description:
        self.running.run()
        self.running.activate()
        flags = abi.flag_names(abi.CLASS_FLAGS, self.running.kind.flags)
        latency, tail = self.running.engine.latency_and_tail()
        return Description(
            plugin_class=self.running.plugin_class,
            classes=classes,
            flags=flags | {"separate-controller"} if self._parts.separate else flags,
            buses=self.buses(),
            parameters=self.parameters(),
            units=self.units(),
            program_lists=self.program_lists(),
            midi_mappings=self.running.parameters.midi_mappings,
            latency=latency,
            tail=tail,
            sample_rate=self.running.engine.setup.sample_rate,
            sample_sizes=tuple(
                bits
                for bits, size in ((32, abi.SAMPLE_32), (64, abi.SAMPLE_64))
                if self._parts.processor.canProcessSampleSize(size) == abi.OK
            ),
        )

    def buses(self) -> tuple[Bus, ...]:
        return describe_buses(self._parts)

    def note_expressions(self) -> tuple[NoteExpressionType, ...]:
        return expression_types(self._parts)

    def parameters(self) -> tuple[Parameter, ...]:
        return self.running.parameters.all

    def values(self) -> dict[int, float]:
        return self.running.parameters.values()

    def text(self, parameter_id: int, normalized: float) -> str:
        return self.running.parameters.text(parameter_id, normalized)

    def parse(self, parameter_id: int, text: str) -> float | None:
        return self.running.parameters.parse(parameter_id, text)

    def to_plain(self, parameter_id: int, normalized: float) -> float:
        return self.running.parameters.to_plain(parameter_id, normalized)

    def to_normalized(self, parameter_id: int, plain: float) -> float:
        return self.running.parameters.to_normalized(parameter_id, plain)

    def remap(self, old_class_id: str, old_ids: Iterable[int]) -> dict[int, int]:
        return self.running.parameters.remap(old_class_id, old_ids)

    def capture(self, bank: bool = False) -> Vst3Preset:
        with Stream.open() as stream:
            if not succeeded(result := self._parts.component.getState(stream.pointer)):
                raise PluginError(f"would not save its state ({abi.result_name(result)}).")
            controller = self._parts.controller_state()
            return Vst3Preset(self._class_id, stream.data, controller, info=stream.tags)

    def create_view(self) -> Vst3View:
        self.running.warm_up()
        return Vst3View(self.running)

    def restore(self, preset: PluginPreset, unit: int | None, slot: int | None) -> None:
        assert isinstance(preset, Vst3Preset)
        component, program = preset.component, preset.program

        def tags() -> dict[str, str]:
            names = dict.fromkeys(("Name", "FileName"), preset.name) if preset.name else {}
            return {**names, **preset.info}

        if program is None and component is None:
            raise StateRefusedError(
                "cannot load a preset that holds no settings: it has neither a Comp nor a Prog "
                "chunk."
            )
        if program is None and (unit, slot) != (None, None):
            raise PluginError("cannot load a whole-plugin preset into a unit or slot.")
        self.running.warm_up()
        if component is not None:
            self.is_edited = True
            self.running.restore(component, preset.controller, tags)
        if program is not None:
            units = self._units()
            owner_id, slot = units.destination(program.id, tags, unit, slot)
            before = self.running.fingerprint()
            units.load(owner_id, slot, program.data, tags)
            # Data for a slot that does not play changes nothing, so it has a delay of its own.
            delay = self.running.timing.program_data
            self.running.wait_for_change(self.running.fingerprint, before, delay)
            self.running.refresh()

    def _units(self) -> Units:
        return Units(self._parts, self.running.parameters)

    def units(self) -> tuple[Unit, ...]:
        return self._units().units()

    def program_lists(self) -> tuple[ProgramList, ...]:
        return self._units().program_lists()

    def _selector(self, list_id: int) -> Parameter:
        if selector := self._units().selectors().get(list_id):
            return selector
        raise PluginError(f"has no program-change parameter for list {list_id}.")

    def program(self, list_id: int) -> int:
        return self.running.parameters.step(self._selector(list_id))

    def load_program(self, list_id: int, number: int) -> None:
        selector = self._selector(list_id)
        steps, select = selector.step_count, partial(self.running.select, selector)
        if not 0 <= number <= steps:
            raise PluginError(f"has no way to select program {number} of list {list_id}.")
        if steps and self.running.parameters.step(selector) == number:
            self.running.reselect(select, number, (number + 1) % (steps + 1))
        else:
            select(number)

    def export(self, item: Exportable) -> PluginPreset:
        if item.kind != "programs":
            data = self._units().save(item)
            return Vst3Preset(self._class_id, program=data, info={DATA_KIND_TAG: item.kind})
        # A program may set only some parameters, so each starts from the same state.
        self.running.warm_up()
        start, selector = self.capture(), self._selector(item.owner_id)
        was, settings = self.running.parameters.step(selector), self.running.settings()
        self.select_program(item.owner_id, item.number)
        preset = self.capture()
        self.restore(start, None, None)
        if self.running.parameters.step(selector) != was:
            self.running.select(selector, was)
            self.restore(start, None, None)
        if unsaved := changed(self.running.settings(), settings):
            self.running.set_values(unsaved)
        return preset

    def wait(self, seconds: float) -> None:
        super().wait(seconds)
        self.running.refresh()

    def state(self) -> State:
        running = self.running
        running.warm_up()
        component = self._parts.component_state()
        saved, timing = (component, self._parts.controller_state()), running.timing
        settings = running.settings()
        fingerprint = packed(settings.values()) if timing.has_clock else component
        return State(
            saved, fingerprint, running.initial_fingerprint, settings, timing, self.is_edited
        )
