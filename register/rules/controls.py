"""Preconditions on keys, signals and the state of the line that many steps share."""

from typing import Any

from register.kernel.vocabulary import BELL_NAMES, BLOCK_NAMES, PART_NAMES
from register.rules.case import Case
from register.rules.precondition import listed, precondition
from register.section.state import Section

# Under these causes of suspension there is no Line Clear by any means (BWM A 8.1(x), (y)).
BLOCKING_CAUSES = frozenset({"line_block", "obstruction"})
SIDING_KEYS = frozenset({"slip_siding", "catch_siding"})


def signals_off(section: Section, station: str, line: str) -> list[str]:
    """This station's signals that are off. On double line, only those for that line count."""
    off = section.end(station).signals_off
    if off and section.layout.double_line:
        if station != line:
            off &= {"reception"}
        elif not _receives_only_its_own(section, station):
            off &= {"lss"}
    return [f"the {PART_NAMES[signal]} at {station} is off" for signal in sorted(off)]


def _receives_only_its_own(section: Section, station: str) -> bool:
    """Whether its reception signals can be off only for a train that is coming back to it."""
    if any(m.receiver == station and m.stage != "asked" for m in section.movements):
        return False
    return any(m.sender == station and (m.pushing_back or m.place == "returned") for m in section.movements)


def out_of_normal(section: Section, station: str, line: str) -> list[str]:
    """Everything at one end that is not as it should be for Line Clear on this line."""
    end, single = section.end(station), not section.layout.double_line
    faults = signals_off(section, station, line)
    if end.handle != "line_closed" and (single or station != line):
        faults.append(f"the handle at {station} is at {PART_NAMES[end.handle]}")
    if single or station == line:
        faults += [f"the {PART_NAMES[key]} at {station} is out" for key in sorted(end.keys_out - {"sm", "lcb"})]
    faults += [f"{PART_NAMES[switch]} at {station} is reversed" for switch in sorted(end.switches_reversed)]
    if section.fault(line):
        faults.append(f"the panel at {station} shows Line Occupied")
    return faults


def is_closed_to_traffic(section: Section, line: str) -> bool:
    suspension = section.suspension(line)
    return bool(suspension and suspension.causes & BLOCKING_CAUSES)


def advise(faults: list[str], remedy: str) -> str | None:
    if not faults:
        return None
    sentence = listed(faults)
    return f"{sentence[0].upper()}{sentence[1:]}. {remedy}"


@precondition("sm_key_out", rule="sm_key")
def sm_key_in(c: Case[Any]) -> str | None:
    """The SM's key is in."""
    return "The SM's key is out, which locks the instrument. Put it in." if "sm" in c.end.keys_out else None


@precondition("block_suspended", rule="suspension")
def block_working_in_force(c: Case[Any]) -> str | None:
    """Block working on this line is not suspended."""
    if c.suspended:
        return "Block working is suspended. Leave the instrument alone, and work by telephone and ticket."
    return None


@precondition("instrument_not_normal", rule="normal_to_ask")
def own_instrument_normal(c: Case[Any]) -> str | None:
    """The caller's handle, keys, switches and signal controls are normal. Waived while suspended."""
    faults = [] if c.suspended else out_of_normal(c.section, c.station, c.line)
    return advise(faults, "Everything must be normal first.")


@precondition("instrument_not_normal", rule="despatch")
def other_instrument_normal(c: Case[Any]) -> str | None:
    """The other end's keys and signal controls are normal too."""
    faults = [] if c.suspended else out_of_normal(c.section, c.other, c.line)
    return advise(faults, f"Ask {c.other} to restore everything to normal.")


@precondition("instrument_not_normal", rule="closing")
def keys_back(c: Case[Any]) -> str | None:
    """The caller's shunt key and Last Stop Signal control key are in the instrument."""
    out = sorted(c.end.keys_out & {"shunt", "lss_control"})
    return advise([f"the {PART_NAMES[key]} is out" for key in out], "Put it back first.")


@precondition("signals_not_normal", rule="GR 14.10")
def own_signals_on(c: Case[Any]) -> str | None:
    """The caller's signals for this line are on."""
    return advise(signals_off(c.section, c.station, c.line), "Put it back to on first.")


@precondition("signals_not_normal", rule="GR 14.10")
def all_signals_on(c: Case[Any]) -> str | None:
    """Both ends' signals for this line are on."""
    off = signals_off(c.section, c.station, c.line) + signals_off(c.section, c.other, c.line)
    return advise(off, "Every signal must be back to on first.")


@precondition("siding_key_out", rule="sidings")
def siding_keys_in(c: Case[Any]) -> str | None:
    """Both ends' siding keys are in."""
    out = [
        f"the {PART_NAMES[key]} at {end.station} is out"
        for end in c.section.ends
        for key in sorted(end.keys_out & SIDING_KEYS)
    ]
    return advise(out, "Put the points to normal and restore the key first.")


@precondition("section_obstructed", rule="obstruction")
def not_obstructed(c: Case[Any]) -> str | None:
    """No obstruction danger, runaway or divided train stands against either line."""
    for danger in c.section.obstructions:
        name = BELL_NAMES[danger.code]
        return f"{danger.sender} signalled '{name}'. Wait until 'Obstruction removed' is acknowledged."
    return None


@precondition("section_obstructed", rule="blocked_section")
def not_closed_to_traffic(c: Case[Any]) -> str | None:
    """Block working is not suspended for a line block or an obstruction."""
    if is_closed_to_traffic(c.section, c.line):
        return "The line is blocked, so there is no Line Clear by any means. Resume once it is free."
    return None


@precondition("section_obstructed", rule="BWM C 5.8")
def no_train_to_examine_alongside(c: Case[Any]) -> str | None:
    """On double line, no train that must be stopped and examined is on the other line."""
    for warning in c.section.warnings:
        suspect = c.section.movement(warning.row)
        if warning.code == "stop_and_examine" and suspect and suspect not in c.section.on_track(c.line):
            return f"{suspect.train} is to be examined, and may foul this line. Hold trains until it is out."
    return None


@precondition("line_blocked", rule="shunting")
def no_block_granted(c: Case[Any]) -> str | None:
    """No shunting, block forward, block back or line block stands on this line."""
    for block in c.section.blocks_on(c.line):
        if block.stage != "asked":
            return f"{block.sender} holds the line for {BLOCK_NAMES[block.kind]}. Wait until it is given back."
    return None


@precondition("train_in_section", rule="cancellation")
def train_not_inside(c: Case[Any]) -> str | None:
    """The train is not in the section."""
    if c.movement.place == "inside":
        return f"{c.movement.train} is in the section. It must arrive or be pushed back."
    return None


@precondition("pn_same_as_last", rule="private_numbers")
def pn_differs_from_last(c: Case[Any]) -> str | None:
    """The PN differs from the last that this station gave, to anyone or on this section."""
    pn = c.action.pn
    if pn is not None and pn in (c.circumstances.last_pn, c.end.last_pn):
        return "That is the same as the last PN given. Cancel it on the sheet and give the next."
    return None


LINE_FREE = (not_obstructed, not_closed_to_traffic, no_train_to_examine_alongside, no_block_granted)
ON_THE_INSTRUMENT = (sm_key_in, block_working_in_force)
