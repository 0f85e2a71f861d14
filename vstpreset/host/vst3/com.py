"""Objects on either side of the binary interface: the plugin's, and ours."""

import re
from collections.abc import Callable
from types import TracebackType
from typing import ClassVar, Self

from vstpreset.host.native import NULL, Native, ffi
from vstpreset.host.trace import calling
from vstpreset.host.vst3 import abi
from vstpreset.host.vst3.interfaces import FUnknown, Interface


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


_exposed: dict[Native, "HostObject"] = {}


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
        for offset in range(len(faces)):
            _exposed[faces + offset] = self

    def close(self) -> None:
        self._open = False
        if self._references <= 0:
            self.destroy()

    def destroy(self) -> None:
        for offset in range(len(self._faces)):
            _exposed.pop(self._faces + offset, None)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: object, traceback: TracebackType | None) -> None:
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

    def dispatch(this: Native, *arguments: Native) -> Native:
        return implementation(_exposed[this], *arguments)

    # Should the method raise (on a null pointer, say), cffi prints why and returns this.
    failure = abi.INVALID_ARGUMENT if signature.startswith("int32_t(") else None
    _callbacks.append(ffi.callback(signature, dispatch, failure))
    return _callbacks[-1]
