"""Blocked lines (SR 5.19.2), disconnections (SR 3.51.6) and defects (SR 3.68)."""

from collections.abc import Sequence

from register.engine.precondition import precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import OWN_RULE, SR, together
from register.kernel.errors import Invalid
from register.kernel.message import Message, either, say
from register.section.model.state import Section
from register.section.running.rules import has_authority
from register.section.running_lines.claims import own_claims
from register.station.case import StationCase, station_step
from register.station.commands import StationAction
from register.station.restrictions.commands import (
    AcceptDisconnection,
    AcceptReconnection,
    BlockLine,
    ClearLine,
    DeclineDisconnection,
    OfferDisconnection,
    OfferReconnection,
    ReportDefect,
    RestrictionAction,
)
from register.station.restrictions.facts import (
    DefectReported,
    DisconnectionAccepted,
    DisconnectionDeclined,
    DisconnectionOffered,
    ReconnectionAccepted,
    ReconnectionOffered,
    RunningLineBlocked,
    RunningLineCleared,
)
from register.station.state import Restriction, Station

Meant = StationCase[RestrictionAction]
_STAGE = {
    "accept_disconnection": "offered",
    "decline_disconnection": "offered",
    "offer_reconnection": "in_force",
    "accept_reconnection": "reconnection_offered",
}


def _candidates(c: Meant) -> list[Restriction]:
    named = [each for each in c.station.restrictions if c.action.restriction in (None, each.serial)]
    if isinstance(c.action, ClearLine):
        [line] = c.lines_named("line", [c.action.line])
        return [each for each in named if each.kind == "blocked" and line in each.lines]
    return [each for each in named if each.kind != "blocked" and each.stage == _STAGE[c.action.TYPE]]


def _meant(c: Meant) -> Restriction:
    first, *others = found = _candidates(c)
    if others:
        which = (say("{serial} ({what})", serial=each.serial, what=each.gear or each.reason) for each in found)
        raise Invalid("restriction", say("Say which is meant: {which}.", which=either(which)))
    return first


def _named(c: Meant) -> tuple[int, str | None, tuple[str, ...]]:
    meant = _meant(c)
    return meant.serial, meant.gear, meant.lines


def _serial(c: StationCase[StationAction], kind: str, gear: str | None, lines: tuple[str, ...], reason: str) -> int:
    """The same report, made twice, is one restriction."""
    same = (x for x in c.station.restrictions if (x.kind, x.gear, x.lines, x.reason) == (kind, gear, lines, reason))
    return next((x.serial for x in same if x.stage != "reconnection_offered"), c.station.restrictions_made + 1)


@precondition("line_not_blocked", rule=OWN_RULE)
def line_is_blocked(c: StationCase[ClearLine]) -> Message | None:
    """The line is blocked."""
    words = say("Line {line} is not blocked[ by restriction {serial}]. Check its name.")
    return None if _candidates(c) else words.given(line=c.action.line, serial=c.action.restriction)


@precondition("out_of_sequence", rule=SR("3.51.6"))
def notice_is_due(c: Meant) -> Message | None:
    """The notices go in order: disconnection, its acceptance, reconnection, and its acceptance."""
    words = {
        "offered": say("No Disconnection Notice[ {serial}] awaits an answer. The maintainer gives that first."),
        "in_force": say("No disconnection or defect[ {serial}] awaits a Reconnection Notice."),
        "reconnection_offered": say(
            "No Reconnection Notice[ {serial}] awaits an answer. The maintainer gives that first."
        ),
    }
    return None if _candidates(c) else words[_STAGE[c.action.TYPE]].given(serial=c.action.restriction)


def signalled_over(station: Station, sections: Sequence[Section], lines: tuple[str, ...]) -> Message | None:
    code = station.code
    for claim in (each for section in sections for each in own_claims(section, code) if each.line in lines):
        return say(
            "Line {line} is set for {train}. Wait for it, or put the signals back.", line=claim.line, train=claim.name
        )
    on_them = {each.train.upper(): each.line for each in station.standing if each.line in lines}
    for section in sections:
        for m in section.movements:
            if m.sender == code and m.train.upper() in on_them and (m.lss_off or has_authority(section, m)):
                words = say("{train} may start from line {line}. Wait until it has left, or take its authority back.")
                return words.given(train=m.train, line=on_them[m.train.upper()])
    return None


@precondition("signals_not_normal", rule=SR("3.51.8"), when=_candidates)
def no_train_is_signalled_over_it(c: Meant) -> Message | None:
    """None of those lines is set for a train, and no train on one has been given its authority to start."""
    return signalled_over(c.station, c.sections, _meant(c).lines)


@precondition("not_tested", rule=together(SR("3.51.6"), SR("3.68.4")))
def gear_was_tested(c: StationCase[AcceptReconnection]) -> Message | None:
    """The station master has seen the gear work."""
    return None if c.action.tested else say("Test the gear with the maintainer first. Until then it stays out of use.")


@station_step(BlockLine)
def block(c: StationCase[BlockLine]) -> Facts:
    about = None, c.lines_named("line", [c.action.line]), c.action.reason
    yield RunningLineBlocked(_serial(c, "blocked", *about), *about)


@station_step(ClearLine).needing(line_is_blocked)
def clear(c: StationCase[ClearLine]) -> Facts:
    yield RunningLineCleared(*_named(c))


@station_step(OfferDisconnection)
def offer_disconnection(c: StationCase[OfferDisconnection]) -> Facts:
    about = c.action.gear, c.lines_named("lines", c.action.lines), c.action.reason
    yield DisconnectionOffered(_serial(c, "disconnection", *about), *about)


@station_step(AcceptDisconnection).needing(notice_is_due, no_train_is_signalled_over_it)
def accept_disconnection(c: StationCase[AcceptDisconnection]) -> Facts:
    yield DisconnectionAccepted(*_named(c))


@station_step(DeclineDisconnection).needing(notice_is_due.citing(OWN_RULE))
def decline_disconnection(c: StationCase[DeclineDisconnection]) -> Facts:
    yield DisconnectionDeclined(*_named(c), c.action.reason)


@station_step(ReportDefect)
def report_defect(c: StationCase[ReportDefect]) -> Facts:
    about = c.action.gear, c.lines_named("lines", c.action.lines), c.action.reason
    yield DefectReported(_serial(c, "defect", *about), *about)


@station_step(OfferReconnection).needing(notice_is_due)
def offer_reconnection(c: StationCase[OfferReconnection]) -> Facts:
    yield ReconnectionOffered(*_named(c))


@station_step(AcceptReconnection).needing(notice_is_due, gear_was_tested)
def accept_reconnection(c: StationCase[AcceptReconnection]) -> Facts:
    yield ReconnectionAccepted(*_named(c))


STEPS: Steps = {
    "block_line": block,
    "clear_line": clear,
    "offer_disconnection": offer_disconnection,
    "accept_disconnection": accept_disconnection,
    "decline_disconnection": decline_disconnection,
    "report_defect": report_defect,
    "offer_reconnection": offer_reconnection,
    "accept_reconnection": accept_reconnection,
}
