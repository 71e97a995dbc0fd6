"""Opening a database by its URL, and keeping its tables in step with the SQL in `migrations/`."""

import re
import sqlite3
from collections.abc import Callable, Collection, Iterator
from datetime import UTC, datetime
from hashlib import sha256
from pathlib import Path
from typing import Any

import migrations
from register.kernel.errors import Unreadable
from register.store.database import Database, Row
from register.store.maintenance import plain_errors, writing
from register.store.sqlite import SQLite

FOLDER = Path(migrations.__file__).parent
# The first release made this table with yoyo. It keeps its name and columns, so that release still refuses a later one.
MARKS = "_yoyo_migration"
_CREATE_MARKS = f"""CREATE TABLE IF NOT EXISTS {MARKS} (
    migration_hash VARCHAR(64) PRIMARY KEY, migration_id VARCHAR(255), applied_at_utc TIMESTAMP)"""
_LAST_BY_YOYO = "0005_sign_in"
_TABLES = {
    "sqlite": "SELECT name FROM sqlite_master WHERE type = 'table'",
    "postgresql": "SELECT tablename FROM pg_tables WHERE schemaname = ANY (current_schemas(false))",
}

Query = Callable[[str], list[Row]]


def connect(url: str) -> Database:
    """No connection is made until the database is first used."""
    if url.startswith("sqlite:///") and url.removeprefix("sqlite:///") not in ("", ":memory:"):
        return SQLite(Path(url.removeprefix("sqlite:///")))
    if url.startswith(("postgresql://", "postgres://")):
        from register.store.postgresql import PostgreSQL  # psycopg is slow to import

        return PostgreSQL(url)
    raise Unreadable("The database must be sqlite:///FILE or postgresql://USER@HOST/NAME.")


def migrate(database: Database, leaving: Collection[str] = ()) -> list[str]:
    """Applies the migrations that are missing, each with its mark in one transaction, and returns their names."""
    if isinstance(database, SQLite):
        database.create()
    applied = []
    for name in sorted({*_pending(database.dialect, database.query)} - {*leaving}):
        with plain_errors(database, f"Migration {name} could not be applied"), writing(database) as connection:
            if _apply(name, database.dialect, connection):
                applied.append(name)
    return applied


def missing(database: Database) -> list[str]:
    """The migrations that a register lacks. It only reads."""
    pending = _pending(database.dialect, database.query)
    if len(pending) == len(_shipped(database.dialect)):
        raise Unreadable("The database holds no register. Run `tsr init` to create one.")
    return pending


def require_current(database: Database) -> None:
    if pending := missing(database):
        raise Unreadable(f"The database lacks migration {pending[0]}. Run `tsr migrate`.")


def tables(database: Database) -> set[str]:
    return _tables(database.dialect, database.query)


def _shipped(dialect: str) -> set[str]:
    return {file.stem for file in (FOLDER / dialect).glob("[0-9][0-9][0-9][0-9]_*.sql")}


def _tables(dialect: str, query: Query) -> set[str]:
    return {name for (name,) in query(_TABLES[dialect])}


def _pending(dialect: str, query: Query) -> list[str]:
    rows = query(f"SELECT migration_id FROM {MARKS}") if MARKS in _tables(dialect, query) else []
    applied = {name for (name,) in rows}
    if unknown := sorted(applied - _shipped(dialect)):
        raise Unreadable(f"The database has migration {unknown[0]}, from a later release. Upgrade this one.")
    return sorted(_shipped(dialect) - applied)


def _apply(name: str, dialect: str, connection: Any) -> bool:
    """False if another process applied it while this one waited for the lock."""

    def query(sql: str) -> list[Row]:
        return list(connection.execute(sql))

    if name not in _pending(dialect, query):
        return False
    connection.execute(_CREATE_MARKS)
    script = (FOLDER / dialect / f"{name}.sql").read_text(encoding="utf-8")
    # yoyo committed a migration whole, and only then its mark. Killed between the two, it left the tables unmarked.
    if name > _LAST_BY_YOYO or not set(re.findall(r"CREATE TABLE (\w+)", script)) <= _tables(dialect, query):
        for statement in _statements(script) if dialect == "sqlite" else [script]:
            connection.execute(statement)
    mark = [sha256(name.encode()).hexdigest(), name, f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S.%f}"]
    connection.execute(f"INSERT INTO {MARKS} VALUES ({'?, ?, ?' if dialect == 'sqlite' else '%s, %s, %s'})", mark)
    return True


def _statements(script: str) -> Iterator[str]:
    """SQLite's driver takes one at a time, except in `executescript`, which would commit first."""
    statement = ""
    for piece in re.split("(?<=;)", script):
        if sqlite3.complete_statement(statement := statement + piece):
            yield statement
            statement = ""
    yield statement
