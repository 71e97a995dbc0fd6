"""When a train is to be received on a running line or started from one, for `next`."""

from register.section.model.commands import Action
from register.section.model.movement import Movement
from register.section.model.moves import BLANK, X, move
from register.section.model.state import Section
from register.section.running.commands import LogStop, WorkSignal
from register.section.running_lines.claims import claims_on, free_line, gear_ahead_of
from register.section.running_lines.commands import AuthoriseDeparture, AuthoriseReception

PASS_STARTER = move(X, lambda m: AuthoriseDeparture(m.train), gear_ahead_of)


def receiving(s: Section, m: Movement, station: str) -> Action | None:
    """The signal for a free line or, if there is none, a stop outside and an authority."""
    if m.admitted_to:
        return None
    lines, end = s.around(station).lines, s.end(station)
    if "reception" in end.signals_off:  # if they lead to no line, another train has come in on them
        return WorkSignal("reception", "on") if lines and not end.reception else None
    if (line := free_line(s, station, m.train)) or not lines:
        return WorkSignal("reception", "off", line)
    if m.receiver == station and not m.stopped:
        return LogStop(m.train)
    kinds = {line: {each.kind for each in claims_on(s, station, line, m.train)} for line in lines}
    if line := next((line for line in lines if kinds[line] == {"gear"}), None):
        return AuthoriseReception(m.train, "T/369(3b)", BLANK, line)
    line = next((line for line in lines if kinds[line].isdisjoint(("signalled", "authorised", "heard"))), None)
    return AuthoriseReception(m.train, "T/509", BLANK, line) if line else None
