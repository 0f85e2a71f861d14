"""Objects on either side of the binary interface: the plugin's, and ours."""

import re
from collections.abc import Callable
from typing import ClassVar, Self

from vstpreset.host.trace import calling
from vstpreset.host.vst3 import abi
from vstpreset.host.vst3.interfaces import FUnknown, Interface
from vstpreset.host.worker.native import NULL, Native, ffi


class Reference:
    """One counted reference to an object of the plugin's. Its methods are attributes."""

    def __init__(self, pointer: Native, interface: Interface) -> None:
        self.pointer = pointer
        self.interface = interface

    def untraced(self, method: str) -> Native:
        """The bare function, for tight loops. It takes `pointer` as its first argument."""
        table = ffi.cast("void***", self.pointer)[0]
        return ffi.cast(self.interface.signatures[method], table[self.interface.slots[method]])

    def __getattr__(self, method: str) -> Callable[..., Native]:
        function, this = self.untraced(method), self.pointer
        name = f"{self.interface.name}::{method}".encode()

        def call(*arguments: object) -> Native:
            calling(name)
            return function(this, *arguments)

        setattr(self, method, call)
        return call

    def query(self, interface: Interface) -> "Reference | None":
        found = ffi.new("void**")
        if self.queryInterface(interface.id, found) == abi.OK and found[0]:
            return Reference(found[0], interface)
        return None


def read_id(pointer: Native) -> bytes:
    raw: bytes = ffi.unpack(pointer, 16)
    return raw


_exposed: dict[int, "HostObject"] = {}


class HostObject:
    """An object of ours that a plugin can call.

    Each method of `interfaces` is implemented under its name in snake case. The object lives
    until we have closed it and the plugin has let go of it too, so a plugin that releases more
    than it took cannot pull it from under us.
    """

    interfaces: ClassVar[tuple[Interface, ...]]

    def __init__(self) -> None:
        self._faces = faces = ffi.new(
            "void*[]", _tables.get(type(self)) or _make_tables(type(self))
        )
        self.pointer = faces + 0
        self._open = True
        self._references = 0
        self._addresses = [int(ffi.cast("uintptr_t", faces + at)) for at in range(len(faces))]
        _exposed.update(dict.fromkeys(self._addresses, self))

    def close(self) -> None:
        self._open = False
        if self._references <= 0:
            self.destroy()

    def destroy(self) -> None:
        for address in self._addresses:
            _exposed.pop(address, None)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def query_interface(self, wanted: Native, found: Native) -> int:
        wanted_id = read_id(wanted)
        for offset, interface in enumerate(self.interfaces):
            if wanted_id in (interface.id, FUnknown.id):
                found[0] = self._faces + offset
                self._references += 1
                return abi.OK
        found[0] = NULL
        return abi.NO_INTERFACE

    def add_ref(self) -> int:
        self._references += 1
        return self._references + self._open

    def release(self) -> int:
        self._references = max(self._references - 1, 0)
        if not self._references and not self._open:
            self.destroy()
        return self._references + self._open


_tables: dict[type[HostObject], list[Native]] = {}
# A table holds only the addresses of its callbacks.
_callbacks: list[Native] = []


def _make_tables(kind: type[HostObject]) -> list[Native]:
    _tables[kind] = [
        ffi.new("void*[]", [_callback(kind, *method) for method in interface.signatures.items()])
        for interface in kind.interfaces
    ]
    return _tables[kind]


def _callback(kind: type[HostObject], method: str, signature: str) -> Native:
    implementation = getattr(kind, re.sub("(?<=[a-z])(?=[A-Z])", "_", method).lower())

    # A block of parameter changes makes four calls for each, so nothing is packed or wrapped.
    by_count: dict[int, Callable[..., Native]] = {
        0: lambda this: implementation(_exposed[this]),
        1: lambda this, only: implementation(_exposed[this], only),
        3: lambda this, one, two, three: implementation(_exposed[this], one, two, three),
    }
    dispatch = by_count.get(
        signature.count(","), lambda this, *rest: implementation(_exposed[this], *rest)
    )
    signature = signature.replace("(void*", "(uintptr_t", 1)

    # Should the method raise (on a null pointer, say), cffi prints why and returns this.
    failure = abi.INVALID_ARGUMENT if signature.startswith("int32_t(") else None
    _callbacks.append(ffi.callback(signature, dispatch, failure))
    return _callbacks[-1]
