"""Reading the members of a ZIP archive within limits, and telling cheaply what one is for."""

import contextlib
import io
import re
import struct
import zlib
from collections.abc import Iterator
from typing import TYPE_CHECKING, BinaryIO, cast

from vstpreset.format.source import HEAD_SIZE, Source
from vstpreset.format.streams.limits import check_unpacked_size, within_markup_limit
from vstpreset.format.streams.xml_stream import root_tag
from vstpreset.system.data import BLOCK_SIZE, Data, open_stream
from vstpreset.system.errors import Error, FormatError

if TYPE_CHECKING:
    from zipfile import ZipInfo

_MAGIC = b"PK\3\4"
_END = b"PK\5\6"
_END_SIZE = 22
_LONGEST_COMMENT = 0xFFFF
_ZIP64_END_SIZE = 76
_LARGEST_SEARCHED = 16 << 20
_FIRST_NAME = 30
# Stored and deflated. zipfile does not bound what one read of the other methods unpacks to.
_METHODS = (0, 8)
_ENCRYPTED_FLAG = 0x1
_UTF8_FLAG = 0x800
_FAULTS = (zlib.error, struct.error, EOFError, OSError, OverflowError, RuntimeError, ValueError)


class Archive:
    """A ZIP archive, also one that follows other data. Only what is read counts as unpacked."""

    def __init__(self, data: Data) -> None:
        import zipfile  # only now: telling the format of any other file should not pay for it

        self._packed_size = len(data)
        self._unpacked_size = 0
        with _translating("the ZIP archive is cut short or damaged"):
            self._zip = zipfile.ZipFile(open_stream(data))
        self._members = {_key(_name(member)): member for member in self._zip.infolist()}

    @property
    def names(self) -> list[str]:
        return list(self._members)

    @property
    def files(self) -> list[str]:
        """The names, without those of the metadata that macOS adds to an archive."""
        return [name for name in self._members if not name.rpartition("/")[2].startswith("._")]

    def __contains__(self, name: str) -> bool:
        return _key(name) in self._members

    def head(self, name: str) -> bytes:
        """Enough of a member to tell its format."""
        with _translating(f"{name!r} is damaged"), self._zip.open(self._member(name)) as stream:
            return stream.read(HEAD_SIZE)

    def root_tag(self, name: str) -> str | None:
        """The root element of a member, or "" if it is not XML. None if it cannot be read."""
        try:
            return root_tag(Source(self.head(name)).head_text)
        except Error:
            return None

    def blocks(self, name: str) -> Iterator[bytes]:
        """A member's content. Its checksum is verified only at the end."""
        member = self._member(name)
        # zipfile stops at the declared size.
        self._unpacked_size += member.file_size
        check_unpacked_size(self._unpacked_size, self._packed_size)
        with _translating(f"{name!r} is damaged"), self._zip.open(member) as stream:
            while block := stream.read(BLOCK_SIZE):
                yield block

    @contextlib.contextmanager
    def open(self, name: str) -> Iterator[tuple[BinaryIO, int]]:
        """A member and its size. It is verified first, so that no damaged state is given out."""
        size = sum(map(len, self.blocks(name)))
        with self._zip.open(self._member(name)) as stream:
            yield io.BufferedReader(cast(io.RawIOBase, stream), BLOCK_SIZE // 4), size

    def xml(self, name: str) -> Iterator[bytes]:
        return within_markup_limit(self.blocks(name), self._packed_size)

    def checked_xml(self, name: str) -> Iterator[bytes]:
        """As `xml`, with the member verified first."""
        with self.open(name) as (stream, _):
            blocks = iter(lambda: stream.read(BLOCK_SIZE), b"")
            yield from within_markup_limit(blocks, self._packed_size)

    def read(self, name: str) -> bytes:
        content = io.BytesIO()
        content.writelines(self.blocks(name))
        return content.getvalue()

    def _member(self, name: str) -> "ZipInfo":
        member = self._members.get(_key(name))
        if member is None:
            raise FormatError(f"{name!r} is missing from the archive")
        if member.compress_type not in _METHODS or member.flag_bits & _ENCRYPTED_FLAG:
            raise FormatError(f"{name!r} is encrypted or packed by an unusual method")
        return member


def archive_naming(source: Source, *parts: bytes) -> Archive | None:
    """The archive, if it can be read and a member's name may hold one of these lower-case parts."""
    if not source.head.startswith(_MAGIC) or not _may_name(source, parts):
        return None
    try:
        return Archive(source.data)
    except Error:
        return None


def broken_archive_starts_with(source: Source, name: bytes) -> bool:
    """Whether an archive has lost its directory, and its first member's name fits the pattern."""
    head = source.head
    if not head.startswith(_MAGIC):
        return False
    size = int.from_bytes(head[26:28], "little")
    if not re.fullmatch(name, head[_FIRST_NAME : _FIRST_NAME + size], re.I | re.S):
        return False
    return archive_naming(source, b"") is None


def _may_name(source: Source, parts: tuple[bytes, ...]) -> bool:
    data = source.data
    for reach in (_END_SIZE, _END_SIZE + _LONGEST_COMMENT):
        start = max(0, len(data) - reach)
        tail = data[start:]
        if (found := tail.rfind(_END)) >= 0:
            size = int.from_bytes(tail[found + 12 : found + 16], "little") + _ZIP64_END_SIZE
            if size > _LARGEST_SEARCHED:
                return True
            directory = data[max(0, start + found - size) : start + found].lower()
            return any(part in directory for part in parts)
    return False


def _name(member: "ZipInfo") -> str:
    """A member's name. Some writers use UTF-8 without setting the flag that says so."""
    if not member.flag_bits & _UTF8_FLAG:
        with contextlib.suppress(UnicodeError):
            return member.filename.encode("cp437").decode()
    return member.filename


def _key(name: str) -> str:
    return name.replace("\\", "/").removeprefix("./").removeprefix("/")


@contextlib.contextmanager
def _translating(reason: str) -> Iterator[None]:
    from zipfile import BadZipFile

    try:
        yield
    except Error:
        raise
    except (BadZipFile, *_FAULTS) as error:
        raise FormatError(f"{reason}: {str(error) or 'it ends early'}") from error
