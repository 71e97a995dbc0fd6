"""The danger codes, lifting them, and entry without authority (chapter V of each part; GR 6.06)."""

from register.engine.precondition import precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import GR, OWN_RULE
from register.kernel.message import Message, joined, say
from register.kernel.vocabulary import DANGER_CODES
from register.section.bells import rules as bells
from register.section.bells.commands import Acknowledge, SendBell
from register.section.bells.facts import BellSignalLapsed
from register.section.emergencies.commands import AcceptTrain, ReportIrregularEntry
from register.section.emergencies.facts import (
    DangerLifted,
    IrregularEntryReported,
    SectionObstructed,
    TrainAccepted,
    TrainWarningRaised,
)
from register.section.emergencies.guards import LOOSE_VEHICLES, OBSTRUCTING
from register.section.failure.facts import BlockWorkingSuspended
from register.section.failure.guards import means_agreed
from register.section.gates.guards import own_gates_closed
from register.section.interruption.guards import communication_open
from register.section.line_clear.facts import LineClearRefused
from register.section.line_clear.rules import LINE_FREE, TRACK_CLEAR, line_closed, void_unused
from register.section.model.case import Case, at_an_end, has_train
from register.section.model.commands import Action
from register.section.model.in_hand import RECEIVED, THE_SECTION, About, incoming, the_train
from register.section.model.movement import Movement
from register.section.model.state import Danger, Section
from register.section.model.step import step
from register.section.private_numbers.rules import pn_differs_from_last
from register.section.running.rules import has_authority


def _is_inside(section: Section, danger: Danger) -> bool:
    """Whether the train that this danger is about, or part of it, is still in the section."""
    if any(movement.incomplete_at for movement in section.movements):
        return True
    inside = [movement for movement in section.movements if movement.place == "inside"]
    return danger.code == "train_divided" and any(danger.row in (None, movement.id) for movement in inside)


def _endable_by(section: Section, station: str) -> list[Danger]:
    """Its own obstructions; or else the other end's loose vehicles; or else the warnings that it was sent."""
    own = [danger for danger in section.obstructions if danger.sender == station]
    loose = [danger for danger in section.obstructions if danger.code in LOOSE_VEHICLES]
    return own or loose or [warning for warning in section.warnings if _examined(section, warning, station)]


def liftable(section: Section, station: str) -> Danger | None:
    """The one danger that 'Obstruction removed' from this station would end."""
    dangers = _endable_by(section, station)
    # The fact names only a code, and ends the oldest of it, so each of that code must be over.
    inside = {danger.code for danger in dangers if _is_inside(section, danger)}
    return next((danger for danger in dangers if danger.code not in inside), None)


def _examined(section: Section, warning: Danger, station: str) -> bool:
    """The station that was warned says all is right, once every train that it was so warned of has come in."""
    trains = (section.movement(x.row) for x in section.warnings if (x.sender, x.code) == (warning.sender, warning.code))
    return station != warning.sender and all(train is None or train.has_come_out for train in trains)


@precondition("wrong_station", rule=OWN_RULE)
def has_something_to_lift(c: Case[Action]) -> Message | None:
    """The caller declared the obstruction. After a runaway or a divided train, either end may lift it."""
    if _endable_by(c.section, c.station):
        return None
    if c.section.obstructions:
        return say("{other} declared the obstruction, and only that station can signal it removed.", other=c.other)
    return say("You have declared no obstruction. To close the section behind a train, send 'Train out'.")


def _endangered(c: Case[SendBell]) -> Movement | None:
    """The train named or, for a warning that names none, the one that has just left."""
    if c.action.train:
        return the_train(c, lambda m: m.place == "inside") or the_train(c, lambda m: True)
    if c.action.code in OBSTRUCTING:
        return None
    return the_train(c, lambda m: m.sender == c.station and m.stage != "asked") or the_train(
        c, lambda m: m.place == "inside"
    )


def _repeats(c: Case[SendBell], standing: Danger) -> bool:
    """Whether the signal names no other train, and gives no other reason, than this danger of the caller's."""
    same_reason = None in (standing.nature, c.action.reason) or standing.nature == c.action.reason
    return same_reason and (standing.sender, standing.code, standing.row) == (c.station, c.action.code, c.row)


@step(SendBell, About(_endangered, needed=False))
def danger(c: Case[SendBell]) -> Facts:
    section, code = c.section, c.action.code
    yield from bells.ring(c)
    for bell in section.bells:
        if bell.code not in DANGER_CODES:
            yield BellSignalLapsed(bell.row, bell.train, bell.code, bell.sender, "superseded")
    standing = (*section.obstructions, *section.warnings)
    if not (section.unanswered(c.station, code) and any(_repeats(c, each) for each in standing)):
        obstructed = SectionObstructed(c.row, c.train, code, c.action.reason)
        yield obstructed if code in OBSTRUCTING else TrainWarningRaised(c.row, c.train, code)
    if code not in OBSTRUCTING:
        return
    reason = joined([c.action.name, c.action.reason], ": ")
    for movement in section.movements:
        if movement.stage == "asked":
            yield LineClearRefused(movement.id, movement.train, reason)
    yield from void_unused(section, section.layout.stations, reason)


@precondition("train_in_section", rule=GR("14.10(2)(a)"))
def cause_has_gone(c: Case[Action]) -> Message | None:
    """No danger is ended while a divided train, or any part of a train, is in the section."""
    if _endable_by(c.section, c.station) and not liftable(c.section, c.station):
        return say("A divided train has not come out complete. Log that first.")
    return None


def _asked_for(c: Case[Action]) -> Movement | None:
    return the_train(c, lambda m: m.receiver == c.station and (m.stage == "asked" or (m.is_live and not m.worked)))


@precondition("no_enquiry", rule="refusal")
def has_a_train_to_refuse(c: Case[Action]) -> Message | None:
    """Six beats refuse a train only before it is accepted on the instruments, and before its driver may start."""
    if c.found and not has_authority(c.section, c.found):
        return None
    return say("No train awaits your answer. To stop one that has Line Clear, send the signal without `refusal`.")


@step(SendBell, About(_asked_for, incoming, needed=False)).needing(has_a_train_to_refuse)
def six_beats_to_refuse(c: Case[SendBell]) -> Facts:
    movement, reason = c.movement, joined([c.action.name, c.action.reason], ": ")
    yield from bells.ring(c)
    if bell := next((x for x in c.section.bells if (x.row, x.code) == (movement.id, "is_line_clear")), None):
        yield BellSignalLapsed(bell.row, bell.train, bell.code, bell.sender, "superseded")
    yield LineClearRefused(movement.id, movement.train, reason)


def _lift(c: Case[Acknowledge]) -> Facts:
    if lifted := liftable(c.section, c.other):
        yield DangerLifted(lifted.code, lifted.sender)
        alike = [x for x in c.section.obstructions if (x.sender, x.code) == (lifted.sender, lifted.code)]
        if len(alike) < 2 and (bell := c.section.unanswered(lifted.sender, lifted.code)):
            yield BellSignalLapsed(bell.row, bell.train, bell.code, bell.sender, "overtaken")


@step(ReportIrregularEntry, THE_SECTION)
def irregular_entry(c: Case[ReportIrregularEntry]) -> Facts:
    section, train, sender = c.section, c.action.train, at_an_end(c.section.layout, "from", c.action.from_)
    known = [m for m in section.movements if m.train == train]
    own = next((m for m in known if m.sender == sender and not m.has_come_out), None)
    wrong_line = bool(c.action.wrong_line) and section.layout.double_line
    yield IrregularEntryReported(own.id if own else section.rows_opened + 1, train, sender, c.action.reason, wrong_line)
    # A train that had come out, and has now left again, cannot also be waiting to be counted out.
    yield from (line_closed(m) for m in known if m.has_come_out and m.sender == sender)
    reason = say("{train} entered without authority: {reason}", train=train, reason=c.action.reason)
    yield from void_unused(section, section.layout.stations, reason, but=own)
    yield BlockWorkingSuspended(section.layout.stations, "irregular_entry", reason, needs_certificate=True)


@precondition("out_of_sequence", rule=OWN_RULE, when=has_train)
def entered_with_no_line_clear(c: Case[Action]) -> Message | None:
    """The train entered without authority, is still in the section, and has no Private Number."""
    if c.movement.is_stranded and not c.movement.pn("line_clear"):
        return None
    return say("{train} is not in the section without Line Clear. It needs no acceptance.", train=c.train)


@step(AcceptTrain, RECEIVED).needing(
    entered_with_no_line_clear,
    *(each.citing(OWN_RULE) for each in TRACK_CLEAR),
    *LINE_FREE,
    communication_open,
    means_agreed,
    own_gates_closed,
    pn_differs_from_last,
)
def accept_train(c: Case[AcceptTrain]) -> Facts:
    yield TrainAccepted(c.movement.id, c.movement.train, c.pn)


STEPS: Steps = {f"bell {code}": danger for code in sorted(DANGER_CODES)} | {
    "bell obstruction_danger": danger.unless(six_beats_to_refuse, when=lambda c: c.action.only_refuses),
    "bell obstruction_removed": bells.plain_signal.needing(has_something_to_lift, cause_has_gone),
    "acknowledge obstruction_removed": bells.acknowledge.then(_lift),
    "report_irregular_entry": irregular_entry,
    "accept_train": accept_train,
}
