"""What every printed register shares: its seal, its headings, and how a value is written in a cell."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime
from functools import cache, lru_cache, reduce
from itertools import groupby, pairwise
from typing import Any

from projections.printing.pages import LANDSCAPE, Heading, Seal, Stationery
from projections.printing.tables import Band, Column, Table, Text
from projections.registers.entries import MARKS, Strike, Written
from projections.registers.listing import Field, Item, Listing
from projections.registers.scope import Period, Scope, full_name
from projections.sealing.notary import Refused
from projections.wording.choices import choice
from projections.wording.times import clock, long_date, short_date
from register.kernel.direction import isolated
from register.kernel.message import Message, Words, capital, joined, say
from register.section.instruments import INSTRUMENTS
from register.section.model.layout import Layout
from register.station.state import Station

LEGEND = say(
    "R: red ink. Part of a minute counts as a whole one. +1: the next day. * actual time, logged later. "
    "† recorded over a minute late. ! stated time out of range. # heard: one station's step, written down by the "
    "other. § presumed from such an entry. A wrong entry is struck through, under the right one."
)


def stationery(
    period: Period,
    title: Words,
    streams: Iterable[str],
    legend: Message = LEGEND,
    size: tuple[float, float] = LANDSCAPE,
) -> Stationery:
    """Call it after reading the events, so that the checkpoint covers all that is printed."""
    record = period.record
    streams, now = list(streams), record.clock().astimezone(record.zone)
    try:
        checkpoint = record.notary.checkpoint(streams)
        warning = "" if checkpoint.signed else str(say("NOT SEALED. The server could not sign this print."))
    except Refused:  # a station must have its register, whatever has become of the record
        checkpoint = record.notary.unsigned(streams)
        warning = str(say("NOT SEALED. The record differs from what was sealed before. Tell your supervisor."))
    seal = Seal("Checkpoint" if checkpoint.signed else "Checkpoint (unsigned)", checkpoint.text, checkpoint.compact)
    printed = say("Printed from the record on {date} at {time}; times are {zone}. This layout is not an official form.")
    footnote = joined([legend, printed.given(date=short_date(now.date()), time=f"{now:%H:%M}", zone=str(record.zone))])
    return Stationery(str(title), size, str(footnote), seal, warning)


def dates(period: Period) -> Words:
    if period.first == period.last:
        return long_date(period.first)
    return say("{first} to {last}", first=short_date(period.first), last=short_date(period.last))


def section_heading(title: Message, scope: Scope, layouts: Sequence[Layout] = ()) -> Heading:
    """By default it names each instrument that the section had in the period."""
    period, (first, second) = scope.period, scope.layout.stations
    instruments = [INSTRUMENTS[name].title for name, _ in groupby(x.instrument for x in layouts or scope.layouts)]
    detail = say("Block section {section}, {first} – {second} · Up is towards {up} · {instrument}").given(
        section=scope.layout.id,
        first=_named(period, first, lambda station: station.name),
        second=_named(period, second, lambda station: station.name),
        up=second,
        instrument=reduce(lambda was, new: say("{was}, then {new}", was=was, new=new), instruments),
    )
    return Heading(title, station_heading(period, scope.station), detail, dates(period))


def station_heading(period: Period, code: str) -> Words:
    return _named(period, code, lambda station: f"{full_name(station)} ({code})")


def _named(period: Period, code: str, name: Callable[[Station], str]) -> Words:
    """Each name that it had in the period, and from when."""
    words: Words = name(period.names_of(code)[0][1])
    for (_, was), (since, station) in pairwise(period.names_of(code)):
        if name(station) != name(was):
            time = clock(period.minute(since), period.first)
            words = say("{was}, renamed {name} at {time}", was=words, time=time, name=name(station))
    return words


def shown(value: Any, day: date) -> str:
    if isinstance(value, datetime):
        days = (value.date() - day).days
        return f"{value.hour:02}:{value.minute:02}" + (f" {days:+}" if 0 < abs(days) < 100 else "")
    return "" if value is None else str(joined(value, ", ") if isinstance(value, list) else value)


def cell(value: Any, day: date, bold: bool = False) -> list[Text]:
    """The right entry, initialled, above those that it replaced (GR 14.07)."""
    if isinstance(value, tuple):
        return list(map(Text, value))
    if not isinstance(value, Written):
        return [] if value is None else [Text(shown(value, day), bold=bold)]
    right = shown(value.value, day) + _marks(value.flags)
    if not value.struck:
        return [_text(right, bold)] if right else []
    return [Text(f"{isolated(right)} ({initials(value.struck[-1].name)})", bold=bold), *struck_out(value, day)]


@cache
def _marks(flags: tuple[str, ...]) -> str:
    return "".join(MARKS[flag] for flag in flags)


@lru_cache(maxsize=4096)  # most cells hold one of the day's 1,440 minutes
def _text(words: str, bold: bool) -> Text:
    return Text(words, bold=bold)


def struck_out(value: Written[Any], day: date) -> list[Text]:
    return [Text(shown(strike.was, day), struck=True) for strike in reversed(value.struck) if strike.was is not None]


def initials(name: str | None) -> str:
    letters = [word[0] for word in (name or "").replace(".", " ").split() if word[0].isalnum()]
    return isolated("".join(letters[:3]).upper()) or "?"


def correction_note(strike: Strike, day: date) -> Text:
    """Who corrected what, and why. A time is given again, since its entry may have no column."""
    words = say("Entry {entry}: {field} corrected[ from {was} to {value}] by {name} ({by}) at {time}. Reason: {reason}")
    if strike.field == "time":
        words = words.given(was=clock(strike.was, day), value=clock(strike.value, day))
    words = words.given(entry=strike.entry, field=choice(strike.field), reason=strike.reason)
    return Text(words.given(name=strike.name, by=strike.by, time=clock(strike.at, day)))


def listing_table(listing: Listing, heading: Heading) -> Table:
    fields = [each for each in listing.fields if each.heading]
    columns = [Column(each.heading, each.width, "left" if each.width >= 70 else "centre") for each in fields]
    bands = [_band(item, fields) for item in listing.items] or [Band(across=[Text(say("No entries."))])]
    above, below = (
        [Band(across=[Text(words, bold=True)])] if words else [] for words in (listing.above, listing.below)
    )
    return Table(heading, [Column(say("Date"), 48), *columns], [*above, *bands, *below])


def _band(item: Item, fields: list[Field]) -> Band:
    cells = [cell(short_date(item.day), item.day)]
    for each in fields:
        value = item.values.get(each.name)
        cells.append(cell(capital(choice(value)) if each.is_code and value else value, item.day))
    notes = [correction_note(strike, item.day) for strike in item.corrections]
    return Band(cells, notes, item.red, "heavy" if item.ruled else "thin")
