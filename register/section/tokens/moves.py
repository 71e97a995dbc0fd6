"""When a token is due to be inserted, for `next`."""

from register.section.model.commands import Action
from register.section.model.movement import Movement
from register.section.model.moves import Move, Side, Turn, When
from register.section.model.state import Section
from register.section.tokens.commands import InsertToken


def insert_token(by: Side, when: When = lambda s, m: True) -> Move:
    def due(s: Section, m: Movement, station: str) -> Action | None:
        token = s.token_out
        return InsertToken(token.number) if token and when(s, m) else None

    return Turn(by, due)
