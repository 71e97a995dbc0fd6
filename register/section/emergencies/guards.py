"""What a danger code forbids in ordinary working."""

from register.engine.precondition import Cases, otherwise, precondition
from register.kernel.message import Message, say
from register.kernel.vocabulary import BELL_NAMES
from register.section.authorities.commands import AuthorityAction
from register.section.blocks.commands import AskBlock
from register.section.model.case import Case
from register.section.model.commands import Action
from register.section.model.movement import Block
from register.section.model.state import Section

LOOSE_VEHICLES = frozenset({"train_divided", "running_away", "running_away_right_direction"})
OBSTRUCTING = LOOSE_VEHICLES | {"obstruction_danger"}


def may_pass_parting(section: Section, line: str) -> bool:
    """Whether both ends have agreed that trains on this line may pass a parted train, under caution."""
    return any(caution.passes_parting and not caution.awaits for caution in section.cautions_on(line))


def is_obstructed(c: Case[Action]) -> bool:
    return bool(c.section.obstructions)


def obstruction_signalled(c: Case[Action]) -> bool:
    return any(danger.code == "obstruction_danger" for danger in c.section.obstructions)


def vehicles_are_loose(c: Case[Action]) -> bool:
    """Whether the first danger that stands against this line is a runaway or a divided train."""
    passable = may_pass_parting(c.section, c.line)
    codes = [danger.code for danger in c.section.obstructions if not (danger.code == "train_divided" and passable)]
    return bool(codes) and codes[0] in LOOSE_VEHICLES


@precondition("section_obstructed", rule={vehicles_are_loose: "runaway", otherwise: "obstruction"})
def not_obstructed(c: Case[Action]) -> Message | None:
    """No obstruction danger, runaway or divided train stands against either line."""
    for danger in c.section.obstructions:
        if not (danger.code == "train_divided" and may_pass_parting(c.section, c.line)):
            return say(
                "{sender} signalled '{signal}'. Wait until 'Obstruction removed' is acknowledged.",
                sender=danger.sender,
                signal=BELL_NAMES[danger.code],
            )
    return None


@precondition("section_obstructed", rule="held_for_examination")
def no_train_to_examine(c: Case[Action]) -> Message | None:
    """After 'Stop and examine', nothing else enters until the train is signalled out or all is said to be right."""
    for warning in c.section.warnings:
        suspect = c.section.movement(warning.row)
        if warning.code != "stop_and_examine":
            continue
        if suspect is None:
            return say(
                "A train was to be examined. Wait until {station} has done so, and sends 'Obstruction removed'.",
                station=c.section.layout.other(warning.sender),
            )
        # On its own line it already holds up Line Clear, but not a shunt or a train that may follow on paper.
        may_follow = isinstance(c.held, Block) or isinstance(c.action, AskBlock | AuthorityAction)
        if may_follow or suspect not in c.section.on_track(c.line):
            return say(
                "{train} is to be examined, and may foul this line. Hold trains until it is out.", train=suspect.train
            )
    return None


@precondition("section_obstructed", rule="parting")
def no_parting_alongside(c: Case[Action]) -> Message | None:
    """On double line, no train has come in incomplete on the other line, unless this one is opened under caution."""
    for movement in c.section.movements:
        if (
            movement.incomplete_at
            and movement not in c.section.on_track(c.line)
            and not may_pass_parting(c.section, c.line)
        ):
            return say(
                "{train} came in incomplete, and the rest may foul this line. Hold trains, or open it under caution.",
                train=movement.train,
            )
    return None


# The last grounds of a rule that ends by asking those two.
MAY_BE_FOULED: Cases = {no_train_to_examine.check: "held_for_examination", otherwise: "parting"}
