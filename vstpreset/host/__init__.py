"""Native plugins, each in a worker process that takes the fall when it crashes or hangs."""

from vstpreset.format.plugin_class import PluginClass
from vstpreset.host.description import (
    Bus,
    Description,
    Exportable,
    MidiMapping,
    Parameter,
    Program,
    ProgramList,
    Reading,
    Unit,
)
from vstpreset.host.errors import (
    ParameterError,
    PluginCrashError,
    PluginDiedError,
    PluginError,
    PluginLoadError,
    PluginTimeoutError,
    StateRefusedError,
    WrongPluginError,
)
from vstpreset.host.events import Automation, Midi, Note
from vstpreset.host.plugin import Plugin, Snapshot, open_plugin
from vstpreset.host.rendering import Rendering
from vstpreset.host.scanning import ScanResult, scan

__all__ = [
    "Automation",
    "Bus",
    "Description",
    "Exportable",
    "Midi",
    "MidiMapping",
    "Note",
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
    "Snapshot",
    "StateRefusedError",
    "Unit",
    "WrongPluginError",
    "open_plugin",
    "scan",
]
