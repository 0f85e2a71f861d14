"""A new VST2 instance that takes another's state."""

from typing import NamedTuple

from vstpreset.host.audio.render_job import RenderJob, RenderResult, run_job
from vstpreset.host.description import Parameter
from vstpreset.host.vst2.running import ProgramState, RunningVst2
from vstpreset.host.worker.copying import Copy


class Saved(NamedTuple):
    bank: bytes
    sound: ProgramState
    parameters: tuple[Parameter, ...]


class Vst2Copy(Copy):
    running: RunningVst2

    def offer(self) -> None:
        effect, bank, sound = self.running.effect, self.state.saved.bank, self.state.saved.sound
        even_if_held = self.state.is_edited
        if bank and effect.chunk(bank=True) != bank:
            effect.set_chunk(bank, bank=True)
            even_if_held = False
            if self.is_unloaded() and (self.state.timing.state.longest or bank == sound.chunk):
                return
        if self.running.program != sound.number:
            self.running.switch_to(sound.number)
        if not sound.chunk and even_if_held:
            effect.set_values(enumerate(sound.values[: effect.struct.parameter_count]))
        elif not sound.chunk:
            self.running.set_other_values(sound.values)
        elif even_if_held or effect.chunk(sound.is_bank) != sound.chunk:
            effect.set_chunk(sound.chunk, sound.is_bank)

    def wait_for_state(self, before: bytes | None) -> None:
        running, state, sound = self.running, self.state, self.state.saved.sound
        running.wait_for_change(running.fingerprint, before, state.timing.state, state.fingerprint)
        if running.fingerprint() != state.fingerprint or running.program != sound.number:
            running.return_to(sound._replace(values=()) if sound.chunk else sound)

    def play(self, job: RenderJob) -> RenderResult:
        engine = self.running.engine
        inputs, outputs = engine.buffers()
        return run_job(job, [inputs], [outputs], engine.play, self.running.effect.latency_and_tail)
