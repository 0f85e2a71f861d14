"""Native plugins, each in a worker process that takes the fall when it crashes or hangs."""

from typing import TYPE_CHECKING

from vstpreset.format.plugin_class import PluginClass
from vstpreset.host.audio.events import Automation, Midi, Note, NoteExpression
from vstpreset.host.description import (
    Bus,
    Description,
    Exportable,
    MidiMapping,
    NoteExpressionType,
    Parameter,
    Program,
    ProgramList,
    Reading,
    Unit,
)
from vstpreset.host.errors import (
    NoDisplayError,
    NoEditorError,
    ParameterError,
    PluginCrashError,
    PluginDiedError,
    PluginError,
    PluginLoadError,
    PluginTimeoutError,
    StateRefusedError,
    WorkerError,
    WrongPluginError,
)
from vstpreset.system.lazy import lazy_names

if TYPE_CHECKING:
    from vstpreset.host.audio.rendering import Rendering
    from vstpreset.host.editor.picture import Screenshot
    from vstpreset.host.plugin import Plugin, Snapshot
    from vstpreset.host.scanning import ScanResult, scan
    from vstpreset.resolver.opening import find_plugin, open_plugin
else:
    # Every worker imports this package too, and starts sooner without the parent's side of it.
    __getattr__, __dir__ = lazy_names(
        globals(),
        {
            ".audio.rendering": "Rendering",
            ".editor.picture": "Screenshot",
            ".plugin": "Plugin Snapshot",
            ".scanning": "ScanResult scan",
            "..resolver.opening": "find_plugin open_plugin",
        },
    )

__all__ = [
    "Automation",
    "Bus",
    "Description",
    "Exportable",
    "Midi",
    "MidiMapping",
    "NoDisplayError",
    "NoEditorError",
    "Note",
    "NoteExpression",
    "NoteExpressionType",
    "Parameter",
    "ParameterError",
    "Plugin",
    "PluginClass",
    "PluginCrashError",
    "PluginDiedError",
    "PluginError",
    "PluginLoadError",
    "PluginTimeoutError",
    "Program",
    "ProgramList",
    "Reading",
    "Rendering",
    "ScanResult",
    "Screenshot",
    "Snapshot",
    "StateRefusedError",
    "Unit",
    "WorkerError",
    "WrongPluginError",
    "find_plugin",
    "open_plugin",
    "scan",
]
