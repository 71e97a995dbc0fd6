"""When a Private Number is due to be repeated, for `next`."""

from register.kernel.vocabulary import PnPurpose
from register.section.model.commands import Action
from register.section.model.movement import Movement
from register.section.model.moves import Move, Side, Turn
from register.section.model.state import Section
from register.section.private_numbers.commands import RepeatPn


def repeat_number(by: Side, purpose: PnPurpose) -> Move:
    def due(s: Section, m: Movement, station: str) -> Action | None:
        number = m.pn(purpose)
        if number is None or (
            purpose == "line_clear" and (number.repeated or not (m.is_live or m.basis == "irregular"))
        ):
            return None
        # A consent given by repeating before the instruments failed must be given again to close the line.
        again = s.by_telephone(m) and m.consented and not m.pn("consent")
        return RepeatPn(m.train, number.number) if not number.repeated or again else None

    return Turn(by, due)
