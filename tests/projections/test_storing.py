"""When stored days are folded again, that they hinder nobody, and that none can be falsified unseen."""

import zlib
from datetime import timedelta
from zoneinfo import ZoneInfo

import pytest

from projections import follower
from projections.backlog import backlog
from projections.evidence.rebuild import rebuild
from projections.evidence.refolding import refold
from projections.evidence.verify import verify_database, verify_section
from projections.findings import stored
from projections.findings.search import Search, search
from projections.findings.trends import trends
from projections.reading import days
from projections.reading.record import Record
from projections.registers.documents import register_json
from register.application.access import AUDITOR, Viewer
from register.application.reviewing import NewReview
from register.catalogue import commands as do
from register.kernel.immutable import replace
from tests.support.audit import DAY, NEXT_DAY, at, codes, enter, findings
from tests.support.http import wait_until


def rows(line, viewer=AUDITOR):
    return register_json(line.railway.record, "tsr", station="X", first=DAY, section=line.id, viewer=viewer)["rows"]


def two_days(railway):
    line = railway.line("panel")
    line.run("101")
    line.refused("X", do.Acknowledge("testing"))
    at(line, 13, days=1)
    line.run("102")
    for _ in range(3):
        line.do("X", *[do.Note("Routine")] * 20)
    return line


@pytest.fixture
def readings(monkeypatch):
    """One for each time that a section's events are folded."""
    made, transitions = [], Record.transitions
    monkeypatch.setattr(Record, "transitions", lambda *asked: made.append(asked) or transitions(*asked))
    return made


def test_a_past_day_is_folded_again_only_when_an_event_concerns_it(quick_railway, readings):
    line = two_days(quick_railway)
    before = codes(line), rows(line)
    line.wait(1)
    line.run("103")
    readings.clear()
    assert (codes(line), rows(line)) == before and readings == []
    line.write_up("X", do.Note("Fog", at=line.clock() - timedelta(days=1)))
    assert "late_entry" in codes(line) and "Fog" in str(rows(line))


def test_the_clock_alone_brings_a_finding_on_time(quick_railway, readings):
    line = quick_railway.line("panel")
    enter(line, "101")
    assert codes(line) == []
    readings.clear()
    line.wait(1200)
    assert codes(line) == [] and readings == []
    line.wait(1)
    assert "still at 10:20:01" in findings(line, "train_overdue")[0].message
    line.wait(1)
    assert "still at 10:20:02" in findings(line, "train_overdue")[0].message
    line.wait(-2)
    assert codes(line) == []


def test_each_viewer_has_rows_of_their_own(quick_railway):
    line = quick_railway.line("daido")
    line.do("X", do.AskLineClear("101", "goods"))
    line.follow(lambda section: section.movements[0].pn("line_clear"))
    at(line, 9, days=1)
    for _ in range(2):
        shown = [rows(line, viewer) for viewer in (AUDITOR, Viewer("Y"), Viewer("X"), Viewer())]
        assert [any(row.get("pn") for row in each) for each in shown] == [True, True, False, False]


def test_an_entry_made_while_a_day_is_being_folded_is_not_missed(railway, monkeypatch):
    line, fold = railway.line("panel"), stored.fold_section

    def overtaken(*asked):
        folded = fold(*asked)
        line.refused("X", do.Acknowledge("testing"))
        railway.record.index.catch_up()
        return folded

    with monkeypatch.context() as patched:
        patched.setattr(stored, "fold_section", overtaken)
        assert codes(line) == []
    assert codes(line) == ["refused_action"]


def test_another_release_or_zone_never_shows_what_this_one_stored(quick_railway, monkeypatch, readings):
    line = two_days(quick_railway)
    codes(line)
    readings.clear()
    monkeypatch.setattr(days, "release", lambda: "another")
    assert "refused_action" in codes(line) and len(readings) == 1
    west = replace(quick_railway.record, zone=ZoneInfo("America/Lima"))  # where it was still the day before
    assert search(west, Search(DAY, DAY, code="refused_action")).findings == []


def test_the_follower_stores_days_and_passes_over_one_that_fails(quick_railway, monkeypatch, caplog):
    line, fold = two_days(quick_railway), stored.fold_section
    quick_railway.line("panel", "A", "B")
    monkeypatch.setattr(stored, "fold_section", lambda record, id, day: 1 / 0 if id == "A-B" else fold(record, id, day))
    monkeypatch.setattr(follower, "PAUSE_SECONDS", 0.001)
    monkeypatch.setattr(follower, "IDLE_SHARE", 1000)
    (following := follower.Follower(quick_railway.record)).start()
    try:
        sql = "SELECT part FROM folded_days WHERE stream = 'section/X-Y' AND day = ?"
        wait_until(lambda: len(quick_railway.record.archive.database.query(sql, [str(DAY)])) == 3)
        line.do("X", do.Note("Still logging"))
    finally:
        following.stop()
    assert "A day was not stored" in caplog.text


FORGERIES = (
    "DELETE FROM findings WHERE code = 'day_not_signed'",
    "UPDATE findings SET body = replace(body, 'Staff X', 'Staff Y') WHERE review = 0",
    "UPDATE findings SET person = 'Y' WHERE review = 0",
    "UPDATE findings SET status = 'closed' WHERE code = 'day_not_signed'",
    "UPDATE findings SET status = 'closed' WHERE code = 'refused_action'",
    "UPDATE findings SET stream = 'section/GONE' WHERE code = 'day_not_signed'",
    "DELETE FROM findings WHERE review > 0",
    "UPDATE train_counts SET trains = 900",
    "UPDATE folded_bodies SET body = ? WHERE part = 'X *'",
)


def test_verify_finds_each_forgery_and_rebuild_undoes_it(railway):
    line, record = two_days(railway), railway.record
    supervisor = replace(railway.admin, token=railway.tokens["S"])
    railway.service.review(supervisor, findings(line, "refused_action")[0].id, NewReview("acknowledged"))

    def shown():
        return search(record, Search()), trends(record, Search(), "person"), rows(line)

    true, query = shown(), record.archive.database.query
    [(body,)] = query("SELECT body FROM folded_bodies WHERE part = 'X *'")
    forged = zlib.compress(zlib.decompress(body).replace(b'"101"', b'"909"'))
    assert verify_database(record).sound
    for forgery in FORGERIES[:: 1 if record.archive.database.dialect == "sqlite" else 4]:
        query(forgery, [forged] * forgery.count("?"))
        assert {fault.check for fault in verify_database(record).faults} == {"projection"}, forgery
        assert "?" not in forgery or not verify_section(record, line.id).sound
        rebuild(record.archive)
        assert refold(record)[1] == [] and shown() == true, forgery
    assert verify_database(record).sound


def test_what_lasts_is_on_the_new_days_report_from_its_first_instant(quick_railway):
    rear, ahead = quick_railway.line("panel"), quick_railway.line("panel", "Y", "Z")
    at(rear, 23)
    enter(rear, "101")
    enter(ahead, "101")

    def brought_forward():
        return [each.code for each in search(quick_railway.record, Search(NEXT_DAY, NEXT_DAY)).findings]

    at(rear, 23, 59, 59)
    rear.do("X", do.Note("Fog"))
    assert brought_forward() == []
    rear.wait(1)
    assert brought_forward() == ["train_overdue", "train_overdue", "train_in_two_sections"]


def test_a_lost_table_stops_no_entry_and_rebuild_makes_it_again(railway):
    line, record = railway.line("panel"), railway.record
    line.run("101")
    line.refused("X", do.Acknowledge("testing"))
    supervisor = replace(railway.admin, token=railway.tokens["S"])
    railway.service.review(supervisor, findings(line, "refused_action")[0].id, NewReview("acknowledged"))
    at(line, 13, days=1)

    def shown():
        return search(record, Search()), trends(record, Search(), "person"), rows(line)

    true = shown()
    for lost in ("folded_bodies", "findings", "folded_days, train_counts", "tracking, train_hours, section_hours"):
        for table in lost.split(", "):
            record.archive.database.query(f"DROP TABLE {table}")
        line.do("X", do.Note("Still logging"))
        assert lost != "folded_bodies" or rows(line) == true[-1]
        rebuild(record.archive)
        assert shown() == true, lost
    assert verify_database(record).sound


def test_the_backlog_asks_for_no_streams_of_a_day_until_it_comes_to_it(quick_railway, monkeypatch):
    line = quick_railway.line("daido")
    line.wait(500 * 86400)
    line.do("X", do.Note("Long afterwards"))
    database, asked = line.service.ledger.archive.database, []
    monkeypatch.setattr(database, "query", lambda *given, query=database.query: asked.append(given) or query(*given))
    next(backlog(quick_railway.record))
    assert len(asked) < 20
