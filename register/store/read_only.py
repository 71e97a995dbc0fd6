"""Opening a database in order to examine it, which must change no byte of it."""

import shutil
import sqlite3
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from register.kernel.errors import Unavailable, Unreadable
from register.store import schema
from register.store.database import Database, Row
from register.store.sqlite import LOCK_TIMEOUT_SECONDS, SQLite

ATTEMPTS = 5


def connect(url: str) -> Database:
    """Like `schema.connect`, but any write fails."""
    database = schema.connect(url)
    if isinstance(database, SQLite):
        return ReadOnlySQLite(database.path)
    from register.store.read_only_postgresql import ReadOnlyPostgreSQL  # psycopg is slow to import

    return ReadOnlyPostgreSQL(url)


class _Files(NamedTuple):
    """The inode, size and time of change of a database and of each file beside it. None for one that is absent."""

    main: tuple[int, int, int] | None
    wal: tuple[int, int, int] | None
    shm: tuple[int, int, int] | None
    journal: tuple[int, int, int] | None

    @classmethod
    def at(cls, path: Path) -> "_Files":
        return cls(*(_stamp(f"{path}{suffix}") for suffix in ("", "-wal", "-shm", "-journal")))

    @property
    def can_be_shared(self) -> bool:
        """Whether a server has them open, or had when it died. SQLite would delete the log of an empty file."""
        return bool(self.main and self.main[1] and self.wal and self.shm and not self.journal)


def _stamp(path: str) -> tuple[int, int, int] | None:
    with suppress(FileNotFoundError, NotADirectoryError):
        found = Path(path).stat()
        return found.st_ino, found.st_size, found.st_mtime_ns
    return None


class _Unlocked(sqlite3.Connection):
    """It reads a file that nobody had open, and so takes no lock."""

    path: str
    stamp: tuple[int, int, int] | None

    def close(self) -> None:
        super().close()
        if _stamp(self.path) != self.stamp:
            raise Unavailable(f"{self.path} was opened and changed while it was being read. Try again.")


class ReadOnlySQLite(SQLite):
    """For one thread. SQLite's own `mode=ro` is not enough: it still creates and rewrites the files beside a database.

    | The files                            | How they are read                                                    |
    | A log and its index, live or crashed | Under SQLite's locks, with the index rebuilt in memory if it is dead |
    | The database alone                   | As immutable. If a server then starts, the query is asked again      |
    | Anything else, which needs recovery  | From a copy in the temporary folder                                  |
    """

    read_only = True

    def __init__(self, path: Path) -> None:
        super().__init__(path.resolve())  # the log lies beside the file itself, and not beside a link to it
        self._files = _Files.at(self.path)
        self._copies: TemporaryDirectory[str] | None = None

    def connect(self) -> sqlite3.Connection:
        self._look_again()
        files, uri = self._files, self.path.as_uri()
        if not self.path.is_file():
            return super().connect()  # which says so
        if files.can_be_shared:
            return _open(f"{uri}?mode=ro&readonly_shm=1")
        if files.wal or files.journal:
            return _open(f"{self._copy().as_uri()}?mode=rw")
        connection = _open(f"{uri}?immutable=1", _Unlocked)
        assert isinstance(connection, _Unlocked)
        connection.path, connection.stamp = str(self.path), files.main
        return connection

    def query(self, sql: str, parameters: Sequence[Any] = ()) -> list[Row]:
        for _ in range(ATTEMPTS):
            try:
                rows = super().query(sql, parameters)
            except (Unavailable, Unreadable):
                if not self._look_again():
                    raise
            else:
                if self._files.can_be_shared or not self._look_again():
                    return rows
        raise Unavailable(f"{self.path} keeps being opened and closed by another program. Try again.")

    def close(self) -> None:
        while self._idle:
            sqlite3.Connection.close(self._idle.pop())  # each of its queries was checked as it ended
        if self._copies:
            self._copies.cleanup()
            self._copies = None

    def _look_again(self) -> bool:
        """Whether the files have changed, in which case they are opened afresh."""
        was, self._files = self._files, _Files.at(self.path)
        if changed := was != self._files:
            self.close()
        return changed

    def _copy(self) -> Path:
        if not self._copies:
            self._copies = TemporaryDirectory(prefix="tsr-")
            for suffix in ("", "-wal", "-journal"):
                with suppress(FileNotFoundError):
                    shutil.copyfile(f"{self.path}{suffix}", Path(self._copies.name, f"copy{suffix}"))
        return Path(self._copies.name, "copy")


def _open(uri: str, kind: type[sqlite3.Connection] = sqlite3.Connection) -> sqlite3.Connection:
    connection = sqlite3.connect(uri, LOCK_TIMEOUT_SECONDS, isolation_level=None, factory=kind, uri=True)
    connection.execute("PRAGMA query_only = ON")
    return connection
