"""Setting up stations, sections and staff. `by` is the administrator, or None from the command line."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any

from register.application.access import require_role
from register.application.draft import Draft
from register.junction.surroundings import station_claims
from register.kernel.command import added
from register.kernel.errors import Conflict, Invalid
from register.kernel.immutable import replace
from register.kernel.message import Message, joined, listed, say
from register.kernel.vocabulary import (
    Limits,
    Lines,
    Role,
    SectionId,
    StaffId,
    StationCode,
    Text,
    TokenClass,
    TokenNumber,
)
from register.section.heard.facts import PaperRegisterSet
from register.section.instruments import INSTRUMENTS
from register.section.model.facts import SectionOpened
from register.section.model.instrument import Instrument
from register.section.model.layout import Gate, Layout
from register.section.model.state import Section, section_stream
from register.section.running_lines.claims import in_words, own_claims
from register.staff import (
    SignInTokenIssued,
    SignInTokenRevoked,
    Staff,
    StaffEnrolled,
    StaffRecordAmended,
    staff_stream,
)
from register.station.duty.ruling import in_charge
from register.station.state import SectionAttached, Station, StationAmended, StationOpened, station_stream

Ends = Annotated[tuple[StationCode, ...], Limits(0, 2)]
Postings = Annotated[tuple[StationCode, ...], Limits(0, 500)]
Tokens = Annotated[tuple[TokenNumber, ...], Limits(0, 200)]


@dataclass(frozen=True)
class NewStation:
    code: StationCode
    name: Text
    local_name: Text | None = None
    on_paper: bool | None = added()
    lines: Lines | None = added()


@dataclass(frozen=True)
class NewSection:
    """Up is towards the second station. `tokens` maps each station to the numbers in its instrument."""

    stations: Annotated[tuple[StationCode, ...], Limits(2, 2)]
    instrument: str
    id: SectionId | None = None
    running_minutes: Annotated[int, Limits(1, 1440)] = 10
    time_release_seconds: Annotated[int, Limits(1, 3600)] | None = None
    slip_sidings: Ends = ()
    catch_sidings: Ends = ()
    tokens: dict[StationCode, Tokens] | None = None
    token_class: TokenClass | None = None
    controlled: bool = False
    gates: Annotated[tuple[Gate, ...], Limits(0, 50)] = ()
    evaluator: StationCode | None = None
    length_km: Annotated[float, Limits(0, 1000)] | None = None


@dataclass(frozen=True)
class NewStaff:
    id: StaffId
    name: Text
    role: Role
    stations: Postings = ()
    competency_expires: date | None = None


def open_station(draft: Draft, by: Staff | None, new: NewStation) -> Station:
    author, stream = administrator(by), station_stream(new.code)
    _require_new(draft, stream, say("Station {code} already exists.", code=new.code))
    draft.record(stream, StationOpened(new.code, new.name, new.local_name), author)
    return amend_station(draft, by, new.code, {"on_paper": bool(new.on_paper), "lines": new.lines or ()})


def amend_station(draft: Draft, by: Staff | None, code: str, changes: Mapping[str, Any]) -> Station:
    """`changes` holds any of `name`, `local_name`, `on_paper` and `lines`. What it leaves out stays."""
    author, station = administrator(by), draft.station(code)
    was = StationAmended(station.name, station.local_name, station.on_paper, station.lines)
    amended = replace(was, **changes)
    amended = replace(amended, lines=tuple(amended.lines or ()))
    if amended.lines != was.lines:
        _require_lines_free(draft, station, amended.lines)
    if amended != was:
        draft.record(station_stream(code), amended, author)
    for section_id in station.sections if amended.on_paper != was.on_paper else ():
        draft.record(section_stream(section_id), PaperRegisterSet(code, amended.on_paper), author)
    return draft.station(code)


def _require_lines_free(draft: Draft, station: Station, lines: tuple[str, ...]) -> None:
    if len({line.upper() for line in lines}) < len(lines):
        raise Invalid("lines", say("A running line is listed twice."))
    set_lines = (claim for each in station.sections for claim in own_claims(draft.section(each), station.code))
    if lost := [x for x in (*station_claims(station), *set_lines) if x.line in station.lines and x.line not in lines]:
        words = say("Line {line} cannot be taken off the list while {why}.")
        raise Conflict("line_in_use", words.given(line=lost[0].line, why=in_words(lost[:1])))


def open_section(draft: Draft, by: Staff | None, new: NewSection) -> Section:
    author = administrator(by)
    _require_stations(draft, new.stations)
    opened = plan_section(new)
    section_id, stream = opened.layout.id, section_stream(opened.layout.id)
    _require_new(draft, stream, say("Section {id} already exists.", id=section_id))
    draft.record(stream, opened, author)
    for code in new.stations:
        draft.record(station_stream(code), SectionAttached(section_id), author)
        if (station := draft.station(code)).on_paper:
            draft.record(stream, PaperRegisterSet(code, True), author)
        if station.on_duty:
            draft.record(stream, in_charge(draft.section(section_id), station, draft.staff(station.on_duty)), author)
    return draft.section(section_id)


def warnings(draft: Draft, section: Section) -> list[Message]:
    """What its administrator should know about a new section."""
    first, second = (draft.station(code) for code in section.layout.stations)
    beside = [each for each in first.sections if each in second.sections and each != section.id]
    words = say(
        "{others} already joins {first} and {second}. {id} is taken as a separate track, so a train in one does not "
        "stop a train entering the other. To replace an instrument, change the section that is there."
    )
    return [words.given(others=listed(beside), first=first.code, second=second.code, id=section.id)] if beside else []


def plan_section(new: NewSection) -> SectionOpened:
    """The section that this request describes, with its instrument's defaults filled in."""
    if (instrument := INSTRUMENTS.get(new.instrument)) is None:
        raise Invalid("instrument", say("It must be one of: {names}.", names=joined(INSTRUMENTS, ", ")))
    first, second = new.stations
    if first == second:
        raise Invalid("stations", say("A section lies between two different stations."))
    _require_fitted(new, instrument)
    if len({gate.gate for gate in new.gates}) < len(new.gates):
        raise Invalid("gates", say("A gate is listed twice."))
    layout = Layout(
        id=new.id or f"{first}-{second}",
        stations=(first, second),
        instrument=instrument.name,
        double_line=instrument.double_line,
        running_minutes=new.running_minutes,
        time_release_seconds=new.time_release_seconds or instrument.time_release_seconds,
        counters=instrument.counters,
        slip_sidings=tuple(sorted(set(new.slip_sidings))),
        catch_sidings=tuple(sorted(set(new.catch_sidings))),
        token_class=(new.token_class or "A") if instrument.has_tokens else None,
        controlled=new.controlled,
        gates=new.gates,
        evaluator=(new.evaluator or second) if instrument.has_one_evaluator else None,
        length_km=new.length_km or None,
    )
    return SectionOpened(layout, _tokens(new) if instrument.has_tokens else ((), ()))


def enrol(draft: Draft, by: Staff | None, new: NewStaff, token_digest: str | None) -> Staff:
    author, stream = administrator(by), staff_stream(new.id)
    _require_stations(draft, new.stations)
    _require_new(draft, stream, say("The staff id {id} already exists.", id=new.id))
    stations = tuple(dict.fromkeys(new.stations))
    draft.record(stream, StaffEnrolled(new.id, new.name, new.role, stations, new.competency_expires), author)
    if token_digest:
        draft.record(stream, SignInTokenIssued(token_digest), author)
    return draft.staff(new.id)


def amend_staff(
    draft: Draft, by: Staff | None, staff_id: str, stations: tuple[str, ...], competency_expires: date | None
) -> Staff:
    """Sets a person's postings and certificate. A posting cannot end while they are on duty there."""
    author = administrator(by)
    _require_stations(draft, stations)
    for code in draft.staff(staff_id).stations:
        if code not in stations and draft.station(code).on_duty == staff_id:
            raise Invalid(
                "stations",
                say(
                    "{staff_id} is on duty at {code}, and must hand over or be relieved first.",
                    staff_id=staff_id,
                    code=code,
                ),
            )
    amended = StaffRecordAmended(tuple(dict.fromkeys(stations)), competency_expires)
    draft.record(staff_stream(staff_id), amended, author)
    return draft.staff(staff_id)


def set_token(draft: Draft, by: Staff | None, staff_id: str, token_digest: str | None) -> Staff:
    """Replaces a person's sign-in token or, given no digest, revokes it."""
    author = administrator(by)
    draft.staff(staff_id)
    if token_digest is None and author == staff_id:
        raise Conflict("own_token", say("An administrator's own token can be reissued, but not revoked."))
    fact = SignInTokenIssued(token_digest) if token_digest else SignInTokenRevoked()
    draft.record(staff_stream(staff_id), fact, author)
    return draft.staff(staff_id)


def administrator(by: Staff | None) -> str | None:
    if by is None:
        return None
    require_role(by, "admin")
    return by.id


def _require_new(draft: Draft, stream: str, clash: Message) -> None:
    if draft.find(stream):
        raise Conflict("already_exists", clash)


def _require_stations(draft: Draft, codes: tuple[str, ...]) -> None:
    for code in codes:
        if not draft.find(station_stream(code)):
            raise Invalid("stations", say("There is no station {code}. Create it first.", code=code))


def _require_fitted(new: NewSection, instrument: Instrument) -> None:
    """Each option must suit the instrument, and name only the section's own stations."""
    options = {
        "slip_sidings": (new.slip_sidings, instrument.has_sidings),
        "catch_sidings": (new.catch_sidings, instrument.has_sidings),
        "tokens": (tuple(new.tokens or ()), instrument.has_tokens),
        "evaluator": ((new.evaluator,) if new.evaluator else (), instrument.has_one_evaluator),
        "gates": (tuple(gate.station for gate in new.gates), True),
    }
    for field, (codes, fitted) in options.items():
        if codes and not fitted:
            raise Invalid(field, say("A {signal} section has none.", signal=instrument.name))
        if strangers := [code for code in codes if code not in new.stations]:
            raise Invalid(field, say("{strangers} is not at either end of the section.", strangers=strangers[0]))
    if new.token_class and not instrument.has_tokens:
        raise Invalid("token_class", say("A {signal} section has no tokens.", signal=instrument.name))


def _tokens(new: NewSection) -> tuple[tuple[int, ...], tuple[int, ...]]:
    if new.tokens is None:
        return tuple(range(1, 19)), tuple(range(19, 37))
    first, second = (tuple(sorted(new.tokens.get(code, ()))) for code in new.stations)
    if len({*first, *second}) < len(first) + len(second):
        raise Invalid("tokens", say("A token number is listed twice."))
    return first, second
