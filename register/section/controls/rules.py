"""Keys, counters, and whether an end's controls are normal."""

from datetime import datetime, timedelta

from register.engine.precondition import otherwise, precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import GR, OWN_RULE
from register.kernel.message import Message, listed, say
from register.kernel.vocabulary import PART_NAMES
from register.section.blocks.guards import shunt_is_back
from register.section.controls.commands import MoveKey, ReadCounter
from register.section.controls.facts import CounterRead, CounterStepped, KeyMoved
from register.section.failure.guards import block_working_in_force
from register.section.model.case import Case, is_waiting
from register.section.model.commands import Action
from register.section.model.in_hand import ANY_SENT, THE_SECTION
from register.section.model.state import Section
from register.section.model.step import step


def signals_off(section: Section, station: str, line: str, but: str | None = None) -> list[Message]:
    """This station's signals that are off. On double line, only those for that line count."""
    off = section.end(station).signals_off
    if off and section.layout.double_line:
        if station != line:
            off &= {"reception"}
        elif not _receives_only_its_own(section, station):
            off &= {"lss"}
    return [
        say("the {part} at {station} is off", part=PART_NAMES[signal], station=station)
        for signal in sorted(off)
        if signal != but
    ]


def _receives_only_its_own(section: Section, station: str) -> bool:
    """Whether its reception signals can be off only for a train that is coming back to it."""
    if any(m.receiver == station and m.stage != "asked" for m in section.movements):
        return False
    return any(m.sender == station and (m.pushing_back or m.place == "returned") for m in section.movements)


def out_of_normal(section: Section, station: str, line: str) -> list[Message]:
    """Everything at one end that is not as it should be for Line Clear on this line."""
    end, single = section.end(station), not section.layout.double_line
    faults = signals_off(section, station, line)
    if end.handle != "line_closed" and (single or station != line):
        faults.append(say("the handle at {station} is at {part}", station=station, part=PART_NAMES[end.handle]))
    if single or station == line:
        faults += [
            say("the {part} at {station} is out", part=PART_NAMES[key], station=station)
            for key in sorted(end.keys_out - {"sm", "lcb"})
        ]
    faults += [
        say("{part} at {station} is reversed", part=PART_NAMES[switch], station=station)
        for switch in sorted(end.switches_reversed)
    ]
    if section.fault(line):
        faults.append(say("the panel at {station} shows Line Occupied", station=station))
    return faults


def advise(faults: list[Message], remedy: Message) -> Message | None:
    return say("{faults:capital}. {remedy}", faults=listed(faults), remedy=remedy) if faults else None


@precondition("sm_key_out", rule="sm_key")
def sm_key_in(c: Case[Action]) -> Message | None:
    """The SM's key is in."""
    return say("The SM's key is out, which locks the instrument. Put it in.") if "sm" in c.end.keys_out else None


@precondition("instrument_not_normal", rule="normal_to_ask")
def own_instrument_normal(c: Case[Action]) -> Message | None:
    """The caller's handle, keys, switches and signal controls are normal. Waived while working by telephone."""
    faults = [] if c.by_telephone else out_of_normal(c.section, c.station, c.line)
    return advise(faults, say("Everything must be normal first."))


@precondition("instrument_not_normal", rule="giving")
def other_instrument_normal(c: Case[Action]) -> Message | None:
    """The other end's keys and signal controls are normal too."""
    faults = [] if c.by_telephone else out_of_normal(c.section, c.other, c.line)
    return advise(faults, say("Ask {other} to restore everything to normal.", other=c.other))


@precondition("instrument_not_normal", rule="keys_back")
def keys_back(c: Case[Action]) -> Message | None:
    """The caller's shunt key and Last Stop Signal control key are in the instrument."""
    out = sorted(c.end.keys_out & {"shunt", "lss_control"})
    return advise([say("the {part} is out", part=PART_NAMES[key]) for key in out], say("Put it back first."))


@precondition("signals_not_normal", rule="signals_to_cancel")
def own_signals_on(c: Case[Action]) -> Message | None:
    """The caller's signals for this line are on."""
    return advise(signals_off(c.section, c.station, c.line), say("Put it back to on first."))


@precondition("signals_not_normal", rule={is_waiting: "signals_to_cancel", otherwise: GR("14.10(2)(b), 8.03")})
def all_signals_on(c: Case[Action]) -> Message | None:
    """Both ends' signals for this line are on."""
    off = signals_off(c.section, c.station, c.line) + signals_off(c.section, c.other, c.line)
    return advise(off, say("Every signal must be back to on first."))


ON_THE_INSTRUMENT = (sm_key_in, block_working_in_force)


def position(c: Case[Action]) -> str:
    """Where a single-line instrument stands: by its handle or, if it has none, by its lamps."""
    if c.instrument.has_handle:
        return c.end.handle
    return lit(c.section, c.station)


def lit(section: Section, station: str) -> str:
    """What a single-line instrument with no handle shows. The receiving end's button restores both."""
    for movement in section.movements:
        if movement.worked and movement.receiver not in movement.line_closed_by:
            return "tgt" if movement.sender == station else "tcf"
    return "line_closed"


@precondition("key_locked", rule="shunt_key_lock")
def at_line_closed(c: Case[Action]) -> Message | None:
    """The shunt key comes out at Line Closed, and on some instruments behind a departed train."""
    behind = c.instrument.shunts_behind_train and c.found and c.found.place == "inside"
    if behind or position(c) == "line_closed":
        return None
    return say("The shunt key is locked until the instrument is at Line Closed.")


def move_key(c: Case[MoveKey]) -> Facts:
    yield KeyMoved(c.row, c.train, c.action.key, c.action.position, c.action.reason)


free_key = step(MoveKey, THE_SECTION).then(move_key)


@precondition("not_fitted", rule=OWN_RULE)
def counter_fitted(c: Case[ReadCounter]) -> Message | None:
    """The instrument has this counter."""
    if c.action.counter in c.section.layout.counters:
        return None
    return say("This instrument has no counter `{counter}`.", counter=c.action.counter)


@step(ReadCounter, THE_SECTION).needing(counter_fitted)
def read_counter(c: Case[ReadCounter]) -> Facts:
    counter = c.action.counter
    yield CounterRead(counter, c.action.reading, c.end.reading(counter) if counter in c.end.counters_read else None)


STEPS: Steps = {"read_counter": read_counter, "key sm in": free_key, "key sm out": free_key}


SHUNT_KEY: Steps = {
    "key shunt out": step(MoveKey, ANY_SENT).needing(sm_key_in, at_line_closed).then(move_key),
    "key shunt in": free_key.needing(shunt_is_back),
}


def step_counter(c: Case[Action], counter: str) -> CounterStepped:
    return CounterStepped(c.row, c.train, c.station, counter, c.end.reading(counter) + 1)


BUTTON_HELD_FOR = timedelta(seconds=60)


def is_held(until: datetime | None, clock: datetime) -> bool:
    return until is not None and clock <= until
