"""Form T/351: the notices by which gear is disconnected and reconnected, and who signed each when (SR 3.51.6)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import cast

from projections.reading.record import Record
from projections.registers.entries import Written
from projections.registers.form_particulars import Particular, when
from projections.registers.listing import Item
from projections.registers.scope import Period
from register.catalogue import facts as f
from register.kernel.event import Event, Fact, reason_of
from register.kernel.message import Message, listed, say
from register.station.restrictions.facts import RestrictionBegun, RestrictionEnded, RestrictionFact
from register.station.state import Station, station_stream

NOTICE = "T/351"
# Each step's place on the form, and how the gear stands after it.
_STEPS: dict[type[Fact], tuple[Message, Message]] = {
    f.DefectReported: (say("Defect reported by"), say("OUT OF USE. The gear is defective.")),
    f.DisconnectionOffered: (say("Disconnection Notice given by"), say("NOT YET ACCEPTED. No work may begin.")),
    f.DisconnectionAccepted: (say("Disconnection accepted by"), say("OUT OF USE. The gear is disconnected.")),
    f.DisconnectionDeclined: (say("Declined or withdrawn by"), say("CANCELLED. This copy is no authority for work.")),
    f.ReconnectionOffered: (say("Reconnection Notice given by"), say("OUT OF USE until the gear has been tested.")),
    f.ReconnectionAccepted: (
        say("Tested and accepted back by"),
        say("SPENT. The gear is back in use. This copy is no authority for work."),
    ),
    f.RestrictionMerged: (say("Merged"), say("REPLACED. The same notice stands under another number.")),
}
_OUTCOMES: dict[type[Fact], str] = {
    f.ReconnectionAccepted: "completed",
    f.DisconnectionDeclined: "withdrawn",
    f.RestrictionMerged: "withdrawn",
}


@dataclass(frozen=True)
class Notice:
    period: Period
    serial: int
    steps: list[Event]  # all of them, whichever day they were taken
    signed: Event  # its first signature in the period

    @property
    def id(self) -> str:
        return f"T351-{self.serial}"

    @property
    def title(self) -> Message:
        is_defect = isinstance(self.steps[0].fact, f.DefectReported)
        return say("Reconnection Notice") if is_defect else say("Disconnection and Reconnection Notice")

    @property
    def standing(self) -> Message:
        return _STEPS[type(self.steps[-1].fact)][1]

    def item(self) -> Item:
        period, signed = self.period, self.signed
        values = {"id": self.id, "form": NOTICE, "title": self.title, "serial": self.serial}
        values |= {"time": Written(period.minute(signed.at)), "by": signed.by, "name": period.name_of(signed.by)}
        outcome = _OUTCOMES.get(type(self.steps[-1].fact), "open")
        return Item(period.record.day_of(signed.filed_at), values | {"outcome": outcome})

    def particulars(self) -> Iterator[Particular]:
        about = cast(RestrictionBegun, self.steps[0].fact)
        is_defect = isinstance(about, f.DefectReported)
        yield say("Gear"), about.gear
        yield say("Running lines affected"), listed(about.lines) or say("None named")
        yield say("Defect") if is_defect else say("Work to be done"), about.reason
        terms = say(
            "Work may begin once the Station Master has signed for the disconnection. The gear is then out of order, "
            "and its signals stay at on. It is tested jointly before the Station Master signs for its reconnection "
            "(SR 3.51.6, 3.51.8)."
        )
        yield say("Terms"), None if is_defect else terms
        for step in self.steps:
            words = say("{name} ({by}), at {time}[: {reason}]", name=self.period.name_of(step.by), by=step.by)
            if isinstance(step.fact, f.RestrictionMerged):
                words = say("Into No. {serial}, at {time}", serial=step.fact.into)
            reason = None if step is self.steps[0] else reason_of(step.fact)
            yield _STEPS[type(step.fact)][0], words.given(time=when(self.period.minute(step.at)), reason=reason)


def notices_of(period: Period, code: str) -> list[Notice]:
    """Each is filed under every day on which it was signed. A defect has no form until its Reconnection Notice."""
    record, signed = period.record, dict[int, Event]()
    signatures = tuple(kind for kind in _STEPS if kind not in (f.DefectReported, f.RestrictionMerged))
    for event in record.filed(station_stream(code), signatures, *period.bounds):
        signed.setdefault(_serial(event), event)
    return [Notice(period, serial, _steps(record, event), event) for serial, event in signed.items()]


def _serial(event: Event) -> int:
    return cast(RestrictionFact, event.fact).restriction


def _steps(record: Record, known: Event) -> list[Event]:
    """From its beginning to its end. A report or notice that was given again counts once."""
    stream, serial, steps = known.originator_id, _serial(known), list[Event]()
    for event in record.latest_first(stream, tuple(_STEPS), known.originator_version):
        if _serial(event) == serial and _is_new(record, event):
            steps.insert(0, event)
            if isinstance(event.fact, RestrictionBegun):
                break
    later = record.earliest_first(stream, tuple(_STEPS), known.originator_version)
    while not isinstance(steps[-1].fact, RestrictionEnded) and (following := next(later, None)):
        steps += [following] if _serial(following) == serial and _is_new(record, following) else []
    return sorted(steps, key=lambda step: list(_STEPS).index(type(step.fact)))  # some may have been written up late


def _is_new(record: Record, event: Event) -> bool:
    if not isinstance(event.fact, RestrictionBegun):
        return True
    head = record.archive.head(event.originator_id, event.originator_version - 1)
    return not (head and any(x.serial == event.fact.restriction for x in cast(Station, head.state).restrictions))
