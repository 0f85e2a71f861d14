"""One spelling for each file, so that paths can be compared as text."""

import os
import sys

from vstpreset.system.files import StrPath, system_path

_MAC_PATH_BYTES = 1024


def true_path(path: StrPath) -> str:
    """Absolute, without links, and in the disk's own case and Unicode form. It need not exist."""
    if sys.platform == "win32":
        return _resolved_on_windows(_without_prefix(os.path.abspath(path)))
    real = os.path.realpath(path)
    return _as_stored(real) if sys.platform == "darwin" else real


def true_child(true_folder: str, name: str) -> str:
    """The true path of a name in a folder, without looking at every folder above once more."""
    path = os.path.join(true_folder, name)
    return path if sys.platform == "linux" and not os.path.islink(path) else true_path(path)


def _resolved_on_windows(path: str) -> str:
    try:
        return _without_prefix(os.path.realpath(system_path(path)))
    except OSError:  # a drive that cannot say, such as some virtual ones
        folder, name = os.path.split(path)
        return os.path.join(_resolved_on_windows(folder), name) if name else path


def _without_prefix(path: str) -> str:
    if path.startswith("\\\\?\\UNC\\"):
        return "\\" + path[7:]
    return path.removeprefix("\\\\?\\") if path[5:6] == ":" else path


def _as_stored(path: str) -> str:
    """Mac disks take any case and Unicode form, and `realpath` keeps the one it is given."""
    try:
        return _path_of_open_file(path)
    except OSError:
        folder, name = os.path.split(path)
        return os.path.join(_as_stored(folder), name) if name else path


def _path_of_open_file(path: str) -> str:
    if sys.platform != "darwin":
        return path
    import fcntl

    descriptor = os.open(path, os.O_EVTONLY | os.O_NONBLOCK)
    try:
        stored = fcntl.fcntl(descriptor, fcntl.F_GETPATH, bytes(_MAC_PATH_BYTES))
    finally:
        os.close(descriptor)
    return os.fsdecode(stored.partition(b"\0")[0])
