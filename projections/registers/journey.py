"""One train's journey across sections: its row in each."""

from collections.abc import Callable, Iterator
from datetime import UTC, date, datetime, timedelta

from projections.reading.record import Record
from projections.registers.fold import entered_rows
from projections.registers.listing import Field, Item, Listing
from projections.registers.rows import Passage
from projections.registers.scope import Period, Scope
from projections.registers.views import TIMES
from register.application.access import Viewer
from register.kernel.message import say
from register.section.model.layout import Layout

ViewerOf = Callable[[Layout], Viewer | None]
Leg = tuple[str, Passage]

FIELDS = (
    Field("section", say("Section"), 55),
    Field("row", ""),
    Field("train", say("Train")),
    Field("from", say("From"), 32),
    Field("to", say("To"), 32),
    Field("asked", say("Asked"), 30),
    Field("line_clear", say("Line Clear"), 30),
    Field("pn", say("PN"), 28),
    Field("token", say("Token"), 28),
    Field("ticket", say("Ticket"), 28),
    Field("halt_minutes", say("Minutes at station"), 32),
    Field("entered", say("Entered"), 32),
    Field("arrived", say("Arrived"), 32),
    Field("returned", say("Returned"), 36),
    Field("minutes", say("Minutes in section"), 32),
    Field("closed", say("Closed"), 30),
    Field("outcome", say("Outcome"), 48, is_code=True),
    Field("remarks", say("Remarks"), 170),
)
# After midnight, a train is on the same journey if it is asked for within this time of its last enquiry.
LONGEST_GAP = timedelta(hours=6)
_HOUR = timedelta(hours=1)


def journey(period: Period, train: str, viewer_of: ViewerOf) -> Listing:
    """The enquiries made for the train on the day, and those with which it ran on past midnight."""
    record, day = period.record, period.first
    legs = _legs(record, train, day, viewer_of)
    if legs and period.bounds[1] - legs[-1][1].time.value <= LONGEST_GAP:
        for leg in _legs(record, train, day + timedelta(days=1), viewer_of):
            legs += [leg] if any(_follows(leg[1], earlier) for _, earlier in legs) else []
    return Listing(FIELDS, list(_items(legs)))


def _legs(record: Record, train: str, day: date, viewer_of: ViewerOf) -> list[Leg]:
    period, legs = Period(record, day, day), []
    for section_id, (first, last) in _hours(period, train).items():
        layout = record.archive.section(section_id, 1).layout
        if viewer := viewer_of(layout):
            # A corrected number is indexed at the entry that was named, which may be later than the enquiry.
            span = record.span(section_id, first - 2 * _HOUR, last)
            rows = entered_rows(Scope(period, layout, layout.stations[0], viewer), span)
            legs += [
                (section_id, row)
                for row in rows
                if isinstance(row, Passage) and (row.train.value or "").upper() == train.upper()
            ]
    return sorted(legs, key=lambda leg: [leg[1].time.value, *(time.value for time in leg[1].times.values())])


def _hours(period: Period, train: str) -> dict[str, tuple[datetime, datetime]]:
    """For each section, the first and last hours in which it has the train, so that no more need be read."""
    period.record.index.catch_up()
    hour, end = (time.astimezone(UTC) for time in period.bounds)
    found: dict[str, tuple[datetime, datetime]] = {}
    while hour <= end:
        for section_id in period.record.index.sections_of(train, hour, hour):
            found[section_id] = (found.get(section_id, (hour,))[0], hour)
        hour += _HOUR
    return found


def _stands_at(row: Passage) -> str:
    return row.receiver if row.outcome in ("completed", "open") else row.sender


def _follows(row: Passage, earlier: Passage) -> bool:
    return row.sender == _stands_at(earlier) and timedelta() <= row.time.value - earlier.time.value <= LONGEST_GAP


def _items(legs: list[Leg]) -> Iterator[Item]:
    came_in: dict[str, datetime] = {}
    for section_id, row in legs:
        entered, out = row.times.get("entered"), row.times.get("arrived") or row.times.get("returned")
        values = {
            "section": section_id,
            "row": row.id,
            "train": row.train,
            "from": row.sender,
            "to": row.receiver,
            **{name: row.times.get(name) for name in TIMES},
            "pn": row.number and row.number.pn,
            "token": row.token,
            "ticket": row.ticket,
            "halt_minutes": _minutes(came_in.pop(row.sender, None), entered.value) if entered else None,
            "minutes": _minutes(entered.value, out.value) if entered and out else None,
            "outcome": row.outcome,
            "remarks": "; ".join(remark.text(row.day) for remark in row.remarks if remark.time),
        }
        if out:
            came_in[_stands_at(row)] = out.value
        yield Item(row.day, values, row.events, row.red)


def _minutes(start: datetime | None, end: datetime) -> int | None:
    return max((end - start) // timedelta(minutes=1), 0) if start else None
