"""The administrator's console in Chromium."""

import os
import re
import subprocess
from contextlib import closing
from datetime import date
from io import BytesIO

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from api.bootstrap import open_service
from register.kernel.message import LANGUAGES
from register.section.model.layout import Gate
from tests.api.console.admin import DIVISION, TRAINS, events, workbook
from tests.api.console.passwords import PASSWORD
from tests.api.console.support import Console, Desk, violations
from tests.api.console.test_every_screen import SIZES, unfold
from tests.support.http import TSR, Server

STATIONS = b"code,name\nX,Renamed Road\nZ,Third Road\n"


def choose(page, content, place=0, name="division.xlsx"):
    page.locator("[type=file]").nth(place).set_input_files({"name": name, "mimeType": "", "buffer": content})
    page.locator(".preview").wait_for()


def press(page, words):
    page.get_by_role("button", name=words).click()


def set_password(page):
    page.get_by_label("New password").fill(PASSWORD)
    page.get_by_label("Type it again").fill(PASSWORD)
    press(page, "Save and sign in")


def import_the_division(page):
    page.get_by_role("link", name="Import your lists").click()
    page.wait_for_url("**/import")
    choose(page, workbook(**DIVISION))
    expect(page.locator(".outcome")).to_contain_text("could be in minutes")
    page.get_by_label("Read Time release as").select_option(label="Time release (minutes)")
    press(page, "Read it again")
    expect(page.locator(".outcome")).to_contain_text("No station is given for 00123 and 00456")
    page.get_by_label("Read Where as").select_option(label="Stations of posting")
    expect(page.get_by_role("button", name="Confirm the import")).to_have_count(0)
    press(page, "Read it again")
    page.get_by_role("button", name="Confirm the import").dblclick()
    expect(page.locator(".imported")).to_contain_text("Staff: 2 new")


def desk_from(console, paper, staff_id):
    """All that a station master has is the printed slip."""
    code, address = re.search(rf"Staff id\s*{staff_id}\s*Enrolment code\s*(\S+)\s*Open\s*(\S+),", paper).groups()
    page = console.new_browser().new_page()
    page.goto(address)
    page.get_by_label("Staff id").fill(staff_id)
    page.get_by_label("Enrolment code").fill(code)
    set_password(page)
    page.wait_for_url("**/desk/*")  # and for its scripts, which send the form
    press(page, "Sign on")
    return Desk(page), code


def test_a_newcomer_goes_from_init_to_the_first_train_with_a_spreadsheet(chromium, sqlite_url):
    init = subprocess.run([TSR, "init", "--database", sqlite_url], capture_output=True, text=True, check=True)
    with Server(sqlite_url, "--workers", "2") as server, Console(chromium, None, server.url, "") as console:
        page = console.new_browser().new_page()
        page.goto(server.url)
        page.get_by_text(re.search('Press "(.*)"', init.stderr)[1]).click()
        page.get_by_label("Your token").fill(init.stdout.strip())
        page.keyboard.press("Enter")
        set_password(page)
        expect(page.get_by_text("Choose your password")).to_have_count(0)
        press(page, "Sign out")
        page.get_by_label("Staff id").fill("admin")
        page.get_by_label("Password").fill(PASSWORD)
        page.keyboard.press("Enter")

        import_the_division(page)
        page.get_by_role("link", name="Print the enrolment slips").click()
        page.wait_for_url("**/slips")
        press(page, "Make 2 slips")
        expect(page.get_by_role("button", name="Print")).to_be_focused()
        [paper] = (sheet.extract_text() for sheet in PdfReader(BytesIO(page.pdf(format="A4"))).pages)
        assert "Sign out" not in paper

        (x, first), (y, second) = (desk_from(console, paper, each) for each in ("00123", "00456"))
        x.tap("Ask", train="17663")
        y.tap("Give Line Clear for 17663")
        x.tap("Repeat the Private Number", pn=y.spoken_pn())
        x.tap("entering the section")
        y.tap("Take the reception signal off")
        y.tap("arrived complete")
        expect(x.page.locator(".register tbody.train")).to_contain_text("17663")
        assert [each for each in (first, second, init.stdout.strip(), PASSWORD) if each in server.log] == []
    with closing(open_service(sqlite_url)) as service:
        section = service.record.archive.section("XKP-XSG")
    assert (section.movements, [each.train for each in section.last_trains]) == ((), ["17663"])
    assert section.layout.time_release_seconds == 120


def test_a_confirmation_whose_answer_is_lost_is_sent_again_and_imports_once(staged):
    page, before = staged.sign_in("admin"), len(events(staged.railway))
    page.goto(f"{staged.url}/console/as/admin/admin/import")
    choose(page, STATIONS)
    page.route("**/confirm", lambda route: (route.fetch(), route.abort()), times=1)
    press(page, "Confirm the import")
    expect(page.get_by_role("status")).to_contain_text("may or may not")
    expect(page.get_by_role("status")).to_contain_text("in smaller parts")
    press(page, "Confirm the import")
    expect(page.locator(".imported")).to_contain_text("Stations: 2 new")
    assert len(events(staged.railway)) == before + 2


def test_a_sections_form_saves_what_it_shows(staged):
    gates = (Gate("14", "Y"), Gate("12", "X"))
    line = staged.line("neale_ball", gates=gates, slip_sidings=("Y",), tokens={"X": (1, 2, 5), "Y": ()}, length_km=8)
    page, before = staged.sign_in("admin"), len(line.events())
    page.goto(form := f"{staged.url}/console/as/admin/admin/sections/X-Y")
    press(page, "Save")
    page.wait_for_url("**saved=1")
    assert len(line.events()) == before

    page.goto(form)
    page.get_by_role("combobox", name="Instrument").select_option("panel_single")
    expect(page.get_by_text("Tokens installed")).to_be_hidden()
    page.get_by_label("Running time").fill("0")
    press(page, "Save")
    expect(page.locator(".report")).to_contain_text("Running time, in minutes: It must be from 1 to 1440.")
    page.get_by_label("Running time").fill("9")
    press(page, "Save")
    page.wait_for_url("**saved=1")
    layout = line.section.layout
    assert (layout.instrument, layout.running_minutes, layout.evaluator, layout.gates) == (
        "panel_single",
        9,
        "Y",
        gates,
    )


def tapping(button, until):
    def tap(page):
        page.locator(button).click()
        page.locator(until).wait_for()

    return tap


# Each page, and then what is done on it in turn. It is looked at after each.
SCREENS = {
    **{path: [unfold] for path in ("", "stations", "stations/X", "sections", "sections/X-Y", "staff", "certificates")},
    "person?id=X": [unfold],
    "slips": [unfold, tapping("main .primary", ".slips")],
    "import": [
        lambda page: choose(page, workbook(**DIVISION)),
        lambda page: choose(page, TRAINS, 1),
        lambda page: choose(page, STATIONS),
        tapping("[name=confirm]", ".imported"),
    ],
}


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_screen_is_accessible_and_fits(staged, language):
    """The languages share out the screens, on a phone. With TSR_EVERY_SCREEN set, each takes all at every size."""
    screens, sizes = list(SCREENS.items()), SIZES
    if not os.environ.get("TSR_EVERY_SCREEN"):
        screens, sizes = screens[list(LANGUAGES).index(language) :: len(LANGUAGES)], {"phone": SIZES["phone"]}
    staged.line("neale_ball")
    staged.railway.enrol("L", "station_master", "X", name="Long" * 30, competency_expires=date(2025, 1, 1))
    page = staged.sign_in("admin")
    if language != "en":
        press(page, LANGUAGES[language])
    page.locator(f"html[lang={language}]").wait_for()
    for path, steps in screens:
        page.goto(f"{staged.url}/console/as/admin/admin/{path}")
        for step in steps:
            step(page)
            for size, (width, height) in sizes.items():
                page.set_viewport_size({"width": width, "height": height})
                assert page.evaluate("document.documentElement.scrollWidth") == width, (path, size)
                assert violations(page) == [], (path, size)
