"""The pages under docs/reference/instruments/ explain every lamp that the state shows, and no other."""

import re
from pathlib import Path

import pytest

from register.section.instruments import INSTRUMENTS
from tests.support.memory import X, line_of

PAGES = sorted((Path(__file__).parents[3] / "docs" / "reference" / "instruments").glob("*.md"))


def instruments_on(page):
    opening = page.read_text(encoding="utf-8").split("\n\n")[1]
    return [name for name in INSTRUMENTS if f"`{name}`" in opening]


def lamps_of(name):
    line = line_of(name, slip_sidings=(X,) if INSTRUMENTS[name].has_sidings else ())
    return {re.sub("_(tgt|tcf)$", "", lamp) for lamp in line.state()["ends"][X]["lamps"]}


def test_every_instrument_has_one_page():
    assert sorted(name for page in PAGES for name in instruments_on(page)) == sorted(INSTRUMENTS)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_page_lists_its_instruments_lamps(page):
    shown = set().union(*map(lamps_of, instruments_on(page)))
    assert set(re.findall(r"`lamps\.(\w+)`", page.read_text(encoding="utf-8"))) == shown
