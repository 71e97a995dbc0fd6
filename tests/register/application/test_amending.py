"""A section's settings change, and it goes on from there."""

from itertools import permutations

import pytest

from api.service import Caller
from register.application.setup import NewSection
from register.catalogue import commands as do
from register.kernel.errors import Conflict, Forbidden, Invalid
from register.section.model.layout import Gate
from tests.support.memory import KINDS, MemoryRailway, X, Y


def amend(line, **changes):
    return line.service.amend_section(line.railway.admin, line.id, changes).body


@pytest.mark.parametrize(("old", "new"), list(permutations(KINDS, 2)))
def test_new_instruments_start_as_any_do(old, new):
    line, fresh = MemoryRailway().line(old), MemoryRailway().line(new, keys_in=False)
    line.run("T1")
    amend(line, instrument=new)
    assert line.section.layout == fresh.section.layout and line.state()["ends"] == fresh.state()["ends"]
    for station in (X, Y):
        line.do(station, do.MoveKey("sm", "in"))
    line.run("T2", Y)
    assert line.section.rows_opened == 2 and not line.section.movements


@pytest.mark.parametrize("changes", [{"instrument": "daido"}, {"tokens": {X: (1,), Y: (2,)}}, {"slip_sidings": (X,)}])
def test_the_instruments_change_only_at_line_closed(changes):
    line = MemoryRailway().line("neale_ball")
    line.despatch("T1")
    with pytest.raises(Conflict, match="T1 is in hand") as refusal:
        amend(line, **changes)
    assert refusal.value.code == "section_in_use"
    assert amend(line, running_minutes=4, controlled=True)["running_minutes"] == 4
    line.work("T1")
    assert amend(line, **changes)["controlled"]


def test_other_changes_leave_the_tokens_and_a_repeat_records_nothing():
    line = MemoryRailway().line("neale_ball", gates=(Gate("7", X),))
    line.run("T1")
    ends = line.section.ends
    amend(line, gates=(), instrument="neale_ball")
    version = line.section.version
    amend(line, gates=())
    assert (line.section.ends, line.section.layout.gates, line.section.version) == (ends, (), version)


def test_a_closed_section_lets_its_last_train_out_and_takes_no_other():
    line = MemoryRailway().line("sge")
    line.despatch("T1")
    line.do(Y, do.AskLineClear("T2", "goods"))
    assert amend(line, closed=True)["closed"]
    assert line.refused(X, do.GiveLineClear("T2")) == ["section_closed"]
    line.work("T1")
    assert line.refused(X, do.AskLineClear("T3", "goods")) == ["section_closed"]
    amend(line, closed=False)
    line.run("T3")


def test_a_change_is_checked_as_a_new_section_is():
    line = MemoryRailway().line("sge", gates=(Gate("7", X),))
    with pytest.raises(Invalid, match="no tokens"):
        amend(line, token_class="B")
    with pytest.raises(Forbidden):
        line.service.amend_section(Caller(line.railway.tokens[X]), line.id, {"closed": True})
    line.do(X, do.ReportGateFailure("7", "Boom broken"))
    with pytest.raises(Conflict, match="Gate 7 stands as failed"):
        amend(line, gates=())


def test_a_second_section_between_two_stations_is_warned_of():
    railway = MemoryRailway()
    railway.line("sge")
    [warning] = railway.service.open_section(railway.admin, NewSection((Y, X), "daido")).body["warnings"]
    assert "X-Y already joins Y and X" in warning and "separate track" in warning
