"""Every route against every role. A route that is missing from the table fails the test."""

import re

import pytest

from projections.sealing.keys import ensure_key
from tests.support.http import Api
from tests.support.railway import Railway

# X is on duty at X, and X2 is its relief. Z and the maintainer FAR belong to another section.
EVERYONE = {"admin", "X", "X2", "Z", "M", "FAR", "S", "I"}
AUDITORS = {"S", "I"}
READERS = {"X", "X2", "M", *AUDITORS}
BOOKS = ("registers", "counters", "tokens", "failures", "cautions", "forms")

ALLOWED = {
    "GET /me": EVERYONE,
    "GET /stations": EVERYONE,
    "GET /stations/{code}": EVERYONE,
    "GET /sections": EVERYONE,
    "GET /staff": {"admin", *AUDITORS},
    "GET /staff/{staff_id}": {"admin", *AUDITORS},
    "POST /stations": {"admin"},
    "PATCH /stations/{code}": {"admin"},
    "POST /sections": {"admin"},
    "POST /staff": {"admin"},
    "PATCH /staff/{staff_id}": {"admin"},
    "POST /staff/{staff_id}/token": {"admin"},
    "DELETE /staff/{staff_id}/token": {"admin"},
    "POST /staff/{staff_id}/enrolment-code": {"admin"},
    "DELETE /staff/{staff_id}/sessions": {"admin"},
    "DELETE /staff/{staff_id}/password": {"admin"},
    "POST /stations/{code}/duty": {"X"},
    "POST /stations/{code}/journal": {"X", "X2", "M"},
    "POST /sections/{section_id}/actions": {"X"},
    "GET /sections/{section_id}": READERS,
    "GET /sections/{section_id}/events": READERS,
    **{f"GET /sections/{{section_id}}/{book}/{{station}}/{{date}}": READERS for book in BOOKS},
    "POST /sections/{section_id}/registers/{station}/{date}/signatures": READERS,
    "POST /sections/{section_id}/registers/{station}/{date}/remarks": {"M", *AUDITORS},
    "GET /stations/{code}/private-numbers/{date}": {"X", "X2", *AUDITORS},
    "GET /stations/{code}/diary/{date}": READERS,
    "GET /stations/{code}/state": READERS,
    "POST /stations/{code}/actions": {"X"},
    "PATCH /sections/{section_id}": {"admin"},
    "GET /stations/{code}/due": READERS,
    "GET /graph/{date}": READERS,
    "GET /trains/{train}/journey/{date}": EVERYONE - {"admin"},
    "GET /sections/{section_id}/findings": AUDITORS,
    "GET /findings": AUDITORS,
    "GET /reports/monthly/{month}": AUDITORS,
    "GET /findings/{finding_id}": AUDITORS,
    "POST /findings/{finding_id}/reviews": {"S"},
    "GET /trends": AUDITORS,
    "GET /overview": AUDITORS,
    "GET /movements": AUDITORS,
    "GET /sections/{section_id}/replay": AUDITORS,
    "GET /stations/{code}/replay": AUDITORS,
    "GET /trains/{train}/replay": AUDITORS,
    "GET /sections/{section_id}/verification": AUDITORS,
    "GET /sections/{section_id}/checkpoint": AUDITORS,
    "GET /checkpoint": AUDITORS,
    "GET /chain": AUDITORS,
    "GET /bundle": AUDITORS,
    "GET /public-key": AUDITORS,
}
BODIES = {
    "POST /stations": {"code": "NEW", "name": "New"},
    "PATCH /stations/{code}": {"on_paper": False},
    "POST /stations/{code}/journal": {"entries": []},
    "POST /stations/{code}/actions": {"type": "report_defect", "gear": "Home", "lines": [], "reason": "Lamp out"},
    "PATCH /sections/{section_id}": {"closed": False},
    "POST /sections": {"stations": ["X", "Z"], "instrument": "sge"},
    "POST /staff": {"id": "new", "name": "New", "role": "admin"},
    "PATCH /staff/{staff_id}": {"stations": []},
    "POST /stations/{code}/duty": {"type": "hand_over", "to": "X2"},
    "POST /sections/{section_id}/actions": {"type": "note", "text": "Here"},
    "POST /sections/{section_id}/registers/{station}/{date}/remarks": {"text": "Seen"},
    "POST /findings/{finding_id}/reviews": {"status": "acknowledged"},
}
NAMES = {"month": "2025-11", "code": "X", "station": "X", "staff_id": "Y2", "train": "17663", "date": "2025-11-12"}


@pytest.fixture
def api(sqlite_url, tmp_path):
    ensure_key(key := tmp_path / "signing.key")
    railway = Railway(sqlite_url, signing_key=key)
    railway.line("daido").run("17663")
    railway.line("neale_ball", id="TOKEN")
    railway.line("sge", "Z", "W")
    railway.enrol("FAR", "maintainer", "Z")
    yield Api(railway)
    railway.service.close()


def test_every_route_admits_exactly_its_roles(api):
    described = api.get(None, "/openapi.json").json["paths"]
    routes = [(method.upper(), path) for path in described for method in described[path] if method != "parameters"]
    api.post("X", "/v1/sections/X-Y/actions", {"type": "train_entered", "train": "9"})
    admitted, names = {}, NAMES | {"finding_id": api.get("S", "/v1/findings").json["findings"][0]["id"]}
    for method, path in routes:
        route = re.sub(r"\.(csv|pdf|svg)$", "", f"{method} {path.removeprefix('/v1')}")
        url = path.format(section_id="TOKEN" if "/tokens/" in path else "X-Y", **names)
        ask = {
            "body": BODIES.get(route),
            "query_string": {"sections": "X-Y"} if re.search("graph|bundle", path) else {},
        }
        statuses = {who: api.call(method, who, url, **ask).status_code for who in sorted(EVERYONE)}
        assert set(statuses.values()) <= {200, 201, 403}, (url, statuses)
        assert [api.call(method, who, url, **ask).status_code for who in (None, "tsr_WA.forged")] == [401, 401], url
        admitted[route] = {who for who, status in statuses.items() if status != 403}
        assert admitted[route] == ALLOWED.get(route), url
    assert admitted == ALLOWED


@pytest.mark.parametrize(
    ("path", "body", "allowed"),
    [
        ("sections/X-Y/actions", {"type": "certify", "reason": "Tested"}, {"M"}),
        ("sections/X-Y/actions", {"type": "record_test", "result": "ok", "reason": "Tested"}, {"M", "X"}),
        ("sections/X-Y/actions", {"type": "bell", "code": "obstruction_danger"}, {"X"}),
        ("stations/X/duty", {"type": "sign_on"}, {"X", "X2"}),
        ("stations/X/duty", {"type": "relieve", "to": "X2", "reason": "Taken ill"}, {"S"}),
    ],
)
def test_some_actions_have_roles_of_their_own(api, path, body, allowed):
    assert {who for who in EVERYONE if api.post(who, f"/v1/{path}", body).status_code != 403} == allowed
