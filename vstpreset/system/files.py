"""Reading files, and writing them so that a name never stands for half a file."""

import contextlib
import itertools
import os
import stat
import sys
import time
from typing import TypeAlias

from vstpreset.system.data import BLOCK_SIZE, Blob, Data, FileContent, blocks
from vstpreset.system.errors import FileError

StrPath: TypeAlias = str | os.PathLike[str]

TEMPORARY_PREFIX = ".vstpreset-"
TEMPORARY_SUFFIX = ".tmp"

_BINARY = getattr(os, "O_BINARY", 0)
# Opening a named pipe would otherwise wait for a writer.
_READ = os.O_RDONLY | _BINARY | getattr(os, "O_NONBLOCK", 0)
_CREATE = os.O_WRONLY | os.O_CREAT | os.O_EXCL | _BINARY
_UNNAMED = getattr(os, "O_TMPFILE", 0)
_NAMES_ARE_UTF8 = sys.getfilesystemencoding() == "utf-8"
_SMALL_FILE = 1 << 16
# Another run may take our temporary file for a leftover.
_ATTEMPTS = 5
_serial = itertools.count(time.time_ns() // 1000 % 10**9)


def local_path(text: str) -> str:
    """A path that the locale cannot spell is taken to be UTF-8 on the disk."""
    if not _NAMES_ARE_UTF8:
        try:
            os.fsencode(text)
        except UnicodeEncodeError:
            return os.fsdecode(text.encode(errors="surrogateescape"))
    return text


def system_path(path: StrPath) -> str:
    """The path as the system must be given it: Windows stops at 260 characters unless told."""
    text = os.fspath(path)
    if sys.platform == "win32" and not text.startswith("\\\\?\\"):
        full = os.path.abspath(text)
        if len(full) > 200:
            return "\\\\?\\UNC" + full[1:] if full.startswith("\\\\") else "\\\\?\\" + full
    return text if _NAMES_ARE_UTF8 else local_path(text)


def folder_of(path: str) -> str:
    """`os.path.dirname`, several times faster: it is called for every file written."""
    folder = "" if sys.platform == "win32" else path.rpartition("/")[0]
    return folder or os.path.dirname(path)


def read_file(path: StrPath, *, lazy: bool = False) -> Data:
    """A file's content. With `lazy`, a large file stays on disk until its parts are asked for."""
    native = system_path(path)
    try:
        descriptor = os.open(native, _READ)
        try:
            status = os.fstat(descriptor)
            if not stat.S_ISREG(status.st_mode):
                kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or pipe"
                raise OSError(f"it is {kind}, not a file")
            if status.st_size <= _SMALL_FILE:
                content = os.read(descriptor, status.st_size)
                if len(content) == status.st_size:
                    return content
                os.lseek(descriptor, 0, os.SEEK_SET)
            elif lazy and status.st_size > BLOCK_SIZE:
                return Blob.of(
                    FileContent(os.path.abspath(native), status.st_size, status.st_mtime_ns)
                )
            with open(descriptor, "rb", buffering=0, closefd=False) as file:
                return file.read()
        finally:
            os.close(descriptor)
    except OSError as error:
        if isinstance(error, PermissionError) and os.path.isdir(native):  # how Windows says it
            raise FileError(
                "cannot read: it is a folder, not a file", path=os.fspath(path)
            ) from None
        raise FileError.wrapping(error, "read", path) from error


def write_file(path: StrPath, data: Data, *, overwrite: bool) -> bool:
    """Whether it was written: whole, with any folders. Unless `overwrite`, a file there stays."""
    native = system_path(path)
    if sys.platform == "win32" and not _is_windows_name(native):
        raise FileError("cannot write: Windows does not allow this file name", path=os.fspath(path))
    try:
        if _UNNAMED and not overwrite and _write_unnamed(native, data):
            return True
        replaced = None
        if overwrite and os.path.exists(native):
            if os.path.islink(native):
                native = os.path.realpath(native)
            replaced = os.stat(native)
            if not stat.S_ISREG(replaced.st_mode):
                raise OSError("it is not an ordinary file")
            if not os.access(native, os.W_OK):
                raise OSError("the file is read-only")
        for _ in range(_ATTEMPTS):
            temporary = _write_temporary(folder_of(native), data, replaced)
            try:
                if overwrite:
                    _replace(temporary, native)
                    return True
                return _publish(temporary, native)
            except FileNotFoundError:
                if os.path.lexists(temporary):
                    raise
            finally:
                _discard(temporary)
        raise OSError("another program keeps removing the new file")
    except FileError:
        raise
    except OSError as error:
        if not overwrite and os.path.lexists(native):  # a full disk is no fault then
            return False
        raise FileError.wrapping(error, "write", path) from error


def _is_windows_name(path: str) -> bool:
    """A device would swallow the data, and a colon would hide it in another file's stream."""
    is_device = os.path.abspath(path).startswith("\\\\.\\")
    return not is_device and set(os.path.basename(path)).isdisjoint(':*?"<>|')


def _write_unnamed(path: str, data: Data) -> bool:
    """Whether Linux let us write a file without a name and then name it, which is the quickest."""
    try:
        descriptor = os.open(folder_of(path) or os.curdir, os.O_WRONLY | _UNNAMED, 0o666)
        try:
            _write_all(descriptor, data)
            # Python follows the link only if it is given a folder, which an absolute path ignores.
            os.link(f"/proc/self/fd/{descriptor}", path, src_dir_fd=descriptor)
        finally:
            os.close(descriptor)
    except (FileExistsError, FileError):
        raise
    except OSError:  # the usual way makes the folder, works on any disk, or says what is wrong
        return False
    return True


def _write_all(descriptor: int, data: Data) -> None:
    for block in (data,) if isinstance(data, bytes) else blocks(data):
        written = os.write(descriptor, block)
        while written < len(block):
            written += os.write(descriptor, memoryview(block)[written:])


def _write_temporary(folder: str, data: Data, replaced: os.stat_result | None) -> str:
    name = f"{TEMPORARY_PREFIX}{os.getpid()}-{next(_serial)}{TEMPORARY_SUFFIX}"
    temporary = f"{folder}{os.sep}{name}" if folder else name
    try:
        descriptor = os.open(temporary, _CREATE, 0o666)
    except FileNotFoundError:
        os.makedirs(folder, exist_ok=True)
        descriptor = os.open(temporary, _CREATE, 0o666)
    try:
        try:
            _write_all(descriptor, data)
            if replaced is not None:
                # The old content is about to go, so the new one must outlast a power cut.
                os.fsync(descriptor)
        finally:
            os.close(descriptor)
        if replaced is not None:
            _copy_ownership(replaced, temporary)
    except BaseException:
        _discard(temporary)
        raise
    return temporary


def _copy_ownership(original: os.stat_result, path: str) -> None:
    with contextlib.suppress(OSError):  # FAT drives and network shares may keep neither
        os.chmod(path, stat.S_IMODE(original.st_mode))
        if sys.platform != "win32":
            os.chown(path, original.st_uid, original.st_gid)


def _publish(temporary: str, path: str) -> bool:
    """Give the file its name, unless the name is taken."""
    try:
        if sys.platform == "win32":
            os.rename(temporary, path)
        else:
            os.link(temporary, path)
    except FileExistsError:
        return False
    except OSError:  # a file system without hard links
        if os.path.lexists(path):
            return False
        _replace(temporary, path)
    return True


def _replace(temporary: str, path: str) -> None:
    if sys.platform == "win32":
        # Virus scanners and indexers hold new files open for a moment.
        for delay in (0.01, 0.05, 0.2, 0.5):
            try:
                return os.replace(temporary, path)
            except PermissionError:
                time.sleep(delay)
        try:
            return os.replace(temporary, path)
        except PermissionError as error:
            raise OSError("another program has it open, or access is denied") from error
    return os.replace(temporary, path)


def _discard(temporary: str) -> None:
    try:  # noqa: SIM105 - once per file written, and suppress() costs more than the call
        os.unlink(temporary)
    except OSError:
        pass
