"""A few bytes of shared memory in which the worker notes each call before it makes it.

The parent reads them to name the call that crashed, and to tell one call that hangs from a long
series of calls that return.
"""

import mmap
import struct
from itertools import count

_RECORD = struct.Struct("Q120s")
SIZE = _RECORD.size

_memory: mmap.mmap | bytearray = bytearray(SIZE)
_serial = count(1)


def attach(memory: mmap.mmap) -> None:
    global _memory
    _memory = memory


def calling(name: bytes) -> None:
    """Note the plugin call about to be made, and restart its clock. Empty means our own code."""
    _RECORD.pack_into(_memory, 0, next(_serial), name)


def read(memory: mmap.mmap) -> tuple[int, str]:
    """The serial number and name of the latest call."""
    serial, name = _RECORD.unpack_from(memory)
    return serial, name.rstrip(b"\0").decode("ascii", "replace")
