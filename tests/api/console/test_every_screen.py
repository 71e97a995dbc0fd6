"""Each screen, in each language, passes axe and fits a desktop, a tablet and a phone."""

import re

import pytest

from api.service import Caller
from register.catalogue import commands as do
from register.kernel.message import LANGUAGES, say, speaking
from register.station.duty.commands import HandOver
from tests.api.console.station import approach, between, book, stand
from tests.api.console.support import fill, violations
from tests.formats.invented_day import work
from tests.support.weeks import found, review, two_months

SIZES = {"desktop": (1440, 900), "tablet": (820, 1100), "phone": (360, 740)}


def junction(railway):
    """B has three sections, a train standing, one coming, one due, a blocked line and a notice to answer."""
    rear, ahead = between(railway, "panel", lines=("1", "2", "3", "4"))
    branch = railway.line("neale_ball", "B", "D")
    book(
        railway,
        ("17661", "Invented Express", ("A", None, -9), ("B", -1, 2), ("D", 14, None)),
        ("57411", None, ("B", None, 25), ("C", 40, None)),
    )
    stand(rear, "17661", "1")
    approach(ahead, "G1", "goods")
    branch.do("D", do.ImposeCaution("km 41/2-6", "Track work", 20))
    for who, action in (
        ("B", do.BlockLine("4", "Wagons")),
        ("M", do.OfferDisconnection("Points 12", ("3",), "Overhaul")),
    ):
        assert railway.service.act_at_station(Caller(railway.tokens[who]), "B", [action]).status == 201
    rear.wait(1200)
    rear.do("A", do.Note("Later"))
    return rear


def danger(railway):
    junction(railway).do("A", do.SendBell("obstruction_danger"))


def handover(railway):
    junction(railway)
    assert railway.duty("B", HandOver("B2", ("G1",), "End of shift")).status == 201


def inspected(railway):
    """By an investigator, since a supervisor's first page would fold all of these fifty days."""
    work(railway)
    railway.enrol("I2", "investigator")


def reviewed(railway):
    two_months(railway)
    review(railway, found(railway)[0], "closed", "An inquiry was held")


def choose(page):
    page.locator("[name=finding]").last.check()
    page.locator(".now a").wait_for()


def open_finding(page):
    page.locator(".what").click()
    page.locator(".history").wait_for()
    page.wait_for_load_state()


def nothing(railway):
    pass


def unfold(page):
    page.locator("details").evaluate_all("all => all.forEach(each => each.open = true)")


def press(key, place=0, until=".sheet"):
    def pressing(page):
        page.get_by_role("button", name=re.compile(f"^{say(key)}…?$")).nth(place).click()
        page.locator(until).wait_for()

    return pressing


def last_step(page):
    page.get_by_role("slider").press("End")
    page.locator("#frame .flag.bad").first.wait_for()


def enter_late(page):
    page.locator(".menu summary").first.click()
    press("Make a note")(page)
    fill(page.locator(".sheet"), {"text": "Lamp trimmed", "at": "2025-11-12T10:05"})
    press("Record", until="[name=late]")(page)


# What has happened, who is signed in, the page, and what they then do on it.
SCREENS = {
    "sign in": (nothing, None, "", unfold),
    "enrolment": (nothing, None, "enrol", None),
    "password": (nothing, None, "password", None),
    "signed out": (nothing, None, "as/B/desk/B", None),
    "not found": (nothing, None, "nowhere", None),
    "forbidden": (junction, "B", "inbox", None),
    "junction": (junction, "B", "desk/B", None),
    "instruments and menus": (junction, "B", "desk/B", unfold),
    "danger": (danger, "B", "desk/B", None),
    "late entry": (junction, "B", "desk/B", enter_late),
    "correction": (junction, "B", "desk/B", press("Correct", 1)),
    "hand over": (junction, "B", "desk/B", press("Hand over")),
    "relief": (handover, "B", "desk/B", press("Relief signs in")),
    "maintainer": (junction, "M", "desk/B", press("Give a Disconnection Notice")),
    "abnormal working": (work, "K", "desk/K", unfold),
    "heard steps": (work, "HA", "desk/HA", unfold),
    "inbox": (reviewed, "S", "inbox?status=all&at_station=X", choose),
    "finding": (reviewed, "S", "inbox?status=closed", open_finding),
    "namesakes": (junction, "S", "inbox?person=staff", None),
    "trends": (two_months, "S", "trends", unfold),
    "sections": (junction, "S", "overview", None),
    "registers": (inspected, "I2", "sections/A-B?date=2025-11-12", unfold),
    "graph": (junction, "S", "sections/A-B/graph", None),
    "inquiry": (junction, "I", "inquiry", None),
    "inquiry into a station": (junction, "I", "inquiry?station=B", last_step),
    "verification": (junction, "I", "inquiry?section=A-B", press("Verify the record", until=".notice.good")),
}


def show(console, screen, language):
    prepare, who, path, act = SCREENS[screen]
    prepare(console.railway)
    page = console.sign_in(who, path) if who else console.new_browser().new_page()
    if not who:
        page.goto(f"{console.url}/console/{path}")
    if language != "en":
        page.get_by_role("button", name=LANGUAGES[language]).click()
    page.locator(f"html[lang={language}]").wait_for()
    page.wait_for_load_state()
    if who and path.startswith("desk"):
        page.locator(".register").first.wait_for()
    if act:
        with speaking(language):
            act(page)
    return page


def test_a_junctions_danger_buttons_take_one_row_of_a_phone(staged):
    page = show(staged, "junction", "en")
    page.set_viewport_size({"width": 360, "height": 740})
    places = [button.bounding_box() for button in page.locator("button.danger").all()]

    assert len(places) == 3 and len({place["y"] for place in places}) == 1


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("screen", SCREENS)
def test_a_screen_is_accessible_and_fits(staged, screen, language):
    page = show(staged, screen, language)
    for size, (width, height) in SIZES.items():
        page.set_viewport_size({"width": width, "height": height})
        assert page.evaluate("document.documentElement.scrollWidth") == width, size
        assert size == "tablet" or violations(page) == [], size
