"""Authorities to pass a station's signal at on (GR 5.09, 3.69, 3.70)."""

from register.engine.precondition import precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import GR, OWN_RULE
from register.kernel.message import Message, say
from register.section.model.case import Case, has_train
from register.section.model.commands import Action
from register.section.model.in_hand import SENT, About, incoming, the_train
from register.section.model.movement import Movement
from register.section.model.step import step
from register.section.running.rules import is_expected, train_not_already_out
from register.section.running_lines.claims import gear_ahead_of
from register.section.running_lines.commands import AuthoriseDeparture, AuthoriseReception
from register.section.running_lines.facts import DepartureAuthorised, ReceptionAuthorised
from register.section.running_lines.guards import (
    a_line_is_named,
    no_arrival_in_doubt,
    no_other_is_admitted,
    reception_signals_on,
)


def _coming_in(c: Case[Action]) -> Movement | None:
    return the_train(c, lambda m: m.receiver == c.station or is_expected(c.section, m, c.station))


@precondition("train_not_stopped", rule=GR("5.09(2)"), when=has_train)
def train_has_stopped(c: Case[AuthoriseReception]) -> Message | None:
    """The train stands at the signal. One that is coming back stops there in any case."""
    if c.movement.stopped or c.movement.sender == c.station:
        return None
    return say("{train} has not been logged as stopped at the signal. Log that first.", train=c.train)


@precondition("out_of_sequence", rule=OWN_RULE, when=has_train)
def gear_is_in_its_way(c: Case[AuthoriseDeparture]) -> Message | None:
    """The train waits on a line whose gear is disconnected or defective, and holds no T/369(3b) yet."""
    if gear_ahead_of(c.section, c.movement):
        return None
    return say("{train} needs no T/369(3b). It holds one, or no gear is out of order on its line.", train=c.train)


@precondition("no_line_clear", rule=GR("3.70(3)"), when=has_train)
def has_the_road(c: Case[AuthoriseDeparture]) -> Message | None:
    """The train has Line Clear, or a written authority to enter the section."""
    by_telephone = c.by_telephone and c.movement.has_repeated("line_clear")
    if c.movement.basis == "authority" or (c.movement.is_live and (c.movement.obtained or by_telephone)):
        return None
    return say("{train} has no Line Clear. Obtain it first.", train=c.train)


@step(AuthoriseReception, About(_coming_in, incoming)).needing(
    train_has_stopped,
    train_not_already_out,
    a_line_is_named,
    reception_signals_on,
    no_other_is_admitted,
    no_arrival_in_doubt,
)
def authorise_reception(c: Case[AuthoriseReception]) -> Facts:
    serial = None if c.action.form == "calling_on" else c.end.signal_authorities_issued + 1
    yield ReceptionAuthorised(c.movement.id, c.movement.train, serial, c.action.form, c.action.line, c.action.reason)


@step(AuthoriseDeparture, SENT).needing(gear_is_in_its_way, has_the_road)
def authorise_departure(c: Case[AuthoriseDeparture]) -> Facts:
    gear, serial = gear_ahead_of(c.section, c.movement), c.end.signal_authorities_issued + 1
    names = tuple(each.name for each in gear)
    yield DepartureAuthorised(c.movement.id, c.movement.train, serial, gear[0].line, names, c.action.reason)


STEPS: Steps = {"authorise_reception": authorise_reception, "authorise_departure": authorise_departure}
