"""When the Private Numbers for relief are due, for `next`."""

from register.section.authorities.commands import AcknowledgeRelief, AdviseRelief
from register.section.authorities.rules import RELIEF_FORM
from register.section.model.movement import Movement
from register.section.model.moves import X, Y, move


def _awaits(movement: Movement, station: str) -> bool:
    return movement.form == RELIEF_FORM and movement.place == "waiting" and station not in movement.advised_by


ADVISE_RELIEF = (
    move(X, lambda m: AdviseRelief(m.train, m.sender), lambda s, m: _awaits(m, m.sender)),
    move(Y, lambda m: AcknowledgeRelief(m.train), lambda s, m: _awaits(m, m.receiver)),
)
