"""The SQLite file, its format version, and the steps from each version to the next."""

import sqlite3
from pathlib import Path

from spp_core.errors import InputError

# Step n turns format n into n + 1. Add one whenever a record or a stored array changes its form.
MIGRATIONS = [
    """
    CREATE TABLE records (
        kind TEXT NOT NULL,
        id TEXT NOT NULL,
        body TEXT NOT NULL,
        PRIMARY KEY (kind, id)
    );
    """,
    "",  # The records stay. Array files are of format 2 from here on, and older ones are read too.
]


def open_database(path: Path) -> sqlite3.Connection:
    """Raises an `InputError`, and changes nothing, if the file is damaged or too new."""
    database = None
    try:
        database = sqlite3.connect(path, check_same_thread=False, isolation_level=None)
        _check(database, path)
        database.execute("PRAGMA journal_mode = WAL")
        database.execute("PRAGMA synchronous = NORMAL")
        for version in range(_version(database), len(MIGRATIONS)):
            step = f"BEGIN; {MIGRATIONS[version]} PRAGMA user_version = {version + 1}; COMMIT;"
            database.executescript(step)
    except (sqlite3.Error, InputError) as error:
        if database:
            database.close()
        if isinstance(error, sqlite3.OperationalError):
            raise InputError(f"{path} cannot be opened: {error}.") from error
        if isinstance(error, sqlite3.Error):
            raise InputError(
                f"{path} is damaged ({error}). Restore it from a backup, or use another --data-dir."
            ) from error
        raise
    return database


def _check(database: sqlite3.Connection, path: Path) -> None:
    if _version(database) > len(MIGRATIONS):
        raise InputError(
            f"{path.parent} was written by a newer SPP Explorer (format {_version(database)}; this "
            f"one reads up to {len(MIGRATIONS)}). Upgrade, or use another --data-dir."
        )
    if (verdict := database.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
        raise sqlite3.DatabaseError(" ".join(verdict.split()))


def _version(database: sqlite3.Connection) -> int:
    return int(database.execute("PRAGMA user_version").fetchone()[0])
