"""Payloads, floats and property-list values as JSON that diffs well and loses nothing."""

import base64
import datetime
import math
import re
import struct
from typing import TypeVar

from vstpreset.system.data import Blob, Data
from vstpreset.system.errors import FormatError

Value = TypeVar("Value")

_LINE = 96
_BINARY = re.compile("[\0-\x08\x0e-\x1f]")
_SURROGATE = re.compile("[\ud800-\udfff]")
_TYPE_NAMES = {str: "text", int: "a whole number", list: "a list", dict: "an object"}


def expect(value: object, kind: type[Value], where: str) -> Value:
    if not isinstance(value, kind) or (isinstance(value, bool) and kind is int):
        found = "nothing" if value is None else repr(value)[:40]
        raise FormatError(f"`{where}` should be {_TYPE_NAMES[kind]}, found {found}")
    return value


def encode_bytes(data: Data, *, as_text: bool = True) -> dict[str, object]:
    content = bytes(data)
    if as_text:
        try:
            text = content.decode()
            if not _BINARY.search(text):
                return {"text": text.splitlines(keepends=True)}
        except UnicodeDecodeError:
            pass
    digits = base64.b64encode(content).decode()
    return {"base64": [digits[start : start + _LINE] for start in range(0, len(digits), _LINE)]}


def decode_bytes(value: object, where: str) -> bytes:
    holder = expect(value, dict, where)
    key = "text" if "text" in holder else "base64"
    lines = expect(holder.get(key), list, f"{where}.{key}")
    text = "".join([expect(line, str, f"{where}.{key}") for line in lines])
    try:
        return text.encode() if key == "text" else base64.b64decode(text, validate=True)
    except ValueError as error:
        raise FormatError(f"`{where}.{key}` is damaged: {error}") from error


def encode_float32(value: float) -> float | str:
    """The shortest decimal that is this 32-bit float. JSON has no words for nan and inf."""
    if not math.isfinite(value):
        bits = struct.pack(">f", value)
        # A plugin that keeps flags or -1 in a value gives one of the many kinds of nan.
        return str(value) if bits == struct.pack(">f", float(str(value))) else f"nan:{bits.hex()}"
    exact = decode_float32(value, "values")
    for digits in range(6, 9):
        short = float(f"{exact:.{digits}g}")
        if abs(short) < 3.4e38 and decode_float32(short, "values") == exact:
            return short
    return exact


def decode_float32(value: object, where: str) -> float:
    if isinstance(value, str) and re.fullmatch("nan:[7f]f[89a-f][0-9a-f]{5}", value):
        return float(struct.unpack(">f", bytes.fromhex(value[4:]))[0])
    try:
        if isinstance(value, int | float) or value in ("nan", "inf", "-inf"):
            return float(struct.unpack(">f", struct.pack(">f", float(str(value))))[0])
    except (OverflowError, ValueError):
        pass
    raise FormatError(f"`{where}` should hold 32-bit floats, found {repr(value)[:40]}")


def encode_plist(value: object) -> object:
    """The value as JSON. An object's one key names its type, so no plist key is taken for one."""
    import plistlib

    if isinstance(value, bytes | Blob):
        return encode_bytes(value)
    if isinstance(value, dict):
        return {"dict": {key: encode_plist(item) for key, item in value.items()}}
    if isinstance(value, list):
        return [encode_plist(item) for item in value]
    if isinstance(value, datetime.datetime):
        return {"date": value.isoformat()}
    if isinstance(value, plistlib.UID):
        return {"uid": value.data}
    if isinstance(value, float) and not math.isfinite(value):
        return {"real": str(value)}
    return value


def decode_plist(value: object, where: str, depth: int = 1) -> object:
    """The value that `encode_plist` gave this for. `where` ends in its key."""
    import plistlib

    from vstpreset.format.streams.plist import INTEGERS, MAX_DEPTH

    if depth > MAX_DEPTH:
        raise FormatError(f"`{where}` nests more than {MAX_DEPTH} levels deep")
    is_too_large = isinstance(value, int) and value not in INTEGERS
    if is_too_large or _SURROGATE.search(where + value if isinstance(value, str) else where):
        raise FormatError(f"{where!a} is a number or text that no property list can hold")
    if isinstance(value, list):
        return [decode_plist(item, where[-200:], depth + 1) for item in value]
    if not isinstance(value, dict):
        return value
    if "dict" in value:
        entries = expect(value["dict"], dict, where)
        return {
            key: decode_plist(item, f"{where[-200:]}.{key}", depth + 1)
            for key, item in entries.items()
        }
    try:
        if "date" in value:
            return datetime.datetime.fromisoformat(value["date"])
        if "uid" in value:
            return plistlib.UID(value["uid"])
        if "real" in value:
            return float(value["real"])
    except (TypeError, ValueError, OverflowError) as error:
        raise FormatError(f"`{where}` is damaged: {error}") from error
    return decode_bytes(value, where)
