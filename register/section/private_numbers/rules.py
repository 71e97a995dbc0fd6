"""Giving a Private Number, and repeating it."""

from collections.abc import Callable

from register.engine.precondition import Cases, otherwise, precondition
from register.engine.step import Facts
from register.kernel.citation import OWN_RULE
from register.kernel.message import Message, say
from register.kernel.vocabulary import PnPurpose
from register.section.blocks.commands import RepeatBlockPn
from register.section.model.case import Case, is_block_forward_or_back
from register.section.model.commands import Action, GivingAction
from register.section.model.in_hand import EITHER, About, the_train
from register.section.model.movement import PrivateNumber
from register.section.model.step import step
from register.section.private_numbers.commands import RepeatPn
from register.section.private_numbers.facts import PrivateNumberRepeated


def number_heard(c: Case[Action]) -> PrivateNumber | None:
    return c.held.pn_given_to(c.station) if c.held else None


def _given_for(purpose: PnPurpose) -> Callable[[Case[Action]], bool]:
    return lambda c: c.held is not None and (number_heard(c) or c.held.numbers[-1]).purpose == purpose


# The manual has only some numbers repeated. The register has them all.
_REPEATING: Cases = {
    _given_for("line_clear"): "pn_obtained",
    _given_for("cancellation"): "cancellation_pn",
    _given_for("return"): "return_pn",
    is_block_forward_or_back: "block_pn_repeated",
    otherwise: OWN_RULE,
}


@precondition("out_of_sequence", rule=OWN_RULE)
def pn_was_given(c: Case[Action]) -> Message | None:
    """The other end has given the caller a Private Number."""
    if c.held and number_heard(c) is None:
        return say("{other} has given you no Private Number for this. Wait for it.", other=c.other)
    return None


@precondition("wrong_station", rule=_REPEATING)
def not_own_pn(c: Case[Action]) -> Message | None:
    """A Private Number is repeated by the station that was given it."""
    if c.held and c.held.numbers and number_heard(c) is None:
        return say("You gave this Private Number. {other} must repeat it.", other=c.other)
    return None


@precondition("pn_mismatch", rule=_REPEATING)
def pn_matches(c: Case[RepeatPn | RepeatBlockPn]) -> Message | None:
    """The number repeated is the number given."""
    number = number_heard(c)
    if number and number.number != c.action.pn:
        return say("That is not the number that {other} gave. Ask for it to be spoken again.", other=c.other)
    return None


GIVEN_A_PN = About[Action](
    lambda c: (
        the_train(c, lambda m: m.awaits_repeat_by(c.station))
        or the_train(c, lambda m: m.pn_given_to(c.station) is not None)
        or EITHER.find(c)
    )
)
HEARD_RIGHT = (pn_was_given, not_own_pn, pn_matches)


def repeated(c: Case[Action]) -> Facts:
    number = number_heard(c)
    assert c.held is not None and number is not None
    yield PrivateNumberRepeated(c.held.id, c.train, number.purpose, number.number)


repeat_pn = step(RepeatPn, GIVEN_A_PN).needing(*HEARD_RIGHT).then(repeated)


@precondition("pn_same_as_last", rule="private_numbers")
def pn_differs_from_last(c: Case[GivingAction]) -> Message | None:
    """The PN differs from the last that this station gave, to anyone or on this section."""
    pn = c.action.pn
    if pn is not None and pn in (c.circumstances.last_pn, c.end.last_pn):
        return say("That is the same as the last PN given. Cancel it on the sheet and give the next.")
    return None
