"""Repeating a Private Number. Depending on what it was given for, that also consents or counts a train out."""

from typing import Any

from register.rules.cancellation import line_closed
from register.rules.case import Case
from register.rules.controls import advise, signals_off
from register.rules.precondition import precondition
from register.rules.step import About, Facts, step
from register.rules.subjects import EITHER, the_train
from register.section import commands as do
from register.section import facts as f
from register.section.movement import PrivateNumber


def _given(c: Case[Any]) -> PrivateNumber | None:
    return c.held.pn_given_to(c.station) if c.held else None


def _is_consent(c: Case[Any]) -> bool:
    if isinstance(c.action, do.Consent):
        return True
    number = _given(c)
    return bool(number and number.purpose in ("cancellation", "return") and "consent" not in c.instrument.steps)


@precondition("out_of_sequence", rule="private_numbers")
def pn_was_given(c: Case[Any]) -> str | None:
    """The other end has given the caller a Private Number."""
    if c.held and _given(c) is None:
        return f"{c.other} has given you no Private Number for this. Wait for it."
    return None


@precondition("wrong_station", rule="private_numbers")
def not_own_pn(c: Case[Any]) -> str | None:
    """A Private Number is repeated by the station that was given it."""
    if c.held and c.held.numbers and _given(c) is None:
        return f"You gave this Private Number. {c.other} must repeat it."
    return None


@precondition("pn_mismatch", rule="private_numbers")
def pn_matches(c: Case[Any]) -> str | None:
    """The number repeated is the number given."""
    number = _given(c)
    if number and number.number != c.action.pn:
        return f"That is not the number that {c.other} gave. Ask for it to be spoken again."
    return None


@precondition("signals_not_normal", rule="cancellation")
def signals_on_to_consent(c: Case[Any]) -> str | None:
    """Y consents with its signals for this line on."""
    off = signals_off(c.section, c.station, c.movement.line) if _is_consent(c) else []
    return advise(off, "Put it back to on before consenting.")


@precondition("token_not_inserted", rule="paper_line_clear")
def token_safe_to_consent(c: Case[Any]) -> str | None:
    """While suspended, Y consents only once the token that is out is inserted or accounted for."""
    token = c.section.token_out
    if token and c.held and c.suspended and _is_consent(c):
        return f"Token {token.number} is out. It must first be inserted, or accounted for."
    return None


def close_on_consent(c: Case[Any]) -> Facts:
    """Consent alone closes the line where the instruments have no part to play."""
    if c.suspended or not c.movement.worked:
        yield line_closed(c.movement)


GIVEN_A_PN = About(
    lambda c: (
        the_train(c, lambda m: m.awaits_repeat_by(c.station))
        or the_train(c, lambda m: m.pn_given_to(c.station) is not None)
        or EITHER.find(c)
    )
)
HEARD_RIGHT = (pn_was_given, not_own_pn, pn_matches)


def repeated(c: Case[Any]) -> Facts:
    number = _given(c)
    assert c.held is not None and number is not None
    yield f.PrivateNumberRepeated(c.held.id, c.train, number.purpose, number.number)


@step(GIVEN_A_PN, *HEARD_RIGHT, signals_on_to_consent, token_safe_to_consent)
def repeat_pn(c: Case[do.RepeatPn]) -> Facts:
    yield from repeated(c)
    number = _given(c)
    if _is_consent(c):
        yield f.ConsentGiven(c.movement.id, c.movement.train)
        yield from close_on_consent(c)
    elif number and number.purpose == "arrival":
        yield line_closed(c.movement)


STEPS = {"repeat_pn": repeat_pn}
