"""Says what to run next, after a `convert` in which presets failed."""

import dataclasses
import os
import re
import shlex
import sys
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from vstpreset.system.errors import UsageError
from vstpreset.system.notes import Note, Option, with_flags

from . import output

if TYPE_CHECKING:
    from vstpreset.migration.advice import Advice
    from vstpreset.migration.options import Options

_LONGEST_COMMAND = 200
_PLUGIN, _OLD_PLUGIN = Option("plugin", "auto"), Option("from_plugin", "auto")
_LIKE, _MAP = Option("like", "PRESET"), Option("map", "FILE")
# What to add to the command. The first that the notes suggest and the command lacks is shown.
_ADDITIONS = {
    "no-target": (_PLUGIN, _LIKE),
    "no-names": (_PLUGIN,),
    "ambiguous": (_MAP,),
    "needs-plugin": (_PLUGIN, _OLD_PLUGIN),
    "refused": (_OLD_PLUGIN,),
    "ignored": (_OLD_PLUGIN, Option("settle", "2"), Option("editor")),
    "unpaired": (_MAP,),
    "hang": (Option("timeout", "300"),),
}


class Conversion(NamedTuple):
    """A `convert`, as it was typed and as it was understood."""

    arguments: Sequence[str]
    options: "Options"

    def print_next_step(
        self, kind: str, reasons: Sequence[Note], advice: "Advice", margin: str
    ) -> None:
        if not (addition := next(self._additions(kind, reasons, advice.note), None)):
            if not advice.is_in_messages:  # which are above
                output.paragraph(f"{with_flags(advice.note)}.", margin)
            return
        if addition == _LIKE:  # added to this command, it would give every preset that plugin's id
            output.paragraph(
                f"Convert each plugin's presets on their own, with `{_LIKE.flag}`.", margin
            )
            return
        needs_plugins = kind in ("no-target", "no-names") and addition == _PLUGIN
        lead = "With the new plugins installed, run" if needs_plugins else "Try"
        command = f"vstpreset {' '.join(map(_quoted, self.arguments))} {addition.flag}"
        if len(command) > _LONGEST_COMMAND or "--" in self.arguments:
            output.paragraph(f"{lead} the same command with `{addition.flag}` added.", margin)
        else:
            output.paragraph(f"{lead}:", margin)
            output.say(f"{margin}  {command}", "command")

    def _additions(self, kind: str, reasons: Sequence[Note], advice: Note) -> Iterator[Option]:
        left_out = {argument.partition("=")[0] for argument in self.arguments}
        if self.options.plugin:
            left_out.add("--like")  # the plugin would still have to be found
        try:
            dataclasses.replace(self.options, plugin="auto")
        except UsageError:
            left_out.add("--plugin")
        for notes in (reasons, [advice]):
            suggested = {option.name for note in notes for option in note.options}
            for addition in _ADDITIONS.get(kind, ()):
                if addition.name in suggested and Option(addition.name).flag not in left_out:
                    yield addition


def _quoted(argument: str) -> str:
    if sys.platform != "win32":
        return shlex.quote(argument)
    if re.fullmatch(r"[\w.:\\/=-]+", argument):
        return argument
    # A last backslash would escape the quote, and the folder is the same without it.
    return f'"{argument.rstrip(os.sep)}"'
