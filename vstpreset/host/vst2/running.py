"""A running VST2 plugin, and the ways its state can be changed."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

from vstpreset.format import Vst2Bank, Vst2Program
from vstpreset.format.plugin_class import PluginClass
from vstpreset.host.errors import StateRefusedError
from vstpreset.host.vst2 import abi
from vstpreset.host.vst2.abi import Op
from vstpreset.host.vst2.effect import Effect
from vstpreset.host.vst2.engine import Engine
from vstpreset.host.worker.native import new
from vstpreset.host.worker.running import RunningPlugin
from vstpreset.host.worker.settling import Timing, packed
from vstpreset.system.host_settings import HostSettings


class ProgramState(NamedTuple):
    """All that can be read of the current program."""

    number: int
    chunk: bytes
    is_bank: bool
    values: tuple[float, ...]


class RunningVst2(RunningPlugin):
    def __init__(
        self, effect: Effect, plugin_class: PluginClass, host: HostSettings, timing: Timing
    ) -> None:
        super().__init__(plugin_class, host, timing, effect.setup)
        self.effect, self.engine = effect, Engine(effect)
        self.plugin_id = int(plugin_class.id, 16)
        self.initial_values = effect.values()
        self._automatable: tuple[int, list[int]] = 0, []
        """The number of parameters, and which of them were settings then."""

    def close(self) -> None:
        self.effect.close()

    def restart(self) -> None:
        self.effect.stop()
        self.effect.start()

    def run(self) -> None:
        self.blocks += 1
        self.engine.run()

    def idle(self) -> None:
        self.engine.idle()

    @property
    def program_count(self) -> int:
        return max(int(self.effect.struct.program_count), 0)

    @property
    def program(self) -> int:
        number = self.effect.call(Op.effGetProgram)
        return number if 0 <= number < self.program_count else 0

    def own_chunk(self) -> tuple[bytes, bool]:
        """The program's chunk or, from plugins that have only that, the bank's; and which it is."""
        chunk = self.effect.chunk(bank=False)
        return (chunk, False) if chunk else (self.effect.chunk(bank=True), True)

    def settings(self) -> dict[int, float]:
        return dict(enumerate(self.effect.values()))

    def program_state(self) -> ProgramState:
        return ProgramState(self.program, *self.own_chunk(), self.effect.values())

    def fingerprint(self) -> bytes:
        """The program's chunk or, failing a steady one, its values."""
        chunk = b"" if self.timing.has_clock else self.own_chunk()[0]
        return chunk or packed(self.effect.values(self.setting_indices()))

    def setting_indices(self) -> list[int]:
        """The parameters that are no meters. VST2 has no flag, but those are seldom automatable."""
        count = self.effect.struct.parameter_count
        if self._automatable[0] != count:
            indices = [at for at in range(count) if self.effect.call(Op.effCanBeAutomated, at) > 0]
            self._automatable = count, indices or list(range(count))
        return self._automatable[1]

    def saved_state(self) -> bytes:
        return self.own_chunk()[0]

    def select(self, number: int) -> None:
        self.switch_to(number)
        self.run()
        self.run_for(self.host.settle)

    def play(self, number: int) -> None:
        """Select a program for its own sound, which the plugin may take a moment to load."""
        self.select(number)
        if self.timing.program.patience:
            self.wait_for_change(self.sound, self.sound(), self.timing.program)

    def switch_to(self, number: int) -> None:
        with self._changing_program():
            self.effect.call(Op.effSetProgram, value=number)

    def set_values(self, values: Mapping[int, float]) -> None:
        self.effect.set_values(values.items())
        self.run()
        self.run_for(self.host.settle)

    def restore(self, preset: Vst2Program | Vst2Bank) -> None:
        self._check(preset)
        self._announce(preset)
        if isinstance(preset, Vst2Program):
            self._load_program(preset)
            return
        count = len(preset.programs) if preset.chunk is None else self.program_count
        current = preset.current_program if 0 <= preset.current_program < count else 0
        if preset.chunk is not None:
            # First, since it may drop edits, and a chunk that names its program knows best.
            if self.program != current:
                self.play(current)
            self.load_chunk(bytes(preset.chunk), bank=True)
            if current and not self.program:
                self.play(current)
        else:
            # The current one goes last: some plugins forget edits when they change program.
            for number in sorted(range(count), key=lambda each: each == current):
                self.select(number)
                self._load_program(preset.programs[number])

    def return_to(self, sound: ProgramState) -> None:
        """Go back to a sound of this or another instance, with as few calls as it takes."""
        if self.program != sound.number:
            self.select(sound.number)
        if sound.chunk and self.effect.chunk(sound.is_bank) != sound.chunk:
            self.load_chunk(sound.chunk, sound.is_bank)
        # Not every parameter is in every plugin's chunk.
        self.set_other_values(sound.values)

    def set_other_values(self, values: Iterable[float]) -> None:
        """Set, by index, those that differ."""
        pairs = enumerate(zip(values, self.effect.values(), strict=False))
        self.effect.set_values([(index, old) for index, (old, new) in pairs if old != new])

    @contextmanager
    def _changing_program(self) -> Iterator[None]:
        self.effect.call(Op.effBeginSetProgram)
        yield
        self.effect.call(Op.effEndSetProgram)

    def _check(self, preset: Vst2Program | Vst2Bank) -> None:
        """Refuse what cannot be loaded whole, before anything has been changed."""
        count = self.effect.struct.parameter_count
        if preset.chunk is not None:
            if not self.effect.has(abi.HAS_CHUNKS):
                raise StateRefusedError(
                    "takes lists of parameter values, but this preset holds a block of data (a "
                    "chunk). It may be for another version, or another plugin with the same id."
                )
            if not len(preset.chunk):
                raise StateRefusedError("cannot load a preset whose chunk is empty.")
        elif isinstance(preset, Vst2Bank):
            held, room = len(preset.programs), max(self.program_count, 1)
            if not 0 < held <= room:
                advice = " Split it with `convert`, and load one program." if held else ""
                raise StateRefusedError(
                    f"has room for {room} programs, and this bank holds {held}.{advice}"
                )
            for program in preset.programs:
                self._check(program)
        elif len(preset.values) > count or (count and not preset.values):
            raise StateRefusedError(
                f"has {count} parameters, and this preset holds {len(preset.values)} values. "
                "It may be for another version, or another plugin with the same id."
            )
        elif not all(map(math.isfinite, preset.values)):
            raise StateRefusedError("cannot load a preset in which a value is not a number.")

    def _announce(self, preset: Vst2Program | Vst2Bank) -> None:
        """Tell the plugin which version saved the preset. This is its only chance to say no."""
        header = new(abi.PresetHeader)
        header.version, header.plugin_id = 1, preset.plugin_id & 0xFFFFFFFF
        header.plugin_version = preset.plugin_version & 0xFFFFFFFF
        # The counts in a chunk's file are whatever the host that saved it liked.
        if isinstance(preset, Vst2Bank):
            operation = Op.effBeginLoadBank
            header.count = len(preset.programs) or self.program_count
        else:
            operation = Op.effBeginLoadProgram
            header.count = len(preset.values) or self.effect.struct.parameter_count
        if self.effect.call(operation, data=header) == -1:
            raise StateRefusedError(
                f"refuses this preset, which version {preset.plugin_version} saved. "
                f"The plugin is version {self.effect.struct.version}."
            )

    def _load_program(self, program: Vst2Program) -> None:
        if program.chunk is not None:
            self.load_chunk(bytes(program.chunk), bank=False)
            return
        # A preset from before a parameter was added must not inherit it from the last one.
        values = (*program.values, *self.initial_values[len(program.values) :])
        name = program.name.encode(errors="replace")[: abi.LONGEST_PROGRAM_NAME]
        before = self._packed_values() if self.timing.state.patience else None
        with self._changing_program():
            self.effect.tell(Op.effSetProgramName, name.decode(errors="ignore").encode())
            self.effect.set_values(enumerate(values))
        self.wait_for_change(self._packed_values, before, self.timing.state, packed(values))

    def load_chunk(self, chunk: bytes, bank: bool) -> None:
        look = self.fingerprint if self.timing.has_clock else partial(self.effect.chunk, bank)
        before = look() if self.timing.state.patience else None
        self.effect.set_chunk(chunk, bank)
        self.wait_for_change(look, before, self.timing.state, chunk)

    def _packed_values(self) -> bytes:
        return packed(self.effect.values())
