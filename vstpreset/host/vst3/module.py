"""A VST3 module: its entry and exit, its factory, and the classes in it."""

import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from vstpreset.format.moduleinfo import find_moduleinfo, read_compatibility, read_moduleinfo
from vstpreset.format.plugin_class import PluginClass
from vstpreset.host.audio.render_job import AudioSetup
from vstpreset.host.errors import PluginLoadError
from vstpreset.host.trace import calling
from vstpreset.host.vst3 import abi, interfaces
from vstpreset.host.vst3.application import Application
from vstpreset.host.vst3.com import Reference, read_id
from vstpreset.host.vst3.copy import Vst3Copy
from vstpreset.host.vst3.instance import Vst3Instance
from vstpreset.host.vst3.parts import Factory
from vstpreset.host.vst3.running import RunningVst3, Vst3Class
from vstpreset.host.vst3.stream import Stream
from vstpreset.host.vst3.view import Vst3View
from vstpreset.host.worker.backend import Instance, LoadedModule
from vstpreset.host.worker.copying import Copy, State
from vstpreset.host.worker.environment import starting
from vstpreset.host.worker.native import Native, narrow_text, new, wide_text
from vstpreset.host.worker.shared_library import SharedLibrary
from vstpreset.system.errors import Error
from vstpreset.system.host_settings import HostSettings

_AUDIO_MODULE = "Audio Module Class"
_COMPATIBILITY = "Plugin Compatibility Class"

# Old macOS plugins spell these with a capital.
_ENTRY_NAMES, _EXIT_NAMES = {
    "win32": (("InitDll",), ("ExitDll",)),
    "darwin": (("bundleEntry", "BundleEntry"), ("bundleExit", "BundleExit")),
}.get(sys.platform, (("ModuleEntry",), ("ModuleExit",)))


class Vst3Module(LoadedModule):
    def __init__(self, library: SharedLibrary) -> None:
        self._library = library
        if not self._call(_ENTRY_NAMES, *(() if sys.platform == "win32" else (library.handle,))):
            raise PluginLoadError(f"would not start: its {_ENTRY_NAMES[0]} failed.")
        get_factory = library.function("GetPluginFactory", "void*(__stdcall *)(void)")
        calling(b"GetPluginFactory")
        pointer = get_factory() if get_factory else None
        if not pointer:
            self._call(_EXIT_NAMES)
            raise PluginLoadError("would not start: it gave no plugin factory.")
        self._factory = Factory(Reference(pointer, interfaces.IPluginFactory), Application())
        self._factory2 = self._factory.reference.query(interfaces.IPluginFactory2)
        self._factory3 = self._factory.reference.query(interfaces.IPluginFactory3)
        if self._factory3:
            self._factory3.setHostContext(self._factory.application.pointer)
        self._kinds = self._read_classes()
        self.classes = tuple(kind.about for kind in self._kinds.values())

    def _call(self, names: tuple[str, ...], *arguments: Native) -> bool:
        """Whether the entry or exit function succeeds. Windows and old plugins may have none."""
        for name in names:
            signature = f"_Bool(__stdcall *)({'void*' if arguments else 'void'})"
            if function := self._library.function(name, signature):
                calling(name.encode())
                return bool(function(*arguments))
        return True

    def open(self, plugin_class: PluginClass, settings: HostSettings) -> Instance:
        kind = self._kinds[plugin_class.id]
        with starting(self._library.path):
            return Vst3Instance(RunningVst3(kind, settings, AudioSetup(), Vst3View))

    def copy(
        self, plugin_class: PluginClass, settings: HostSettings, state: State, setup: AudioSetup
    ) -> Copy:
        kind = replace(self._kinds[plugin_class.id], timing=state.timing)
        with starting(self._library.path):
            return Vst3Copy(RunningVst3(kind, settings, setup, Vst3View), state)

    def close(self) -> None:
        for factory in (self._factory3, self._factory2, self._factory.reference):
            if factory:
                factory.release()
        self._call(_EXIT_NAMES)

    def _read_classes(self) -> dict[str, Vst3Class]:
        about = new(abi.PFactoryInfo)
        self._factory.reference.getFactoryInfo(about)
        kinds: dict[str, Vst3Class] = {}
        declaring = []
        for index in range(self._factory.reference.countClasses()):
            info, text = self._class_info(index)
            if info is None:
                continue
            class_id = abi.id_from_memory(read_id(info.cid))
            if narrow_text(info.category) == _COMPATIBILITY:
                declaring.append(class_id)
            if narrow_text(info.category) != _AUDIO_MODULE or class_id in kinds:
                continue
            detailed = hasattr(info, "vendor")
            found = PluginClass(
                name=text(info.name).strip(),
                vendor=((text(info.vendor) if detailed else "") or narrow_text(about.vendor)),
                format="VST3",
                id=class_id,
                path=str(self._library.path),
                category=narrow_text(info.subCategories) if detailed else "",
                version=text(info.version) if detailed else "",
            )
            kinds[class_id] = Vst3Class(self._factory, found, info.classFlags if detailed else 0)
        old_ids = _declared_replacements(self._library.path, self._factory, declaring)
        for class_id, kind in kinds.items():
            kind.about = kind.about._replace(replaces=old_ids.get(class_id, ()))
        return kinds

    def _class_info(self, index: int) -> tuple[Native | None, Callable[[Native], str]]:
        """A class's struct from the newest interface that answers, and its names' decoder."""
        for factory, method, layout, text in (
            (self._factory3, "getClassInfoUnicode", abi.PClassInfoW, _widened_text),
            (self._factory2, "getClassInfo2", abi.PClassInfo2, narrow_text),
            (self._factory.reference, "getClassInfo", abi.PClassInfo, narrow_text),
        ):
            if factory and getattr(factory, method)(index, info := new(layout)) == abi.OK:
                return info, text
        return None, narrow_text


def _widened_text(characters: Native) -> str:
    """The SDK fills in Unicode names by widening each byte, which garbles a name in UTF-8."""
    text = wide_text(characters)
    if all(ord(each) < 0x100 or ord(each) >= 0xFF80 for each in text):
        try:
            return bytes(ord(each) & 0xFF for each in text).decode()
        except UnicodeDecodeError:
            pass
    return text


def _declared_replacements(
    module: Path, factory: Factory, declaring_classes: Iterable[str]
) -> dict[str, tuple[str, ...]]:
    """Old ids by new id. A declaration that cannot be read does not keep the plugin from use."""
    from_factory: dict[str, tuple[str, ...]] = {}
    for class_id in declaring_classes:
        if source := factory.create(abi.id_to_memory(class_id), interfaces.IPluginCompatibility):
            with Stream.open() as stream, suppress(Error):
                if source.getCompatibilityJSON(stream.pointer) == abi.OK:
                    from_factory |= read_compatibility(stream.data)
            source.release()
    # The file has the last word, as the SDK prescribes.
    if path := find_moduleinfo(str(module)):
        with suppress(Error):
            listed = read_moduleinfo(path, str(module))
            return from_factory | {each.id: each.replaces for each in listed if each.replaces}
    return from_factory
