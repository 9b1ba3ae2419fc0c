"""One server's hold on a data folder."""

import logging
import secrets
import shutil
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Generic, TypeVar

from filelock import FileLock, Timeout
from pydantic import BaseModel, ValidationError

from spp_backend.errors import Refusal
from spp_backend.storage.database import open_database
from spp_core.errors import InputError

Record = TypeVar("Record", bound=BaseModel)
log = logging.getLogger("spp")


def new_id() -> str:
    return secrets.token_hex(6)


class Store:
    def __init__(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self._hold = FileLock(folder / "spp.lock", thread_local=False)
        try:
            self._hold.acquire(blocking=False)
            self._database = open_database(folder / "spp.sqlite")
        except Timeout:
            raise InputError(
                f"Another server is already using {folder}. Stop it, or use another --data-dir."
            ) from None
        except InputError:
            self._hold.release()
            raise
        self._writing = threading.RLock()
        self._tables: dict[str, RecordTable[Any]] = {}
        self.incoming = folder / "spp-incoming"
        """For uploads that have not been accepted yet. Emptied at each start."""
        shutil.rmtree(self.incoming, ignore_errors=True)
        self.incoming.mkdir(exist_ok=True)

    def table(self, kind: str, model: type[Record]) -> "RecordTable[Record]":
        """The records of one kind. A field added to `model` later needs a default."""
        with self._writing:
            if kind not in self._tables:
                self._tables[kind] = RecordTable(
                    kind, model, self.folder, self._database, self._writing
                )
            return self._tables[kind]

    def close(self) -> None:
        with self._writing:
            self._database.close()
        self._hold.release()


class RecordTable(Generic[Record]):
    """Records by id, each with a folder for its files. They are read from memory."""

    def __init__(
        self,
        kind: str,
        model: type[Record],
        root: Path,
        database: sqlite3.Connection,
        writing: threading.RLock,
    ) -> None:
        self._kind, self._root = kind, root / f"{kind}s"
        self._database, self._writing = database, writing
        self._records: dict[str, Record] = {}
        query = "SELECT id, body FROM records WHERE kind = ? ORDER BY rowid"
        for id, body in database.execute(query, (kind,)):
            try:
                self._records[id] = model.model_validate_json(body)
            except ValidationError:
                log.error("The record of %s %s is damaged, and is left out.", kind, id)

    def find(self, id: str) -> Record | None:
        return self._records.get(id)

    def get(self, id: str) -> Record:
        record = self.find(id)
        if record is None:
            raise Refusal(404, f"There is no {self._kind} with the id {id[:40]!r}.")
        return record

    def all(self) -> list[Record]:
        """Newest first."""
        return list(self._records.values())[::-1]

    def put(self, id: str, record: Record) -> Record:
        with self._writing:
            self._database.execute(
                "INSERT INTO records VALUES (?, ?, ?) "
                "ON CONFLICT (kind, id) DO UPDATE SET body = excluded.body",
                (self._kind, id, record.model_dump_json(round_trip=True)),
            )
            return self.remember(id, record)

    def remember(self, id: str, record: Record) -> Record:
        """Keep a record in memory only, when the disk will not take it."""
        self._records[id] = record
        return record

    def delete(self, id: str) -> None:
        """The files go first, since a full disk has no room to note a deletion."""
        if self.find(id) is None:
            return
        shutil.rmtree(self.folder(id), ignore_errors=True)
        with self._writing:
            query = "DELETE FROM records WHERE kind = ? AND id = ?"
            self._database.execute(query, (self._kind, id))
            self._records.pop(id, None)

    def folder(self, id: str) -> Path:
        return self._root / id

    @contextmanager
    def creating(self) -> Iterator[str]:
        """A new id, with its folder. If anything goes wrong, no trace is left."""
        id = new_id()
        self.folder(id).mkdir(parents=True)
        try:
            yield id
        except BaseException:
            shutil.rmtree(self.folder(id), ignore_errors=True)
            raise
