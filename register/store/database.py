"""What the store and the projections need of a database. SQL is written once, with `?` placeholders."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from functools import cached_property
from typing import Any, ClassVar, Protocol

from register.store.errands import Errands

Row = tuple[Any, ...]


class Clash(Exception):
    """A constraint or a trigger turned the statement down, and nothing was written."""


class Transaction(Protocol):
    def query(self, sql: str, parameters: Sequence[Any] = ()) -> list[Row]: ...

    def many(self, sql: str, rows: Iterable[Sequence[Any]]) -> None: ...


class Database(ABC):
    """Safe to share between threads. Any failure to reach or write it is raised as `Unavailable`."""

    dialect: ClassVar[str]
    read_only: ClassVar[bool] = False  # it is being examined, and may lack the later migrations

    @cached_property
    def errands(self) -> Errands:
        """SQLite has no use for them: it is never promoted, and waits only a few seconds for its lock."""
        return Errands()

    @abstractmethod
    def query(self, sql: str, parameters: Sequence[Any] = ()) -> list[Row]:
        """Runs one statement in its own durable transaction.

        It may be sent twice if the connection is lost, so a write must be safe to repeat.
        """

    @abstractmethod
    def transaction(self) -> AbstractContextManager[Transaction]:
        """Commits at the end. On SQLite it holds the one write lock, so keep it short."""

    def disposable(self) -> AbstractContextManager[Transaction]:
        """A transaction that does not wait for a standby, since what it writes can be lost without harm."""
        return self.transaction()

    def append(self, sql: str, parameters: Sequence[Any]) -> None:
        """Like `query`, for the statement that stores events."""
        self.query(sql, parameters)

    def confirm(self) -> None:
        """Returns once all that this thread has read is as safe as a commit of its own would be.

        A primary can show a commit that its synchronous standby has never had, as it does after a restart.
        """
        return

    def heads(self, streams: Sequence[str]) -> dict[str, str | None]:
        """The hash of each stream's last event, or None for an empty stream."""
        return self._last("hash", streams)

    def versions(self, streams: Sequence[str]) -> dict[str, int | None]:
        return self._last("originator_version", streams)

    @abstractmethod
    def _last(self, column: str, streams: Sequence[str]) -> dict[str, Any]:
        """That column of each stream's last event, in one query."""

    @abstractmethod
    def connect(self) -> Any:
        """A new connection of the driver's own, outside the pool."""

    @abstractmethod
    def close(self) -> None: ...
