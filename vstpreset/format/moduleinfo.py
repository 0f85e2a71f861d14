"""moduleinfo.json: what a VST3 bundle says of its classes without being loaded."""

import contextlib
import json
import os
import re
from collections.abc import Iterator

from vstpreset.format.class_id import ClassId
from vstpreset.format.plugin_class import PluginClass
from vstpreset.system.errors import FormatError, UsageError
from vstpreset.system.files import read_file
from vstpreset.system.text import decode_text

MAX_SIZE = 16 << 20
# The json5 package reads some tens of kB a second.
MAX_JSON5_SIZE = 1 << 18
# Its time grows with the square of the length of a string.
MAX_JSON5_TOKEN = 1 << 12
MAX_COMPATIBLE_PAIRS = 1 << 20
PROCESSOR_CATEGORY = "Audio Module Class"

# SDKs before 3.7.8 put the file in Contents itself.
_PLACES = (("Contents", "Resources", "moduleinfo.json"), ("Contents", "moduleinfo.json"))
# Each also matches strings, so as to pass over what is inside them.
_STRING = r""""(?:[^"\\]++|\\.)*+"?|'(?:[^'\\]++|\\.)*+'?"""
_COMMENT = re.compile(rf"({_STRING})|//[^\r\n\u2028\u2029]*|/\*.*?\*/|(/\*.*)", re.S)
_TOKEN = re.compile(rf"{_STRING}|\w+", re.S)
_TRAILING_COMMA = re.compile(rf"({_STRING})|,(?=\s*+[\]}}])", re.S)


def find_moduleinfo(bundle: str) -> str | None:
    paths = (os.path.join(bundle, *place) for place in _PLACES)
    return next(filter(os.path.isfile, paths), None)


def read_moduleinfo(path: str, bundle: str) -> list[PluginClass]:
    """The plugins that the file lists. Controllers and other helper classes are left out."""
    data = read_file(path, lazy=True)
    try:
        if len(data) > MAX_SIZE:
            raise FormatError(f"it is larger than {MAX_SIZE >> 20} MB")
        return _classes(_parse_json5(bytes(data)), bundle)
    except FormatError as error:
        raise FormatError(error.reason, path=path) from error


def read_compatibility(data: bytes) -> dict[str, tuple[str, ...]]:
    """Each new class id's old ones, from the JSON that IPluginCompatibility writes."""
    return _compatibility(_parse_json5(data))


def _parse_json5(data: bytes) -> object:
    text = decode_text(data).rstrip("\0")
    try:
        # Nearly all files are JSON but for comments and trailing commas.
        plain = _COMMENT.sub(lambda match: match[1] or match[2] or " ", text)
        with contextlib.suppress(ValueError):
            return json.loads(_TRAILING_COMMA.sub(r"\1", plain))
        if len(text) > MAX_JSON5_SIZE:
            raise FormatError(
                f"it is larger than {MAX_JSON5_SIZE >> 10} kB, and is not JSON even without its "
                "comments and trailing commas"
            )
        if any(len(token[0]) > MAX_JSON5_TOKEN for token in _TOKEN.finditer(plain)):
            raise FormatError(f"it is not JSON, and has a value of over {MAX_JSON5_TOKEN >> 10} kB")
        import json5

        return json5.loads(text)
    except FormatError:
        raise
    except ValueError as error:
        raise FormatError(f"it is not JSON5: {str(error).replace('<string>:', 'line ')}") from error
    except RecursionError as error:
        raise FormatError("it nests too deep") from error


def _classes(root: object, bundle: str) -> list[PluginClass]:
    if not isinstance(root, dict) or not isinstance(root.get("Classes"), list):
        raise FormatError("it has no list of Classes")
    factory = root.get("Factory Info")
    vendor = _text(factory.get("Vendor")) if isinstance(factory, dict) else ""
    compatibility = _compatibility(root.get("Compatibility"))
    classes = []
    for entry in _objects(root["Classes"]):
        if _text(entry.get("Category")) != PROCESSOR_CATEGORY:
            continue
        name, ids = _text(entry.get("Name")), _class_ids(entry.get("CID"))
        if not ids:
            raise FormatError(f"the class {name!r} has no valid CID")
        classes.append(
            PluginClass(
                name=name or _text(root.get("Name")),
                vendor=_text(entry.get("Vendor")) or vendor,
                format="VST3",
                id=ids[0],
                path=bundle,
                category="|".join(filter(None, map(_text, _items(entry.get("Sub Categories"))))),
                version=_text(entry.get("Version")) or _text(root.get("Version")),
                replaces=compatibility.get(ids[0], ()),
            )
        )
    return classes


def _compatibility(entries: object) -> dict[str, tuple[str, ...]]:
    """Each new class id's old ones.

    Declarations are not chained: taking B's states says nothing of what B takes. So cycles,
    which the SDK's own samples have, need no special care.
    """
    found: dict[str, dict[str, None]] = {}
    pairs = 0
    for entry in _objects(entries):
        news, olds = _class_ids(entry.get("New")), _class_ids(entry.get("Old"))
        pairs += len(news) * len(olds)
        if pairs > MAX_COMPATIBLE_PAIRS:
            raise FormatError(f"it declares more than {MAX_COMPATIBLE_PAIRS:,} compatible pairs")
        for new in news:
            found.setdefault(new, {}).update(dict.fromkeys(olds))
    return {new: tuple(old for old in olds if old != new) for new, olds in found.items()}


def _class_ids(value: object) -> list[str]:
    ids: list[str] = []
    for item in _items(value):
        with contextlib.suppress(UsageError):
            ids.append(ClassId(_text(item)))
    return ids


def _objects(value: object) -> Iterator[dict[str, object]]:
    return (item for item in _items(value) if isinstance(item, dict))


def _items(value: object) -> list[object]:
    return value if isinstance(value, list) else [value]


def _text(value: object) -> str:
    # An escape such as \ud800 gives a string that cannot be stored or printed.
    return (
        value.encode(errors="replace").decode().strip("\0 \t\r\n") if isinstance(value, str) else ""
    )
