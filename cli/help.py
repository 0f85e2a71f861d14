"""Lays out `--help`. Click's classes are `Any` here, since Typer now keeps them private."""

from collections.abc import Iterator
from typing import Any, TypeAlias

from . import fitting, output
from .commands import COMMANDS
from .help_topics import EXAMPLES, JOBS, OWN_PURPOSES, PURPOSES
from .terminal import Terminal

_PIPE = Terminal(80, False, "ascii")
_MOST_COLUMNS = 100
_LONGEST_TERM = 24

_Sections: TypeAlias = dict[str, list[tuple[str, str]]]


def help_text(context: Any) -> str:
    terminal = output.terminal or _PIPE
    terminal = terminal._replace(columns=min(terminal.columns, _MOST_COLUMNS))
    return "\n".join(_lines(context, terminal))


def _lines(context: Any, terminal: Terminal) -> Iterator[str]:
    command = context.command
    parameters = command.get_params(context)
    arguments = [each for each in parameters if each.param_type_name == "argument"]
    options = [each for each in parameters if each not in arguments]
    if context.parent is None:
        name, usage = "vstpreset", ["COMMAND"]
        sections = {job: [(each, COMMANDS[each]) for each in names] for job, names in JOBS.items()}
        sections["Options"] = list(map(_entry, options))
    else:
        name, usage = command.name, [each.metavar for each in arguments]
        usage += [f"{min(each.opts, key=len)} {each.metavar}" for each in options if each.required]
        sections = {"Arguments": [(each.metavar.strip("[.]"), each.help) for each in arguments]}
        sections |= _by_purpose(name, options)
    yield " ".join([terminal.paint("Usage:", "heading"), context.command_path, *usage, "[OPTIONS]"])
    paragraphs = [COMMANDS.get(name, ""), *(command.help or "").split("\n\n")]
    for paragraph in filter(None, paragraphs):
        yield ""
        yield from fitting.wrap(" ".join(paragraph.split()), terminal.columns)
    yield from _sections(sections, terminal)
    # Last, since the end is what stays on the screen.
    yield ""
    yield terminal.paint("Examples:", "heading")
    for purpose, example in EXAMPLES[name].items():
        yield from ("  " + line for line in fitting.wrap(f"{purpose}:", terminal.columns - 2))
        yield "    " + terminal.paint(f"vstpreset {example}", "command")


def _by_purpose(name: str, options: list[Any]) -> _Sections:
    waiting = {max(each.opts, key=len): _entry(each) for each in options}
    sections = {
        purpose: [waiting.pop(flag) for flag in flags.split() if flag in waiting]
        for purpose, flags in (OWN_PURPOSES.get(name, {}) | PURPOSES).items()
    }
    return {"Options": list(waiting.values())} | sections


def _entry(option: Any) -> tuple[str, str]:
    flags = ", ".join([*sorted(option.opts, key=len), *option.secondary_opts])
    if "--help" in option.opts:
        return flags, "Show this help."
    if option.is_flag:
        return flags, option.help
    text, default = option.help, option.default
    if default and "Default:" not in text:
        text += f" Default: {default:g}." if isinstance(default, float) else f" Default: {default}."
    return f"{flags} {option.metavar}", text


def _sections(sections: _Sections, terminal: Terminal) -> Iterator[str]:
    terms = [term for entries in sections.values() for term, _ in entries]
    longest = min(_LONGEST_TERM, terminal.columns // 3)
    margin = max(len(term) for term in terms if len(term) <= longest) + 4
    for title, entries in sections.items():
        if entries:
            yield ""
            yield terminal.paint(f"{title}:", "heading")
        for term, text in entries:
            lines = fitting.wrap(text, terminal.columns - margin)
            beside = " " * (margin - 2 - len(term)) + lines.pop(0) if len(term) <= longest else ""
            yield "  " + terminal.paint(term, "command") + beside
            yield from (" " * margin + line for line in lines)
