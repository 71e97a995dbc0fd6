"""In Chromium: two people enrol, and one relieves the other at the same desk."""

from playwright.sync_api import expect

from tests.api.console.passwords import PASSWORD, code_for
from tests.api.console.support import Desk, fill, violations


def submit(form, **typed):
    fill(form, typed)
    form.locator("button.primary").click()


def test_the_relief_signs_in_within_the_handover(console):
    railway, outgoing, relief = console.railway, console.line("daido").x, console.x + "2"
    for who in (outgoing, relief):
        page = console.new_browser().new_page()
        page.goto(console.url)
        page.get_by_text("I have an enrolment code").click()
        page.wait_for_url("**/enrol")
        assert violations(page) == []
        submit(page.locator("main form"), staff_id=who, code=code_for(railway, who), new=PASSWORD, again=PASSWORD)
        page.get_by_role("link", name="Password").click()
        expect(page.get_by_label("Staff id")).to_have_value(who)
    assert violations(page) == []

    page = console.new_browser().new_page()
    page.goto(console.url)
    submit(page.locator("main form").first, staff_id=outgoing, password="not the password")
    expect(page.locator(".report")).to_contain_text("The staff id or the password is wrong.")
    assert violations(page) == []
    submit(page.locator("main form").first, password=PASSWORD)
    page.wait_for_url("**/desk/*")
    page.get_by_role("button", name="Hand over").click()
    Desk(page).record(to=relief)

    page.get_by_role("button", name="Relief signs in").click()
    submit(sheet := page.locator(".sheet"), instrument_test="ok", password="not the password")
    expect(sheet).to_contain_text("The staff id or the password is wrong.")
    assert violations(page) == []
    submit(sheet, password=PASSWORD)
    page.wait_for_url(f"**/as/{relief}/desk/*")
    expect(page.locator("#duty")).to_contain_text(f"You are on duty, Staff {relief}")
    Desk(page).other_action("note", text="Lamp trimmed")
    assert page.goto(f"{console.url}/console/as/{outgoing}/").status == 401
