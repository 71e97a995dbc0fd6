"""An axle counter is reset at an end that is out of touch, long before the next train needs the line."""

import pytest

from register.catalogue import commands as do
from register.kernel.immutable import replace
from register.section.axle_counters.rules import evaluator
from tests.support.accounts import heard, outcomes
from tests.support.memory import PANELS, UP, line_of


def verified(instrument):
    """The line, the end that co-operates, and the silent end that resets."""
    line = line_of(instrument)
    resets = evaluator(line.section, "X")
    here, which = line.other(resets), "X" if line.section.layout.double_line else None
    line.do(here, do.ReportAxleCounter("Shows occupied", which), do.VerifyClear(11, which))
    line.do(here, heard(do.VerifyClear(22, which)))
    return line, here, resets


@pytest.mark.parametrize("instrument", PANELS)
@pytest.mark.parametrize("wait", [30, 3000])
def test_the_reset_is_presumed_and_counts_once_when_it_is_written_up(instrument, wait):
    line, here, resets = verified(instrument)
    line.do(here, do.PressButton("reset_coop"))
    line.wait(5)
    pressed = line.clock()
    line.wait(wait)
    line.do(here, do.AskLineClear(UP, "passenger"))
    assert not line.section.faults
    assert outcomes(line.write_up(resets, replace(do.PressButton("reset"), at=pressed))) == ["confirms"]
    assert line.state()["ends"][resets]["counters"]["reset"] == 1


@pytest.mark.parametrize("instrument", PANELS)
def test_no_reset_is_presumed_without_this_ends_cooperation(instrument):
    line, here, _ = verified(instrument)
    line.wait(3000)
    assert "instrument_not_normal" in line.refused(here, do.AskLineClear(UP, "passenger"))
