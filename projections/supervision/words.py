"""How the trends and the reports write their figures, and name what they count."""

from datetime import date

from babel.numbers import format_decimal

from projections.findings.finding import Severity
from projections.findings.trends import Grouping, Trend
from projections.wording.times import short_date
from register.kernel.message import Message, Words, say

STATUS_NAMES: dict[str, Message] = {
    "open": say("Open"),
    "acknowledged": say("Acknowledged"),
    "closed": say("Closed"),
    "changed": say("Changed since its review"),
}
# By the least serious that is let through.
THRESHOLDS: dict[Severity, Message] = {
    "low": say("All"),
    "medium": say("Medium and above"),
    "high": say("High and critical"),
    "critical": say("Critical only"),
}
COLUMN_NAMES: dict[Grouping, Message] = {
    "station": say("Station"),
    "section": say("Section"),
    "code": say("Kind of finding"),
    "person": say("Person"),
    "week": say("Week beginning"),
}
TITLES: dict[Grouping, Message] = {
    "station": say("Stations compared"),
    "section": say("Sections compared"),
    "code": say("Kinds of finding compared"),
    "person": say("People compared"),
    "week": say("Week by week"),
}


def number(count: int) -> str:
    """In lakhs, as in 1,23,456."""
    return format_decimal(count, locale="en_IN")


def rate(per_hundred: float | None) -> str:
    if per_hundred is None:
        return "–"
    return f"{per_hundred:.1f}"


def days(first: date, last: date) -> Words:
    return (
        short_date(first) if first == last else say("{first} to {last}", first=short_date(first), last=short_date(last))
    )


def name_of(row: Trend, by: Grouping) -> str:
    if row.key and by == "week":
        return short_date(date.fromisoformat(row.key))
    return f"{row.key} {row.name}" if row.key and by == "station" else row.name or ""
