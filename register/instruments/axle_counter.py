"""Resetting a panel's axle counter, with both ends' Private Numbers and co-operation (BWM B 1.4(c))."""

from datetime import datetime
from typing import Any

from register.instruments.panels import BUTTON_HELD_FOR, is_held
from register.rules.cancellation import step_counter
from register.rules.case import Case
from register.rules.controls import ON_THE_INSTRUMENT, pn_differs_from_last
from register.rules.precondition import listed, precondition
from register.rules.step import THE_SECTION, About, Facts, step
from register.section import commands as do
from register.section import facts as f
from register.section.state import AxleCounterFault, Section

RULE = "BWM B 1.4(c)"


def evaluator(section: Section, line: str) -> str:
    """The end that resets. On double line, each line's is its receiving end."""
    return section.layout.evaluator or section.layout.other(line)


def reset_coop_lit(section: Section, station: str, clock: datetime) -> bool:
    return any(evaluator(section, x.line) == station and is_held(x.cooperation_until, clock) for x in section.faults)


def _faults(c: Case[Any]) -> list[AxleCounterFault]:
    lines = c.section.layout.track(c.line) if isinstance(c.action, do.PressButton) else c.lines
    return [fault for fault in c.section.faults if fault.line in lines]


def _lines(c: Case[Any]) -> tuple[str, ...]:
    return tuple(fault.line for fault in _faults(c))


@precondition("out_of_sequence", rule=RULE)
def fault_reported(c: Case[Any]) -> str | None:
    """The line shows occupied with no train to explain it."""
    return None if _faults(c) else "No false Line Occupied has been reported on this line. There is nothing to reset."


@precondition("train_in_section", rule=RULE)
def last_train_arrived_complete(c: Case[Any]) -> str | None:
    """Everything that entered has come out complete."""
    for line in _lines(c):
        for held in (*c.section.on_track(line), *c.section.blocks_on(line)):
            if held.place == "inside":
                return "A train or shunt is in the section, so the indication may be true. Do not reset."
    return None


@precondition("section_obstructed", rule=RULE)
def nothing_loose(c: Case[Any]) -> str | None:
    """No danger code stands that could explain the indication."""
    if c.section.obstructions:
        return "The section is obstructed, so the indication may be true. Reset only once that is removed."
    return None


@precondition("no_private_number", rule=RULE)
def both_ends_verified(c: Case[Any]) -> str | None:
    """Both ends have verified the section clear, each with a Private Number."""
    missing = sorted({code for x in _faults(c) for code in c.section.layout.stations if code not in x.verified_by})
    return f"{listed(missing)} must first verify the section clear, with a Private Number." if missing else None


@precondition("wrong_station", rule=RULE)
def right_end(c: Case[do.PressButton]) -> str | None:
    """The evaluator end resets, and the other end co-operates."""
    resets = evaluator(c.section, c.line)
    if (resets == c.station) != (c.action.button == "reset"):
        return f"{resets} has the reset key, and {c.section.layout.other(resets)} the co-operation button."
    return None


@precondition("no_cooperation", rule=RULE)
def reset_coop_held(c: Case[Any]) -> str | None:
    """The other end has pressed Reset Co-op within the last 60 seconds."""
    if all(is_held(fault.cooperation_until, c.clock) for fault in _faults(c)):
        return None
    return f"Reset Co-op is not lit. Ask {c.other} to press it."


_CLEAR = (fault_reported, last_train_arrived_complete, nothing_loose)


@step(THE_SECTION)
def report(c: Case[do.ReportAxleCounter]) -> Facts:
    yield f.AxleCounterFaultReported(c.lines, c.action.reason)


@step(THE_SECTION, *_CLEAR, pn_differs_from_last)
def verify_clear(c: Case[do.VerifyClear]) -> Facts:
    through = [past.train for past in c.section.last_trains if past.sender in _lines(c)]
    yield f.SectionVerifiedClear(_lines(c), c.pn, through[-1] if through else None)


@step(THE_SECTION, *ON_THE_INSTRUMENT, right_end, *_CLEAR, both_ends_verified)
def reset_coop(c: Case[do.PressButton]) -> Facts:
    yield f.ButtonPressed(None, None, "reset_coop", held_until=c.clock + BUTTON_HELD_FOR, lines=_lines(c))


@step(
    About(lambda c: None, "incoming", needed=False),
    *ON_THE_INSTRUMENT,
    right_end,
    *_CLEAR,
    both_ends_verified,
    reset_coop_held,
)
def reset(c: Case[do.PressButton]) -> Facts:
    yield f.ButtonPressed(None, None, "reset", lines=_lines(c))
    yield step_counter(c, "reset")
    yield f.AxleCounterReset(_lines(c))


STEPS = {
    "report_axle_counter": report,
    "verify_clear": verify_clear,
    "button reset_coop": reset_coop,
    "button reset": reset,
}
