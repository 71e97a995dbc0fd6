"""Importing a timetable, and the trains that are then due. All of them are invented."""

import subprocess
import sys
from contextlib import closing
from datetime import date

import pytest
from openpyxl import Workbook

from api.bootstrap import open_service
from api.importing import feed
from projections.due import due_trains
from register.catalogue import commands as do
from register.kernel.errors import Unavailable
from register.store import schema, timetable
from register.store.timetable import Call, Edition, Week, replacing
from tests.support.evidence import dump, tsr
from tests.support.feeds import FILES, TIMES, WEEK, write_feed
from tests.support.http import Api

HEADER = "train,name,station,arrival,departure,category\n"
DATES = "service_id,date,exception_type\n"
TODAY = date(2025, 11, 12)


class Office:
    def __init__(self, railway, folder):
        self.railway, self.folder, self.line = railway, folder, railway.line("daido")
        self.api, self.database = Api(railway), railway.record.archive.database

    def load(self, path, *more):
        return tsr("import", "--database", self.railway.url, "--timetable", path, *more)

    def file(self, name, text):
        (self.folder / name).write_text(text)
        return self.folder / name

    def csv(self, rows, *more):
        return self.load(self.file("trains.csv", HEADER + rows), *more)

    def gtfs(self, **changes):
        return self.load(write_feed(self.folder / "feed.zip", **changes))

    def due(self, code="X", **query):
        return self.api.get("S", f"/v1/stations/{code}/due", **query).json["trains"]

    def times(self, code="X", **query):
        """Each train's arrival, departure and `ask_at`, as the day of the month and the time."""
        return [
            (each["train"], *(each[name] and each[name][8:16] for name in ("arrival", "departure", "ask_at")))
            for each in self.due(code, **query)
        ]

    def days(self, code):
        return [day for day in range(1, 31) if self.due(code, date=f"2025-11-{day:02}")]

    @property
    def trains(self):
        return [each["train"] for each in self.due()]


@pytest.fixture
def office(railway, tmp_path):
    return Office(railway, tmp_path)


@pytest.fixture
def quick(quick_railway, tmp_path):
    return Office(quick_railway, tmp_path)


def edition(*trains):
    return Edition([Call("X", train, None, "passenger", 0, None, 60) for train in trains], [Week(0)], [])


def test_line_clear_is_asked_as_the_manual_says(office):
    assert office.due() == []
    result = office.csv(
        "ENDS,,Y,,14:50\nENDS,,X,15:00,\nSTARTS,,X,,00:02\nSTARTS,,Y,00:20,\nGOODS,,X,,09:00,goods\n"
        "SHORT,,FAR,,10:00\nSHORT,,X,11:00,11:04\nLONG,,X,12:00,12:05\nLONGER,,X,12:01,12:30\nTHROUGH,,X,13:00,13:00\n"
    )
    assert "7 trains, with 9 stops at 2 stations. Passed over 1 stop at" in result.output
    assert office.times() == [
        ("STARTS", None, "12T00:02", "11T23:57"),
        ("GOODS", None, "12T09:00", "12T09:00"),
        ("SHORT", "12T11:00", "12T11:04", "12T11:00"),
        ("LONG", "12T12:00", "12T12:05", "12T12:00"),
        ("LONGER", "12T12:01", "12T12:30", "12T12:25"),
        ("THROUGH", "12T13:00", "12T13:00", "12T12:53"),
        ("ENDS", "12T15:00", None, None),
    ]


def test_a_daily_train_is_listed_on_the_day_of_its_arrival(office):
    office.csv("1,,X,23:58,00:01\n,,Y,00:10,\n2,,FAR,,08:00\n2,,Y,48:05,48:06\n")
    assert office.times(date="2031-01-01") == [("1", "01T23:58", "02T00:01", "01T23:58")]
    assert office.times("Y") == [("2", "12T00:05", "12T00:06", "12T00:05"), ("1", "12T00:10", None, None)]


def test_a_weekly_train_is_due_on_the_third_and_fourth_days_of_its_run(office):
    assert office.gtfs().exit_code == 0
    assert (office.days("X"), office.days("Y")) == ([5, 12, 19, 26], [6, 13, 20, 27])
    arrival, departure = "2025-11-12T01:00:00+05:30", "2025-11-12T01:02:00+05:30"
    mail = {"train": "00101", "name": "कल्पना Mail", "category": "passenger"}
    assert office.due() == [mail | {"arrival": arrival, "departure": departure, "ask_at": arrival}]
    assert office.times("Y", date="2025-11-13") == [("00101", "13T00:10", None, None)]


def test_exceptions_go_by_the_day_on_which_the_train_starts(office):
    office.gtfs(calendar_dates=DATES + "mon,20251110,2\nmon,20251127,1\n")
    assert office.days("X") == [5, 19, 26, 29]
    office.gtfs(calendar=None, calendar_dates=DATES + "mon,20251101,1\n")
    assert office.days("X") == [3]


def test_a_feed_as_others_write_it(quick):
    result = quick.gtfs(
        folder="feed/",
        encoding="utf-8-sig",
        agency="agency_timezone\nEurope/Paris\n",
        calendar=WEEK + "all,1,1,1,1,1,1,1,20250101,99991231\n",
        stops='"stop_id", stop_code,parent_station\r\nFAR\r\np1,,s\r\ns,X,\r\n\r\nY,4471,\r\n',
        routes="route_id\nr\n",
        trips="route_id,service_id,trip_id,trip_short_name,trip_headsign\nr,all,t,202,<b>Y</b>\nr,all,u\nr,all,f\n",
        stop_times=TIMES + "t,9:00:00,,FAR,1\nt,,,p1,2\nt,9:30:00,,Y,3\nu,8:00,8:10,s,1\nu,104:00:00,,Y,2\nf,1:00,,s,1",
        frequencies="trip_id\nf\n",
    )
    assert "'Europe/Paris'" in result.output
    assert "Trip 'f' has no booked times" in result.output
    assert quick.times() == [("u", None, "12T08:10", "12T08:05"), ("202", "12T09:15", "12T09:15", "12T09:08")]
    assert [each["name"] for each in quick.due("Y")] == [None, "<b>Y</b>"]


def test_a_workbook_is_not_taken_for_a_feed(quick):
    book = Workbook()
    book.active.append(HEADER.strip().split(","))
    book.active.append(["1", "Mail", "X", None, "10:00"])
    book.save(quick.folder / "trains.xlsx")
    quick.load(quick.folder / "trains.xlsx")
    assert quick.trains == ["1"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"stop_times": None}, "feed.zip: It holds no stop_times.txt"),
        ({"trips": None}, "It has no trips.txt"),
        ({"calendar": None}, "neither calendar.txt nor calendar_dates.txt"),
        ({"calendar": WEEK + "mon,1,0,0,0,0,0,0,20251103,20251131"}, "calendar.txt, row 2: end_date: '20251131' is"),
        ({"calendar_dates": DATES + "mon,20251110,3"}, "row 2: exception_type: '3' is not one of"),
        ({"calendar_dates": DATES + "mon,20251110,1\nmon,20251110,2"}, "row 3: That date is both"),
        ({"stops": FILES["stops"] + "17,Y"}, "stops.txt, row 5: stop_id: '17' is also in an earlier row"),
        ({"stops": b"stop_id\nA\n\xff\n"}, "stops.txt, row 3: It is not UTF-8"),
        ({"stops": 'stop_id\n"A\nB\n'}, "stops.txt, row 2: A quotation mark"),
        ({"stops": "stop_id\n" + "A" * 20_000}, "row 2: It is over 10,000 bytes"),
        ({"routes": "route_id,route_long_name\nr,A\0B"}, "row 2: route_long_name: 'A\ufffdB' holds a control"),
        ({"trips": "route_id,trip_id\n"}, "trips.txt, row 1: The header lacks `service_id`"),
        ({"trips": FILES["trips"] + "r,tue,u"}, "row 3: service_id: 'tue' is not in calendar.txt"),
        ({"trips": FILES["trips"] + "q,mon,u"}, "row 3: route_id: 'q' is not in routes.txt"),
        ({"trips": FILES["trips"] + "r,mon,t"}, "row 3: trip_id: 't' is also"),
        ({"stop_times": TIMES}, "It lists no train"),
        ({"stop_times": TIMES + "t,10:70:00,,Y,1"}, "stop_times.txt, row 2: arrival_time: '10:70:00' is not a time"),
        ({"stop_times": TIMES + "t,10:00:00,,Q,1"}, "row 2: stop_id: 'Q' is not in stops.txt"),
        ({"stop_times": TIMES + "t,10:00:00,,Y,"}, "row 2: stop_sequence: It is blank"),
        ({"stop_times": TIMES + "t,23:00:00,,Y,1\nt,01:00:00,,17,2"}, "row 3: A time is before"),
        ({"stop_times": TIMES + "t,10:00:00,,Y,1\nt,11:00:00,,17,1"}, "row 3: stop_sequence: The trip has 1"),
        ({"stop_times": TIMES + "t,10:00:00,,Y,1\nt,,,17,2"}, "row 3: It has no `arrival_time`"),
        ({"stop_times": TIMES + "v,10:00:00,,Y,1\n" * 99}, "not checked beyond these 50 faults"),
    ],
)
def test_a_bad_feed_is_named_by_file_and_row(quick, changes, message):
    quick.csv("1,,X,,10:00\n")
    result = quick.gtfs(**changes)
    assert (result.exit_code, quick.trains) == (1, ["1"])
    assert message in result.output


@pytest.mark.parametrize(
    ("limit", "message"),
    [("MOST_ROWS", "over 1 rows"), ("MOST_OTHER_ROWS", "over 1 rows"), ("MOST_BYTES", "MB unpacked")],
)
def test_a_feed_may_be_only_so_large(quick, monkeypatch, limit, message):
    monkeypatch.setattr(feed, limit, 1)
    assert message in quick.gtfs().output


def test_files_that_cannot_be_used(quick):
    whole = write_feed(path := quick.folder / "feed.zip").read_bytes()
    for damaged in (whole[:200], whole[:50] + b"\xff" * 20 + whole[70:]):
        path.write_bytes(damaged)
        assert "It is damaged" in quick.load(path).output
    assert "No such file" in quick.load(quick.folder / "absent.zip").output
    assert "trains.csv, row 3: arrival: It is before" in quick.csv("1,,X,,10:00\n1,,Y,09:00,\n").output
    assert "It lists no train" in quick.csv("").output
    assert "Give one --timetable" in quick.csv("", "--timetable", path).output


def test_it_goes_with_the_other_files_all_or_nothing(office):
    office.csv("1,,X,,10:00\n")
    stations, rows = office.file("stations.csv", "code,name\nNEW,New\n"), "2,,X,,10:00\n2,,NEW,10:10,\n"
    staff = office.file("staff.csv", "id,name,role,stations\nN1,A. Das,SM,NOWHERE\n")
    before = dump(office.railway.url)
    assert "2 stops at 2 stations" in office.csv(rows, stations, "--dry-run").output
    assert office.csv(rows + "3,,X,,\n", stations).exit_code == 1
    assert dump(office.railway.url) == before
    assert office.csv(rows, stations, staff).exit_code == 1
    assert office.trains == ["1"]
    assert office.csv(rows, "--stations", stations).exit_code == 0
    assert (office.trains, len(office.due("NEW"))) == (["2"], 1)
    assert len(dump(office.railway.url)["timetable_calls"]) == 2


def test_stations_log_and_see_the_old_timetable_while_a_new_one_is_written(office, monkeypatch):
    monkeypatch.setattr(timetable, "BATCH", 1)
    office.csv("1,,X,,10:00\n")
    seen = []

    def meanwhile(done, total):
        office.line.do("X", do.Note("Fog"))
        seen.append(office.trains)

    with replacing(office.database, edition("2", "3"), meanwhile):
        seen.append(office.trains)
    assert (seen, office.trains) == ([["1"]] * 4, ["2", "3"])


def test_a_killed_import_leaves_the_old_timetable_and_is_swept_up(office):
    office.csv("1,,X,,10:00\n")
    dying = "import os, api.cli.importing as m; m.load = lambda *given: os._exit(9); m.import_()"
    arguments = ["--database", office.railway.url, "--timetable", write_feed(office.folder / "feed.zip")]
    assert subprocess.run([sys.executable, "-c", dying, *arguments]).returncode == 9
    assert (office.trains, len(dump(office.railway.url)["timetable_calls"])) == (["1"], 3)
    office.csv("2,,X,,10:00\n")
    assert (office.trains, len(dump(office.railway.url)["timetable_calls"])) == (["2"], 1)


def test_of_two_imports_at_once_the_later_wins(office):
    with pytest.raises(Unavailable, match="Another import"), replacing(office.database, edition("1"), max):
        office.csv("2,,X,,10:00\n")
    assert office.trains == ["2"]


def test_it_survives_a_rebuild_a_backup_and_a_restore(office, postgres):
    office.gtfs(calendar_dates=DATES + "mon,20251117,2\n")
    due, url, backup = due_trains(office.railway.record, "X", TODAY), office.railway.url, office.folder / "backup.db"
    assert tsr("rebuild", "--database", url).exit_code == tsr("backup", backup, "--database", url).exit_code == 0
    for empty in (f"sqlite:///{office.folder}/restored.db", postgres.new_database()):
        assert tsr("restore", backup, "--database", empty).exit_code == 0
        with closing(open_service(empty)) as service:
            assert due_trains(service.record, "X", TODAY) == due != []
            assert due_trains(service.record, "X", date(2025, 11, 19)) == []


def test_a_database_from_before_the_timetable_is_migrated(database_url, tmp_path):
    with closing(schema.connect(database_url)) as database:
        later = [file.stem for file in (schema.FOLDER / database.dialect).glob("*.sql") if file.stem >= "0004"]
        schema.migrate(database, leaving=later)
    importing = ("import", "--database", database_url, "--timetable", write_feed(tmp_path / "feed.zip"))
    assert "Run `tsr migrate`" in tsr(*importing).output
    assert tsr("migrate", "--database", database_url).exit_code == 0
    assert "None of its stations is set up" in tsr(*importing).output


def test_the_station_and_the_date_are_checked(quick):
    assert quick.api.get("S", "/v1/stations/NONE/due").status_code == 404
    assert quick.api.get("X", "/v1/stations/X/due", date="12-11-2025").json["field"] == "date"
