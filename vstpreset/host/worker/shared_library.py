"""Loading a plugin's binary, as each system wants it done."""

import os
import sys
from abc import ABC, abstractmethod
from pathlib import Path

from vstpreset.format.bundle import native_binary
from vstpreset.host.errors import PluginLoadError
from vstpreset.host.trace import calling
from vstpreset.host.worker.native import NULL, Native, ffi, narrow_text, system_function
from vstpreset.system.errors import Error

CORE_FOUNDATION = "/System/Library/Frameworks/CoreFoundation.framework/CoreFoundation"
_WINDOWS_ADVICE = {
    126: "A DLL that it needs is missing, often the Visual C++ runtime: run its installer again.",
    127: "A DLL that it needs is too old, often the Visual C++ runtime: run its installer again.",
    193: f"It is not a {ffi.sizeof('void*') * 8}-bit DLL for this processor; "
    "use a Python that matches the plugin.",
    1114: "It failed as it was loading. Check that it is licensed and that it runs in a DAW.",
}


class SharedLibrary(ABC):
    """A loaded binary.

    The loader is called as a plain C function, not through `ffi.dlopen`, which holds the GIL:
    a plugin that hangs while loading must not stop the thread that watches for the parent's end.
    """

    path: Path
    """The bundle or file, as it was asked for."""
    handle: Native
    """From dlopen or LoadLibrary; on macOS, the CFBundle."""

    @abstractmethod
    def address(self, name: str) -> Native:
        """Where an exported symbol is, or NULL."""

    @abstractmethod
    def unload(self) -> None: ...

    def function(self, name: str, signature: str) -> Native | None:
        address = self.address(name)
        return ffi.cast(signature, address) if address else None


class _ElfLibrary(SharedLibrary):
    def __init__(self, path: Path) -> None:
        self.path = path
        binary = os.fsencode(_binary(path))
        last_error = system_function(None, "dlerror", "char*(*)(void)")
        dlopen = system_function(None, "dlopen", "void*(*)(char*, int)")
        self.handle = dlopen(binary, ffi.RTLD_LAZY | ffi.RTLD_LOCAL)
        if not self.handle:
            reason = last_error()
            text = narrow_text(reason) if reason else "no reason given"
            text = text.removeprefix(f"{os.fsdecode(binary)}: ")
            raise PluginLoadError(
                f"cannot be loaded ({text}). Check that it is a plugin built for this system "
                "and that the libraries it needs are installed."
            )

    def address(self, name: str) -> Native:
        return system_function(None, "dlsym", "void*(*)(void*, char*)")(self.handle, name.encode())

    def unload(self) -> None:
        calling(b"dlclose")
        system_function(None, "dlclose", "int(*)(void*)")(self.handle)


class _WindowsLibrary(SharedLibrary):
    _SEARCH_BESIDE_IT = 0x8

    def __init__(self, path: Path) -> None:
        self.path = path
        binary = _binary(path)
        # For the DLLs that it loads later by name. This also drops the current folder.
        search = system_function("kernel32", "SetDllDirectoryW", "int(__stdcall *)(wchar_t*)")
        search(str(binary.parent))
        load = system_function(
            "kernel32", "LoadLibraryExW", "void*(__stdcall *)(wchar_t*, void*, uint32_t)"
        )
        self.handle = load(str(binary), NULL, self._SEARCH_BESIDE_IT)
        if not self.handle:
            code, text = ffi.getwinerror()
            text = text.replace("%1", "It").rstrip(". \r\n")
            advice = _WINDOWS_ADVICE.get(code, "Install the plugin again.")
            raise PluginLoadError(f"cannot be loaded (Windows error {code}: {text}). {advice}")

    def address(self, name: str) -> Native:
        find = system_function("kernel32", "GetProcAddress", "void*(__stdcall *)(void*, char*)")
        return find(self.handle, name.encode())

    def unload(self) -> None:
        calling(b"FreeLibrary")
        system_function("kernel32", "FreeLibrary", "int(__stdcall *)(void*)")(self.handle)


class _MacBundle(SharedLibrary):
    _UTF8 = 0x08000100

    def __init__(self, path: Path) -> None:
        self.path = path
        bundle = path.parents[2] if path.parent.name.lower() == "macos" else path
        name = os.fsencode(bundle)
        url = _core(
            "CFURLCreateFromFileSystemRepresentation", "void*(*)(void*, char*, long, uint8_t)"
        )(NULL, name, len(name), True)
        self.handle = NULL
        if url:
            self.handle = _core("CFBundleCreate", "void*(*)(void*, void*)")(NULL, url)
            _release(url)
        if not self.handle:
            _binary(bundle)
            raise PluginLoadError("is not a bundle. Give the .vst3 or .vst folder.")
        load = _core("CFBundleLoadExecutableAndReturnError", "uint8_t(*)(void*, void**)")
        error = ffi.new("void**")
        if not load(self.handle, error):
            reason = self._describe(error[0]) if error[0] else "no reason given"
            _release(self.handle)
            _binary(bundle)  # raises if it is built only for another system or processor
            raise PluginLoadError(
                f"cannot be loaded ({reason}). Check that it is not quarantined, and that this "
                "Python is allowed to load other developers' code."
            )

    def _describe(self, error: Native) -> str:
        """The text of a CFError, which this releases."""
        description = _core("CFErrorCopyDescription", "void*(*)(void*)")(error)
        text = ffi.new("char[4096]")
        copy = _core("CFStringGetCString", "uint8_t(*)(void*, char*, long, uint32_t)")
        fits = copy(description, text, len(text), self._UTF8)
        _release(description)
        _release(error)
        return narrow_text(text).rstrip(".") if fits else "no reason given"

    def address(self, name: str) -> Native:
        create = _core("CFStringCreateWithCString", "void*(*)(void*, char*, uint32_t)")
        find = _core("CFBundleGetFunctionPointerForName", "void*(*)(void*, void*)")
        text = create(NULL, name.encode(), self._UTF8)
        address = find(self.handle, text)
        _release(text)
        return address

    def unload(self) -> None:
        calling(b"CFRelease")
        _release(self.handle)


def _binary(path: Path) -> Path:
    try:
        return native_binary(path)
    except Error as error:
        reason = error.message_after(str(path))
        raise PluginLoadError(f"cannot be loaded: {reason}.") from error


def _core(name: str, signature: str) -> Native:
    return system_function(CORE_FOUNDATION, name, signature)


def _release(reference: Native) -> None:
    _core("CFRelease", "void(*)(void*)")(reference)


def load_library(path: Path) -> SharedLibrary:
    """The bundle or file at an absolute path, loaded, which runs its static initializers."""
    calling(b"its load-time code")
    kinds: dict[str, type[_WindowsLibrary | _MacBundle | _ElfLibrary]] = {
        "win32": _WindowsLibrary,
        "darwin": _MacBundle,
    }
    library = kinds.get(sys.platform, _ElfLibrary)(path)
    calling(b"")  # importing a backend comes next, and is not the plugin's time
    return library
