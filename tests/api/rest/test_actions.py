import json
from datetime import timedelta

import pytest

from api.web.bodies import MOST_BODY_BYTES
from register.catalogue import commands as do
from tests.support.http import Api

ACTIONS = "/v1/sections/X-Y/actions"
ASK = {"type": "ask_line_clear", "train": "09576", "category": "passenger"}
NOTE = {"type": "note", "text": "All well"}


@pytest.fixture
def line(quick_railway):
    return quick_railway.line("neale_ball")


@pytest.fixture
def api(line):
    return Api(line.railway)


def test_following_next_works_a_train_right_through(railway):
    railway.line("neale_ball", keys_in=False)
    api, heard = Api(railway), {}
    assert api.post("X", ACTIONS, ASK).status_code == 201
    for _ in range(40):
        states = {end: api.get(end, "/v1/sections/X-Y").json for end in "XY"}
        if states["X"]["directions"]["X"]["state"] == "closed":
            break
        end, step = next((end, state["next"][0]) for end, state in states.items() if state["next"])
        answer = api.post(end, ACTIONS, step | (heard if step["type"] == "repeat_pn" else {}))
        assert answer.status_code == 201, answer.json
        heard = {"pn": answer.json["pn"]} if "pn" in answer.json else heard
    assert [end["tokens"] for end in states["X"]["ends"].values()] == [17, 19]


def test_a_refusal_lists_every_rule_broken_and_is_stored(api, line):
    line.line_clear("17663")
    before = api.get("S", "/v1/sections/X-Y").json
    answer = api.post("Y", ACTIONS, ASK)
    assert (answer.status_code, answer.mimetype) == (409, "application/problem+json")
    assert [(each["code"], each["rule"]) for each in answer.json["violations"]] == [
        ("opposing_line_clear", "BWM A 3.9(c)"),
        ("instrument_not_normal", "BWM A 3.9(e)"),
    ]
    assert api.get("S", "/v1/sections/X-Y").json == before | {"version": before["version"] + 1}
    [stored] = api.get("S", "/v1/sections/X-Y/events", after=before["version"]).json["events"]
    assert (stored["type"], stored["by"], stored["data"]["action"]) == ("action_refused", "Y", ASK)


def test_a_batch_is_all_or_none(api, line):
    version = line.section.version
    refused = api.post("X", ACTIONS, [ASK, NOTE, {"type": "train_entered", "train": "09576"}])
    assert (refused.status_code, refused.json["index"], line.section.movements) == (409, 2, ())
    accepted = api.post("X", ACTIONS, [ASK, NOTE]).json
    assert [each["version"] for each in accepted["results"]] == [version + 2, version + 3]


def test_a_repeat_with_its_key_is_answered_alike(api, line):
    first = api.post("X", ACTIONS, NOTE, key="note-1")
    line.wait(60)
    assert api.post("X", ACTIONS, NOTE, key="note-1").data == first.data
    assert api.post("X", ACTIONS, ASK, key="note-1").json["field"] == "Idempotency-Key"
    assert line.section.version == first.json["version"]


@pytest.mark.parametrize(
    ("bare", "quoted"), [("k-1", '"k-1"'), ('a "b\\', r'"a \"b\\"'), ("k" * 255, f'"{"k" * 255}"')]
)
@pytest.mark.parametrize("order", [1, -1])
def test_a_key_is_the_same_whether_quoted_or_bare(api, line, bare, quoted, order):
    first, again = (api.post("X", ACTIONS, NOTE, key=key) for key in (bare, quoted)[::order])
    assert (again.status_code, again.data, line.section.version) == (201, first.data, first.json["version"])


def test_keys_that_only_look_quoted_are_kept_apart(api):
    keys = ("a", '"a', 'a"', '""', '"a"b"', r'"\a"')
    assert len({api.post("X", ACTIONS, NOTE, key=key).json["version"] for key in keys}) == len(keys)


def test_every_problem_has_a_type(api):
    problems = {
        "/docs#refused": api.post("X", ACTIONS, {"type": "train_entered", "train": "1"}),
        "/docs#invalid": api.post("X", ACTIONS, {}),
        "/docs#forbidden": api.post("S", ACTIONS, NOTE),
        "about:blank": api.get("X", "/v1/nowhere"),
    }
    assert [each.json["type"] for each in problems.values()] == list(problems)


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({}, "type"),
        ({"type": ["note"]}, "type"),
        ("note", "body"),
        ([], "body"),
        ([NOTE] * 51, "body"),
        ([NOTE, None], "body"),
        (ASK | {"train": 17663}, "train"),
        (ASK | {"train": "17663\n"}, "train"),
        (ASK | {"train": "१७६६३"}, "train"),
        (ASK | {"category": "rocket"}, "category"),
        (ASK | {"station": "Y"}, "station"),
        (NOTE | {"text": "x" * 2001}, "text"),
        (NOTE | {"text": "  "}, "text"),
        (NOTE | {"text": "a\x00b"}, "text"),
        (NOTE | {"text": "a\ud800b"}, "text"),
        (NOTE | {"red": "yes"}, "red"),
        (NOTE | {"at": "2025-11-12T10:00:00"}, "at"),
        (NOTE | {"at": "2025-11-12T10:00:31+05:30"}, "at"),
        (NOTE | {"at": "0001-01-01T00:00:00+14:00"}, "at"),
        (NOTE | {"at": 5}, "at"),
        *(({"type": "give_line_clear", "train": "1", "pn": pn}, "pn") for pn in (0, "000", "2a", 10000, 24.5, True)),
        ({"type": "suspend", "cause": "maintenance", "reason": "Work", "from": "Z"}, "from"),
        (NOTE | {"text": json.loads("[" * 20 + "]" * 20)}, "body"),
    ],
)
def test_a_bad_body_names_its_field_and_records_nothing(api, line, body, field):
    version = line.section.version
    answer = api.call("POST", "X", ACTIONS, data=json.dumps(body))
    assert (answer.status_code, answer.json["field"], line.section.version) == (422, field, version)


@pytest.mark.parametrize(
    ("data", "status"),
    [(b"{", 400), (b"\xff\x00\xfe", 400), (b"[" * 100_000, 422), (b" " * (MOST_BODY_BYTES + 1), 413)],
    ids=["unfinished", "binary", "deep", "large"],
)
def test_a_body_that_is_no_action_at_all(api, data, status):
    answer = api.call("POST", "X", ACTIONS, data=data)
    assert (answer.status_code, answer.json["status"]) == (status, status)


def test_a_danger_code_is_recorded_whatever_its_time(api):
    answer = api.post("X", ACTIONS, {"type": "bell", "code": "obstruction_danger", "at": "0001-01-01T00:00:00Z"})
    assert (answer.status_code, answer.json["mistimed"]) == (201, True)
    assert api.get("Y", "/v1/sections/X-Y").json["obstructed"]
    assert api.post("X", ACTIONS, NOTE).status_code == 201


def test_the_state_at_a_past_time_takes_entries_at_that_very_time(api, line):
    line.wait(60)
    asked = line.clock()
    line.do("X", do.AskLineClear("17663", "goods"))
    line.wait(60)
    line.do("X", do.WithdrawEnquiry("17663"))

    def stage(time):
        # Unescaped, as it is when typed into curl.
        return api.get("S", f"/v1/sections/X-Y?at={time.isoformat()}").json["directions"]["X"]["state"]

    tick = timedelta(microseconds=1)
    assert [stage(time) for time in (asked - tick, asked, line.clock())] == ["closed", "asked", "closed"]


def test_events_come_in_pages(api, line):
    line.run("17663")
    versions, after = [], 0
    while after is not None:
        page = api.get("X", "/v1/sections/X-Y/events", after=after, limit=7).json
        versions, after = versions + [event["version"] for event in page["events"]], page["next"]
    assert versions == list(range(1, line.section.version + 1))
    assert api.get("X", "/v1/sections/X-Y/events", limit=1001).json["field"] == "limit"


@pytest.mark.parametrize("who", ["X", "X2", "Y2", "M"])
def test_nobody_but_its_giver_and_the_auditors_sees_a_pn_before_it_is_repeated(api, line, who):
    line.do("X", do.AskLineClear("17663", "goods"))
    line.refused("Y", do.GiveLineClear("17605", 7351))
    line.do("Y", do.GiveLineClear("17663", 7351))

    def sees(reader):
        return any('"pn":7351' in api.get(reader, f"/v1/sections/X-Y{page}").text for page in ("", "/events"))

    assert (sees(who), sees("Y"), sees("S")) == (False, True, True)
    assert "hash" not in api.get(who, "/v1/sections/X-Y/events").text
    line.do("X", do.RepeatPn("17663", 7351))
    assert sees(who)


def test_a_token_that_sends_too_much_is_slowed_but_can_still_protect_the_line(line):
    api = Api(line.railway, rate_limit=1)
    refused = next(answer for _ in range(500) if (answer := api.post("X", ACTIONS, NOTE)).status_code != 201)
    assert (refused.status_code, refused.headers["Retry-After"]) == (429, "1")
    assert api.post("X", ACTIONS, {"type": "bell", "code": "obstruction_danger"}).status_code == 201
    assert api.post("Y", ACTIONS, NOTE).status_code == 201
