"""What stands at a station, in words, as a handover lists it and midnight brings it forward."""

from register.kernel.message import Message, listed, say
from register.station.state import Restriction, Station


def restriction_in_words(restriction: Restriction) -> Message:
    words = {
        "blocked": say("No. {serial}: line {lines} blocked: {reason}"),
        "disconnection": say("No. {serial}: {gear} disconnected[, on line {lines}][, {stage}]: {reason}"),
        "defect": say("No. {serial}: {gear} defective[, on line {lines}][, {stage}]: {reason}"),
    }[restriction.kind]
    if restriction.stage == "offered":
        words = say("No. {serial}: notice to disconnect {gear}[, on line {lines}], not yet accepted: {reason}")
    return words.given(
        serial=restriction.serial,
        gear=restriction.gear,
        lines=listed(restriction.lines),
        stage=say("its reconnection not yet tested") if restriction.stage == "reconnection_offered" else None,
        reason=restriction.reason,
    )


def what_stands(station: Station) -> tuple[Message, ...]:
    trains = (
        say("{train} stands in the station[, on line {line}]", train=x.train, line=x.line) for x in station.standing
    )
    return (*map(restriction_in_words, station.restrictions), *trains)
