"""What a result or an error says, by its notes and not by their wording."""

from collections import ChainMap

from vstpreset.system.notes import Note


def _with_nested(notes):
    for note in notes:
        yield note
        yield from _with_nested(fact for fact in note.facts.values() if isinstance(fact, Note))


def codes(said):
    """The codes of its notes in order, with those of the notes that they quote."""
    return [note.code for note in _with_nested(said.notes)]


def facts(said, code):
    """The facts of its notes with this code, of which there has to be one."""
    assert code in codes(said), said.notes
    return ChainMap(*(note.facts for note in _with_nested(said.notes) if note.code == code))


def options(said):
    """The keywords that its notes suggest."""
    return {option.name for note in said.notes for option in note.options}
