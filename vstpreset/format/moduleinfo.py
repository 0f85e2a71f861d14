"""moduleinfo.json: what a VST3 bundle says of its classes without being loaded."""

import contextlib
import json
import os
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from vstpreset.format.class_id import ClassId
from vstpreset.format.plugin_class import PluginClass
from vstpreset.system.errors import Error, FormatError, UsageError
from vstpreset.system.files import read_file
from vstpreset.system.text import decode_text

MAX_SIZE = 16 << 20
# The json5 package reads some tens of kB a second.
MAX_JSON5_SIZE = 1 << 18
# Its time grows with the square of the length of a string.
MAX_JSON5_TOKEN = 1 << 12
MAX_COMPATIBLE_PAIRS = 1 << 20
PROCESSOR_CATEGORY = "Audio Module Class"
_HELPER_CATEGORIES = (
    "Component Controller Class",
    "Plugin Compatibility Class",
    "ARA Main Factory Class",
    "Test Class",
)

# SDKs before 3.7.8 put the file in Contents itself.
_PLACES = (("Contents", "Resources", "moduleinfo.json"), ("Contents", "moduleinfo.json"))
# Each also matches strings, so as to pass over what is inside them.
_STRING = r""""(?:[^"\\]++|\\.)*+"?|'(?:[^'\\]++|\\.)*+'?"""
_COMMENT = re.compile(rf"({_STRING})|//[^\r\n\u2028\u2029]*|/\*.*?\*/|(/\*.*)", re.S)
_TOKEN = re.compile(rf"{_STRING}|\w+", re.S)
_TRAILING_COMMA = re.compile(rf"({_STRING})|,(?=\s*+[\]}}])", re.S)


class ModuleInfo(NamedTuple):
    classes: list[PluginClass]
    """The plugins. Controllers and other helper classes are left out."""
    replaces: dict[str, tuple[str, ...]]
    problem: str
    """Why `classes` may lack a plugin, which a scan would find."""


def find_moduleinfo(bundle: str) -> str | None:
    paths = (os.path.join(bundle, *place) for place in _PLACES)
    return next(filter(os.path.isfile, paths), None)


def read_moduleinfo(path: str, bundle: str) -> list[PluginClass]:
    return load_moduleinfo(path, bundle).classes


def load_moduleinfo(path: str, bundle: str) -> ModuleInfo:
    """All that can be read of the file. A bad key or entry spoils only itself."""
    data = read_file(path, lazy=True)
    try:
        if len(data) > MAX_SIZE:
            raise FormatError(f"it is larger than {MAX_SIZE >> 20} MB")
        return _module_info(_parse_json5(bytes(data)), bundle)
    except FormatError as error:
        raise FormatError(error.reason, path=path) from error


def with_declarations(classes: Iterable[PluginClass], bundle: str) -> tuple[PluginClass, ...]:
    """Scanned classes, with what the bundle's file says that they replace."""
    declared: dict[str, tuple[str, ...]] = {}
    if path := find_moduleinfo(bundle):
        with contextlib.suppress(Error):
            declared = load_moduleinfo(path, bundle).replaces
    return tuple(one._replace(replaces=declared.get(one.id) or one.replaces) for one in classes)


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


def _module_info(root: object, bundle: str) -> ModuleInfo:
    if not isinstance(root, dict):
        raise FormatError("it has no list of Classes")
    factory = root.get("Factory Info")
    vendor = _text(factory.get("Vendor")) if isinstance(factory, dict) else ""
    compatibility = _compatibility(root.get("Compatibility"))
    classes = []
    problem = "" if "Classes" in root else "it has no list of Classes"
    for entry in _objects(root.get("Classes")):
        name, ids = _text(entry.get("Name")), _class_ids(entry.get("CID"))
        # A category is known by its value, also under a misspelt key.
        texts = set(map(_text, entry.values()))
        if not (ids and PROCESSOR_CATEGORY in texts):
            if texts.isdisjoint(_HELPER_CATEGORIES):
                problem = f"the class {name!r} has no valid {'Category' if ids else 'CID'}"
            continue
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
    return ModuleInfo(classes, compatibility, problem)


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
