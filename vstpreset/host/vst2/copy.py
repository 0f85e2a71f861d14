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
        running, effect = self.running, self.running.effect
        bank, sound, _ = self.state.saved
        is_due = self.state.is_edited
        if bank and effect.chunk(bank=True) != bank:
            # A late bank would replace what is set after it.
            (running.load_chunk if running.timing.state.longest else effect.set_chunk)(bank, True)
            is_due = False
        if running.program != sound.number:
            running.switch_to(sound.number)
        if not sound.chunk and is_due:
            effect.set_values(enumerate(sound.values[: effect.struct.parameter_count]))
        elif not sound.chunk:
            running.set_other_values(sound.values)
        elif is_due or effect.chunk(sound.is_bank) != sound.chunk:
            effect.set_chunk(sound.chunk, sound.is_bank)

    def play(self, job: RenderJob) -> RenderResult:
        engine = self.running.engine
        inputs, outputs = engine.buffers()
        return run_job(job, [inputs], [outputs], engine.play, self.running.effect.latency_and_tail)
