"""An administrator's first password, slips for the staff, and taking access away."""

import re

import pytest

from api.console.admin import slips
from tests.api.console.admin import Administrator, codes_in, events
from tests.api.console.passwords import PASSWORD, Browser
from tests.support.http import Api


@pytest.fixture
def admin(quick_railway):
    quick_railway.line("daido")
    return Administrator(quick_railway)


def waiting(page):
    return re.findall('name="id" value="(.*?)"', page.text)


def test_an_administrator_with_only_a_token_chooses_a_password_once(quick_railway, admin):
    assert "Choose your password" in admin.get("/").text
    before = len(events(quick_railway))
    assert admin.send("/admin/password", new="short", again="short").json["field"] == "new"
    assert admin.send("/admin/password", new=PASSWORD, again="other").json["field"] == "again"
    assert len(events(quick_railway)) == before
    assert admin.send("/admin/password", new=PASSWORD, again=PASSWORD).status_code == 200
    assert "Choose your password" not in admin.get("/").text
    assert Administrator(quick_railway).send("/admin/password", new="x" + PASSWORD).status_code == 403
    assert Browser(quick_railway, "admin").sign_in() == 200


def test_slips_go_to_those_with_no_password_and_spare_the_ones_already_printed(quick_railway, admin):
    Browser(quick_railway, "X").enrol()
    quick_railway.service.revoke_token(quick_railway.admin, "Y2")
    printed = codes_in(admin.send("/admin/slips", id="Y"))
    assert waiting(admin.get("/admin/slips", role="station_master")) == ["X2"]
    assert waiting(admin.get("/admin/slips", role="station_master", again="true")) == ["X2", "Y"]
    admin.send("/admin/slips", id=waiting(admin.get("/admin/slips")))
    assert waiting(admin.get("/admin/slips")) == []
    assert Browser(quick_railway, "Y").knock("enrol", code=printed["Y"], new=PASSWORD).status_code == 200

    quick_railway.clock.advance(73 * 3600)
    assert waiting(admin.get("/admin/slips", role="station_master")) == ["X2"]


def test_batches_cover_everyone_once_station_by_station(admin, monkeypatch):
    monkeypatch.setattr(slips, "MOST_AT_ONCE", 3)
    batches = [waiting(admin.get("/admin/slips"))]
    while batches[-1]:
        assert list(codes_in(admin.send("/admin/slips", id=batches[-1]))) == batches[-1]
        batches.append(waiting(admin.get("/admin/slips", after=batches[-1][-1], again="true")))
    assert batches == [["I", "S", "M"], ["X", "X2", "Y"], ["Y2"], []]
    assert admin.send("/admin/slips", id=["M", "X", "Y", "S"]).status_code == 422


def test_no_code_or_token_is_logged_stored_or_cached(quick_railway, admin, logged, tmp_path):
    page = admin.send("/admin/slips", id=["X", "Y"])
    issued = admin.send("/admin/person/token?id=M", **admin.open("/admin/person?id=M"))
    token = re.search("tsr_[^<]+", issued.text)[0]
    assert Api(quick_railway).get(token, "/v1/me").json["id"] == "M"
    assert page.headers["Cache-Control"] == issued.headers["Cache-Control"] == "no-store"
    kept = b"".join(file.read_bytes() for file in tmp_path.iterdir()).decode("latin-1")
    kept += logged()
    codes = list(codes_in(page).values())
    assert len(codes) == 2 and "/admin/slips" in kept
    assert [x for x in (token, *codes, *(code.replace("-", "") for code in codes)) if x in kept] == []


@pytest.mark.parametrize(
    ("deed", "password_works", "token_works"),
    [("end-sessions", True, True), ("remove-password", False, True), ("token", True, False), ("revoke", False, False)],
)
def test_each_way_of_taking_access_away_ends_what_it_says(quick_railway, admin, deed, password_works, token_works):
    browser = Browser(quick_railway, "X").enrol()
    assert admin.send(f"/admin/person/{deed}?id=X", **admin.open("/admin/person?id=X")).status_code == 200
    assert not browser.is_in
    assert (Api(quick_railway).get("X", "/v1/me").status_code == 200) == token_works
    assert (browser.sign_in() == 200) == password_works


def test_restoring_access_revives_no_old_password_slip_or_token(quick_railway, admin):
    browser, old = Browser(quick_railway, "X").enrol(), codes_in(admin.send("/admin/slips", id="X"))["X"]
    quick_railway.service.revoke_token(quick_railway.admin, "X")
    assert admin.listed("/admin/staff", access="revoked") == ["Staff X"]
    assert admin.send("/admin/slips", id="X").json["code"] == "revoked"
    admin.send("/admin/person/restore?id=X", **admin.open("/admin/person?id=X"))
    assert (browser.sign_in(), browser.knock("enrol", code=old, new=PASSWORD).status_code) == (422, 422)
    assert Api(quick_railway).get("X", "/v1/me").status_code == 401
    new = codes_in(admin.send("/admin/slips", id="X"))["X"]
    assert browser.knock("enrol", code=new, new=PASSWORD).status_code == 200


def test_access_is_revoked_from_the_page_that_has_just_issued_a_token(quick_railway, admin):
    forms = re.findall(
        r'action="/console/as/admin(.*?)".*\n.*name="key" value="(.*?)"', admin.get("/admin/person?id=X").text
    )
    keys = dict(forms)
    for path in ("/admin/person/token?id=X", "/admin/person/revoke?id=X"):
        assert admin.send(path, key=keys[path]).status_code == 200
    assert admin.listed("/admin/staff", access="revoked") == ["Staff X"]


def test_administrators_cannot_revoke_themselves(admin):
    assert (
        admin.send("/admin/person/revoke?id=admin", **admin.open("/admin/person?id=admin")).json["code"] == "own_token"
    )
    assert admin.get("/").status_code == 200
