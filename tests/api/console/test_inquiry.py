"""The inquiry into a whole station, into a train's journey, and into a time in which nothing was entered."""

from playwright.sync_api import expect

from api.service import Caller
from register.catalogue import commands as do
from tests.api.console.station import between, stand


def journey(railway):
    """17661 runs from A to B, waits ten minutes, and enters the section to C. Then B blocks a line."""
    rear, ahead = between(railway, "panel", lines=("1", "2"))
    rear.wait(60)
    stand(rear, "17661", "1")
    rear.wait(600)
    ahead.despatch("17661", "B")
    rear.wait(5)
    assert railway.service.act_at_station(Caller(railway.tokens["B"]), "B", [do.BlockLine("2", "Wagons")]).status == 201
    rear.wait(3600)


def inquiry(console, query):
    page = console.sign_in("I")
    page.goto(f"{console.url}/console/as/I/inquiry?{query}")
    return page


def test_a_station_is_replayed_with_its_lines_and_all_its_sections(staged):
    journey(staged.railway)
    page = inquiry(staged, "")
    page.get_by_role("link", name="Station", exact=True).click()
    page.get_by_label("Station").select_option("B")
    page.get_by_role("button", name="Replay").click()
    page.wait_for_url("**station=B*")
    steps, lines = page.locator("#timeline li"), page.locator("#frame [data-line]")

    steps.filter(has_text="17661 arrived").click()
    expect(lines).to_have_text(["17661 standing", "Free"])
    expect(page.locator("#frame")).to_contain_text("Staff B is on duty")
    steps.filter(has_text="entered the section from B").click()
    expect(page.locator("[data-section=B-C] .track")).to_contain_text("17661 in section")
    expect(lines).to_have_text(["Free", "Free"])
    steps.last.click()
    expect(lines).to_have_text(["Free", "Blocked"])
    expect(page.locator("[data-section=A-B] .track")).not_to_contain_text("17661")


def test_a_trains_journey_is_drawn_on_each_section_in_turn_and_exported_whole(staged):
    journey(staged.railway)
    page = inquiry(staged, "train=")
    page.get_by_label("Train").fill("17661")
    page.get_by_role("button", name="Replay").click()
    for sender, section in (("A", "A-B"), ("B", "B-C")):
        page.locator("#timeline li").filter(has_text=f"entered the section from {sender}").click()
        expect(page.locator(f"[data-section={section}] .track")).to_contain_text("17661 in section")
        expect(page.locator("#frame figure")).to_have_count(2)
    link = page.get_by_role("link", name="Export").get_attribute("href")
    assert "/inquiry/A-B,B-C/bundle" in link


def test_a_time_with_no_entry_shows_how_things_stood(staged):
    journey(staged.railway)
    page, quiet = inquiry(staged, ""), "from=2025-11-12T10:40&to=2025-11-12T10:50"
    for subject in ("section=B-C", "station=B", "train=17661"):
        page.goto(f"{staged.url}/console/as/I/inquiry?{subject}&{quiet}")
        expect(page.locator("#told")).to_contain_text("Nothing was entered")
        expect(page.locator("[data-section=B-C] .track")).to_contain_text("17661")
    page.goto(f"{staged.url}/console/as/I/inquiry?train=99999&{quiet}")
    expect(page.locator("main")).to_contain_text("Nothing was entered for 99999")
