"""The station diary: what stood on its running lines, what was out of order, and who was in charge (SR 5.19.2)."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Any

from projections.reading.record import in_time_order
from projections.reading.secrecy import as_seen
from projections.registers.entries import Written, time_flags
from projections.registers.listing import AUTHOR, Field, Item, Listing
from projections.registers.rows import WITHHELD
from projections.registers.scope import Period
from projections.wording.catalogue import sentence, stated_in_words
from projections.wording.choices import choice
from projections.wording.phrases import grounds
from projections.wording.times import clock
from register.application.access import Viewer
from register.catalogue import facts as f
from register.kernel.direction import isolated
from register.kernel.event import ActionRefused, Event, Fact, reason_of, train_of
from register.kernel.message import Message, Words, joined, listed, say
from register.section.decide import elapse
from register.section.model.state import section_stream
from register.station.listing import what_stands
from register.station.restrictions.facts import RestrictionFact
from register.station.state import Station

DIARY_LEGEND = say(
    "R: red ink. Part of a minute counts as a whole one. † recorded over a minute late. ! stated time out of range. "
    "Blocked lines, disconnections and defects share one series of numbers."
)
FIELDS = (
    Field("time", say("Time"), 34),
    Field("kind", say("Entry"), 62, is_code=True),
    Field("restriction", say("No."), 22),
    Field("lines", say("Line"), 36),
    Field("text", say("Particulars"), 440),
    *(Field(name, "") for name in ("type", "gear", "train", "section", "flags")),
    *AUTHOR,
)
# What the diary has, and as which kind of row. Private Numbers and the passing of trains have their own registers.
_KINDS: dict[type[Fact], str] = {
    **dict.fromkeys((f.RunningLineBlocked, f.RunningLineCleared), "running_line"),
    **dict.fromkeys((f.DisconnectionOffered, f.DisconnectionAccepted, f.DisconnectionDeclined), "disconnection"),
    f.DefectReported: "defect",
    f.RestrictionMerged: "merged",
    **dict.fromkeys((f.ReconnectionOffered, f.ReconnectionAccepted), "reconnection"),
    **dict.fromkeys((f.TrainPlaced, f.TrainRemoved), "train"),
    f.HandoverOffered: "handover",
    **dict.fromkeys((f.SignedOn, f.ChargeTaken, f.StationMasterRelieved), "duty"),
    ActionRefused: "refused",
    f.EntryUnreconciled: "unreconciled",
    **dict.fromkeys((f.StationOpened, f.StationAmended, f.SectionAttached, f.SectionAmended), "settings"),
}


def diary(period: Period, code: str, viewer: Viewer) -> Listing:
    record = period.record
    events = [event for event in record.station_events(code, *period.bounds) if type(event.fact) in _KINDS]
    for section in record.station(code).sections:
        events += record.filed(section_stream(section), (f.SectionAmended,), *period.bounds)
    items = [item for day in period.days if period.has_begun(day) for item in _brought_forward(period, code, day)]
    items += [_entered(period, code, event, viewer) for event in in_time_order(events)]
    unended = "" if period.has_ended(period.last) else say("The day had not ended when this was printed.")
    return Listing(FIELDS, sorted(items, key=lambda item: item.day), below=unended)


def _brought_forward(period: Period, code: str, day: date) -> Iterator[Item]:
    midnight, station = period.record.bounds(day)[0], period.record.station_at(code, period.eve_of(day))
    if station.version > 1 or (station.filed_until or midnight) < midnight:  # or else it was not yet set up
        text = say("On duty: {who}.", who=_person(period, station.on_duty) or say("nobody"))
        values = {"time": Written(midnight), "kind": "brought_forward", "flags": []}
        yield _with_what_stood(Item(day, values | {"text": text}), period, station, period.eve_of(day), midnight)


def _entered(period: Period, code: str, event: Event, viewer: Viewer) -> Item:
    record, fact = period.record, as_seen(event, viewer, WITHHELD)
    kind, flags, day = _KINDS[type(fact)], time_flags(event), record.day_of(event.filed_at)
    recorded = say("Recorded at {time}.", time=clock(period.minute(event.recorded_at), day)) if flags else None
    section = fact.layout.id if isinstance(fact, f.SectionAmended) else None
    values: dict[str, Any] = {
        "time": Written(period.minute(event.at), flags=flags),
        "kind": kind,
        "type": fact.TOPIC,
        "text": joined([section and f"{section}:", _words(period, code, event, fact, day), recorded]),
        "train": train_of(fact),
        "section": section,
        "flags": list(flags),
        "by": event.by,
        "name": period.name_of(event.by),
    }
    if isinstance(fact, RestrictionFact):
        values |= {"restriction": fact.restriction, "gear": fact.gear, "lines": list(fact.lines)}
    elif isinstance(fact, f.TrainPlaced | f.TrainRemoved) and fact.line:
        values["lines"] = [fact.line]
    item = Item(day, values, [event.originator_version], isinstance(fact, RestrictionFact | f.EntryUnreconciled))
    if kind != "duty":
        return item
    station = record.station_at(code, event.filed_at, through=event.originator_version)
    return _with_what_stood(item, period, station, event.filed_at, event.filed_at)


def _words(period: Period, code: str, event: Event, fact: Fact, day: date) -> Words:
    match fact:
        case ActionRefused(action=stated) | f.EntryUnreconciled(stated=stated):
            words = (
                say("Tried {stated}, which was refused: {why}.")
                if isinstance(fact, ActionRefused)
                else say("Wrote up {stated}, which the record did not then allow: {why}.")
            )
            stated_words = stated_in_words(stated, lambda moment: clock(period.minute(moment), day))
            return words.given(stated=stated_words, why=grounds(fact.violations))
        case f.SignedOn():
            return say("Signed on: {who}.", who=_person(period, fact.staff))
        case f.HandoverOffered():
            words = say("Charge offered to {who}[, with {trains} in hand][: “{reason}”].").given(reason=reason_of(fact))
            return words.given(who=_person(period, fact.to), trains=listed(fact.occupied_by))
        case f.ChargeTaken():
            outgoing = period.record.station_at(code, event.filed_at, through=event.originator_version - 1).on_duty
            return say("Taken over by {who}[ from {outgoing}]. Instrument test {result}[ on {sections}].").given(
                who=_person(period, fact.staff),
                outgoing=_person(period, outgoing) if outgoing != fact.staff else None,
                result=choice(fact.instrument_test),
                sections=listed(fact.failed_sections),
            )
        case f.StationMasterRelieved():
            words = say("Put in charge: {who}[ in place of {outgoing}]: “{reason}”.").given(reason=fact.reason)
            return words.given(who=_person(period, fact.to), outgoing=_person(period, fact.outgoing))
    return sentence(event, None, period.record.zone)


def _person(period: Period, staff_id: str | None) -> str | None:
    return staff_id and f"{isolated(period.name_of(staff_id) or '')} ({staff_id})"


def _with_what_stood(item: Item, period: Period, station: Station, filed_by: datetime, moment: datetime) -> Item:
    """With the serials of the cautions in force (App I 12.2), which begin again at the new year."""
    sections = (elapse(period.record.section_at(each, filed_by), moment) for each in station.sections)
    cautions = [
        say("No. {serials} on {section}", serials=listed(x.serial for x in section.cautions), section=section.id)
        for section in sections
        if section.cautions
    ]
    standing: list[Message] = [say("{what}.", what=each) for each in what_stands(station)]
    item.values["text"] = (
        item.values["text"],
        *(standing or [say("No train, blocked line or gear out of use is recorded.")]),
        say("Cautions in force: {cautions}.", cautions=joined(cautions, "; ") or say("none")),
    )
    item.red = bool(station.restrictions or cautions)
    return item
