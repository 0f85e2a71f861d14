"""The worker's way into native code: C types, strings and the system's functions."""

from typing import Any, TypeAlias

import _cffi_backend

Native: TypeAlias = Any
"""A cffi value, whose fields and calls no type checker can know."""

# This is the FFI that cffi's precompiled modules use. It reads C type names itself, whereas
# `cffi.FFI` would spend most of a worker's start-up in pycparser.
_backend: Native = _cffi_backend
ffi: Native = _backend.FFI()
NULL: Native = ffi.NULL


def structure(name: str, /, **fields: Native) -> Native:
    """The type of a struct with these fields, which are C type names or other structs."""
    return _complete(_backend.new_struct_type(name), fields)


def union(name: str, /, **fields: Native) -> Native:
    return _complete(_backend.new_union_type(name), fields)


def _complete(declared: Native, fields: dict[str, Native]) -> Native:
    members = [
        (field, ffi.typeof(kind) if isinstance(kind, str) else kind, -1)
        for field, kind in fields.items()
    ]
    _backend.complete_struct_or_union(declared, members)
    return declared


def pointer_to(declared: Native) -> Native:
    return _backend.new_pointer_type(declared)


def new(declared: Native) -> Native:
    """A pointer to a zeroed struct, which lives as long as the returned value."""
    return ffi.new(pointer_to(declared))


def new_array(declared: Native, count: int) -> Native:
    """A zeroed array of structs, which lives as long as the returned value."""
    return ffi.new(_backend.new_array_type(pointer_to(declared), None), count)


def narrow_text(characters: Native) -> str:
    """The text in a `char` array or pointer: UTF-8 as a rule, or an older plugin's code page."""
    raw: bytes = ffi.string(characters)
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("cp1252", "replace")


def wide_text(characters: Native) -> str:
    """The text in a `char16_t` array or pointer, which may have been cut in mid-character."""
    text: str = ffi.string(characters)
    return text if text.isascii() else text.encode("utf-8", "replace").decode()


_system_libraries: dict[str | None, Native] = {}


def system_function(library: str | None, name: str, signature: str) -> Native:
    """A function of the operating system. None is the C library, outside Windows."""
    if library not in _system_libraries:
        _system_libraries[library] = _backend.load_library(library, 0)
    return _system_libraries[library].load_function(ffi.typeof(signature), name)
