"""Where a Windows shortcut (.lnk) leads. The format is Microsoft's [MS-SHLLINK]."""

import contextlib
import ntpath
import os
import sys
from collections.abc import Iterator

import construct as c

from vstpreset.system.errors import FileError
from vstpreset.system.files import read_file, system_path

_CODE_PAGE = "mbcs" if sys.platform == "win32" else "cp1252"
_ENVIRONMENT_BLOCK = 0xA0000001
_LONG_NAME_BLOCK = b"\x04\x00\xef\xbe"


def _text(*, wide: bool) -> c.Construct:
    """The layout of a text that ends at a NUL."""
    encoding, nul = ("utf-16-le", b"\0\0") if wide else (_CODE_PAGE, b"\0")
    return c.ExprAdapter(
        c.NullTerminated(c.GreedyBytes, term=nul, require=False),
        lambda raw, _: raw.decode(encoding, "replace"),
        None,
    )


_NARROW, _WIDE = _text(wide=False), _text(wide=True)
_COUNTED_TEXT = c.IfThenElse(
    c.this.flags.is_wide,
    c.Prefixed(c.ExprAdapter(c.Int16ul, c.obj_ * 2, None), _WIDE),
    c.Prefixed(c.Int16ul, _NARROW),
)
_SHORTCUT = c.Struct(
    c.Const(bytes.fromhex("4c000000 0114020000000000c000000000000046")),
    "flags"
    / c.FlagsEnum(
        c.Int32ul,
        has_items=1,
        has_location=2,
        has_comment=4,
        has_relative_path=8,
        has_working_folder=0x10,
        has_arguments=0x20,
        has_icon=0x40,
        is_wide=0x80,
        ignores_location=0x100,
        has_variables=0x200,
    ),
    c.Padding(52),
    "items" / c.If(c.this.flags.has_items, c.Prefixed(c.Int16ul, c.GreedyBytes)),
    "location"
    / c.If(c.this.flags.has_location, c.RawCopy(c.Prefixed(c.Int32ul, c.GreedyBytes, True))),
    c.If(c.this.flags.has_comment, _COUNTED_TEXT),
    "relative_path" / c.If(c.this.flags.has_relative_path, _COUNTED_TEXT),
    c.If(c.this.flags.has_working_folder, _COUNTED_TEXT),
    c.If(c.this.flags.has_arguments, _COUNTED_TEXT),
    c.If(c.this.flags.has_icon, _COUNTED_TEXT),
    "blocks"
    / c.GreedyRange(
        c.Prefixed(c.Int32ul, c.Struct("kind" / c.Int32ul, "data" / c.GreedyBytes), True)
    ),
)
# Its fields are offsets from its start. Those of the Unicode texts came with Windows Vista.
_LOCATION = c.Struct(
    c.Padding(4),
    "header_size" / c.Int32ul,
    "flags" / c.FlagsEnum(c.Int32ul, is_local=1, is_shared=2),
    c.Padding(4),
    "base" / c.Int32ul,
    "share" / c.Int32ul,
    "suffix" / c.Int32ul,
    "wide_base" / c.If(c.this.header_size >= 0x24, c.Int32ul),
    "wide_suffix" / c.If(c.this.header_size >= 0x24, c.Int32ul),
)
_SHARE = c.Struct(
    c.Padding(8),
    "name" / c.Int32ul,
    c.Padding(8),
    "wide_name" / c.If(c.this.name > 0x14, c.Int32ul),
)
_ITEMS = c.GreedyRange(c.Prefixed(c.Int16ul, c.GreedyBytes, True))
_LONG_NAME = c.FocusedSeq(
    "name",
    "version" / c.Int16ul,
    c.Const(_LONG_NAME_BLOCK),
    c.Padding(12),
    c.If(c.this.version >= 7, c.Padding(18)),
    c.If(c.this.version >= 8, c.Padding(4)),
    c.If(c.this.version >= 9, c.Padding(4)),
    "name" / _WIDE,
)


def follow(path: str) -> str:
    """The file or folder that a shortcut stands for, through further shortcuts."""
    visited = set()
    target = path
    while target.lower().endswith(".lnk") and not os.path.isdir(system_path(target)):
        if (real := os.path.realpath(target)) in visited:
            raise FileError("the shortcut leads back to itself", path=path)
        visited.add(real)
        target = _existing_target(target)
    return target


def _existing_target(path: str) -> str:
    try:
        written = targets(bytes(read_file(path)))
    except c.ConstructError:
        raise FileError("not a Windows shortcut, or a damaged one", path=path) from None
    for name in written:
        target = os.path.normpath(os.path.join(os.path.dirname(path), name.replace("\\", os.sep)))
        if os.path.exists(system_path(target)):
            return os.path.abspath(target)
    where = f"{written[0]}, which is not there" if written else "no file or folder"
    raise FileError(f"the shortcut leads to {where}", path=path)


def targets(data: bytes) -> list[str]:
    """The paths that a shortcut notes for its target. Any may be missing or out of date."""
    shortcut = _SHORTCUT.parse(data)
    found = [
        ntpath.expandvars(_WIDE.parse(block.data[260:]) or _NARROW.parse(block.data[:260]))
        for block in shortcut.blocks
        if block.kind == _ENVIRONMENT_BLOCK and shortcut.flags.has_variables
    ]
    with contextlib.suppress(c.ConstructError):
        if shortcut.location and not shortcut.flags.ignores_location:
            found += _location_paths(shortcut.location.data)
    with contextlib.suppress(c.ConstructError):
        found.append(_item_path(shortcut["items"] or b""))
    names = {ntpath.basename(path).casefold() for path in found if path}
    relative = shortcut.relative_path or ""
    # From a shortcut that was moved, a path such as `..\..` leads to some other folder.
    if not names or ntpath.basename(relative).casefold() in names:
        found.append(relative)
    return list(dict.fromkeys(filter(None, found)))


def _location_paths(data: bytes) -> Iterator[str]:
    def text(start: int, narrow: int, wide: int | None) -> str:
        return str(
            _WIDE.parse(data[start + wide :]) if wide else _NARROW.parse(data[start + narrow :])
        )

    location = _LOCATION.parse(data)
    suffix = text(0, location.suffix, location.wide_suffix) if location.suffix else ""
    bases = [text(0, location.base, location.wide_base)] if location.flags.is_local else []
    if location.flags.is_shared:
        share = _SHARE.parse(data[location.share :])
        bases.append(text(location.share, share.name, share.wide_name))
    for base in filter(None, bases):
        yield base.rstrip("\\") + "\\" + suffix if suffix else base


def _item_path(data: bytes) -> str:
    """The path in the shell's list of places, or "" unless it is computer, drive and folders."""
    items = _ITEMS.parse(data)
    kinds = [item[0] & 0x70 for item in items if item]
    if len(kinds) != len(items) or kinds[:2] != [0x10, 0x20] or set(kinds[2:]) - {0x30}:
        return ""
    drive: str = _NARROW.parse(items[1][1:])
    return ntpath.join(drive, *map(_item_name, items[2:])) if drive[1:] == ":\\" else ""


def _item_name(item: bytes) -> str:
    """Its long name where it has one, since its own field may hold the short one of MS-DOS."""
    if (block := item.find(_LONG_NAME_BLOCK, 14)) >= 0:
        return str(_LONG_NAME.parse(item[block - 2 :]))
    return str((_WIDE if item[0] & 4 else _NARROW).parse(item[12:]))
