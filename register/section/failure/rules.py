"""Suspending block working, agreeing a means of communication, testing, and resuming."""

from register.engine.precondition import otherwise, precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import OWN_RULE, SR
from register.kernel.message import Message, say
from register.kernel.vocabulary import BLOCK_NAMES, DANGER_CODES
from register.section.bells.facts import BellSignalLapsed
from register.section.emergencies.guards import not_obstructed
from register.section.failure.commands import AgreeMeans, Certify, RecordTest, ReportLineFree, Resume, Suspend
from register.section.failure.facts import (
    BlockWorkingResumed,
    BlockWorkingSuspended,
    InstrumentsCertified,
    InstrumentsTested,
    LineReportedFree,
    MeansAgreed,
    MeansOffered,
    ResumptionAgreed,
    SuspensionEased,
)
from register.section.failure.guards import BLOCKING_CAUSES
from register.section.interruption.guards import communication_open
from register.section.line_clear.rules import void_unused
from register.section.model.case import Case
from register.section.model.commands import Action, LineAction
from register.section.model.in_hand import THE_SECTION
from register.section.model.movement import Movement
from register.section.model.state import Suspension
from register.section.model.step import step
from register.section.tokens.guards import no_token_out


def _suspensions(c: Case[LineAction]) -> list[Suspension]:
    lines = c.lines
    return [suspension for suspension in c.section.suspensions if suspension.line in lines]


def _lines(suspensions: list[Suspension]) -> tuple[str, ...]:
    return tuple(suspension.line for suspension in suspensions)


def _blocked(c: Case[LineAction]) -> list[Suspension]:
    return [suspension for suspension in _suspensions(c) if suspension.causes & BLOCKING_CAUSES]


def _in_hand(c: Case[LineAction]) -> list[Movement]:
    lines = _lines(_suspensions(c))
    return [movement for movement in c.section.movements if movement.line in lines]


@precondition("not_suspended", rule=OWN_RULE)
def is_suspended(c: Case[LineAction]) -> Message | None:
    """Block working is suspended."""
    return None if _suspensions(c) else say("Block working is not suspended. Work by the instruments.")


@precondition("means_not_agreed", rule="means")
def matches_offer(c: Case[AgreeMeans]) -> Message | None:
    """The means is the one that the other end offered."""
    for suspension in _suspensions(c):
        if suspension.offer and suspension.offer[0] == c.other and suspension.offer[1] != c.action.means:
            return say(
                "{other} offered {offer}. Accept that, or ask it to offer another.",
                other=c.other,
                offer=suspension.offer[1],
            )
    return None


@precondition("not_certified", rule="resumption")
def certified(c: Case[LineAction]) -> Message | None:
    """After a fault in the equipment, the maintainer has certified it."""
    if any(suspension.awaits_certificate for suspension in _suspensions(c)):
        return say("The instruments have not been certified. Wait for the signal maintainer.")
    return None


@precondition("previous_train_not_out", rule="resumption")
def every_train_counted_out(c: Case[LineAction]) -> Message | None:
    """Every train that entered has been counted out."""
    for movement in _in_hand(c):
        if movement.place != "waiting":
            return say("{train} has not been counted out. Report its arrival or return first.", train=movement.train)
    return None


@precondition("line_clear_outstanding", rule=OWN_RULE)
def no_authority_standing(c: Case[LineAction]) -> Message | None:
    """No Line Clear or written authority is unused."""
    for movement in _in_hand(c):
        if movement.place == "waiting" and movement.stage != "asked":
            return say(
                "{train} may still leave {sender}. Send it, or cancel that first.",
                train=movement.train,
                sender=movement.sender,
            )
    return None


def _line_block_stands(c: Case[LineAction]) -> bool:
    held = (block for each in _suspensions(c) for block in c.section.blocks_on(each.line) if block.stage != "asked")
    return next(held).kind == "line_block"


@precondition("line_blocked", rule={_line_block_stands: SR("15.06.11"), otherwise: "resumption"})
def blocks_given_back(c: Case[LineAction]) -> Message | None:
    """Every block on the line has been given back."""
    for suspension in _suspensions(c):
        for block in c.section.blocks_on(suspension.line):
            if block.stage != "asked":
                return say(
                    "{sender} holds the line for {kind}. It must be given back first.",
                    sender=block.sender,
                    kind=BLOCK_NAMES[block.kind],
                )
    return None


@precondition("out_of_sequence", rule=OWN_RULE)
def blocked_and_failed(c: Case[LineAction]) -> Message | None:
    """The line is blocked, and the suspension has another cause too."""
    blocked = _blocked(c)
    if _suspensions(c) and not blocked:
        return say("The line is not blocked. Go on working by telephone and ticket.")
    if any(suspension.causes <= BLOCKING_CAUSES for suspension in blocked):
        return say("Nothing else keeps block working suspended. Resume it instead.")
    return None


@precondition("instrument_not_normal", rule="own_on_panels")
def axle_counters_reset(c: Case[LineAction]) -> Message | None:
    """No panel shows Line Occupied with no train to explain it."""
    if any(c.section.fault(suspension.line) for suspension in _suspensions(c)):
        return say("The panel shows Line Occupied. Have the axle counter reset first.")
    return None


@precondition("out_of_sequence", rule="line_out_of_use")
def single_line_ended(c: Case[LineAction]) -> Message | None:
    """The line that is out of use stays so until temporary single line working has ended."""
    if (shared := c.section.shared_line) and any(suspension.line != shared for suspension in _suspensions(c)):
        return say("Single line working is in force. Both ends must end it first.")
    return None


@step(Suspend, THE_SECTION)
def suspend(c: Case[Suspend]) -> Facts:
    cause, reason = c.action.cause, c.action.reason
    yield BlockWorkingSuspended(c.lines, cause, reason, cause in c.instrument.needs_certificate)
    if cause in BLOCKING_CAUSES:
        yield from void_unused(c.section, c.lines, reason)


@step(AgreeMeans, THE_SECTION).needing(is_suspended, communication_open, matches_offer)
def agree_means(c: Case[AgreeMeans]) -> Facts:
    means, last_trains = c.action.means, c.section.last_trains
    agreed = [x for x in _suspensions(c) if x.means == means or x.offer == (c.other, means)]
    if offered := [x for x in _suspensions(c) if x not in agreed]:
        yield MeansOffered(_lines(offered), means, last_trains)
    if agreed:
        yield MeansAgreed(_lines(agreed), means, last_trains)


@step(ReportLineFree, THE_SECTION).needing(
    is_suspended,
    blocked_and_failed,
    communication_open,
    single_line_ended,
    not_obstructed,
    every_train_counted_out,
    no_authority_standing,
    blocks_given_back,
)
def report_line_free(c: Case[ReportLineFree]) -> Facts:
    yield LineReportedFree(_lines(_blocked(c)))
    if by_both := [suspension for suspension in _blocked(c) if c.other in suspension.reported_free]:
        yield SuspensionEased(_lines(by_both), tuple(sorted(BLOCKING_CAUSES)))


@step(Certify, THE_SECTION).needing(is_suspended)
def certify(c: Case[Certify]) -> Facts:
    yield InstrumentsCertified(_lines(_suspensions(c)), c.action.reason)


@step(Resume, THE_SECTION).needing(
    is_suspended,
    communication_open,
    single_line_ended,
    axle_counters_reset,
    certified,
    every_train_counted_out,
    no_authority_standing,
    no_token_out,
    blocks_given_back,
)
def resume(c: Case[Resume]) -> Facts:
    yield ResumptionAgreed(_lines(_suspensions(c)))
    if by_both := [suspension for suspension in _suspensions(c) if c.other in suspension.resuming]:
        yield BlockWorkingResumed(_lines(by_both))
        for bell in c.section.bells:
            if bell.code not in DANGER_CODES and not (c.section.movement(bell.row) or c.section.block(bell.row)):
                yield BellSignalLapsed(bell.row, bell.train, bell.code, bell.sender, "overtaken")


@precondition("out_of_sequence", rule="testing")
def under_test(c: Case[Action]) -> Message | None:
    """Testing signals have been exchanged."""
    return None if c.section.under_test else say("Testing signals have not been exchanged. Begin with those.")


@precondition("line_clear_outstanding", rule="testing")
def test_line_clear_cancelled(c: Case[RecordTest]) -> Message | None:
    """Before a test is passed, the Line Clear taken for it has been cancelled."""
    if c.action.result == "ok" and any(movement.category == "testing" for movement in c.section.movements):
        return say("The Line Clear taken for the test still stands. Cancel it first.")
    return None


@step(RecordTest, THE_SECTION).needing(under_test, test_line_clear_cancelled)
def record_test(c: Case[RecordTest]) -> Facts:
    yield InstrumentsTested(c.action.result, c.action.reason)
    if c.action.result == "failed":
        yield BlockWorkingSuspended(
            c.section.layout.stations, "instrument_failure", c.action.reason, needs_certificate=True
        )


STEPS: Steps = {
    "suspend": suspend,
    "agree_means": agree_means,
    "report_line_free": report_line_free,
    "certify": certify,
    "resume": resume,
    "record_test": record_test,
}
