"""Reading the members of a ZIP archive, within limits."""

import contextlib
import io
import struct
import zipfile
import zlib
from collections.abc import Iterator

from vstpreset.format.containers.common.limits import check_unpacked_size
from vstpreset.format.data import BLOCK_SIZE, Data, open_stream
from vstpreset.format.errors import Error, FormatError

# zipfile does not bound what one read of the other methods unpacks to.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_FAULTS = (
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    EOFError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
)


class Archive:
    """A ZIP archive, also one that follows other data. Only what is read counts as unpacked."""

    def __init__(self, data: Data) -> None:
        self._packed_size = len(data)
        self._unpacked_size = 0
        with _translating("the ZIP archive is cut short or damaged"):
            self._zip = zipfile.ZipFile(open_stream(data))
        self._members = {_key(member.filename): member for member in self._zip.infolist()}

    @property
    def names(self) -> list[str]:
        return list(self._members)

    def __contains__(self, name: str) -> bool:
        return _key(name) in self._members

    def blocks(self, name: str) -> Iterator[bytes]:
        member = self._members.get(_key(name))
        if member is None:
            raise FormatError(f"{name!r} is missing from the archive")
        if member.compress_type not in _METHODS or member.flag_bits & 1:
            raise FormatError(f"{name!r} is encrypted or packed by an unusual method")
        # zipfile stops at the declared size.
        self._unpacked_size += member.file_size
        check_unpacked_size(self._unpacked_size, self._packed_size)
        with _translating(f"{name!r} is damaged"), self._zip.open(member) as stream:
            while block := stream.read(BLOCK_SIZE):
                yield block

    def read(self, name: str) -> bytes:
        content = io.BytesIO()
        content.writelines(self.blocks(name))
        return content.getvalue()


def _key(name: str) -> str:
    return name.replace("\\", "/").removeprefix("./").removeprefix("/")


@contextlib.contextmanager
def _translating(reason: str) -> Iterator[None]:
    try:
        yield
    except Error:
        raise
    except _FAULTS as error:
        raise FormatError(f"{reason}: {str(error) or 'it ends early'}") from error
