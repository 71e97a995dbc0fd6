"""Opening a database by its URL, and keeping its tables in step with the SQL in `migrations/`."""

from pathlib import Path
from typing import Any

import migrations
from register.kernel.errors import Unreadable
from register.store.database import Database
from register.store.sqlite import SQLite


def connect(url: str) -> Database:
    """No connection is made until the database is first used."""
    if url.startswith("sqlite:///") and url.removeprefix("sqlite:///") not in ("", ":memory:"):
        return SQLite(Path(url.removeprefix("sqlite:///")))
    if url.startswith(("postgresql://", "postgres://")):
        from register.store.postgresql import PostgreSQL  # psycopg is slow to import

        return PostgreSQL(url)
    raise Unreadable("The database must be sqlite:///FILE or postgresql://USER@HOST/NAME.")


def migrate(database: Database) -> list[str]:
    """Applies the migrations that are missing, and returns their names."""
    from yoyo import read_migrations

    if isinstance(database, SQLite):
        database.create()
    if not _pending(database):
        return []
    backend = _backend(database)
    try:
        backend.init_database()
        with backend.lock():
            pending = backend.to_apply(read_migrations(str(_folder(database))))
            backend.apply_migrations(pending)
    finally:
        backend.connection.close()
    return [migration.id for migration in pending]


def require_current(database: Database) -> None:
    if pending := _pending(database):
        if len(pending) == len(_shipped(database)):
            raise Unreadable("The database holds no register. Run `tsr init` to create one.")
        raise Unreadable(f"The database lacks migration {pending[0]}. Run `tsr migrate`.")


def _folder(database: Database) -> Path:
    return Path(migrations.__file__).parent / database.dialect


def _shipped(database: Database) -> set[str]:
    return {file.stem for file in _folder(database).glob("*.sql")}


def _pending(database: Database) -> list[str]:
    exists = {
        "sqlite": "SELECT 1 FROM sqlite_master WHERE name = '_yoyo_migration'",
        "postgresql": "SELECT 1 WHERE to_regclass('_yoyo_migration') IS NOT NULL",
    }
    rows = (
        database.query("SELECT migration_id FROM _yoyo_migration") if database.query(exists[database.dialect]) else []
    )
    applied = {name for (name,) in rows}
    if unknown := sorted(applied - _shipped(database)):
        raise Unreadable(f"The database has migration {unknown[0]}, from a later release. Upgrade this one.")
    return sorted(_shipped(database) - applied)


def _backend(database: Database) -> Any:
    """yoyo on our own connection, so that a URL means the same to both."""
    from yoyo.connections import get_backend_class, parse_uri

    scheme = {"sqlite": "sqlite", "postgresql": "postgresql+psycopg"}[database.dialect]

    def open_connection(self: Any, uri: Any) -> Any:
        connection = database.connect()
        if database.dialect == "postgresql":
            connection.autocommit = True
        return connection

    backend = type("Backend", (get_backend_class(scheme),), {"connect": open_connection})
    return backend(parse_uri(f"{scheme}:///register"), "_yoyo_migration")
