"""Resetting a panel's axle counter, with both ends' Private Numbers and co-operation (BWM B 1.4(c)).

The annexure on the double-line panel has no such procedure, so there it is the register's own rule.
"""

from datetime import datetime

from register.engine.precondition import precondition
from register.engine.step import Facts, Steps
from register.kernel.message import Message, listed, say
from register.section.axle_counters.commands import ReportAxleCounter, VerifyClear
from register.section.axle_counters.facts import AxleCounterFaultReported, AxleCounterReset, SectionVerifiedClear
from register.section.controls.commands import PressButton
from register.section.controls.facts import ButtonPressed
from register.section.controls.rules import BUTTON_HELD_FOR, is_held, sm_key_in, step_counter
from register.section.model.case import Case, lines_meant
from register.section.model.commands import Action
from register.section.model.in_hand import THE_SECTION, About, incoming
from register.section.model.state import AxleCounterFault, Section
from register.section.model.step import step
from register.section.private_numbers.rules import pn_differs_from_last


def evaluator(section: Section, line: str) -> str:
    """The end that resets. On double line, each line's is its receiving end."""
    return section.layout.evaluator or section.layout.other(line)


def reset_coop_lit(section: Section, station: str, clock: datetime) -> bool:
    return any(evaluator(section, x.line) == station and is_held(x.cooperation_until, clock) for x in section.faults)


def _faults(c: Case[PressButton | VerifyClear]) -> list[AxleCounterFault]:
    lines = (
        c.section.layout.track(c.line) if isinstance(c.action, PressButton) else lines_meant(c.section.layout, c.action)
    )
    return [fault for fault in c.section.faults if fault.line in lines]


def _lines(c: Case[PressButton | VerifyClear]) -> tuple[str, ...]:
    return tuple(fault.line for fault in _faults(c))


@precondition("out_of_sequence", rule="reset")
def fault_reported(c: Case[PressButton | VerifyClear]) -> Message | None:
    """The line shows occupied with no train to explain it."""
    return (
        None if _faults(c) else say("No false Line Occupied has been reported on this line. There is nothing to reset.")
    )


@precondition("train_in_section", rule="reset")
def last_train_arrived_complete(c: Case[PressButton | VerifyClear]) -> Message | None:
    """Everything that entered has come out complete."""
    for line in _lines(c):
        for held in (*c.section.on_track(line), *c.section.blocks_on(line)):
            if held.place == "inside":
                return say("A train or shunt is in the section, so the indication may be true. Do not reset.")
    return None


@precondition("section_obstructed", rule="reset")
def nothing_loose(c: Case[Action]) -> Message | None:
    """No danger code stands that could explain the indication."""
    if c.section.obstructions:
        return say("The section is obstructed, so the indication may be true. Reset only once that is removed.")
    return None


@precondition("no_private_number", rule="reset")
def both_ends_verified(c: Case[PressButton | VerifyClear]) -> Message | None:
    """Both ends have verified the section clear."""
    missing = sorted({code for x in _faults(c) for code in c.section.layout.stations if code not in x.verified_by})
    return (
        say("{missing} must first verify the section clear, with a Private Number.", missing=listed(missing))
        if missing
        else None
    )


@precondition("wrong_station", rule="reset")
def right_end(c: Case[PressButton]) -> Message | None:
    """The evaluator end resets, and the other end co-operates."""
    resets = evaluator(c.section, c.line)
    if (resets == c.station) != (c.action.button == "reset"):
        return say(
            "{resets} has the reset key, and {other} the co-operation button.",
            resets=resets,
            other=c.section.layout.other(resets),
        )
    return None


@precondition("no_cooperation", rule="reset")
def reset_coop_held(c: Case[PressButton | VerifyClear]) -> Message | None:
    """The other end is pressing Reset Co-op. The register takes a press to last 60 seconds."""
    if all(is_held(fault.cooperation_until, c.clock) for fault in _faults(c)):
        return None
    return say("Reset Co-op is not lit. Ask {other} to press it.", other=c.other)


_CLEAR = (fault_reported, last_train_arrived_complete, nothing_loose)


@step(ReportAxleCounter, THE_SECTION)
def report(c: Case[ReportAxleCounter]) -> Facts:
    yield AxleCounterFaultReported(c.lines, c.action.reason)


@step(VerifyClear, THE_SECTION).needing(*_CLEAR, pn_differs_from_last)
def verify_clear(c: Case[VerifyClear]) -> Facts:
    through = [past.train for past in c.section.last_trains if past.sender in _lines(c)]
    yield SectionVerifiedClear(_lines(c), c.pn, through[-1] if through else None)


@step(PressButton, THE_SECTION).needing(sm_key_in, right_end, *_CLEAR, both_ends_verified)
def reset_coop(c: Case[PressButton]) -> Facts:
    yield ButtonPressed(None, None, "reset_coop", held_until=c.clock + BUTTON_HELD_FOR, lines=_lines(c))


@step(PressButton, About[Action](lambda c: None, incoming, needed=False)).needing(
    sm_key_in, right_end, *_CLEAR, both_ends_verified, reset_coop_held
)
def reset(c: Case[PressButton]) -> Facts:
    yield ButtonPressed(None, None, "reset", lines=_lines(c))
    yield step_counter(c, "reset")
    yield AxleCounterReset(_lines(c))


STEPS: Steps = {
    "report_axle_counter": report,
    "verify_clear": verify_clear,
    "button reset_coop": reset_coop,
    "button reset": reset,
}
