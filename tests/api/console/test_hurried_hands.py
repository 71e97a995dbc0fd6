"""What a hurried or unlucky station master must be safe from."""

import re

from playwright.sync_api import expect

from register.catalogue import commands as do
from tests.api.console.station import approach, between
from tests.api.console.support import Visitor, fill, printed, topics, violations

IS_ON_TOP = """button => {
    const { left, right, top, bottom } = button.getBoundingClientRect();
    const corners = [left + 6, right - 6].flatMap((x) => [[x, top + 6], [x, bottom - 6]]);
    return corners.every((corner) => button.contains(document.elementFromPoint(...corner)));
}"""


def test_on_a_phone_a_danger_signal_takes_the_top_of_the_screen_and_nothing_covers_a_danger_button(staged):
    rear, ahead = between(staged.railway, "daido")
    approach(rear, "17661")
    b = staged.desk("B")
    b.page.set_viewport_size({"width": 360, "height": 640})
    b.tap("reception signal off", pick="Line 1")
    b.page.locator(".register").last.scroll_into_view_if_needed()
    ahead.do("C", do.SendBell("obstruction_danger"))
    alarm = b.page.locator("#alarms")
    expect(alarm).to_contain_text(re.compile("DANGER SIGNAL from C.*Obstruction danger.*Acknowledge", re.S))
    expect(alarm).to_be_in_viewport(ratio=1)
    expect(alarm).to_have_css("background-color", "rgb(179, 33, 26)")
    assert [each.evaluate(IS_ON_TOP) for each in b.page.locator("button.danger").all()] == [True, True]
    b.page.evaluate("scrollTo(0, 0)")
    assert violations(b.page) == []
    assert b.page.evaluate("document.documentElement.scrollWidth") == 360
    b.tap("Acknowledge “Obstruction danger”")


def test_stray_typing_does_nothing(staged):
    line = staged.line("daido")
    line.do("X", do.AskLineClear("17663", "goods"))
    y, posts = staged.desk("Y"), []
    y.page.on("request", lambda asked: asked.method == "POST" and posts.append(asked))
    y.page.keyboard.type("the quick brown fox jumps over a lazy dog 1234 ASZX\n")
    expect(y.page.get_by_role("button", name="Bell silent")).to_be_visible()
    y.page.keyboard.press("Alt+a")
    expect(y.page.locator(".speak")).to_be_visible()
    assert len(posts) == 1


def test_the_receiving_desk_is_not_shown_the_number_of_the_token_that_it_must_read(quick_railway):
    line = quick_railway.line("neale_ball")
    line.do("X", do.CountTokens((777,)))
    line.despatch("17663")
    line.follow(lambda section: "reception" in section.end("Y").signals_off)
    assert "Token <b>777</b> is out" in Visitor(quick_railway, "X").get("/desk/X").text
    paths = ("/desk/Y", "/desk/Y/register", "/sections/X-Y", "/stations/Y/duty-form?type=hand_over")
    for visitor in (Visitor(quick_railway, "Y"), Visitor(quick_railway, "Y2")):
        pages = {
            path: re.sub('<tbody class="tokens.*?</tbody>', "", visitor.get(path).text, flags=re.S) for path in paths
        }
        assert [path for path, page in pages.items() if re.search(r"\b777\b", page)] == []
    line.follow()
    assert re.search(r"\b777\b", Visitor(quick_railway, "Y").get("/desk/Y/register").text)


def test_printing_a_ticket_gives_that_ticket_alone(staged):
    line = staged.line("daido")
    line.fail()
    line.run("17661")
    line.do("X", do.AskLineClear("17663", "goods"))
    line.do("Y", do.GiveLineClear("17663", 4821))
    x = staged.desk("X")
    x.tap("Repeat", pn="4821")
    text = printed(x.page, "Print the form")
    assert "17663" in text and "17661" not in text and "enquiry" not in text


def test_a_double_tap_signs_a_day_once(staged):
    line = staged.line("daido")
    page = staged.sign_in("X")
    page.goto(f"{staged.url}/console/as/X/sections/X-Y")
    button = page.get_by_role("button", name="Sign this day")
    place = button.bounding_box()
    button.dblclick()
    expect(page.locator("tbody.signature")).to_be_visible()
    page.mouse.click(place["x"] + 20, place["y"] + 20)  # a slow second tap, on the page that has come back
    page.mouse.click(place["x"] + 20, place["y"] + 20)
    expect(button).to_be_hidden()
    assert violations(page) == []
    assert topics(line).count("register_signed") == 1


def test_a_late_entry_is_refused_in_local_time_and_can_be_written_up(staged):
    line = staged.line("daido")
    line.wait(1200)
    line.do("Y", do.Note("Later"))
    x = staged.desk("X")
    x.page.get_by_text("Other actions").click()
    x.page.get_by_role("button", name="Make a note").click()
    fill(x.page.locator(".sheet"), {"text": "Lamp trimmed", "at": "2025-11-12T10:05"})
    x.page.get_by_role("button", name="Record", exact=True).click()
    objection = x.page.locator(".objection")
    expect(objection).to_contain_text("the last entry here, which was at 10:20:00.")
    expect(objection).not_to_contain_text(re.compile("POST|2025-"))
    assert violations(x.page) == []
    objection.get_by_role("button", name="Write it up late").click()
    expect(x.report).to_contain_text("Written up at its own time.")
    made = next(event for event in line.events() if event.journal)
    assert (made.fact.text, f"{made.at:%H:%M}") == ("Lamp trimmed", "04:35")


def test_a_danger_signal_has_no_undo(quick_railway):
    quick_railway.line("daido")
    answer = Visitor(quick_railway, "X").post("/sections/X-Y/actions", [{"type": "bell", "code": "obstruction_danger"}])
    assert (answer.status_code, answer.json["undo"]) == (201, None)
