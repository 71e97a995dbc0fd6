"""What every printed register shares: its seal, its headings, and how a value is written in a cell."""

from collections.abc import Iterable
from datetime import date, datetime
from typing import Any

from projections.printing.pages import LANDSCAPE, Heading, Seal, Stationery
from projections.printing.tables import Band, Column, Table, Text
from projections.registers.entries import Strike, Written
from projections.registers.listing import Field, Item, Listing
from projections.registers.rows import clock
from projections.registers.scope import Period, Scope, full_name
from projections.registers.wording import listed, plain
from register.section.instruments import INSTRUMENTS

LEGEND = (
    "R: red ink. Part of a minute counts as a whole one. +1: the next day. * actual time, logged later. "
    "† recorded over a minute late. ! stated time out of range. A wrong entry is struck through, under the right one."
)
_MARKS = {"actual_time": "*", "late": "†", "mistimed": "!"}


def stationery(
    period: Period, title: str, streams: Iterable[str], legend: str = LEGEND, size: tuple[float, float] = LANDSCAPE
) -> Stationery:
    """Call it after reading the events, so that the checkpoint covers all that is printed."""
    record = period.record
    checkpoint, now = record.notary.checkpoint(streams), record.clock().astimezone(record.zone)
    seal = Seal("Checkpoint" if checkpoint.signed else "Checkpoint (unsigned)", checkpoint.text, checkpoint.compact)
    printed = f"Printed from the record on {short_date(now)} at {now:%H:%M}; times are {record.zone}."
    return Stationery(title, size, f"{legend} {printed} This layout is not an official form.".strip(), seal)


def short_date(day: date) -> str:
    return f"{day.day} {day:%b} {day.year}"


def long_date(day: date) -> str:
    return f"{day:%A} {day.day} {day:%B} {day.year}"


def dates(period: Period) -> str:
    if period.first == period.last:
        return long_date(period.first)
    return f"{short_date(period.first)} to {short_date(period.last)}"


def section_heading(title: str, scope: Scope) -> Heading:
    period, layout = scope.period, scope.layout
    first, second = map(period.station, layout.stations)
    instrument = INSTRUMENTS[layout.instrument].title
    detail = f"Block section {layout.id}, {first.name} – {second.name} · Up is towards {second.code} · {instrument}"
    return Heading(title, f"{full_name(period.station(scope.station))} ({scope.station})", detail, dates(scope.period))


def shown(value: Any, day: date) -> str:
    if isinstance(value, datetime):
        days = (value.date() - day).days
        return f"{value.hour:02}:{value.minute:02}" + (f" {days:+}" if 0 < abs(days) < 100 else "")
    return "" if value is None else listed(value) if isinstance(value, list) else str(value)


def cell(value: Any, day: date, bold: bool = False) -> list[Text]:
    """The right entry, initialled, above those that it replaced (GR 14.07)."""
    if not isinstance(value, Written):
        return [] if value is None else [Text(shown(value, day), bold=bold)]
    right = shown(value.value, day) + "".join(_MARKS[flag] for flag in value.flags)
    if not value.struck:
        return [Text(right, bold=bold)] if right else []
    return [Text(f"{right} ({initials(value.struck[-1].name)})", bold=bold), *struck_out(value, day)]


def struck_out(value: Written[Any], day: date) -> list[Text]:
    return [Text(shown(strike.was, day), struck=True) for strike in reversed(value.struck) if strike.was is not None]


def initials(name: str | None) -> str:
    return "".join([word[0] for word in (name or "").replace(".", " ").split() if word[0].isalnum()][:3]).upper() or "?"


def correction_note(strike: Strike, day: date) -> Text:
    """Who corrected what, and why. A time is given again, since its entry may have no column."""
    change = f" from {clock(strike.was, day)} to {clock(strike.value, day)}" if strike.field == "time" else ""
    who = f"{strike.name} ({strike.by}) at {clock(strike.at, day)}"
    return Text(f"Entry {strike.entry}: {strike.field} corrected{change} by {who}. Reason: {strike.reason}")


def listing_table(listing: Listing, heading: Heading) -> Table:
    fields = [each for each in listing.fields if each.heading]
    columns = [Column(each.heading, each.width, "left" if each.width >= 70 else "centre") for each in fields]
    bands = [_band(item, fields) for item in listing.items] or [Band(across=[Text("No entries.")])]
    above, below = (
        [Band(across=[Text(words, bold=True)])] if words else [] for words in (listing.above, listing.below)
    )
    return Table(heading, [Column("Date", 48), *columns], [*above, *bands, *below])


def _band(item: Item, fields: list[Field]) -> Band:
    cells = [cell(short_date(item.day), item.day)]
    for each in fields:
        value = item.values.get(each.name)
        cells.append(cell(plain(value).capitalize() if each.is_code and value else value, item.day))
    notes = [correction_note(strike, item.day) for strike in item.corrections]
    return Band(cells, notes, item.red, "heavy" if item.ruled else "thin")
