"""Warning of the presets whose name or tags are in an encoding that had to be guessed."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from vstpreset.format.presets import Preset
from vstpreset.format.source import Source
from vstpreset.format.vst2 import Vst2Bank
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.system.text.encoding import AUTO, named_encoding
from vstpreset.system.text.file_text import FileText

_Found = TypeVar("_Found")


def with_text_warnings(
    read: Callable[[Source], Iterable[_Found]], source: Source
) -> Iterator[_Found]:
    """What `read` gives. All that it decodes counts as the text of one file."""
    text = FileText()
    findings = iter(text.watch(read, source))
    while (found := text.watch(next, findings, None)) is not None:
        if (text.guessed or named_encoding() != AUTO) and isinstance(found, Preset):
            _warn(found, text)
        yield found


def _warn(preset: Preset, text: FileText) -> None:
    """Asking for the tags also has a .vstpreset decode them while the encoding is still named."""
    texts = [preset.name, *preset.info, *preset.info.values()]
    for program in preset.programs if isinstance(preset, Vst2Bank) else ():
        _warn(program, text)
        texts.append(program.name)
    if warning := text.warning(texts):
        preset.info.note_guess(text, preset.name)
        if not isinstance(preset, Vst3Preset):
            preset.warnings += (warning,)
