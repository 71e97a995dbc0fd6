import io
import json
import zipfile

import pytest

from projections.evidence import inquiry
from projections.evidence.bundle import verify_bundle
from projections.sealing.keys import parse_public_key
from tests.support.evidence import SECTION, Office
from tests.support.http import Api

VERIFICATION, CHECKPOINT = "/v1/sections/X-Y/verification", "/v1/sections/X-Y/checkpoint"
BUNDLE, KEY = "/v1/bundle?sections=X-Y", "/v1/public-key"


@pytest.fixture
def api(sqlite_url, tmp_path):
    office = Office(sqlite_url, tmp_path)
    yield Api(office)
    office.service.close()


def test_only_supervisors_and_investigators_may_ask(api):
    expected = {"S": 200, "I": 200, "X": 403, "M": 403, "admin": 403, None: 401}
    for path in (VERIFICATION, CHECKPOINT, BUNDLE, KEY):
        assert {who: api.get(who, path).status_code for who in expected} == expected


def test_an_investigator_exports_a_bundle_that_verifies_against_the_served_key(api):
    answer = api.get("I", "/v1/bundle", sections="X-Y, Y-Z", to="2025-11-12")
    assert answer.headers["Content-Disposition"] == "attachment; filename=bundle-X-Y-2025-11-12.zip"
    assert verify_bundle(io.BytesIO(answer.data), [parse_public_key(api.get("I", KEY).data, "The key")]).sound
    manifest = json.loads(zipfile.ZipFile(io.BytesIO(answer.data)).read("manifest.json"))
    assert (manifest["exported_by"], manifest["sections"]) == ("I", ["X-Y", "Y-Z"])


def test_a_section_is_held_to_a_checkpoint(api):
    office, taken = api.railway, api.get("I", CHECKPOINT).json
    assert taken["signed"]
    assert api.get("I", VERIFICATION, checkpoint=taken["checkpoint"]).json["sound"]
    office.alter(office.first_of("line_clear_asked"), "passenger", "goods")
    office.rechain()
    report = api.get("I", VERIFICATION, checkpoint=taken["checkpoint"]).json
    assert not report["sound"]
    assert (report["faults"][0]["check"], report["faults"][0]["stream"]) == ("checkpoint", SECTION)


def test_a_damaged_section_is_reported_and_not_exported(api):
    api.railway.alter(1, "daido", "panel")
    assert api.get("S", VERIFICATION).json["faults"][0]["version"] == 1
    refused = api.get("S", BUNDLE)
    assert (refused.status_code, refused.json["code"]) == (409, "not_sound")


def test_wrong_requests_name_their_cause(api):
    elsewhere = api.railway.record.notary.checkpoint(["section/Y-Z", "station/Y"]).text
    for path, query, field in (
        (VERIFICATION, {"checkpoint": "nonsense"}, "checkpoint"),
        (VERIFICATION, {"checkpoint": elsewhere}, "checkpoint"),
        ("/v1/bundle", {}, "sections"),
        ("/v1/bundle", {"sections": ","}, "sections"),
        ("/v1/bundle", {"sections": "X-Y," * 21}, "sections"),
        ("/v1/bundle", {"sections": "X-Y", "from": "12/11/2025"}, "from"),
    ):
        answer = api.get("S", path, **query)
        assert (answer.status_code, answer.json["field"]) == (422, field)
    for path in ("/v1/sections/A%00/verification", "/v1/sections/A-B/checkpoint", "/v1/bundle?sections=A-B"):
        assert api.get("S", path).status_code == 404


def test_without_a_key_checkpoints_are_unsigned_and_there_is_no_bundle(api):
    api.railway.key.unlink()
    assert not api.get("S", CHECKPOINT).json["signed"]
    assert [api.get("S", path).status_code for path in (BUNDLE, KEY)] == [404, 404]


def test_a_third_long_reading_at_once_is_told_to_retry(api):
    with inquiry._a_turn(), inquiry._a_turn():
        assert api.get("S", VERIFICATION).status_code == 503
    assert api.get("S", VERIFICATION).status_code == 200
