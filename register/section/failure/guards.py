"""What a suspension forbids in ordinary working."""

from register.engine.precondition import precondition
from register.kernel.message import Message, say
from register.kernel.vocabulary import Means
from register.section.line_clear.commands import AskLineClear
from register.section.model.case import Case
from register.section.model.commands import Action
from register.section.model.state import Section

# Under these causes of suspension there is no Line Clear by any means (BWM A 8.1(x), (y)).
BLOCKING_CAUSES = frozenset({"line_block", "obstruction"})


def is_closed_to_traffic(section: Section, line: str) -> bool:
    suspension = section.suspension(line)
    return bool(suspension and suspension.causes & BLOCKING_CAUSES)


@precondition("block_suspended", rule="suspension")
def block_working_in_force(c: Case[Action]) -> Message | None:
    """Block working on this line is not suspended."""
    if c.suspended:
        return say("Block working is suspended. Leave the instrument alone, and work by telephone and ticket.")
    return None


@precondition("section_obstructed", rule="blocked_section")
def not_closed_to_traffic(c: Case[Action]) -> Message | None:
    """Block working is not suspended for a line block or an obstruction."""
    if is_closed_to_traffic(c.section, c.line):
        return say("The line is blocked, so there is no Line Clear by any means. Resume once it is free.")
    return None


def means_named(action: Action) -> Means | None:
    return action.means if isinstance(action, AskLineClear) else None


@precondition("means_not_agreed", rule="paper_line_clear")
def means_agreed(c: Case[Action]) -> Message | None:
    """While block working is suspended, both ends have agreed the means, and it is the one used."""
    suspension = c.section.suspension(c.line)
    if suspension is None:
        return None
    if suspension.means is None:
        return say("Block working is suspended. Both ends must first agree a means of communication.")
    if means_named(c.action) not in (None, suspension.means):
        return say("The agreed means is {means}. Use it, or agree another.", means=suspension.means)
    return None


@precondition("out_of_sequence", rule="testing")
def test_begun(c: Case[AskLineClear]) -> Message | None:
    """A Line Clear for testing follows the exchange of Testing signals."""
    if c.action.category == "testing" and not c.section.under_test:
        return say("Testing signals have not been exchanged. Send 'Testing' first.")
    return None
