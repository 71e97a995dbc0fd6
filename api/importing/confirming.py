"""An import in two steps, for an administrator who looks before confirming. What is done is what was seen."""

import hashlib
from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

import msgspec

from api.importing.feed import is_feed
from api.importing.lists import read_lists
from api.importing.load import Loaded, draft_import
from api.importing.runs import TIMETABLE
from api.importing.table_kinds import TABLE_KINDS
from api.importing.timetable import read_timetable
from api.service import Answer, Caller, Json, Service
from api.tables.columns import TableKind
from api.tables.grid import BadFile, Remarks
from api.tables.reader import read_tables
from api.tables.table import Table
from api.tables.upload import Upload
from register.application.draft import Draft
from register.kernel.message import Message
from register.staff import Staff
from register.store import timetable
from register.store.archive import Archive
from register.store.mapper import Head
from register.store.timetable import Edition


class Trains(NamedTuple):
    """A timetable beside the one in force."""

    trains: int
    stops: int
    stations: int
    passed_over: int  # stops at stations that are not set up
    added: list[str]
    altered: list[str]
    dropped: list[str]


@dataclass(frozen=True)
class Preview:
    tables: list[Table]
    faults: list[Message]
    notices: list[Message]
    seen: str = ""  # a digest of the file and of what it would change. Empty if there is nothing to confirm.
    loaded: Loaded = field(default_factory=Loaded)
    trains: Trains | None = None


class _Surveyed(Archive):
    """It lists what is set up, and so need not ask the database about each new thing in turn.

    The ledger still checks every stream that was read, so a list that is out of date costs only another try.
    """

    on_record: Mapping[str, set[str]] = {}

    def survey(self) -> None:
        self.on_record = {kind: set(self.names(kind)) for kind in ("station", "section", "staff")}

    def head(self, stream: str, version: int | None = None) -> Head | None:
        kind, _, name = stream.partition("/")
        is_new = kind in self.on_record and name not in self.on_record[kind]
        return None if is_new else super().head(stream, version)


class Import(ABC):
    kinds: ClassVar[tuple[TableKind, ...]]

    def __init__(self, service: Service, token: str, upload: Upload) -> None:
        self.upload = upload
        self._archive = _Surveyed(service.ledger.archive.database)
        self._service, self._token = service.apart(self._archive), token

    @abstractmethod
    def preview(self) -> Preview: ...

    @abstractmethod
    def confirm(self, caller: Caller, seen: str) -> Json | None:
        """How many were imported; or None, with nothing done, unless it would do just what the preview showed."""

    def _digest(self, outcome: Any) -> str:
        read = msgspec.json.encode([self.upload.corrections, outcome])
        return hashlib.sha256(hashlib.sha256(self.upload.content).digest() + read).hexdigest()


class ListsImport(Import):
    kinds = TABLE_KINDS

    def __init__(self, service: Service, token: str, upload: Upload) -> None:
        super().__init__(service, token, upload)
        self._reading = read_lists([upload])

    def preview(self) -> Preview:
        tables, notices = self._reading.tables, self._reading.remarks.notices
        try:
            loaded = self._service.read(self._token, self._draft)
        except BadFile as error:
            return Preview(tables, error.faults, notices)
        seen = self._digest(loaded.changes) if loaded.changes else ""
        return Preview(tables, [], [*loaded.warnings, *notices], seen, loaded)

    def confirm(self, caller: Caller, seen: str) -> Json | None:
        def work(draft: Draft, by: Staff) -> Answer:
            if self._digest((loaded := self._draft(draft, by)).changes) != seen:
                raise BadFile()
            return Answer(201, {f"{kind} {outcome}": count for (kind, outcome), count in loaded.counts.items()})

        def nothing(draft: Draft, by: Staff) -> Answer:
            raise BadFile()

        # A repeat gets its first answer at once. Working it all out again could outlast the proxy a second time.
        for attempt in (nothing, work):
            with suppress(BadFile):
                return self._service.set_up(caller, ("import", seen, self._digest(None)), attempt).body
        return None

    def _draft(self, draft: Draft, by: Staff) -> Loaded:
        """New staff's tokens are shown to nobody. They sign in with a slip."""
        self._archive.survey()
        staff_ids = sorted(self._archive.on_record["staff"])
        return draft_import(draft, by, self._reading.requests, self._reading.remarks.faults, staff_ids)


class TimetableImport(Import):
    kinds = (TIMETABLE,)

    def __init__(self, service: Service, token: str, upload: Upload) -> None:
        super().__init__(service, token, upload)
        self._remarks, archive = Remarks(on_command_line=False), service.ledger.archive
        stations, zone = set(archive.names("station")), str(service.ledger.zone)
        self._new = read_timetable(upload, stations, zone, self._remarks, _unwatched)
        self._old = timetable.edition_in_force(archive.database)

    def preview(self) -> Preview:
        tables = [] if is_feed(self.upload) else read_tables(self.upload, self.kinds, Remarks())
        if self._remarks.faults:
            return Preview(tables, self._remarks.faults, self._remarks.notices)
        seen = "" if self._is_in_force() else self._seen()
        return Preview(tables, [], self._remarks.notices, seen, trains=self._trains())

    def confirm(self, caller: Caller, seen: str) -> Json | None:
        """A timetable has no event with which to keep an answer, so a repeat is known by its being in force."""
        if self._remarks.faults:
            return None
        if not self._is_in_force():
            if seen != self._seen():
                return None
            with timetable.replacing(self._service.ledger.archive.database, self._new.edition, _unwatched):
                pass
        return {"trains": len({call.train for call in self._new.edition.calls})}

    def _seen(self) -> str:
        return self._digest([self._new.edition, self._old])

    def _is_in_force(self) -> bool:
        new, old = self._new.edition, self._old
        return Counter(new.calls) == Counter(old.calls) and {*new.weeks, *new.days} == {*old.weeks, *old.days}

    def _trains(self) -> Trains:
        calls, new, old = self._new.edition.calls, _by_train(self._new.edition), _by_train(self._old)
        altered = sorted(train for train in new.keys() & old.keys() if new[train] != old[train])
        counts = len(new), len(calls), len({call.station for call in calls}), self._new.passed_over
        return Trains(*counts, sorted(new.keys() - old.keys()), altered, sorted(old.keys() - new.keys()))


def _by_train(edition: Edition) -> dict[str, set[object]]:
    """Each train's calls, with the days of each in place of its calendar's number, which is any edition's own."""
    days: dict[int, set[object]] = defaultdict(set)
    for each in (*edition.weeks, *edition.days):
        days[each[0]].add(each[1:])
    calendars = {number: frozenset(each) for number, each in days.items()}
    trains: dict[str, set[object]] = defaultdict(set)
    for call in edition.calls:
        trains[call.train].add((call._replace(calendar=0), calendars.get(call.calendar)))
    return trains


def _unwatched(done: int, total: int) -> None:
    """Nobody is shown the progress."""
