"""A plugin's component and controller: brought up and taken down as the SDK prescribes."""

import re
from contextlib import ExitStack
from typing import NamedTuple

from vstpreset.host.errors import PluginLoadError
from vstpreset.host.vst3 import abi, interfaces
from vstpreset.host.vst3.application import Application
from vstpreset.host.vst3.com import Reference, read_id
from vstpreset.host.vst3.handler import ComponentHandler
from vstpreset.host.vst3.interfaces import Interface
from vstpreset.host.vst3.stream import Stream, Tags
from vstpreset.host.worker.native import NULL, Native, ffi, narrow_text, new

_CONTROLLER = "Component Controller Class"


def succeeded(result: int) -> bool:
    """Whether a step went well. As for the SDK, one that is not implemented has not failed."""
    return result in (abi.OK, abi.NOT_IMPLEMENTED)


class Factory(NamedTuple):
    reference: Reference
    application: Application

    def create(self, class_id: bytes, interface: Interface) -> Reference | None:
        created = ffi.new("void**")
        if self.reference.createInstance(class_id, interface.id, created) == abi.OK and created[0]:
            return Reference(created[0], interface)
        return None

    def controller_for(self, class_id: bytes) -> bytes | None:
        """The only controller or the one named after the processor, for one that names none."""
        infos = [new(abi.PClassInfo) for _ in range(self.reference.countClasses())]
        known = [
            info for at, info in enumerate(infos) if self.reference.getClassInfo(at, info) == abi.OK
        ]
        controllers = [info for info in known if narrow_text(info.category) == _CONTROLLER]
        if len(controllers) > 1:
            own = [narrow_text(info.name) for info in known if read_id(info.cid) == class_id]
            controllers = [each for each in controllers if _product(each) in map(str.strip, own)]
        return read_id(controllers[0].cid) if len(controllers) == 1 else None


def _product(controller: Native) -> str:
    return re.sub(r"(?i)[\W_]*(edit ?)?controller\W*$", "", narrow_text(controller.name))


class Parts:
    """Each step of the set-up leaves its undoing on a stack, which `close` unwinds."""

    def __init__(self, factory: Factory, class_id: str) -> None:
        self.application = factory.application
        self._undo = ExitStack()
        self._extensions: dict[Interface, Reference | None] = {}
        try:
            self.handler = self._undo.enter_context(ComponentHandler())
            self.component = self._create_component(factory, class_id)
            self.controller = self._hold(self.component.query(interfaces.IEditController))
            self.separate = False
            if not self.controller:
                self.controller = self._create_controller(factory, class_id)
                self.separate = self.controller is not None
            if self.controller:
                self.controller.setComponentHandler(self.handler.pointer)
                self._undo.callback(self.controller.setComponentHandler, NULL)
            if self.controller and self.separate:
                self._connect(self.controller)
            processor = self._hold(self.component.query(interfaces.IAudioProcessor))
            if not processor:
                raise PluginLoadError("has no audio processor.")
            self.processor = processor
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._undo.close()

    def extension(self, interface: Interface, *, of_component: bool = False) -> Reference | None:
        """An optional interface, from the part that ought to have it or else from the other."""
        if interface not in self._extensions:
            parts = [part for part in (self.controller, self.component) if part]
            found = (part.query(interface) for part in (parts[::-1] if of_component else parts))
            self._extensions[interface] = self._hold(next(filter(None, found), None))
        return self._extensions[interface]

    def component_state(self) -> bytes | None:
        """The processor's state, or None if the plugin will not say."""
        with Stream.open() as stream:
            return stream.data if succeeded(self.component.getState(stream.pointer)) else None

    def controller_state(self) -> bytes | None:
        with Stream.open() as stream:
            saved = self.controller and self.controller.getState(stream.pointer) == abi.OK
            return stream.data if saved else None

    def show_controller(self, state: bytes | None, tags: Tags = dict) -> None:
        """Have the controller mirror a state of the processor's.

        Its answer means nothing: many a working controller says "false" or "not implemented".
        """
        if self.controller and state:
            with Stream.open(state, tags) as stream:
                self.controller.setComponentState(stream.pointer)

    def _hold(self, reference: Reference | None) -> Reference | None:
        if reference:
            self._undo.callback(reference.release)
        return reference

    def _create_component(self, factory: Factory, class_id: str) -> Reference:
        component = self._hold(factory.create(abi.id_to_memory(class_id), interfaces.IComponent))
        if not component:
            raise PluginLoadError(
                f"would not create its class {class_id}. "
                "Check that it is fully installed and licensed."
            )
        component.setIoMode(abi.ADVANCED_IO)
        if (result := component.initialize(self.application.pointer)) != abi.OK:
            raise PluginLoadError(
                f"would not initialize its processor ({abi.result_name(result)}). "
                "Check that it is fully installed and licensed."
            )
        self._undo.callback(component.terminate)
        return component

    def _create_controller(self, factory: Factory, class_id: str) -> Reference | None:
        named = ffi.new("char[16]")
        is_named = self.component.getControllerClassId(named) == abi.OK and any(read_id(named))
        controller = (
            factory.create(read_id(named), interfaces.IEditController) if is_named else None
        )
        if not controller and (found := factory.controller_for(abi.id_to_memory(class_id))):
            controller = factory.create(found, interfaces.IEditController)
        if not controller:
            if is_named:
                raise PluginLoadError("names a controller, but would not create it.")
            return None
        self._hold(controller)
        # JUCE's hosts ignore the answer, so plugins that give a wrong one go unnoticed.
        controller.initialize(self.application.pointer)
        self._undo.callback(controller.terminate)
        return controller

    def _connect(self, controller: Reference) -> None:
        ours = self._hold(self.component.query(interfaces.IConnectionPoint))
        theirs = self._hold(controller.query(interfaces.IConnectionPoint))
        if ours and theirs:
            for point, other in ((ours, theirs), (theirs, ours)):
                if point.connect(other.pointer) == abi.OK:
                    self._undo.callback(point.disconnect, other.pointer)
