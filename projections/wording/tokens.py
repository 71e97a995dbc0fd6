"""Tokens."""

from projections.wording.declarations import TOKENS, Wording, command, fact, labels
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import joined, say

WORDING: Wording = (
    fact(
        f.TokenDrawn,
        lambda x, _: (
            say("Token {token} (class {token_class}) came out for {train}, leaving {balance}.")
            if x.token
            else say("A class {token_class} token, whose number was not read, came out for {train}, leaving {balance}.")
        ),
    ),
    fact(
        f.TokenDelivered,
        say("{here} handed token {token} to the driver of {train}[, with the memo “{memo}”]."),
        lambda _, page: say("Token {token} delivered with a memo") if page.said else None,
    ),
    fact(
        f.TokenNumberRepeated,
        say("{here} repeated the number of token {token} for {train}."),
        say("Token {token} repeated by {here}"),
    ),
    fact(
        f.TokenInserted,
        say("{here} inserted token {token}[ of {train}], making {balance}."),
        lambda x, page: (
            None if page.before.movement(x.row) else say("Token {token} inserted at {here}, balance {balance}")
        ),
        row="tokens",
    ),
    fact(
        f.TokenAccountedFor,
        say("{here} accounted for token {token}[ of {train}] as {status}[: “{reason}”]."),
        say("Token {token} declared {status} by {here}"),
        row="tokens",
    ),
    fact(
        f.TokenAdded,
        say("{here} added token {token} at {station}, making {balance}: “{reason}”."),
        say("Token {token} added at {station} by {here}, balance {balance}"),
        row="tokens",
    ),
    fact(
        f.TokenRemoved,
        say("{here} removed token {token} as {status}[ from {station}, leaving {balance}]: “{reason}”."),
        say("Token {token} removed as {status} by {here}[, balance {balance} at {station}]"),
        row="tokens",
    ),
    fact(
        f.TokensMoved,
        say("{here} moved tokens {tokens} to {station}, making {balance}: “{reason}”."),
        lambda x, _: say("Tokens {tokens} moved to {station} by {here}, balance {balance}").given(
            tokens=joined(x.tokens, ", ")
        ),
        row="tokens",
    ),
    fact(f.TokenRead, say("The token that was presumed drawn[ for {train}] is number {token}.")),
    fact(
        f.TokensCounted,
        say("{here} counted the tokens in its instrument.[ Missing: {missing}.][ Not in the register: {extra}.]"),
        lambda x, _: say("Tokens counted at {here}, balance {balance}[; missing {missing}][; found {extra}]").given(
            balance=len(x.tokens)
        ),
        row="tokens",
    ),
    command(do.CountTokens, (TOKENS, 8), say("Count the tokens")),
    command(
        do.DeliverToken, (TOKENS, 1), say("Deliver the token"), say("Hand the token {token} to the driver of {train}")
    ),
    command(
        do.RepeatToken,
        (TOKENS, 2),
        say("Repeat the token number"),
        heard=say("{other} repeated the number of token {token}"),
    ),
    command(do.InsertToken, (TOKENS, 3), say("Insert a token"), say("Put the token into the instrument")),
    command(do.AccountForToken, (TOKENS, 4), say("Account for a token")),
    command(do.AddToken, (TOKENS, 5), say("Add a token")),
    command(do.RemoveToken, (TOKENS, 6), say("Remove a token")),
    command(do.MoveTokens, (TOKENS, 7), say("Move tokens")),
    labels(token=say("Token number"), tokens=say("Token numbers"), token_class=say("Token class")),
    labels(memo=say("Memo, if there is no pouch"), as_=say("What became of it")),
)
