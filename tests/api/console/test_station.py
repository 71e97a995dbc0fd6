"""Running lines, restrictions and notices, from the desk."""

import re

from playwright.sync_api import expect

from api.service import Caller
from register.catalogue import commands as do
from tests.api.console.station import approach, between, neighbours_answer, stand
from tests.api.console.support import MARKUP, Visitor, plans, printed, topics, violations


def at_station(railway, *actions):
    assert railway.service.act_at_station(Caller(railway.tokens["B"]), "B", actions).status == 201


def test_every_station_action_has_a_form_for_its_own_role(quick_railway):
    between(quick_railway, "panel")
    for who, role in (("B", "station_master"), ("M", "maintainer")):
        visitor = Visitor(quick_railway, who)
        for name, kind in do.STATION_ACTIONS.items():
            assert visitor.get("/desk/B/form", type=name).status_code == (200 if role in kind.ROLES else 404)
    assert (
        Visitor(quick_railway, "A").post("/stations/B/actions", [{"type": "remove_train", "train": "1"}]).status_code
        == 403
    )


def test_trains_are_placed_and_lines_blocked_and_each_tap_is_undone(staged):
    between(staged.railway, "panel")
    b = staged.desk("B")
    lines = b.page.locator("[data-line]")
    b.small_button("Place a train", train="g1", line="1", category="goods")
    b.small_button("Shunt to another line", line="2")
    expect(lines).to_have_text(["Free", "G1 standing", "Free"])
    b.undo()
    b.page.get_by_role("button", name="Take G1 off").click()
    expect(b.train("G1")).to_have_count(0)
    b.undo()
    expect(b.train("G1")).to_contain_text(re.compile("Goods.*Standing on line 1", re.S))

    b.small_button("Block a line", line="3", reason=MARKUP)
    b.page.get_by_role("button", name="Clear line 3").click()
    expect(lines.last).to_have_text("Free")
    b.undo()
    expect(b.page.locator(".restriction.bad")).to_contain_text(MARKUP)
    b.page.get_by_role("button", name="Hand over").click()
    expect(b.page.locator(".sheet .flag")).to_contain_text([MARKUP, "G1 stands in the station, on line 1"])
    assert violations(b.page) == []


def test_gear_is_disconnected_and_reconnected_by_notices(staged):
    between(staged.railway, "panel")
    b, m = staged.desk("B"), staged.desk("M")
    m.page.get_by_role("link", name="Desk at B").click()
    m.page.wait_for_url("**/desk/B")
    for answer in ("Decline", "Accept"):
        m.page.get_by_role("button", name="Give a Disconnection Notice").click()
        m.page.get_by_label("2", exact=True).check()
        assert violations(m.page) == []
        m.record(gear="Points 12", reason="Overhaul")
        b.page.get_by_role("button", name=answer).click()
        if answer == "Decline":
            b.record(reason="Busy hour")
    expect(b.page.locator("[data-line='2']")).to_have_text("Gear out of use")
    for link in ("Print T/351", "Diary"):
        assert "Points 12" in printed(b.page, link)
    m.page.get_by_role("button", name="Give a Reconnection Notice").click()
    b.page.get_by_role("button", name="Accept a Reconnection Notice").click()
    b.record(tested="true")
    expect(m.page.locator(".restriction")).to_have_count(0)


def test_a_defect_is_reported_at_a_station_that_lists_no_lines(staged):
    staged.line("daido")
    x = staged.desk("X")
    x.small_button("Report a defect", gear="Up Home", reason="Lamp out")
    expect(x.page.locator(".restriction")).to_contain_text("Up Home defective")


def test_a_train_is_admitted_and_started_past_defective_gear(staged):
    rear, ahead = between(staged.railway, "panel")
    at_station(staged.railway, do.BlockLine("1", "Wagons"), do.ReportDefect("Points 12", ("2", "3"), "No detection"))
    approach(rear, "17661")
    b = staged.desk("B")
    expect(b.step("Admit")).to_contain_text("stopped at the First Stop Signal")
    expect(b.step("Admit").get_by_label("Running line")).to_have_value("")
    b.tap("Admit 17661", line="3", reason="Points clamped")
    assert "T/369(3b)" in printed(b.page, "Print the form")
    b.tap("arrived complete")
    b.tap("Ask C for Line Clear for 17661")
    neighbours_answer(ahead)
    b.tap("T/369(3b) to leave", pn=str(ahead.section.movements[0].numbers[0].number))
    assert ahead.section.movements[0].lss_off and "gear_passed" not in topics(rear) + topics(ahead)


def test_only_the_lines_that_the_rules_allow_are_offered(quick_railway):
    rear, ahead = between(quick_railway, "daido")
    stand(ahead, "57402", "1")
    at_station(quick_railway, do.BlockLine("2", "Wagons"))
    approach(rear, "17661")
    assert re.findall('name="line" value="(.*?)"', Visitor(quick_railway, "B").get("/desk/B").text) == ["3"]


def test_a_departure_signal_is_put_back_with_the_drivers_memo(staged):
    line = staged.line("panel")
    x = staged.desk("X")
    line.line_clear("17663")
    line.follow(lambda section: section.movements[0].lss_off)
    x.small_button("Put the Last Stop Signal back", memo="Driver told")
    assert line.events()[-1].fact.memo == "Driver told"


def test_a_stations_own_finding_leads_a_supervisor_to_its_diary(quick_railway):
    rear, ahead = between(quick_railway, "panel")
    approach(rear, "17661")
    ahead.despatch("17661")
    rear.wait(400)
    assert "/stations/B/diary/2025-11-12.pdf" in Visitor(quick_railway, "S").get("/inbox").text


def test_a_runaway_and_a_closed_section_are_told(quick_railway):
    rear, ahead = between(quick_railway, "daido")
    quick_railway.service.amend_section(quick_railway.admin, ahead.id, {"closed": True})
    rear.do("A", do.SendBell("running_away"))
    page = Visitor(quick_railway, "B").get("/desk/B")
    assert "Vehicles are running away from A. Warn C" in page.text and "This section is closed." in page.text
    assert "ask_line_clear" not in [step["type"] for plan in plans(page) for step in plan]
