"""Searching, reviewing and counting findings."""

import csv
import re
from datetime import timedelta
from io import StringIO

import pytest

from api.service import Caller, Sent
from projections.evidence.verify import verify_database
from projections.wording.catalogue import COMMAND_WORDS
from register.application.stating import JournalEntry
from register.catalogue import commands as do
from register.station.duty.commands import HandOver, Relieve, TakeOver
from tests.support.audit import at, enter
from tests.support.evidence import tsr
from tests.support.http import Api

WEEK = {"from": "2025-11-10", "to": "2025-11-16"}


def worked(railway):
    """101 runs from X through Y to Z. Then 102 is overdue across midnight, and Y's station master is relieved."""
    rear, ahead = railway.line("panel"), railway.line("panel", "Y", "Z")
    rear.run("101")
    ahead.run("101")
    ahead.refused("Z", do.Acknowledge("testing"))
    at(rear, 23, 30)
    enter(rear, "102")
    at(rear, 0, 30, days=1)
    railway.duty("S", Relieve("Y2", "Unwell"), "Y")
    api = Api(railway)
    api.rear = rear
    return api


@pytest.fixture
def api(railway):
    return worked(railway)


@pytest.fixture
def quick_api(quick_railway):
    return worked(quick_railway)


def found(api, **query):
    return api.get("S", "/v1/findings", **WEEK | query).json["findings"]


def codes(api, **query):
    return [each["code"] for each in found(api, **query)]


def review(api, finding, status, remark="Seen", who="S", key=None):
    return api.post(who, f"/v1/findings/{finding['id']}/reviews", {"status": status, "remark": remark}, key)


def test_a_range_lists_each_finding_once_and_can_be_filtered_and_paged(api):
    everything = found(api)
    assert [(each["code"], each["day"]) for each in everything] == [
        ("train_overdue", "2025-11-13"),
        ("refused_action", "2025-11-12"),
        ("station_master_relieved", "2025-11-13"),
        ("station_master_relieved", "2025-11-13"),  # with 102 in hand on one section, and nothing on the other
    ]
    assert found(api, to="2025-11-12")[0]["id"] == everything[0]["id"]
    assert codes(api, train="102") == ["train_overdue", "station_master_relieved"] and codes(api, train="10") == []
    assert codes(api, by="Z") == codes(api, section="Y-Z", to="2025-11-12") == ["refused_action"]
    assert everything[1]["message"].startswith("Staff Z tried ‘Acknowledge")  # noqa: RUF001
    assert api.get("S", "/v1/findings", by="Z").json["findings"] == [everything[1]]  # although it is not today's
    pages, after = [], ""
    while after is not None:
        page = api.get("S", "/v1/findings", **WEEK, size=3, after=after).json
        pages, after = [*pages, page["findings"]], page["next"]
        assert page["total"] == 4
    assert pages == [everything[:3], everything[3:]]


def test_the_whole_railway_is_ranked_as_one(quick_railway):
    lines = [quick_railway.line("panel", keys_in=False, id=f"S{number:03}") for number in range(201)]
    for line in lines[:-1]:
        line.do("X", do.Note("Fog", at=line.clock() - timedelta(seconds=61)))
    lines[-1].do("Y", do.ReportIrregularEntry("9", "X", "Ran past"))
    report = Api(quick_railway).get("S", "/v1/findings").json
    assert (report["findings"][0]["section"], report["sections"], report["next"]) == ("S200", 201, None)


@pytest.mark.parametrize("route", ["/v1/findings", "/v1/trends"])
def test_a_wrong_query_is_refused_by_name(quick_api, route):
    for query, field in (
        ({"from": "2025-11-12", "staus": "open"}, "staus"),
        ({"from": "2025-11-12", "to": "2025-11-11"}, "to"),
        ({"from": "2024-11-11", "to": "2025-11-12"}, "to"),
        ({"status": "shut"}, "status"),
        ({"status": ["open", "closed"]}, "status"),
        ({"by": "\0"}, "by"),
    ):
        answer = quick_api.get("S", route, **query)
        assert (answer.status_code, answer.json["field"]) == (422, field)
    assert quick_api.get("S", route, **{"from": "2024-11-12", "to": "2025-11-12"}).status_code == 200
    assert "Did you mean `status`?" in quick_api.get("S", route, to="2025-11-12", staus="open").json["detail"]
    assert quick_api.get("S", route, station="NONE").status_code == 404


def test_a_request_of_the_first_release_is_answered_and_told_what_was_ignored(quick_api):
    answer = quick_api.get("S", "/v1/findings", date="2025-11-12", sevrity="high").json
    assert (answer["ignored"], answer["total"]) == (["sevrity"], 2)
    assert quick_api.get("S", "/v1/findings.csv", **{"a\nb": 1}).headers["Ignored-Parameters"] == "a%0Ab"
    assert quick_api.get("S", "/v1/findings", date="2025-11-12", to="2025-11-12").json["field"] == "date"
    assert quick_api.get("S", "/v1/findings", after="~no").json["field"] == "after"


def test_a_finding_keeps_its_id_and_reviews_as_it_grows_and_through_a_rebuild(api):
    overdue = found(api)[0]
    assert (
        review(api, overdue, "acknowledged", None, key="once").json
        == review(api, overdue, "acknowledged", None, key="once").json
    )
    api.rear.do("Y2", do.LogArrival("102", True))
    [grown] = found(api, status="acknowledged")
    assert (grown["id"], grown["severity"], grown["changed"]) == (overdue["id"], "high", True)
    assert found(api, status="changed") == [grown]
    assert review(api, overdue, "closed", "=Engine failed").status_code == 201
    before = found(api)
    assert [(x["status"], x["remark"], x["by_name"]) for x in before[0]["reviews"]] == [
        ("acknowledged", None, "Staff S"),
        ("closed", "=Engine failed", "Staff S"),
    ]
    assert found(api, status="changed") == [] and "train_overdue" not in codes(api, status="open")
    for table in ("folded_days", "folded_bodies", "findings", "train_counts"):
        api.railway.record.archive.database.query(f"DELETE FROM {table}")
    assert tsr("rebuild", "--database", api.railway.url).exit_code == 0
    assert api.get("I", f"/v1/findings/{overdue['id']}").json == before[0] and found(api) == before
    assert verify_database(api.railway.record).sound
    rows = csv.DictReader(StringIO(api.get("S", "/v1/findings.csv").data.decode("utf-8-sig")))
    assert next(rows)["reviews"].endswith("Staff S: closed: =Engine failed")


def test_a_reviewed_finding_stays_when_the_record_no_longer_gives_it(api):
    overdue = found(api)[0]
    review(api, overdue, "acknowledged")
    api.rear.write_up("Y", do.LogArrival("102", True, at=api.rear.clock() - timedelta(minutes=50)))
    for days in (WEEK, {"from": "2025-11-12", "to": "2025-11-12"}, {"from": "2025-11-13"}):
        [kept] = found(api, code="train_overdue", **days)
        assert (kept["id"], kept["withdrawn"], kept["message"]) == (overdue["id"], True, overdue["message"])
    assert review(api, overdue, "closed", "It had arrived").status_code == 201
    counted = api.get("S", "/v1/trends", by="code", code="train_overdue").json["rows"]
    assert [row["statuses"] for row in counted] == [{"open": 0, "acknowledged": 0, "closed": 1}]
    in_hindi = api.call("GET", "S", f"/v1/findings/{overdue['id']}", headers={"Accept-Language": "hi"}).json
    assert in_hindi["status"] == "closed" and "सेक्शन" in in_hindi["message"] and "min" not in in_hindi["message"]
    assert verify_database(api.railway.record).sound


def test_a_review_is_a_supervisors_and_needs_a_finding_and_a_reason(quick_api):
    api, finding = quick_api, found(quick_api)[0]
    assert [review(api, finding, "closed", who=who).status_code for who in ("I", "X", "admin")] == [403] * 3
    assert [review(api, finding, *body).json["field"] for body in (["closed", None], ["done"])] == ["remark", "status"]
    for id in ("nothing", "X-Y-20251112-000000000000", "X-Y-99991231-000000000000", "X-00010101-000000000000", "%00"):
        assert review(api, {"id": id}, "closed").status_code == 404
    assert codes(api, status="open") == codes(api)


def test_trends_set_findings_against_trains(api):
    def rows(by, **query):
        answer = api.get("S", "/v1/trends", by=by, **WEEK | query).json["rows"]
        return [(x["key"], x["name"], x["findings"], x["trains"], x["per_hundred_trains"]) for x in answer]

    # 101 ran through Y, and is one train there.
    assert rows("station") == [("Y", "Y Road", 2, 2, 100), ("X", "X Road", 1, 2, 50), ("Z", "Z Road", 1, 1, 100)]
    assert rows("section") == [("X-Y", "X-Y", 2, 2, 100), ("Y-Z", "Y-Z", 2, 1, 200)]
    assert rows("code", severity="high") == [("train_overdue", "Train overdue", 1, 3, 33.3)]
    assert rows("person") == [
        ("S", "Staff S", 2, 0, None),
        ("X", "Staff X", 1, 2, 50),
        ("Z", "Staff Z", 1, 1, 100),
        ("Y", "Staff Y", 0, 1, 0),
    ]
    assert rows("week") == [("2025-11-10", "Week from 10 Nov 2025", 4, 3, 133.3)]
    assert rows("week", station="Z") == [("2025-11-10", "Week from 10 Nov 2025", 1, 1, 100)]
    assert rows("code", **{"from": "2025-11-13"}) == [
        ("station_master_relieved", "Station master relieved", 2, 0, None)
    ]
    at(api.rear, 9, days=5)
    weekly = api.get("S", "/v1/trends", by="code", code="train_overdue", weekly=True).json["rows"]
    assert [(row["week"], row["findings"]) for row in weekly] == [("2025-11-10", 1), ("2025-11-17", 0)]


def test_the_advice_that_a_finding_quotes_names_steps_in_words(quick_railway):
    quick_railway.line("panel").refused("X", do.LogEntry("9"))
    [refused] = found(Api(quick_railway))
    assert "`" not in refused["message"] and "report_irregular_entry" not in refused["message"]
    assert str(COMMAND_WORDS["report_irregular_entry"].title) in refused["message"]


def test_a_finding_names_people_fields_and_choices_in_words(quick_railway):
    railway, line = quick_railway, quick_railway.line("panel")
    railway.enrol("id-7", "station_master", "X", name="K. Rao")
    railway.duty("id-7", TakeOver("ok"), "X")
    off_duty = Sent("1", JournalEntry(do.Note("Fog", at=line.clock()), line.id))
    railway.service.write_up(Caller(railway.tokens["id-7"]), "X", [off_duty])
    line.wait(3600)
    line.write_up("Y2", HandOver("id-7"))
    line.refused("X", do.AskLineClear("9", "trolley"))
    line.refused("X", do.MoveKey("sm", "out", heard=True))
    enter(line, "101")
    railway.duty("X", HandOver("id-7"))
    for language in ("en", "hi"):
        answer = Api(railway).call("GET", "S", "/v1/findings", headers={"Accept-Language": language})
        told = [each["message"] for each in answer.json["findings"]]
        assert len(told) == 6 and sum("K. Rao" in each for each in told) == 3
        assert [each for each in told if re.search("id-7|[`_]", each)] == []


def test_a_closed_finding_that_goes_on_wants_reading_again(api):
    api.rear.do("X", do.Suspend("instrument_failure", "Dead"))
    overdue, suspended = (found(api, code=code)[0] for code in ("train_overdue", "block_suspended"))
    for finding in (overdue, suspended):
        review(api, finding, "closed")
    assert codes(api, status="changed") == ["train_overdue"] and len(codes(api, status="closed")) == 2
    review(api, overdue, "acknowledged")
    assert codes(api, status="changed") == []
    at(api.rear, 0, days=2)
    assert codes(api, status="changed") == ["block_suspended"]
    review(api, suspended, "closed")
    assert codes(api, status="changed") == []


def test_an_earlier_days_report_does_not_call_a_finding_changed_for_ever(quick_railway):
    line, api = quick_railway.line("daido"), Api(quick_railway)
    line.fail()
    at(line, 9, days=2)
    [suspended] = found(api, code="block_suspended")
    review(api, suspended, "acknowledged")
    [as_it_began] = found(api, code="block_suspended", to="2025-11-12")
    assert len(as_it_began["events"]) > len(suspended["events"]) and not as_it_began["changed"]


def test_the_two_ways_of_paging_are_not_mixed_in_silence(quick_api):
    following = quick_api.get("S", "/v1/findings", **WEEK, size=1).json["next"]
    assert quick_api.get("S", "/v1/findings", **WEEK, limit=1, after=following).json["field"] == "after"
    assert quick_api.get("S", "/v1/findings", **WEEK, limit=1, size=1).json["field"] == "size"
    assert quick_api.get("S", "/v1/movements", after=[0, 5]).json["field"] == "after"


def test_an_entry_counts_at_the_station_that_wrote_it_down(quick_railway):
    line = quick_railway.line("panel")
    line.do("X", do.AskLineClear("101", "goods", heard=True, at=line.clock()))
    line.wait(120)
    line.do("X", do.WithdrawEnquiry("101", heard=True, at=line.clock() - timedelta(seconds=90)))
    line.refused("X", do.LogEntry("101", heard=True))
    line.wait(3600)
    assert {each["code"]: each["station"] for each in found(Api(quick_railway))} == {
        "late_entry": "X",
        "refused_action": "X",
        "entry_unconfirmed": "Y",
    }


def test_a_search_by_train_finds_what_concerned_it_on_an_earlier_day(railway):
    line, api = railway.line("daido"), Api(railway)
    line.fail()
    line.run("101")
    asked = next(each for each in line.events() if each.fact.TOPIC == "line_clear_asked")
    at(line, 9, days=2)
    line.do("X", do.Correct(asked.originator_version, "train", "ab1", "Misheard"))
    for number in ("101", "AB1"):
        assert (
            codes(api, train=number) == codes(api, train=number, station="X") == ["block_suspended", "entry_corrected"]
        )
        assert codes(api, train=number, **{"from": "2025-11-14"}) == ["entry_corrected"]
