"""A VST2 binary: one plugin, or a shell that holds many."""

from contextlib import closing
from functools import partial

from vstpreset.format.plugin_class import PluginClass
from vstpreset.host.audio.render_job import AudioSetup
from vstpreset.host.errors import PluginLoadError
from vstpreset.host.vst2 import abi
from vstpreset.host.vst2.abi import Op
from vstpreset.host.vst2.copy import Vst2Copy
from vstpreset.host.vst2.effect import Effect
from vstpreset.host.vst2.instance import Vst2Instance
from vstpreset.host.vst2.running import RunningVst2
from vstpreset.host.vst2.view import Vst2View
from vstpreset.host.worker.backend import Instance, LoadedModule
from vstpreset.host.worker.copying import Copy, State
from vstpreset.host.worker.environment import starting
from vstpreset.host.worker.settling import Timing
from vstpreset.host.worker.shared_library import SharedLibrary
from vstpreset.system.host_settings import HostSettings

# In VST3's words, so that one search finds both kinds.
_CATEGORIES = {
    2: "Instrument",
    3: "Fx|Analyzer",
    4: "Fx|Mastering",
    5: "Fx|Spatial",
    6: "Fx|Reverb",
    7: "Fx|Surround",
    8: "Fx|Restoration",
    11: "Fx|Generator",
}


class Vst2Module(LoadedModule):
    def __init__(self, library: SharedLibrary) -> None:
        self._library = library
        self._timings: dict[str, Timing] = {}
        # Only an instance can say what the binary is. It is kept, to be the first one opened.
        self._unused: Effect | None = None
        first = Effect(library, 0, AudioSetup())
        own = _own_class(first, library)
        self._is_shell = _is_shell(first)
        if self._is_shell:
            with closing(first):
                self.classes = _members(first, own)
        else:
            self.classes, self._unused = (own,), first

    def open(self, plugin_class: PluginClass, settings: HostSettings) -> Instance:
        timing = self._timings.setdefault(plugin_class.id, Timing())
        return Vst2Instance(partial(self._running, plugin_class, settings, timing, AudioSetup()))

    def copy(
        self, plugin_class: PluginClass, settings: HostSettings, state: State, setup: AudioSetup
    ) -> Copy:
        return Vst2Copy(self._running(plugin_class, settings, state.timing, setup), state)

    def _running(
        self, plugin_class: PluginClass, settings: HostSettings, timing: Timing, setup: AudioSetup
    ) -> RunningVst2:
        running = RunningVst2(self._effect(plugin_class, setup), plugin_class, settings, timing)
        if settings.editor:
            running.show_editor(partial(Vst2View, running))
            running.initial_values = running.effect.values()
        return running

    def _effect(self, plugin_class: PluginClass, setup: AudioSetup) -> Effect:
        unused, self._unused = self._unused, None
        if unused and unused.setup == setup:
            return unused
        if unused:
            unused.close()
        member_id = int(plugin_class.id, 16) if self._is_shell else 0
        with starting(self._library.path):
            effect = Effect(self._library, member_id, setup)
        if self._is_shell and _is_shell(effect):
            effect.close()
            raise PluginLoadError(
                f"lists {plugin_class.name} but would not create it. "
                "Check that it is installed and licensed."
            )
        return effect

    def close(self) -> None:
        if self._unused:
            self._unused.close()


def _is_shell(effect: Effect) -> bool:
    return effect.call(Op.effGetPlugCategory) == abi.SHELL_CATEGORY


def _own_class(effect: Effect, library: SharedLibrary) -> PluginClass:
    name = effect.text(Op.effGetEffectName) or effect.text(Op.effGetProductString)
    category = _CATEGORIES.get(effect.call(Op.effGetPlugCategory), "Fx")
    return PluginClass(
        name=name or library.path.stem,
        vendor=effect.text(Op.effGetVendorString),
        format="VST2",
        id=f"{effect.struct.unique_id:08X}",
        path=str(library.path),
        category="Instrument" if effect.has(abi.IS_SYNTH) else category,
        # Each vendor packs its version into this number in its own way.
        version=str(effect.call(Op.effGetVendorVersion) or effect.struct.version),
    )


def _members(shell: Effect, own: PluginClass) -> tuple[PluginClass, ...]:
    """A shell's plugins, by name and id only: more would take creating each of maybe hundreds."""
    members: dict[int, PluginClass] = {}
    while True:
        number, name = shell.ask_text(Op.effShellGetNextPlugin)
        # Some shells start again instead of ending.
        if not number or number in members:
            return tuple(members.values())
        member_id = f"{number & 0xFFFFFFFF:08X}"
        members[number] = own._replace(name=name or member_id, id=member_id, category="")
