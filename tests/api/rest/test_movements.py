"""The control office's feed."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from time import sleep

import pytest

from api.web.context import parts_of
from register.catalogue import commands as do
from tests.support.accounts import account, alone, passage
from tests.support.http import Api
from tests.support.memory import KINDS, UP


def told(api, *fields, **query):
    page = api.get("S", "/v1/movements", **query).json
    return [tuple(each.get(name) for name in fields or ("type", "train", "from", "to")) for each in page["movements"]]


@pytest.mark.parametrize("instrument", KINDS)
def test_each_entry_and_arrival_is_told_once_with_its_direction(quick_railway, instrument):
    line = quick_railway.line(instrument)
    line.run("1")
    line.run("2", "Y")
    assert told(Api(quick_railway)) == [
        ("entered", "1", "X", "Y"),
        ("arrived", "1", "X", "Y"),
        ("entered", "2", "Y", "X"),
        ("arrived", "2", "Y", "X"),
    ]


@pytest.mark.parametrize("limit", [1, 2, 3, 100])
def test_a_reader_that_resumes_from_next_misses_and_doubles_nothing(railway, limit):
    first, second, api = railway.line("panel"), railway.line("sge", "Y", "Z"), Api(railway)
    seen, after = [], 0
    for line, train in ((first, "1"), (second, "1"), (first, "2")):
        line.run(train)
        page = None
        while not page or after < page["latest"]:
            page = api.get("S", "/v1/movements", after=after, limit=limit).json
            seen, after = seen + page["movements"], page["next"]
    assert [(each["section"], each["train"]) for each in seen[::2]] == [("X-Y", "1"), ("Y-Z", "1"), ("X-Y", "2")]
    assert [each["type"] for each in seen] == ["entered", "arrived"] * 3


def test_a_late_journal_comes_after_what_was_read_and_keeps_its_times(quick_railway):
    line, api, steps = quick_railway.line("daido"), Api(quick_railway), passage("daido", "X")
    line.wait(3600)
    line.run("2", "Y")
    after = api.get("S", "/v1/movements").json["next"]
    line.write_up("X", *account("X", steps))
    entered = next(action.at for _, action in steps if isinstance(action, do.LogEntry))
    assert told(api, "type", "train", "journal", "heard", after=after) == [
        ("entered", UP, True, False),
        ("arrived", UP, True, True),
    ]
    assert told(api, "at", after=after)[0] == (entered.isoformat(),)
    after = api.get("S", "/v1/movements").json["next"]
    line.write_up("Y", *account("Y", steps))
    assert told(api, after=after) == []


def test_mistakes_are_told_only_where_they_change_a_movement(quick_railway):
    line, api = quick_railway.line("panel"), Api(quick_railway)
    line.despatch("1")
    [(entered, row)] = told(api, "entry", "row")
    asked = next(each.originator_version for each in line.events() if each.fact.TOPIC == "line_clear_asked")
    line.wait(300)
    sooner = line.clock() - timedelta(seconds=200)
    line.do("X", do.Correct(entered, "time", sooner.isoformat(), "Misread"), do.Correct(entered, "train", "7", "Slip"))
    line.do("X", do.Correct(asked, "category", "goods", "Slip"))
    signal = line.do("Y", do.WorkSignal("reception", "off"))["entry"]
    line.do("Y", do.Retract(signal, "Wrong tap"), do.WorkSignal("reception", "off"))
    arrived = line.do("Y", do.LogArrival("7", True))["entry"]
    line.do("Y", do.Retract(arrived, "Wrong tap"))
    assert told(api, "type", "train", "row", "entries", "field")[1:] == [
        ("corrected", "1", row, [entered], "time"),
        ("corrected", "7", row, [entered], "train"),
        ("arrived", "7", row, None, None),
        ("retracted", "7", row, [arrived], None),
    ]


def test_a_train_that_entered_without_authority_and_came_back_incomplete(quick_railway):
    line = quick_railway.line("daido")
    line.do("Y", do.ReportIrregularEntry("9", "X", "Ran past the signal"))
    line.do("X", do.LogReturn("9", False))
    assert told(Api(quick_railway), "type", "from", "irregular", "complete") == [
        ("entered", "X", True, None),
        ("returned", "X", None, False),
    ]


def test_an_arrival_that_its_station_disputes_is_taken_back(quick_railway):
    line = quick_railway.line("daido")
    alone(line, "X", passage("daido", "X"))
    line.do("Y", do.Dispute("It has not arrived", UP))
    assert told(Api(quick_railway))[-1] == ("arrival_denied", UP, "X", "Y")


def test_a_waiting_reader_is_answered_by_a_movement_and_not_by_other_steps(railway):
    line, api = railway.line("panel"), Api(railway)
    with ThreadPoolExecutor() as pool:
        answer = pool.submit(told, api, after=api.get("S", "/v1/movements").json["latest"], wait=30)
        while not parts_of(api.app).feed.waiting:
            sleep(0.01)
        line.line_clear("1")
        sleep(0.4)
        line.follow(lambda section: section.movements[0].place == "inside")
        assert answer.result() == [("entered", "1", "X", "Y")]


def test_a_bad_query_is_refused_by_name(quick_railway):
    api = Api(quick_railway)
    for name, value in (("afer", 1), ("after", 10**6), ("after", -1), ("wait", 31)):
        answer = api.get("S", "/v1/movements", **{name: value})
        assert (answer.status_code, answer.json["field"]) == (422, name)


def test_a_waiting_reader_is_not_held_up_by_a_page_of_other_corrections(quick_railway):
    line, api = quick_railway.line("panel"), Api(quick_railway)
    asked = line.do("X", do.AskLineClear("1", "passenger"))["entry"]
    line.do("X", do.Correct(asked, "category", "goods", "Slip"))
    line.follow(lambda section: section.movements[0].place == "inside")
    assert told(api, limit=1, wait=30) == [("entered", "1", "X", "Y")]
