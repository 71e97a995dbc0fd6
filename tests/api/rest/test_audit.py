import csv
from datetime import timedelta

import pytest

from register.catalogue import commands as do
from tests.support.audit import enter
from tests.support.http import Api
from tests.support.railway import START

REPLAYS = ["/v1/sections/X-Y/replay", "/v1/stations/X/replay", "/v1/trains/17663/replay"]
ROUTES = ["/v1/sections/X-Y/findings", "/v1/findings", "/v1/findings.csv", "/v1/overview", *REPLAYS]


def incident(railway):
    line = railway.line("daido")
    enter(line, "17663")
    line.wait(1500)
    line.refused("Y", do.AskLineClear("17664", "goods"))
    line.do("X", do.Note("Late", at=line.clock() - timedelta(seconds=90)))
    return line


@pytest.fixture
def api(quick_railway):
    incident(quick_railway)
    return Api(quick_railway)


def test_only_supervisors_and_investigators_may_read(api):
    expected = {"S": 200, "I": 200, "X": 403, "M": 403, "admin": 403, None: 401}
    for route in ROUTES:
        assert {who: api.get(who, route).status_code for who in expected} == expected, route


def test_a_finding_has_every_field_and_leads_to_its_events(api):
    overdue, refused, late = api.get("S", "/v1/sections/X-Y/findings", date="2025-11-12").json["findings"]
    assert overdue | {"events": None} == {
        "severity": "critical",
        "code": "train_overdue",
        "section": "X-Y",
        "station": "X",
        "train": "17663",
        "at": "2025-11-12T10:00:00+05:30",
        "message": "17663 from X was in the section from 10:00:00, and still at 10:25:00, 25 min later. "
        "It was allowed 20 min.",
        "rule": "GR 6.04",
        "by": "X",
        "events": None,
        "id": "X-Y-20251112-7072c5d52209",  # reviews hold it, so it must be the same in every release
        "day": "2025-11-12",
        "by_name": "Staff X",
        "status": "open",
        "withdrawn": False,
        "changed": False,
        "reviews": [],
    }
    [event] = api.get("S", "/v1/sections/X-Y/events", after=refused["events"][0] - 1, limit=1).json["events"]
    assert (event["type"], late["code"]) == ("action_refused", "late_entry")


@pytest.mark.parametrize(
    ("query", "codes"),
    [
        ({}, ["train_overdue", "refused_action", "late_entry"]),
        ({"severity": "high"}, ["train_overdue", "refused_action"]),
        ({"code": "late_entry", "station": "Y"}, ["late_entry"]),
        ({"date": "1900-01-01"}, []),
        ({"date": "9998-12-31"}, []),
    ],
)
def test_findings_are_todays_unless_asked_and_can_be_filtered(api, query, codes):
    for route in ROUTES[:2]:
        assert [each["code"] for each in api.get("S", route, **query).json["findings"]] == codes


def test_the_csv_runs_no_formula_and_says_when_it_is_not_the_whole_report(quick_railway):
    line = quick_railway.line("daido")
    quick_railway.line("daido", "Y", "Z")
    quick_railway.enrol("=1+1", "station_master", "X", name="=1+1")
    api = Api(quick_railway)
    api.post("S", "/v1/stations/X/duty", {"type": "relieve", "to": "=1+1", "reason": "తెలుగు"})
    line.refused("=1+1", do.Acknowledge("testing"))
    answer = api.get("S", "/v1/findings.csv", limit=1)
    refused, relieved, more = csv.DictReader(answer.data.decode("utf-8-sig").splitlines())
    assert (refused["by"], refused["message"][:5]) == ("'=1+1", "'=1+1")
    assert "తెలుగు" in relieved["message"] and more["message"].endswith("after=X-Y")
    assert "findings-2025-11-12.csv" in answer.headers["Content-Disposition"]


def test_the_overview_is_paged_with_overdue_trains_on_top(api):
    api.railway.line("panel", "A", "X")
    first, second = (api.get("S", "/v1/overview", limit=1, offset=offset).json for offset in (0, 1))
    assert (first["total"], first["sections"][0]["overdue"][0]["train"]) == (2, "17663")
    assert second["sections"][0]["id"] == "A-X"


@pytest.mark.parametrize("route", REPLAYS)
def test_a_replay_is_paged_and_gives_the_state_when_asked(api, route):
    window = {"from": START.isoformat(), "to": (START + timedelta(hours=1)).isoformat()}
    whole = api.get("I", route, **window).json
    first = api.get("I", route, limit=4, state="true", **window).json
    rest = api.get("I", route, after=first["next"], **window).json
    assert whole["next"] is None and whole["steps"][4:] == rest["steps"]
    assert "handle" in first["steps"][0]["state"]["ends"]["X"] and "state" not in whole["steps"][0]


def test_bad_requests_name_their_cause_on_each_database(railway):
    incident(railway)
    api = Api(railway)
    for route, query, field in [
        (ROUTES[0], {"date": "12/11/2025"}, "date"),
        (ROUTES[1], {"code": "nonsense"}, "code"),
        (ROUTES[1], {"limit": 201}, "limit"),
        (ROUTES[1], {"after": "\x00"}, "after"),
        (REPLAYS[0], {"from": "2025-11-12T10:00"}, "from"),
        (REPLAYS[0], {"from": "2025-11-12T10:00Z", "to": "2025-11-11T10:00Z"}, "to"),
        (REPLAYS[1], {"from": "2025-01-01T10:00Z", "to": "2025-11-11T10:00Z"}, "to"),
        (REPLAYS[2], {"after": "7"}, "after"),
    ]:
        answer = api.get("S", route, **query)
        assert (answer.status_code, answer.json["field"]) == (422, field), query
    for route in ("sections/Q/findings", "sections/%00/findings", "sections/Q/replay", "stations/%00/replay"):
        assert api.get("S", f"/v1/{route}").status_code == 404, route
    assert api.get("S", "/v1/overview", station="Q").status_code == 404
    far = "section/X-Y:999999999999999,station/X:999999999999999"
    for query in ({"to": "0001-01-01T00:00Z"}, {"from": "9999-12-31T00:00Z"}, {"after": far}):
        assert [api.get("S", route, **query).json["steps"] for route in REPLAYS] == [[]] * 3
