"""The danger codes, lifting them, and entry without authority (chapter V of each part; GR 6.06)."""

from typing import Any

from register.kernel.vocabulary import DANGER_CODES
from register.rules import bells
from register.rules.cancellation import line_closed
from register.rules.case import Case
from register.rules.precondition import precondition
from register.rules.step import THE_SECTION, About, Facts, step
from register.rules.subjects import the_train
from register.section import commands as do
from register.section import facts as f
from register.section.movement import Movement
from register.section.state import Danger, Section

LOOSE_VEHICLES = frozenset({"train_divided", "running_away", "running_away_right_direction"})
OBSTRUCTING = LOOSE_VEHICLES | {"obstruction_danger"}


def void_unused(section: Section, lines: tuple[str, ...], reason: str, but: Movement | None = None) -> Facts:
    for movement in section.movements:
        if movement.line in lines and movement.is_unused_line_clear and not movement.void and movement is not but:
            yield f.LineClearVoided(movement.id, movement.train, reason)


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
def has_something_to_lift(c: Case[Any]) -> str | None:
    """The caller declared the obstruction. After a runaway or a divided train, either end may lift it."""
    if liftable(c.section, c.station):
        return None
    if c.section.obstructions:
        return f"{c.other} declared the obstruction, and only that station can signal it removed."
    return "You have declared no obstruction. To close the section behind a train, send 'Train out'."


def _endangered(c: Case[do.SendBell]) -> Movement | None:
    """The train named or, for a warning that names none, the one that has just left."""
    if c.action.train:
        return the_train(c, lambda m: m.place == "inside") or the_train(c, lambda m: True)
    if c.action.code in OBSTRUCTING:
        return None
    return the_train(c, lambda m: m.sender == c.station and m.stage != "asked") or the_train(
        c, lambda m: m.place == "inside"
    )


@step(About(_endangered, needed=False))
def danger(c: Case[do.SendBell]) -> Facts:
    section, code = c.section, c.action.code
    yield from bells.ring(c)
    for bell in section.bells:
        if bell.code not in DANGER_CODES:
            yield f.BellSignalLapsed(bell.row, bell.train, bell.code, bell.sender, "superseded")
    if section.unanswered(c.station, code):
        return
    if code not in OBSTRUCTING:
        yield f.TrainWarningRaised(c.row, c.train, code)
        return
    yield f.SectionObstructed(c.row, c.train, code)
    reason = ": ".join(filter(None, [c.action.name, c.action.reason]))
    for movement in section.movements:
        if movement.stage == "asked":
            yield f.LineClearRefused(movement.id, movement.train, reason)
    yield from void_unused(section, section.layout.stations, reason)


def _lift(c: Case[do.Acknowledge]) -> Facts:
    for lifted in liftable(c.section, c.other):
        yield f.DangerLifted(lifted.code, lifted.sender)
        # Or sending it again would pass for a repeat, and declare nothing.
        if bell := c.section.unanswered(lifted.sender, lifted.code):
            yield f.BellSignalLapsed(bell.row, bell.train, bell.code, bell.sender, "overtaken")


@step(THE_SECTION)
def irregular_entry(c: Case[do.ReportIrregularEntry]) -> Facts:
    section, train, sender = c.section, c.action.train, c.named_station("from_")
    assert sender is not None
    known = [m for m in section.movements if m.train == train]
    own = next((m for m in known if m.sender == sender and not m.has_come_out), None)
    yield f.IrregularEntryReported(own.id if own else section.rows_opened + 1, train, sender, c.action.reason)
    # A train that had come out, and has now left again, cannot also be waiting to be counted out.
    yield from (line_closed(m) for m in known if m.has_come_out and m.sender == sender)
    reason = f"{train} entered without authority: {c.action.reason}"
    yield from void_unused(section, section.layout.stations, reason, but=own)
    yield f.BlockWorkingSuspended(section.layout.stations, "irregular_entry", reason, needs_certificate=True)


STEPS = {f"bell {code}": danger for code in sorted(DANGER_CODES)} | {
    "bell obstruction_removed": bells.plain_signal.needing(has_something_to_lift),
    "acknowledge obstruction_removed": bells.acknowledge.then(_lift),
    "report_irregular_entry": irregular_entry,
}
