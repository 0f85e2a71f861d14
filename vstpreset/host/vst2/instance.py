"""A VST2 plugin behind the interface that all formats share."""

from collections.abc import Callable, Mapping
from typing import Literal

from vstpreset.format import Vst2Bank, Vst2Program
from vstpreset.format.plugin_class import PluginClass
from vstpreset.format.presets import PluginPreset
from vstpreset.host.description import Bus, Description, Exportable, Parameter, Program, ProgramList
from vstpreset.host.errors import CopyNeededError, NoEditorError, PluginError
from vstpreset.host.vst2 import abi
from vstpreset.host.vst2.capture import (
    capture_bank,
    capture_current,
    differ_only_in_number,
    program_names,
)
from vstpreset.host.vst2.copy import Saved, Vst2Copy
from vstpreset.host.vst2.parameters import ValueTexts, describe_parameters, shown_text, try_text
from vstpreset.host.vst2.running import RunningVst2
from vstpreset.host.vst2.view import Vst2View
from vstpreset.host.worker.backend import Instance
from vstpreset.host.worker.copying import State
from vstpreset.host.worker.settling import changed

_LIST_ID = -1
_MIDI_CHANNELS = 16


class Vst2Instance(Instance):
    running: RunningVst2

    def __init__(self, create: Callable[[], RunningVst2]) -> None:
        self._create = create
        self._start()
        self._parameters: tuple[Parameter, ...] = ()
        self._value_texts = ValueTexts()
        self._copy_is_stale = True
        # In a copy: the state that it stands for, and how much of that it holds now.
        self._original: State | None = None
        self._holds: Literal["initial", "sound", "programs", "other"] = "initial"

    def _start(self) -> None:
        self.running = self._create()
        self._effect = self.running.effect
        self._effect.start()

    def _before_change(self) -> None:
        self.running.warm_up()
        self._copy_is_stale = True

    def describe(self, classes: tuple[PluginClass, ...]) -> Description:
        self.running.engine.run()
        latency, tail = self._effect.latency_and_tail()
        flags = {"chunks": abi.HAS_CHUNKS, "synth": abi.IS_SYNTH}
        return Description(
            plugin_class=self.running.plugin_class,
            classes=classes,
            flags=frozenset(name for name, flag in flags.items() if self._effect.has(flag)),
            buses=self.buses(),
            parameters=self.parameters(),
            units=(),
            program_lists=self.program_lists(),
            midi_mappings=(),
            latency=latency,
            tail=tail,
            sample_rate=self._effect.setup.sample_rate,
            sample_sizes=(32, 64) if self._effect.has(abi.HAS_DOUBLES) else (32,),
        )

    def buses(self) -> tuple[Bus, ...]:
        """One bus of each kind. VST2 has only channels, so a sidechain is the input's last ones."""
        effect = self._effect
        listens = effect.host.wants_midi or effect.has(abi.IS_SYNTH)
        listens = listens or effect.can(b"receiveVstMidiEvent", b"receiveVstEvents")
        sends = effect.can(b"sendVstMidiEvent", b"sendVstEvents")
        return (
            *_bus("audio", "input", "Input", effect.struct.input_count),
            *_bus("audio", "output", "Output", effect.struct.output_count),
            *_bus("event", "input", "MIDI Input", _MIDI_CHANNELS * listens),
            *_bus("event", "output", "MIDI Output", _MIDI_CHANNELS * sends),
        )

    def parameters(self) -> tuple[Parameter, ...]:
        if self._original:
            saved: Saved = self._original.saved
            return saved.parameters
        host = self._effect.host
        if host.redeclared or len(self._parameters) != self._effect.struct.parameter_count:
            host.redeclared = False
            self._parameters = describe_parameters(self._effect, self.running.initial_values)
        return self._parameters

    def values(self) -> dict[int, float]:
        return self.running.settings()

    def set_values(self, values: Mapping[int, float]) -> None:
        self._before_change()
        self.is_edited = True
        self.running.set_values(values)

    def text(self, parameter_id: int, normalized: float) -> str:
        units = self.parameters()[parameter_id].units
        if not self._original and self._effect.value(parameter_id) == normalized:
            return shown_text(self._effect, parameter_id, units)
        return self._value_texts.text(self._loaded_copy(), parameter_id, normalized, units)

    def parse(self, parameter_id: int, text: str) -> float | None:
        return try_text(self._loaded_copy().effect, parameter_id, text)

    def _loaded_copy(self) -> RunningVst2:
        if self._original is None:
            raise CopyNeededError
        if self._holds != "sound":
            self._load(self._original)
            self._holds = "sound"
        return self.running

    def _load(self, state: State) -> str:
        self.running.timing = state.timing
        self.running.warm_up()
        return Vst2Copy(self.running, state).load()

    def wait(self, seconds: float) -> None:
        self._copy_is_stale = True
        super().wait(seconds)

    def state(self) -> State:
        running = self.running
        running.warm_up()
        self._copy_is_stale = False
        sound = running.program_state()
        saved = Saved(self._effect.chunk(bank=True), sound, self.parameters())
        values = dict(enumerate(sound.values))
        initial = running.initial_fingerprint
        return State(saved, running.fingerprint(), initial, values, running.timing, self.is_edited)

    def state_if_changed(self) -> State | None:
        return self.state() if self._copy_is_stale else None

    def imitate(self, state: State) -> None:
        self._original = state
        if self._holds != "initial":
            self._holds = "other"

    def capture(self, bank: bool) -> Vst2Program | Vst2Bank:
        return (capture_bank if bank else capture_current)(self.running)

    def checkpoint(self, bank: bool) -> Vst2Program | Vst2Bank:
        self._copy_is_stale = True
        # A bank that has no chunk is read by going through the programs.
        return self.capture(bank and bool(self._effect.chunk(bank=True)))

    def create_view(self) -> Vst2View:
        if not self._effect.has_editor:
            raise NoEditorError("has no editor.")
        self._before_change()
        self.is_edited = True
        return Vst2View(self.running)

    def restore(self, preset: PluginPreset, unit: int | None, slot: int | None) -> None:
        assert isinstance(preset, Vst2Program | Vst2Bank)
        if (unit, slot) != (None, None):
            raise PluginError("is a VST2 plugin, which has no units or slots to load into.")
        self._before_change()
        self.is_edited = True
        self.running.restore(preset)

    def program_lists(self) -> tuple[ProgramList, ...]:
        programs = tuple(map(Program, program_names(self.running)))
        return (ProgramList(_LIST_ID, "Programs", programs),) if programs else ()

    def program(self, list_id: int) -> int:
        return self.running.program

    def load_program(self, list_id: int, number: int) -> None:
        self._before_change()
        running, count = self.running, self.running.program_count
        if running.program != number or count < 2:
            running.play(number)
            return
        start, fingerprint = running.program_state(), running.fingerprint()
        running.reselect(running.play, number, (number + 1) % count)
        now, settings = running.fingerprint(), running.setting_indices()
        moved = changed(dict(enumerate(start.values)), running.settings())
        if now == fingerprint or not moved.keys().isdisjoint(settings):
            return
        # Only the chunk differs. That is this program's doing if it is the same by another way.
        if count > 2:
            running.play((number + 2) % count)
            running.play(number)
            if running.fingerprint() in (now, fingerprint):
                return
        # Something of the neighbouring program has stayed.
        running.return_to(start)

    def export(self, item: Exportable) -> PluginPreset:
        if item.kind != "programs":
            return super().export(item)
        if not 0 <= item.number < self.running.program_count:
            raise PluginError(f"has no program {item.number}.")
        # Many plugins' banks hold just the current sound, which a program change would replace.
        if self.is_edited and item.number == self.running.program:
            return self.capture(bank=False)
        if self.is_edited and not self._effect.chunk(bank=True):
            # No other instance can be handed these programs in one piece.
            start = self.running.program_state()
            self.select_program(item.owner_id, item.number)
            preset = self.capture(bank=False)
            self.running.return_to(start)
            return preset
        if self._original is None:
            raise CopyNeededError
        return self._export_from(self._original, item)

    def _export_from(self, state: State, item: Exportable) -> PluginPreset:
        """A program may set only a part of the state, and the rest must not come from another."""
        held, self._holds = self._holds, "other"
        if held not in ("initial", "programs"):
            self.running.close()
            self._start()
        self.running.timing = state.timing
        self.running.warm_up()
        if held != "programs" and state.is_edited and (problem := self._load(state)):
            raise PluginError(f"{problem} in a new instance, so its programs cannot be saved.")
        bank = self._effect.chunk(bank=True)
        self.select_program(item.owner_id, item.number)
        preset = self.capture(bank=False)
        if differ_only_in_number(bank, self._effect.chunk(bank=True), item.number):
            self._holds = "programs"
        return preset


def _bus(
    media: Literal["audio", "event"],
    direction: Literal["input", "output"],
    name: str,
    channels: int,
) -> list[Bus]:
    return [Bus(media, direction, 0, name, channels)] if channels > 0 else []
