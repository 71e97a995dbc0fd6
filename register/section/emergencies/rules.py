"""The danger codes, lifting them, and entry without authority (chapter V of each part; GR 6.06)."""

from register.engine.precondition import precondition
from register.engine.step import Facts, Steps
from register.kernel.message import Message, joined, say
from register.kernel.vocabulary import DANGER_CODES
from register.section.bells import rules as bells
from register.section.bells.commands import Acknowledge, SendBell
from register.section.bells.facts import BellSignalLapsed
from register.section.emergencies.commands import ReportIrregularEntry
from register.section.emergencies.facts import (
    DangerLifted,
    IrregularEntryReported,
    SectionObstructed,
    TrainWarningRaised,
)
from register.section.emergencies.guards import LOOSE_VEHICLES, OBSTRUCTING
from register.section.failure.facts import BlockWorkingSuspended
from register.section.line_clear.facts import LineClearRefused
from register.section.line_clear.rules import line_closed, void_unused
from register.section.model.case import Case, at_an_end
from register.section.model.commands import Action
from register.section.model.in_hand import THE_SECTION, About, the_train
from register.section.model.movement import Movement
from register.section.model.state import Danger, Section
from register.section.model.step import step


def liftable(section: Section, station: str) -> list[Danger]:
    """What 'Obstruction removed' from this station would end."""
    own = [danger for danger in section.obstructions if danger.sender == station]
    loose = [danger for danger in section.obstructions if danger.code in LOOSE_VEHICLES]
    return own or loose or [warning for warning in section.warnings if _examined(section, warning, station)]


def _examined(section: Section, warning: Danger, station: str) -> bool:
    """The station that was warned says all is right, once the train has come in (BWM C 5.8, 5.9)."""
    train = section.movement(warning.row)
    return station != warning.sender and (train is None or train.has_come_out)


@precondition("wrong_station", rule="obstruction")
def has_something_to_lift(c: Case[Action]) -> Message | None:
    """The caller declared the obstruction. After a runaway or a divided train, either end may lift it."""
    if liftable(c.section, c.station):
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


@step(SendBell, About(_endangered, needed=False))
def danger(c: Case[SendBell]) -> Facts:
    section, code = c.section, c.action.code
    yield from bells.ring(c)
    for bell in section.bells:
        if bell.code not in DANGER_CODES:
            yield BellSignalLapsed(bell.row, bell.train, bell.code, bell.sender, "superseded")
    if section.unanswered(c.station, code):
        return
    if code not in OBSTRUCTING:
        yield TrainWarningRaised(c.row, c.train, code)
        return
    yield SectionObstructed(c.row, c.train, code)
    reason = joined([c.action.name, c.action.reason], ": ")
    for movement in section.movements:
        if movement.stage == "asked":
            yield LineClearRefused(movement.id, movement.train, reason)
    yield from void_unused(section, section.layout.stations, reason)


def _lift(c: Case[Acknowledge]) -> Facts:
    for lifted in liftable(c.section, c.other):
        yield DangerLifted(lifted.code, lifted.sender)
        # Or sending it again would pass for a repeat, and declare nothing.
        if bell := c.section.unanswered(lifted.sender, lifted.code):
            yield BellSignalLapsed(bell.row, bell.train, bell.code, bell.sender, "overtaken")


@step(ReportIrregularEntry, THE_SECTION)
def irregular_entry(c: Case[ReportIrregularEntry]) -> Facts:
    section, train, sender = c.section, c.action.train, at_an_end(c.section.layout, "from", c.action.from_)
    known = [m for m in section.movements if m.train == train]
    own = next((m for m in known if m.sender == sender and not m.has_come_out), None)
    yield IrregularEntryReported(own.id if own else section.rows_opened + 1, train, sender, c.action.reason)
    # A train that had come out, and has now left again, cannot also be waiting to be counted out.
    yield from (line_closed(m) for m in known if m.has_come_out and m.sender == sender)
    reason = say("{train} entered without authority: {reason}", train=train, reason=c.action.reason)
    yield from void_unused(section, section.layout.stations, reason, but=own)
    yield BlockWorkingSuspended(section.layout.stations, "irregular_entry", reason, needs_certificate=True)


STEPS: Steps = {f"bell {code}": danger for code in sorted(DANGER_CODES)} | {
    "bell obstruction_removed": bells.plain_signal.needing(has_something_to_lift),
    "acknowledge obstruction_removed": bells.acknowledge.then(_lift),
    "report_irregular_entry": irregular_entry,
}
