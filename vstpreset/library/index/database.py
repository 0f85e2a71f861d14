"""Opening the index, writing to it safely, and saying what is wrong with it."""

import contextlib
import itertools
import os
import sqlite3
import time
from collections.abc import Callable, Iterator

from vstpreset.library.errors import LibraryError
from vstpreset.library.index import schema
from vstpreset.system.errors import Error, FileError
from vstpreset.system.files import local_path, system_path
from vstpreset.system.notes import Note
from vstpreset.system.paths import true_path

# How long to wait for another process's transaction.
BUSY_SECONDS = 60

_START_AGAIN = "move it away or delete it, then run `vstpreset index` with your folders again"
_NOT_OURS = Note(
    "not-an-index",
    "this is another program's database, not a preset index; name another file with {@db}",
)
_NEWER = (
    "a newer vstpreset made this index (version {version}; this one reads up to {known}); "
    "upgrade vstpreset, or name another file with {@db}"
)


@contextlib.contextmanager
def opened(path: str, *, create: bool = False) -> Iterator[sqlite3.Connection]:
    """The index at its current version. One that is missing and not to be created is empty."""
    try:
        if os.path.isdir(path):
            raise LibraryError("the index must be a file, and this is a folder", path=path)
        if create:
            _make_folder(path)
        target = system_path(path) if create or os.path.exists(system_path(path)) else ":memory:"
        connection = sqlite3.connect(target, timeout=BUSY_SECONDS, isolation_level=None)
        with contextlib.closing(connection), _blaming_damage(connection):
            _migrate(connection, path)
            # With a write-ahead log, a power cut can then cost the last commits but not the index.
            connection.execute("PRAGMA synchronous = NORMAL")
            yield connection
    except sqlite3.DatabaseError as error:
        raise LibraryError(_explain(error), path=path) from error


@contextlib.contextmanager
def reading(path: str) -> Iterator[sqlite3.Connection]:
    """The index as it is at one moment, whatever a refresh does meanwhile."""
    with opened(path) as db:
        db.execute("BEGIN")
        yield db


@contextlib.contextmanager
def transaction(db: sqlite3.Connection) -> Iterator[None]:
    db.execute("BEGIN IMMEDIATE")
    with db:
        yield


@contextlib.contextmanager
def sole_indexer(path: str, on_wait: Callable[[], None] | None = None) -> Iterator[None]:
    """Wait until no other process refreshes this index. Searches and scans do not wait.

    The lock is SQLite's on an empty file, so it works wherever the index does and ends with
    its process.
    """
    lock_file = system_path(true_path(path) + "-lock")
    with contextlib.closing(sqlite3.connect(lock_file, timeout=0.1, isolation_level=None)) as lock:
        while not _try(lock, "PRAGMA journal_mode = OFF", "BEGIN IMMEDIATE"):
            if on_wait:
                on_wait()
                on_wait = None
        yield


def own_files(db: sqlite3.Connection) -> list[str]:
    """The index's files. Never open one: on POSIX, closing it drops this process's locks."""
    (path,) = db.execute("SELECT CAST(file AS BLOB) FROM pragma_database_list").fetchone()
    real = true_path(os.fsdecode(path))
    return [real + suffix for suffix in ("", "-wal", "-shm", "-lock")] if path else []


def stored(path: str) -> str | bytes:
    """A path as SQLite can hold it. `restored` gives it back."""
    if not path.isascii():
        try:
            path.encode()
        except UnicodeEncodeError:
            return os.fsencode(path)
    return path


def restored(path: str | bytes) -> str:
    """The path that `stored` was given, also if the index was made under another locale."""
    return local_path(os.fsdecode(path))


def next_id(db: sqlite3.Connection, table: str) -> int:
    return int(db.execute(f"SELECT coalesce(max(id), 0) + 1 FROM {table}").fetchone()[0])


@contextlib.contextmanager
def _blaming_damage(db: sqlite3.Connection) -> Iterator[None]:
    """Damage can also show as a value of the wrong type, or a message that is not text."""
    try:
        yield
    except (ValueError, TypeError, LookupError, AttributeError) as error:
        if isinstance(error, Error) or _is_sound(db):
            raise
        raise sqlite3.DatabaseError("it fails an integrity check") from error


def _is_sound(db: sqlite3.Connection) -> bool:
    """Whether it is whole. SQLite's own check misses a garbled declaration, and our references."""
    with contextlib.closing(sqlite3.connect(":memory:")) as fresh:
        for statement in itertools.chain(*schema.MIGRATIONS):
            fresh.execute(statement)
        expected = _declarations(fresh)
    try:
        return (
            db.execute("PRAGMA integrity_check(1)").fetchall() == [("ok",)]
            and _declarations(db) >= expected
            and not any(db.execute(f"SELECT 1 FROM {rows}").fetchone() for rows in schema.ORPHANS)
        )
    except UnicodeDecodeError:  # SQLite's message quotes the damage
        return False


def _declarations(db: sqlite3.Connection) -> set[bytes]:
    rows = db.execute("SELECT CAST(sql AS BLOB) FROM sqlite_master WHERE sql IS NOT NULL")
    return {b"".join(sql.split()) for (sql,) in rows}


def _make_folder(path: str) -> None:
    try:
        os.makedirs(system_path(os.path.dirname(path)), exist_ok=True)
    except OSError as error:
        raise FileError.wrapping(error, "make a folder for the index", path) from error


def _migrate(db: sqlite3.Connection, path: str) -> None:
    if _version(db, path) == len(schema.MIGRATIONS):
        return
    # SQLite does not wait for the lock that this switch needs.
    deadline = time.monotonic() + BUSY_SECONDS
    while not _try(db, "PRAGMA journal_mode = WAL") and time.monotonic() < deadline:
        time.sleep(0.02)
    with transaction(db):
        for migration in schema.MIGRATIONS[_version(db, path) :]:
            for statement in migration:
                db.execute(statement)
        db.execute(f"PRAGMA application_id = {schema.APPLICATION_ID}")
        db.execute(f"PRAGMA user_version = {len(schema.MIGRATIONS)}")


def _version(db: sqlite3.Connection, path: str) -> int:
    application, version, tables = db.execute(
        "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_master)"
        " FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if application != schema.APPLICATION_ID and (application or version or tables):
        raise LibraryError(_NOT_OURS, path=path)
    if version > (known := len(schema.MIGRATIONS)):
        raise LibraryError(Note("newer-index", _NEWER, version=version, known=known), path=path)
    return int(version)


def _try(db: sqlite3.Connection, *statements: str) -> bool:
    """Whether they ran. They do not while another process holds the lock."""
    try:
        for statement in statements:
            db.execute(statement)
    except sqlite3.OperationalError as error:
        if _code(error) != sqlite3.SQLITE_BUSY:
            raise
        return False
    return True


def _code(error: sqlite3.Error) -> int:
    return int(getattr(error, "sqlite_errorcode", 0)) & 0xFF


def _explain(error: sqlite3.DatabaseError) -> Note:
    status = _code(error)
    if status == sqlite3.SQLITE_NOTADB:
        code = "not-an-index"
        template = (
            "the file is not a preset index, or is damaged, and was left as it is; "
            "name another file with {@db}, or {again}"
        )
    elif status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        code = "locked-index"
        template = "another program keeps the index locked; close it and try again"
    elif status in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
        code = "full-disk"
        template = "cannot use the index ({error}); check that its disk has room, then try again"
    elif status in (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_PERM):
        code = "read-only-index"
        template = (
            "cannot use the index ({error}); it and its folder must be writable, "
            "or name another file with {@db}"
        )
    elif "no such module" in str(error):  # SQLite has no status of its own for this
        code = "no-fts5"
        template = "this Python's SQLite lacks FTS5; use a Python from python.org or your system's"
    else:
        code = "damaged-index"
        template = "the index is damaged ({error}) and was left as it is; {again}"
    return Note(code, template, error=str(error), again=_START_AGAIN)
