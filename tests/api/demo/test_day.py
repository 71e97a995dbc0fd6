"""Working someone's own timetable. The trains here are invented."""

from contextlib import closing
from datetime import date, datetime, timedelta
from itertools import pairwise

import pytest

from api.bootstrap import open_service
from api.demo import invented
from api.demo.run import Plan, work_a_day
from api.demo.timetable import read_timetable
from api.settings import Settings
from api.tables.grid import BadFile, Remarks
from projections.findings.search import Search, search
from projections.registers.documents import register_json
from register.application.access import AUDITOR
from register.catalogue.facts import TokensMoved
from register.section.instruments import INSTRUMENTS
from tests.support.railway import IST

NOW = datetime(2025, 11, 20, 15, 0, tzinfo=IST)
HEADER = "train,station,arrival,departure\n"
# 2 is booked against 1, and 3 too close behind it. 4 is slow, and runs past midnight; 5 turns back at B.
BUSY = HEADER + (
    "1,A,,05:50\n1,B,06:00,06:00\n1,C,06:10,\n2,C,,05:45\n2,B,05:55,05:55\n2,A,06:05,\n"
    "3,A,,05:53\n3,B,06:03,06:05\n3,C,06:15,\n04,C,,23:30\n04,B,00:01,00:02\n04,A,24:21,\n"
    "5,A,,00:00\n5,B,00:06,00:08\n5,A,00:14,\n"
)


def work(url, timetable, instrument, now=NOW):
    return work_a_day(Settings(url), Plan(timetable, instrument), now, lambda done, total: None)[1]


def opened(url):
    return closing(open_service(url, clock=lambda: NOW))


def trains(service, worked, section, station):
    about = {"section": section, "station": station, "first": worked.dates[0], "last": worked.dates[-1]}
    rows = register_json(service.record, "tsr", viewer=AUDITOR, **about)["rows"]
    names = ("train", "from", "pn", "token", "outcome", "asked", "line_clear", "entered", "arrived", "closed")
    return [{name: row[name] for name in names} for row in rows if row["kind"] == "train"]


def findings(service, worked):
    return [each for day in worked.dates for each in search(service.record, Search(day, day)).findings]


def events(service):
    return list(map(service.record.archive.decode, service.record.archive.everything()))


@pytest.mark.parametrize("instrument", INSTRUMENTS)
def test_every_hop_is_completed_with_no_finding(sqlite_url, read, instrument):
    worked = work(sqlite_url, read(BUSY), instrument)
    assert (worked.trains_run, worked.hops_completed, worked.hops_booked) == (5, 10, 10)
    assert worked.trains_held >= 1
    with opened(sqlite_url) as service:
        assert findings(service, worked) == []
        rows = trains(service, worked, "A-B", "A")
        assert rows == trains(service, worked, "A-B", "B")
        assert [row["outcome"] for row in rows] == ["completed"] * 6
        layout = service.record.archive.section("A-B").layout
        for track in {layout.track(station) for station in "AB"}:
            on_it = [row for row in rows if row["from"] in track]
            assert all(ahead["closed"] <= behind["asked"] for ahead, behind in pairwise(on_it))


def test_a_train_keeps_its_booked_times_unless_held_and_then_stays_late(database_url, read):
    timetable = HEADER + "1,A,,10:00\n1,B,10:10,10:12\n1,C,10:20,\n2,A,,10:02\n2,B,10:12,10:30\n2,C,10:38,\n"
    worked = work(database_url, read(timetable), "daido")
    with opened(database_url) as service:
        first, second = (
            {row["train"]: (row["entered"][11:16], row["arrived"][11:16]) for row in trains(service, worked, each, "B")}
            for each in ("A-B", "B-C")
        )
    assert (first["1"], second["1"]) == (("10:00", "10:10"), ("10:12", "10:20"))
    assert first["2"][0] > "10:10" and second["2"][1] >= "10:46"
    assert (worked.trains_held, worked.holds) == (1, 1)


def test_the_maintainer_carries_tokens_back_when_all_trains_go_one_way(sqlite_url, read):
    timetable = HEADER + "".join(f"{hour},A,,{hour}:00\n{hour},B,{hour}:10,\n" for hour in range(1, 21))
    worked = work(sqlite_url, read(timetable), "neale_tablet")
    with opened(sqlite_url) as service:
        assert {event.by for event in events(service) if isinstance(event.fact, TokensMoved)} == {"maintainer"}
        assert (worked.hops_completed, findings(service, worked)) == (20, [])


@pytest.mark.parametrize(("hour", "day"), [(0, 18), (15, 19)])
def test_the_day_is_the_latest_that_is_wholly_past(sqlite_url, read, hour, day):
    now = NOW.replace(hour=hour, minute=10)
    worked = work(sqlite_url, read(BUSY), "panel", now)
    assert worked.day == date(2025, 11, day)
    with opened(sqlite_url) as service:
        assert max(event.recorded_at for event in events(service)) < now
        assert sorted({service.record.day_of(event.at) for event in events(service)}) == worked.dates


def test_the_invented_incidents_end_lawfully_where_a_push_back_suspends_block_working(sqlite_url):
    timetable = read_timetable(invented.STATIONS, invented.TIMETABLE, None, Remarks())
    _, worked = work_a_day(Settings(sqlite_url), Plan(timetable, "sge", staged=True), NOW, lambda done, total: None)
    assert worked.hops_completed == worked.hops_booked
    with opened(sqlite_url) as service:
        assert not service.record.archive.section("XUP-XCV").suspensions


def test_the_stations_file_may_give_each_section_its_instrument_and_length(sqlite_url, read):
    stations = "code,name,km,instrument\nA,Alpha,100.5,SGE\nB,Beta,108,\nC,Gamma,,\n"
    work(sqlite_url, read(HEADER + "1,A,,10:00\n1,B,10:10,\n", stations), None)
    with opened(sqlite_url) as service:
        layouts = [service.record.archive.section(each).layout for each in ("A-B", "B-C")]
    assert [(each.instrument, each.length_km) for each in layouts] == [("sge", 7.5), ("neale_ball", None)]


def test_a_train_is_named_once_and_keeps_its_zero(read):
    (hops,) = read(HEADER + "09576,a,--,23:58\n,b,00:04,\n,c,00:10,--\n").trains
    assert [(hop.train, hop.receiver, timedelta(seconds=hop.takes).seconds) for hop in hops] == [
        ("09576", "B", 360),
        ("09576", "C", 360),
    ]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("", "It lists no train"),
        ("1,A,,10:00\n1,Z,10:10,\n", "row 3: station: 'Z' is not in the stations file"),
        ("1,A,,10:00\n1,C,10:10,\n", "row 3: 1 goes from A to C, which is not the next station"),
        ("1,A,,10:00\n1,B,09:50,\n", "row 3: arrival: It is before the train's previous time"),
        ("1,A,,10:00\n1,B,,\n", "row 3: It has no time"),
        ("1,A,,10:00\n1,B,10:70,\n", "row 3: arrival: '10:70' is not a time"),
        ("1,A,,10:00\n", "row 2: 1 calls only here"),
        ("1*2,A,,10:00\n1*2,B,10:10,\n", "row 2: train: '1.2' will not do"),
    ],
)
def test_a_timetable_that_cannot_be_worked_is_named_by_row(read, rows, message):
    with pytest.raises(BadFile, match=message):
        read(HEADER + rows)
