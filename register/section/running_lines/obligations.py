"""What the station's running lines, and its other sections, oblige it to do on this one."""

from collections.abc import Iterator

from register.kernel.citation import GR, SR, Manual, paragraph
from register.kernel.message import listed, say
from register.section.model.obligation import Obligation
from register.section.model.state import Section
from register.section.running.rules import has_authority
from register.section.running_lines.claims import claims_on, gear_ahead_of, in_words


def around_the_station(section: Section, station: str, manual: Manual) -> Iterator[Obligation]:
    around, other = section.around(station), section.layout.other(station)
    if around.runaways:
        words = say("Vehicles are running away from {stations}. Warn {other}, and stop any train coming from there.")
        advice = words.given(stations=listed(around.runaways), other=other)
        yield Obligation(station, "runaway_approaching", paragraph("runaway", manual), advice)
    if (held := section.end(station).reception) and (claims := claims_on(section, station, held.line, held.train)):
        words = say("The reception signals are off for line {line}, but {why}. Put them back to on.")
        yield Obligation(station, "line_not_clear", GR("3.38(1)(c)"), words.given(line=held.line, why=in_words(claims)))
    for movement in section.movements:
        if (
            movement.sender == station
            and (movement.lss_off or has_authority(section, movement))
            and (gear := gear_ahead_of(section, movement))
        ):
            words = say("{train} is on line {line}, where {why}. Hold it until its driver has a T/369(3b).")
            advice = words.given(train=movement.train, line=gear[0].line, why=in_words(gear))
            yield Obligation(station, "gear_disconnected", SR("3.70.1"), advice)
