"""A seeded walk through ordinary working and emergencies, by the desk's own buttons."""

import html
import re
from random import Random

import pytest

from api.console.offers import offers
from register.catalogue import commands as do
from register.section.instruments import INSTRUMENTS
from register.section.model.layout import Gate
from tests.api.console.support import Visitor, plans

TURNS = 45
INCIDENTS = (
    do.SendBell("obstruction_danger"),
    do.SendBell("obstruction_removed"),
    do.SendBell("no_tail_lamp"),
    do.SendBell("testing"),
    do.AskCancellation("17663", "Engine failed"),
    do.AdvisePushBack("17663", "Stalled"),
    do.Suspend("link_failure", "No bell"),
    do.AskBlock("shunting", "Attach a van", "LE1"),
    do.AskBlock("line_block", "Renew a rail"),
    do.ReportAxleCounter("No train explains it"),
)


def typed_for(line, code, plan, random):
    """What the station master would hear or read."""
    section = line.section
    named = next((step.get("block") for step in plan if "pn" in step), None)
    held = [section.block(named)] if named else section.movements
    heard = [each.pn_given_to(code) for each in held if each.pn_given_to(code)]
    token = section.token_out.number if section.token_out else random.choice(section.end(code).tokens or [0])
    pn = min(heard, key=lambda pn: pn.repeated).number if heard else 0
    return {
        "train": "17663" if code == "X" else "17664",
        "category": "goods",
        "controller": "Section Controller",
        "reason": "As it happened",
        "means": "block_phone",
        "token": token,
        "pn": random.randint(1, 9999) if plan[0]["type"] == "gate_closed" else pn,
    }


@pytest.mark.parametrize("instrument", INSTRUMENTS)
def test_the_desk_can_always_be_drawn_and_what_it_offers_is_accepted(quick_railway, instrument):
    line, random = quick_railway.line(instrument, controlled=True, gates=(Gate("14", "Y"),)), Random(instrument)
    visitors, opened = {code: Visitor(quick_railway, code) for code in "XY"}, set()
    for _ in range(TURNS):
        line.wait(30)
        if random.random() < 0.25:
            line.attempt(random.choice("XY"), random.choice(INCIDENTS))
        offered = [(code, offer) for code in "XY" for offer in offers(line.section, code, line.clock())]
        code, offer = random.choice([each for each in offered if not each[1].asks] or offered or [("X", None)])
        desk = visitors[code].get(f"/desk/{code}")
        assert desk.status_code == 200
        for link in set(re.findall('data-opens="(.*?)">.*…', desk.text)) - opened:
            assert visitors[code].client.get(html.unescape(link)).status_code == 200
            opened.add(link)
        if offer:
            assert offer.plan in plans(desk)
            typed = typed_for(line, code, offer.plan, random)
            answer = visitors[code].post("/sections/X-Y/actions", offer.plan, **typed)
            assert answer.status_code == 201, (offer.plan, answer.json)

    supervisor = Visitor(quick_railway, "S")
    pages = [
        supervisor.get(path) for path in ("/inbox", "/overview", "/overview/pressing", "/inquiry", "/sections/X-Y")
    ]
    assert {page.status_code for page in (*pages, visitors["X"].get("/desk/X/register"))} == {200}
