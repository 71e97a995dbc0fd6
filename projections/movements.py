"""Every train's entries and arrivals on all sections, in the order of their commit, for a control office."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from projections.reading.record import Record
from projections.reading.secrecy import whose_word
from register.catalogue import facts as f
from register.kernel.errors import Invalid
from register.kernel.event import Event, Fact, row_of, train_of
from register.kernel.message import say
from register.section.model.facts import actual_time_of
from register.section.model.layout import Layout
from register.section.running.facts import CameOut

Json = dict[str, Any]

_MOVES: dict[type[Fact], str] = {
    f.TrainEntered: "entered",
    f.IrregularEntryReported: "entered",
    f.TrainArrived: "arrived",
    f.TrainReturned: "returned",
}
TYPES: dict[type[Fact], str] = _MOVES | {
    f.ArrivalDenied: "arrival_denied",
    f.EntryCorrected: "corrected",
    f.EntryRetracted: "retracted",
}


def movements_page(record: Record, after: int, limit: int) -> Json:
    """`next` is where to go on from. Positions have no gaps, so a reader that does so misses nothing."""
    archive = record.archive
    latest = archive.recorder.max_notification_id()
    if after > latest:
        raise Invalid("after", say("It is past the end of the record, which is at {latest}.", latest=latest))
    topics = [kind.TOPIC for kind in TYPES]
    links = archive.recorder.select_notifications(after, limit, latest, topics, inclusive_of_start=False)
    layout_of = cache(lambda section_id: archive.section(section_id, 1).layout)
    movements = []
    for link in links:
        event, section_id = archive.decode(link), link.originator_id.partition("/")[2]
        amended = list(_amended(record, event))
        if amended or _renames(event) or not isinstance(event.fact, f.EntryCorrected | f.EntryRetracted):
            movements.append(
                {"id": link.id, "section": section_id, **_told(record, event, amended, layout_of(section_id))}
            )
    return {"movements": movements, "next": links[-1].id if len(links) == limit else latest, "latest": latest}


def _renames(event: Event) -> bool:
    return isinstance(event.fact, f.EntryCorrected) and event.fact.field == "train"


def _amended(record: Record, event: Event) -> Iterator[Event]:
    """The movements that are retracted, or whose time or train is corrected."""
    fact, versions = event.fact, list[int]()
    if isinstance(fact, f.EntryRetracted):
        versions += fact.entries
    elif isinstance(fact, f.EntryCorrected) and fact.field in ("time", "train"):
        versions.append(fact.entry)
    entries = (next(record.archive.stream(event.originator_id, each - 1, each)) for each in versions)
    return (entry for entry in entries if type(entry.fact) in _MOVES)


def _told(record: Record, event: Event, amended: list[Event], layout: Layout) -> Json:
    fact, about = event.fact, amended[0] if amended else event
    at = actual_time_of(fact) or event.filed_at
    sender = _sender(about, layout)
    told = {
        "type": TYPES[type(fact)],
        "entry": event.originator_version,
        "row": row_of(about.fact),
        "train": train_of(about.fact),
        "from": sender,
        "to": sender and layout.other(sender),
        "at": at.astimezone(record.zone),
        "recorded_at": event.recorded_at.astimezone(record.zone),
        **whose_word(event),
    }
    if isinstance(fact, CameOut):
        return told | {"complete": fact.complete}
    if isinstance(fact, f.EntryCorrected):
        told |= {"field": fact.field, "value": fact.value} | ({"train": fact.value} if _renames(event) else {})
    if isinstance(fact, f.EntryCorrected | f.EntryRetracted):
        return told | {"entries": [each.originator_version for each in amended]}
    return told if isinstance(fact, f.ArrivalDenied) else told | {"irregular": not isinstance(fact, f.TrainEntered)}


def _sender(event: Event, layout: Layout) -> str | None:
    """The station that the train left. A correction of its number alone does not say."""
    if isinstance(event.fact, f.IrregularEntryReported | f.ArrivalDenied):
        return event.fact.sender
    if event.station is None or type(event.fact) not in _MOVES:
        return None
    return layout.other(event.station) if isinstance(event.fact, f.TrainArrived) else event.station
