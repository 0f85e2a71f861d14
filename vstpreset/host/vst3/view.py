"""A VST3 editor: the plugin's IPlugView, and our IPlugFrame."""

from vstpreset.host.editor.view import Frame, KeyEvent, Size, View
from vstpreset.host.errors import NoEditorError, PluginError
from vstpreset.host.vst3 import abi, interfaces
from vstpreset.host.vst3.application import Application
from vstpreset.host.vst3.com import HostObject, Reference, read_id
from vstpreset.host.vst3.running import RunningVst3
from vstpreset.host.worker.native import NULL, Native, ffi, new, pointer_to
from vstpreset.host.worker.settling import changed

_VALUES_CHANGED = 1 << 2  # kParamValuesChanged


class _PlugFrame(HostObject):
    interfaces = (interfaces.IPlugFrame,)

    def __init__(self, frame: Frame, application: Application) -> None:
        super().__init__()
        self._frame, self._application = frame, application

    def query_interface(self, wanted: Native, found: Native) -> int:
        if read_id(wanted) == interfaces.IRunLoop.id:
            return self._application.query_interface(wanted, found)
        return super().query_interface(wanted, found)

    def resize_view(self, view: Native, rect: Native) -> int:
        size = _size(ffi.cast(pointer_to(abi.ViewRect), rect)) if rect else None
        if size is None:
            return abi.INVALID_ARGUMENT
        return abi.OK if self._frame.request_size(size) else abi.FALSE


class Vst3View(View):
    def __init__(self, running: RunningVst3) -> None:
        self._running, self._parts = running, running.parts
        self._frame: _PlugFrame | None = None
        self._is_attached = False
        self._passed_on: dict[int, float] | None = None
        """The controller's values, as the processor knows them."""
        setup, controller = running.engine.setup, self._parts.controller
        self.block_seconds = setup.block_size / setup.sample_rate
        pointer = controller.createView(abi.EDITOR_VIEW) if controller else NULL
        if not pointer:
            raise NoEditorError("has no editor.")
        self._view = Reference(pointer, interfaces.IPlugView)
        if self._view.isPlatformTypeSupported(abi.PLATFORM_TYPE) != abi.OK:
            self._view.release()
            raise NoEditorError(f"has no editor for this system ({abi.PLATFORM_TYPE.decode()}).")

    def set_frame(self, frame: Frame) -> None:
        self._frame = _PlugFrame(frame, self._parts.application)
        self._view.setFrame(self._frame.pointer)

    def attach(self, parent: int) -> None:
        result = self._view.attached(ffi.cast("void*", parent), abi.PLATFORM_TYPE)
        if result != abi.OK:
            raise PluginError(f"would not open its editor ({abi.result_name(result)}).")
        self._is_attached = True

    def close(self) -> None:
        # In this order, since a view needs its frame to reach the run loop that it is leaving.
        if self._is_attached:
            self._view.removed()
        if self._frame:
            self._view.setFrame(NULL)
        self._view.release()
        if self._frame:
            self._frame.close()

    def size(self) -> Size | None:
        rect = new(abi.ViewRect)
        return _size(rect) if self._view.getSize(rect) == abi.OK else None

    def set_scale(self, factor: float) -> None:
        if scaling := self._view.query(interfaces.IPlugViewContentScaleSupport):
            scaling.setContentScaleFactor(factor)
            scaling.release()

    def can_resize(self) -> bool:
        return bool(self._view.canResize() == abi.OK)

    def constrain(self, size: Size) -> Size | None:
        # Plugins disagree on what the answer means, but not on the rectangle.
        self._view.checkSizeConstraint(rect := _rect(size))
        return _size(rect)

    def resized(self, size: Size) -> None:
        self._view.onSize(_rect(size))

    def key(self, key: KeyEvent) -> None:
        send = self._view.onKeyDown if key.is_down else self._view.onKeyUp
        send(key.character, key.code, sum(abi.KEY_MODIFIERS[name] for name in key.modifiers))

    def wheel(self, distance: float) -> None:
        self._view.onWheel(distance)

    def focus(self, has_focus: bool) -> None:
        self._view.onFocus(has_focus)

    def idle(self) -> None:
        self._running.idle()

    def process(self) -> None:
        """Here an edit is a person's, so even a change of program goes to the processor."""
        running, handler = self._running, self._parts.handler
        running.activate()
        edits, handler.edits = handler.edits, {}
        if edits:
            # Some editors leave it to the host to tell their own controller.
            running.parameters.show(changed(running.parameters.values(edits), edits))
        running.process(edits | self._unreported(edits))

    def _unreported(self, edits: dict[int, float]) -> dict[int, float]:
        """An editor that loads a preset of its own may say only that values have changed."""
        handler, found = self._parts.handler, {}
        if self._passed_on is None:
            self._passed_on = self._running.settings()
        self._passed_on |= edits
        if handler.restart_flags & _VALUES_CHANGED:
            handler.restart_flags &= ~_VALUES_CHANGED
            found = changed(self._passed_on, self._running.settings())
            self._passed_on |= found
        return found


def _rect(size: Size) -> Native:
    rect = new(abi.ViewRect)
    rect.right, rect.bottom = size
    return rect


def _size(rect: Native) -> Size | None:
    return Size.checked(rect.right - rect.left, rect.bottom - rect.top)
