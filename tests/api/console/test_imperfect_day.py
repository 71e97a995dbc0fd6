"""One end alone, late entries and mistakes, from the desk."""

import re

import pytest
from playwright.sync_api import expect

from api.console.offers import offers
from register.catalogue import commands as do
from register.section.instruments import INSTRUMENTS
from tests.api.console.support import MARKUP, Visitor, plans, topics

TRAIN = "N-BOX 12/A"


def on_paper(railway, instrument):
    line = railway.line(instrument, keys_in=False)
    railway.service.amend_station(railway.admin, "Y", {"on_paper": True})
    return line


@pytest.mark.parametrize("instrument", INSTRUMENTS)
def test_the_large_buttons_work_a_train_each_way_with_a_neighbour_on_paper(quick_railway, instrument):
    line, x = on_paper(quick_railway, instrument), Visitor(quick_railway, "X")
    for heard, pn in ((None, "024"), (True, "025")):
        plan = next(each.plan for each in offers(line.section, "X", line.clock()) if each.plan[0].get("heard") == heard)
        for _ in range(20):
            assert plan in plans(x.get("/desk/X"))
            given = [each.number for movement in line.section.movements for each in movement.numbers]
            typed = {"train": TRAIN, "category": "goods", "token": 7, "pn": given[0] if given else pn}
            answer = x.post("/sections/X-Y/actions", plan, **typed)
            assert answer.status_code == 201, (plan, answer.json)
            line.wait(30)
            if not line.section.movements:
                break
            plan = next(each.plan for each in offers(line.section, "X", line.clock()) if not each.asks)
    assert [past.sender for past in line.section.last_trains] == ["X", "Y"] and not line.section.movements


def test_a_token_that_was_presumed_drawn_has_no_number_until_it_is_read(staged):
    line, x = on_paper(staged.railway, "neale_ball"), staged.desk("X")
    x.tap("Y asked for Line Clear", train="bcn/e")
    x.tap("Give Line Clear for BCN/E")
    x.tap("Y repeated your Private Number", pn=x.spoken_pn())
    for words in ("Y sent “Is line clear”", "Train Coming From", "Y sent “Train entering", "reception signal off"):
        x.tap(words)
    expect(x.page.locator(".flag")).to_have_text("A token is presumed out. Its number has not been read.")
    expect(x.page.get_by_label("Token number")).to_have_value("")
    x.tap("arrived complete", token="20")
    assert 20 in line.section.end("X").tokens
    expect(x.page.locator("tbody.train td > .whose")).to_have_text(["heard", "presumed"])


def test_a_silent_neighbour_is_spoken_for_and_then_confirms_or_disputes(staged):
    line, x = staged.line("panel"), staged.desk("X")
    x.tap("Ask", train=TRAIN)
    x.page.get_by_text("Y is not recording?").click()
    x.small_button(f"Y gave Line Clear for {TRAIN}", pn="024")
    x.tap("Repeat the Private Number", pn="024")
    x.tap("entering the section")
    x.tap("has arrived complete")
    expect(x.page.locator("tbody.train")).to_contain_text("unconfirmed")

    y = staged.desk("Y")
    expect(y.page.locator(".written")).to_contain_text(f"Y gave Line Clear for {TRAIN} with PN 24")
    y.page.get_by_role("button", name="Confirm", exact=True).click()
    expect(x.page.locator("tbody.train .badge")).to_have_text("confirmed")

    line.do("X", do.AskLineClear("BCN/E", "goods"), do.GiveLineClear("BCN/E", 25, heard=True))
    y.small_button("Dispute", reason=MARKUP)
    expect(x.page.locator("tbody.train").first).to_contain_text("DISPUTED")
    expect(x.page.locator(".register")).to_contain_text(MARKUP)
    assert line.section.movements[0].void and "action_refused" not in topics(line)


def test_a_wrong_tap_is_retracted_and_the_replay_says_whose_word_each_step_is(staged):
    line, x = on_paper(staged.railway, "daido"), staged.desk("X")
    x.tap("Ask Y", train="17663")
    x.tap("Y gave Line Clear", pn="24")
    x.tap("Repeat", pn="24")
    x.tap("Y acknowledged")
    retract = x.page.locator("tbody.train").get_by_role("button", name="Retract")
    expect(retract).to_have_attribute("data-opens", re.compile(rf"\D{line.section.version}(\D|$)"))  # the page lags
    retract.click()
    entries = x.page.locator(".sheet option")
    expect(entries.nth(1)).to_contain_text("Heard: Y acknowledged")
    expect(entries.filter(has_text="Train Coming From")).to_have_count(0)
    x.record(entry=entries.nth(1).get_attribute("value"), reason=MARKUP)
    expect(x.page.locator("tbody.train del")).to_contain_text("Y acknowledged")
    x.tap("Y acknowledged")

    x.page.locator("tbody.train").get_by_role("button", name="Correct").click()
    asking = entries.filter(has_text="asked Line Clear").get_attribute("value")
    x.record(entry=asking, field="category", value="Light engine", reason="Wrong tap")
    expect(x.page.locator("tbody.train th")).to_contain_text("light engine")
    assert "action_refused" not in topics(line)

    page = staged.sign_in("I")
    page.goto(page.url.partition("/as/")[0] + "/as/I/inquiry")
    steps = page.locator("#timeline li")
    expect(steps.filter(has_text="HEARD at").first).to_contain_text("heard by Staff X")
    bylines = steps.filter(has_text="PRESUMED from").locator("small:not(.alarm)")
    expect(bylines.first).to_contain_text("logged by nobody")
    expect(bylines.filter(has_text=re.compile("Staff X|timer"))).to_have_count(0)
    for which, position in ((".struck", "line_closed"), (":not(.struck)", "tcf")):
        page.locator(f"#timeline li{which}").filter(has_text="Train Coming From").click()
        expect(page.locator("#frame figure").last.locator("[data-part='Handle']")).to_have_attribute(
            "data-shows", position
        )


def test_lists_of_tokens_and_trains_are_typed_as_people_write_them(staged):
    line, x = staged.line("neale_ball"), staged.desk("X")
    x.other_action("Count the tokens", tokens="1-3, 5 7")
    assert line.section.end("X").tokens == (1, 2, 3, 5, 7)
    x.tap("Ask", train=TRAIN)
    x.page.get_by_role("button", name="Hand over").click()
    x.record(to="X2", occupied_by=TRAIN.lower(), reason="Long delayed")
    assert staged.railway.record.station("X").handover


def test_only_the_counters_that_are_fitted_can_be_read(quick_railway):
    quick_railway.line("daido"), quick_railway.line("neale_ball", y="Z")
    x = Visitor(quick_railway, "X")
    assert re.findall('option value="([^"]+)"', x.get("/desk/X/forms/X-Y", type="read_counter").text) == ["s1", "s2"]
    assert x.get("/desk/X/forms/X-Z", type="read_counter").status_code == 404


def test_the_heard_tick_is_only_where_it_can_be_used_and_wants_the_private_number(staged):
    staged.line("daido").do("X", do.AskLineClear("17663", "goods"))
    for who, kind, has_tick in (
        ("X", "bell", True),
        ("X", "handle", False),
        ("X", "note", False),
        ("M", "record_test", False),
    ):
        form = Visitor(staged.railway, who).get("/desk/X/forms/X-Y", type=kind)
        assert (form.status_code, 'name="heard"' in form.text) == (200, has_tick)
    x = staged.desk("X")
    x.page.get_by_text("Other actions").click()
    x.page.locator(".menu").get_by_role("button", name="Give Line Clear").click()
    x.page.get_by_label("as I heard it").check()
    expect(x.page.locator(".sheet [name=pn]:invalid")).to_have_count(1)
    x.record(pn="024")
    expect(x.report).to_contain_text("Heard from the other station")
