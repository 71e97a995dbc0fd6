"""What a signer remembers outside the register's database: the last head that it signed for each stream."""

import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from hashlib import sha256
from pathlib import Path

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
                _require_writable(self._database.path.resolve())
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


def _require_writable(path: Path) -> None:
    """The first release needed only to read its key, which may therefore lie in a folder that is read-only."""
    folder = next(each for each in path.parents if os.path.exists(each))  # SQLite keeps its log beside the file
    if os.path.isdir(path):
        fault = "That is a folder. Name a file with --signer-memory or TSR_SIGNER_MEMORY."
    elif not (folder.is_dir() and os.access(folder, os.W_OK | os.X_OK)):
        fault = (
            f"This user cannot write to the folder {folder}. Set TSR_SIGNER_MEMORY or --signer-memory, for the servers "
            "and every `tsr` command, to a file in a lasting folder that the service's user can write to. "
        ) + ("Move the present file there first." if os.path.exists(path) else "The key can stay where it is.")
    elif path.exists() and not os.access(path, os.R_OK | os.W_OK):
        fault = "This user cannot write to that file. Give it to the service's user, and run `tsr` as that user."
    else:
        return
    raise MemoryUnusable(f"Nothing can be sealed, since the signer's memory cannot be kept in {path}. {fault}")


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
    except MemoryUnusable:
        raise
    except (Unavailable, Unreadable, OSError, msgspec.MsgspecError) as error:
        raise MemoryUnusable(f"The signer's memory, which --signer-memory names, cannot be used. {error}") from error
