"""A supervisor's inbox, search and trends."""

import csv
import html
import re
from dataclasses import replace
from datetime import timedelta

import pytest
from playwright.sync_api import expect

from api.console import inbox
from register.catalogue import commands as do
from tests.api.console.support import MARKUP, Visitor, printed, violations
from tests.support.audit import enter
from tests.support.railway import Railway
from tests.support.weeks import found, review, two_months


@pytest.fixture(scope="module")
def supervisor(tmp_path_factory):
    """For tests that only read."""
    railway = Railway(f"sqlite:///{tmp_path_factory.mktemp('inbox')}/tsr.db")
    two_months(railway, "Yamunanagar")
    for id, station in (("rao1", "X"), ("rao2", "Z")):
        railway.enrol(id, "station_master", station, name="K. Rao")
    review(railway, found(railway, train="911")[0], "closed", "A slip")
    yield Visitor(railway, "S")
    railway.service.close()


def listed(page):
    """The train and the person of each finding."""
    return re.findall(r"Train (\w+) · <bdi>Staff (\w+)</bdi>", page.text)


def address(page, words):
    link = re.search(f'href="/console/as/S([^"]*)"[^>]*>(?:<bdi>)?{re.escape(words)}', page.text)
    return link and html.unescape(link[1])


ENTRY, OF_X, OF_Y, OLD = ("606", "X"), ("912", "X"), ("912", "Y"), ("911", "X")


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("", {ENTRY, OF_X, OF_Y}),
        ("train=&person=+&station=&from=&to=&severity=&code=", {ENTRY, OF_X, OF_Y}),
        ("status=closed", {OLD}),
        ("status=all&train=+911+", {OLD}),
        ("person=Y", {OF_Y}),
        ("by=X&status=all&to=2025-12-08", {OF_X, OLD}),
        ("station=yamuna&severity=critical", {ENTRY}),
        ("station=z", set()),
        ("at_station=Y", {OF_Y}),
        ("code=refused_action&status=all&from=2025-12-01&to=2025-12-02", {OF_X, OF_Y}),
    ],
)
def test_a_search_and_its_file_list_the_same_findings(supervisor, query, expected):
    assert sorted(listed(supervisor.get(f"/inbox?{query}"))) == sorted(expected)
    rows = csv.DictReader(supervisor.get(f"/inbox.csv?{query}").data.decode("utf-8-sig").splitlines())
    assert {(row["train"], row["by"]) for row in rows} == expected


def test_pages_keep_the_search_and_the_ranking(supervisor, monkeypatch):
    monkeypatch.setattr(inbox, "ON_A_PAGE", 2)
    first = supervisor.get("/inbox", status="all", by="X")
    second = supervisor.get(address(first, "Next page"))
    assert (listed(first), listed(second), address(second, "Next page")) == ([ENTRY, OLD], [OF_X], None)
    assert "3 findings" in second.text


def test_namesakes_are_offered_to_choose_from(supervisor):
    page = supervisor.get("/inbox", person="rao", train="912")
    assert address(page, "K. Rao · station master · Z") == "/inbox?train=912&by=rao2"
    assert listed(page) == []


@pytest.mark.parametrize("path", ["/inbox", "/trends"])
@pytest.mark.parametrize(
    ("query", "status", "words"),
    [
        ({"from": "2025-12-02", "to": "2025-12-01"}, 422, "Last day: The last day is before the first."),
        ({"from": "2023-12-02", "to": "2025-12-01"}, 422, "at most 366 days"),
        ({"to": "soon"}, 422, "Last day: It must be a date"),
        ({"station": "Nowhere"}, 404, "There is no station Nowhere."),
        ({"stasion": "X"}, 422, "stasion: Unknown field."),
    ],
)
def test_a_bad_search_says_why_and_keeps_what_was_typed(supervisor, path, query, status, words):
    page = supervisor.get(path, code="late_entry", **query)
    assert (page.status_code, words in page.text, 'value="late_entry" selected' in page.text) == (status, True, True)


def test_a_row_of_the_trends_leads_to_the_findings_that_it_counts(supervisor):
    for compare, name, expected in [
        ("station", "Y Yamunanagar", [OF_Y]),
        ("person", "Staff X", [ENTRY, OLD, OF_X]),
        ("code", "Irregular entry", [ENTRY]),
        ("section", "10 Nov 2025", [OLD]),
    ]:
        assert listed(supervisor.get(address(supervisor.get("/trends", compare=compare), name))) == expected


def test_only_a_supervisor_reviews_and_a_repeat_records_nothing_more(quick_railway):
    two_months(quick_railway)
    ids = [each.id for each in found(quick_railway, train="912")]
    sent = {"finding": ids, "status": "closed", "remark": "Slips", "headers": {"Idempotency-Key": "once"}}
    investigator, supervisor = Visitor(quick_railway, "I"), Visitor(quick_railway, "S")
    assert 'name="remark"' not in investigator.get("/inbox").text + investigator.get(f"/findings/{ids[0]}").text
    assert investigator.post("/reviews", **sent).status_code == 403
    for wrong, status in (({"finding": [*ids, "gone"]}, 404), ({"finding": []}, 422), ({"status": "shut"}, 422)):
        assert supervisor.post("/reviews", **sent | wrong).status_code == status
    assert [len(each.reviews) for each in found(quick_railway, train="912")] == [0, 0]
    assert [supervisor.post("/reviews", **sent).status_code for _ in range(2)] == [201, 201]
    assert [len(each.reviews) for each in found(quick_railway, train="912")] == [1, 1]


def test_a_closed_finding_that_has_grown_is_in_the_inbox_until_it_is_closed_again(quick_railway):
    line = quick_railway.line("panel")
    late = replace(do.Note("Fog"), at=line.clock() + timedelta(minutes=1))
    line.wait(300)
    line.do("X", late)
    review(quick_railway, finding := found(quick_railway, code="late_entry")[0], "closed", "Link was down")
    supervisor = Visitor(quick_railway, "S")
    assert 'value="closed"' not in supervisor.get(f"/findings/{finding.id}").text
    line.do("X", late)
    page = supervisor.get(f"/findings/{finding.id}").text
    assert "Changed since its review" in page and 'value="closed"' in page
    assert finding.id in supervisor.get("/inbox").text
    assert supervisor.post("/reviews", finding=finding.id, status="closed", remark="Still down").status_code == 201
    assert finding.id not in supervisor.get("/inbox").text


def test_a_supervisor_works_through_the_inbox(staged):
    two_months(staged.railway)
    page = staged.sign_in("S")
    findings, remark = page.locator(".findings > li"), page.get_by_label("Remark")
    expect(findings.first).to_contain_text("Irregular entry")
    expect(page.locator(".now")).to_contain_text("X-Y")

    page.get_by_label("Train", exact=True).fill("912")
    page.keyboard.press("Enter")
    expect(findings).to_have_count(2)
    page.wait_for_load_state()  # so that the page has its script
    page.get_by_label("Choose all on this page").check()
    expect(page.get_by_role("button", name="Reopen")).to_have_count(0)
    page.get_by_role("button", name="Close").click()
    expect(page.locator(".notice.bad")).to_contain_text("Remark: Say why")
    assert violations(page) == []
    remark.fill(MARKUP)
    page.get_by_role("button", name="Close").click()
    page.get_by_role("link", name="Search findings of every status").click()
    expect(findings).to_contain_text([MARKUP, MARKUP])

    findings.first.get_by_role("link", name="Refused action").click()
    history = page.locator(".history li")
    for count, (button, words) in enumerate((("Reopen", "Twice in a month"), ("Acknowledge", "")), 2):
        expect(history).to_have_count(count - 1)
        page.wait_for_load_state()
        remark.fill(words)
        page.get_by_role("button", name=button).click()
    expect(history).to_contain_text(["Closed · Staff S · 09 Dec 2025, 09:00", "Twice in a month", "Acknowledged"])
    page.get_by_role("link", name="Back to the inbox").click()
    expect(findings).to_have_count(2)
    expect(findings.filter(has_text="Acknowledged")).to_have_count(1)


def test_each_chart_is_named_and_has_its_figures_in_a_table(staged):
    two_months(staged.railway, MARKUP)
    page = staged.sign_in("S")
    page.get_by_role("link", name="Trends").click()
    for width in (1280, 820, 360):
        page.set_viewport_size({"width": width, "height": 900})
        expect(page.get_by_role("img", name=re.compile("for each hundred trains"))).to_have_count(3)
    stations = page.get_by_role("region", name="Stations compared")
    expect(stations.get_by_role("img")).to_contain_text("50.0")
    expect(stations.get_by_role("row").nth(1).locator("th, td")).to_have_text(
        ["X X Road *", "50.0", "3", "6", "1", "0", "2", "0", "3"]
    )
    expect(stations.get_by_role("row").nth(2)).to_contain_text(MARKUP)
    assert "Stations compared" in printed(page, "PDF")
    button = page.get_by_role("button", name="Monthly report")  # pressing it would open Chromium's own viewer
    answer = page.request.get(button.evaluate("x => `${x.form.action}?${new URLSearchParams(new FormData(x.form))}`"))
    assert "monthly-report-2025-11.pdf" in answer.headers["content-disposition"]


def test_an_overdue_train_stays_in_the_inbox_while_it_is_inside_unless_it_is_acknowledged(quick_railway):
    line = quick_railway.line("panel")
    enter(line, "101")
    line.wait(3600)
    [overdue], supervisor = found(quick_railway), Visitor(quick_railway, "S")
    review(quick_railway, overdue, "closed", "Control knows")
    assert "The train is still inside" in supervisor.get("/inbox").text
    assert 'value="acknowledged"' in supervisor.get(f"/findings/{overdue.id}").text
    review(quick_railway, overdue, "acknowledged", "Relief engine sent")
    assert "Nothing is waiting" in supervisor.get("/inbox").text
