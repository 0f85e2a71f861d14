"""Taking a preset's edited tags into the index at once, without walking its folder."""

import os
import sqlite3
from array import array

from vstpreset.library.index.changes import ReadTask
from vstpreset.library.index.rows import read_rows


def read_tags_again(db: sqlite3.Connection, preset: int, path: str, encoding: str) -> None:
    """Update the rows of a file of one preset. Call within a transaction.

    The file keeps its old stamp, so the next refresh reads it too and does all that is left.
    """
    folder, name = os.path.split(path)
    nothing = array("q", [0])
    rows = read_rows([ReadTask(0, folder, False, encoding, name, nothing, nothing)])
    if len(rows.presets) != 1:
        return
    db.execute("UPDATE presets SET info = ? WHERE id = ?", (rows.presets[0][-1], preset))
    db.execute(
        "UPDATE preset_words SET (name, instrument, style, character, category, other)"
        " = (?,?,?,?,?,?) WHERE rowid = ?",
        (*rows.words[0][1:], preset),
    )
