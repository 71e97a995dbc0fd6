"""The trends as CSV and as PDF, and what the monthly report shares with that."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import cast

from projections.findings.finding import SEVERITIES, STATUSES
from projections.findings.search import Search
from projections.findings.trends import Grouping, Trend, trends
from projections.printing.flow import Flow
from projections.printing.pages import PORTRAIT, Heading, Stationery
from projections.printing.spreadsheets import spreadsheet
from projections.printing.tables import Band, Column, Text
from projections.reading.record import Record
from projections.registers.documents import MEDIA_TYPES, Document
from projections.supervision.comparison import CAVEATS, WEEKLY_NOTE, Comparison
from projections.supervision.words import COLUMN_NAMES, STATUS_NAMES, THRESHOLDS, TITLES, days, number, rate
from projections.wording.choices import choice
from projections.wording.times import short_date
from register.kernel.message import Words, capital, joined, say

MOST_ROWS_PRINTED = 500
SERIES_TITLE = say("The highest, week by week")
METHOD = say(
    "A finding counts once, on the day that it began. A train counts once in each section that it ran over, "
    "and once at each station that worked it. A finding is a reason to ask, and no proof of fault."
)
_CSV_COLUMNS = ("key", "name", "week", "findings", "trains", "per_hundred_trains", *SEVERITIES, *STATUSES)


def trends_document(record: Record, wanted: Search, by: Grouping, weekly: bool, format: str) -> Document:
    """`wanted` has both its days."""
    if format == "csv":
        body = spreadsheet(
            _CSV_COLUMNS, (vars(x) | x.severities | x.statuses for x in trends(record, wanted, by, weekly))
        )
    else:
        body = _trends_pdf(Comparison(record, wanted, by), weekly)
    return Document(body, MEDIA_TYPES[format], f"trends-by-{by}-{wanted.first}-to-{wanted.last}.{format}")


def _trends_pdf(compared: Comparison, weekly: bool) -> bytes:
    wanted, by, whole = compared.wanted, compared.by, compared.whole
    flow = begin(compared, say("Trends"), days(cast(date, wanted.first), cast(date, wanted.last)))
    flow.figures([(name, figure, "") for name, figure in figures(whole)])
    if whole.trains:
        flow.chart(TITLES["week"], compared.weekly_note, compared.weekly_chart)
    if by != "week" and compared.leaders:
        flow.chart(TITLES[by], compared.ranking_note, compared.ranking_chart)
        if compared.weeks[1:]:
            flow.chart(SERIES_TITLE, WEEKLY_NOTE, compared.series_chart)
    if weekly and by != "week":
        order = {row.key: place for place, row in enumerate(compared.rows)}
        rows = sorted(trends(compared.record, wanted, by, True), key=lambda row: (order.get(row.key, 0), row.week))
        named = [(f"{compared.plain_name(x)}, {short_date(date.fromisoformat(x.week or ''))}", x) for x in rows]
        table(flow, say("The figures, by week"), CAVEATS.get(by, ""), COLUMN_NAMES[by], named)
    else:
        table(
            flow, say("The figures"), compared.notes, COLUMN_NAMES[by], [(compared.name(x), x) for x in compared.rows]
        )
    return flow.pdf()


def begin(compared: Comparison, title: Words, period: Words, detail: Words = "") -> Flow:
    """Its heading says what was counted."""
    record, wanted = compared.record, compared.wanted
    code, now = wanted.station or wanted.at_station, record.clock().astimezone(record.zone)
    place = joined([code and f"{record.station(code).name} ({code})", wanted.section], ", ") or say("All stations")
    kept: list[Words | None] = [
        wanted.code and capital(choice(wanted.code)),
        THRESHOLDS[wanted.severity] if wanted.severity != "low" else None,
        *(STATUS_NAMES[each] for each in wanted.status),
    ]
    printed = say("Printed from the record on {date} at {time}; times are {zone}. This layout is not an official form.")
    footnote = joined([METHOD, printed.given(date=short_date(now.date()), time=f"{now:%H:%M}", zone=str(record.zone))])
    paper = Stationery(str(joined([title, period], ", ")), PORTRAIT, str(footnote))
    return Flow(paper, Heading(title, place, joined([detail, *kept], " · ") or say("Findings of every kind"), period))


def figures(whole: Trend) -> list[tuple[Words, str]]:
    return [
        (say("Findings"), number(whole.findings)),
        (say("Trains"), number(whole.trains)),
        (say("For each 100 trains"), rate(whole.per_hundred_trains)),
        (say("High and critical"), number(whole.severities["critical"] + whole.severities["high"])),
        (say("Still open"), number(whole.statuses["open"])),
    ]


def headings() -> list[Words]:
    """Of the figures in `cells`."""
    severities = (capital(choice(each)) for each in SEVERITIES)
    return [say("For each 100 trains"), say("Findings"), say("Trains"), *severities, say("Still open")]


def cells(row: Trend) -> list[str]:
    counts = [row.findings, row.trains, *(row.severities[each] for each in SEVERITIES), row.statuses["open"]]
    return [rate(row.per_hundred_trains), *map(number, counts)]


def table(
    flow: Flow,
    title: Words,
    note: Words,
    of: Words,
    named: Sequence[tuple[str, Trend]],
    before: tuple[Words, Mapping[str | None, Trend]] | None = None,
    most: int = MOST_ROWS_PRINTED,
) -> None:
    """`before` adds a column of earlier rates, and gives its heading and its rows by key."""
    names, bands = headings(), []
    if before:
        names.insert(1, before[0])
    for name, row in named[:most]:
        first, *rest = cells(row)
        earlier = [rate(then.per_hundred_trains if (then := before[1].get(row.key)) else None)] if before else []
        bands.append(Band([[Text(name)], [Text(first, bold=True)], *([Text(each)] for each in (*earlier, *rest))]))
    columns = [Column(of, 150, "left"), *(Column(each, 42, "right") for each in names)]
    flow.table(title, note, columns, [*bands, *left_out(len(named), most)])


def left_out(count: int, most: int) -> Iterable[Band]:
    if count > most:
        yield Band(across=[Text(say("And {count} more, which the CSV file lists.", count=number(count - most)))])
    elif not count:
        yield Band(across=[Text(say("There were none."))])
