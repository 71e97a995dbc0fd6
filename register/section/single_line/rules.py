"""Beginning and ending temporary single line working on a double line (SR 6.02.1)."""

from register.engine.precondition import precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import OWN_RULE, SR
from register.kernel.message import Message, say
from register.section.interruption.guards import communication_open
from register.section.line_clear.rules import LINE_FREE, last_train_out
from register.section.model.case import Case, at_an_end
from register.section.model.commands import Action
from register.section.model.in_hand import About
from register.section.model.step import step
from register.section.private_numbers.rules import pn_differs_from_last
from register.section.single_line.commands import AcceptSingleLine, EndSingleLine, ProposeSingleLine
from register.section.single_line.facts import (
    SingleLineAccepted,
    SingleLineEndAgreed,
    SingleLineEnded,
    SingleLineProposed,
)


def _usable_line(c: Case[Action]) -> tuple[str, str]:
    if isinstance(c.action, ProposeSingleLine):
        line = at_an_end(c.section.layout, "from", c.action.from_)
    else:
        line = c.section.single_line.line if c.section.single_line else c.station
    return line, line


@precondition("not_fitted", rule="own_on_single_line")
def is_double_line(c: Case[Action]) -> Message | None:
    """The section is a double line."""
    return None if c.section.layout.double_line else say("This section has only one line.")


@precondition("out_of_sequence", rule="own_on_double_line")
def not_yet_in_force(c: Case[Action]) -> Message | None:
    """Single line working is not already in force."""
    return say("Single line working is already in force.") if c.section.shared_line else None


@precondition("not_suspended", rule="other_line_suspended")
def other_line_out_of_use(c: Case[Action]) -> Message | None:
    """Block working is suspended on the line that is not to be used."""
    other = c.section.layout.other(c.line)
    if c.section.suspension(other):
        return None
    return say("The line from {station} is not suspended. Suspend it first.", station=other)


@precondition("out_of_sequence", rule=SR("6.02.1 paras 7, 8"))
def was_proposed(c: Case[Action]) -> Message | None:
    """The other end has proposed single line working, and awaits the answer."""
    if c.section.single_line and c.section.single_line.proposed_by == c.other:
        return None
    return say("{other} has not proposed single line working. Wait for that, or propose it.", other=c.other)


@precondition("out_of_sequence", rule=OWN_RULE)
def has_something_to_end(c: Case[Action]) -> Message | None:
    """Single line working is in force, or has been proposed."""
    return None if c.section.single_line else say("Single line working is not in force.")


def _changes_the_working(c: Case[Action]) -> bool:
    """A proposal is given up whatever is on the line."""
    return bool(c.section.shared_line if isinstance(c.action, EndSingleLine) else c.section.single_line)


@precondition("previous_train_not_out", rule="change_of_working", when=_changes_the_working)
def usable_line_clear(c: Case[Action]) -> Message | None:
    """Every train that entered the usable line has been counted out."""
    return last_train_out.check(c)


@precondition("line_clear_outstanding", rule="own_on_double_line", when=_changes_the_working)
def no_train_waiting(c: Case[Action]) -> Message | None:
    """No Line Clear that was asked or given under one way of working is left for the other."""
    for movement in c.section.movements:
        if movement.place == "waiting" and (movement.line == c.line or movement.basis == "line_clear"):
            return say(
                "{train} is waiting to leave {sender}. Send it, or cancel that first.",
                train=movement.train,
                sender=movement.sender,
            )
    return None


USABLE = About[Action](lambda c: None, _usable_line, needed=False)
_MAY_BEGIN = (not_yet_in_force, other_line_out_of_use, *LINE_FREE, communication_open, pn_differs_from_last)


@step(ProposeSingleLine, USABLE).needing(is_double_line, *_MAY_BEGIN)
def propose(c: Case[ProposeSingleLine]) -> Facts:
    yield SingleLineProposed(c.line, c.action.means, c.action.reason, c.section.last_trains, c.pn)


@step(AcceptSingleLine, USABLE).needing(was_proposed, *_MAY_BEGIN, usable_line_clear, no_train_waiting)
def accept(c: Case[AcceptSingleLine]) -> Facts:
    yield SingleLineAccepted(c.line, c.pn)


@step(EndSingleLine, USABLE).needing(
    has_something_to_end, usable_line_clear, no_train_waiting, communication_open, pn_differs_from_last
)
def end(c: Case[EndSingleLine]) -> Facts:
    working = c.section.single_line
    assert working is not None
    yield SingleLineEndAgreed(c.action.reason, c.pn)
    if c.other in working.ending or not working.in_force:
        yield SingleLineEnded(working.line)


STEPS: Steps = {"propose_single_line": propose, "accept_single_line": accept, "end_single_line": end}
