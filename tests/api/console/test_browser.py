"""The console in Chromium."""

import io
import json
import re
import zipfile

import pytest
from playwright.sync_api import expect

from api.console.links import sign_in_link
from api.demo_mark import mark_as_demo
from register.catalogue import commands as do
from tests.api.console.support import MARKUP, Desk, fill, topics

# Each confirmation of a routine despatch after the PN is repeated: whose it is, and words on its button.
TO_THE_SIGNAL = [("y", "Train Coming From"), ("x", "Train Going To")]
THROUGH = [("x", "entering the section"), ("y", "Take the reception signal off"), ("y", "arrived complete")]
DESPATCHES = {
    "neale_ball": [*TO_THE_SIGNAL, *THROUGH, ("x", "Line Closed"), ("y", "Line Closed")],
    "daido": [*TO_THE_SIGNAL, *THROUGH, ("x", "Line Closed"), ("y", "Line Closed")],
    "push_button": [("y", "Acknowledge"), ("x", "Last Stop Signal off"), *THROUGH, ("x", "Acknowledge")],
    "sge": [("y", "handle to Line Clear"), ("x", "Last Stop Signal off"), *THROUGH, ("x", "Acknowledge")],
    "panel": THROUGH,
    "panel_single": THROUGH,
}
TAPS = {
    "neale_ball": (5, 5),
    "daido": (5, 5),
    "push_button": (5, 4),
    "sge": (5, 4),
    "panel": (3, 3),
    "panel_single": (3, 3),
}


@pytest.mark.parametrize("instrument", DESPATCHES)
def test_a_train_is_worked_from_two_browsers_in_a_few_taps(console, instrument):
    line = console.line(instrument, keys_in=False)
    x, y = console.desk(line.x), console.desk(line.y)
    x.tap("Ask", train="09576")
    y.tap("Give Line Clear for 09576")
    pn = y.spoken_pn()
    x.tap("Repeat the Private Number", pn=pn)
    for who, words in DESPATCHES[instrument]:
        has_token = instrument == "neale_ball" and words in ("Train Going To", "arrived complete")
        {"x": x, "y": y}[who].tap(words, **({"token": "7"} if has_token else {}))

    assert (x.taps, y.taps) == TAPS[instrument]
    assert not line.section.movements and "action_refused" not in topics(line)
    assert instrument != "neale_ball" or 7 in line.section.end(line.y).tokens
    for desk in (x, y):
        row = desk.page.locator(".register tbody.train")
        expect(row).to_contain_text(re.compile(rf"09576.*{pn}(.*\d\d:\d\d){{3}}", re.S))
        expect(row).not_to_contain_text("Open")


def test_a_demos_links_put_both_ends_in_two_tabs_of_one_browser(staged):
    line, railway = staged.line("daido"), staged.railway
    mark_as_demo(railway.service, railway.clock().date())
    browser, asked = staged.new_browser(), []
    browser.on("request", lambda request: asked.append(request.url))
    x, y = Desk(browser.new_page()), Desk(browser.new_page())
    for desk, token in ((x, railway.tokens[line.x]), (y, railway.tokens[line.y])):
        desk.page.goto(sign_in_link(staged.url, railway.service.whoami(token), token))
        desk.page.wait_for_url("**/desk/*")
    x.tap("Ask", train="17663")
    y.tap("Give Line Clear")

    assert [event.by for event in line.events()[-2:]] == [line.x, line.y]
    assert not any("tsr_" in url for url in asked)
    assert x.page.evaluate("[document.cookie, sessionStorage.length]") == ["", 0]
    assert "tsr_" not in json.dumps(browser.storage_state(indexed_db=True)["origins"])


def test_a_refusal_is_told_in_words_with_its_rule_and_the_desk_works_by_keyboard(console):
    line = console.line("daido")
    line.do(line.x, do.AskLineClear("17663", "goods"))
    line.do(line.y, do.GiveLineClear("17663", 4821))
    x = console.desk(line.x)
    keys = x.page.keyboard
    expect(x.step("Repeat").locator("kbd")).to_have_text("Alt A")
    keys.press("Alt+a")
    keys.type("4812\n")
    expect(x.report).to_contain_text(re.compile("Refused.*BWM.*None of these steps was recorded"))
    expect(x.page.get_by_label("Private Number")).to_have_value("4812")
    assert "bell_signal_sent" not in topics(line)

    keys.press("Control+a")
    keys.type("4821\n")
    expect(x.page.get_by_text("not yet acknowledged")).to_be_visible()


def test_a_live_refresh_shows_the_bell_and_leaves_typing_alone(console):
    line = console.line("sge")
    y = console.desk(line.y)
    y.page.evaluate("() => { window.strokes = 0; OscillatorNode.prototype.start = () => strokes++ }")
    y.page.evaluate("() => { OscillatorNode.prototype.stop = () => {} }")
    y.page.get_by_role("button", name="Bell silent").click()
    one_beat = y.page.evaluate("strokes")
    y.page.get_by_label("Train number").fill("176")

    line.do(line.x, do.SendBell("no_tail_lamp"))
    expect(y.page.locator(".bell")).to_contain_text("Train passed without tail lamp")
    expect(y.page.locator(".bell").get_by_role("img")).to_have_accessible_name("6 pause 2 beats")
    y.page.keyboard.type("64")
    expect(y.page.get_by_label("Train number")).to_have_value("17664")
    assert y.page.evaluate("strokes") == 9 * one_beat > 0


def test_a_step_that_has_just_appeared_takes_no_tap_meant_for_another(console):
    line = console.line("daido")
    y = console.desk(line.y)
    y.page.get_by_label("Train number").fill("17664")
    y.page.evaluate("""() => new MutationObserver(() => {
        const button = document.querySelector('.due .go');
        if (!button || window.tapped) return;
        window.tapped = true;
        button.click();
    }).observe(document.getElementById('desk'), {childList: true, subtree: true})""")
    line.do(line.x, do.AskLineClear("17663", "goods"))
    expect(y.step("Give Line Clear").locator(".go")).to_be_enabled()
    assert y.page.evaluate("tapped")

    y.page.get_by_role("button", name="Refuse 17663").click()
    y.record(reason="Loop occupied")
    expect(y.page.get_by_label("Train number")).to_have_value("17664")
    assert "line_clear_given" not in topics(line)


def test_without_the_offline_desk_a_lost_answer_is_retried_and_recorded_once(console):
    line = console.line("daido")
    x, keys = console.desk(line.x), []
    x.page.route("**/offline", lambda route: route.abort())
    x.page.reload()

    def poor_link(route):
        keys.append(route.request.headers["idempotency-key"])
        if len(keys) == 1:
            route.fetch()
            route.abort()
        else:
            route.fulfill(status=503) if len(keys) == 2 else route.continue_()

    x.page.route("**/actions", poor_link)
    x.page.get_by_text("Other actions").click()
    x.page.get_by_role("button", name="Make a note").click()
    x.page.get_by_label("Note", exact=True).fill("Lamp trimmed")
    x.page.get_by_role("button", name="Record", exact=True).dblclick()
    expect(x.report).to_contain_text("Connection lost. Not confirmed yet.")
    expect(x.report).to_contain_text("✓ Recorded")
    assert len(keys) == 3 and len(set(keys)) == 1
    assert topics(line).count("note_made") == 1


def test_a_lost_connection_is_said_plainly_and_the_desk_catches_up(console):
    line = console.line("daido")
    y = console.desk(line.y)
    expect(y.page.locator("main[data-compiled]")).to_be_attached()
    y.page.context.set_offline(True)
    expect(y.page.get_by_role("status")).to_contain_text("Offline.")
    line.do(line.x, do.AskLineClear("17663", "goods"))
    y.page.context.set_offline(False)
    expect(y.step("Give Line Clear for 17663")).to_be_visible()
    expect(y.page.get_by_role("alert")).to_be_hidden()

    console.railway.service.revoke_token(console.railway.admin, line.y)
    line.do(line.x, do.WithdrawEnquiry("17663"))
    expect(y.page.get_by_role("alert")).to_contain_text("revoked")


def test_obstruction_danger_is_one_action_away_even_from_an_open_form(console):
    line = console.line("neale_tablet", keys_in=False)
    x, y = console.desk(line.x), console.desk(line.y)
    x.page.get_by_role("button", name="Hand over").click()
    x.page.get_by_label("When it happened").focus()
    x.page.keyboard.press("Control+Shift+1")
    expect(y.page.locator(".bell")).to_contain_text("Obstruction danger")
    y.page.get_by_role("button", name="Obstruction danger to").click()
    expect(x.page.locator(".bell")).to_contain_text("Obstruction danger")
    assert {danger.sender for danger in line.section.obstructions} == {line.x, line.y}


def test_a_station_is_handed_over(console):
    line = console.line("daido")
    outgoing, relief = console.desk(line.x), console.desk(line.x + "2")
    outgoing.page.get_by_role("button", name="Hand over").click()
    expect(outgoing.page.locator("[name=to] option")).to_have_text([f"Staff {line.x}2 ({line.x}2)"])
    outgoing.record(to=line.x + "2")
    relief.page.get_by_role("button", name="Take over").click()
    expect(relief.page.locator(".sheet")).to_contain_text("S1 counter 0")
    relief.page.get_by_label("Instrument test").select_option("ok")
    relief.page.get_by_label(line.id, exact=True).check()
    relief.page.get_by_role("button", name="Record").click()
    expect(relief.page.locator(".objection")).to_contain_text(
        re.compile("Instruments that failed: .*“Instrument test”")
    )
    relief.page.get_by_label(line.id, exact=True).uncheck()
    relief.record()

    expect(relief.step("Ask")).to_be_visible()
    expect(outgoing.page.locator(".step, .danger")).to_have_count(0)
    assert line.section.end(line.x).station_master == line.x + "2"


def test_an_entry_is_corrected_and_markup_stays_text(staged):
    staged.railway.station("X", MARKUP, MARKUP)
    line = staged.line("daido")
    staged.railway.line("panel", "W", "X").do("X", do.Note("On the other instrument"))
    line.do("X", do.AskLineClear("17663", "goods", MARKUP))
    line.wait(600)
    x = staged.desk("X")
    row = x.page.locator(".register tbody.train")
    row.get_by_role("button", name="Correct").click()
    x.record(field="time", value="9:58", reason=MARKUP)

    expect(row.locator("td.time").nth(1)).to_have_text(re.compile(r"09:58\s*10:00"))
    expect(row.locator("td.time del")).to_have_text("10:00")
    expect(row.locator(".fix")).to_contain_text(MARKUP)
    expect(x.page.get_by_role("heading", level=1)).to_contain_text(MARKUP)
    expect(x.page.locator("#register")).to_contain_text("On the other instrument")
    expect(x.page.locator("img[src=x]")).to_have_count(0)


def test_a_failure_is_worked_by_ticket_certified_and_resumed(console):
    line = console.line("daido")
    maintainer = f"M-{line.id}" if f"M-{line.id}" in console.railway.tokens else "M"
    x, y = console.desk(line.x), console.desk(line.y)
    x.other_action("Suspend block working", cause="instrument_failure", reason="No bell")
    x.tap("Agree the means", means="control_phone")
    expect(y.page.get_by_label("Means")).to_have_value("control_phone")
    y.tap("Agree the means")
    x.tap("Ask", train="17663")
    y.tap("Give Line Clear")
    x.tap("Repeat the Private Number", pn=y.spoken_pn())
    form = x.page.request.get(console.url + x.report.get_by_role("link", name="Print").get_attribute("href"))
    assert form.body().startswith(b"%PDF")
    x.tap("entering the section")
    y.tap("Take the reception signal off")
    y.tap("Log 17663 arrived complete")
    x.tap("Repeat the Private Number", pn=y.spoken_pn())

    m = console.desk(maintainer)
    m.page.get_by_role("button", name="Certify the instruments…").click()
    m.record(reason="Fuse renewed")
    x.tap("Resume")
    y.tap("Resume")
    assert not line.section.suspensions
    expect(x.page.locator(".register tbody.train.red")).to_contain_text("No. 1")


def test_a_line_clear_is_cancelled_with_its_signal_off_and_the_other_end_is_told_what_it_consents_to(staged):
    line = staged.line("daido")
    x, y = staged.desk("X"), staged.desk("Y")
    x.tap("Ask Y", train="g55")
    line.follow(lambda section: section.movements[0].lss_off)
    x.page.get_by_role("button", name="Cancel G55").click()
    expect(x.page.locator(".sheet h2")).to_have_text("Put the Last Stop Signal on, then Cancel Line Clear")
    x.record(reason="Engine failed")
    expect(x.page.locator(".speak")).to_be_in_viewport(ratio=1)
    expect(y.page.locator(".bell")).to_contain_text("Your consent is asked to cancel Line Clear for G55")
    y.tap("Repeat the Private Number", pn=x.spoken_pn())
    expect(y.page.locator(".bell")).to_have_count(0)
    assert line.section.movements[0].consented


def test_a_timer_counts_down_by_the_servers_clock_and_the_desk_is_redrawn_when_it_ends(staged):
    line = staged.line("panel")
    line.line_clear("17663")
    line.do("X", do.AskCancellation("17663", "Engine failed"))
    line.follow(lambda section: section.movements[0].release_ends_at)
    y = staged.desk("Y")
    expect(y.page.get_by_role("timer")).to_have_text(re.compile(r"1:[0-5]\d"))
    y.shows("Cancel counter", "1")

    line.wait(119)
    y.page.reload()
    y.shows("Train Coming From", "flashing_green")
    line.wait(1)
    y.shows("Train Coming From", "off")
    expect(y.page.locator(".register")).to_contain_text("Cancelled")


def test_a_supervisor_follows_a_finding_to_its_entries_and_signs_the_day(staged):
    staged.railway.line("panel", "A", "B")
    line = staged.line("daido")
    line.run("17661")
    line.despatch("17663")
    line.wait(3600)
    page = staged.sign_in("S")
    page.get_by_role("link", name="Sections").click()
    expect(page.locator(".glance").first).to_contain_text(re.compile("X-Y.*17663 is .* overdue.*X: Staff X", re.S))
    page.get_by_role("link", name="Inbox").click()
    page.get_by_role("listitem").filter(has_text="Train overdue").get_by_role("link", name="Register").click()
    expect(page.locator(".marked th")).to_have_text(["17663", "17663"])

    end = page.get_by_role("region", name="Y", exact=True)
    fill(end, {"remark": MARKUP})
    end.get_by_role("button", name="Sign this day").click()
    expect(end.locator("tbody.signature")).to_contain_text(MARKUP)
    expect(page.get_by_role("region", name="X", exact=True)).to_contain_text("Not signed")
    page.get_by_role("link", name="Train graph").click()
    expect(page.locator(".graph svg")).to_contain_text("17661")


def test_an_investigator_replays_an_incident_verifies_and_exports(console):
    line = console.line("neale_ball")
    line.despatch("17663")
    line.refused(line.y, do.AskLineClear("17664", "goods", MARKUP))
    line.do(line.x, do.Note(MARKUP))
    page = console.sign_in("I")
    page.get_by_label("Section").select_option(line.id)
    page.get_by_role("button", name="Replay").click()
    page.wait_for_url(f"**section={line.id}*")
    handles = page.locator("[data-part=Handle] .reading")
    expect(handles).to_have_text(["Line Closed", "Line Closed"])

    page.locator("#timeline li").filter(has_text="Train Coming From").click()
    expect(handles).to_have_text(["Line Closed", "Train Coming From"])
    page.keyboard.press("ArrowLeft")
    expect(handles).to_have_text(["Line Closed", "Line Closed"])
    page.get_by_role("slider").press("End")
    expect(handles).to_have_text(["Train Going To", "Train Coming From"])
    expect(page.locator("#told")).to_contain_text(MARKUP)
    expect(page.locator("#timeline .refused")).to_contain_text("17664")

    page.get_by_label("Checkpoint").fill(downloaded(page, "Take a checkpoint").decode())
    page.get_by_role("button", name="Verify").click()
    expect(page.locator(".notice.good")).to_be_visible()
    assert "manifest.json" in zipfile.ZipFile(io.BytesIO(downloaded(page, "Export"))).namelist()


def downloaded(page, link):
    with page.expect_download() as download:
        page.get_by_role("link", name=link).click()
    return download.value.path().read_bytes()


def test_a_receipt_shows_when_the_server_recorded_it_whatever_the_pages_clock_says(staged):
    line = staged.line("daido")
    x = staged.desk(line.x)
    line.wait(3600)
    x.tap("Ask", train="17663")
    expect(x.report).to_contain_text("✓ Recorded at 11:00:00")


def test_a_token_signs_in_through_the_form(console):
    console.line("daido")
    page = console.new_browser().new_page()
    page.goto(console.url)
    page.get_by_text("Use a token instead").click()
    page.get_by_label("Your token").fill(console.railway.tokens[console.x])
    page.keyboard.press("Enter")
    expect(page).to_have_url(f"{console.url}/console/as/{console.x}/desk/{console.x}")
