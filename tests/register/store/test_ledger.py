from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta
from threading import Event, Thread

import pytest

from api.bootstrap import open_service
from api.service import Caller
from register.catalogue import commands as do
from register.catalogue.facts import NoteMade
from register.kernel.errors import Forbidden, Invalid, NotFound, Unauthenticated
from register.station.duty.commands import HandOver, TakeOver
from register.store.archive import SNAPSHOT_EVERY, advance
from register.store.chain import GENESIS, link_hash
from register.store.database import Clash
from tests.support.http import wait_until


@pytest.fixture
def line(railway):
    return railway.line("daido")


@pytest.fixture
def second(railway):
    """Another server's service, on the same database."""
    with closing(open_service(railway.url, clock=railway.clock)) as service:
        yield service


def notes(line):
    return [event.fact.text for event in line.events() if isinstance(event.fact, NoteMade)]


def keyed(line, key, who="X"):
    return Caller(line.railway.tokens[who], key)


def test_each_event_is_chained_to_the_one_before_and_ids_have_no_gaps(line):
    line.run("17663")
    links, last = list(line.service.ledger.archive.everything()), {}
    for link in links:
        stream = link.originator_id
        assert link.hash == link_hash(
            last.get(stream, GENESIS), stream, link.originator_version, link.topic, link.state
        )
        last[stream] = link.hash
    assert [link.id for link in links] == list(range(1, len(links) + 1))


def test_the_database_itself_refuses_to_change_an_event(line):
    database, before = line.service.ledger.archive.database, line.events()
    sly = {
        "sqlite": "REPLACE INTO stored_events SELECT * FROM stored_events WHERE id = 1",
        "postgresql": "TRUNCATE stored_events",
    }
    for sql in ("UPDATE stored_events SET state = '{}'", "DELETE FROM stored_events", sly[database.dialect]):
        with pytest.raises(Clash, match="append-only"):
            database.query(sql)
    assert line.events() == before


def test_commits_wait_for_the_disk(railway):
    database = railway.service.ledger.archive.database
    sql, durable = {"sqlite": ("PRAGMA synchronous", 2), "postgresql": ("SHOW synchronous_commit", "on")}[
        database.dialect
    ]
    assert database.query(sql) == [(durable,)]


def test_a_snapshot_gives_the_same_section_as_the_whole_stream(line, second):
    for number in range(12):
        line.run(f"T{number}", "XY"[number % 2])
    line.despatch("17663")
    archive = second.ledger.archive
    head = archive.head("section/X-Y")
    assert head.snapshot_version >= 2 * SNAPSHOT_EVERY
    assert head.state == advance(None, archive.stream("section/X-Y")).state == line.section


def test_a_past_state_is_the_same_from_any_snapshot(line):
    stood = {}
    for number in range(15):
        line.despatch(f"T{number}")
        stood[line.clock()] = line.section
        line.wait(300)
        line.follow()
        line.wait(60)
    record = line.railway.record
    assert {time: record.section_at(line.id, time) for time in stood} == stood
    assert record.section_at(line.id, min(stood) - timedelta(days=400)).version == 1


def test_a_repeat_gets_the_first_answer_and_records_nothing(line, second):
    line.do("X", do.AskLineClear("17663", "passenger"))
    give = [do.GiveLineClear("17663")]
    first = line.service.act(keyed(line, "a", "Y"), line.id, give)
    line.wait(5)
    assert line.service.act(keyed(line, "a", "Y"), line.id, give) == first
    assert second.act(keyed(line, "a", "Y"), line.id, give) == first
    assert (first.status, line.section.version) == (201, first.body["version"])


def test_a_repeated_refusal_is_stored_once(line):
    answers = [line.service.act(keyed(line, "a"), line.id, [do.LogEntry("17663")]) for _ in range(2)]
    assert answers[0] == answers[1]
    assert [event.fact.TOPIC for event in line.events()].count("action_refused") == 1


def test_a_key_belongs_to_one_request_of_one_person(line):
    line.service.act(keyed(line, "a"), line.id, [do.Note("one")])
    with pytest.raises(Invalid, match="another request"):
        line.service.act(keyed(line, "a"), line.id, [do.Note("two")])
    line.service.act(keyed(line, "a", "Y"), line.id, [do.Note("three")])
    assert notes(line) == ["one", "three"]


def test_a_repeat_is_answered_after_its_author_went_off_duty_but_not_once_their_token_is_revoked(line, railway):
    first = line.service.act(keyed(line, "a"), line.id, [do.Note("one")])
    railway.duty("X", HandOver("X2"))
    railway.duty("X2", TakeOver("ok"))
    assert line.service.act(keyed(line, "a"), line.id, [do.Note("one")]) == first
    line.service.revoke_token(railway.admin, "X")
    with pytest.raises(Unauthenticated):
        line.service.act(keyed(line, "a"), line.id, [do.Note("one")])


def test_requests_that_wait_share_one_commit_and_one_failure_spoils_no_other(line):
    ledger, commits, release = line.service.ledger, [], Event()
    ledger.listeners.append(lambda events: commits.append(len(events)))
    with ThreadPoolExecutor(12) as pool:
        pool.submit(ledger.record, lambda draft: release.wait())
        wait_until(lambda: ledger._committing and not ledger._waiting)
        good = [pool.submit(line.attempt, "X", do.Note(str(number))) for number in range(6)]
        twice = [pool.submit(line.service.act, keyed(line, "a"), line.id, [do.Note("once")]) for _ in range(2)]
        lost = pool.submit(line.service.act, keyed(line, None), "NOWHERE", [do.Note("lost")])
        unstorable = pool.submit(line.attempt, "X", do.Note("\ud800"))
        wait_until(lambda: len(ledger._waiting) == 10)
        release.set()
    assert commits == [7]
    assert sorted(notes(line)) == [*"012345", "once"]
    assert len({each.result().body["version"] for each in (*good, *twice)}) == 7
    assert (type(lost.exception()), type(unstorable.exception())) == (NotFound, Invalid)


def test_a_server_decides_on_what_another_has_just_recorded(line, second, railway):
    second.sight(railway.tokens["Y"], line.id)
    line.line_clear("17663")
    answer = second.act(keyed(line, None, "Y"), line.id, [do.AskLineClear("17664", "passenger")])
    assert "opposing_line_clear" in [violation["code"] for violation in answer.body["violations"]]


def test_a_handover_and_a_revocation_hold_on_another_server_at_once(line, second, railway):
    for who in "XY":
        second.act(keyed(line, None, who), line.id, [do.Note("cached")])
    with pytest.raises(Forbidden):
        second.act(keyed(line, None, "X2"), line.id, [do.Note("too early")])
    railway.duty("X", HandOver("X2"))
    railway.duty("X2", TakeOver("ok"))
    second.sight(railway.tokens["S"], line.id)
    line.service.revoke_token(railway.admin, "Y")

    with pytest.raises(Unauthenticated):
        second.act(keyed(line, None, "Y"), line.id, [do.Note("revoked")])
    with pytest.raises(Forbidden):
        second.act(keyed(line, None, "X"), line.id, [do.Note("off duty")])
    second.act(keyed(line, None, "X2"), line.id, [do.Note("on duty")])
    assert notes(line) == ["cached", "cached", "on duty"]


def test_two_servers_writing_to_one_section_lose_nothing(line, second):
    def write(number):
        service = (line.service, second)[number % 2]
        return service.act(keyed(line, str(number)), line.id, [do.Note(str(number))]).status

    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(write, range(120))) == {201}
    assert sorted(map(int, notes(line))) == list(range(120))


def test_a_drawn_pn_and_its_use_are_stored_together_or_not_at_all(line):
    line.do("X", do.AskLineClear("17663", "passenger"))
    line.refused("Y", do.GiveLineClear("17663"), do.LogArrival("17663", True))
    assert line.railway.record.station("Y").sheet_lines_used == 0
    pn = line.do("Y", do.GiveLineClear("17663"))["pn"]
    station = line.railway.record.station("Y")
    assert (station.sheet_lines_used, station.last_pn) == (1, pn)


def test_logging_goes_on_while_the_index_is_broken(line):
    line.service.ledger.archive.database.query("DROP TABLE section_hours")
    line.do("X", do.Note("still here"))
    assert notes(line) == ["still here"]


def test_those_that_wait_are_committed_even_if_no_thread_can_be_started(line, monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    ledger, release = line.service.ledger, Event()
    monkeypatch.setattr("register.store.ledger.Thread", type("Refusing", (Thread,), {"start": refuse}))
    with ThreadPoolExecutor(2) as pool:
        pool.submit(ledger.record, lambda draft: release.wait())
        wait_until(lambda: ledger._committing and not ledger._waiting)
        pool.submit(line.do, "X", do.Note("behind"))
        wait_until(lambda: ledger._waiting)
        release.set()
    assert notes(line) == ["behind"]
