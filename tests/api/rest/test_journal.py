"""The journal's route, and heard steps and written numbers as they come over HTTP."""

from urllib.parse import quote

import pytest

from tests.support.accounts import PN, account, minute, outcomes, passage
from tests.support.http import Api

JOURNAL, ACTIONS = "/v1/stations/X/journal", "/v1/sections/X-Y/actions"
NOTE = {"id": "n", "at": minute(0).isoformat(), "section": "X-Y", "type": "note", "text": "Fog"}


@pytest.fixture
def line(quick_railway):
    return quick_railway.line("panel")


@pytest.fixture
def api(line):
    return Api(line.railway)


def entries(station, steps, section="X-Y"):
    told = account(station, steps)
    return [{"id": f"{section} {place}", "section": section, **each.as_json()} for place, each in enumerate(told)]


def send(api, who, journal):
    answer = api.post(who, f"/v1/stations/{who}/journal", {"entries": journal})
    assert answer.status_code == 201, answer.json
    return answer.json["results"]


def test_both_ends_write_up_a_train_and_may_do_so_again(railway):
    line, api, steps = railway.line("neale_ball"), Api(railway), passage("neale_ball", "X")
    line.wait(7200)
    results = {who: send(api, who, entries(who, steps)) for who in "YX"}
    assert [each["id"] for each in results["X"]] == [each["id"] for each in entries("X", steps)]
    assert (set(outcomes(results["Y"])), set(outcomes(results["X"]))) == ({"recorded"}, {"recorded", "confirms"})
    version = line.section.version
    assert {who: send(api, who, entries(who, steps)) for who in "XY"} == results and line.section.version == version
    row = next(x for x in api.get("X", "/v1/sections/X-Y/registers/X/2025-11-12").json["rows"] if x["kind"] == "train")
    assert (row["outcome"], row["pn"], row["unconfirmed"]) == ("completed", PN, False)
    assert api.get("S", "/v1/sections/X-Y/verification").json["sound"]


def test_one_journal_holds_several_sections_and_a_change_of_duty(railway):
    lines, api = [railway.line("panel"), railway.line("panel", "X", "Z")], Api(railway)
    lines[0].wait(7200)
    steps = passage("panel", "X")
    mixed = [each for pair in zip(entries("X", steps), entries("X", steps, "X-Z"), strict=True) for each in pair]
    handing = {"id": 7, "at": minute(30).isoformat(), "type": "hand_over", "to": "X2"}
    results = send(api, "X", [*mixed, handing])
    assert (set(outcomes(results)), results[-1]["id"]) == ({"recorded"}, 7)
    assert [[past.train for past in line.section.last_trains] for line in lines] == [["17663"]] * 2


@pytest.mark.parametrize(
    ("entry", "field"),
    [
        ("note", "body"),
        (NOTE | {"id": None}, "id"),
        (NOTE | {"id": ["n"]}, "id"),
        (NOTE | {"at": None}, "at"),
        (NOTE | {"at": "ten o'clock"}, "at"),
        (NOTE | {"at": "2025-11-12T10:00:00"}, "at"),
        (NOTE | {"section": None}, "section"),
        (NOTE | {"section": "Y-Z"}, "section"),
        (NOTE | {"type": "whistle"}, "type"),
        (NOTE | {"colour": "red"}, "colour"),
        ({"id": "n", "at": NOTE["at"], "section": "X-Y", "type": "sign_on"}, "section"),
    ],
)
def test_what_is_not_an_action_is_invalid_and_holds_nothing_up(api, line, entry, field):
    version = line.section.version
    bad, good = send(api, "X", [entry, NOTE | {"id": "next"}])
    assert (bad["outcome"], list(bad["errors"]), good["outcome"]) == ("invalid", [field], "recorded")
    assert line.section.version == version + 1


def test_an_invalid_entry_is_not_answered_for_by_a_later_one_with_its_id(api):
    assert outcomes(send(api, "X", [NOTE | {"text": ""}, NOTE, NOTE | {"text": ""}])) == ["invalid", *["recorded"] * 2]


@pytest.mark.parametrize("at", ["0001-01-01T00:00:00+05:30", "1970-01-01T00:00:00Z", "9999-12-31T23:59:59-05:00"])
def test_a_clock_that_was_never_set_loses_no_other_entry(api, at):
    danger = {"id": "d", "at": at, "section": "X-Y", "type": "bell", "code": "obstruction_danger"}
    *wrong, right = send(api, "X", [danger, {"id": "s", "at": at, "type": "hand_over", "to": "X2"}, NOTE])
    assert set(outcomes(wrong)) <= {"unreconciled", "invalid"} and right["outcome"] == "recorded"
    for path in ("registers/X/2025-11-12", "registers/X/2025-11-12.pdf", "findings", "replay"):
        assert api.get("S", f"/v1/sections/X-Y/{path}").status_code == 200


def test_a_thousand_entries_are_the_most(api):
    notes = [NOTE | {"id": number} for number in range(1001)]
    for body in ({"entries": notes}, {"entries": NOTE}, {}, [NOTE], {"entries": [], "station": "X"}):
        assert api.post("X", JOURNAL, body).status_code == 422
    assert (outcomes(send(api, "X", notes[:1000])), send(api, "X", [])) == (["recorded"] * 1000, [])


@pytest.mark.parametrize(("who", "status"), [(None, 401), ("Y", 403), ("S", 403), ("I", 403), ("admin", 403)])
def test_it_is_for_those_who_work_there(api, who, status):
    assert api.post(who, JOURNAL, {"entries": [NOTE]}).status_code == status


def test_one_station_adopts_the_service_beside_a_neighbour_with_no_staff(railway):
    railway.station("X")
    api, steps = Api(railway), passage("neale_ball", "Y")
    assert api.post("admin", "/v1/stations", {"code": "Y", "name": "Y Road", "on_paper": True}).status_code == 201
    assert api.post("admin", "/v1/sections", {"stations": ["X", "Y"], "instrument": "neale_ball"}).status_code == 201
    assert api.post("X", ACTIONS, {"type": "key", "key": "sm", "position": "in"}).status_code == 201
    railway.clock.advance(7200)
    assert set(outcomes(send(api, "X", entries("X", steps)))) == {"recorded"}
    state = api.get("X", "/v1/sections/X-Y").json
    assert ([state["ends"][code]["tokens"] for code in "XY"], state["unconfirmed"]) == ([19, 17], [])


def test_a_late_action_is_pointed_to_the_journal(api, line):
    line.wait(600)
    api.post("Y", ACTIONS, {"type": "note", "text": "All quiet"})
    answer = api.post("X", ACTIONS, {"type": "note", "text": "Fog", "at": NOTE["at"]})
    assert answer.status_code == 422 and "/journal" in answer.text
    assert outcomes(send(api, "X", [NOTE])) == ["recorded"]


def test_a_heard_pn_is_typed_as_it_is_written(api):
    api.post("X", ACTIONS, {"type": "ask_line_clear", "train": "17663", "category": "goods"})
    giving = {"type": "give_line_clear", "train": "17663", "heard": True}
    for pn in ({}, {"pn": "000"}, {"pn": "2 4"}, {"pn": "-24"}):
        assert api.post("X", ACTIONS, giving | pn).status_code == 422
    assert api.post("X", ACTIONS, giving | {"pn": "024"}).status_code == 201
    assert api.post("X", ACTIONS, {"type": "repeat_pn", "train": "17663", "pn": 24}).status_code == 201
    assert outcomes(
        send(api, "Y", [{**giving, "id": 1, "at": NOTE["at"], "section": "X-Y", "heard": False, "pn": "0024"}])
    ) == ["confirms"]


@pytest.mark.parametrize("train", ["BCN/E", "N-BOX 12", "Boxn/e 12-345 Up", "A//B", "UP/replay"])
def test_a_written_number_is_found_in_any_case(api, line, train):
    line.wait(3600)
    send(api, "X", entries("X", passage("panel", "X", train)))
    for spelt in (quote(train), quote(train.lower(), safe=""), quote(train.swapcase())):
        [leg] = api.get("S", f"/v1/trains/{spelt}/journey/2025-11-12").json["rows"]
        steps = api.get("S", f"/v1/trains/{spelt}/replay").json["steps"]
        assert (leg["train"], leg["outcome"], steps[0]["train"]) == (train, "completed", train)
    for format in ("csv", "pdf"):
        answer = api.get("S", f"/v1/trains/{quote(train)}/journey/2025-11-12.{format}")
        assert answer.status_code == 200 and "/" not in answer.headers["Content-Disposition"]


@pytest.mark.parametrize("train", ["", "A" * 17, "/E", "BCN_E", "=1+1"])
def test_what_is_no_train_number(api, train):
    assert api.post("X", ACTIONS, {"type": "ask_line_clear", "train": train, "category": "goods"}).status_code == 422
