"""Written authorities for relief trains, material trains and track machines."""

from datetime import timedelta
from math import ceil

from register.engine.precondition import precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import BWM_A
from register.kernel.message import Message, say
from register.section.authorities.commands import IssueAuthority
from register.section.authorities.facts import AuthorityIssued
from register.section.emergencies.guards import LOOSE_VEHICLES
from register.section.line_clear.rules import not_leaving_by_the_other_line
from register.section.model.case import Case, at_an_end
from register.section.model.in_hand import THE_SECTION
from register.section.model.movement import Movement
from register.section.model.step import step
from register.section.tokens.guards import no_token_out

RELIEF_FORM = "T/A 602"


# After vehicles break loose, relief waits this much longer than the running time.
TIME_TO_COME_TO_A_STAND = timedelta(minutes=30)


def _line(c: Case[IssueAuthority]) -> str:
    named = c.action.from_ and at_an_end(c.section.layout, "from", c.action.from_)
    return named if named and c.section.layout.double_line else c.station


def _on_the_line(c: Case[IssueAuthority]) -> tuple[Movement, ...]:
    return c.section.on_track(_line(c))


@precondition("not_suspended", rule="blocked_section")
def suspended_for_the_purpose(c: Case[IssueAuthority]) -> Message | None:
    """Block working is suspended: for an obstruction before relief, for a line block before a material train."""
    cause = "obstruction" if c.action.form == RELIEF_FORM else "line_block"
    suspension = c.section.suspension(_line(c))
    if suspension is None or cause not in suspension.causes:
        return say(
            "Form {form} needs block working suspended with the cause `{cause}`. Suspend it first.",
            form=c.action.form,
            cause=cause,
        )
    return None


@precondition("line_clear_outstanding", rule="blocked_section")
def no_line_clear_left_standing(c: Case[IssueAuthority]) -> Message | None:
    """Every unused Line Clear on the line has been cancelled."""
    for movement in _on_the_line(c):
        if movement.is_unused_line_clear:
            return say("The Line Clear for {train} has not been cancelled. Cancel it first.", train=movement.train)
    return None


@precondition("authority_outstanding", rule="blocked_section")
def one_authority_at_a_time(c: Case[IssueAuthority]) -> Message | None:
    """No other written authority is current on the line, and this train is not already in hand."""
    for movement in _on_the_line(c):
        if movement.basis == "authority" or movement.train == c.action.train:
            return say("{train} is already in hand on this line. Count it out first.", train=movement.train)
    return None


@precondition("token_not_inserted", rule=BWM_A("3.15(b)"))
def only_relief_follows_a_token(c: Case[IssueAuthority]) -> Message | None:
    """Only a relief train goes in while a token is out."""
    return None if c.action.form == RELIEF_FORM else no_token_out.check(c)


@precondition("previous_train_not_out", rule="blocked_section")
def only_relief_follows_a_train(c: Case[IssueAuthority]) -> Message | None:
    """Only a relief train goes into a section that holds a train."""
    for movement in _on_the_line(c):
        if movement.place != "waiting" and c.action.form != RELIEF_FORM:
            return say(
                "{train} has not been counted out. Only relief, on {relief_form}, may go in.",
                train=movement.train,
                relief_form=RELIEF_FORM,
            )
    return None


@precondition("section_obstructed", rule="obstruction")
def only_relief_meets_a_danger(c: Case[IssueAuthority]) -> Message | None:
    """Only a relief train goes in against a danger code."""
    if c.section.obstructions and c.action.form != RELIEF_FORM:
        return say(
            "A danger code stands against the section. Only relief, on {relief_form}, may go in.",
            relief_form=RELIEF_FORM,
        )
    return None


@precondition("relief_too_soon", rule="runaway")
def vehicles_have_come_to_a_stand(c: Case[IssueAuthority]) -> Message | None:
    """After a runaway or a divided train, 30 minutes more than the running time have passed."""
    wait = timedelta(minutes=c.section.layout.running_minutes) + TIME_TO_COME_TO_A_STAND
    since = [danger.since for danger in c.section.obstructions if danger.code in LOOSE_VEHICLES]
    if since and c.clock < max(since) + wait:
        minutes = ceil((max(since) + wait - c.clock) / timedelta(minutes=1))
        return say(
            "The loose vehicles may still be moving. Wait {minutes} min more before sending relief.", minutes=minutes
        )
    return None


@precondition("line_blocked", rule="shunting")
def no_shunt_granted(c: Case[IssueAuthority]) -> Message | None:
    """No shunting is authorised on the line."""
    for block in c.section.blocks_on(_line(c)):
        if block.kind != "line_block" and block.stage != "asked":
            return say("{sender} is shunting on this line. That must be given back first.", sender=block.sender)
    return None


@step(IssueAuthority, THE_SECTION).needing(
    suspended_for_the_purpose,
    no_line_clear_left_standing,
    one_authority_at_a_time,
    not_leaving_by_the_other_line,
    only_relief_follows_a_train,
    only_relief_follows_a_token,
    only_relief_meets_a_danger,
    no_shunt_granted,
    vehicles_have_come_to_a_stand,
)
def issue_authority(c: Case[IssueAuthority]) -> Facts:
    asked = c.action
    yield AuthorityIssued(
        c.section.rows_opened + 1,
        asked.train,
        c.end.authorities_issued + 1,
        asked.form,
        "relief" if asked.form == RELIEF_FORM else "material",
        _line(c),
        asked.reason,
    )


STEPS: Steps = {"issue_authority": issue_authority}
