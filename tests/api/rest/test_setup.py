import json

import pytest

from api.tokens import derived_token
from tests.support.http import Api

SECTION = {"stations": ["X", "Y"], "instrument": "neale_ball"}
PERSON = {"id": "SCR/41 é", "name": "An invented person", "role": "station_master", "stations": ["X"]}
PATH = "/v1/staff/SCR/41%20%C3%A9"


@pytest.fixture
def api(railway):
    for code in "XY":
        railway.station(code)
    return Api(railway)


def test_a_section_takes_its_instruments_defaults(api):
    assert api.post("admin", "/v1/sections", SECTION).json["id"] == "X-Y"
    state = api.get("S", "/v1/sections/X-Y").json
    assert [end["token_numbers"] for end in state["ends"].values()] == [[*range(1, 19)], [*range(19, 37)]]
    assert state["ends"]["X"]["keys"] == {"sm": "out", "lss_control": "in"}


def test_nothing_is_created_twice(api):
    api.post("admin", "/v1/sections", SECTION)
    again = [("sections", SECTION), ("stations", {"code": "X", "name": "X"}), ("staff", PERSON | {"id": "X"})]
    for path, body in again:
        answer = api.post("admin", f"/v1/{path}", body)
        assert (answer.status_code, answer.json["code"]) == (409, "already_exists")


def test_a_bad_section_names_its_field(api):
    cases = [
        ({"stations": ["X", "X"]}, "stations"),
        ({"stations": ["X", "Z"]}, "stations"),
        ({"stations": ["X"]}, "stations"),
        ({"instrument": "semaphore"}, "instrument"),
        ({"tokens": {"X": [1, 2], "Y": [2]}}, "tokens"),
        ({"tokens": {"Z": [1]}}, "tokens"),
        ({"instrument": "daido", "tokens": {"X": [1]}}, "tokens"),
        ({"instrument": "panel", "slip_sidings": ["X"]}, "slip_sidings"),
        ({"gates": [{"gate": "12", "station": "Z"}]}, "gates"),
        ({"gates": [{"gate": "12"}]}, "gates.0.station"),
        ({"running_minutes": 0}, "running_minutes"),
    ]
    assert [api.post("admin", "/v1/sections", SECTION | change).json["field"] for change, _ in cases] == [
        field for _, field in cases
    ]


def test_lists_come_in_pages_and_station_staff_see_their_own_sections(api, railway):
    railway.line("daido")
    railway.line("daido", "Y", "Z")
    first = api.get("X", "/v1/stations", limit=2).json
    rest = api.get("X", "/v1/stations", after=first["next"]).json
    assert ([each["code"] for each in first["stations"] + rest["stations"]], rest["next"]) == (["X", "Y", "Z"], None)
    assert [each["id"] for each in api.get("X", "/v1/sections").json["sections"]] == ["X-Y"]
    assert [each["id"] for each in api.get("S", "/v1/sections").json["sections"]] == ["X-Y", "Y-Z"]


def test_a_token_is_reissued_and_revoked(api):
    old = api.post("admin", "/v1/staff", PERSON).json["token"]
    assert api.get(old, "/v1/me").json["id"] == PERSON["id"]
    new = api.post("admin", PATH + "/token").json["token"]
    assert [api.get(token, PATH).status_code for token in (old, new)] == [401, 200]
    assert api.call("DELETE", "admin", PATH + "/token").json["has_token"] is False
    assert api.get(new, PATH).status_code == 401
    assert api.call("DELETE", "admin", "/v1/staff/admin/token").json["code"] == "own_token"


def test_a_repeated_enrolment_shows_the_same_token_though_none_is_stored(api, railway):
    first, again = (api.post("admin", "/v1/staff", PERSON, key="k").json for _ in range(2))
    assert first == again
    assert api.get(again["token"], "/v1/me").status_code == 200
    database = railway.record.archive.database
    stored = str([database.query(f"SELECT * FROM {table}") for table in ("stored_events", "requests")])
    assert not any(token.partition(".")[2] in stored for token in (first["token"], *railway.tokens.values()))


def test_postings_and_certificates_are_amended(api, railway):
    railway.line("daido")
    note = ("X", "/v1/sections/X-Y/actions", {"type": "note", "text": "Here"})
    assert api.call("PATCH", "admin", "/v1/staff/X", {"competency_expires": "2025-11-11"}).json["stations"] == ["X"]
    assert api.post(*note).json["code"] == "competency_expired"
    api.call("PATCH", "admin", "/v1/staff/X", {"competency_expires": "2025-11-12", "stations": ["X", "Y"]})
    assert api.post(*note).status_code == 201
    assert api.call("PATCH", "admin", "/v1/staff/X", {"stations": ["Y"]}).json["field"] == "stations"


def test_a_bad_token_is_told_before_a_bad_body(api):
    for token in (None, "nonsense", "tsr_AA.AA", "tsr_7aCA.x", api.railway.tokens["admin"] + "x", "tsr_é.é"):
        answer = api.post(token, "/v1/stations", {"code": "lower"})
        assert (answer.status_code, answer.headers["WWW-Authenticate"]) == (401, "Bearer")


def test_a_name_that_could_not_be_stored_is_merely_not_found(api):
    for path in ("sections/a%00b", "stations/%00", "staff/%ED%A0%80", "sections/" + "x" * 5000):
        assert api.get("S", f"/v1/{path}").status_code == 404
    assert api.get("S", "/v1/stations/%00/private-numbers/2025-11-12").status_code == 404
    assert api.get("S", "/v1/overview", station="\x00").json["field"] == "station"


def test_an_id_that_no_url_could_name_is_refused(api):
    for unreachable in ("/x", "x//y", "..", "x/./y"):
        assert api.post("admin", "/v1/staff", PERSON | {"id": unreachable}).json["field"] == "id"


def test_a_backup_and_an_administrators_old_token_give_no_live_one(api, railway):
    old = railway.tokens["admin"]
    issued = [
        api.post("admin", "/v1/staff", PERSON, key="known only to its sender").json,
        api.post("admin", "/v1/staff/admin/token", key="1").json,
    ]
    kept = [json.loads(row[0])[1] for row in railway.record.archive.database.query("SELECT answer FROM requests")]
    guesses = {derived_token(each["id"], old, each["token"][0] + key) for each in kept for key in ("", "1")}
    assert len(guesses) == 4 and guesses.isdisjoint(each["token"] for each in issued)
    assert [api.get(each["token"], "/v1/me").status_code for each in issued] == [200, 200]
