"""Findings and register rows folded from the events alone, to hold the stored ones against."""

from datetime import timedelta
from itertools import zip_longest

from projections.findings.folding import fold_section, fold_station
from projections.findings.listed import listed
from projections.findings.search import Search, search
from projections.findings.trends import trends
from projections.registers.fold import entered_rows
from projections.registers.scope import Period, Scope
from projections.registers.stored import stored_rows
from projections.registers.views import row_view


def days_until_now(record, first):
    return [first + timedelta(days=n) for n in range((record.day_of(record.clock()) - first).days + 1)]


def assert_findings_are_fresh(record, day):
    """In the language that is being spoken. Returns their codes."""
    sections = {id: fold_section(record, id, day) for id in record.archive.names("section")}
    stations = {
        station.code: fold_station(record, station, day, [sections[id].traffic for id in sorted(station.sections)])
        for station in map(record.station, record.archive.names("station"))
    }
    days = [*stations.values(), *reversed(sections.values())]  # of two sections that tell the same, the first counts
    expected = {f.id: listed(f, (), False, False, record.zone) for folded in days for f in folded.findings}
    found = search(record, Search(day, day)).findings
    assert {each.id: each for each in found} == expected and len(found) == len(expected)
    for by, folded in (("section", sections), ("station", stations)):
        trains = {row.key: row.trains for row in trends(record, Search(day, day), by) if row.trains}
        assert trains == {name: each.trains[""] for name, each in folded.items() if each.trains[""]}
    return {each.code for each in found}


def assert_rows_are_fresh(line, station, viewer, days):
    """The days are folded in one pass, as they were before any was stored. Returns the rows' kinds and flags."""
    record = line.railway.record
    scope = Scope(Period(record, days[0], days[-1]), record.archive.section(line.id, 1).layout, station, viewer)
    expected = sorted(entered_rows(scope, record.span(line.id, *scope.period.bounds)), key=lambda row: row.day)
    found = list(stored_rows(scope))
    for row, fresh in zip_longest(found, expected):
        assert row_view(row, station) == row_view(fresh, station), (row_view(row, station), row_view(fresh, station))
        assert row == fresh, (row, fresh)
    return {mark for row in found for mark in (row.kind, *row.flags, *["corrected"] * bool(row.struck))}
