"""One stream's rows in the index, held against its events."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from projections.evidence.chain import Sound
from projections.evidence.scratch import Scratch
from projections.evidence.stored import PAGE, names_in
from projections.reading.index import Entries, entries_of
from register.store.database import Database, Row


class Table(NamedTuple):
    kind: str  # of the streams that it indexes, and the name of its first column
    key: tuple[str, ...]  # the rest of its primary key
    span: tuple[str, ...] = ()


TABLES = {
    "section_hours": Table("section", ("hour",), ("first_version", "last_version")),
    "station_hours": Table("station", ("hour",), ("first_version", "last_version")),
    "train_hours": Table("section", ("train", "hour")),
    "amendments": Table("section", ("hour", "version")),
}


class Difference(NamedTuple):
    table: str
    key: Row
    span: tuple[int, int] | None  # as it should be; None for a row that should not be there

    def __str__(self) -> str:
        key = ", ".join(f"{column} {value}" for column, value in zip(TABLES[self.table].key, self.key, strict=True))
        return f"in {self.table} the row for {key} {'is wrong or missing' if self.span else 'answers to no event'}"


def indexed_streams(database: Database) -> set[str]:
    return {f"{table.kind}/{owner}" for name, table in TABLES.items() for owner in names_in(database, name, table.kind)}


class IndexAudit:
    """The index may move on meanwhile. Its rows are read before the events, so none can be ahead of them.

    Only the events up to `due_id` must be in it.
    """

    def __init__(self, database: Database, scratch: Scratch, due_id: int) -> None:
        self._database, self._scratch, self._due_id = database, scratch, due_id
        for name in ("found", "wanted"):
            scratch.execute(f"CREATE TABLE {name} (name, a, b, first, last, due, PRIMARY KEY (name, a, b))")

    def begin(self, stream: str) -> None:
        self._scratch.execute("DELETE FROM found")
        self._scratch.execute("DELETE FROM wanted")
        kind, _, owner = stream.partition("/")
        for name, table in TABLES.items():
            if table.kind == kind:
                rows = (_padded(name, row[:-2], row[-2:]) for row in self._stored(name, owner))
                self._scratch.executemany("INSERT INTO found VALUES (?, ?, ?, ?, ?, NULL)", rows)

    def take(self, page: list[Sound]) -> None:
        sql = """INSERT INTO wanted VALUES (?, ?, ?, ?, ?, ?)
            ON CONFLICT (name, a, b) DO UPDATE SET last = excluded.last, due = coalesce(excluded.due, due)"""
        for due in (True, False):
            entries = entries_of(event for link, event, _ in page if (link.id <= self._due_id) == due)
            self._scratch.executemany(sql, ((*row, row[-1] if due else None) for row in _rows(entries)))

    def differences(self) -> Iterator[Difference]:
        sql = """SELECT name, a, b, wanted.first, wanted.last FROM wanted LEFT JOIN found USING (name, a, b)
            WHERE CASE WHEN found.name IS NULL THEN wanted.due IS NOT NULL ELSE found.first <> wanted.first
                OR found.last NOT BETWEEN coalesce(wanted.due, wanted.first) AND wanted.last END
            UNION ALL
            SELECT name, a, b, NULL, NULL FROM found LEFT JOIN wanted USING (name, a, b) WHERE wanted.name IS NULL"""
        for name, *key, first, last in self._scratch.execute(sql):
            yield Difference(name, tuple(key[: len(TABLES[name].key)]), None if first is None else (first, last))

    def _stored(self, name: str, owner: str) -> Iterator[Row]:
        table = TABLES[name]
        key, marks = ", ".join(table.key), ", ".join("?" * len(table.key))
        span = ", ".join(table.span) or "0, 0"
        after: Row = ()
        while True:
            beyond = f"AND ({key}) > ({marks})" if after else ""
            sql = f"SELECT {key}, {span} FROM {name} WHERE {table.kind} = ? {beyond} ORDER BY {key} LIMIT {PAGE}"
            yield from (rows := self._database.query(sql, [owner, *after]))
            if len(rows) < PAGE:
                return
            after = rows[-1][:-2]


def _rows(entries: Entries) -> Iterator[Row]:
    yield from (_padded(f"{kind}_hours", (hour,), span) for (kind, _, hour), span in entries.spans.items())
    yield from (_padded("train_hours", row[1:]) for row in entries.trains)
    yield from (_padded("amendments", row[1:]) for row in entries.amendments)


def _padded(name: str, key: Row, span: Iterable[Any] = (0, 0)) -> Row:
    """Every table's rows in one shape."""
    return (name, *(*key, 0)[:2], *span)
