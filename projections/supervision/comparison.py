"""Trends put in order and drawn, the same for the console and for paper."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from itertools import dropwhile

from projections.findings.finding import SEVERITIES, STATUSES
from projections.findings.search import Search
from projections.findings.trends import Grouping, Trend, trends
from projections.printing import charts
from projections.printing.charts import Bar, Chart, Frame, Mark
from projections.reading.record import Record
from projections.supervision.words import name_of, number, rate
from projections.wording.choices import choice
from projections.wording.times import day_and_month
from register.kernel.message import Message, capital, joined, say

FEW_TRAINS = 30  # below this, one finding moves a rate by more than 3
WEEKS_CHARTED = 13
MOST_BARS = 12
MOST_PANELS = 8
CAVEATS = {"person": say("A finding counts against whoever made its first entry, who may only have reported it.")}
WEEKLY_NOTE = say("Findings for each hundred trains, in the week that begins on each Monday.")


@dataclass(frozen=True)
class Comparison:
    record: Record
    wanted: Search
    by: Grouping

    @cached_property
    def weeks(self) -> list[Trend]:
        """From the first in which a train was worked or anything was found."""
        return list(dropwhile(lambda row: not (row.trains or row.findings), trends(self.record, self.wanted, "week")))

    @cached_property
    def whole(self) -> Trend:
        return total(self.weeks)

    @cached_property
    def rows(self) -> list[Trend]:
        """The highest rate first. Then come those with few trains, and last the findings that belong to none."""
        if self.by == "week":
            return self.weeks
        return sorted(
            trends(self.record, self.wanted, self.by),
            key=lambda row: (
                row.key is None,
                self.has_few(row),
                -(row.per_hundred_trains or 0),
                -row.findings,
                row.key,
            ),
        )

    def has_few(self, row: Trend) -> bool:
        return row.key is not None and self.by != "code" and row.trains < FEW_TRAINS

    def name(self, row: Trend) -> str:
        return self.plain_name(row) + (" *" if self.has_few(row) else "")

    def plain_name(self, row: Trend) -> str:
        """A staff id is added only to tell namesakes apart."""
        return name_of(row, self.by) + (f" ({row.key})" if self.by == "person" and self._names[row.name] > 1 else "")

    @cached_property
    def _names(self) -> Counter[str | None]:
        return Counter(row.name for row in self.rows)

    @cached_property
    def leaders(self) -> list[Trend]:
        """Those that are charted. One with few trains is among them only if all are such."""
        rated = [row for row in self.rows if row.key is not None and row.trains]
        return ([row for row in rated if not self.has_few(row)] or rated)[:MOST_BARS]

    @cached_property
    def average(self) -> float | None:
        """Of all that have a rate, charted or not. Kinds share their trains, so they have none."""
        return None if self.by == "code" else total([x for x in self.rows if x.key and x.trains]).per_hundred_trains

    @cached_property
    def series(self) -> list[tuple[str, list[Trend]]]:
        """The first of the leaders, each by name with its own weeks."""
        rows, wanted = self.leaders[:MOST_PANELS], self.wanted
        searches = {  # a place's own search spares the reading of all the others
            "station": [replace(wanted, at_station=row.key) for row in rows],
            "section": [replace(wanted, section=row.key) for row in rows],
            "person": [replace(wanted, by=tuple(row.key or "" for row in rows))],
        }.get(self.by, [wanted])
        cells = {(x.key, x.week): x for each in searches for x in trends(self.record, each, self.by, weekly=True)}
        return [
            (self.name(row), [replace(cells.get((row.key, x.key), total([])), key=x.key) for x in self.weeks])
            for row in rows
        ]

    @property
    def notes(self) -> Message:
        """What a reader must know of the table of rows."""
        few = say("* Under {count} trains, so one finding moves the rate a long way.", count=FEW_TRAINS)
        return joined([CAVEATS.get(self.by), few if any(map(self.has_few, self.rows)) else None])

    @property
    def ranking_note(self) -> Message:
        others = sum(row.key is not None for row in self.rows)
        if len(self.leaders) == others:
            return say("Findings for each hundred trains, the highest first.")
        words = say("Findings for each hundred trains: the highest {count} of {all}.")
        return words.given(count=len(self.leaders), all=number(others))

    @property
    def weekly_note(self) -> Message:
        part = say("A figure in brackets is for part of a week.") if any(map(self._is_part, self.weeks)) else None
        return joined([WEEKLY_NOTE, part])

    def _is_part(self, week: Trend) -> bool:
        monday, first, last = date.fromisoformat(week.key or ""), self.wanted.first, self.wanted.last
        last = min(last or date.max, self.record.day_of(self.record.clock()))
        return bool(week.trains) and (monday < (first or monday) or monday + timedelta(days=6) > last)

    def _week_bar(self, week: Trend) -> Bar:
        bar = _bar(week, day_and_month(date.fromisoformat(week.key or "")))
        return bar._replace(figure=f"({bar.figure})") if self._is_part(week) else bar

    def weekly_chart(self, frame: Frame) -> Chart:
        return charts.columns(frame, list(map(self._week_bar, self.weeks)), _key())

    def ranking_chart(self, frame: Frame) -> Chart:
        return charts.rows(frame, [_bar(row, self.name(row)) for row in self.leaders], _key(), _mark(self.average))

    def series_chart(self, frame: Frame) -> Chart:
        series = [(name, list(map(self._week_bar, weeks))) for name, weeks in self.series]
        return charts.panels(frame, series, _key(), _mark(self.average))


def first_monday(last: date) -> date:
    """Where a chart of weeks that runs to that day usually begins."""
    return last - timedelta(days=last.weekday(), weeks=WEEKS_CHARTED - 1)


def total(rows: Sequence[Trend]) -> Trend:
    findings, trains = sum(row.findings for row in rows), sum(row.trains for row in rows)
    severities = {each: sum(row.severities[each] for row in rows) for each in SEVERITIES}
    statuses = {each: sum(row.statuses[each] for row in rows) for each in STATUSES}
    return Trend(None, None, None, findings, trains, 100 * findings / trains if trains else None, severities, statuses)


def _key() -> list[str]:
    return [str(capital(choice(each))) for each in SEVERITIES]


def _mark(average: float | None) -> Mark | None:
    return Mark(average, str(say("Their average, {rate}", rate=rate(average)))) if average else None


def _bar(row: Trend, label: str) -> Bar:
    parts = [100 * row.severities[each] / row.trains if row.trains else 0 for each in SEVERITIES]
    title = say("{name}. Findings: {findings}. Trains: {trains}.")
    words = title.given(name=label, findings=number(row.findings), trains=number(row.trains))
    return Bar(label, parts, rate(row.per_hundred_trains), str(words))
