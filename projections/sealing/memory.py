"""What a signer remembers outside the register's database: the last head that it signed for each stream."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from hashlib import sha256

import msgspec

from projections.sealing.checkpoint import Tip
from register.kernel.errors import Unavailable, Unreadable
from register.restores import RestoreDeclared
from register.store import read_only, schema
from register.store.database import Database, Transaction
from register.store.sqlite import SQLite

_TABLES = (
    "CREATE TABLE IF NOT EXISTS signed_heads (stream TEXT PRIMARY KEY, version BIGINT NOT NULL, hash TEXT NOT NULL)",
    "CREATE TABLE IF NOT EXISTS declared_restores (digest TEXT PRIMARY KEY, fact TEXT NOT NULL)",
)
_KEEP = """INSERT INTO signed_heads VALUES (?, ?, ?)
    ON CONFLICT (stream) DO UPDATE SET version = excluded.version, hash = excluded.hash"""
_LOCK = int.from_bytes(b"tsr_sig")
_ASKED_BY_NAME = 500  # for more streams than this, it is quicker to read them all


class MemoryUnusable(Unavailable):
    """Without its memory a signer could sign two histories, so it signs nothing."""


class Memory:
    """Any number of processes may share one. What a method has written is on disk when it returns."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def heads(self, streams: Collection[str] | None = None) -> dict[str, Tip]:
        """Of those streams, or of all."""
        with _errors():
            return _heads(self._database, streams)

    def advance(self, tips: Collection[Tip], known: Mapping[str, Tip]) -> list[Tip]:
        """Keeps each tip whose stream still has the head that is `known`, and returns the others."""
        with self._locked() as transaction:
            found = _heads(transaction, [tip.stream for tip in tips])
            overtaken = {tip for tip in tips if found.get(tip.stream) != known.get(tip.stream)}
            transaction.many(_KEEP, [tip for tip in tips if tip not in overtaken])
        return sorted(overtaken)

    def restores(self) -> list[RestoreDeclared]:
        with _errors():
            rows = self._database.query("SELECT fact FROM declared_restores")
            declared = (msgspec.json.decode(fact, type=RestoreDeclared) for (fact,) in rows)
            return sorted(declared, key=lambda each: each.declared_at)

    def abandon(self, heads: Iterable[Tip], declared: Iterable[RestoreDeclared]) -> None:
        """Forgets those heads, and keeps the declarations, which another restore could take out of the record."""
        facts = [(sha256(fact).hexdigest(), fact.decode()) for fact in map(msgspec.json.encode, declared)]
        with self._locked() as transaction:
            transaction.many("DELETE FROM signed_heads WHERE stream = ? AND version = ? AND hash = ?", list(heads))
            transaction.many("INSERT INTO declared_restores VALUES (?, ?) ON CONFLICT DO NOTHING", facts)

    def set_up(self) -> None:
        if "stored_events" in (tables := self._tables()):
            raise MemoryUnusable("The signer's memory must not be in a register's database. Name another.")
        if "signed_heads" not in tables:
            with self._locked() as transaction:
                for sql in _TABLES:
                    transaction.query(sql)

    def _tables(self) -> set[str]:
        with _errors():
            if isinstance(self._database, SQLite):
                self._database.create()
            return schema.tables(self._database)

    @contextmanager
    def _locked(self) -> Iterator[Transaction]:
        with _errors(), self._database.transaction() as transaction:
            if self._database.dialect == "postgresql":
                transaction.query(f"SELECT pg_advisory_xact_lock({_LOCK})")
            yield transaction


@contextmanager
def open_memory(place: str, to_read: bool = False) -> Iterator[Memory]:
    """`place` is a file or a database's URL. Unless it is only `to_read`, a new memory is begun if there is none."""
    url = place if "://" in place else f"sqlite:///{place}"
    with _errors():
        database = (read_only if to_read else schema).connect(url)
    with closing(database):
        memory = Memory(database)
        if not to_read:
            memory.set_up()
        yield memory


def _heads(source: Database | Transaction, streams: Collection[str] | None) -> dict[str, Tip]:
    sql = "SELECT stream, version, hash FROM signed_heads"
    if streams and len(streams) <= _ASKED_BY_NAME:
        rows = source.query(f"{sql} WHERE stream IN ({', '.join('?' * len(streams))})", list(streams))
    else:
        rows = source.query(sql)
    wanted = None if streams is None else set(streams)
    return {row[0]: Tip(*row) for row in rows if wanted is None or row[0] in wanted}


@contextmanager
def _errors() -> Iterator[None]:
    try:
        yield
    except (Unavailable, Unreadable, OSError, msgspec.MsgspecError) as error:
        raise MemoryUnusable(f"The signer's memory, which --signer-memory names, cannot be used. {error}") from error
