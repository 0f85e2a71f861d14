"""The TOML file that names a target for each old plugin. See docs/convert.md."""

import os
import re
import tomllib
import warnings
from collections.abc import Callable

from vstpreset.format.plugin_ref import PluginRef
from vstpreset.resolver.choice import Choice, parse_id
from vstpreset.system.errors import FormatError, PresetWarning, UsageError
from vstpreset.system.files import local_path, read_file
from vstpreset.system.notes import Note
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


def read_map(path: str, notify: Callable[[Note], object] | None = None) -> dict[PluginRef, Choice]:
    """The choice for each old plugin. `notify` is told of doubts."""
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
            notify(Note("guessed-encoding", "warning: {path}: {text}", path=path, text=warning))
        else:
            warnings.warn(f"{path}: {warning}", PresetWarning, stacklevel=2)
    choices: dict[PluginRef, Choice] = {}
    for key, entry in document.items():
        try:
            plugin = _plugin(key)
            if plugin in choices:
                raise UsageError("another entry names the same plugin")
            choices[plugin] = _choice(entry, os.path.dirname(path))
        except (UsageError, FormatError) as error:
            note = Note("bad-map", "entry {key!r}: {reason}", key=key, reason=error.message)
            raise UsageError(note, path=path) from error
    return choices


def _check_version(version: object, path: str) -> None:
    """Raises unless it is ours, in quotes or not."""
    if not re.fullmatch(r"\d{1,9}(\.\d{1,9})?", str(version).strip(), re.ASCII):
        raise UsageError(f"version should be a number, as in `version = {VERSION}`", path=path)
    if float(str(version)) != VERSION:
        reason = f"the map has version {version}, and this release reads version {VERSION}"
        raise UsageError(reason, path=path)


def _plugin(key: str) -> PluginRef:
    try:
        return parse_id(key)
    except UsageError:
        raise UsageError("expected a VST2 id, a class id or an AU id") from None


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
    pairs = _pairs(entry.get("parameters", {}))
    return Choice.of(**fields)._replace(parameters=pairs, is_from_map=True)


def _pairs(table: object) -> tuple[tuple[str, str | None], ...]:
    if not isinstance(table, dict):
        raise UsageError("parameters should be a table of old = new")
    for old, new in table.items():
        if new is True or not isinstance(new, str | int):
            raise UsageError(f"parameter {old!r} should be given a name, an id or false")
    return tuple((old, None if new is False else str(new)) for old, new in table.items())
