"""A running plugin, whose processor and controller are kept in step."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Self

from vstpreset.format.plugin_class import PluginClass
from vstpreset.host.audio.render_job import AudioSetup
from vstpreset.host.description import Parameter
from vstpreset.host.editor.view import View
from vstpreset.host.errors import StateRefusedError
from vstpreset.host.vst3 import abi
from vstpreset.host.vst3.engine import Engine
from vstpreset.host.vst3.parameters import Parameters
from vstpreset.host.vst3.parts import Factory, Parts, succeeded
from vstpreset.host.vst3.stream import Stream, Tags
from vstpreset.host.worker.running import RunningPlugin
from vstpreset.host.worker.settling import Timing, changed, packed
from vstpreset.system.host_settings import HostSettings

_REACTIVATE = abi.RELOAD_COMPONENT | abi.IO_CHANGED | abi.LATENCY_CHANGED
_REDECLARE = abi.RELOAD_COMPONENT | abi.PARAMETER_TITLES_CHANGED | abi.MIDI_MAPPING_CHANGED
# Parameters that set each other could go on for ever.
_MOST_EDIT_ROUNDS = 8


@dataclass
class Vst3Class:
    """What it takes to make an instance of a class, and what its instances have shown so far."""

    factory: Factory
    about: PluginClass
    flags: int
    timing: Timing = field(default_factory=Timing)


class RunningVst3(RunningPlugin):
    def __init__(
        self, kind: Vst3Class, host: HostSettings, setup: AudioSetup, view: Callable[[Self], View]
    ) -> None:
        super().__init__(kind.about, host, kind.timing, setup)
        self.kind, self.parts = kind, Parts(kind.factory, kind.about.id)
        realtime = {"OnlyRT", "NoOfflineProcess"} & set(kind.about.category.split("|"))
        self.engine = Engine(self.parts, setup, offline=not realtime)
        self.engine.prepare()
        self.refresh()
        if host.editor:
            self.show_editor(lambda: view(self))
        self.parts.handler.edits.clear()
        self.parts.handler.restart_flags = 0
        self._parameters = Parameters(self.parts)

    def close(self) -> None:
        self.engine.close()
        self.parts.close()

    @property
    def parameters(self) -> Parameters:
        handler = self.parts.handler
        if handler.restart_flags & _REDECLARE:
            reload = handler.restart_flags & abi.RELOAD_COMPONENT
            handler.restart_flags &= ~_REDECLARE
            handler.restart_flags |= abi.IO_CHANGED if reload else 0
            self._parameters = Parameters(self.parts)
        return self._parameters

    def settings(self) -> dict[int, float]:
        return self.parameters.values(self.parameters.replayable)

    def saved_state(self) -> bytes | None:
        return self.parts.component_state()

    def fingerprint(self) -> bytes | None:
        """The state itself or, if that has a clock, its values."""
        state = self.saved_state()
        if not self.timing.has_clock:
            return state
        self.mirror(state)
        return packed(self.settings().values())

    def is_loading(self) -> bool:
        return bool(self.parts.handler.loading)

    def activate(self) -> None:
        """Start the processor, or restart it if the plugin has asked for that."""
        handler, _ = self.parts.handler, self.parameters
        if handler.restart_flags & _REACTIVATE or not self.engine.running:
            self.engine.stop()
            if handler.restart_flags & _REACTIVATE:
                self.engine.prepare()
            self.engine.start()
            handler.restart_flags &= ~_REACTIVATE

    def run(self, changes: Mapping[int, float] | None = None) -> None:
        """Process silence, with any changes, and pass on what each part has for the other."""
        handler, pending = self.parts.handler, changes or {}
        for _ in range(_MOST_EDIT_ROUNDS):
            self.activate()
            if handler.edits:
                # A program change echoed by the controller would overwrite the state.
                edits, handler.edits = handler.edits, {}
                known = self.parameters.replayable
                pending = {**{key: edits[key] for key in edits if key in known}, **pending}
            self.process(pending)
            self.idle()
            if not handler.edits:
                break
            pending = {}

    def process(self, changes: Mapping[int, float]) -> None:
        self.blocks += 1
        if sent := self.engine.process({key: [(0, value)] for key, value in changes.items()}, []):
            # A program change from the processor would have the controller show a program instead.
            selectors = self.parameters.selectors
            self.parameters.show({key: sent[key] for key in sent if key not in selectors})

    def restart(self) -> None:
        self.engine.stop()
        self.activate()

    def idle(self) -> None:
        self.parts.application.run_loop()

    def mirror(self, state: bytes | None) -> None:
        """Have a separate controller show what the processor really holds."""
        if self.parts.separate:
            self.parts.show_controller(state)
            self.parts.handler.edits.clear()

    def refresh(self) -> None:
        if self.parts.separate:
            self.mirror(self.saved_state())

    def offer(self, component: bytes, controller: bytes | None, tags: Tags = dict) -> None:
        with Stream.open(component, tags) as stream:
            result = self.parts.component.setState(stream.pointer)
        # Some plugins refuse to take back the very state that they are in.
        if not succeeded(result) and component != self.saved_state():
            # It may have taken a part before it gave up.
            self.run()
            self.refresh()
            raise StateRefusedError(
                f"refuses this state ({abi.result_name(result)}). It may be damaged, "
                "or from another plugin or a newer version."
            )
        self.parts.show_controller(component, tags)
        self.offer_controller(controller, tags)

    def offer_controller(self, state: bytes | None, tags: Tags = dict) -> None:
        if state and self.parts.controller:
            with Stream.open(state, tags) as stream:
                result = self.parts.controller.setState(stream.pointer)
            if not succeeded(result) and state != self.parts.controller_state():
                raise StateRefusedError(
                    f"refuses the controller's part of this state ({abi.result_name(result)})."
                )

    def restore(self, component: bytes, controller: bytes | None, tags: Tags = dict) -> None:
        timing = self.timing
        is_watched = timing.queues_states or timing.state.patience
        before, shown = (self.fingerprint(), self.settings()) if is_watched else (None, {})
        self.parts.handler.loading.clear()
        self.offer(component, controller, tags)
        is_queued = bool(is_watched) and self.fingerprint() == before
        seen = self.wait_for_change(self.fingerprint, before, timing.state, component)
        came_late = is_queued and seen != before
        timing.queues_states |= came_late
        # Some controllers ignore the state, and copy what the processor has at that moment.
        if self.parts.separate and (came_late or seen != component):
            self.mirror(self.saved_state() if timing.has_clock else seen)
        elif came_late and not changed(shown, self.settings()):
            self._show_to_itself()

    def _show_to_itself(self) -> None:
        """To some single components this is another load, which would undo what is set next."""
        self.parts.show_controller(self.saved_state())
        self.run()
        self.run_for(self.timing.state.usual)

    def set_values(self, values: Mapping[int, float]) -> None:
        old = self.parameters.values(values)
        self.parameters.edit(values)
        self.run(values)
        self.run_for(self.host.settle)
        wanted = self.parameters.values(values)
        if not self.parts.separate:
            # Some controllers learn even of the host's own edits only from a state.
            if wanted == old and changed(old, values):
                self._show_to_itself()
            return
        self.refresh()
        moved = changed(old, self.parameters.values(values))
        if missed := changed(old, wanted).keys() - moved.keys():
            # Wrappers drop a change to the value they believe is set, and they can be wrong.
            self.run({key: old[key] for key in missed})
            self.run({key: values[key] for key in missed})
            self.refresh()

    def select(self, selector: Parameter, number: int) -> None:
        """Change program. Either part may be the one that knows the programs."""
        old, change = self.settings(), {selector.id: number / (selector.step_count or 1)}
        self.parameters.edit(change)
        self.run(change)
        shown = changed(old, self.settings())
        self.refresh()
        if shown and not changed(old, self.settings()):
            self.set_values(shown)
        else:
            # Many plugins save a program's number at once, and load its sound a moment later.
            self.wait_for_change(self.fingerprint, self.fingerprint(), self.timing.program)
            self.refresh()
