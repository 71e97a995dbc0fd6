"""Transactions that take as long as they take: a migration, a backup or a restore.

Each has a connection of its own, since the pool's are bound by the time limits that suit a request.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from register.kernel.errors import Unavailable
from register.store.database import Database
from register.store.sqlite import patiently

WAIT_SECONDS = 600  # for a lock, as when another process is migrating
# Set for the one transaction, so that nothing stays on a connection that PgBouncer hands to someone else.
_LIMITS = f"""SET LOCAL lock_timeout = '{WAIT_SECONDS}s';
    SELECT set_config(name, '0', true) FROM pg_settings
    WHERE name IN ('statement_timeout', 'idle_in_transaction_session_timeout', 'transaction_timeout');
    SELECT set_config('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on'), true)"""
_LOCK = int.from_bytes(b"tsr_ddl")  # above every table's oid, one of which is the key of the append lock


@contextmanager
def writing(database: Database) -> Iterator[Any]:
    """The driver's connection, in a transaction that commits at the end. Only one runs at a time.

    Its lock is the transaction's own, so it ends with the process, however that ends.
    """
    with _begun(database, "BEGIN IMMEDIATE", "READ COMMITTED") as connection:
        if database.dialect == "postgresql":
            connection.execute(f"SELECT pg_advisory_xact_lock({_LOCK})")
        yield connection
        connection.commit()


@contextmanager
def one_instant(database: Database) -> Iterator[Any]:
    """The driver's connection, which sees nothing committed after it and holds up no writer."""
    with _begun(database, "BEGIN", "REPEATABLE READ, READ ONLY") as connection:
        connection.execute("SELECT max(id) FROM stored_events").fetchall()
        yield connection


@contextmanager
def plain_errors(database: Database, outcome: str) -> Iterator[None]:
    """Says in one line what a driver's error means for the work in hand."""
    errors: list[type[Exception]] = [sqlite3.Error]
    if database.dialect == "postgresql":
        import psycopg  # slow to import

        errors.append(psycopg.Error)
    try:
        yield
    except tuple(errors) as error:
        cause = str(error).partition("\n")[0]
        raise Unavailable(f"{outcome}: {cause}.") from error


@contextmanager
def _begun(database: Database, begin: str, isolation: str) -> Iterator[Any]:
    with closing(database.connect()) as connection:
        if database.dialect == "sqlite":
            patiently(connection, begin, WAIT_SECONDS)
        else:
            connection.autocommit, connection.prepare_threshold = True, None
            connection.execute(f"BEGIN ISOLATION LEVEL {isolation}; {_LIMITS}")
        yield connection
