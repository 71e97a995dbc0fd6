"""The monthly report: how the month went, where to look, and what is still waiting for someone."""

import re
from calendar import monthrange
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta

from projections.findings.listed import Listed
from projections.findings.search import Search, search
from projections.findings.trends import Grouping, Trend
from projections.printing.flow import Flow
from projections.printing.tables import Band, Column, Text
from projections.reading.record import Record
from projections.registers.documents import MEDIA_TYPES, Document
from projections.registers.scope import YEARS
from projections.supervision import papers
from projections.supervision.comparison import Comparison, first_monday
from projections.supervision.words import COLUMN_NAMES, STATUS_NAMES, TITLES, name_of, number, rate
from projections.wording.choices import choice
from projections.wording.times import day_and_month, month_name, short_date
from register.kernel.errors import Invalid
from register.kernel.message import Message, capital, counted, joined, listed, say

MOST_SERIOUS = 60
MOST_STATIONS = 200  # more than a division has
LONGEST_REMARK = 400


def month_of(text: str) -> date:
    """The first day of a month that is written as in 2025-11."""
    parts = re.fullmatch("([0-9]{4})-(0[1-9]|1[0-2])", text)
    if not parts or int(parts[1]) not in YEARS:
        raise Invalid("month", say("It must be a month, such as 2025-11."))
    return date(int(parts[1]), int(parts[2]), 1)


def monthly_report(record: Record, first: date, station: str | None = None) -> Document:
    """A month that is not over is reported as far as today."""
    today, end = record.day_of(record.clock()), first.replace(day=monthrange(first.year, first.month)[1])
    if first > today:
        raise Invalid("month", say("That month has not begun."))
    last, eve = min(end, today), first - timedelta(days=1)
    wanted, earlier = Search(first, last, at_station=station), Search(eve.replace(day=1), eve, at_station=station)
    by: Grouping = "section" if station else "station"
    places, kinds = Comparison(record, wanted, by), Comparison(record, wanted, "code")
    places_before, kinds_before = Comparison(record, earlier, by), Comparison(record, earlier, "code")
    before = month_name(eve)

    so_far = say("The month is not over. This is as far as {day}.", day=short_date(last)) if end >= today else ""
    flow = papers.begin(places, say("Monthly report on block working"), month_name(first), so_far)
    notes = (f"{before}: {x}" if places_before.whole.trains else "" for _, x in papers.figures(places_before.whole))
    flow.figures([(*figure, note) for figure, note in zip(papers.figures(places.whole), notes, strict=True)])
    flow.paragraph(joined(_summary(places, places_before, kinds, before)))
    flow.paragraph(joined(_follow_up(record, places.whole, Search(last=eve, at_station=station, status=("open",)))))
    if places.whole.trains:
        sunday = last + timedelta(days=6 - last.weekday())
        run_up = Comparison(record, replace(wanted, first=first_monday(last), last=sunday), "week")
        flow.chart(TITLES["week"], run_up.weekly_note, run_up.weekly_chart)
    if places.leaders:
        flow.chart(TITLES[by], places.ranking_note, places.ranking_chart)
    if places.whole.trains or places.whole.findings:
        title = say("Each section") if station else say("Each station")
        for now, then, words in ((places, places_before, title), (kinds, kinds_before, say("Each kind of finding"))):
            rates = say("Rate in {month}", month=before), _by_key(then, now)
            named = [(now.name(row), row) for row in now.rows]
            papers.table(flow, words, now.notes, COLUMN_NAMES[now.by], named, rates, MOST_STATIONS)
        _serious(flow, record, wanted)
    name = "-".join(filter(None, ["monthly-report", station, f"{first:%Y-%m}"]))
    return Document(flow.pdf(), MEDIA_TYPES["pdf"], f"{name}.pdf")


def _by_key(then: Comparison, now: Comparison) -> dict[str | None, Trend]:
    """A kind that did not occur has no row, and its rate was nought."""
    nought = replace(then.whole, per_hundred_trains=0 if then.whole.trains else None)
    return {row.key: nought for row in now.rows if now.by == "code"} | {row.key: row for row in then.rows}


def _summary(places: Comparison, earlier: Comparison, kinds: Comparison, before: str) -> Iterator[Message]:
    whole, was = places.whole, rate(earlier.whole.per_hundred_trains)
    if not whole.trains:
        yield say("No train was worked in this month.")
    elif not earlier.whole.trains:
        yield say("There were {rate} findings for each hundred trains.", rate=rate(whole.per_hundred_trains))
    else:
        now = rate(whole.per_hundred_trains)
        rose = say("Findings rose to {rate} for each hundred trains, from {was} in {month}.")
        fell = say("Findings fell to {rate} for each hundred trains, from {was} in {month}.")
        level = say("Findings stayed at {rate} for each hundred trains, as in {month}.")
        yield (level if now == was else rose if float(now) > float(was) else fell).given(
            rate=now, was=was, month=before
        )
    if critical := whole.severities["critical"]:
        yield counted(critical, "{count} was critical.", "{count} were critical.")
    if commonest := sorted((row for row in kinds.rows if row.findings), key=lambda row: -row.findings)[:3]:
        names = (f"{name_of(row, 'code')} ({number(row.findings)})" for row in commonest)
        yield say("Most often found: {kinds}.", kinds=listed(names))
    rated = (row for row in places.leaders if not places.has_few(row))
    if above := [row for row in rated if round(row.per_hundred_trains or 0, 1) > round(places.average or 0, 1)][:3]:
        names = (f"{name_of(row, places.by)} ({rate(row.per_hundred_trains)})" for row in above)
        words = say("The highest rates were at {places}, against an average of {rate} in the chart below.")
        yield words.given(rate=rate(places.average), places=listed(names))


def _follow_up(record: Record, whole: Trend, older: Search) -> Iterator[Message]:
    if whole.findings:
        words = say("Reviews so far: {closed} closed, {acknowledged} acknowledged and {open} still open.")
        yield words.given(**{status: number(count) for status, count in whole.statuses.items()})
    if (backlog := search(record, older, size=1)).total:
        serious = backlog.severities["critical"] + backlog.severities["high"]
        words = say("Still open from earlier months: {count}, of which {serious} high or critical.")
        yield words.given(count=number(backlog.total), serious=number(serious))


def _serious(flow: Flow, record: Record, wanted: Search) -> None:
    page = search(record, replace(wanted, severity="high"), size=MOST_SERIOUS)
    columns = [
        Column(say("When and where"), 70, "left"),
        Column(say("What was found"), 290, "left"),
        Column(say("What was done"), 160, "left"),
    ]
    note = say("The most serious first, with the latest review. Any that ran on from the month before is included.")
    bands = [*map(_told, page.findings), *papers.left_out(page.total, MOST_SERIOUS)]
    flow.table(say("High and critical findings"), note, columns, bands)


def _told(finding: Listed) -> Band:
    place = [
        Text(f"{day_and_month(finding.at.date())}, {finding.at:%H:%M}"),
        Text(finding.section or finding.station or ""),
    ]
    what = joined([capital(choice(finding.severity)), capital(choice(finding.code))], " · ")
    done = [Text(STATUS_NAMES[finding.status], bold=True)]
    for review in finding.reviews[-1:]:
        remark = " ".join((review.remark or "").split())
        done.append(Text(f"{review.by_name}, {short_date(review.at.date())}"))
        done += [Text(remark[:LONGEST_REMARK] + "…" * bool(remark[LONGEST_REMARK:]))] if remark else []
    done += [Text(STATUS_NAMES["changed"], bold=True)] if finding.changed else []
    done += [Text(say("No longer in the record"))] if finding.withdrawn else []
    return Band([place, [Text(what, bold=True), Text(f"{finding.message} ({finding.rule})")], done])
