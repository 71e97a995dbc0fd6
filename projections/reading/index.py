"""The index: where in the streams each hour's and each train's events lie.

Registers, findings and replays are folded from the events that this points to, so they
cost the same on a long stream as on a short one. Every write here is safe to repeat.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime, time, timedelta
from itertools import islice
from threading import Lock

from projections.reading.revisions import revisions_of
from register.catalogue.facts import EntryCorrected, InspectionRemarkMade, RegisterSigned
from register.kernel.clock import EPOCH
from register.kernel.errors import Unreadable
from register.kernel.event import Event, train_of
from register.section.entries.facts import SectionRestated
from register.section.heard.facts import StepsAnswered
from register.section.model.state import section_stream
from register.store.archive import Archive
from register.store.database import Transaction

BATCH = 5000
MOST_HOURS_RESTATED = 8 * 24  # a journal reaches back seven days
AMENDMENT_MARGIN = 15  # hours. A day is filed under its noon in UTC, which may lie outside it
_HOUR = timedelta(hours=1)
_TRACK = "UPDATE tracking SET notification_id = ? WHERE application_name = 'index' AND notification_id < ?"
_SPAN = """INSERT INTO {kind}_hours VALUES (?, ?, ?, ?) ON CONFLICT ({kind}, hour) DO UPDATE SET
    first_version = CASE WHEN excluded.first_version < {kind}_hours.first_version
        THEN excluded.first_version ELSE {kind}_hours.first_version END,
    last_version = CASE WHEN excluded.last_version > {kind}_hours.last_version
        THEN excluded.last_version ELSE {kind}_hours.last_version END"""


def spellings(train: str) -> list[str]:
    """How the index may have a train's number."""
    return [train, train.upper(), train.lower()]


def hour_of(moment: datetime) -> int:
    return (moment - EPOCH) // _HOUR


@dataclass
class Entries:
    """The index's rows for some events."""

    spans: dict[tuple[str, str, int], tuple[int, int]] = field(default_factory=dict)  # by kind, name and hour
    trains: set[tuple[str, str, int]] = field(default_factory=set)  # section, train, hour
    amendments: set[tuple[str, int, int]] = field(default_factory=set)  # section, hour, version

    def add(self, event: Event) -> None:
        kind, _, name = event.originator_id.partition("/")
        if kind not in ("section", "station"):
            return
        fact, version, hour = event.fact, event.originator_version, hour_of(event.filed_at)
        self.spans[kind, name, hour] = (self.spans.get((kind, name, hour), (version,))[0], version)
        if kind != "section":
            return
        if train := train_of(fact):
            # Events of the first release are indexed as it indexed them, so that its index still verifies.
            self.trains.add((name, train.upper() if event.action else train, hour))
        if isinstance(fact, StepsAnswered):
            self.amendments.update((name, hour_of(at), version) for at in fact.filed_at)
        elif isinstance(fact, SectionRestated):
            hours = range(hour_of(fact.changed_at), hour + 1)[:MOST_HOURS_RESTATED]
            self.amendments.update((name, each, version) for each in (hour_of(fact.since_at or EPOCH), hour, *hours))
        elif isinstance(fact, EntryCorrected):
            self.amendments.add((name, hour_of(fact.entry_filed_at), version))
            if fact.field == "train":
                self.trains.add(
                    (name, fact.value.upper() if event.action else fact.value, hour_of(fact.entry_filed_at))
                )
        elif isinstance(fact, RegisterSigned | InspectionRemarkMade):
            self.amendments.add((name, hour_of(datetime.combine(fact.day, time(12), UTC)), version))

    def write(self, transaction: Transaction) -> None:
        for kind in ("section", "station"):
            rows = [(name, hour, *span) for (each, name, hour), span in self.spans.items() if each == kind]
            transaction.many(_SPAN.format(kind=kind), rows)
        transaction.many("INSERT INTO train_hours VALUES (?, ?, ?) ON CONFLICT DO NOTHING", self.trains)
        transaction.many("INSERT INTO amendments VALUES (?, ?, ?) ON CONFLICT DO NOTHING", self.amendments)


def entries_of(events: Iterable[Event]) -> Entries:
    entries = Entries()
    for event in events:
        entries.add(event)
    return entries


def lock_index(transaction: Transaction) -> None:
    """Keeps any other process from writing the index until this transaction ends."""
    transaction.query("UPDATE tracking SET notification_id = notification_id WHERE application_name = 'index'")


class Index:
    """Call `catch_up` before any lookup: then a reader sees all that was recorded before it asked."""

    def __init__(self, archive: Archive, *also: Callable[[Transaction, list[Event]], None]) -> None:
        """Each of `also` writes rows of its own for the new events, in the same commit. It must be safe to repeat."""
        self._archive, self._also = archive, also
        self._database = archive.database
        self._lock = Lock()

    def position(self) -> tuple[int, int]:
        """The id of the last event indexed, and of the last stored."""
        sql = """SELECT notification_id, (SELECT coalesce(max(id), 0) FROM stored_events)
            FROM tracking WHERE application_name = 'index'"""
        if not (rows := self._database.query(sql)):
            raise Unreadable("The index has lost its place in the events. Run `tsr rebuild`.")
        indexed, stored = rows[0]
        return indexed, stored

    def catch_up(self) -> None:
        with self._lock:
            indexed, stored = self.position()
            while indexed < stored and (links := list(islice(self._archive.everything(indexed, stored), BATCH))):
                events, indexed = list(map(self._archive.decode, links)), links[-1].id
                entries, revisions = entries_of(events), revisions_of(events)
                with self._database.disposable() as transaction:
                    lock_index(transaction)
                    entries.write(transaction)
                    revisions.write(transaction)
                    for write in self._also:
                        write(transaction, events)
                    transaction.query(_TRACK, [indexed, indexed])

    def span(self, kind: str, name: str, start: datetime, end: datetime) -> tuple[int, int] | None:
        """First and last versions of a `section` or `station` that take in all filed from `start` to `end`."""
        assert kind in ("section", "station")
        sql = (
            f"SELECT min(first_version), max(last_version) FROM {kind}_hours WHERE {kind} = ? AND hour BETWEEN ? AND ?"
        )
        first, last = self._database.query(sql, [name, hour_of(start), hour_of(end)])[0]
        return None if first is None else (first, last)

    def reached(self, section: str, time: datetime) -> int:
        """The last version in the latest hour, up to that time's, that has any."""
        sql = "SELECT last_version FROM section_hours WHERE section = ? AND hour <= ? ORDER BY hour DESC LIMIT 1"
        return next((version for (version,) in self._database.query(sql, [section, hour_of(time)])), 0)

    def amendments(self, section: str, start: datetime, end: datetime, restatements: bool = False) -> list[int]:
        """Versions of the later events that bear on about that time: the restatements, or else all the others."""
        sql = f"""SELECT DISTINCT version FROM amendments JOIN stored_events
            ON originator_id = ? AND originator_version = version AND topic {"=" if restatements else "<>"} ?
            WHERE section = ? AND hour BETWEEN ? AND ? ORDER BY version"""
        hours = hour_of(start) - AMENDMENT_MARGIN, hour_of(end) + AMENDMENT_MARGIN
        rows = self._database.query(sql, [section_stream(section), SectionRestated.TOPIC, section, *hours])
        return [version for (version,) in rows]

    def sections_of(self, train: str, start: datetime, end: datetime) -> list[str]:
        """The sections with an entry for this train at about that time, in the order that it met them."""
        return list(dict.fromkeys(section for _, section in sorted(self.hours_of(train, start, end))))

    def hours_of(self, train: str, start: datetime, end: datetime) -> list[tuple[int, str]]:
        """Each hour of that time in which a section has an entry for this train, with the section."""
        sql = "SELECT hour, section FROM train_hours WHERE train IN (?, ?, ?) AND hour BETWEEN ? AND ?"
        return self._database.query(sql, [*spellings(train), hour_of(start), hour_of(end)])
