"""PostgreSQL, opened in order to examine it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from register.store.database import Row, Transaction
from register.store.postgresql import PostgreSQL


class ReadOnlyPostgreSQL(PostgreSQL):
    """Each transaction is made read-only in itself, since behind a pooler a session's settings would not last."""

    read_only = True

    def query(self, sql: str, parameters: Sequence[Any] = ()) -> list[Row]:
        with self.transaction() as transaction:
            return transaction.query(sql, parameters)

    @contextmanager
    def transaction(self) -> Iterator[Transaction]:
        with super().transaction() as transaction:
            transaction.query("SET TRANSACTION READ ONLY")
            yield transaction

    def confirm(self) -> None:
        """It adds an empty message to the server's log, so it is done only where there is a standby to wait for."""
        if self.query("SELECT 1 WHERE current_setting('synchronous_standby_names') <> '' AND NOT pg_is_in_recovery()"):
            super().confirm()
