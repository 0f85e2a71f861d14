"""Bytes that need not be in memory: a sampler's state can be hundreds of MB.

`Data` is `bytes` or a `Blob`. Both take `len()`, slices and `bytes()`, so one parser serves both.
"""

import io
import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, BinaryIO, NamedTuple, Protocol, TypeAlias

from vstpreset.system.errors import FileError

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

BLOCK_SIZE = 1 << 20


class Content(Protocol):
    @property
    def size(self) -> int: ...

    def read(self, start: int, stop: int) -> bytes: ...


class FileContent(NamedTuple):
    """A file as it was when opened. It holds no handle, so it pickles and blocks no rename."""

    path: str
    size: int
    modified_ns: int

    def read(self, start: int, stop: int) -> bytes:
        try:
            with open(self.path, "rb") as file:
                file.seek(start)
                content = file.read(stop - start)
                now = os.fstat(file.fileno())
        except OSError as error:
            raise FileError.wrapping(error, "read", self.path) from error
        if (now.st_size, now.st_mtime_ns) != (self.size, self.modified_ns):
            raise FileError("the file changed while it was being read; try again", path=self.path)
        return content


class _Span(NamedTuple):
    content: bytes | Content
    start: int
    stop: int

    def read(self) -> bytes:
        if isinstance(self.content, bytes):
            return self.content[self.start : self.stop]
        return self.content.read(self.start, self.stop)


class Blob:
    """Stretches of files and of other bytes, read only when asked for."""

    __slots__ = ("_size", "_spans")

    def __init__(self, spans: list[_Span]) -> None:
        self._spans = spans
        self._size = sum(span.stop - span.start for span in spans)

    @classmethod
    def of(cls, content: bytes | Content) -> "Blob":
        size = len(content) if isinstance(content, bytes) else content.size
        return cls([_Span(content, 0, size)])

    def window(self, start: int, stop: int) -> "Blob":
        spans = []
        for content, first, last in self._spans:
            size = last - first
            if start < size and stop > max(start, 0):
                spans.append(_Span(content, first + max(start, 0), first + min(stop, size)))
            start -= size
            stop -= size
        return Blob(spans)

    def __len__(self) -> int:
        return self._size

    def __bytes__(self) -> bytes:
        return b"".join([span.read() for span in self._spans])

    def __getitem__(self, part: slice) -> bytes:
        start, stop, _ = part.indices(self._size)
        return bytes(self.window(start, stop))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, bytes | Blob):
            return NotImplemented
        return self is other or (
            len(self) == len(other)
            and all(
                ours == theirs for ours, theirs in zip(blocks(self), blocks(other), strict=True)
            )
        )

    def __deepcopy__(self, memo: object) -> "Blob":
        return self

    def __repr__(self) -> str:
        return f"<{self._size} bytes>"


Data: TypeAlias = bytes | Blob


def cut(data: Data, start: int, stop: int | None = None) -> Data:
    """`data[start:stop]` for positions from 0 up, without copying or reading a large part."""
    if stop is None:
        stop = len(data)
    if stop - start <= BLOCK_SIZE:
        return data[start:stop]
    return (Blob.of(data) if isinstance(data, bytes) else data).window(start, stop)


def join(*parts: Data) -> Data:
    """The parts in a row, without copying or reading large ones."""
    for part in parts:
        if not isinstance(part, bytes) or len(part) > BLOCK_SIZE:
            blobs = [Blob.of(part) if isinstance(part, bytes) else part for part in parts]
            return Blob([span for blob in blobs for span in blob._spans])
    return b"".join(parts)  # type: ignore[arg-type]  # all are bytes by now


def blocks(data: Data) -> Iterator[bytes]:
    for start in range(0, len(data), BLOCK_SIZE):
        yield data[start : start + BLOCK_SIZE]


def sha256(data: Data) -> bytes:
    import hashlib

    digest = hashlib.sha256()
    for block in blocks(data):
        digest.update(block)
    return digest.digest()


class _BlobReader(io.RawIOBase):
    def __init__(self, blob: Blob) -> None:
        self._blob = blob
        self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._position = max(0, offset + (0, self._position, len(self._blob))[whence])
        return self._position

    def readinto(self, buffer: "WriteableBuffer") -> int:
        view = memoryview(buffer)
        part = self._blob[self._position : self._position + len(view)]
        view[: len(part)] = part
        self._position += len(part)
        return len(part)


def open_stream(data: Data) -> BinaryIO:
    """A seekable binary file over the data, for readers such as gzip and zipfile."""
    if isinstance(data, bytes):
        return io.BytesIO(data)
    return io.BufferedReader(_BlobReader(data), BLOCK_SIZE // 4)
