"""What a suspension forbids in ordinary working."""

from register.engine.precondition import otherwise, precondition
from register.kernel.citation import OWN_RULE
from register.kernel.message import Message, say
from register.kernel.vocabulary import Means
from register.section.line_clear.commands import AskLineClear
from register.section.model.case import Case, has_train
from register.section.model.commands import Action
from register.section.model.state import Section

# Under these causes of suspension there is no Line Clear by any means (BWM A 8.1(x), (y)).
BLOCKING_CAUSES = frozenset({"line_block", "obstruction"})


def is_closed_to_traffic(section: Section, line: str) -> bool:
    suspension = section.suspension(line)
    return bool(suspension and suspension.causes & BLOCKING_CAUSES)


def _line_is_suspended(c: Case[Action]) -> bool:
    return c.section.suspension(c.line) is not None


def _suspended_for_a_line_block(c: Case[Action]) -> bool:
    suspension = c.section.suspension(c.line)
    return suspension is not None and "line_block" in suspension.causes


@precondition("block_suspended", rule={_line_is_suspended: "instruments_unused", otherwise: "wrong_line"})
def block_working_in_force(c: Case[Action]) -> Message | None:
    """Block working on this line is not suspended."""
    if c.by_telephone and not c.section.suspension(c.line):
        return say("This train takes the wrong line. Leave the instrument alone, and work by telephone and ticket.")
    if c.by_telephone:
        return say("Block working is suspended. Leave the instrument alone, and work by telephone and ticket.")
    return None


@precondition("section_obstructed", rule={_suspended_for_a_line_block: "blocked_section", otherwise: "obstructed_line"})
def not_closed_to_traffic(c: Case[Action]) -> Message | None:
    """Block working is not suspended for a line block or an obstruction."""
    if is_closed_to_traffic(c.section, c.line):
        return say("The line is blocked, so there is no Line Clear by any means. Resume once it is free.")
    return None


def means_named(action: Action) -> Means | None:
    return action.means if isinstance(action, AskLineClear) else None


def agreed_means(c: Case[Action]) -> Means | None:
    if suspension := c.section.suspension(c.line):
        return suspension.means
    return c.section.single_line.means if c.section.single_line and c.by_telephone else None


def is_spoken_for(c: Case[Action]) -> bool:
    return bool(c.by_telephone or c.section.suspension(c.line)) and not c.section.interruption


@precondition(
    "means_not_agreed", rule={_line_is_suspended: "means", otherwise: "own_on_double_line"}, when=is_spoken_for
)
def means_agreed(c: Case[Action]) -> Message | None:
    """While block working is suspended, both ends have agreed the means, and it is the one used."""
    if (means := agreed_means(c)) is None:
        return say("Block working is suspended. Both ends must first agree a means of communication.")
    if means_named(c.action) not in (None, means):
        return say("The agreed means is {means}. Use it, or agree another.", means=means)
    return None


@precondition("out_of_sequence", rule="testing")
def test_begun(c: Case[AskLineClear]) -> Message | None:
    """A Line Clear for testing follows the exchange of Testing signals."""
    if c.action.category == "testing" and not c.section.under_test:
        return say("Testing signals have not been exchanged. Send 'Testing' first.")
    return None


@precondition("no_line_clear", rule=OWN_RULE, when=has_train)
def not_for_testing(c: Case[Action]) -> Message | None:
    """A Line Clear taken for testing gives no driver an authority."""
    if c.movement.category == "testing":
        return say("This Line Clear was taken for testing. Cancel it, and ask afresh for a train.")
    return None
