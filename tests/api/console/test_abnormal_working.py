"""Cautions and abnormal working, from two desks in Chromium."""

import re

from playwright.sync_api import expect

from register.catalogue import commands as do
from tests.api.console.support import MARKUP, printed, topics


def test_a_caution_is_imposed_printed_for_a_driver_and_cancelled(staged):
    line = staged.line("panel")
    x, y = staged.desk("X"), staged.desk("Y")
    x.other_action("Impose a caution", place="km 41/2", reason=MARKUP, speed_kmph="20")
    expect(x.report).to_contain_text(re.compile(r"Your Private Number: \d+"))
    expect(y.page.locator(".flag")).to_contain_text(f"km 41/2, 20 km/h: {MARKUP}")
    y.tap("Acknowledge caution 1")

    x.tap("Ask", train="17663")
    y.tap("Give Line Clear")
    x.tap("Repeat", pn=y.spoken_pn())
    order = printed(x.page, "Print the form")
    assert "T/409" in order and "km 41/2, 20 km/h" in order

    y.small_button("Cancel caution 1", reason="Track packed")
    x.tap("Acknowledge caution 1")
    assert not line.section.cautions


def test_both_desks_tell_the_truth_about_a_wrong_line_train(staged):
    line = staged.line("sge")
    line.do("X", do.SendBell("obstruction_danger"))
    line.do("Y", do.Acknowledge("obstruction_danger"))
    line.do("X", do.Suspend("obstruction", "Rail broken", from_="X"))
    x, y = staged.desk("X"), staged.desk("Y")
    x.small_button("Propose single line working", reason="Rail broken")
    y.tap("Accept single line working")
    expect(x.page.locator(".rail")).to_have_text(["Out of use ▶", "◀ Line Closed ▶"])

    x.tap("Ask", train="17663")
    expect(y.page.locator(".bell")).to_contain_text("Line Clear asked for 17663")
    expect(x.page.locator(".bell")).to_have_count(0)
    y.tap("Give Line Clear")
    x.tap("Repeat", pn=y.spoken_pn())
    x.tap("entering the section")
    expect(y.page.locator(".rail")).to_have_text(["Out of use ▶", "17663 in section WRONG LINE ▶"])
    for desk in (x, y):
        expect(desk.page.locator(".instrument .flag.bad").first).to_contain_text("17663 is on the wrong line")
    y.tap("arrived complete")
    x.tap("Repeat", pn=y.spoken_pn())

    x.small_button("Obstruction removed")
    expect(x.report).to_contain_text("Send “Obstruction removed”")
    y.tap("Acknowledge “Obstruction removed”")
    line.do("Y", do.SendBell("obstruction_danger"))
    expect(x.page.locator(".rail").last).to_have_text("◀ Obstructed ▶")


def test_an_engine_opens_communication_on_a_single_line(staged):
    line = staged.line("daido")
    x, y = staged.desk("X"), staged.desk("Y")
    x.other_action("Report a total interruption", reason="Cable cut")
    for sender, receiver, form in ((x, y, "T/B 602"), (y, x, "T/H 602")):
        sender.small_button(form, train="LE1", reason="No communication", printed_serial="A 17")
        expect(sender.report).to_contain_text(f"Issue a written authority on {form}")
        sender.tap("entering the section")
        for words in ("reception signal off", "arrived complete", "reception signal on"):
            receiver.tap(words)
    expect(x.page.get_by_role("button", name="Send a train on T/G 602")).to_be_visible()

    x.small_button("Report communication restored")
    y.tap("Report communication restored")
    assert not line.section.interruption and "action_refused" not in topics(line)
