"""What a total interruption of communications forbids, and what it lets one end do alone."""

from register.engine.precondition import precondition
from register.kernel.message import Message, say
from register.section.model.case import Case
from register.section.model.commands import Action
from register.section.model.movement import Movement
from register.section.model.state import Section

WITHOUT_COMMUNICATION = ("T/C 602", "T/B 602", "T/G 602", "T/H 602")


@precondition("no_communication", rule="interruption")
def communication_open(c: Case[Action]) -> Message | None:
    """The two ends can speak to each other."""
    if c.section.interruption:
        return say("There is no communication. Send trains on a written authority until both ends report it restored.")
    return None


def ends_unanswered(section: Section, movement: Movement) -> bool:
    """With nobody to tell, a complete arrival counts a train out, and X cancels a Line Clear by itself."""
    token = section.token_out
    return movement.has_come_out or (movement.cancelling and not (token and token.row == movement.id))
