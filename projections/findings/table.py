"""The rows of the table `findings`."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple, cast

import msgspec

from projections.findings.finding import Finding, origin, rank
from register.kernel.event import Event
from register.reviews import FindingReviewed
from register.section.model.state import section_stream
from register.station.state import station_stream
from register.store.database import Transaction
from register.store.recorders import microseconds

# How a row counts in the trends. A finding counts once, on the day on which it began.
BROUGHT_FORWARD, ALONE, AMONG_COPIES = range(3)
_DAYS, _LIVE = 10**7, 10**17
LATEST_STATUS = """coalesce((SELECT latest.status FROM findings latest WHERE latest.id = findings.id
    AND latest.review > 0 ORDER BY latest.review DESC LIMIT 1), 'open')"""
_IS_LATEST = (
    "NOT EXISTS (SELECT 1 FROM findings later WHERE later.id = f.id AND later.review = 0 AND later.day > f.day)"
)
_IS_INSIDE = f"f.review = 0 AND f.code = 'train_overdue' AND f.ranking < 100 AND {_IS_LATEST}"
# Whether the row `f` wants reading again: it has gained entries or become more serious since its last review, or it
# was closed and has gone on. A review keeps the finding as on its latest day, and an earlier day has other entries.
HAS_GROWN = f"""coalesce((SELECT
    ((f.entries > seen.entries OR f.ranking < seen.ranking) AND (f.day >= seen.day OR {_IS_LATEST}))
    OR (seen.status = 'closed' AND (f.day > seen.day OR ({_IS_INSIDE})))
    FROM findings seen WHERE seen.id = f.id AND seen.review > 0
    ORDER BY seen.review DESC, seen.day DESC LIMIT 1), FALSE)"""


class Row(NamedTuple):
    day: str
    stream: str
    id: str
    review: int  # 0 if the day's events give it, or else the version of the review that keeps it
    precedence: int  # of the rows with one id, a reader gets the highest
    counting: int
    ranking: int
    at: int
    tie: str  # orders those of one rank and time
    week: str
    code: str
    section: str | None
    station: str | None
    person: str | None
    trains: str
    entries: int
    body: str
    status: str


def monday_of(day: date) -> str:
    return str(day - timedelta(days=day.weekday()))


def row_for(f: Finding, day: date, review: int = 0, status: str = "open") -> Row:
    stream = section_stream(f.section) if f.section else station_stream(f.station or "")
    # What happened to a station is in each of its sections.
    has_copies = review or origin(f.id) != (f.section or f.station, f.at.date()) or f.section == f.station
    counting = BROUGHT_FORWARD if f.at.date() != day else AMONG_COPIES if has_copies else ALONE
    return Row(
        str(day),
        stream,
        f.id,
        review,
        (review * _DAYS if review else _LIVE) + day.toordinal(),
        counting,
        rank(f),
        microseconds(f.at),
        f"{f.section or ''}.{min(f.events, default=0):012}.{f.id}",
        monday_of(day),
        f.code,
        f.section,
        f.station,
        f.by,
        "|".join(["", *f.trains, ""]),
        len(f.events),
        msgspec.json.encode(f).decode(),
        status,
    )


def kept_by(review: Event) -> list[Row]:
    fact = cast(FindingReviewed, review.fact)
    return [row_for(fact.finding, day, review.originator_version, fact.status) for day in fact.days]


def keep_reviewed(transaction: Transaction, events: list[Event]) -> None:
    if rows := [row for event in events if isinstance(event.fact, FindingReviewed) for row in kept_by(event)]:
        insert(transaction, rows)


def insert(transaction: Transaction, rows: Sequence[Row]) -> None:
    """Then every row with one of these ids has the status of its latest review."""
    marks = ", ".join("?" * len(Row._fields))
    transaction.many(f"INSERT INTO findings VALUES ({marks}) ON CONFLICT DO NOTHING", rows)
    sql = f"UPDATE findings SET status = {LATEST_STATUS} WHERE id = ? AND status <> {LATEST_STATUS}"
    transaction.many(sql, {(row.id,) for row in rows})
