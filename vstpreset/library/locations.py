"""Where each system keeps presets and plugins."""

import os
import sys
from collections.abc import Iterable, Sequence
from typing import Literal, TypeAlias

from vstpreset.system.names import safe_name

LocationType: TypeAlias = Literal["User", "User_Factory", "Shared_Factory", "App_Factory", "Custom"]

# In priority order.
LOCATION_TYPES: tuple[LocationType, ...] = (
    "User",
    "User_Factory",
    "Shared_Factory",
    "App_Factory",
    "Custom",
)
# A name of its own, so that every system's rules can be tested on any.
SYSTEM: str = sys.platform


def default_index() -> str:
    if named := os.environ.get("VSTPRESET_DB"):
        return os.path.expanduser(named)
    import platformdirs

    return os.path.join(platformdirs.user_data_dir("vstpreset", appauthor=False), "index.sqlite")


def user_location() -> str:
    """The folder in which hosts on this system save the user's presets."""
    return preset_folders()[0][1]


def plugin_subfolder(vendor: str, plugin: str) -> str:
    """`vendor/plugin`, as hosts spell it below a location."""
    return os.path.join(safe_name(vendor, "Unknown Vendor"), safe_name(plugin, "Unknown Plugin"))


def preset_folders() -> list[tuple[LocationType, str]]:
    """The standard locations but the applications', in priority order."""
    if SYSTEM == "win32":
        from platformdirs.windows import Windows

        known = Windows(roaming=True)
        return [
            ("User", os.path.join(known.user_documents_dir, "VST3 Presets")),
            ("User_Factory", os.path.join(known.user_data_dir, "VST3 Presets")),
            ("Shared_Factory", os.path.join(known.site_data_dir, "VST3 Presets")),
        ]
    user, *shared = _mac("Presets") if SYSTEM == "darwin" else _linux("vst3/presets", "share")
    return [("User", user), ("Shared_Factory", shared[0]), ("Shared_Factory", shared[1])]


def app_preset_folder(app: str) -> str:
    if SYSTEM in ("win32", "darwin"):
        return os.path.join(app, "VST3 Presets")
    return os.path.join(app, "vst3", "presets")


def vst3_folders(apps: Iterable[str] = ()) -> list[str]:
    """Where VST3 plugins are looked for, in priority order."""
    standard = _standard_vst3_folders() if _uses_standard_folders() else []
    tail = {"win32": ("VST3",), "darwin": ("Contents", "VST3")}.get(SYSTEM, ("vst3",))
    return [*_named_in("VST3_PATH"), *standard, *[os.path.join(app, *tail) for app in apps]]


def vst2_folders() -> list[str]:
    """Where VST2 plugins are looked for, in priority order."""
    customary = _customary_vst2_folders() if _uses_standard_folders() else []
    return list(dict.fromkeys(_named_in("VST_PATH") + customary))


def left_out_plugin_folders() -> list[str]:
    """The standard folders that the user wants no plugin from."""
    if _uses_standard_folders():
        return []
    return _standard_vst3_folders() + _customary_vst2_folders()


def _uses_standard_folders() -> bool:
    return os.environ.get("VSTPRESET_NO_STANDARD_PLUGIN_FOLDERS", "") in ("", "0")


def _named_in(variable: str) -> list[str]:
    named = os.environ.get(variable, "").split(os.pathsep)
    return [os.path.abspath(os.path.expanduser(folder)) for folder in named if folder]


def _standard_vst3_folders() -> list[str]:
    if SYSTEM == "win32":
        from platformdirs.windows import Windows

        user = os.path.join(Windows().user_data_dir, "Programs", "Common", "VST3")
        return [user, *[os.path.join(base, "Common Files", "VST3") for base in _program_files()]]
    if SYSTEM == "darwin":
        return _mac("Plug-Ins/VST3")
    return _linux("vst3", "lib") + _linux("vst3", "lib64")[1:]  # Fedora and openSUSE


def _customary_vst2_folders() -> list[str]:
    """The folders that installers are used to, since VST2 has no standard."""
    if SYSTEM == "win32":
        customary: Sequence[Sequence[str]] = (
            ("VSTPlugins",),
            ("Steinberg", "VSTPlugins"),
            ("Common Files", "VST2"),
            ("Common Files", "Steinberg", "VST2"),
        )
        return _registered_vst2_folders() + [
            os.path.join(base, *tail) for base in _program_files() for tail in customary
        ]
    if SYSTEM == "darwin":
        return _mac("Plug-Ins/VST")
    folders: list[str] = []
    for library in ("lib", "lib64"):
        for pair in zip(_linux("vst", library), _linux("lxvst", library), strict=True):
            folders += pair
    return folders


def _linux(name: str, middle: str) -> list[str]:
    return [_home(f".{name}"), f"/usr/{middle}/{name}", f"/usr/local/{middle}/{name}"]


def _mac(name: str) -> list[str]:
    tail = f"Library/Audio/{name}"
    return [_home(tail), f"/{tail}", f"/Network/{tail}"]


def _home(tail: str) -> str:
    return os.path.abspath(os.path.join(os.path.expanduser("~"), tail))


def _program_files() -> list[str]:
    # A 32-bit process is told that ProgramFiles is the (x86) one.
    native = os.environ.get("PROGRAMW6432") or os.environ.get("PROGRAMFILES") or "C:\\Program Files"
    return list(dict.fromkeys((native, os.environ.get("PROGRAMFILES(X86)") or native)))


def _registered_vst2_folders() -> list[str]:
    folders: list[str] = []
    if sys.platform == "win32":
        import winreg

        for hive in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
            try:
                with winreg.OpenKey(hive, "Software\\VST") as key:
                    value = winreg.QueryValueEx(key, "VSTPluginsPath")[0]
            except OSError:
                continue
            if isinstance(value, str) and value:
                folders.append(os.path.abspath(os.path.expandvars(value)))
    return folders
