"""Tokens: delivered, inserted, lost, damaged, added and moved. Each is always somewhere on the record."""

from register.engine.precondition import otherwise, precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import BWM_A, GR, OWN_RULE
from register.kernel.message import Message, listed, say
from register.kernel.vocabulary import TOKEN_STATES, UNREAD, token_in_words
from register.section.controls.rules import own_signals_on
from register.section.failure.facts import BlockWorkingSuspended
from register.section.failure.guards import block_working_in_force, not_for_testing
from register.section.line_clear.rules import line_clear_live
from register.section.model.case import Case, at_an_end, has_train, is_waiting
from register.section.model.commands import Action
from register.section.model.in_hand import RECEIVED, SENT, THE_SECTION, About
from register.section.model.movement import Movement
from register.section.model.state import Section
from register.section.model.step import step
from register.section.running.rules import MAY_START, line_clear_obtained, train_complete
from register.section.tokens.commands import (
    AccountForToken,
    AddToken,
    CountTokens,
    DeliverToken,
    InsertToken,
    MoveTokens,
    RemoveToken,
    RepeatToken,
    TokenAction,
)
from register.section.tokens.facts import (
    TokenAccountedFor,
    TokenAdded,
    TokenDelivered,
    TokenInserted,
    TokenNumberRepeated,
    TokenRead,
    TokenRemoved,
    TokensCounted,
    TokensMoved,
)


def _holder(section: Section, token: int) -> str | None:
    return next((end.station for end in section.ends if token in end.tokens), None)


def _drawn_for(c: Case[Action]) -> Movement | None:
    out = c.section.token_out
    return c.section.movement(out.row) if out else None


@precondition("wrong_token", rule=BWM_A("3.16(e), 3.19(a)(iii)"))
def right_class(c: Case[TokenAction]) -> Message | None:
    """The token is of this section's class."""
    own = c.section.layout.token_class
    if c.action.token_class not in (None, own):
        return say(
            "This section's tokens are class {own}. A class {token_class} token belongs elsewhere.",
            own=own,
            token_class=c.action.token_class,
        )
    return None


@precondition("wrong_token", rule=BWM_A("3.16(b)(iv), 3.21"), when=has_train)
def drawn_for_this_train(c: Case[TokenAction]) -> Message | None:
    """The token is the one that was drawn for this train."""
    movement = c.movement
    if movement.token is None:
        return say("No token has been drawn for {train}. Draw one first.", train=movement.train)
    if movement.token != c.action.token:
        return say(
            "Token {token} was drawn for {train}, not {other_token}. Check the token.",
            token=token_in_words(movement.token),
            train=movement.train,
            other_token=c.action.token,
        )
    return None


@precondition("out_of_sequence", rule=OWN_RULE, when=has_train)
def not_yet_delivered(c: Case[Action]) -> Message | None:
    """The token is still with the station master."""
    if c.movement.token_delivered:
        return say("The driver of {train} already has the token.", train=c.movement.train)
    return None


@precondition(
    "wrong_token",
    rule={
        lambda c: c.section.loose_token(c.action.token): BWM_A("8.1(f), 8.2(a), (f)"),
        otherwise: BWM_A("3.19(a)(iii)"),
    },
)
def token_is_out(c: Case[TokenAction]) -> Message | None:
    """The token is the one that is out."""
    out = c.section.token_out
    if out and out.number == c.action.token:
        return None
    if loose := c.section.loose_token(c.action.token):
        return say(
            "Token {number} is recorded as {status}. Keep it for the signal maintainer.",
            number=token_in_words(loose.number),
            status=TOKEN_STATES[loose.status],
        )
    which = say("Token {number} is.", number=token_in_words(out.number)) if out else say("None is.")
    return say("Token {token} is not out on this section. {which} Check the token.", token=c.action.token, which=which)


@precondition("train_not_arrived", rule={is_waiting: "cancellation", otherwise: BWM_A("3.19(a)(i)")}, when=has_train)
def token_is_spent(c: Case[Action]) -> Message | None:
    """The token's train has come out, or will not now run on it."""
    movement = c.movement
    if movement.place == "waiting":
        if movement.cancelling or c.by_telephone or movement.category == "testing":
            return None
        return say(
            "The token is the authority of {train}. Send the train, or ask to cancel first.", train=movement.train
        )
    if movement.place == "inside" and not movement.incomplete_at and not _left_behind(c, movement):
        return say("{train} has not been logged as arrived. Wait for it, and log it first.", train=movement.train)
    return None


def _left_behind(c: Case[Action], movement: Movement) -> bool:
    """The train went without it."""
    return movement.basis == "irregular" and not movement.token_delivered


def _holder_is_here(c: Case[Action]) -> Message | None:
    token = c.section.token_out
    if token and token.at not in (None, c.station):
        return say("The token is at {station}. Leave it to that station.", station=token.at)
    return None


@precondition("wrong_station", rule=GR("14.12(2)(b), (c)"))
def token_is_here(c: Case[Action]) -> Message | None:
    """The token goes into the instrument of the station that has it."""
    return _holder_is_here(c)


@precondition("wrong_token", rule=BWM_A("8.2(a)"))
def token_never_lost(c: Case[Action]) -> Message | None:
    """A token that was reported lost is not inserted, even if it is found."""
    if (token := c.section.token_out) and token.reported_lost:
        return say(
            "Token {token} was reported lost. If it is found, secure it for the signal maintainer.",
            token=token_in_words(token.number),
        )
    return None


@precondition("wrong_station", rule=OWN_RULE)
def token_in_hand(c: Case[AccountForToken]) -> Message | None:
    """A token is secured, or found damaged, only by the station that has it."""
    token = c.section.token_out
    if token is None or token.number != c.action.token or c.action.as_ == "lost" or token.reported_lost:
        return None
    if token.at is None:
        return say(
            "Token {token} is with the train in the section. Wait until it comes out.",
            token=token_in_words(token.number),
        )
    return _holder_is_here(c)


@precondition("not_suspended", rule=BWM_A("8.1(f), (l)"))
def token_working_suspended(c: Case[AccountForToken]) -> Message | None:
    """Token working is suspended, unless a lost token has merely been found."""
    loose = c.section.loose_token(c.action.token)
    if c.section.suspensions or (loose and loose.status == "lost"):
        return None
    return say("A token that is lost or damaged suspends token working. Suspend it first.")


@precondition("wrong_token", rule=OWN_RULE)
def token_unaccounted(c: Case[AccountForToken]) -> Message | None:
    """The token is the one that is out, or one that was lost and is now found."""
    loose = c.section.loose_token(c.action.token)
    if loose and (loose.status == "out" or (loose.status == "lost" and c.action.as_ != "lost")):
        return None
    return say("Token {token} is neither out nor lost. Check the token.", token=c.action.token)


@precondition(
    "instrument_not_normal", rule={lambda c: isinstance(c.action, MoveTokens): BWM_A("7.7(e)"), otherwise: OWN_RULE}
)
def instruments_at_rest(c: Case[Action]) -> Message | None:
    """The maintainer handles tokens at Line Closed, or while token working is suspended."""
    if not c.section.suspensions and any(end.handle != "line_closed" for end in c.section.ends):
        return say("The instruments are not at Line Closed. Wait until the section is closed.")
    return None


@precondition("wrong_token", rule=OWN_RULE)
def token_not_in_use(c: Case[AddToken]) -> Message | None:
    """A token that is added is in neither instrument, and is not out for a train."""
    at_an_end(c.section.layout, "to", c.action.to)
    if holder := _holder(c.section, c.action.token):
        return say("Token {token} is already in the instrument at {holder}.", token=c.action.token, holder=holder)
    out = c.section.token_out
    if out and out.number == c.action.token:
        return say(
            "Token {number} is out. The station master must insert it, or account for it.",
            number=token_in_words(out.number),
        )
    return None


@precondition("wrong_token", rule=OWN_RULE)
def token_removable(c: Case[RemoveToken]) -> Message | None:
    """A token that is removed is in an instrument, or in safe custody."""
    loose = c.section.loose_token(c.action.token)
    if _holder(c.section, c.action.token) or (loose and loose.status not in ("out", c.action.as_)):
        return None
    return say("Token {token} is in neither instrument, nor in safe custody. Check the token.", token=c.action.token)


@precondition("wrong_token", rule=OWN_RULE)
def tokens_at_the_other_end(c: Case[MoveTokens]) -> Message | None:
    """The tokens that are moved are in the other instrument."""
    source = c.section.end(c.section.layout.other(at_an_end(c.section.layout, "to", c.action.to)))
    if missing := [token for token in c.action.tokens if token not in source.tokens]:
        return say(
            "The instrument at {station} does not hold token {missing}.",
            station=source.station,
            missing=listed(missing),
        )
    return None


@step(DeliverToken, SENT).needing(
    block_working_in_force,
    line_clear_obtained,
    not_for_testing,
    line_clear_live,
    *MAY_START,
    drawn_for_this_train,
    right_class,
    not_yet_delivered,
)
def deliver(c: Case[DeliverToken]) -> Facts:
    yield TokenDelivered(c.movement.id, c.movement.train, c.action.token, c.action.memo)


@step(RepeatToken, RECEIVED).needing(
    *(each.citing(BWM_A("3.2(A) steps 16, 17")) for each in (drawn_for_this_train, right_class))
)
def repeat(c: Case[RepeatToken]) -> Facts:
    yield TokenNumberRepeated(c.movement.id, c.movement.train, c.action.token)


def _row_and_train(c: Case[InsertToken | AccountForToken]) -> tuple[int | None, str | None]:
    """Those of the train that the token was drawn for, even if it has been counted out."""
    loose = c.section.loose_token(c.action.token)
    row = loose.row if loose else None
    trains = {past.row: past.train for past in c.section.last_trains} | {m.id: m.train for m in c.section.movements}
    return row, trains.get(row or 0)


DRAWN_FOR = About(_drawn_for, needed=False)


@step(InsertToken, DRAWN_FOR).needing(
    token_is_out,
    token_never_lost,
    right_class,
    token_is_spent,
    train_complete.citing(BWM_A("3.19(a)(i)")),
    token_is_here,
    own_signals_on.citing({is_waiting: OWN_RULE, otherwise: BWM_A("3.19(a)(ii)")}),
)
def insert(c: Case[InsertToken]) -> Facts:
    yield TokenInserted(*_row_and_train(c), c.action.token, len(c.end.tokens) + 1)


@step(AccountForToken, THE_SECTION).needing(token_working_suspended, token_unaccounted, token_in_hand)
def account(c: Case[AccountForToken]) -> Facts:
    token, status = c.action.token, c.action.as_
    yield TokenAccountedFor(*_row_and_train(c), token, status, c.action.reason)
    # Whatever suspended it, a token that is kept out of the instruments needs the maintainer (BWM A 8.10(a)).
    awaited = all(suspension.awaits_certificate for suspension in c.section.suspensions)
    if not awaited and c.section.token_out == c.section.loose_token(token):
        cause = "token_lost" if status == "lost" else "instrument_failure"
        yield BlockWorkingSuspended(
            c.section.layout.stations,
            cause,
            say("Token {token} is {status}", token=token, status=TOKEN_STATES[status]),
            needs_certificate=True,
        )


@step(AddToken, THE_SECTION).needing(instruments_at_rest, token_not_in_use)
def add(c: Case[AddToken]) -> Facts:
    balance = len(c.section.end(c.action.to).tokens) + 1
    yield TokenAdded(c.action.token, c.action.to, c.action.reason, balance)


@step(RemoveToken, THE_SECTION).needing(instruments_at_rest, token_removable)
def remove(c: Case[RemoveToken]) -> Facts:
    holder = _holder(c.section, c.action.token)
    balance = len(c.section.end(holder).tokens) - 1 if holder else None
    yield TokenRemoved(c.action.token, c.action.as_, c.action.reason, holder, balance)


@step(MoveTokens, THE_SECTION).needing(instruments_at_rest, tokens_at_the_other_end)
def move(c: Case[MoveTokens]) -> Facts:
    tokens = tuple(sorted(set(c.action.tokens)))
    yield TokensMoved(tokens, c.action.to, c.action.reason, len(c.section.end(c.action.to).tokens) + len(tokens))


@precondition("token_not_inserted", rule=OWN_RULE)
def none_counted_is_out(c: Case[CountTokens]) -> Message | None:
    """The tokens that are counted do not include the one that is out."""
    if (out := c.section.token_out) and out.number in c.action.tokens:
        return say(
            "Token {token} is out. If it is back in the instrument, log that first.", token=token_in_words(out.number)
        )
    # One that has come in unread is still on record in the instrument that it left.
    brought = out and (out.number, out.at) == (UNREAD, c.station)
    if brought and (tokens := [each for each in c.action.tokens if each in c.section.end(c.other).tokens]):
        return say("Token {token} is out. If it is back in the instrument, log that first.", token=tokens[0])
    return None


@step(CountTokens, THE_SECTION).needing(none_counted_is_out)
def count(c: Case[CountTokens]) -> Facts:
    held, counted = set(c.end.tokens), set(c.action.tokens)
    missing, movement = sorted(held - counted), _drawn_for(c)
    # While an unread token is out from here, the only one that is missing is that one.
    is_read = len(missing) == 1 and movement is not None and (movement.token, movement.sender) == (UNREAD, c.station)
    yield TokensCounted(tuple(sorted(counted)), () if is_read else tuple(missing), tuple(sorted(counted - held)))
    if is_read and movement:
        yield TokenRead(movement.id, movement.train, missing[0])


def token_read(section: Section, action: Action) -> TokenRead | None:
    """The first step that names the token which was presumed drawn tells its number, if that could have been drawn."""
    if not (
        isinstance(action, TokenAction | AccountForToken) and action.token and (unread := section.loose_token(UNREAD))
    ):
        return None
    movement, holder = section.movement(unread.row), _holder(section, action.token)
    if holder is None or (movement and holder != movement.sender):
        return None
    return TokenRead(unread.row, movement.train if movement else None, action.token)


STEPS: Steps = {
    "count_tokens": count,
    "deliver_token": deliver,
    "repeat_token": repeat,
    "insert_token": insert,
    "account_for_token": account,
    "add_token": add,
    "remove_token": remove,
    "move_tokens": move,
}
