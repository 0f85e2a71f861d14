"""What a controller tells its host. Requests are noted here and served between calls."""

from itertools import count

from vstpreset.host.vst3 import abi
from vstpreset.host.vst3.com import HostObject
from vstpreset.host.vst3.interfaces import (
    IComponentHandler,
    IComponentHandler2,
    IProgress,
    IUnitHandler,
)
from vstpreset.host.worker.native import Native


class ComponentHandler(HostObject):
    interfaces = (IComponentHandler, IComponentHandler2, IUnitHandler, IProgress)

    def __init__(self) -> None:
        super().__init__()
        self.edits: dict[int, float] = {}
        """Made by the controller, and yet to reach the processor."""
        self.restart_flags = 0
        self.loading: set[int] = set()
        """The state restorations that the plugin has announced and not finished."""
        self._task_ids = count(1)

    def _acknowledge(self, *_: object) -> int:
        return abi.OK

    # These serve a DAW's undo history, title bar and progress display, and we have none.
    begin_edit = end_edit = start_group_edit = finish_group_edit = _acknowledge
    set_dirty = notify_unit_selection = update = _acknowledge

    def perform_edit(self, parameter_id: int, value: float) -> int:
        self.edits[parameter_id] = value
        return abi.OK

    def restart_component(self, flags: int) -> int:
        self.restart_flags |= flags
        return abi.OK

    def request_open_editor(self, name: Native) -> int:
        return abi.FALSE

    def notify_program_list_change(self, list_id: int, program: int) -> int:
        # Lists are never cached, but the step count of their parameter is.
        return self.restart_component(abi.PARAMETER_TITLES_CHANGED)

    def start(self, kind: int, description: Native, task_id: Native) -> int:
        task_id[0] = next(self._task_ids)
        if kind == abi.STATE_RESTORATION:
            self.loading.add(task_id[0])
        return abi.OK

    def finish(self, task_id: int) -> int:
        self.loading.discard(task_id)
        return abi.OK
