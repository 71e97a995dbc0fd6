"""What a token that is out forbids."""

from register.engine.precondition import precondition
from register.kernel.message import Message, say
from register.kernel.vocabulary import token_in_words
from register.section.model.case import Case
from register.section.model.commands import Action


@precondition("token_not_inserted", rule="own_on_tokens")
def no_token_out(c: Case[Action]) -> Message | None:
    """The token that was out is in an instrument, or accounted for."""
    if token := c.section.token_out:
        if c.section.suspensions:
            return say(
                "Token {number} is out. Insert it, or account for it first.", number=token_in_words(token.number)
            )
        return say("Token {number} is out. Insert it first.", number=token_in_words(token.number))
    return None
