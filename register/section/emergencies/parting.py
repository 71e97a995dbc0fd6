"""A train that has parted: passing it on the other line, and clearing it to both ends."""

from register.engine.precondition import precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import OWN_RULE
from register.kernel.message import Message, say
from register.section.cautions.rules import next_serial
from register.section.emergencies.commands import OpenUnderCaution, VouchForPortion
from register.section.emergencies.facts import OpenedUnderCaution, PortionVouchedFor
from register.section.line_clear.facts import LineClosed
from register.section.model.case import Case, has_train
from register.section.model.commands import Action
from register.section.model.in_hand import THE_SECTION, About, the_train
from register.section.model.movement import Movement
from register.section.model.state import Section
from register.section.model.step import step
from register.section.private_numbers.rules import pn_differs_from_last
from register.section.tickets.rules import line_suspended


def parted_lines(section: Section) -> set[str]:
    """The lines that hold part of a train, or may."""
    lines = {movement.line for movement in section.movements if movement.incomplete_at}
    for danger in section.obstructions:
        if danger.code == "train_divided":
            inside = {m.line for m in section.movements if m.place == "inside" and danger.row in (None, m.id)}
            # The signal goes to the station in rear, so with no train in hand it is about the line from there.
            lines |= inside or {section.layout.other(danger.sender)}
    return lines


@precondition("not_fitted", rule="own_on_single_line")
def has_another_line(c: Case[Action]) -> Message | None:
    """Only a double line has another line to open."""
    return None if c.section.layout.double_line else say("This section has only one line.")


@precondition("section_obstructed", rule="parting", when=lambda c: c.section.layout.double_line)
def not_the_parted_line(c: Case[OpenUnderCaution]) -> Message | None:
    """The line that is opened is not one on which a train has parted."""
    if parted_lines(c.section).isdisjoint(c.lines):
        return None
    return say(
        "The train parted on the line from {station}. Only the other line can be opened.", station=c.action.from_
    )


@precondition("out_of_sequence", rule=OWN_RULE)
def train_has_parted(c: Case[Action]) -> Message | None:
    """A train has come in incomplete, or 'Train divided' stands."""
    return None if parted_lines(c.section) else say("No train has parted. To warn drivers, impose a caution.")


@step(OpenUnderCaution, THE_SECTION).needing(
    has_another_line, train_has_parted, not_the_parted_line, pn_differs_from_last
)
def open_under_caution(c: Case[OpenUnderCaution]) -> Facts:
    yield OpenedUnderCaution(*next_serial(c), c.action.reason, c.lines, c.pn)


@precondition("train_incomplete", rule=OWN_RULE, when=has_train)
def portions_at_both_ends(c: Case[Action]) -> Message | None:
    """A portion of the train has been logged in at each end."""
    if c.movement.portions_at == set(c.section.layout.stations):
        return None
    return say("Each end must first log its portion of {train}, as arrived or returned incomplete.", train=c.train)


def _divided(c: Case[Action]) -> Movement | None:
    return the_train(c, lambda m: bool(m.portions_at)) or the_train(c, lambda m: True)


@step(VouchForPortion, About(_divided)).needing(
    line_suspended.citing(OWN_RULE), portions_at_both_ends, pn_differs_from_last
)
def vouch_for_portion(c: Case[VouchForPortion]) -> Facts:
    yield PortionVouchedFor(c.movement.id, c.movement.train, c.action.reason, c.pn)
    if c.other in c.movement.portions_vouched_by:
        yield LineClosed(c.movement.id, c.movement.train, "divided")


STEPS: Steps = {"open_under_caution": open_under_caution, "vouch_for_portion": vouch_for_portion}
