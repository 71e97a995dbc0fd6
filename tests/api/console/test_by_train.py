"""Working by train, at a station between two sections. The taps are counted in Chromium."""

import re

import pytest
from playwright.sync_api import expect

from api.service import Caller
from register.catalogue import commands as do
from register.section.instruments import INSTRUMENTS
from tests.api.console.station import approach, between, book, neighbours_answer, stand
from tests.api.console.support import MARKUP, Visitor, plans, topics, violations

THROUGH = ("17661", MARKUP, ("A", None, -3), ("B", 6, 6), ("C", 14, None))
UP = ("57401", "Up Passenger", ("A", None, -3), ("B", 1, 4), ("C", 14, None))
DOWN = ("57402", "Down Passenger", ("C", None, -3), ("B", 1, 4), ("A", 14, None))
STARTING = ("57411", "Shuttle", ("B", None, 4), ("C", 14, None))


def pn_of(line):
    return str(line.section.movements[-1].numbers[-1].number)


def next_step(desk, train, words, **typed):
    """Takes the train's first step, which must be the one with these words."""
    first = desk.train(train).locator(".step").first
    expect(first).to_contain_text(words)
    pick, step = typed.pop("pick", ""), desk.page.locator(f"#{first.get_attribute('id')}")
    for name, value in typed.items():
        step.locator(f"[name={name}]").fill(value)
    step.locator(".go").filter(has_text=pick).click()
    desk.taps, desk.typed = desk.taps + 1, [*desk.typed, *typed]
    expect(step).to_have_count(0)


def test_a_booked_through_train_takes_five_taps_between_panels(staged):
    rear, ahead = between(staged.railway, "panel", keys_in=False)
    book(staged.railway, THROUGH)
    b = staged.desk("B")
    expect(b.page.locator("#due")).to_contain_text(MARKUP)
    for line in (rear, ahead):
        line.do(line.section.layout.other("B"), do.MoveKey("sm", "in"))
    rear.do("A", do.AskLineClear("17661", "goods"))
    next_step(b, "17661", "Give Line Clear")
    neighbours_answer(rear, holding=do.LogEntry)
    next_step(b, "17661", "Ask C for Line Clear for 17661")
    neighbours_answer(ahead)
    next_step(b, "17661", "Repeat the Private Number", pn=pn_of(ahead))
    neighbours_answer(rear)
    next_step(b, "17661", "reception signal off", pick="Line 2")
    expect(b.page.locator("[data-line='2']")).to_have_text("Set for 17661")
    next_step(b, "17661", "17661 ran through")

    assert (b.taps, b.typed) == (5, ["pn"])
    assert not rear.section.movements and not staged.railway.record.station("B").standing
    assert [(each.place, each.category) for each in ahead.section.movements] == [("inside", "goods")]
    assert "action_refused" not in topics(rear) + topics(ahead)
    expect(b.page.locator("#due")).to_have_count(0)

    b.undo()
    assert [each.place for line in (rear, ahead) for each in line.section.movements] == ["inside", "waiting"]


def test_a_booked_crossing_takes_twenty_taps_between_token_sections(staged):
    west, east = between(staged.railway, "neale_ball")
    book(staged.railway, UP, DOWN)
    b = staged.desk("B")
    for line, train in ((west, "57401"), (east, "57402")):
        line.do(line.section.layout.other("B"), do.AskLineClear(train, "passenger"))
    for words in ("Give Line Clear", "Train Coming From", "reception signal off", "arrived complete", "Line Closed"):
        for line, train, on in ((west, "57401", "Line 2"), (east, "57402", "Line 1")):
            neighbours_answer(line)
            typed = {"token": str(line.section.token_out.number)} if "arrived" in words else {}
            next_step(b, train, words, pick=on if "reception" in words else "", **typed)
    expect(b.page.locator("[data-line]")).to_have_text(["57402 standing", "57401 standing", "Free"])
    for words in ("for Line Clear", "Repeat", "Train Going To", "entering the section", "Line Closed"):
        for line, train in ((east, "57401"), (west, "57402")):
            neighbours_answer(line)
            typed = {"pn": pn_of(line)} if words == "Repeat" else {}
            typed |= {"token": str(line.section.end("B").tokens[0])} if "Going" in words else {}
            next_step(b, train, words, **typed)
    neighbours_answer(west, east)

    assert (b.taps, sorted(b.typed)) == (20, ["pn"] * 2 + ["token"] * 4)
    assert not (west.section.movements or east.section.movements or staged.railway.record.station("B").standing)
    assert "action_refused" not in topics(west) + topics(east)


def test_a_train_that_runs_through_is_recorded_on_both_sections_or_on_neither(quick_railway):
    rear, ahead = between(quick_railway, "panel")
    approach(rear, "17661")
    rear.do("B", do.WorkSignal("reception", "off", "1"))
    ahead.line_clear("17661")
    ahead.follow(lambda section: section.movements[0].lss_off)
    b = Visitor(quick_railway, "B")
    [plan] = [each for each in plans(b.get("/desk/B")) if "section" in each[-1]]
    ahead.do("B", do.WorkSignal("lss", "on"), do.AskCancellation("17661", "Held"))
    assert b.post("/sections/A-B/actions", plan).status_code == 409
    assert rear.section.movements[0].place == "inside"


def test_a_train_that_starts_here_is_picked_and_its_category_is_asked_once(staged):
    _, ahead = between(staged.railway, "daido", keys_in=False)
    book(staged.railway, STARTING, ("57413", None, ("B", None, 30), ("C", 40, None)))
    b = staged.desk("B")
    expect(b.page.locator("[name=category]").last).to_have_value("")
    b.page.locator("summary", has_text="57411").click()
    assert violations(b.page) == []
    b.tap("Ask C for Line Clear for 57411", pick="Goods")
    assert [(each.train, each.category) for each in ahead.section.movements] == [("57411", "goods")]
    b.undo()
    assert not ahead.section.movements and "sm" in ahead.section.end("B").keys_out

    b.page.locator("summary", has_text="57413").click()
    b.page.locator("details", has_text="57413").get_by_role("button", name="Place on a line").click()
    b.record(line="3", category="material")
    next_step(b, "57413", "Ask C")
    assert [(each.train, each.category) for each in ahead.section.movements] == [("57413", "material")]


def test_a_booked_train_is_picked_when_the_station_in_rear_is_on_paper(staged):
    rear, _ = between(staged.railway, "panel")
    staged.railway.service.amend_station(staged.railway.admin, "A", {"on_paper": True})
    book(staged.railway, THROUGH)
    b = staged.desk("B")
    b.page.locator("summary", has_text="17661").click()
    b.tap("A asked for Line Clear for 17661", pick="Passenger")
    next_step(b, "17661", "Give Line Clear")
    assert rear.section.movements[0].stage == "line_clear"


@pytest.mark.parametrize("lines", [(), ("Main", MARKUP[:5])], ids=["no lines", "lines"])
@pytest.mark.parametrize("neighbours", ["A", "AC", "ACDE"])
def test_a_standing_train_is_offered_on_every_section_that_it_can_take(quick_railway, neighbours, lines):
    rear, *_ = (quick_railway.line(kind, x, "B") for x, kind in zip(neighbours, INSTRUMENTS, strict=False))
    quick_railway.service.amend_station(quick_railway.admin, "B", {"lines": lines})
    stand(rear, "G/1 A", lines[0] if lines else None, "goods")
    page = Visitor(quick_railway, "B").get("/desk/B")
    asking = {"type": "ask_line_clear", "train": "G/1 A", "category": "goods"}
    assert plans(page).count([asking]) == (len(neighbours) - 1 or bool(lines))
    assert 'aria-label="Train G/1 A"' in page.text
    assert len(ids := re.findall(' id="(.*?)"', page.text)) == len(set(ids))


def test_a_junction_sends_a_booked_train_its_booked_way_first(staged):
    rear, _ = between(staged.railway, "panel")
    staged.railway.line("daido", "B", "D")
    book(staged.railway, ("17661", None, ("A", None, -9), ("B", -1, 2), ("D", 14, None)))
    stand(rear, "17661", "1")
    b = staged.desk("B")
    expect(b.train("17661").locator(".go .lines")).to_have_text([re.compile("Ask D"), re.compile("Ask C")])
    b.page.locator(".face summary").first.click()
    expect(b.page.locator(".drawing").first).to_be_visible()
    for theme in ("Night", "Day"):
        b.page.get_by_role("button", name=theme).click()
        assert violations(b.page) == []


def test_one_waiting_request_serves_the_desk_and_wakes_on_the_stations_own_events(staged):
    between(staged.railway, "panel")
    b, waits = staged.desk("B"), []
    b.page.on("request", lambda asked: "/live" in asked.url and waits.append(asked))
    b.page.reload()
    expect(b.page.locator(".register")).to_have_count(2)
    assert len(waits) == 1
    staged.railway.service.act_at_station(Caller(staged.railway.tokens["B"]), "B", [do.BlockLine("2", "Wagons")])
    expect(b.page.locator("[data-line='2']")).to_have_text("Blocked", timeout=10_000)  # sooner than a wait ends
