"""What one section of a station forbids on another."""

import pytest

from register.catalogue import commands as do
from tests.support.memory import KINDS, PANELS, MemoryRailway
from tests.support.stations import Junction, is_inside


def two_ways(y, sender):
    return (y.rear, y.ahead, "Z") if sender == "X" else (y.ahead, y.rear, "X")


@pytest.mark.parametrize("failed", [False, True])
@pytest.mark.parametrize(("instrument", "sender"), [(name, sender) for name in KINDS for sender in "XZ"])
def test_a_train_with_no_tail_lamp_is_not_signalled_out_until_it_is_complete_ahead(instrument, sender, failed):
    y = Junction(MemoryRailway(), instrument, lines=())
    rear, ahead, far = two_ways(y, sender)
    if failed:
        rear.fail()
    y.work(rear, "T1", lambda m: m.has_come_out, sender)
    y.work(ahead, "T1", lambda m: is_inside(m) and (instrument in PANELS or "train_entering" in m.signalled), "Y")
    ahead.exchange("Y", "no_tail_lamp", "T1")
    out = do.ReportArrival("T1") if failed else do.SendBell("train_out", "T1")
    if instrument in PANELS and not failed:
        y.work(rear, "T1")
        assert not rear.section.movements
        return
    assert "train_incomplete" in rear.refused("Y", out)
    ahead.do(far, do.LogArrival("T1", False))
    assert "train_incomplete" in rear.refused("Y", out)
    ahead.do(far, do.LogArrival("T1", True))
    assert out in y.work(rear, "T1")


@pytest.mark.parametrize("code", ["running_away", "running_away_right_direction"])
@pytest.mark.parametrize(("instrument", "sender"), [(name, sender) for name in KINDS for sender in "XZ"])
def test_no_line_clear_is_given_towards_a_runaway(instrument, sender, code):
    y = Junction(MemoryRailway(), instrument, lines=())
    rear, ahead, far = two_ways(y, sender)
    if code == "running_away_right_direction" and not rear.section.layout.double_line:
        code = "running_away"
    rear.do(sender, do.SendBell(code, reason="Wagons rolling"))
    ahead.do(far, do.AskLineClear("T1", "goods"))
    assert ahead.refused("Y", do.GiveLineClear("T1")) == ["runaway_approaching"]
    assert ahead.refused(far, do.GiveLineClear("T1", 24, heard=True)) == ["runaway_approaching"]
    assert f"Warn {far}" in ahead.state("Y")["obligations"][0]["message"]
    assert all(each["type"] != "give_line_clear" for each in y.state("Y")["next"])
    rear.do("Y", do.Acknowledge(code))
    rear.exchange("Y", "obstruction_removed")
    ahead.do("Y", do.GiveLineClear("T1"))


def test_vehicles_that_run_away_from_the_station_stop_nothing_behind_it():
    y = Junction(MemoryRailway())
    y.rear.do("Y", do.SendBell("running_away", reason="Wagons rolling"))
    assert y.ahead.agree("T1", "Z")
