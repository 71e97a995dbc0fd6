"""What temporary single line working forbids in ordinary working."""

from register.engine.precondition import precondition
from register.kernel.message import Message, say
from register.section.model.case import Case, has_train
from register.section.model.commands import Action


@precondition("ticket_required", rule="single_line_ticket", when=lambda c: c.section.shared_line and has_train(c))
def single_line_ticket_issued(c: Case[Action]) -> Message | None:
    """During single line working, a right-line train holds form T/D 602 before its Last Stop Signal comes off."""
    if c.movement.ticket is None and c.movement.category != "testing":
        return say("Single line working is in force. Issue a ticket, on form T/D 602, first.")
    return None
