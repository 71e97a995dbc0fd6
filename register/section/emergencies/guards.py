"""What a danger code forbids in ordinary working."""

from register.engine.precondition import precondition
from register.kernel.citation import BWM_C
from register.kernel.message import Message, say
from register.kernel.vocabulary import BELL_NAMES
from register.section.model.case import Case
from register.section.model.commands import Action

LOOSE_VEHICLES = frozenset({"train_divided", "running_away", "running_away_right_direction"})
OBSTRUCTING = LOOSE_VEHICLES | {"obstruction_danger"}


@precondition("section_obstructed", rule="obstruction")
def not_obstructed(c: Case[Action]) -> Message | None:
    """No obstruction danger, runaway or divided train stands against either line."""
    for danger in c.section.obstructions:
        name = BELL_NAMES[danger.code]
        return say(
            "{sender} signalled '{name}'. Wait until 'Obstruction removed' is acknowledged.",
            sender=danger.sender,
            name=name,
        )
    return None


@precondition("section_obstructed", rule=BWM_C("5.8"))
def no_train_to_examine_alongside(c: Case[Action]) -> Message | None:
    """On double line, no train that must be stopped and examined is on the other line."""
    for warning in c.section.warnings:
        suspect = c.section.movement(warning.row)
        if warning.code == "stop_and_examine" and suspect and suspect not in c.section.on_track(c.line):
            return say(
                "{train} is to be examined, and may foul this line. Hold trains until it is out.", train=suspect.train
            )
    return None
