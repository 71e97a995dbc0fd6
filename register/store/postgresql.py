"""PostgreSQL, which several servers may share."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict
from psycopg_pool import ConnectionPool, PoolTimeout

from register.kernel.errors import Unavailable, Unreadable
from register.store.database import Clash, Database, Row, Transaction

POOL_SIZE = 10
WAIT_SECONDS = 2.0  # for a connection, before the client is told to retry
# The URL may override any of these. They bound the wait on a server that has vanished.
_DEFAULTS = {
    "connect_timeout": "2",
    "tcp_user_timeout": "5000",
    "keepalives_idle": "3",
    "keepalives_interval": "1",
    "keepalives_count": "3",
    "client_encoding": "UTF8",
    "application_name": "tsr",
}
_SESSION = """SELECT set_config('lock_timeout', '3s', false),
    set_config('idle_in_transaction_session_timeout', '30s', false),
    set_config('default_transaction_isolation', 'read committed', false),
    set_config('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on'), false)"""

Connection = psycopg.Connection[Row]


class _ConnectionLost(Unavailable):
    pass


@cache
def _native(sql: str) -> str:
    return sql.replace("%", "%%").replace("?", "%s")


class _Transaction:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def query(self, sql: str, parameters: Sequence[Any] = ()) -> list[Row]:
        cursor = self._connection.execute(_native(sql), parameters)
        return cursor.fetchall() if cursor.rownumber is not None else []

    def many(self, sql: str, rows: Iterable[Sequence[Any]]) -> None:
        self._connection.cursor().executemany(_native(sql), rows)


class PostgreSQL(Database):
    dialect = "postgresql"

    def __init__(self, url: str) -> None:
        try:
            self._options: dict[str, Any] = _DEFAULTS | conninfo_to_dict(url)
        except psycopg.ProgrammingError:
            # The driver's message quotes the URL, password and all.
            raise Unreadable("The PostgreSQL URL is malformed.") from None
        self._pool: ConnectionPool[Connection] = ConnectionPool(
            kwargs=self._options | {"autocommit": True},
            min_size=1,
            max_size=POOL_SIZE,
            timeout=WAIT_SECONDS,
            reconnect_timeout=1.0,  # give up early, so that the next request tries afresh with no backoff
            configure=self._configure,
            open=False,
        )
        self._opened = False

    def connect(self) -> Connection:
        try:
            return psycopg.connect(**self._options)
        except psycopg.OperationalError as error:
            raise Unavailable(f"Cannot connect to PostgreSQL: {str(error).splitlines()[0]}") from error

    def query(self, sql: str, parameters: Sequence[Any] = ()) -> list[Row]:
        try:
            with self._connection() as connection:
                return _Transaction(connection).query(sql, parameters)
        except _ConnectionLost:
            with self._connection() as connection:
                return _Transaction(connection).query(sql, parameters)

    @contextmanager
    def transaction(self) -> Iterator[Transaction]:
        with self._connection() as connection, connection.transaction():
            yield _Transaction(connection)

    def _last(self, column: str, streams: Sequence[str]) -> dict[str, Any]:
        sql = f"""SELECT stream, (SELECT {column} FROM stored_events WHERE originator_id = stream
            ORDER BY originator_version DESC LIMIT 1) FROM unnest(?::text[]) AS stream"""
        return dict(self.query(sql, [list(streams)]))

    def close(self) -> None:
        self._pool.close()

    @staticmethod
    def _configure(connection: Connection) -> None:
        connection.execute(_SESSION)

    @contextmanager
    def _connection(self) -> Iterator[Connection]:
        if not self._opened:
            self.connect().close()  # a pool would hide why it cannot connect
            self._pool.open()
            self._opened = True
        try:
            connection = self._pool.getconn()
        except PoolTimeout as error:
            raise Unavailable("The database is unavailable: no connection could be made in time.") from error
        try:
            yield connection
        except psycopg.IntegrityError as error:
            raise Clash(error.diag.message_primary) from error
        except (psycopg.OperationalError, psycopg.InternalError) as error:
            message = f"The database is unavailable: {error.diag.message_primary or 'the connection was lost'}."
            if connection.broken:
                self._pool.drain()  # after a restart, the idle ones are dead too
                raise _ConnectionLost(message) from error
            raise Unavailable(message) from error
        except (psycopg.errors.UndefinedTable, psycopg.errors.InsufficientPrivilege) as error:
            raise Unreadable(f"The database cannot be used: {error.diag.message_primary}.") from error
        finally:
            self._pool.putconn(connection)
