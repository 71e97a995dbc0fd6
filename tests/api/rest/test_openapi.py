"""schemathesis against our own description: no 5xx, and no answer outside it."""

import pytest
import schemathesis
from hypothesis import given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from projections.sealing.keys import ensure_key
from register.catalogue import commands as do
from tests.support.http import Api
from tests.support.railway import Railway

CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]
# Generated names would find nothing, so most requests take these instead.
REAL = {"section_id": "X-Y", "code": "X", "station": "X", "staff_id": "Y2", "train": "17663", "date": "2025-11-12"}
REAL |= {"month": "2025-11"}


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    folder = tmp_path_factory.mktemp("openapi")
    ensure_key(folder / "key")
    railway = Railway(f"sqlite:///{folder}/tsr.db", signing_key=folder / "key")
    line = railway.line("neale_ball")
    line.run("17663")
    line.refused("X", do.LogEntry("17605"))
    line.fail()
    line.despatch("17664", "Y")
    api = Api(railway)
    REAL["finding_id"] = api.get("S", "/v1/findings").json["findings"][0]["id"]
    api.app.extensions["tsr"].feed.close()  # so that no generated `wait` is waited out
    yield api
    railway.service.close()


def asker(method, path):
    if path.endswith(("/actions", "/duty", "/journal")):
        return "X"
    return "S" if method == "get" or path.endswith(("/signatures", "/remarks", "/reviews")) else "admin"


@pytest.mark.parametrize("mode", list(GenerationMode), ids=lambda mode: mode.value)
@pytest.mark.parametrize("methods", [{"get"}, {"post", "patch", "delete"}], ids=["reads", "writes"])
def test_every_answer_is_as_described(api, methods, mode):
    schema = schemathesis.openapi.from_wsgi("/openapi.json", api.app)
    operations = [result.ok() for result in schema.get_all_operations()]
    statuses, known = set(), REAL | {"finding_id": api.get("S", "/v1/findings").json["findings"][0]["id"]}
    for operation in (each for each in operations if each.method in methods):
        token = api.railway.tokens[asker(operation.method, operation.path)]

        @settings(max_examples=150 if operation.path.endswith("/actions") else 8)
        @given(case=operation.as_strategy(generation_mode=mode), real=st.sampled_from([True, True, False]))
        def ask(case, real):
            if real:
                case.path_parameters = {name: known[name] for name in case.path_parameters}
            response = case.call(headers={"Authorization": f"Bearer {token}"})  # noqa: B023
            statuses.add(response.status_code)
            case.validate_response(response, checks=CHECKS)

        if mode is GenerationMode.POSITIVE or operation.query or operation.body:
            ask()
    assert statuses & ({200, 201} if mode is GenerationMode.POSITIVE else {422})


def test_the_documentation_page_loads_nothing_from_elsewhere(api):
    page = api.get(None, "/docs")
    assets = [part.partition('"')[0] for part in page.text.replace('href="', 'src="').split('src="')[1:]]
    assert [api.get(None, f"/{asset}").status_code for asset in assets] == [200] * 4
    assert page.headers["Content-Security-Policy"].startswith("default-src 'self'")
