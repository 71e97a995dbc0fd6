import re
from datetime import timedelta
from pathlib import Path

import pytest

from projections.findings.by_section import section_page
from projections.findings.day import SectionDay
from projections.findings.finding import KINDS
from projections.findings.folding import DETECTORS
from projections.findings.overview import overview
from projections.findings.search import Search, search
from register.catalogue import commands as do
from register.section.instruments import INSTRUMENTS
from register.station.duty.commands import Relieve
from tests.support.audit import DAY, NEXT_DAY, at, enter, findings, muddle


@pytest.fixture
def lines(railway):
    return [railway.line("panel", x, y) for x, y in ("AB", "BC", "CD", "DE")]


def report(railway, day=DAY, station=None, after="", limit=None):
    wanted = Search(day, day, station)
    return section_page(railway.record, wanted, after, limit) if limit else search(railway.record, wanted)


def test_the_report_ranks_findings_across_sections_and_tells_of_a_station_once(railway, lines):
    lines[0].refused("A", do.Acknowledge("testing"))
    railway.duty("S", Relieve("C2", "Unwell"), "C")
    lines[3].do("E", do.ReportIrregularEntry("9", "D", "Ran past"))
    assert [(f.code, f.section) for f in report(railway).findings] == [
        ("irregular_entry", "D-E"),
        ("refused_action", "A-B"),
        ("station_master_relieved", "B-C"),
    ]
    assert [f.code for f in report(railway, station="B").findings] == ["refused_action", "station_master_relieved"]


def test_quiet_sections_do_not_fill_a_page_but_one_with_a_train_missing_is_not_quiet(railway, lines):
    enter(lines[1], "17663")
    at(lines[1], 9, days=1)
    lines[3].refused("D", do.Acknowledge("testing"))
    first = report(railway, NEXT_DAY, limit=1)
    second = report(railway, NEXT_DAY, limit=1, after=first.next)
    assert ([f.code for f in first.findings], first.sections, first.next) == (["train_overdue"], 3, "C-D")
    assert ([f.code for f in second.findings], second.sections, second.next) == (["refused_action"], 1, None)
    at(lines[1], 9, days=3)
    lines[1].do("C", do.LogArrival("17663", True))
    assert [f.code for f in report(railway, DAY + timedelta(days=2)).findings] == ["train_overdue"]


def test_the_overview_puts_the_longest_overdue_train_on_top(railway, lines):
    enter(lines[3], "1")
    lines[0].wait(60)
    enter(lines[2], "2")
    lines[1].do("B", do.Suspend("link_failure", "Cable cut"))
    lines[0].wait(1260)
    glances = overview(railway.service.ledger)
    assert [(g["id"], g["condition"]) for g in glances] == [
        ("D-E", "overdue"),
        ("C-D", "overdue"),
        ("B-C", "suspended"),
        ("A-B", "closed"),
    ]
    assert [(each["train"], each["seconds"]) for each in glances[0]["overdue"]] == [("1", 120)]


def test_a_day_reads_no_more_of_a_long_stream_than_of_a_short_one(quick_railway, monkeypatch):
    line, archive = quick_railway.line("panel"), quick_railway.record.archive
    for days in range(12):
        at(line, 11, days=days)
        for _ in range(4):
            line.do("X", *[do.Note("Routine")] * 50)
    quick_railway.record.index.catch_up()
    decoded, decode = [], archive.mapper.to_domain_event
    monkeypatch.setattr(archive.mapper, "to_domain_event", lambda link: decoded.append(link) or decode(link))
    for days in (1, 10):
        decoded.clear()
        findings(line, day=DAY + timedelta(days=days))
        assert 200 <= len(decoded) < 450


@pytest.mark.parametrize("instrument", INSTRUMENTS)
def test_reading_one_day_finds_what_reading_the_whole_stream_would(quick_railway, instrument):
    line, record = quick_railway.line(instrument), quick_railway.record
    muddle(line, instrument)
    steps, now, day, seen = list(record.transitions(line.id, 1)), line.clock(), DAY, 0
    while day <= record.day_of(now):
        whole = SectionDay(record, day, *record.bounds(day), now, steps[0].before, steps, now)
        expected = sorted((f.at, f.code) for detector in DETECTORS for f in detector(whole))
        found = findings(line, day=day)
        assert sorted((f.at, f.code) for f in found) == expected
        assert all(f.rule and "None" not in f.message and max(f.events) <= line.section.version for f in found)
        day, seen = day + timedelta(days=1), seen + len(found)
    assert seen > 5


def test_the_manual_lists_every_code_with_its_severity():
    page = (Path(__file__).parents[3] / "docs" / "reference" / "findings.md").read_text()
    assert dict(re.findall(r"^\| `(\w+)` \| (critical|high|medium|low)", page, re.M)) == KINDS
