"""A danger signal that voids a Line Clear which the silent end may already have taken."""

import pytest

from register.catalogue import commands as do


@pytest.mark.parametrize("instrument", ["panel", "panel_single"])
def test_the_line_does_not_close_until_the_instrument_is_put_back(quick_railway, instrument):
    line = quick_railway.line(instrument)
    line.do("Y", do.AskLineClear("1", "goods", heard=True), do.GiveLineClear("1", 11), do.RepeatPn("1", 11, heard=True))
    line.do("Y", do.SendBell("obstruction_danger", reason="A tree"), do.Acknowledge("obstruction_danger", heard=True))
    line.do("Y", do.AskCancellation("1", "A tree", 22, heard=True), do.Consent("1"))
    assert line.section.movements
    line.do("Y", do.PressButton("cancel"))
    line.wait(300)
    assert not line.section.movements
