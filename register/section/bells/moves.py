"""When the bell steps are due, for `next`."""

from register.kernel.vocabulary import BellCode
from register.section.bells.commands import SendBell
from register.section.model.commands import Action
from register.section.model.movement import Movement
from register.section.model.moves import Move, Side, Turn, When
from register.section.model.state import Section


def bell(by: Side, code: BellCode, when: When = lambda s, m: True) -> Move:
    def due(s: Section, m: Movement, station: str) -> Action | None:
        return SendBell(code, m.train) if when(s, m) and not s.unanswered(station, code) else None

    return Turn(by, due)
