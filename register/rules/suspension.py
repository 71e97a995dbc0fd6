"""Suspending block working, agreeing a means of communication, and resuming."""

from typing import Any

from register.kernel.vocabulary import BLOCK_NAMES, DANGER_CODES
from register.rules.case import Case
from register.rules.controls import BLOCKING_CAUSES, not_obstructed
from register.rules.emergencies import void_unused
from register.rules.precondition import precondition
from register.rules.step import THE_SECTION, Facts, step
from register.section import commands as do
from register.section import facts as f
from register.section.movement import Movement
from register.section.state import Suspension

# From any other cause, the station masters resume by themselves (BWM A 8.10(a)).
NEED_CERTIFICATE = frozenset({"instrument_failure", "token_lost", "maintenance", "handle_locked"})


def _suspensions(c: Case[Any]) -> list[Suspension]:
    lines = c.lines
    return [suspension for suspension in c.section.suspensions if suspension.line in lines]


def _lines(suspensions: list[Suspension]) -> tuple[str, ...]:
    return tuple(suspension.line for suspension in suspensions)


def _blocked(c: Case[Any]) -> list[Suspension]:
    return [suspension for suspension in _suspensions(c) if suspension.causes & BLOCKING_CAUSES]


def _in_hand(c: Case[Any]) -> list[Movement]:
    lines = _lines(_suspensions(c))
    return [movement for movement in c.section.movements if movement.line in lines]


@precondition("not_suspended", rule="suspension")
def is_suspended(c: Case[Any]) -> str | None:
    """Block working is suspended."""
    return None if _suspensions(c) else "Block working is not suspended. Work by the instruments."


@precondition("means_not_agreed", rule="paper_line_clear")
def matches_offer(c: Case[do.AgreeMeans]) -> str | None:
    """The means is the one that the other end offered."""
    for suspension in _suspensions(c):
        if suspension.offer and suspension.offer[0] == c.other and suspension.offer[1] != c.action.means:
            return f"{c.other} offered {suspension.offer[1]}. Accept that, or ask it to offer another."
    return None


@precondition("not_certified", rule="resumption")
def certified(c: Case[Any]) -> str | None:
    """After a fault in the equipment, the maintainer has certified it."""
    if any(suspension.awaits_certificate for suspension in _suspensions(c)):
        return "The instruments have not been certified. Wait for the signal maintainer."
    return None


@precondition("previous_train_not_out", rule="resumption")
def every_train_counted_out(c: Case[Any]) -> str | None:
    """Every train that entered has been counted out."""
    for movement in _in_hand(c):
        if movement.place != "waiting":
            return f"{movement.train} has not been counted out. Report its arrival or return first."
    return None


@precondition("line_clear_outstanding", rule="resumption")
def no_authority_standing(c: Case[Any]) -> str | None:
    """No Line Clear or written authority is unused."""
    for movement in _in_hand(c):
        if movement.place == "waiting" and movement.stage != "asked":
            return f"{movement.train} may still leave {movement.sender}. Send it, or cancel that first."
    return None


@precondition("token_not_inserted", rule="resumption")
def no_token_out(c: Case[Any]) -> str | None:
    """The token that was out is in an instrument, or accounted for."""
    if token := c.section.token_out:
        remedy = "Insert it, or account for it" if c.section.suspensions else "Insert it"
        return f"Token {token.number} is out. {remedy} first."
    return None


@precondition("line_blocked", rule="blocked_section")
def blocks_given_back(c: Case[Any]) -> str | None:
    """Every block on the line has been given back."""
    for suspension in _suspensions(c):
        for block in c.section.blocks_on(suspension.line):
            if block.stage != "asked":
                return f"{block.sender} holds the line for {BLOCK_NAMES[block.kind]}. It must be given back first."
    return None


@precondition("out_of_sequence", rule="blocked_section")
def blocked_and_failed(c: Case[Any]) -> str | None:
    """The line is blocked, and the suspension has another cause too."""
    blocked = _blocked(c)
    if _suspensions(c) and not blocked:
        return "The line is not blocked. Go on working by telephone and ticket."
    if any(suspension.causes <= BLOCKING_CAUSES for suspension in blocked):
        return "Nothing else keeps block working suspended. Resume it instead."
    return None


@step(THE_SECTION)
def suspend(c: Case[do.Suspend]) -> Facts:
    cause, reason = c.action.cause, c.action.reason
    yield f.BlockWorkingSuspended(c.lines, cause, reason, cause in NEED_CERTIFICATE)
    if cause in BLOCKING_CAUSES:
        yield from void_unused(c.section, c.lines, reason)


@step(THE_SECTION, is_suspended, matches_offer)
def agree_means(c: Case[do.AgreeMeans]) -> Facts:
    means, last_trains = c.action.means, c.section.last_trains
    agreed = [x for x in _suspensions(c) if x.means == means or x.offer == (c.other, means)]
    if offered := [x for x in _suspensions(c) if x not in agreed]:
        yield f.MeansOffered(_lines(offered), means, last_trains)
    if agreed:
        yield f.MeansAgreed(_lines(agreed), means, last_trains)


@step(
    THE_SECTION,
    is_suspended,
    blocked_and_failed,
    not_obstructed,
    every_train_counted_out,
    no_authority_standing,
    blocks_given_back,
)
def report_line_free(c: Case[do.ReportLineFree]) -> Facts:
    yield f.LineReportedFree(_lines(_blocked(c)))
    if by_both := [suspension for suspension in _blocked(c) if c.other in suspension.reported_free]:
        yield f.SuspensionEased(_lines(by_both), tuple(sorted(BLOCKING_CAUSES)))


@step(THE_SECTION, is_suspended)
def certify(c: Case[do.Certify]) -> Facts:
    yield f.InstrumentsCertified(_lines(_suspensions(c)), c.action.reason)


@step(
    THE_SECTION,
    is_suspended,
    certified,
    every_train_counted_out,
    no_authority_standing,
    no_token_out,
    blocks_given_back,
)
def resume(c: Case[do.Resume]) -> Facts:
    yield f.ResumptionAgreed(_lines(_suspensions(c)))
    if by_both := [suspension for suspension in _suspensions(c) if c.other in suspension.resuming]:
        yield f.BlockWorkingResumed(_lines(by_both))
        for bell in c.section.bells:
            if bell.code not in DANGER_CODES and not (c.section.movement(bell.row) or c.section.block(bell.row)):
                yield f.BellSignalLapsed(bell.row, bell.train, bell.code, bell.sender, "overtaken")


@precondition("out_of_sequence", rule="testing")
def under_test(c: Case[Any]) -> str | None:
    """Testing signals have been exchanged."""
    return None if c.section.under_test else "Testing signals have not been exchanged. Begin with those."


@precondition("line_clear_outstanding", rule="testing")
def test_line_clear_cancelled(c: Case[do.RecordTest]) -> str | None:
    """Before a test is passed, the Line Clear taken for it has been cancelled."""
    if c.action.result == "ok" and any(movement.category == "testing" for movement in c.section.movements):
        return "The Line Clear taken for the test still stands. Cancel it first."
    return None


@step(THE_SECTION, under_test, test_line_clear_cancelled)
def record_test(c: Case[do.RecordTest]) -> Facts:
    yield f.InstrumentsTested(c.action.result, c.action.reason)
    if c.action.result == "failed":
        yield f.BlockWorkingSuspended(c.lines, "instrument_failure", c.action.reason, needs_certificate=True)


STEPS = {
    "suspend": suspend,
    "agree_means": agree_means,
    "report_line_free": report_line_free,
    "certify": certify,
    "resume": resume,
    "record_test": record_test,
}
