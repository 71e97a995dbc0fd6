"""An administrator lists, searches, adds and changes stations, sections and staff."""

import re
from datetime import date

import pytest

from api.console.admin import paging
from register.application.setup import NewStation
from register.section.model.layout import Gate
from tests.api.console.admin import Administrator, events
from tests.api.console.support import MARKUP, Visitor

SECTION = {"instrument": "neale_ball", "running_minutes": "10", "token_class": "A", "gates": ["", ""]}


@pytest.fixture
def line(quick_railway):
    return quick_railway.line("neale_ball")


@pytest.fixture
def admin(line):
    return Administrator(line.railway)


def test_every_route_is_for_administrators_and_every_change_needs_the_pages_token(line, admin):
    rules = [x for x in admin.client.application.url_map.iter_rules() if x.endpoint.startswith("console.admin.")]
    others, before = [Visitor(line.railway, who) for who in "XMSI"], len(events(line.railway))
    assert len(rules) > 20
    for rule in rules:
        path = re.sub(r"<(?:any\((\w+))?.*?>", lambda found: found[1] or "X", rule.rule.partition("<who>")[2])
        method = "post" if "POST" in rule.methods else "get"
        assert {getattr(each, method)(path).status_code for each in others} == {403}, path
        assert admin.client.open(f"/console/as/nobody{path}", method=method).status_code == 401, path
        if method == "post":
            assert "did not come from" in admin.post(path, headers={"X-CSRF-Token": others[0].csrf}).json["detail"]
    assert len(events(line.railway)) == before


def test_a_station_is_added_once_however_often_save_is_tapped(line, admin):
    form = admin.open("/admin/new-station") | {"code": " zq ", "name": "Example Halt", "lines": "1, Up Loop;3,"}
    first, again = (admin.send("/admin/new-station", **form) for _ in range(2))
    assert first.json == again.json == {"go": "/console/as/admin/admin/stations/ZQ?saved=1"}
    station = line.railway.record.station("ZQ")
    assert (station.name, station.lines, station.version) == ("Example Halt", ("1", "Up Loop", "3"), 2)
    assert events(line.railway)[-1].by == "admin"
    assert admin.save("/admin/new-station", code="ZQ", name="Another").json["code"] == "already_exists"


def test_saving_a_form_does_not_undo_a_change_made_since_it_was_opened(line, admin):
    form = admin.open("/admin/stations/X")
    line.service.amend_station(line.railway.admin, "X", {"lines": ("1", "2")})
    admin.send("/admin/stations/X", **form, name="Renamed", lines="")
    station = line.railway.record.station("X")
    assert (station.name, station.lines) == ("Renamed", ("1", "2"))


def test_a_section_is_added_with_every_setting_and_then_changed(line, admin):
    line.railway.station("Z")
    settings = SECTION | {
        "tokens": ["1-3, 7", "0"],
        "token_class": "B",
        "gates": ["12, 13", "14/A"],
        "length_km": "8.5",
    }
    assert admin.save("/admin/new-section", stations=["y", "z"], controlled="true", **settings).status_code == 200
    section = line.railway.record.archive.section("Y-Z")
    assert section.tokens_installed == ((1, 2, 3, 7), ())
    assert section.layout.gates == (Gate("12", "Y"), Gate("13", "Y"), Gate("14/A", "Z"))
    assert (section.layout.token_class, section.layout.length_km, section.layout.controlled) == ("B", 8.5, True)

    settings = {"instrument": "panel_single", "running_minutes": "7", "time_release_seconds": "90", "evaluator": "0"}
    assert admin.save("/admin/sections/Y-Z", closed="true", **settings).status_code == 200
    section = line.railway.record.archive.section("Y-Z")
    layout = section.layout
    assert (layout.instrument, layout.running_minutes, layout.time_release_seconds) == ("panel_single", 7, 90)
    assert (layout.evaluator, layout.token_class, layout.gates, section.closed) == ("Y", None, (), True)


def test_tokens_that_have_travelled_stay_where_they_are_when_another_setting_changes(line, admin):
    line.run("17663")
    admin.save("/admin/sections/X-Y", **SECTION | {"running_minutes": "12", "tokens": ["1–18", "19–36"]})
    assert (line.section.layout.running_minutes, [len(end.tokens) for end in line.section.ends]) == (12, [17, 19])


def test_the_rules_keep_an_instrument_that_is_in_use(line, admin):
    line.despatch("17663")
    assert admin.save("/admin/sections/X-Y", instrument="sge", running_minutes="10").json["code"] == "section_in_use"


def test_a_person_is_added_and_posted_elsewhere(line, admin):
    person = {"id": "SM/७ 1", "name": "Example Person", "role": "station_master"}
    added = admin.save("/admin/new-person", **person, stations="x", competency_expires="2026-01-31")
    assert "tsr_" not in added.text
    page = added.json["go"].removeprefix(admin.home)
    for _ in range(2):
        assert admin.save(page, stations="x, y", competency_expires="").status_code == 200
    staff = line.service.ledger.read(lambda draft: draft.staff(person["id"]))
    assert (staff.stations, staff.competency_expires, staff.version) == (("X", "Y"), None, 3)
    assert events(line.railway)[-3].fact.competency_expires == date(2026, 1, 31)


MISTAKES = [
    ("new-station", {"code": "A B", "name": "N"}, "code", "capitals or digits"),
    ("stations/X", {"name": "N", "lines": "1, 2?"}, "lines", "up to 20 letters"),
    ("stations/X", {"name": "N", "lines": "a, A"}, "lines", "listed twice"),
    ("stations/X", {"name": " "}, "name", "from 1 to 2000"),
    ("new-section", SECTION | {"stations": ["X", "Q"]}, "stations", "no station Q"),
    ("new-section", SECTION, "stations", "two different"),
    ("sections/X-Y", SECTION | {"running_minutes": "2 min"}, "running_minutes", "integer"),
    ("sections/X-Y", SECTION | {"tokens": ["1-5", ""]}, "tokens", "both ends"),
    ("sections/X-Y", SECTION | {"tokens": ["1-5", "5-9"]}, "tokens", "listed twice"),
    ("sections/X-Y", SECTION | {"gates": ["LC 4", ""]}, "gates", "up to 12"),
    ("new-person", {"id": "P", "name": "N", "role": "driver"}, "role", "one of"),
    ("person?id=X", {"stations": "Y"}, "stations", "on duty at X"),
    ("person?id=X", {"stations": "X", "competency_expires": "31/1/26"}, "competency_expires", "a date"),
]


def test_a_mistake_is_named_beside_its_field_and_records_nothing(line, admin):
    before = len(events(line.railway))
    for path, typed, field, cause in MISTAKES:
        answer = admin.save(f"/admin/{path}", **typed)
        assert (answer.status_code, answer.json["field"]) == (422, field), typed
        assert cause in answer.json["errors"][field]
    assert len(events(line.railway)) == before


def test_a_search_takes_words_in_any_order_and_puts_an_exact_code_first(line, admin):
    for code, name, local in (("AB", "Masco Junction", None), ("SC", "Example Town", "उदाहरण नगर")):
        line.service.open_station(line.railway.admin, NewStation(code, name, local))
    assert admin.listed("/admin/stations", q="sc") == ["Example Town", "Masco Junction"]
    assert (
        admin.listed("/admin/stations", q=" TOWN exam") == admin.listed("/admin/stations", q="नगर") == ["Example Town"]
    )
    assert admin.listed("/admin/stations", q="%") == []
    assert admin.listed("/admin/sections", q="y road ball token") == ["X-Y"]
    assert admin.listed("/admin/staff", station="y", role="station_master") == ["Staff Y", "Staff Y2"]


def test_the_pages_of_a_list_hold_everyone_once_and_keep_the_search(admin, monkeypatch):
    monkeypatch.setattr(paging, "ROWS", 2)
    pages = [admin.listed("/admin/staff", station="X", page=number) for number in (1, 2, 9)]
    assert pages == [["Staff M", "Staff X"], ["Staff X2"], ["Staff X2"]]
    assert 'staff?station=X&amp;page=2"' in admin.get("/admin/staff", station="X").text
    assert admin.get("/admin/staff", page="0").status_code == 422


def test_certificates_are_sorted_by_the_last_day_on_which_they_hold(quick_railway):
    for name, day in {"yesterday": (2025, 11, 11), "today": (2025, 11, 12), "day 90": (2026, 2, 10)}.items():
        quick_railway.enrol(name, "station_master", name=name, competency_expires=date(*day))
    quick_railway.enrol("day 91", "station_master", competency_expires=date(2026, 2, 11))
    quick_railway.enrol("M", "maintainer")
    quick_railway.enrol("left", "station_master")
    quick_railway.service.revoke_token(quick_railway.admin, "left")
    admin = Administrator(quick_railway)
    groups = [admin.listed("/admin/certificates", show=show) for show in ("expired", "soon", "undated")]
    assert groups == [["yesterday"], ["today", "day 90"], ["Staff M"]]


def test_markup_in_a_name_stays_text(quick_railway):
    quick_railway.station("X", MARKUP, MARKUP)
    quick_railway.enrol(MARKUP[:28], "station_master", "X", name=MARKUP)
    quick_railway.line("daido")
    admin = Administrator(quick_railway)
    pages = [admin.get(f"/admin/{x}", q=MARKUP) for x in ("stations", "stations/X", "sections", "staff", "slips")]
    pages += [admin.get("/admin/person", id=MARKUP[:28]), admin.send("/admin/slips", id=MARKUP[:28])]
    assert [page.request.path for page in pages if "<img src=x" in page.text or "&lt;img" not in page.text] == []
