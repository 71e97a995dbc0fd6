"""A past state depends on the events alone, wherever the snapshots fall and whatever the server's clock did."""

import random
from datetime import timedelta

import pytest

from register.catalogue import commands as do
from register.section.evolve import evolve
from register.section.history import as_it_stood
from register.station.duty.commands import HandOver, TakeOver
from register.store import commit
from tests.support.audit import ago, muddle
from tests.support.railway import START

YEAR = 365 * 24 * 3600


@pytest.fixture
def line(quick_railway, monkeypatch):
    """With a snapshot after every commit."""
    monkeypatch.setattr(commit, "SNAPSHOT_EVERY", 1)
    return quick_railway.line("daido")


def stood(line, seconds):
    return line.railway.record.section_at(line.id, START + timedelta(seconds=seconds))


def test_a_backlog_entered_after_a_handover_does_not_bring_the_handover_forward(line):
    line.wait(7200)
    line.railway.duty("Y", HandOver("Y2"))
    line.railway.duty("Y2", TakeOver("ok"))
    line.do("X", do.AskLineClear("17663", "goods", at=ago(line, 6600)))
    past = [stood(line, seconds) for seconds in (3600, 7200)]
    assert [(each.stage("X"), each.end("Y").station_master) for each in past] == [("asked", "Y"), ("asked", "Y2")]


@pytest.mark.parametrize("wrong_by", [YEAR, -20 * YEAR])
def test_an_entry_made_under_a_wrong_clock_spoils_no_other_time(line, wrong_by):
    line.do("X", do.AskLineClear("17663", "goods"))
    line.wait(600)
    line.do("X", do.WithdrawEnquiry("17663"))
    line.wait(wrong_by)
    line.do("Y", do.Note("Seen"))
    line.wait(600 - wrong_by)
    line.despatch("17605")
    assert [stood(line, seconds).stage("X") for seconds in (300, 900, 1200)] == ["asked", "closed", "occupied"]
    assert stood(line, 1200).movements == line.section.movements


@pytest.mark.parametrize("seed", range(4))
def test_in_a_muddled_history_every_snapshot_gives_what_the_whole_stream_does(line, seed):
    muddle(line, seed)
    opening, *later = line.events()
    chance = random.Random(seed)
    for event in chance.sample(later, 40):
        time = event.filed_at + timedelta(seconds=chance.choice([-1, 0, 0, 45]))
        whole = as_it_stood(evolve(None, opening), later, time, through=len(later) + 1)
        assert line.railway.record.section_at(line.id, time) == whole
