"""What the station's running lines, and its other sections, forbid on this one."""

from register.engine.precondition import precondition
from register.kernel.citation import GR, OWN_RULE, SR, together
from register.kernel.errors import Invalid
from register.kernel.message import Message, either, listed, say
from register.section.model.case import Case, has_train
from register.section.model.commands import Action
from register.section.model.surroundings import Claim
from register.section.running.commands import WorkSignal
from register.section.running_lines.claims import claims_on, gear_ahead_of, in_words
from register.section.running_lines.commands import AuthoriseReception


def line_named(c: Case[Action], line: str | None) -> str | None:
    """It must be one of the station's, if the station lists any."""
    if line and (lines := c.section.around(c.station).lines) and line not in lines:
        raise Invalid(
            "line", say("It must be a running line of {station}: {lines}.", station=c.station, lines=either(lines))
        )
    return line


def _claims(c: Case[WorkSignal | AuthoriseReception], *kinds: str) -> list[Claim]:
    return [x for x in claims_on(c.section, c.station, line_named(c, c.action.line), c.train) if x.kind in kinds]


def _taken(c: Case[WorkSignal | AuthoriseReception], advice: Message, *kinds: str) -> Message | None:
    claims = _claims(c, *kinds)
    words = say("Line {line} cannot be had: {why}. {advice}")
    return words.given(line=c.action.line, why=in_words(claims), advice=advice) if claims else None


_OTHERWISE = say("Choose another line, or stop the train outside and use `authorise_reception`.")


@precondition("no_line_named", rule=OWN_RULE)
def a_line_is_named(c: Case[WorkSignal | AuthoriseReception]) -> Message | None:
    """Where the station lists its running lines, the train is received on one that is named."""
    if (lines := c.section.around(c.station).lines) and not line_named(c, c.action.line):
        return say("Say which running line it is for, in `line`: {lines}.", lines=either(lines))
    return None


@precondition("running_line_occupied", rule=GR("3.38(1)(c)"))
def line_is_empty(c: Case[WorkSignal]) -> Message | None:
    """No train stands on the line."""
    return _taken(c, _OTHERWISE, "standing")


@precondition("running_line_occupied", rule=OWN_RULE)
def line_is_for_no_other(c: Case[WorkSignal]) -> Message | None:
    """The line is set for no other train."""
    return _taken(c, say("Choose another line."), "signalled", "authorised", "heard")


@precondition("running_line_blocked", rule=GR("5.19(1)"))
def line_is_not_blocked(c: Case[WorkSignal]) -> Message | None:
    """No vehicles are stabled on the line, and no work fouls it."""
    return _taken(c, _OTHERWISE, "blocked")


@precondition("gear_disconnected", rule=together(SR("3.51.8"), GR("3.68(1)(a)")))
def gear_is_connected(c: Case[WorkSignal]) -> Message | None:
    """None of the line's points or signals is disconnected or defective."""
    return _taken(c, _OTHERWISE, "gear")


@precondition("signals_not_normal", rule=GR("3.36(2)"))
def route_stays_as_set(c: Case[WorkSignal]) -> Message | None:
    """The reception signals are not already off for another line."""
    if (held := c.end.reception) and held.line != c.action.line:
        return say("The reception signals are off for line {line}. Put them back to on first.", line=held.line)
    return None


@precondition("out_of_sequence", rule=OWN_RULE, when=has_train)
def not_already_admitted(c: Case[WorkSignal]) -> Message | None:
    """The train holds no authority to pass the reception signals at on."""
    if c.movement.admitted_to and c.movement.admitted_to[0] == c.station:
        return say("{train} has authority to pass these signals at on. Keep them on until it is in.", train=c.train)
    return None


@precondition("signals_not_normal", rule=GR("5.09(1)(b)"))
def reception_signals_on(c: Case[AuthoriseReception]) -> Message | None:
    """This section's reception signals are on, and none from another side is off for the same line."""
    if "reception" in c.end.signals_off:
        return say("The reception signals are off. Put them back to on first.")
    return _taken(c, say("Put those signals back to on first."), "signalled")


@precondition("running_line_occupied", rule=OWN_RULE)
def no_other_is_admitted(c: Case[AuthoriseReception]) -> Message | None:
    """No other train holds an authority to come in on the same line."""
    return _taken(c, say("Wait until it has come in."), "authorised")


@precondition("running_line_occupied", rule=OWN_RULE)
def no_arrival_in_doubt(c: Case[AuthoriseReception]) -> Message | None:
    """No train for which the line was set has been brought in on another station's word alone."""
    return _taken(c, say("Do that first."), "heard")


@precondition("gear_disconnected", rule=together(GR("3.70(1)"), SR("3.70.1")), when=has_train)
def starter_may_be_passed(c: Case[Action]) -> Message | None:
    """A train on a line whose gear is disconnected or defective holds a T/369(3b), unless its end is being heard."""
    if (gear := gear_ahead_of(c.section, c.movement)) and not c.action.heard and not c.end.spoken_for:
        words = say("{train} is on line {line}, where {why}. Issue a T/369(3b) first, with `authorise_departure`.")
        return words.given(train=c.train, line=gear[0].line, why=in_words(gear))
    return None


@precondition("train_incomplete", rule="no_tail_lamp", when=has_train)
def known_to_be_complete(c: Case[Action]) -> Message | None:
    """A train that went on with no tail lamp has been logged complete ahead. An axle counter proves that by itself."""
    counted = "verify_clear" in c.instrument.steps and not c.by_telephone
    names = {name.upper() for name in (c.movement.train, *c.movement.aliases)}
    if not counted and names.intersection(map(str.upper, c.section.around(c.station).unlit)):
        return say("{train} passed with no tail lamp. Wait until the station ahead logs it complete.", train=c.train)
    return None


@precondition("runaway_approaching", rule=OWN_RULE)
def no_runaway_approaching(c: Case[Action]) -> Message | None:
    """No vehicles are running away towards the station on another of its sections."""
    if runaways := c.section.around(c.station).runaways:
        words = say(
            "Vehicles are running away from {stations} towards {station}. Warn {other}, and give no Line Clear."
        )
        return words.given(stations=listed(runaways), station=c.station, other=c.other)
    return None


@precondition("section_closed", rule=OWN_RULE)
def section_open(c: Case[Action]) -> Message | None:
    """The section has not been closed by the administrator."""
    return (
        say("Section {id} is closed. Only an administrator can open it.", id=c.section.id) if c.section.closed else None
    )


LINE_IS_FREE = (
    a_line_is_named,
    line_is_empty,
    line_is_for_no_other,
    line_is_not_blocked,
    gear_is_connected,
    route_stays_as_set,
    not_already_admitted,
)
