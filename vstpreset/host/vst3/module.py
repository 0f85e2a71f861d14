"""A VST3 module: its entry and exit, its factory, and the classes in it."""

import sys
from collections.abc import Callable

from vstpreset.format.plugin_class import PluginClass
from vstpreset.host.audio.render_job import RenderJob
from vstpreset.host.errors import PluginLoadError
from vstpreset.host.vst3 import abi, interfaces
from vstpreset.host.vst3.application import Application
from vstpreset.host.vst3.com import Reference, read_id
from vstpreset.host.vst3.compatibility import declared_replacements
from vstpreset.host.vst3.copy import Vst3Copy
from vstpreset.host.vst3.instance import Vst3Instance
from vstpreset.host.vst3.parts import Factory
from vstpreset.host.vst3.running import InstanceConfig
from vstpreset.host.worker.backend import Instance, Module
from vstpreset.host.worker.copying import Copy, State
from vstpreset.host.worker.environment import starting
from vstpreset.host.worker.native import Native, narrow_text, new, wide_text
from vstpreset.host.worker.settling import Delays
from vstpreset.host.worker.shared_library import SharedLibrary
from vstpreset.host.worker.trace import calling
from vstpreset.system.host_settings import HostSettings

_AUDIO_MODULE = "Audio Module Class"
_COMPATIBILITY = "Plugin Compatibility Class"

# Old macOS plugins spell these with a capital.
_ENTRY_NAMES, _EXIT_NAMES = {
    "win32": (("InitDll",), ("ExitDll",)),
    "darwin": (("bundleEntry", "BundleEntry"), ("bundleExit", "BundleExit")),
}.get(sys.platform, (("ModuleEntry",), ("ModuleExit",)))


class Vst3Module(Module):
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
        self._flags: dict[str, int] = {}
        self._classes = self._read_classes()
        self._delays = {
            each.id: (Delays(), Delays(), Delays(), set[int]()) for each in self._classes
        }

    def _call(self, names: tuple[str, ...], *arguments: Native) -> bool:
        """Call the entry or exit function. Windows plugins, and old ones, may have none."""
        for name in names:
            signature = f"_Bool(__stdcall *)({'void*' if arguments else 'void'})"
            if function := self._library.function(name, signature):
                calling(name.encode())
                return bool(function(*arguments))
        return True

    def classes(self) -> tuple[PluginClass, ...]:
        return self._classes

    def open(self, plugin_class: PluginClass, settings: HostSettings) -> Instance:
        with starting(self._library.path):
            return Vst3Instance(self._config(plugin_class, settings))

    def copy(
        self, plugin_class: PluginClass, settings: HostSettings, state: State, job: RenderJob
    ) -> Copy:
        with starting(self._library.path):
            return Vst3Copy(self._config(plugin_class, settings), state, job)

    def _config(self, plugin_class: PluginClass, settings: HostSettings) -> InstanceConfig:
        flags, delays = self._flags[plugin_class.id], self._delays[plugin_class.id]
        return InstanceConfig(self._factory, plugin_class, self._classes, flags, settings, *delays)

    def close(self) -> None:
        for factory in (self._factory3, self._factory2, self._factory.reference):
            if factory:
                factory.release()
        self._call(_EXIT_NAMES)

    def _read_classes(self) -> tuple[PluginClass, ...]:
        about = new(abi.PFactoryInfo)
        self._factory.reference.getFactoryInfo(about)
        classes, declaring = [], []
        for index in range(self._factory.reference.countClasses()):
            info, text = self._class_info(index)
            if info is None:
                continue
            class_id = abi.id_from_memory(read_id(info.cid))
            if narrow_text(info.category) == _COMPATIBILITY:
                declaring.append(class_id)
            if narrow_text(info.category) != _AUDIO_MODULE or class_id in self._flags:
                continue
            detailed = hasattr(info, "vendor")
            self._flags[class_id] = info.classFlags if detailed else 0
            classes.append(
                PluginClass(
                    name=text(info.name).strip(),
                    vendor=((text(info.vendor) if detailed else "") or narrow_text(about.vendor)),
                    format="VST3",
                    id=class_id,
                    path=str(self._library.path),
                    category=narrow_text(info.subCategories) if detailed else "",
                    version=text(info.version) if detailed else "",
                )
            )
        old_ids = declared_replacements(self._library.path, self._factory, declaring)
        return tuple(each._replace(replaces=old_ids.get(each.id, ())) for each in classes)

    def _class_info(self, index: int) -> tuple[Native | None, Callable[[Native], str]]:
        """From the newest interface that answers, with the function that decodes its names."""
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


def open_module(library: SharedLibrary) -> Module:
    return Vst3Module(library)
