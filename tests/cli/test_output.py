import json

from vstpreset.cli import output
from vstpreset.system.notes import Note


def test_json_words_notes_with_flags_at_any_depth(capsys):
    note = Note("slow", "add {@settle=2}")
    output.emit_json({"message": note, "parts": [{"warnings": (note, "settle=2")}], "size": None})
    assert json.loads(capsys.readouterr().out) == {
        "message": "add --settle 2",
        "parts": [{"warnings": ["add --settle 2", "settle=2"]}],
        "size": None,
    }
