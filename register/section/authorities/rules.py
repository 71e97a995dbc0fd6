"""Written authorities for relief trains, material trains and track machines."""

from datetime import timedelta
from math import ceil
from typing import TypeVar

from register.engine.precondition import otherwise, precondition
from register.engine.step import Facts, Step, Steps
from register.kernel.citation import OWN_RULE, SR, together
from register.kernel.message import Message, say
from register.kernel.vocabulary import Category
from register.section.authorities.commands import (
    AcknowledgeRelief,
    AdviseRelief,
    AuthorityAction,
    IssueAuthority,
    IssueMachineOrder,
)
from register.section.authorities.facts import AuthorityIssued, ReliefAcknowledged, ReliefAdvised
from register.section.axle_counters.guards import line_shows_free
from register.section.emergencies.guards import (
    LOOSE_VEHICLES,
    MAY_BE_FOULED,
    is_obstructed,
    no_parting_alongside,
    no_train_to_examine,
    obstruction_signalled,
    vehicles_are_loose,
)
from register.section.failure.guards import is_spoken_for, means_agreed
from register.section.interruption.guards import WITHOUT_COMMUNICATION, communication_open
from register.section.line_clear.rules import not_leaving_by_the_other_line, not_waiting_at_the_other_end
from register.section.model.case import Case, at_an_end, has_train
from register.section.model.commands import Action
from register.section.model.in_hand import RECEIVED, SENT, About
from register.section.model.movement import Movement
from register.section.model.step import step
from register.section.private_numbers.rules import pn_differs_from_last
from register.section.running.rules import WAY_IS_SAFE, train_not_already_out
from register.section.tokens.guards import no_token_out

RELIEF_FORM = "T/A 602"


# After vehicles break loose, relief waits this much longer than the running time.
TIME_TO_COME_TO_A_STAND = timedelta(minutes=30)
_CATEGORIES: dict[str, Category] = {RELIEF_FORM: "relief", "T/B 602": "light_engine"}


def _for_relief(c: Case[AuthorityAction]) -> bool:
    return c.action.on_form == RELIEF_FORM


def _for_a_machine(c: Case[AuthorityAction]) -> bool:
    return c.action.on_form in ("T/465", "T/A 465", "T/409")


@precondition("not_suspended", rule={_for_a_machine: "suspended_for_machines", otherwise: "suspended_to_enter"})
def suspended_for_the_purpose(c: Case[AuthorityAction]) -> Message | None:
    """Block working is suspended: for an obstruction before relief, for a line block before a material train."""
    cause = "obstruction" if c.action.on_form == RELIEF_FORM else "line_block"
    suspension = c.section.suspension(c.line)
    if suspension is None or cause not in suspension.causes:
        return say(
            "Form {form} needs block working suspended with the cause `{cause}`. Suspend it first.",
            form=c.action.on_form,
            cause=cause,
        )
    return None


@precondition("line_clear_outstanding", rule={obstruction_signalled: "obstruction", otherwise: OWN_RULE})
def no_line_clear_left_standing(c: Case[AuthorityAction]) -> Message | None:
    """Every unused Line Clear on the line has been cancelled."""
    for movement in c.section.on_track(c.line):
        if movement.is_unused_line_clear:
            return say("The Line Clear for {train} has not been cancelled. Cancel it first.", train=movement.train)
    return None


def _in_convoy_with(c: Case[AuthorityAction], ahead: Movement) -> bool:
    """Machines that are to come back follow the one with T/465. Those going through are followed by T/A 465."""
    if ahead.sender != c.station or not ahead.is_going_away or ahead.train == c.action.train:
        return False
    return (ahead.form, c.action.on_form) in {("T/465", "T/409"), ("T/409", "T/409"), ("T/409", "T/A 465")}


def _behind_a_material_train(c: Case[AuthorityAction]) -> bool:
    ahead = c.section.on_track(c.line)
    return not _for_relief(c) and all(m.category == "material" and m.train != c.action.train for m in ahead)


@precondition(
    "authority_outstanding", rule={_behind_a_material_train: SR("15.06.4(c), 15.06.4.1"), otherwise: OWN_RULE}
)
def one_authority_at_a_time(c: Case[AuthorityAction]) -> Message | None:
    """No other written authority is current on the line, but for machines in convoy, or a train that relief is for."""
    for movement in c.section.on_track(c.line):
        to_be_relieved = _for_relief(c) and movement.place != "waiting" and movement.form != RELIEF_FORM
        may_share = movement.basis != "authority" or to_be_relieved or _in_convoy_with(c, movement)
        if movement.train == c.action.train or not may_share:
            return say("{train} is already in hand on this line. Count it out first.", train=movement.train)
    return None


@precondition("block_not_granted", rule=SR("15.06.4, 15.06.4.1"), when=lambda c: c.action.on_form != RELIEF_FORM)
def line_block_in_force(c: Case[AuthorityAction]) -> Message | None:
    """A material train or track machine goes in only under a line block that the other end has granted on that line."""
    if any(block.kind == "line_block" and block.stage == "in_force" for block in c.section.blocks_on(c.line)):
        return None
    return say(
        "No line block is in force on this line. Ask {other} for one, and repeat its Private Number.", other=c.other
    )


@precondition("token_not_inserted", rule="own_on_tokens")
def only_relief_follows_a_token(c: Case[AuthorityAction]) -> Message | None:
    """Only a relief train goes in while a token is out."""
    return None if c.action.on_form == RELIEF_FORM else no_token_out.check(c)


@precondition("previous_train_not_out", rule=together(SR("6.02.6 para 1"), SR("15.06.2.4 para 6")))
def only_relief_follows_a_train(c: Case[AuthorityAction]) -> Message | None:
    """Only a relief train goes into a section that holds a train."""
    for movement in c.section.on_track(c.line):
        if movement.place != "waiting" and c.action.on_form != RELIEF_FORM and not _in_convoy_with(c, movement):
            return say(
                "{train} has not been counted out. Only relief, on {relief_form}, may go in.",
                train=movement.train,
                relief_form=RELIEF_FORM,
            )
    return None


@precondition(
    "section_obstructed",
    rule={vehicles_are_loose: "runaway", is_obstructed: together("obstruction", SR("6.02.6 para 1")), **MAY_BE_FOULED},
)
def only_relief_meets_a_danger(c: Case[AuthorityAction]) -> Message | None:
    """Only a relief train goes in against a danger code, or while a train may have fouled the line."""
    if c.section.obstructions and c.action.on_form != RELIEF_FORM:
        return say(
            "A danger code stands against the section. Only relief, on {relief_form}, may go in.",
            relief_form=RELIEF_FORM,
        )
    return None if c.action.on_form == RELIEF_FORM else no_train_to_examine.check(c) or no_parting_alongside.check(c)


@precondition("relief_too_soon", rule="runaway")
def vehicles_have_come_to_a_stand(c: Case[AuthorityAction]) -> Message | None:
    """After a runaway or a divided train, 30 minutes more than the running time have passed."""
    wait = timedelta(minutes=c.section.layout.running_minutes) + TIME_TO_COME_TO_A_STAND
    since = [danger.since for danger in c.section.obstructions if danger.code in LOOSE_VEHICLES]
    if since and c.clock < max(since) + wait:
        minutes = ceil((max(since) + wait - c.clock) / timedelta(minutes=1))
        return say(
            "The loose vehicles may still be moving. Wait {minutes} min more before sending relief.", minutes=minutes
        )
    return None


@precondition("line_blocked", rule={_for_relief: OWN_RULE, otherwise: SR("15.06.9")})
def no_shunt_granted(c: Case[AuthorityAction]) -> Message | None:
    """No shunting is authorised on the line."""
    for block in c.section.blocks_on(c.line):
        if block.kind != "line_block" and block.stage != "asked":
            return say("{sender} is shunting on this line. That must be given back first.", sender=block.sender)
    return None


@precondition("instrument_not_normal", rule="own_on_panels")
def line_free_or_explained(c: Case[Action]) -> Message | None:
    """The panel does not show Line Occupied, unless by the very train or danger that this one is sent to."""
    explained = c.section.obstructions or any(m.place == "inside" for m in c.section.on_track(c.line))
    return None if explained else line_shows_free.check(c)


@precondition("means_not_agreed", rule=OWN_RULE, when=is_spoken_for)
def means_agreed_for_relief(c: Case[AuthorityAction]) -> Message | None:
    """Relief goes in once both ends have agreed the means. A line block is itself agreed with a Private Number."""
    return means_agreed.check(c) if c.action.on_form == RELIEF_FORM else None


def _line_named(c: Case[AuthorityAction]) -> tuple[str, str]:
    layout = c.section.layout
    named = c.action.from_ and at_an_end(layout, "from", c.action.from_)
    return named if named and layout.double_line else c.station, c.station


def write_authority(c: Case[AuthorityAction]) -> Facts:
    form, row = c.action.on_form, c.section.rows_opened + 1
    serial = (c.end.caution_orders_issued if form == "T/409" else c.end.authorities_issued) + 1
    stated = c.action.category if isinstance(c.action, IssueAuthority) else None
    category = (stated or _CATEGORIES.get(form)) if form in WITHOUT_COMMUNICATION else _CATEGORIES.get(form, "material")
    yield AuthorityIssued(row, c.action.train, serial, form, category, c.line, c.action.reason)


A = TypeVar("A", bound=AuthorityAction)


def into_a_closed_line(command: type[A]) -> Step[Case[A]]:
    return (
        step(command, About[A](lambda c: None, _line_named, needed=False))
        .needing(suspended_for_the_purpose, line_block_in_force, no_line_clear_left_standing, one_authority_at_a_time)
        .needing(not_leaving_by_the_other_line, not_waiting_at_the_other_end, no_shunt_granted)
        .needing(only_relief_follows_a_train, only_relief_follows_a_token, only_relief_meets_a_danger)
        .needing(vehicles_have_come_to_a_stand, *WAY_IS_SAFE)
        # Two rules of that list are met in another way here.
        .without(line_shows_free, means_agreed)
        .needing(line_free_or_explained, means_agreed_for_relief)
        .then(write_authority)
    )


issue_authority = into_a_closed_line(IssueAuthority)


@precondition("out_of_sequence", rule=SR("6.02.6 paras 1, 3"), when=has_train)
def is_relief(c: Case[Action]) -> Message | None:
    """The train holds form T/A 602."""
    return None if c.movement.form == RELIEF_FORM else say("{train} is not a relief train.", train=c.train)


@precondition("out_of_sequence", rule=SR("6.02.6 para 3"), when=has_train)
def relief_was_advised(c: Case[Action]) -> Message | None:
    """X has told Y of the relief."""
    if c.other in c.movement.advised_by:
        return None
    return say("{other} has not advised you of {train}. Wait for that.", other=c.other, train=c.train)


@step(AdviseRelief, SENT).needing(is_relief, train_not_already_out, communication_open, pn_differs_from_last)
def advise_relief(c: Case[AdviseRelief]) -> Facts:
    yield ReliefAdvised(c.movement.id, c.movement.train, at_an_end(c.section.layout, "to", c.action.to), c.pn)


@step(AcknowledgeRelief, RECEIVED).needing(is_relief, train_not_already_out, relief_was_advised, pn_differs_from_last)
def acknowledge_relief(c: Case[AcknowledgeRelief]) -> Facts:
    yield ReliefAcknowledged(c.movement.id, c.movement.train, c.pn)


STEPS: Steps = {
    "issue_authority": issue_authority,
    "issue_machine_order": into_a_closed_line(IssueMachineOrder),
    "advise_relief": advise_relief,
    "acknowledge_relief": acknowledge_relief,
}
