"""SQLite: one file, shared safely by the threads and processes of one machine."""

import logging
import os
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from time import monotonic, sleep
from typing import Any

import msgspec

from register.kernel.errors import RegisterError, Unavailable, Unreadable
from register.store.database import Clash, Database, Row, Transaction

LOCK_TIMEOUT_SECONDS = 3.0
IDLE_CONNECTIONS = 16
LOG_BYTES = 4 * 1024 * 1024  # of write-ahead log, beyond which it is folded into the file
LOOK_EVERY_SECONDS = 0.02
logger = logging.getLogger(__name__)


def patiently(connection: sqlite3.Connection, sql: str, seconds: float) -> None:
    """Waits for a lock. SQLite's own wait is deaf to Ctrl-C, and is skipped when two set the journal mode at once."""
    deadline = monotonic() + seconds
    while True:
        try:
            connection.execute(sql).fetchall()
            return
        except sqlite3.OperationalError as error:
            if not error.sqlite_errorname.startswith("SQLITE_BUSY") or monotonic() > deadline:
                raise
        sleep(0.01)


class _Transaction:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def query(self, sql: str, parameters: Sequence[Any] = ()) -> list[Row]:
        return self._connection.execute(sql, parameters).fetchall()

    def many(self, sql: str, rows: Iterable[Sequence[Any]]) -> None:
        self._connection.executemany(sql, rows)


class SQLite(Database):
    dialect = "sqlite"

    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        self._log = f"{os.path.realpath(path)}-wal"
        self._idle: list[sqlite3.Connection] = []
        self._next_look = 0.0

    def create(self) -> None:
        """Makes the file if there is none, readable by its owner alone: it holds Private Numbers."""
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            if not self.path.exists():
                self.path.touch(mode=0o600)
        except OSError as error:
            raise Unavailable(f"Cannot create {self.path}: {error.strerror}.") from error
        with self._connection() as connection:
            patiently(connection, "PRAGMA journal_mode = WAL", LOCK_TIMEOUT_SECONDS)

    def connect(self) -> sqlite3.Connection:
        if not self.path.is_file():
            raise Unreadable(f"There is no database at {self.path}. Name yours with --database, or run `tsr init`.")
        uri = self.path.as_uri() + "?mode=rw"
        connection = sqlite3.connect(uri, LOCK_TIMEOUT_SECONDS, isolation_level=None, check_same_thread=False, uri=True)
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute("PRAGMA fullfsync = ON")  # macOS flushes the drive's cache only when asked
        connection.execute("PRAGMA wal_autocheckpoint = 0")  # see `_fold_log`
        connection.execute(f"PRAGMA journal_size_limit = {LOG_BYTES}")  # so that the log's size shows how full it is
        return connection

    def query(self, sql: str, parameters: Sequence[Any] = ()) -> list[Row]:
        with self._connection() as connection:
            return connection.execute(sql, parameters).fetchall()

    @contextmanager
    def transaction(self) -> Iterator[Transaction]:
        with self._connection() as connection:
            connection.execute("BEGIN IMMEDIATE")
            with connection:
                yield _Transaction(connection)

    def _last(self, column: str, streams: Sequence[str]) -> dict[str, Any]:
        # One row, since each row fetched gives up the interpreter lock and must win it back.
        sql = f"""SELECT json_group_object(value, (SELECT {column} FROM stored_events WHERE originator_id = value
            ORDER BY originator_version DESC LIMIT 1)) FROM json_each(?)"""
        found = self.query(sql, [msgspec.json.encode(streams).decode()])[0][0]
        return msgspec.json.decode(found, type=dict[str, Any])

    def close(self) -> None:
        while self._idle:
            self._idle.pop().close()

    def _fold_log(self) -> None:
        """Checkpoints the write-ahead log if it is long, while a second connection holds the write lock.

        Up to 3.51.2, a checkpoint that starts just as another connection's commit resets the log can corrupt the
        file (https://sqlite.org/wal.html#walresetbug). SQLite's own checkpoints take no write lock, and even a FULL
        one goes on without it after a wait.
        """
        self._next_look = monotonic() + LOOK_EVERY_SECONDS
        try:
            if os.stat(self._log).st_size > LOG_BYTES:
                with self.transaction():
                    self.query("PRAGMA wal_checkpoint(PASSIVE)")
        except (OSError, RegisterError) as error:  # the commit is safe in the log, and a later one will try again
            logger.debug("The write-ahead log was not checkpointed: %s", error)

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        connection = None
        try:
            try:
                connection = self._idle.pop()
            except IndexError:
                connection = self.connect()
            changes = connection.total_changes
            yield connection
            if connection.total_changes != changes and monotonic() >= self._next_look:
                self._fold_log()
        except sqlite3.IntegrityError as error:
            raise Clash(str(error)) from error
        except sqlite3.OperationalError as error:
            if not hasattr(error, "sqlite_errorname"):  # Python's own, which quotes the row
                raise Unreadable(f"{self.path} holds text that is not UTF-8. Run `tsr verify`.") from None
            if error.sqlite_errorname == "SQLITE_ERROR":
                raise Unreadable(f"{self.path} is not a whole register: {error}.") from error
            raise Unavailable(f"The database is unavailable: {error}.") from error
        except sqlite3.ProgrammingError:
            raise
        except sqlite3.DatabaseError as error:
            raise Unreadable(f"{self.path} cannot be read: {error}.") from error
        finally:
            if connection and (connection.in_transaction or len(self._idle) >= IDLE_CONNECTIONS):
                connection.close()
            elif connection:
                self._idle.append(connection)
