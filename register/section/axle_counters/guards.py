"""What Line Occupied forbids, when no train explains it."""

from register.engine.precondition import otherwise, precondition
from register.kernel.message import Message, say
from register.section.model.case import Case
from register.section.model.commands import Action


@precondition("instrument_not_normal", rule={lambda c: c.by_telephone: "own_on_panels", otherwise: "line_free"})
def line_shows_free(c: Case[Action]) -> Message | None:
    """The panel does not show Line Occupied. While it is suspended, both ends may instead verify the line clear."""
    fault = c.section.fault(c.line)
    if fault is None or (c.by_telephone and fault.verified_by == set(c.section.layout.stations)):
        return None
    if c.by_telephone:
        return say("The panel shows Line Occupied. Both ends must first verify the section clear for this train.")
    return say("The panel shows Line Occupied. Have the axle counter reset first.")
