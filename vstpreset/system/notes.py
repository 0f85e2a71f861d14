"""Things to tell the user. Code acts on their codes, and only the edge turns them into words."""

import functools
import string
from collections.abc import Iterable, Mapping
from typing import NamedTuple

_FLAGS = {
    "destination": "-o",
    "from_format": "--from",
    "plugin_class": "--class",
    "class_name": "--class",
}


class Option(NamedTuple):
    """A keyword of the library, which the commands have as a flag."""

    name: str
    value: str = ""
    """The one to try, if there is one. `True` stands for a switch."""

    @property
    def flag(self) -> str:
        flag = _FLAGS.get(self.name) or "--" + self.name.replace("_", "-")
        return flag if self.value in ("", "True") else f"{flag} {self.value}"

    def __str__(self) -> str:
        if not self.value:
            return f"`{self.name}`"
        is_bare = self.value == "True" or self.value.isdigit() or self.value.isupper()
        return f"{self.name}={self.value if is_bare else repr(self.value)}"


class Command(NamedTuple):
    """Advice that names a command's flags, and what the library says in its place."""

    advice: str
    otherwise: str = ""

    def __str__(self) -> str:
        return self.otherwise


class Note(str):
    """One thing to tell the user: a `code`, its `facts`, and the `options` that may help.

    As a string, it is worded for a caller of the library. The template is never an f-string:
    `{count}` in it is a fact, which may be another note, and `{@settle=2}` is an option.
    """

    code: str
    facts: Mapping[str, object]
    _template: str

    def __new__(cls, code: str, template: str, /, **facts: object) -> "Note":
        return _note(_worded(template, facts, False, {}), code, template, facts)

    def __reduce__(self) -> tuple[object, ...]:
        return _note, (str(self), self.code, self._template, self.facts)

    def __repr__(self) -> str:
        return f"Note({self.code!r}, {str(self)!r})"

    @classmethod
    def of(cls, text: str, code: str) -> "Note":
        """The text itself if it is a note, else a note with this code."""
        return text if isinstance(text, Note) else _note(text, code, "{text}", {"text": text})

    @classmethod
    def joining(cls, notes: Iterable["Note"]) -> "Note":
        """One sentence of them all, with the code of the first."""
        facts = {f"_{number}": note for number, note in enumerate(notes)}
        if len(facts) == 1:
            return facts["_0"]
        template = "; ".join(f"{{{name}}}" for name in facts)
        return cls(facts["_0"].code if facts else "", template, **facts)

    def without_full_stop(self) -> "Note":
        """The note as a clause, for more to follow."""
        facts = dict(self.facts)
        for _, last, _, _ in _parsed(self._template)[-1:]:
            if isinstance(last, str) and isinstance(fact := facts[last], str):
                facts[last] = (
                    fact.without_full_stop() if isinstance(fact, Note) else fact.rstrip(".")
                )
        return Note(self.code, self._template.rstrip("."), **facts)

    @functools.cached_property
    def _with_flags(self) -> str:
        return _worded(self._template, self.facts, True, {})

    @property
    def options(self) -> tuple[Option, ...]:
        found: list[Option] = []
        for _, field, _, _ in _parsed(self._template):
            fact = self.facts.get(field) if isinstance(field, str) else field
            found += fact.options if isinstance(fact, Note) else ()
            found += [fact] if isinstance(fact, Option) else ()
        return tuple(dict.fromkeys(found))


def with_flags(text: str, **replaced: object) -> str:
    """A note as the commands word it, with some facts `replaced`. Other text stays as it is."""
    if not isinstance(text, Note):
        return text
    return _worded(text._template, text.facts, True, replaced) if replaced else text._with_flags


def _note(text: str, code: str, template: str, facts: Mapping[str, object]) -> Note:
    note = str.__new__(Note, text)
    note.code, note._template, note.facts = code, template, facts
    return note


def _worded(
    template: str, facts: Mapping[str, object], has_flags: bool, replaced: Mapping[str, object]
) -> str:
    words = []
    for literal, field, is_quoted, spec in _parsed(template):
        fact = replaced.get(field, facts[field]) if isinstance(field, str) else field or ""
        if has_flags and isinstance(fact, Note):
            fact = with_flags(fact, **replaced)
        elif has_flags and isinstance(fact, Option | Command):
            fact = fact.flag if isinstance(fact, Option) else fact.advice
        words += [literal, repr(fact) if is_quoted else format(fact, spec)]
    return "".join(words)


@functools.cache
def _parsed(template: str) -> list[tuple[str, str | Option | None, bool, str]]:
    """Each piece of literal text with the field after it, whether that has `!r`, and its format."""
    return [
        (
            literal,
            Option(*field[1:].split("=")) if field and field[0] == "@" else field,
            conversion == "r",
            spec or "",
        )
        for literal, field, spec, conversion in string.Formatter().parse(template)
    ]
