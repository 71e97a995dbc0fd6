"""PostgreSQL, which several servers may share."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from types import SimpleNamespace
from typing import Any, cast

import psycopg
from psycopg import errors
from psycopg.pq import TransactionStatus
from psycopg_pool import ConnectionPool, PoolTimeout

from register.kernel.errors import Unavailable, Unreadable
from register.kernel.message import say
from register.store.connection import Connection, Timeline
from register.store.database import Clash, Database, Row, Transaction
from register.store.errands import Errands, Overdue
from register.store.hosts import Hosts

POOL_SIZE = 10
WAIT_SECONDS = 2.0  # for a connection, before the client is told to retry
ASK_AGAIN_SECONDS = 0.5  # each asking makes an empty pool try to connect
# A standby refuses to write. On a primary whose standby has been promoted, one commit waits for ever with the lock.
_PERHAPS_NOT_PRIMARY = (errors.ReadOnlySqlTransaction, errors.ObjectNotInPrerequisiteState, errors.LockNotAvailable)
_UNFINISHED = (TransactionStatus.INTRANS, TransactionStatus.INERROR)
logger = logging.getLogger(__name__)


class _ConnectionLost(Unavailable):
    pass


@cache
def _native(sql: str) -> str:
    return sql.replace("%", "%%").replace("?", "%s")


def _rows(cursor: psycopg.Cursor[Row]) -> list[Row]:
    return cursor.fetchall() if cursor.rownumber is not None else []


class _Transaction:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def query(self, sql: str, parameters: Sequence[Any] = ()) -> list[Row]:
        return _rows(self._connection.execute(_native(sql), parameters))

    def many(self, sql: str, rows: Iterable[Sequence[Any]]) -> None:
        self._connection.cursor().executemany(_native(sql), rows)


class PostgreSQL(Database):
    dialect = "postgresql"

    def __init__(self, url: str) -> None:
        self._hosts = Hosts(url)
        self._pool: ConnectionPool[Connection] = ConnectionPool(
            connection_class=cast(type[Connection], SimpleNamespace(connect=self._for_pool)),
            min_size=1,
            max_size=POOL_SIZE,
            reconnect_timeout=ASK_AGAIN_SECONDS / 2,  # give up early, so that the next asking meets no backoff
            open=False,
        )
        self._opened = False
        self._timeline: Timeline | None = None
        self._last_complaint = ""

    def connect(self) -> Connection:
        try:
            connection = self._hosts.connect()
        except psycopg.OperationalError as error:
            raise Unavailable(f"Cannot connect to PostgreSQL: {str(error).splitlines()[0]}") from error
        connection.errands, connection.autocommit = Errands(), False
        return connection

    def query(self, sql: str, parameters: Sequence[Any] = ()) -> list[Row]:
        return self._send(sql, parameters, cancel_if_late=True)

    def append(self, sql: str, parameters: Sequence[Any]) -> None:
        # While a commit waits for the standby, nobody can see its events. Cancelling the wait would show them.
        self._send(sql, parameters, cancel_if_late=False)

    def confirm(self) -> None:
        # Only a commit that has written to the log waits for the standby, which then has all the log before it too.
        self.query("SELECT pg_logical_emit_message(true, 'tsr', '')")

    @contextmanager
    def transaction(self) -> Iterator[Transaction]:
        with self._connection() as connection:
            connection.begin()
            yield _Transaction(connection)
            connection.commit()

    @contextmanager
    def disposable(self) -> Iterator[Transaction]:
        with self.transaction() as transaction:
            transaction.query("SET LOCAL synchronous_commit = local")
            yield transaction

    def _last(self, column: str, streams: Sequence[str]) -> dict[str, Any]:
        sql = f"""SELECT stream, (SELECT {column} FROM stored_events WHERE originator_id = stream
            ORDER BY originator_version DESC LIMIT 1) FROM unnest(?::text[]) AS stream"""
        return dict(self.query(sql, [list(streams)]))

    def close(self) -> None:
        self._pool.close()

    def _send(self, sql: str, parameters: Sequence[Any], cancel_if_late: bool) -> list[Row]:
        try:
            return self._send_once(sql, parameters, cancel_if_late)
        except _ConnectionLost:
            rows = self._send_once(sql, parameters, cancel_if_late)
        if not sql.startswith("SELECT"):
            self.confirm()  # if the first had done the work, the second wrote nothing, and so waited for nothing
        return rows

    def _send_once(self, sql: str, parameters: Sequence[Any], cancel_if_late: bool) -> list[Row]:
        with self._connection(cancel_if_late) as connection:
            if not connection.behind_pooler:
                return _rows(connection.execute(_native(sql), parameters))
            connection.begin()
            with connection.pipeline():  # together, so that no lock is held while this process has its turn
                cursor = connection.execute(_native(sql), parameters)
                connection.execute("COMMIT")
            return _rows(cursor)

    def _for_pool(self, conninfo: str) -> Connection:
        try:
            connection = self._hosts.connect()
        except psycopg.OperationalError as error:
            if (complaint := str(error).partition("\n")[0]) != self._last_complaint:
                logger.warning("Cannot connect to PostgreSQL: %s", complaint)
            self._last_complaint = complaint
            raise
        connection.serve(self.errands)
        before, self._timeline, self._last_complaint = self._timeline, connection.timeline, ""
        if before and before != connection.timeline:
            self._pool.drain()  # the others lead to the old primary, which may still be answering
        return connection

    def _borrow(self) -> Connection:
        if not self._opened:
            self.connect().close()  # a pool would hide why it cannot connect
            self._pool.open()
            self._opened = True
        left = min(WAIT_SECONDS, self.errands.seconds_left() or WAIT_SECONDS)
        while left > 0:
            try:
                return self._pool.getconn(min(left, ASK_AGAIN_SECONDS))
            except PoolTimeout:
                left -= ASK_AGAIN_SECONDS
        self.errands.failed()
        raise Unavailable("The database is unavailable: no connection could be made in time.")

    @contextmanager
    def _connection(self, cancel_if_late: bool = True) -> Iterator[Connection]:
        connection = self._borrow()
        connection.cancel_if_late, connection.unconfirmed = cancel_if_late, False
        try:
            if not connection.behind_pooler:
                self.errands.keep_to(connection.timeline)
            yield connection
            if connection.unconfirmed:
                raise Unavailable(say("The standby database has not confirmed this. Try again."))
        except psycopg.IntegrityError as error:
            raise Clash(error.diag.message_primary) from error
        except (psycopg.OperationalError, psycopg.InternalError) as error:
            if connection.overdue:
                self._start_afresh()
                raise Overdue from error
            message = f"The database is unavailable: {error.diag.message_primary or 'the connection was lost'}."
            if connection.broken:
                self._start_afresh()
                raise _ConnectionLost(message) from error
            if isinstance(error, _PERHAPS_NOT_PRIMARY):
                self._start_afresh()
            raise Unavailable(message) from error
        except (errors.UndefinedTable, errors.InsufficientPrivilege) as error:
            raise Unreadable(f"The database cannot be used: {error.diag.message_primary}.") from error
        finally:
            self._give_back(connection)

    def _give_back(self, connection: Connection) -> None:
        try:
            if connection.pgconn.transaction_status in _UNFINISHED:
                connection.rollback()
        except (psycopg.Error, Overdue):
            connection.close()
        finally:
            self._pool.putconn(connection)

    def _start_afresh(self) -> None:
        """The idle connections are likely to be no better than the one that failed."""
        self.errands.failed()
        self._hosts.doubt()
        self._pool.drain()
