"""Working trains with no communication, on double line (SR 6.02.3) and on single line (SR 6.02.4)."""

from datetime import timedelta
from math import ceil

from register.engine.precondition import otherwise, precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import OWN_RULE, SR, together
from register.kernel.message import Message, say
from register.section.authorities.commands import IssueAuthority
from register.section.authorities.rules import issue_authority, write_authority
from register.section.axle_counters.guards import line_shows_free
from register.section.failure.facts import BlockWorkingSuspended
from register.section.interruption.commands import ReportCommunicationRestored, ReportTotalInterruption
from register.section.interruption.facts import (
    CONDITIONAL_TICKETS,
    CommunicationRestored,
    RestorationReported,
    TotalInterruptionReported,
)
from register.section.interruption.guards import WITHOUT_COMMUNICATION
from register.section.line_clear.rules import LINE_FREE, TO_BE_SENT, not_leaving_by_the_other_line
from register.section.model.case import Case
from register.section.model.commands import Action
from register.section.model.in_hand import THE_SECTION
from register.section.model.movement import Movement
from register.section.model.step import step
from register.section.private_numbers.rules import pn_differs_from_last
from register.section.running.rules import WAY_IS_SAFE
from register.section.running_lines.guards import section_open
from register.section.tokens.guards import no_token_out

INTERVAL = timedelta(minutes=30)


def _is_one_line(c: Case[Action]) -> bool:
    """The single line's rules also hold during single line working (the note to SR 6.02.4 para 1)."""
    return not c.section.layout.double_line or c.section.shared_line is not None


def _follows(c: Case[IssueAuthority], ahead: Movement) -> bool:
    if ahead.sender != c.station or not ahead.is_going_away:
        return False
    return c.action.form == "T/C 602" or (c.action.form in CONDITIONAL_TICKETS and ahead.form in CONDITIONAL_TICKETS)


@precondition("out_of_sequence", rule="interruption")
def is_interrupted(c: Case[Action]) -> Message | None:
    """A total interruption of communications has been reported, and has not ended."""
    return None if c.section.interruption else say("No total interruption stands. Take Line Clear in the usual way.")


@precondition("not_fitted", rule=together(SR("6.02.3 para 3"), SR("6.02.4 paras 1, 4.1, 9")))
def form_suits_the_line(c: Case[IssueAuthority]) -> Message | None:
    """T/C 602 is for a double line, on its right line. T/B, T/G and T/H 602 are for a single line."""
    if _is_one_line(c) and c.action.form == "T/C 602":
        return say("Form T/C 602 is for a double line. Open communication on form T/B 602.")
    if not _is_one_line(c) and (c.action.form != "T/C 602" or c.action.from_ not in (None, c.station)):
        return say("On a double line, each train goes by its own line, on form T/C 602.")
    return None


@precondition(
    "out_of_sequence", rule=SR("6.02.4 paras 5, 9, 15"), when=lambda c: c.section.interruption and _is_one_line(c)
)
def in_its_turn(c: Case[IssueAuthority]) -> Message | None:
    """One engine opens communication. A conditional ticket needs the Line Clear that a train has brought."""
    interruption, form = c.section.interruption, c.action.form
    assert interruption is not None
    ticket = CONDITIONAL_TICKETS[0 if c.section.layout.is_up(c.station) else 1]
    if form == "T/B 602" and interruption.opened_by:
        return say(
            "The engine that {station} sent to open communication has not returned.", station=interruption.opened_by
        )
    if form in CONDITIONAL_TICKETS and form != ticket:
        return say("A conditional ticket from {station} is form {form}.", station=c.station, form=ticket)
    if form == ticket and c.station not in interruption.may_send:
        return say(
            "No conditional Line Clear has come from {other}. Wait for it, or open communication.", other=c.other
        )
    return None


@precondition(
    "previous_train_not_out", rule={_is_one_line: SR("6.02.4 paras 5, 11, 18"), otherwise: "own_on_double_line"}
)
def only_trains_to_follow(c: Case[IssueAuthority]) -> Message | None:
    """The line is clear, but for trains going the same way that this one may follow."""
    for movement in c.section.on_track(c.line):
        if movement.place != "waiting" and (not _follows(c, movement) or movement.train == c.action.train):
            return say("{train} is still in the section. Wait until it comes out complete.", train=movement.train)
    return None


@precondition("authority_outstanding", rule=OWN_RULE)
def none_waiting_to_leave(c: Case[IssueAuthority]) -> Message | None:
    """No other train is waiting to enter the line."""
    for movement in c.section.on_track(c.line):
        if movement.place == "waiting" and (movement.stage != "asked" or movement.train == c.action.train):
            return say(
                "{train} is waiting to leave {sender}. Send it, or cancel that first.",
                train=movement.train,
                sender=movement.sender,
            )
    return None


@precondition("too_soon_behind", rule={_is_one_line: SR("6.02.4 paras 4.4, 18"), otherwise: "interval"})
def interval_has_passed(c: Case[IssueAuthority]) -> Message | None:
    """A train that may be following another leaves 30 minutes after it, or later."""
    interruption, last = c.section.interruption, c.end.last_sent_at
    # On single line, a train that has come the other way since shows that the line was clear.
    crossed = _is_one_line(c) and not any(m.sender == c.station for m in c.section.on_track(c.line))
    latest = [past.sender for past in c.section.last_trains[-1:] if not past.returned]
    if crossed and (c.action.form == "T/B 602" or latest != [c.station]):
        return None
    if interruption and last and c.clock < last + INTERVAL:
        minutes = ceil((last + INTERVAL - c.clock) / timedelta(minutes=1))
        return say("The last train left under 30 minutes ago. Wait {minutes} min more.", minutes=minutes)
    return None


@step(ReportTotalInterruption, THE_SECTION)
def report(c: Case[ReportTotalInterruption]) -> Facts:
    yield TotalInterruptionReported(c.action.reason)
    yield BlockWorkingSuspended(c.section.layout.stations, "no_communication", c.action.reason, needs_certificate=False)


@precondition("previous_train_not_out", rule=OWN_RULE)
def every_train_out(c: Case[Action]) -> Message | None:
    """Every train that entered with no communication has come out complete, and no such authority is unused."""
    for movement in c.section.movements:
        if movement.place == "inside" or movement.form in WITHOUT_COMMUNICATION:
            return say(
                "{train} has not been counted out. Log its arrival, or withdraw its authority, first.",
                train=movement.train,
            )
    return None


@step(ReportCommunicationRestored, THE_SECTION).needing(is_interrupted, every_train_out, pn_differs_from_last)
def report_restored(c: Case[ReportCommunicationRestored]) -> Facts:
    yield RestorationReported(c.end.authorities_issued + 1, c.section.last_trains, c.pn)
    if c.section.interruption and c.other in c.section.interruption.restored_by:
        yield CommunicationRestored()


# With no communication the axle counter says nothing, and nobody can verify the line. The forms warn the driver so.
_without_communication = (
    step(IssueAuthority, TO_BE_SENT)
    .needing(
        section_open, is_interrupted, form_suits_the_line, in_its_turn, only_trains_to_follow, none_waiting_to_leave
    )
    .needing(interval_has_passed, not_leaving_by_the_other_line, no_token_out, *LINE_FREE, *WAY_IS_SAFE)
    .without(line_shows_free)
    .then(write_authority)
)

STEPS: Steps = {
    "report_total_interruption": report,
    "report_communication_restored": report_restored,
    "issue_authority": issue_authority.unless(
        _without_communication, when=lambda c: c.action.form in WITHOUT_COMMUNICATION
    ),
}
