"""What new events do to the stored days. It is written with the index, so no reader sees one without the other."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from register.catalogue import facts as f
from register.catalogue.commands import DUTY_ACTIONS
from register.kernel.clock import EPOCH
from register.kernel.event import ActionRefused, Event
from register.section.entries.facts import SectionRestated
from register.section.heard.facts import StepsAnswered
from register.store.database import Transaction
from register.store.recorders import microseconds

OUTDATE = "UPDATE folded_days SET reach = -1, valid_until = -1 WHERE "
_LOOKED_UP_WITHIN = timedelta(hours=17)  # a fold reads the corrections of entries this far beyond its own
_DAY = timedelta(days=1)


@dataclass
class Revisions:
    since: dict[str, datetime] = field(default_factory=dict)  # by stream, the earliest time that is concerned
    signed: set[tuple[str, str]] = field(default_factory=set)  # stream and day
    refused: set[tuple[str, str]] = field(default_factory=set)  # station and day: its sections tell of a refused duty

    def add(self, event: Event) -> None:
        stream, fact, since = event.originator_id, event.fact, event.filed_at
        if not stream.startswith(("section/", "station/")):
            return
        if isinstance(fact, SectionRestated):
            since = min(since, fact.changed_at, fact.since_at or EPOCH)
        elif isinstance(fact, f.EntryCorrected):
            since = min(since, fact.entry_filed_at - _LOOKED_UP_WITHIN)
        elif isinstance(fact, StepsAnswered):
            since = min([since, *(at - _LOOKED_UP_WITHIN for at in fact.filed_at)])
        elif isinstance(fact, f.RegisterSigned):
            self.signed.add((stream, str(fact.day)))
        elif isinstance(fact, ActionRefused) and stream.startswith("station/") and fact.action["type"] in DUTY_ACTIONS:
            days = (since.date() + shift * _DAY for shift in (-1, 0, 1))  # in whatever zone
            self.refused.update((stream.partition("/")[2], str(day)) for day in days)
        self.since[stream] = min(since, self.since.get(stream, since))

    def write(self, transaction: Transaction) -> None:
        """Safe to repeat."""
        reaches = [(stream, max(microseconds(since), 0)) for stream, since in self.since.items()]
        for condition, rows in (
            ("stream = ? AND reach >= ?", reaches),
            ("part = '' AND stream = ? AND day = ?", self.signed),
            ("part = '' AND ends LIKE ? AND day = ?", [(f"% {code} %", day) for code, day in self.refused]),
        ):
            if rows:
                transaction.many(OUTDATE + condition, rows)

    def outdate(self, key: tuple[str, str, str], ends: str, reach: int) -> bool:
        """Whether `write` would outdate such a stored day."""
        part, day, stream = key
        if stream in self.since and reach >= max(microseconds(self.since[stream]), 0):
            return True
        return not part and ((stream, day) in self.signed or any((code, day) in self.refused for code in ends.split()))


def revisions_of(events: Iterable[Event]) -> Revisions:
    revisions = Revisions()
    for event in events:
        revisions.add(event)
    return revisions
