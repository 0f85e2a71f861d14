"""Which backend hosts a file."""

from vstpreset.host.errors import PluginLoadError
from vstpreset.host.vst2.abi import ENTRY_POINTS
from vstpreset.host.worker.backend import LoadedModule
from vstpreset.host.worker.shared_library import SharedLibrary


def open_module(library: SharedLibrary) -> LoadedModule:
    # One binary can be both kinds of plugin. Then its name or its bundle's says which is meant.
    path, is_vst2 = library.path, any(map(library.address, ENTRY_POINTS))
    named_vst3 = ".vst3" in (path.suffix.lower(), path.parent.parent.parent.suffix.lower())
    if (named_vst3 or not is_vst2) and library.address("GetPluginFactory"):
        from vstpreset.host.vst3.module import Vst3Module

        return Vst3Module(library)
    if is_vst2:
        from vstpreset.host.vst2.module import Vst2Module

        return Vst2Module(library)
    raise PluginLoadError("is a library, but not a VST plugin: it exports no entry point.")
