"""Every change to the indexed presets. Each method leaves the index usable."""

import functools
import os
import sqlite3
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from vstpreset.format.plugin_class import PluginClass
from vstpreset.library.index.changes import FolderRow
from vstpreset.library.index.database import next_id, transaction
from vstpreset.library.index.known_names import Names
from vstpreset.library.index.labels import Label, Labeller, load_labels
from vstpreset.library.index.roots import Root
from vstpreset.system.names import collision_key

if TYPE_CHECKING:
    from vstpreset.library.index.rows import LabelKey, Rows

_DOOMED_PRESETS = "SELECT id FROM presets WHERE file IN doomed"


class IndexWriter:
    """For use by the sole indexer, which is what makes it safe to choose ids here."""

    def __init__(
        self, db: sqlite3.Connection, installed: Sequence[PluginClass], roots: Sequence[Root]
    ) -> None:
        self._db, self._installed, self._roots = db, installed, roots
        db.execute("CREATE TEMP TABLE IF NOT EXISTS doomed (file INTEGER PRIMARY KEY)")

    def save_folders(self, folders: Sequence[FolderRow]) -> None:
        if folders:
            with transaction(self._db):
                self._unsettle()
                self._db.executemany("REPLACE INTO folders VALUES (?,?,?,?,?,?,?,?)", folders)

    def add(self, batches: Sequence["Rows"]) -> None:
        db = self._db
        with transaction(db):
            self._unsettle()
            if replaced := [file for rows in batches for file in rows.replaced]:
                self._delete_files(replaced)
            first_file, first_preset = next_id(db, "files"), next_id(db, "presets")
            for rows in batches:
                labels = [self._label(key) for key in rows.labels]
                db.executemany(f"INSERT INTO files VALUES ({first_file}+?,?,?,?,?)", rows.files)
                db.executemany(f"INSERT INTO problems VALUES ({first_file}+?,?,?)", rows.problems)
                db.executemany(
                    f"INSERT INTO presets VALUES ({first_preset}+?,{first_file}+?,?,?,?,?,?)",
                    [(a, b, labels[label], c, d, e, f) for a, b, label, c, d, e, f in rows.presets],
                )
                db.executemany(
                    "INSERT INTO preset_words"
                    " (rowid, name, instrument, style, character, category, other)"
                    f" VALUES ({first_preset}+?,?,?,?,?,?,?)",
                    rows.words,
                )
                first_file += len(rows.files)
                first_preset += len(rows.presets)

    def remove(self, files: Iterable[int], folders: Iterable[int]) -> None:
        """Remove files and folders. Call within a transaction."""
        self._unsettle()
        self._delete_files(files)
        self._db.executemany("DELETE FROM folders WHERE id = ?", zip(folders))
        # A folder's id may be given out again, and must not inherit labels.
        self._drop_unused_labels()

    def settle(self, signature: str) -> None:
        """Work out what depends on the whole: names from other presets, and which hide which."""
        db = self._db
        if db.execute("SELECT value FROM state WHERE name = 'settled'").fetchone() == (signature,):
            return
        with transaction(db):
            self._drop_unused_labels()
            self._rename()
            self._find_shadows()
            db.execute("REPLACE INTO state VALUES ('settled', ?)", (signature,))

    def _unsettle(self) -> None:
        self._db.execute("DELETE FROM state WHERE name = 'settled'")

    def _delete_files(self, files: Iterable[int]) -> None:
        db = self._db
        db.executemany("INSERT INTO doomed VALUES (?)", zip(files))
        db.execute(f"DELETE FROM preset_words WHERE rowid IN ({_DOOMED_PRESETS})")
        db.execute(f"DELETE FROM shadows WHERE preset IN ({_DOOMED_PRESETS})")
        db.execute("DELETE FROM presets WHERE file IN doomed")
        db.execute("DELETE FROM problems WHERE file IN doomed")
        db.execute("DELETE FROM files WHERE id IN doomed")
        db.execute("DELETE FROM doomed")

    @functools.cached_property
    def _provisional(self) -> Labeller:
        """A labeller that knows of no other preset. Its names last until `settle`."""
        return Labeller(self._installed, self._roots)

    def _label(self, key: "LabelKey") -> int:
        db = self._db
        row = db.execute(
            "SELECT id FROM labels WHERE (folder, format, plugin_format, plugin_id,"
            " info_vendor, info_plugin, info_category, class_hash) IS (?,?,?,?,?,?,?,?)",
            key,
        ).fetchone()
        if row is None:
            path, location = db.execute(
                "SELECT path, location FROM folders WHERE id = ?", key[:1]
            ).fetchone()
            label = Label(os.fsdecode(path), location, key[1], key[3], Names(*key[4:7]), key[7])
            names, words = self._provisional.name(label)
            row = (next_id(db, "labels"),)
            db.execute(
                "INSERT INTO labels VALUES (?,?,?,?,?,?,?,?,?,?,?,?)",
                (*row, *key[:7], *names, label.class_hash),
            )
            self._save_words(row[0], words)
        return int(row[0])

    def _save_words(self, label: int, words: Sequence[str]) -> None:
        self._db.execute(
            "INSERT INTO label_words (rowid, vendor, plugin, category, folder) VALUES (?,?,?,?,?)",
            (label, *words),
        )

    def _drop_unused_labels(self) -> None:
        unused = (
            "SELECT id FROM labels WHERE NOT EXISTS (SELECT 1 FROM presets WHERE label = labels.id)"
        )
        self._db.execute(f"DELETE FROM label_words WHERE rowid IN ({unused})")
        self._db.execute(f"DELETE FROM labels WHERE id IN ({unused})")

    def _rename(self) -> None:
        db = self._db
        labels = load_labels(db)
        labeller = Labeller(self._installed, self._roots, list(labels.values()))
        changed = []
        for label, *held in db.execute(
            "SELECT l.id, l.vendor, l.plugin, l.category, w.* FROM labels l"
            " JOIN label_words w ON w.rowid = l.id"
        ):
            names, words = labeller.name(labels[label])
            if [*names, *words] != held:
                changed.append((label, names, words))
        for label, names, words in changed:
            db.execute(
                "UPDATE labels SET (vendor, plugin, category) = (?,?,?) WHERE id = ?",
                (*names, label),
            )
            db.execute("DELETE FROM label_words WHERE rowid = ?", (label,))
            self._save_words(label, words)

    def _find_shadows(self) -> None:
        self._db.create_function("collision_key", 1, collision_key, deterministic=True)
        self._db.execute("DELETE FROM shadows")
        self._db.execute(
            """
            WITH ranked AS (
                SELECT labels.id AS label, plugin_id, rank
                FROM labels JOIN folders ON folders.id = labels.folder
                WHERE plugin_id != '' AND NOT offline
            ), compared AS (
                SELECT id,
                    rank < max(rank) OVER alike AS hides,
                    rank > min(rank) OVER alike AS hidden
                FROM ranked CROSS JOIN presets USING (label)
                WHERE plugin_id IN (
                    SELECT plugin_id FROM ranked GROUP BY 1 HAVING min(rank) < max(rank)
                )
                WINDOW alike AS (PARTITION BY plugin_id, collision_key(name))
            )
            INSERT INTO shadows SELECT * FROM compared WHERE hides OR hidden
            """
        )
