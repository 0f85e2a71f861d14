"""Writing one preset in the format that a file's name promises."""

import os
import warnings
from collections.abc import Iterator
from typing import BinaryIO

from vstpreset.format.base import BasePreset
from vstpreset.format.containers import BY_NAME, CONTAINERS, Container
from vstpreset.format.plugin_class import PLUGIN_TAGS
from vstpreset.format.presets import Preset, UnidentifiedState, name_as_read
from vstpreset.format.source import Source
from vstpreset.format.vst2 import NAME_SIZE, Vst2Bank, Vst2Preset, Vst2Program
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.system.data import Data, blocks
from vstpreset.system.errors import FileError, FormatError, PresetWarning, UsageError
from vstpreset.system.files import StrPath, write_file
from vstpreset.system.notes import Note

_BY_SUFFIX = {suffix: container for container in CONTAINERS for suffix in container.suffixes}
# Capturing, converting and reading a DAW's file add these by themselves.
_AUTOMATIC_TAGS = ("MediaType", *PLUGIN_TAGS, "GuessedFraming", "ReaperPins", "ReaperFlags")
_HOLDING_TAGS = ("vstpreset", "json")
_HOLDING_NO_NAME = ("vstpreset", "fxb", "juce-state")
_WRONG_SUFFIX = (
    "this {kind} cannot be written as {suffix}; name the file {own}, or turn it into another "
    "format with vstpreset.convert or vstpreset.Converter"
)
_DROPPED_TAGS = "{format} files hold no tags, so these are left out: {tags}"
_DROPPED_NAME = "{format} files go by their file's name, so the name {name!r} is left out"
_CUT_NAME = "the name {name!r} is cut short, since a VST2 program's has at most {size} bytes"


def write(preset: Preset, destination: StrPath | BinaryIO) -> None:
    named = (
        destination
        if isinstance(destination, str | os.PathLike)
        else getattr(destination, "name", None)
    )
    path = os.fspath(named) if isinstance(named, str | os.PathLike) else None
    suffix = os.path.splitext(path or "")[1].lower()
    container = _BY_SUFFIX.get(suffix) or _formats(preset)[0]
    tags = preset.info
    if container.name == "fxp" and isinstance(preset, Vst2Bank) and len(preset.programs) == 1:
        preset = preset.programs[0]
    try:
        if container not in (formats := _formats(preset)):
            facts = {"kind": formats[0].title, "suffix": suffix, "own": formats[0].suffixes[0]}
            raise FormatError(Note("wrong-suffix", _WRONG_SUFFIX, **facts))
        data = container.writer.write([preset])
    except FormatError as error:
        error.path = error.path or path
        raise
    for loss in _losses(preset, {**tags, **preset.info}, container, data, Source(data, path).name):
        warnings.warn(PresetWarning(loss), stacklevel=3)
    if isinstance(destination, str | os.PathLike):
        write_file(destination, data, overwrite=True)
    else:
        _write_stream(destination, data, path or "the stream")


def _formats(preset: Preset) -> list[Container]:
    """The formats that take the preset as it is, its own first."""
    if isinstance(preset, Vst3Preset | UnidentifiedState):
        names = ["vstpreset", "rpl", "juce-state"]
    elif isinstance(preset, Vst2Preset):
        names = ["fxb" if isinstance(preset, Vst2Bank) else "fxp", "rpl"]
    else:
        names = ["aupreset"]
    return [BY_NAME[name] for name in (*names, "json")]


def _losses(
    preset: Preset, tags: dict[str, str], container: Container, data: Data, stem: str
) -> Iterator[Note]:
    """A warning for the tags, and for each name that was set, that the file will not have."""
    name, suffix = preset.name, container.suffixes[0]
    holds_tags, holds_name = container.name in _HOLDING_TAGS, container.name not in _HOLDING_NO_NAME
    kept_names = (stem, name if holds_name else tags.get("Name") if holds_tags else "")
    dropped = [
        key
        for key, value in tags.items()
        if key not in _AUTOMATIC_TAGS and not (key == "Name" and value in kept_names)
    ]
    if dropped and not holds_tags:
        yield Note("dropped-tags", _DROPPED_TAGS, format=suffix, tags=", ".join(dropped))
    if name not in ("", name_as_read(preset), *kept_names):
        yield Note("dropped-name", _DROPPED_NAME, format=suffix, name=name)
    if isinstance(preset, Vst2Preset) and container.name in ("fxp", "fxb"):
        yield from _cut_names(preset, data)


def _cut_names(preset: Vst2Preset, data: Data) -> Iterator[Note]:
    if preset._stored is not None:  # a name that fitted in its code page may not fit in UTF-8
        is_as_read = data is preset._stored[0]
    else:
        is_as_read = isinstance(preset, Vst2Program) and preset.name == name_as_read(preset)
    for program in (preset,) if isinstance(preset, Vst2Program) else preset.programs:
        if not is_as_read and len(program.name.encode(errors="replace")) > NAME_SIZE:
            yield Note("cut-name", _CUT_NAME, name=program.name, size=NAME_SIZE)


def _write_stream(file: BinaryIO, data: Data, name: str) -> None:
    try:
        for block in blocks(data):
            while block:  # an unbuffered file may take only a part
                written = file.write(block)
                block = block[written:] if written else b""
    except FileError:
        raise
    except OSError as error:
        raise FileError.wrapping(error, "write", name) from error
    except (AttributeError, TypeError, ValueError) as error:
        raise UsageError("expected a path, or a file opened in binary mode") from error


BasePreset._write = write
