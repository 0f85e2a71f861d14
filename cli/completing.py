"""Tells a shell what can stand where Tab was pressed. With no answer, it offers files."""

import contextlib
import re
from collections.abc import Sequence
from typing import Any

from vstpreset.system.errors import Error

from . import output
from .commands import COMMANDS


def print_candidates(root: Any, words: Sequence[str]) -> None:
    """A line for each, with its meaning after a tab.

    The last word is the unfinished one. It comes after a colon, as PowerShell drops an empty word.
    """
    *before, last = words or [":"]
    # bash makes three words of --to=fxp.
    before, start = [word for word in before if word != "="], last[1:].removeprefix("=")
    prefix = ""
    if joined := re.fullmatch(r"(--[\w-]+)=(.*)", start):
        before, prefix, start = [*before, joined[1]], f"{joined[1]}=", joined[2]
    for word, meaning in _candidates(root, before, start).items():
        if word.casefold().startswith(start.casefold()) and word.isprintable():
            print(f"{prefix}{word}\t{output.printable(meaning)}".rstrip("\t"))


def _candidates(root: Any, before: Sequence[str], start: str) -> dict[str, str]:
    if not before and not start.startswith("-"):
        return COMMANDS
    command = root.commands.get(before[0]) if before else root
    if command is None:
        return {}
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    options = {
        flag: each
        for each in command.params
        if each not in arguments
        for flag in (*each.opts, *each.secondary_opts)
    }
    awaited, given = None, 0
    for word in before[1:]:
        if awaited:
            awaited = None
        elif word in options:
            awaited = None if options[word].is_flag else options[word]
        elif not word.startswith("-"):
            given += 1
    if awaited:
        return dict.fromkeys(_values(awaited.metavar), "")
    if start.startswith("-"):
        flags = {flag: each.help for flag, each in options.items() if flag.startswith("--")}
        return flags | {"--help": "Show this help."}
    return dict.fromkeys(_values(arguments[given].metavar), "") if given < len(arguments) else {}


def _values(metavar: str) -> list[str]:
    """The choices that a metavar lists. A word in capitals stands for a kind of value."""
    values = []
    for choice in metavar.split("|"):
        if choice == "PLUGIN":
            values += _plugin_names()
        elif choice == "FORMAT":
            from vstpreset.migration.options import OUTPUT_FORMATS

            values += OUTPUT_FORMATS
        elif choice == choice.lower():
            values.append(choice)
    return values


def _plugin_names() -> list[str]:
    """The installed plugins' names, as far as they are known without loading any."""
    from vstpreset.library import Library

    names: set[str] = set()
    with contextlib.suppress(Error):
        for module in Library().modules():
            if module.loadable:
                names.update([plugin.name for plugin in module.classes] or [module.name])
    return sorted(names)
