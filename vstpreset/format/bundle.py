"""A plugin's files on disk, in any platform's layout. Nothing here runs its code.

A platform is named as a VST3 bundle names its folders (`x86_64-linux`, `arm64-win`), and
likewise `arm64-macos`.
"""

import contextlib
import os
import re
import struct
import sys
from pathlib import Path

from vstpreset.system.data import Data
from vstpreset.system.errors import Error, FileError
from vstpreset.system.files import read_file
from vstpreset.system.names import collision_key

_ELF_MACHINES = {3: "i386", 40: "arm", 62: "x86_64", 183: "aarch64", 243: "riscv64"}
_PE_MACHINES = {0x14C: "x86", 0x1C4: "arm", 0x8664: "x86_64", 0xAA64: "arm64"}
_MACH_MACHINES = {7: "i386", 18: "ppc", 0x1000007: "x86_64", 0x100000C: "arm64", 0x1000012: "ppc64"}
_FAT_ENTRY_SIZES = {b"\xca\xfe\xba\xbe": 20, b"\xca\xfe\xba\xbf": 32}
_BINARY_SUFFIXES = {"linux": ".so", "win": ".vst3"}
_SNAPSHOT = re.compile(r"([0-9A-F]{32})_snapshot(?:_(\d+(?:\.\d+)?)x)?\.png", re.I)


class BundleError(Error):
    """A plugin has no binary that this process could load."""


def native_platforms() -> tuple[str, ...]:
    """The platforms whose binaries this process can load, best first."""
    if sys.platform == "win32":
        if "ARM64" in sys.version:
            return ("arm64-win", "arm64x-win")
        if sys.maxsize < 1 << 32:
            return ("x86-win",)
        is_emulated = os.environ.get("PROCESSOR_IDENTIFIER", "").startswith("ARM")
        return ("arm64ec-win", "arm64x-win", "x86_64-win") if is_emulated else ("x86_64-win",)
    machine = os.uname().machine
    if sys.platform == "darwin":
        return (f"{machine}-macos",)
    if re.fullmatch("i[3-6]86", machine) or (machine == "x86_64" and sys.maxsize < 1 << 32):
        return ("i686-linux", "i386-linux")
    return (f"{machine}-linux", "arm-linux") if machine.startswith("arm") else (f"{machine}-linux",)


def native_binary(module: Path) -> Path:
    """This machine's binary in a VST3 bundle or macOS .vst bundle, or the bare file itself."""
    try:
        os.stat(module)
    except OSError as error:
        raise FileError.wrapping(error, "read", module) from error
    held, wanted = binaries(module), native_platforms()
    for platform in wanted:
        if platform in held:
            return held[platform]
    if held:
        raise BundleError(
            f"the plugin is built for {', '.join(held)}, and this Python is "
            f"{wanted[-1]}; install the plugin's build for {wanted[-1]}",
            path=str(module),
        )
    if os.path.isdir(module):
        raise BundleError(
            "the folder holds no plugin binary for any platform; "
            "name the bundle itself (such as Name.vst3), or install the plugin again",
            path=str(module),
        )
    # The system's loader knows more kinds of file than we do, and says what is wrong.
    return module


def binaries(module: Path) -> dict[str, Path]:
    """The binary for each platform that a bundle or a bare file holds."""
    if not os.path.isdir(module):
        return dict.fromkeys(binary_platforms(module), module)
    found: dict[str, Path] = {}
    for folder in _listing(module / "Contents"):
        system = folder.name.lower().rpartition("-")[2]
        if system == "macos" and (binary := _mac_executable(module, folder)):
            found.update(dict.fromkeys(binary_platforms(binary) or ("macos",), binary))
        elif system in _BINARY_SUFFIXES:
            suffix = _BINARY_SUFFIXES[system]
            files = [file for file in _listing(folder) if file.suffix.lower() == suffix]
            if binary := _choose(files, module.stem + suffix):
                found[folder.name.lower()] = binary
    return found


def binary_platforms(file: Path) -> tuple[str, ...]:
    """What the header of an ELF, PE or Mach-O file says. Empty for any other file."""
    try:
        return _header_platforms(read_file(file, lazy=True))
    except (FileError, struct.error):
        return ()


def snapshots(module: Path) -> dict[str, list[Path]]:
    """The pictures of each class's editor, by class id, smallest scale first."""
    files = _listing(module / "Contents" / "Resources" / "Snapshots")
    matches = [(match, file) for file in files if (match := _SNAPSHOT.fullmatch(file.name))]
    found: dict[str, list[Path]] = {}
    for match, file in sorted(matches, key=lambda pair: float(pair[0][2] or 1)):
        found.setdefault(match[1].upper(), []).append(file)
    return found


def snapshot_path(module: str, class_id: str, scale: float) -> str:
    name = f"{class_id}_snapshot{'' if scale == 1 else f'_{scale:.1f}x'}.png"
    return os.path.join(module, "Contents", "Resources", "Snapshots", name)


def _header_platforms(data: Data) -> tuple[str, ...]:
    head = data[:1024]
    magic = head[:4]
    if magic == b"\x7fELF":
        (machine,) = struct.unpack_from(">H" if head[5:6] == b"\2" else "<H", head, 18)
        return (f"{_ELF_MACHINES[machine]}-linux",) if machine in _ELF_MACHINES else ()
    if magic.startswith(b"MZ"):
        (start,) = struct.unpack_from("<I", head, 0x3C)
        signature, machine = struct.unpack("<4sH", data[start : start + 6])
        return (f"{_PE_MACHINES.get(machine, 'unknown')}-win",) if signature == b"PE\0\0" else ()
    if magic in _FAT_ENTRY_SIZES:
        count, size = int.from_bytes(head[4:8]), _FAT_ENTRY_SIZES[magic]
        machines = [struct.unpack_from(">I", head, 8 + index * size)[0] for index in range(count)]
    elif magic[1:] == b"\xfa\xed\xfe" or magic[:3] == b"\xfe\xed\xfa":
        machines = [int.from_bytes(head[4:8], "big" if magic[0] == 0xFE else "little")]
    else:
        return ()
    return tuple(f"{_MACH_MACHINES.get(machine, 'unknown')}-macos" for machine in machines)


def _mac_executable(module: Path, folder: Path) -> Path | None:
    files = [file for file in _listing(folder) if not file.name.startswith(".")]
    name = None
    if len(files) > 1:
        from vstpreset.format.streams.plist import read_plist

        with contextlib.suppress(Error):
            name = read_plist(read_file(folder.parent / "Info.plist")).get("CFBundleExecutable")
    return _choose(files, name if isinstance(name, str) else module.stem)


def _choose(files: list[Path], name: str) -> Path | None:
    """The file of that name or, since people rename bundles, the only one there is."""
    files = [file for file in files if not file.name.startswith("._") and os.path.isfile(file)]
    named = [file for file in files if collision_key(file.name) == collision_key(name)]
    return (named or files)[0] if named or len(files) == 1 else None


def _listing(folder: Path) -> list[Path]:
    try:
        return [folder / name for name in sorted(os.listdir(folder))]
    except OSError:
        return []
