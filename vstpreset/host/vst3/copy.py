"""A new VST3 instance that takes another's state, to play it."""

from vstpreset.host.audio.mpe import zones_for
from vstpreset.host.audio.render_job import Block, RenderJob, RenderResult, run_job
from vstpreset.host.errors import PluginError
from vstpreset.host.vst3 import abi
from vstpreset.host.vst3.block_events import BlockEvents
from vstpreset.host.vst3.expressions import expression_types
from vstpreset.host.vst3.note_events import NoteEvents
from vstpreset.host.vst3.running import RunningVst3
from vstpreset.host.worker.copying import Copy


class Vst3Copy(Copy):
    running: RunningVst3

    def offer(self) -> None:
        running, (component, controller) = self.running, self.state.saved
        if component is not None and (self.state.is_edited or component != running.saved_state()):
            running.offer(component, controller)
        elif controller != running.parts.controller_state():
            running.offer_controller(controller)

    def play(self, job: RenderJob) -> RenderResult:
        running, engine = self.running, self.running.engine
        running.activate()
        block_events = BlockEvents(engine, running.parameters, bool(job.midi), self._notes(job))

        def process(block: Block) -> None:
            engine.play_from(block.start)
            engine.process(*block_events.translate(block))
            if engine.result not in (abi.OK, abi.FALSE):
                raise PluginError(f"would not process audio ({abi.result_name(engine.result)}).")
            running.idle()

        inputs, outputs = engine.inputs.views, engine.outputs.views
        result = run_job(job, inputs, outputs, process, engine.latency_and_tail)
        return result._replace(warnings=tuple(dict.fromkeys(engine.complaints)))

    def _notes(self, job: RenderJob) -> NoteEvents:
        zones = zones_for((message for _, message in job.midi), job.mpe)
        if zones is None and not job.expressions:
            return NoteEvents()
        mappings = self.running.parameters.midi_mappings
        mapped = {(each.channel, each.controller) for each in mappings if each.bus == 0}
        return NoteEvents(expression_types(self.running.parts), zones, mapped)
