"""When a token is due to be inserted or accounted for, for `next`."""

from collections.abc import Iterator

from register.section.model.commands import Action
from register.section.model.movement import Movement
from register.section.model.moves import Move, Side, Turn, When
from register.section.model.state import Section
from register.section.tokens.commands import AccountForToken, InsertToken


def insert_token(by: Side, when: When = lambda s, m: True) -> Move:
    def due(s: Section, m: Movement, station: str) -> Action | None:
        token = s.token_out
        return InsertToken(token.number) if token and when(s, m) else None

    return Turn(by, due)


def lost_tokens(section: Section, station: str) -> Iterator[Action]:
    if (token := section.token_out) and token.reported_lost:
        yield AccountForToken(token.number, "lost")
