"""What a station may send about tokens. X sends the train and Y receives it."""

from dataclasses import dataclass
from typing import Annotated, Literal

from register.kernel.message import say
from register.kernel.vocabulary import Limits, StationCode, Text, TokenClass, TokenNumber
from register.section.model.commands import Action, TrainAction


class TokenAction(Action):
    """It names a token that is in someone's hand."""

    token: int
    token_class: TokenClass | None


@dataclass(frozen=True)
class DeliverToken(TrainAction, TokenAction, type="deliver_token", title=say("The token cannot be delivered")):
    """X hands the token to the driver, with a `memo` when there is no pouch."""

    KNOWN_BY = "sight"

    token: TokenNumber
    token_class: TokenClass | None = None
    memo: Text | None = None


@dataclass(frozen=True)
class RepeatToken(TrainAction, TokenAction, type="repeat_token", title=say("The token number cannot be repeated")):
    """Y repeats the number of the token that X drew."""

    token: TokenNumber
    token_class: TokenClass | None = None


@dataclass(frozen=True)
class InsertToken(TokenAction, type="insert_token", title=say("The token cannot be inserted")):
    """Puts the token that is out into this end's instrument."""

    KNOWN_BY = "sight"

    token: TokenNumber
    token_class: TokenClass | None = None


@dataclass(frozen=True)
class AccountForToken(Action, type="account_for_token", title=say("The token cannot be accounted for")):
    """Says what became of a token that cannot go into an instrument."""

    token: TokenNumber
    as_: Literal["secured", "damaged", "lost"]
    reason: Text | None = None


@dataclass(frozen=True)
class AddToken(Action, type="add_token", title=say("The token cannot be added")):
    """The maintainer puts a new, repaired or recovered token into the instrument at `to`."""

    ROLES = ("maintainer",)
    token: TokenNumber
    to: StationCode
    reason: Text


@dataclass(frozen=True)
class RemoveToken(Action, type="remove_token", title=say("The token cannot be removed")):
    """The maintainer takes a token out of use."""

    ROLES = ("maintainer",)
    token: TokenNumber
    as_: Literal["damaged", "lost", "withdrawn"]
    reason: Text


@dataclass(frozen=True)
class MoveTokens(Action, type="move_tokens", title=say("The tokens cannot be moved")):
    """The maintainer balances the instruments by carrying tokens to the one at `to`."""

    ROLES = ("maintainer",)
    tokens: Annotated[tuple[TokenNumber, ...], Limits(1, 200)]
    to: StationCode
    reason: Text


@dataclass(frozen=True)
class CountTokens(Action, type="count_tokens", title=say("The count cannot be recorded")):
    """The tokens that this instrument really holds. The register goes on from that."""

    tokens: Annotated[tuple[TokenNumber, ...], Limits(0, 200)]
