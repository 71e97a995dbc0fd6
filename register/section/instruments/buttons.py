"""Buttons that several instruments have."""

from register.engine.precondition import precondition
from register.engine.step import Facts
from register.kernel.citation import OWN_RULE
from register.kernel.message import Message, say
from register.section.controls.commands import PressButton
from register.section.controls.facts import ButtonPressed
from register.section.controls.rules import other_instrument_normal, own_instrument_normal
from register.section.instruments.handles import TO_GIVE
from register.section.line_clear.rules import pn_obtained
from register.section.model.case import Case, has_train
from register.section.model.commands import Action
from register.section.model.in_hand import SENT, THE_SECTION
from register.section.model.step import step


@precondition("out_of_sequence", rule=OWN_RULE, when=has_train)
def not_yet_at_tgt(c: Case[Action]) -> Message | None:
    """Train Going To is pressed once for each Line Clear."""
    return say("The instrument already shows Train Going To.") if c.movement.worked else None


@precondition("block_suspended", rule=OWN_RULE)
def buzzer_in_use(c: Case[PressButton]) -> Message | None:
    """The buzzer's line is not suspended."""
    lines = {"tgt": [c.station], "tcf": [c.other], None: [c.station, c.other]}[c.action.arrow]
    if all(c.section.suspension(line) for line in lines):
        return say("Block working is suspended. Leave the instrument alone, and work by telephone and ticket.")
    return None


def press(c: Case[PressButton]) -> Facts:
    yield ButtonPressed(c.row, c.train, c.action.button)


@step(PressButton, THE_SECTION).needing(buzzer_in_use)
def acknowledge_buzzer(c: Case[PressButton]) -> Facts:
    yield ButtonPressed(None, None, "ackn", c.action.arrow)


press_tgt = (
    step(PressButton, SENT)
    .needing(*TO_GIVE, pn_obtained, not_yet_at_tgt, own_instrument_normal, other_instrument_normal)
    .then(press)
)
