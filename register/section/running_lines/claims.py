"""What has each of a station's running lines."""

from collections.abc import Iterator

from register.kernel.message import Message, listed, say
from register.section.model.movement import Movement
from register.section.model.state import Section
from register.section.model.surroundings import Claim


def own_claims(section: Section, station: str) -> Iterator[Claim]:
    """The lines that this section has set at that station."""
    if reception := section.end(station).reception:
        movement = section.movement(reception.row)
        yield Claim(reception.line, "signalled", movement.train if movement else reception.train)
    for movement in section.movements:
        if movement.admitted_to and movement.admitted_to[0] == station:
            yield Claim(movement.admitted_to[1], "authorised", movement.train)


def heard_claims(section: Section, station: str) -> Iterator[Claim]:
    """A line stays with its train until the station answers for an arrival that was only heard."""
    rows = {each.row for each in section.unconfirmed if each.brought_out and each.station == station}
    yield from (Claim(x.road.line, "heard", x.train) for x in section.last_trains if x.road and x.row in rows)


def road_in(section: Section, movement: Movement, station: str) -> Claim | None:
    """What lets the train in: its own authority, or else the reception signals."""
    if movement.admitted_to and movement.admitted_to[0] == station:
        return Claim(movement.admitted_to[1], "authorised", movement.train)
    reception = section.end(station).reception
    return Claim(reception.line, "signalled", movement.train) if reception else None


def claims_on(section: Section, station: str, line: str | None, train: str | None) -> list[Claim]:
    """All but what this section has set for that train. Its one reception signal serves whichever train comes."""
    own = (x for x in own_claims(section, station) if x.kind == "authorised" and x.name != train)
    heard = heard_claims(section, station)
    return [each for each in (*section.around(station).claims, *own, *heard) if each.line == line]


def free_line(section: Section, station: str, train: str) -> str | None:
    """Where a line is still held for a train whose arrival was denied, it can only be that one."""
    held = section.end(station).reception
    lines = (held.line,) if held else section.around(station).lines
    return next((x for x in lines if not claims_on(section, station, x, train)), None)


def gear_ahead_of(section: Section, movement: Movement) -> list[Claim]:
    """What is out of order on the line where a train waits to leave, unless its driver may pass it."""
    claims = section.around(movement.sender).claims
    if not claims or movement.place != "waiting":
        return []
    # A train that is to run through will leave from the line that is set for it.
    its_own = (x for x in claims if x.name.upper() == movement.train.upper())
    lines = {x.line for x in its_own if x.kind in ("signalled", "authorised", "standing")}
    return [each for each in claims if each.kind == "gear" and each.line in lines - {movement.may_pass_starter_of}]


def in_words(claims: list[Claim]) -> Message:
    words = {
        "signalled": say("it is set for {name}"),
        "authorised": say("{name} has authority to come in on it"),
        "heard": say("the arrival of {name} on it has yet to be confirmed or disputed"),
        "standing": say("{name} stands on it"),
        "blocked": say("it is blocked: {name}"),
        "gear": say("{name} is disconnected or defective"),
    }
    return listed(words[each.kind].given(name=each.name) for each in claims)
