"""The lamps and buzzers that Daido and push-button instruments share."""

from datetime import datetime

from register.section.model.movement import Movement
from register.section.model.state import Section


def lamp(colour: str, lit: object) -> str:
    return colour if lit else "off"


def on_the_instruments(section: Section) -> Movement | None:
    return next((movement for movement in section.movements if movement.worked), None)


def is_free(movement: Movement | None, clock: datetime) -> bool:
    """Whether a time release has run out."""
    return bool(movement and movement.release_ends_at and movement.release_ends_at <= clock)


def entry_unheard(section: Section, movement: Movement | None) -> bool:
    """The Train On Line alarm sounds until Y silences it, or acknowledges 'Train entering block section'."""
    if movement is None or movement.place != "inside" or section.suspension(movement.line):
        return False
    return "tcf" in section.end(movement.receiver).unheard and "train_entering" not in movement.signalled


def arrival_unheard(section: Section, movement: Movement | None, station: str) -> bool:
    """The arrival alarm sounds from the train's coming in until the Home signal's control is put back."""
    if movement is None or not movement.has_come_out:
        return False
    came_into = movement.receiver if movement.place == "arrived" else movement.sender
    return came_into == station and "reception" in section.end(station).signals_off
