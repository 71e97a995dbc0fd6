"""Who gets which language, and that nothing kept depends on it."""

import re
import zipfile
from io import BytesIO

import pytest
from pypdf import PdfReader

from projections.findings.finding import KINDS, SEVERITIES
from projections.findings.overview import CONDITIONS
from projections.sealing.keys import ensure_key
from projections.wording.choices import CHOICES
from register.catalogue import commands as do
from register.kernel.message import speaking
from tests.api.console.support import Visitor
from tests.formats.invented_day import work
from tests.support.http import Api
from tests.support.railway import Railway

DEVANAGARI = re.compile("[\u0900-\u097f]")
ACTIONS = "/v1/sections/X-Y/actions"


def asking(railway, language):
    api = Api(railway)
    api.client.environ_base["HTTP_ACCEPT_LANGUAGE"] = language
    return api


@pytest.mark.parametrize(
    ("header", "language"),
    [
        *((each, "hi") for each in ("hi", "HI-in,en;q=0.9", "te, en;q=0.2, hi;q=0.5")),
        *((each, "en") for each in ("", "*", "te", "en-IN,hi;q=0.9", "hi;q=0", "../hi;;q=x")),
    ],
)
def test_a_client_chooses_by_its_header(quick_railway, header, language):
    answer = asking(quick_railway, header).get("S", "/v1/sections/X-Y")
    assert (answer.headers["Content-Language"], answer.headers["Vary"]) == (language, "Accept-Language")
    assert (answer.status_code, bool(DEVANAGARI.search(answer.json["detail"]))) == (404, language == "hi")


@pytest.mark.parametrize(
    ("path", "body"),
    [
        (ACTIONS, {"type": "train_entered", "train": "1"}),
        ("/v1/stations/X/journal", {"entries": [{"id": 1, "section": "X-Y", "type": "gate_opened", "gate": "9"}]}),
    ],
)
def test_a_repeat_is_answered_in_its_own_language(quick_railway, path, body):
    line = quick_railway.line("daido")
    for entry in body.get("entries", ()):
        entry["at"] = line.clock().isoformat()
    first, english, again = (asking(quick_railway, each).post("X", path, body, "key") for each in ("hi", "en", "hi"))
    assert first.json == again.json and DEVANAGARI.search(first.text) and not DEVANAGARI.search(english.text)
    assert len([event for event in line.events() if hasattr(event.fact, "violations")]) == 1


def test_nothing_stored_is_in_hindi(quick_railway, tmp_path):
    with speaking("hi"):
        work(quick_railway)
        quick_railway.line("daido")
    asking(quick_railway, "hi").post("X", ACTIONS, {"type": "train_entered", "train": "1"}, "key")
    stored = b"".join(file.read_bytes() for file in tmp_path.glob("tsr.db*")).decode(errors="ignore")
    assert set(re.findall("[\u0900-\u097f]{4,}", stored)) - {"कल्पित", "जंक्शन"} == set()


def test_a_sealed_bundle_is_the_same_in_each_language(sqlite_url, tmp_path):
    ensure_key(key := tmp_path / "signing.key")
    (railway := Railway(sqlite_url, signing_key=key)).line("daido").refused("X", do.LogEntry("1"))

    def contents(language):
        bundle = zipfile.ZipFile(BytesIO(asking(railway, language).get("I", "/v1/bundle", sections="X-Y").data))
        pages = (page for name in bundle.namelist() if ".pdf" in name for page in PdfReader(bundle.open(name)).pages)
        rest = (name for name in bundle.namelist() if not re.search("pdf|manifest", name))  # a PDF has an id of its own
        return [page.extract_text() for page in pages], list(map(bundle.read, rest))

    assert contents("hi") == contents("en")
    railway.service.close()


def test_two_people_at_one_browser_each_keep_their_own(quick_railway):
    quick_railway.line("daido")
    client, headers = Visitor(quick_railway, "X").client, {"X-CSRF-Token": "signing in"}

    def choose(language, **whose):
        return client.post("/console/language", data={"language": language}, headers=headers, query_string=whose)

    def languages():
        return [client.get(f"/console/{path}").content_language[0] for path in ("", "as/X/desk/X", "as/X2/desk/X")]

    choose("hi")
    client.post("/console/sign-in", data={"token": quick_railway.tokens["X2"]}, headers=headers)
    assert languages() == ["hi", "en", "hi"]
    choose("en")
    assert languages() == ["en", "en", "hi"]
    choose("hi", person="X")
    assert choose("zz", person="X").status_code == 422
    assert languages() == ["en", "hi", "hi"]


def test_each_code_that_the_audit_shows_has_its_words():
    assert {*KINDS, *SEVERITIES, *CONDITIONS} - CHOICES.keys() == set()
