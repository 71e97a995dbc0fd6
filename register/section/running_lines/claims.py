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


def claims_on(section: Section, station: str, line: str | None, train: str | None) -> list[Claim]:
    """All but what this section has set for that train. Its one reception signal serves whichever train comes."""
    own = (x for x in own_claims(section, station) if x.kind == "authorised" and x.name != train)
    return [each for each in (*section.around(station).claims, *own) if each.line == line]


def free_line(section: Section, station: str, train: str) -> str | None:
    return next((x for x in section.around(station).lines if not claims_on(section, station, x, train)), None)


def gear_ahead_of(section: Section, movement: Movement) -> list[Claim]:
    """What is out of order on the line where a train waits to leave, unless its driver may pass it."""
    claims = section.around(movement.sender).claims
    if not claims or movement.may_pass_starter or movement.place != "waiting":
        return []
    # A train that is to run through will leave from the line that is set for it.
    lines = {x.line for x in claims if x.kind not in ("blocked", "gear") and x.name.upper() == movement.train.upper()}
    return [each for each in claims if each.kind == "gear" and each.line in lines]


def in_words(claims: list[Claim]) -> Message:
    words = {
        "signalled": say("it is set for {name}"),
        "authorised": say("{name} has authority to come in on it"),
        "standing": say("{name} stands on it"),
        "blocked": say("it is blocked: {name}"),
        "gear": say("{name} is disconnected or defective"),
    }
    return listed(words[each.kind].given(name=each.name) for each in claims)
