"""A running plugin, whose processor and controller are kept in step."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Self

from vstpreset.format.plugin_class import PluginClass
from vstpreset.host.audio.render_job import AudioSetup
from vstpreset.host.editor.view import View
from vstpreset.host.errors import PluginError, StateRefusedError
from vstpreset.host.vst3 import abi
from vstpreset.host.vst3.engine import Engine
from vstpreset.host.vst3.parameters import Parameters
from vstpreset.host.vst3.parts import Factory, Parts, succeeded
from vstpreset.host.vst3.stream import Stream, Tags
from vstpreset.host.worker.copying import changed
from vstpreset.host.worker.running import RunningPlugin
from vstpreset.host.worker.settling import (
    Delays,
    packed,
    wait_for_change,
    wait_until_stable,
)
from vstpreset.system.host_settings import HostSettings
from vstpreset.system.notes import Note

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
    state_delays: Delays = field(default_factory=Delays)
    edit_delays: Delays = field(default_factory=Delays)
    data_delays: Delays = field(default_factory=Delays)
    prompt_parameters: set[int] = field(default_factory=set)
    """Those whose changes have been seen to reach the saved state at once."""


class RunningVst3(RunningPlugin):
    def __init__(
        self, kind: Vst3Class, host: HostSettings, setup: AudioSetup, view: Callable[[Self], View]
    ) -> None:
        super().__init__(kind.about, host, kind.state_delays, setup)
        self.kind, self.parts = kind, Parts(kind.factory, kind.about.id)
        realtime = {"OnlyRT", "NoOfflineProcess"} & set(kind.about.category.split("|"))
        self.engine = Engine(self.parts, setup, offline=not realtime)
        self.engine.prepare()
        self.mirror(self.parts.component_state())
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

    def fingerprint(self) -> bytes | None:
        """The state itself or, if that has a clock, its values."""
        return self._fingerprint_of(self.parts.component_state())

    def _fingerprint_of(self, state: bytes | None) -> bytes | None:
        if not self.delays.has_clock:
            return state
        self.mirror(state)
        return packed(self.settings().values())

    def activate(self) -> None:
        """Start the processor, or restart it if the plugin has asked for that."""
        handler, _ = self.parts.handler, self.parameters
        if handler.restart_flags & _REACTIVATE or not self.engine.running:
            self.engine.stop()
            if handler.restart_flags & _REACTIVATE:
                self.engine.prepare()
            self.engine.start()
            handler.restart_flags &= ~_REACTIVATE
            # Some plugins declare their parameters only once set up, and do not say so.
            controller = self.parts.controller
            if controller and not self._parameters.all and controller.getParameterCount() > 0:
                self._parameters = Parameters(self.parts)
                self.mirror(self.parts.component_state())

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

    def offer(self, component: bytes, controller: bytes | None, tags: Tags = dict) -> None:
        with Stream.open(component, tags) as stream:
            result = self.parts.component.setState(stream.pointer)
        # Some plugins refuse to take back the very state that they are in.
        if not succeeded(result) and component != self.parts.component_state():
            # It may have taken a part before it gave up.
            self.run()
            self.mirror(self.parts.component_state())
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
        delays = self.delays
        before = self.fingerprint() if delays.worth_waiting else None
        old = self.settings() if delays.worth_showing_again else None
        self.offer(component, controller, tags)
        loaded = self.wait_for_change(before, delays, component)
        if old is None:
            if loaded != component:
                self._show_again(component, loaded, controller, tags)
            return
        # Some controllers ignore the state, and copy what the processor has at that moment.
        shown = self.settings()
        if self.parts.separate:
            self._show_again(component, loaded, controller, tags)
        elif delays.shows_late or not changed(old, shown):
            self.parts.show_controller(loaded, tags)
            # To some this is another load, which would undo whatever is set next.
            self.run()
            self.run_for(2 * delays.longest_delay)
        if changed(shown, self.settings()):
            delays.shows_late = True
        elif changed(old, shown):
            delays.shown_at_once += 1

    def _show_again(
        self, offered: bytes, loaded: bytes | None, controller: bytes | None, tags: Tags
    ) -> None:
        if self.parts.separate:
            self.mirror(loaded)
            if controller:
                self._offer_controller_again(offered, loaded, controller, tags)
            if self.parts.handler.edits:
                self.run()

    def refresh(self) -> None:
        """Have the controller show what the processor holds by now, and keep what is its own."""
        if self.parts.separate and (state := self.parts.component_state()):
            controller = self.parts.controller_state()
            self.mirror(state)
            if controller and controller != self.parts.controller_state():
                held = self.settings()
                self.offer_controller(controller)
                self.parameters.show(changed(self.settings(), held))

    def _offer_controller_again(
        self, offered: bytes, loaded: bytes | None, state: bytes, tags: Tags
    ) -> None:
        """Mirroring may have reset what only the controller saves.

        But some controllers save every value, and would then show what the processor never took.
        """
        held = self.settings()
        self.offer_controller(state, tags)
        if disputed := changed(self.settings(), held):
            self.mirror(offered)
            not_taken = changed(self.settings(), disputed)
            self.mirror(loaded)
            self.offer_controller(state, tags)
            self.parameters.show(not_taken)

    def wait_for_change(
        self, before: bytes | None, delays: Delays, offered: bytes | None = None
    ) -> bytes | None:
        """The state, once a change from the fingerprint `before` has taken effect."""
        state = wait_for_change(self.run_and_look, self.rest, before, offered, delays)
        return self._state_after(state, self.settle())

    def _state_after(self, fingerprint: bytes | None, has_run: bool = False) -> bytes | None:
        is_state = not has_run and not self.delays.has_clock
        return fingerprint if is_state else self.parts.component_state()

    def run_and_look(self) -> bytes | None:
        self.run()
        deadline = time.monotonic() + self.host.timeout
        while self.parts.handler.loading:
            if time.monotonic() > deadline:
                self.parts.handler.loading.clear()
                template = "is still loading the state. Allow it more time with {@timeout}."
                raise PluginError(Note("still-loading", template))
            self.rest()
            self.run()
        return self.fingerprint()

    def set_values(self, values: Mapping[int, float]) -> None:
        old = self.parameters.values(values)
        self.parameters.edit(values)
        self.run(values)
        self.settle()
        if not self.parts.separate:
            return
        wanted = self.parameters.values(values)
        self.mirror(self.parts.component_state())
        now = self.parameters.values(values)
        moved = changed(old, now).keys()
        self.kind.prompt_parameters.update(moved)
        if missed := [key for key in changed(old, wanted) if key not in moved]:
            # Wrappers drop a change to the value they believe is set, and they can be wrong.
            self.run({key: old[key] for key in missed})
            before = self.fingerprint()
            self.run({key: values[key] for key in missed})
            # Where a prompt one still has not moved, the value was rounded to the one it had.
            is_prompt = self.kind.prompt_parameters.issuperset(missed)
            delays = Delays(prompt=True) if is_prompt else self.kind.edit_delays
            self.mirror(self.wait_for_change(before, delays))

    def select(self, selector_id: int, value: float) -> None:
        """Change program. Either part may be the one that knows the programs."""
        old, before = self.settings(), self.fingerprint()
        self.parameters.edit({selector_id: value})
        self.run({selector_id: value})
        shown = self.settings()
        state = self.parts.component_state()
        self.mirror(state)
        if changed(old, shown) and not changed(old, self.settings()):
            self.set_values(changed(old, shown))
        else:
            delays = self.kind.edit_delays
            first = self._fingerprint_of(self.wait_for_change(before, delays))
            self.mirror(
                self._state_after(wait_until_stable(self.run_and_look, self.rest, first, delays))
            )

    def reselect(self, selector_id: int, value: float, detour: float) -> None:
        """Plugins do not reload the program that they are on, however it has been edited."""
        old = self.settings()
        self.select(selector_id, detour)
        brought = changed(old, self.settings())
        self.select(selector_id, value)
        # A program may set only some values, and must not inherit the rest from its neighbour.
        if doubtful := brought.keys() - changed(brought, self.settings()).keys():
            self.select(selector_id, detour)
            self.set_values({key: old[key] for key in doubtful})
            self.select(selector_id, value)
