"""The entry points that read any supported file."""

import os
import warnings
from collections.abc import Iterator
from typing import BinaryIO, TypeAlias

from vstpreset.format import writing  # noqa: F401 - gives every preset its `write`
from vstpreset.format.containers import Container, identify
from vstpreset.format.presets import Damaged, Omitted, Preset
from vstpreset.format.source import Source
from vstpreset.format.vst2 import Vst2Bank
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.system.errors import FileError, FormatError, PresetWarning, UsageError
from vstpreset.system.files import StrPath, read_file
from vstpreset.system.notes import Note
from vstpreset.system.text.encoding import AUTO, named_encoding, using_encoding
from vstpreset.system.text.file_text import FileText

Readable: TypeAlias = StrPath | bytes | bytearray | memoryview | BinaryIO


def read(source: Readable, *, encoding: str | None = None) -> Preset:
    """The one preset or bank in a file, given as a path, bytes or a binary file.

    `encoding` is the code page of text that is not Unicode. By default it is detected.
    """
    if encoding is None:
        return only_preset(load(source))
    with using_encoding(encoding):
        return only_preset(load(source))


def read_lazily(path: StrPath) -> Preset:
    return only_preset(load(path, lazy=True))


def only_preset(loaded: Source) -> Preset:
    container = identify(loaded)
    if container.name == "vstpreset" and named_encoding() == AUTO:
        # Its only text is its tags, which are decoded when asked for: see benchmarks/read.py.
        try:
            preset = Vst3Preset.from_bytes(loaded.data, loaded.name)
        except FormatError as error:
            error.path = error.path or loaded.path
            raise
        preset._name_as_read = preset.name
        return preset
    found = list(presets_in(loaded, container))
    if len(found) != 1:
        reason = f"the file holds {len(found)} presets, not one; read_all() gives each"
        raise FormatError(reason, path=loaded.path)
    if isinstance(found[0], Damaged):
        raise FormatError(found[0].reason, path=loaded.path)
    return found[0]


def read_all(source: Readable, *, encoding: str | None = None) -> list[Preset]:
    """Every preset in a file. A bank of separate programs gives its programs.

    A damaged preset among others is passed over with a `PresetWarning`.
    """
    loaded = load(source)
    with using_encoding(encoding):
        findings = list(presets_in(loaded, identify(loaded), split_banks=True))
    for found in findings:
        if isinstance(found, Damaged):
            message = f"{loaded.path or 'the data'}: {found.name}: {found.reason}"
            warnings.warn(message, PresetWarning, stacklevel=2)
    return [found for found in findings if not isinstance(found, Damaged)]


def load(source: Readable, *, lazy: bool = False) -> Source:
    """The content and its path. With `lazy`, large states stay in a file that must not change."""
    if isinstance(source, str | os.PathLike):
        path = os.fspath(source)
        return Source(read_file(path, lazy=lazy), path)
    if isinstance(source, bytes | bytearray | memoryview):
        return Source(bytes(source))
    name = getattr(source, "name", None)
    try:
        content = source.read() if hasattr(source, "read") else None
    except UnicodeDecodeError:
        content = None
    except OSError as error:
        raise FileError.wrapping(error, "read", str(name or "the stream")) from error
    if not isinstance(content, bytes):
        raise UsageError("expected a path, bytes, or a file opened in binary mode")
    return Source(content, name if isinstance(name, str) else None)


class Omissions(dict[Omitted, int]):
    """How many of a file's plugins gave no preset, for each reason."""

    @property
    def note(self) -> Note:
        return Note.joining(
            Note("omitted", reason.value, count=f"{count:,}", s="" if count == 1 else "s")
            for reason in Omitted
            if (count := self.get(reason))
        )

    def __str__(self) -> str:
        return str(self.note)


def presets_in(
    source: Source,
    container: Container,
    *,
    split_banks: bool = False,
    omissions: Omissions | None = None,
) -> Iterator[Preset | Damaged]:
    """The file's presets, and the damaged ones. Plugins that give none go to `omissions`."""
    text = FileText()
    try:
        findings = text.watch(container.read, source)
        for found in findings if type(findings) is list else text.watch_each(findings):
            if not isinstance(found, Preset):
                if isinstance(found, Damaged):
                    yield found
                elif omissions is not None:
                    omissions[found] = omissions.get(found, 0) + 1
                continue
            found._name_as_read = found.name
            if text.guessed or named_encoding() != AUTO:
                _warn_of_guess(found, text)
            if split_banks and isinstance(found, Vst2Bank) and found.chunk is None:
                yield from (_split_off(program, found) for program in found.programs)
            else:
                yield found
    except FormatError as error:
        error.path = error.path or source.path
        raise


def separate_presets(path: StrPath, *, lazy: bool = False) -> Iterator[Preset | Damaged]:
    """What a file holds, with its banks split into programs, as the index counts it."""
    source = load(path, lazy=lazy)
    return presets_in(source, identify(source), split_banks=True)


def _split_off(program: Preset, bank: Vst2Bank) -> Preset:
    program.info.update(bank.info)
    program._name_as_read = program.name
    return program


def _warn_of_guess(preset: Preset, text: FileText) -> None:
    # Asking for the tags also has a .vstpreset decode them while the encoding is still named.
    texts = [preset.name, *preset.info, *preset.info.values()]
    for program in preset.programs if isinstance(preset, Vst2Bank) else ():
        _warn_of_guess(program, text)
        texts.append(program.name)
    if warning := text.warning(texts):
        preset.info.note_guess(text, preset.name)
        if not isinstance(preset, Vst3Preset):
            preset.warnings += (warning,)
