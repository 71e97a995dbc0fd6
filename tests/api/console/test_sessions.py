"""Who gets in, and what each role may open."""

import pytest

from register.catalogue import commands as do
from tests.api.console.support import MARKUP, Visitor, topics
from tests.support.http import Api

NOTE = [{"type": "note", "text": "Lamp trimmed"}]
PAGES = {
    "/desk/X": {"X", "X2", "M"},
    "/desk/X/live": {"X", "X2", "M"},
    "/desk/X/register": {"X", "X2", "M"},
    "/stations/X/duty-form?type=relieve": {"S"},
    "/sections/X-Y": {"X", "X2", "Y", "M", "S", "I"},
    "/sections/X-Y/graph": {"X", "X2", "Y", "M", "S", "I"},
    "/sections/X-Y/graph.csv": {"X", "X2", "Y", "M", "S", "I"},
    "/sections/X-Y/graph?stations=X,Y,Z": {"Y", "M", "S", "I"},
    "/sections/X-Y/X/2025-11-12/tsr.csv": {"X", "X2", "Y", "M", "S", "I"},
    "/sections/X-Y/X/2025-11-12/private_numbers.csv": {"X", "X2", "S", "I"},
    **{path: {"S", "I"} for path in ("/inbox", "/inbox.csv", "/overview", "/overview/live", "/overview/pressing")},
    **{path: {"S", "I"} for path in ("/trends", "/trends.csv", "/monthly-report.pdf?month=2025-11")},
    "/inquiry": {"S", "I"},
    "/inquiry/frame?section=X-Y&at=2025-11-12T10:00": {"S", "I"},
    "/inquiry/frame?station=X&at=2025-11-12T10:00": {"S", "I"},
    "/inquiry/X-Y/checkpoint": {"S", "I"},
}


@pytest.fixture
def line(quick_railway):
    return quick_railway.line("daido")


def test_each_page_is_open_to_the_same_people_as_in_the_api(line):
    line.railway.line("panel", "Y", "Z")
    visitors = {who: Visitor(line.railway, who) for who in ("X", "X2", "Y", "Z", "M", "S", "I", "admin")}
    for path, readers in PAGES.items():
        answers = {who: visitor.get(path).status_code for who, visitor in visitors.items()}
        assert answers == {who: 200 if who in readers else 403 for who in visitors}, path
    for path in ("/public-key", "/inquiry/X-Y/bundle?from=2025-11-12&to=2025-11-12"):
        assert visitors["X"].get(path).status_code == 403
    assert visitors["X"].post("/inquiry/X-Y/verification").status_code == 403
    assert visitors["X2"].post("/sections/X-Y/actions", NOTE).json["code"] == "not_on_duty"


def test_the_cookie_is_for_one_persons_path_and_hidden_from_script(line):
    cookie = Visitor(line.railway, "X").welcome.headers["Set-Cookie"]
    assert all(part in cookie.split("; ") for part in ("HttpOnly", "SameSite=Strict", "Path=/console/as/X/"))
    assert "Secure" not in cookie


def test_the_cookie_is_secure_behind_tls(line):
    headers = {"X-CSRF-Token": "signing in", "X-Forwarded-Proto": "https"}
    client = Api(line.railway, behind_proxy=True).client
    answer = client.post("/console/sign-in", data={"token": line.railway.tokens["X"]}, headers=headers)
    assert "Secure" in answer.headers["Set-Cookie"].split("; ")


def test_a_staff_id_may_hold_any_character(line):
    line.railway.enrol("SM/७; ..", "station_master", "X")
    assert "block desk" in Visitor(line.railway, "SM/७; ..").get("/").text


def test_a_request_without_the_pages_own_token_records_nothing(line):
    x, y = Visitor(line.railway, "X"), Visitor(line.railway, "Y")
    for wrong in ("", y.csrf, "é"):
        assert x.post("/sections/X-Y/actions", NOTE, {"X-CSRF-Token": wrong}).status_code == 403
    assert x.client.post("/console/sign-in", data={"token": line.railway.tokens["X"]}).status_code == 403
    assert "note_made" not in topics(line)


def test_any_server_serves_a_session_until_its_token_is_revoked(line):
    x, elsewhere = Visitor(line.railway, "X"), Api(line.railway).client
    cookie = x.client.get_cookie("tsr_console", path="/console/as/X/")
    elsewhere.set_cookie(cookie.key, cookie.value, path=cookie.path)
    x.client = elsewhere
    assert x.post("/sections/X-Y/actions", NOTE).status_code == 201

    line.service.revoke_token(line.railway.admin, "X")
    assert x.post("/sections/X-Y/actions", NOTE).status_code == 401
    page = x.get("/desk/X")
    assert page.status_code == 401 and "Your token" in page.text


def test_signing_out_ends_the_session(line):
    x = Visitor(line.railway, "X")
    assert x.post("/sign-out").json == {"go": "/console/"}
    assert x.get("/desk/X").status_code == 401


def test_sign_in_links_are_only_for_a_demo(line):
    answer = Api(line.railway).client.get("/console/demo", headers={"Accept": "text/html"})
    assert answer.status_code == 404 and "only on a demo" in answer.text and "data-by-link" not in answer.text


def test_every_page_forbids_inline_script_and_shows_markup_as_text(quick_railway):
    quick_railway.station("X", MARKUP, MARKUP)
    quick_railway.enrol(MARKUP[:28], "supervisor", name=MARKUP)
    line = quick_railway.line("daido")
    line.run("17663")
    line.do("X", do.AskBlock("line_block", MARKUP), do.SendBell("obstruction_danger", reason=MARKUP))
    x, s = Visitor(quick_railway, "X"), Visitor(quick_railway, MARKUP[:28])
    pages = [(x if "X" in readers else s).get(path) for path, readers in PAGES.items()]
    pages += [s.get("/sections/X-Y"), s.get("/sections/<img src=x>"), x.get("/desk/X/forms/X-Y", type="correct")]
    for page in (page for page in pages if page.mimetype == "text/html"):
        assert "<img src=x" not in page.text, page.request.path
        policy = page.headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy and "unsafe" not in policy


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/inbox?after=nonsense", 422),
        ("/inbox?person=nobody", 404),
        ("/findings/nothing", 404),
        ("/monthly-report.pdf", 422),
        ("/overview?station=NOWHERE", 404),
        ("/inquiry?from=2025-11-12T10:00&to=2025-11-11T10:00", 422),
        ("/inquiry?around=0001-01-01", 422),
        ("/inquiry?section=Q", 404),
        ("/inquiry?station=Q", 404),
        ("/inquiry?train=%3Cb%3E", 404),
        ("/inquiry/frame?section=X-Y&at=2025-11-12T10:00&told=1", 422),
        ("/inquiry/frame?section=Q&at=2025-11-12T10:00", 404),
        ("/inquiry/frame?station=Q&at=2025-11-12T10:00", 404),
        ("/sections/X-Y/Q/2025-11-12/tsr.pdf", 404),
        ("/sections/X-Y/X/2025-11-12/tokens.pdf", 404),
        ("/sections/X-Y/graph?stations=X", 422),
        ("/nothing", 404),
    ],
)
def test_a_bad_address_gets_a_page_that_says_why(line, path, status):
    page = Visitor(line.railway, "S").get(path)
    assert (page.status_code, page.mimetype) == (status, "text/html")
