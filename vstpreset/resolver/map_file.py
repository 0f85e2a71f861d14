"""The TOML file that names a target for each old plugin. See docs/convert.md."""

import os
import re
import tomllib
import warnings
from collections.abc import Callable, Mapping

from vstpreset.format.au import AuId
from vstpreset.format.class_id import ClassId, parse_code
from vstpreset.resolver.choice import Choice
from vstpreset.system.errors import FormatError, PresetWarning, UsageError
from vstpreset.system.files import local_path, read_file
from vstpreset.system.text import decode_file

VERSION = 1

_TEXT_KEYS = {
    "class_id": "class_id",
    "au_id": "au_id",
    "like": "like",
    "plugin": "plugin",
    "class": "plugin_class",
    "from_plugin": "from_plugin",
    "name": "name",
    "vendor": "vendor",
}


def read_map(path: str, notify: Callable[[str], None] | None = None) -> dict[str, Choice]:
    """Choices by the `identity` of the presets they are for. `notify` is told of doubts."""
    text, file = decode_file(bytes(read_file(path)))
    try:
        document = tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\0\x1a"))
        repr(document)  # a hex number may have more digits than Python will print
    except (ValueError, RecursionError) as error:
        hint = "; put a Windows path in 'single quotes'" if "\\" in text else ""
        hint += "; save the file as UTF-8" if file.legacy else ""
        raise UsageError(f"the map is not valid TOML: {error}{hint}", path=path) from error
    version = document.pop("version", VERSION)
    _check_version(version, path)
    if warning := file.warning([repr(document)]):
        if notify:
            notify(f"warning: {path}: {warning}")
        else:
            warnings.warn(f"{path}: {warning}", PresetWarning, stacklevel=2)
    choices: dict[str, Choice] = {}
    for key, entry in document.items():
        try:
            identity = _identity(key)
            if identity in choices:
                raise UsageError("another entry names the same plugin")
            choices[identity] = _choice(entry, os.path.dirname(path))
        except (UsageError, FormatError) as error:
            raise UsageError(f"entry {key!r}: {error}", path=path) from error
    return choices


def _check_version(version: object, path: str) -> None:
    """In quotes, it means the same."""
    if not re.fullmatch(r"\d{1,9}(\.\d{1,9})?", str(version).strip(), re.ASCII):
        raise UsageError(f"version should be a number, as in `version = {VERSION}`", path=path)
    if float(str(version)) != VERSION:
        raise UsageError(
            f"{path}: the map has version {version}, and this release reads version {VERSION}"
        )


def _identity(key: str) -> str:
    for parse in (lambda text: f"{parse_code(text):08X}", ClassId, AuId.parse):
        try:
            return str(parse(key))
        except UsageError:
            continue
    raise UsageError("expected a VST2 id, a class id or an AU id")


def _choice(entry: object, folder: str) -> Choice:
    if isinstance(entry, str):
        entry = {"class_id": entry}
    if not isinstance(entry, dict):
        raise UsageError("expected the new id in quotes, or a table")
    fields = {}
    for key, value in entry.items():
        if key == "parameters":
            continue
        if key not in _TEXT_KEYS:
            raise UsageError(f"unknown key {key!r}; use {', '.join(_TEXT_KEYS)} or parameters")
        if not isinstance(value, str):
            raise UsageError(f"{key} should be in quotes")
        if "\0" in value:
            raise UsageError(f"{key} has a NUL character, which no name or path can have")
        beside_map = os.path.join(folder, os.path.expanduser(local_path(value)))
        is_path = key == "like" or (key.endswith("plugin") and os.path.exists(beside_map))
        fields[_TEXT_KEYS[key]] = beside_map if is_path else value
    return Choice.of(**fields, parameters=_pairs(entry.get("parameters", {})), is_from_map=True)


def _pairs(table: object) -> Mapping[str, str | None]:
    if not isinstance(table, dict):
        raise UsageError("parameters should be a table of old = new")
    for old, new in table.items():
        if new is True or not isinstance(new, str | int):
            raise UsageError(f"parameter {old!r} should be given a name, an id or false")
    return {old: None if new is False else str(new) for old, new in table.items()}
