"""Whoever follows the compiled script makes a journal that the rules accept whole."""

import html
import json
import re
from itertools import count, zip_longest
from uuid import uuid4

import pytest

from register.catalogue import commands as do
from register.section.instruments import INSTRUMENTS
from register.section.model.layout import Gate
from tests.api.console.support import Visitor, topics
from tests.support.memory import DOUBLE_LINE, KINDS, WITH_SIDINGS


class Device:
    """It takes the first button at each place."""

    def __init__(self, line, who="X"):
        self.line, self.visitor, self.numbers = line, Visitor(line.railway, who), count(101)
        self.fetch()

    def fetch(self):
        self.text = self.visitor.get("/desk/X/script").text
        self.script = json.loads(self.text)
        self.in_hand, fresh = (self.script["sections"][self.line.id][name] for name in ("in_hand", "fresh"))
        self.fresh = {course["sender"]: course for course in fresh}

    def taps(self, course, train, running_line="2"):
        place, pns = course["places"][0], {}
        sender = self.line.section.end(course["sender"] or "X")
        token = self.line.section.token_out.number if self.line.section.token_out else max(sender.tokens, default=0)
        while place["offers"]:
            form = re.search(f'id="{place["offers"][0]}".*?name="plan" value=\'(.*?)\'', self.script["html"], re.S)
            plan = json.loads(html.unescape(form[1]))
            typed = {"train": train, "category": "goods", "line": running_line, "token": token}
            for step in plan:
                _, to, pn = next(lead for lead in place["leads"] if lead[0].items() <= step.items())
                place = course["places"][to]
                if "pn" in step:
                    held = [x.number for m in self.line.section.movements for x in m.numbers]
                    is_repeat = step["type"] == "repeat_pn" and not pn
                    typed["pn"] = held[-1] if is_repeat else pns.setdefault(pn or uuid4(), next(self.numbers))
            yield self.tap(json.loads(json.dumps(plan, ensure_ascii=False).replace("§", train)), **typed)
        assert place["bars"] == []

    def tap(self, plan, **typed):
        self.line.wait(5)
        typed = [[name, str(value)] for name, value in typed.items()]
        tap = {"key": uuid4().hex, "at": self.line.clock().isoformat(), "section": self.line.id}
        return tap | {"plan": json.dumps(plan), "typed": typed}

    def post(self, taps):
        headers = {"X-CSRF-Token": self.visitor.csrf}
        return self.visitor.client.post(f"{self.visitor.home}/desk/X/journal", json=taps, headers=headers)

    def outcomes(self, taps):
        results = [each for own in self.post(list(taps)).json.values() for each in own]
        return {(each["outcome"], *(x["code"] for x in each.get("violations", ()))) for each in results}


@pytest.mark.parametrize("instrument", INSTRUMENTS)
@pytest.mark.parametrize("is_fitted", [False, True], ids=["plain", "with gates, sidings and lines"])
def test_a_train_each_way(quick_railway, instrument, is_fitted):
    fittings = {"gates": (Gate("12", "X"), Gate("14", "Y"))}
    fittings |= {"slip_sidings": ("X",), "catch_sidings": ("X",)} if instrument in WITH_SIDINGS else {}
    line = quick_railway.line(instrument, keys_in=False, **fittings if is_fitted else {})
    if is_fitted:
        quick_railway.service.amend_station(quick_railway.admin, "X", {"lines": ("1", "2")})
    device = Device(line)
    taps = [*device.taps(device.in_hand[0], ""), *device.taps(device.fresh["X"], "17663")]
    taps += device.taps(device.fresh["Y"], "17664")
    if INSTRUMENTS[instrument].has_tokens is False:
        taps += device.taps(device.fresh["X"], "17665")
    assert device.outcomes(taps) == {("recorded",)}
    assert not line.section.movements
    before = len(line.events())
    assert device.outcomes(taps) == {("recorded",)} and len(line.events()) == before


@pytest.mark.parametrize("instrument", KINDS)
@pytest.mark.parametrize("sender", "XY")
def test_a_train_that_was_part_way_through(quick_railway, instrument, sender):
    """Where the neighbour had only a control left to work, that is presumed when the next train is asked for."""
    tokens = (
        {"tokens": {"X": tuple(range(1, 31)), "Y": tuple(range(31, 61))}} if INSTRUMENTS[instrument].has_tokens else {}
    )
    device = Device(line := quick_railway.line(instrument, **tokens))
    for steps in count():
        line.wait(1200)
        line.do(sender, do.AskLineClear(train := f"T{steps}", "goods"))
        taken = count()
        line.follow(lambda section, taken=taken, steps=steps: next(taken) == steps or not section.movements)
        if not line.section.movements:
            break
        device.fetch()
        assert device.outcomes(device.taps(device.in_hand[0], train)) <= {("recorded",)}, steps
        if line.section.movements:
            line.wait(300)
            assert device.outcomes(device.taps(device.fresh[sender], f"N{steps}")) == {("recorded",)}, steps
        assert not line.section.movements, steps


@pytest.mark.parametrize("instrument", DOUBLE_LINE)
def test_two_trains_at_once_on_a_double_line(quick_railway, instrument):
    device = Device(line := quick_railway.line(instrument))
    pairs = zip_longest(device.taps(device.fresh["X"], "17663"), device.taps(device.fresh["Y"], "17664"))
    assert device.outcomes(tap for pair in pairs for tap in pair if tap) == {("recorded",)}
    assert not line.section.movements


@pytest.mark.parametrize("trouble", ["caution", "failure"])
def test_the_script_follows_what_stood_when_the_link_fell(quick_railway, trouble):
    line = quick_railway.line("daido")
    if trouble == "failure":
        line.fail()
    else:
        line.do("X", do.ImposeCaution("km 12", "Rail renewal"))
        line.do("Y", do.AcknowledgeCaution())
    device = Device(line)
    assert device.outcomes([*device.taps(device.fresh["X"], "1"), *device.taps(device.fresh["Y"], "2")]) == {
        ("recorded",)
    }
    assert {"ticket_issued", "caution_order_issued"} & set(topics(line))


def test_the_script_holds_no_private_number(quick_railway):
    line = quick_railway.line("daido")
    line.do("X", do.AskLineClear("17663", "goods"))
    line.do("Y", do.GiveLineClear("17663", pn=8642))
    device = Device(line)
    assert not re.search(r"\b8642\b", device.text + device.visitor.get("/desk/X/offline").text)


def test_a_live_tap_that_is_overtaken_by_its_journal_records_nothing(quick_railway):
    device = Device(line := quick_railway.line("daido"))
    tap = device.tap(plan := [{"type": "note", "text": "Lamp trimmed"}]) | {"live": True}
    assert device.outcomes([tap]) == device.outcomes([tap]) == {("recorded",)}
    assert device.visitor.post("/sections/X-Y/actions", plan, {"Idempotency-Key": tap["key"]}).status_code == 422
    assert topics(line).count("note_made") == 1


def test_a_bad_tap_holds_up_no_other(quick_railway):
    device = Device(quick_railway.line("daido"))
    good = device.tap([{"type": "note", "text": "Lamp trimmed"}])
    bad = [device.tap([{"type": "fly"}]), device.tap([{"type": "note"}]), good | {"key": "1", "section": "P-Q"}]
    assert [each[0]["outcome"] for each in device.post([*bad, good]).json.values()] == [*["invalid"] * 3, "recorded"]
    assert device.post([{"key": 5}]).status_code == 422
