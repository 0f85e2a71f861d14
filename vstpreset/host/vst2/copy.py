"""A new VST2 instance that takes another's state."""

from collections.abc import Mapping
from typing import NamedTuple

from vstpreset.host.audio.render_job import RenderJob, RenderResult, run_job
from vstpreset.host.description import Parameter
from vstpreset.host.vst2.running import RunningPlugin, Sound
from vstpreset.host.worker.copying import Copy, State


class Saved(NamedTuple):
    bank: bytes
    sound: Sound
    parameters: tuple[Parameter, ...]


class Vst2Copy(Copy):
    def __init__(self, running: RunningPlugin, state: State) -> None:
        super().__init__(running, state)
        self._running, self._effect = running, running.effect

    def settings(self) -> dict[int, float]:
        return self._running.values()

    def set_values(self, values: Mapping[int, float]) -> None:
        self._effect.set_values(values.items())

    def offer(self, even_if_held: bool = False) -> None:
        effect, bank, sound = self._effect, self.state.saved.bank, self.state.saved.sound
        if bank and effect.chunk(bank=True) != bank:
            effect.set_chunk(bank, bank=True)
            even_if_held = False
            if self.is_unloaded() and (self.state.delays.longest_delay or bank == sound.chunk):
                return
        if self._running.program != sound.number:
            self._running.switch_to(sound.number)
        if not sound.chunk and even_if_held:
            effect.set_values(enumerate(sound.values[: effect.struct.parameter_count]))
        elif not sound.chunk:
            self._running.set_other_values(sound.values)
        elif even_if_held or effect.chunk(sound.is_bank) != sound.chunk:
            effect.set_chunk(sound.chunk, sound.is_bank)

    def wait_for_change(self, before: bytes | None) -> None:
        running, sound = self._running, self.state.saved.sound
        running.wait_for_change(running.fingerprint, before, self.state.fingerprint)
        if running.fingerprint() != self.state.fingerprint or running.program != sound.number:
            running.return_to(sound._replace(values=()) if sound.chunk else sound)

    def settle(self) -> bool:
        if self._running.settings.settle:
            self._running.settle()
        return self._running.settings.settle > 0

    def play(self, job: RenderJob) -> RenderResult:
        engine = self._running.engine
        inputs, outputs = engine.buffers()
        return run_job(job, [inputs], [outputs], engine.play, self._effect.latency_and_tail)
