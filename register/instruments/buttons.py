"""Buttons that several instruments have."""

from typing import Any

from register.instruments.handles import TO_GIVE
from register.rules.case import Case
from register.rules.controls import other_instrument_normal, own_instrument_normal
from register.rules.line_clear import pn_obtained
from register.rules.precondition import precondition
from register.rules.step import THE_SECTION, Facts, step
from register.rules.subjects import SENT
from register.section import commands as do
from register.section import facts as f


@precondition("out_of_sequence", rule="despatch")
def not_yet_at_tgt(c: Case[Any]) -> str | None:
    """Train Going To is pressed once for each Line Clear."""
    return "The instrument already shows Train Going To." if c.movement.worked else None


@precondition("block_suspended", rule="suspension")
def buzzer_in_use(c: Case[do.PressButton]) -> str | None:
    """The buzzer's line is not suspended."""
    lines = {"tgt": [c.station], "tcf": [c.other], None: [c.station, c.other]}[c.action.arrow]
    if all(c.section.suspension(line) for line in lines):
        return "Block working is suspended. Leave the instrument alone, and work by telephone and ticket."
    return None


def press(c: Case[do.PressButton]) -> Facts:
    yield f.ButtonPressed(c.row, c.train, c.action.button)


@step(THE_SECTION, buzzer_in_use)
def acknowledge_buzzer(c: Case[do.PressButton]) -> Facts:
    yield f.ButtonPressed(None, None, "ackn", c.action.arrow)


press_tgt = step(SENT, *TO_GIVE, pn_obtained, not_yet_at_tgt, own_instrument_normal, other_instrument_normal)(press)
