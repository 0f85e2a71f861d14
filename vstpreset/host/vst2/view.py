"""A VST2 editor."""

import sys

from vstpreset.host.editor.view import Frame, KeyEvent, Size, View
from vstpreset.host.vst2 import abi
from vstpreset.host.vst2.abi import Op
from vstpreset.host.vst2.running import RunningVst2
from vstpreset.host.worker.native import ffi, pointer_to


class Vst2View(View):
    """Only the plugin can resize it, and it takes the mouse and the focus for itself."""

    _frame: Frame

    def __init__(self, running: RunningVst2) -> None:
        self._running, self._effect = running, running.effect
        self.block_seconds = self._effect.setup.block_size / self._effect.setup.sample_rate
        self._is_attached = False
        self._declared: Size | None = None
        if sys.platform == "darwin":
            # Being asked this tells a plugin that its parent will be an NSView.
            self._effect.can(b"hasCockosViewAsConfig")

    def set_frame(self, frame: Frame) -> None:
        def resize(width: int, height: int) -> bool:
            size = Size.checked(width, height)
            return size is not None and frame.request_size(size)

        self._frame, self._effect.host.resize_window = frame, resize

    def attach(self, parent: int) -> None:
        # Many answer 0, and open all the same.
        if self._effect.call(Op.effEditOpen, data=ffi.cast("void*", parent)):
            self._effect.has_editor = True
        self._is_attached = True

    def close(self) -> None:
        self._effect.host.resize_window = None
        if self._is_attached:
            self._effect.call(Op.effEditClose)

    def size(self) -> Size | None:
        place = ffi.new("void**")
        self._effect.call(Op.effEditGetRect, data=place)
        if not place[0]:
            return None
        rect = ffi.cast(pointer_to(abi.Rect), place[0])
        self._declared = Size.checked(rect.right - rect.left, rect.bottom - rect.top)
        return self._declared

    def set_scale(self, factor: float) -> None:
        # DPF takes the factor without saying that it can.
        self._effect.call(Op.effVendorSpecific, *abi.CONTENT_SCALE, real=factor)

    def key(self, key: KeyEvent) -> None:
        operation = Op.effEditKeyDown if key.is_down else Op.effEditKeyUp
        modifiers = sum(abi.KEY_MODIFIERS[name] for name in key.modifiers)
        self._effect.call(operation, key.character, key.code, real=modifiers)

    def idle(self) -> None:
        self._effect.call(Op.effEditIdle)
        self._running.idle()
        # Some change their size without asking.
        before = self._declared
        if (size := self.size()) and size != before:
            self._frame.request_size(size)

    def process(self) -> None:
        self._running.run()
