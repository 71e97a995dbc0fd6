"""What a danger code obliges each end to do (chapter V of each part)."""

from collections.abc import Iterator

from register.kernel.citation import GR, Citation, Manual, paragraph, together
from register.kernel.message import Message, joined, say
from register.section.emergencies.guards import LOOSE_VEHICLES
from register.section.model.obligation import Obligation
from register.section.model.state import Danger, Section


def dangers_standing(section: Section, manual: Manual) -> Iterator[Obligation]:
    for danger in (*section.obstructions, *section.warnings):
        if danger.code != "no_tail_lamp" or section.movement(danger.row):
            rule, of_sender, of_receiver = _duties(section, danger)
            yield Obligation(danger.sender, danger.code, paragraph(rule, manual), joined(of_sender))
            yield Obligation(
                section.layout.other(danger.sender), danger.code, paragraph(rule, manual), joined(of_receiver)
            )


def _duties(section: Section, danger: Danger) -> tuple[Citation, list[Message], list[Message]]:
    """The citation, the duties of the station that sent the code, and those of the other."""
    double_line = section.layout.double_line
    lines = say("either line") if double_line else say("the section")
    if section.shared_line and danger.line not in (None, section.shared_line):
        lines = say("the line from {station}", station=danger.line)
    hold = say("Let no train into {lines}, and cancel any Line Clear not yet used.", lines=lines)
    if danger.code == "obstruction_danger":
        lift = say("Send 'Obstruction removed' once the line is clear.")
        return together("obstruction", GR("14.10(1)")), [hold, lift], [hold]
    if danger.code in LOOSE_VEHICLES:
        search = say("Tell Control and search for the vehicles. Relief waits 30 minutes more than the running time.")
        protect = say("Protect the station against them, and stop any train approaching it.")
        return "runaway", [hold, search], [hold, protect, search]

    movement = section.movement(danger.row)
    if movement is None:
        all_right = say("Examine the train, and send 'Obstruction removed' if all is right.")
        wait = say("Let no train into {lines} until all is said to be right.", lines=lines)
        return "stop_and_examine", [wait], [all_right, wait]
    train = movement.train
    examine = say(
        "Stop {train}, even if it is booked through, and examine it. Signal it out only if all is right.", train=train
    )
    if danger.code == "stop_and_examine":
        alongside = [say("Hold trains for the other line until it is out.")] if double_line else []
        rear = say("Tell both neighbours what you saw. If the line in rear may be damaged, issue caution orders.")
        return "stop_and_examine", [rear, *alongside], [examine, *alongside]
    withhold = say("Do not close the section in rear until {train} is reported complete.", train=train)
    return "no_tail_lamp", [withhold, say("If it may have parted, send 'Train divided' to the rear.")], [examine]
