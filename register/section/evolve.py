"""How each fact changes a section. Nothing here judges: a stored fact is always applied."""

from collections.abc import Callable
from datetime import datetime
from typing import Any, NamedTuple, TypeVar, get_type_hints

from register.event import Event, Fact
from register.immutable import replace
from register.section import facts as f
from register.section.movement import Block, InHand, Movement, PrivateNumber
from register.section.state import (
    AxleCounterFault,
    Bell,
    Danger,
    End,
    LooseToken,
    PastTrain,
    Section,
    Suspension,
)


class Source(NamedTuple):
    """Where and when a fact happened. `station` is empty where no station acted."""

    station: str
    at: datetime


_Change = Callable[[Section, Any, Source], Section]
_C = TypeVar("_C", bound=_Change)
_CHANGES: dict[type[Fact], _Change] = {}


def evolve(section: Section | None, event: Event) -> Section:
    """The section after one more stored event."""
    fact = event.fact
    if section is None:
        if not isinstance(fact, f.SectionOpened):
            raise ValueError(f"{event.originator_id} does not begin with its opening")
        section = opened(fact)
    # A time ahead of the server's clock starts no timer early.
    clock = event.recorded_at if event.mistimed else min(event.at, event.recorded_at)
    section = apply(section, fact, event.station, clock)
    last_at = section.last_at
    if fact.IS_ACTION and not event.mistimed and (last_at is None or event.at > last_at):
        last_at = event.at
    return replace(section, version=event.originator_version, last_at=last_at)


def opened(fact: f.SectionOpened) -> Section:
    counters = tuple((counter, 0) for counter in fact.layout.counters)
    first, second = (
        End(station, counters=counters, tokens=tokens)
        for station, tokens in zip(fact.layout.stations, fact.tokens, strict=True)
    )
    return Section(fact.layout, (first, second))


def apply(section: Section, fact: Fact, station: str | None, at: datetime) -> Section:
    """The section after a fact, with its version left alone."""
    source = Source(station or "", at)
    if change := _CHANGES.get(type(fact)):
        section = change(section, fact, source)
    if isinstance(fact, f.GivesPn):
        section = _pn_given(section, fact, source.station)
    return section


def _on(change: _C) -> _C:
    """Registers a change for the fact, or each of the facts, that its second argument is annotated with."""
    hint = list(get_type_hints(change).values())[1]
    for fact in getattr(hint, "__args__", (hint,)):
        _CHANGES[fact] = change
    return change


def _end(s: Section, station: str, **changes: Any) -> Section:
    first, second = s.ends
    if first.station == station:
        return replace(s, ends=(replace(first, **changes), second))
    return replace(s, ends=(first, replace(second, **changes)))


def _row(s: Section, row: int | None, **changes: Any) -> Section:
    """Changes a movement or block, if it is still in hand."""
    if s.movement(row):
        return replace(s, movements=tuple([replace(m, **changes) if m.id == row else m for m in s.movements]))
    if s.blocks:
        return replace(s, blocks=tuple([replace(b, **changes) if b.id == row else b for b in s.blocks]))
    return s


def _in_hand(s: Section, row: int | None) -> InHand | None:
    return s.movement(row) or s.block(row)


def _toggled(members: frozenset[str], member: str, present: bool) -> frozenset[str]:
    return members | {member} if present else members - {member}


def _suspensions(s: Section, lines: tuple[str, ...], change: Callable[[Suspension], Suspension]) -> Section:
    if not s.suspensions:
        return s
    return replace(s, suspensions=tuple(change(x) if x.line in lines else x for x in s.suspensions))


def _line_in_use(s: Section, line: str) -> Section:
    """What either end said of an empty line no longer holds."""
    track = s.layout.track(line)
    s = _suspensions(s, track, lambda x: replace(x, resuming=frozenset(), reported_free=frozenset()))
    if s.faults:
        s = replace(s, faults=tuple(AxleCounterFault(x.line) if x.line in track else x for x in s.faults))
    return s


def _sound_buzzers(s: Section, line: str) -> Section:
    first, second = (replace(end, unheard=end.unheard | {"tgt" if end.station == line else "tcf"}) for end in s.ends)
    return replace(s, ends=(first, second))


def _open(s: Section, movement: Movement) -> Section:
    return replace(s, movements=(*s.movements, movement), rows_opened=movement.id)


def _pn_given(s: Section, fact: f.GivesPn, giver: str) -> Section:
    s = _end(s, giver, last_pn=fact.pn)
    if held := _in_hand(s, getattr(fact, "row", None)):
        others = [number for number in held.numbers if number.purpose != fact.PURPOSE]
        s = _row(s, held.id, numbers=(*others, PrivateNumber(fact.PURPOSE, giver, fact.pn)))
    return s


# By telephone


@_on
def _asked(s: Section, fact: f.LineClearAsked, by: Source) -> Section:
    if s.warnings:
        s = replace(s, warnings=tuple(warning for warning in s.warnings if s.movement(warning.row)))
    if s.under_test and fact.category != "testing":
        s = replace(s, under_test=False)
    receiver = s.layout.other(by.station)
    return _open(s, Movement(fact.row, by.station, receiver, train=fact.train, line=by.station, category=fact.category))


@_on
def _given(s: Section, fact: f.LineClearGiven, by: Source) -> Section:
    return _line_in_use(s, s.layout.other(by.station))


@_on
def _enquiry_ended(s: Section, fact: f.LineClearRefused | f.EnquiryWithdrawn, by: Source) -> Section:
    return replace(s, movements=tuple(m for m in s.movements if m.id != fact.row))


@_on
def _repeated(s: Section, fact: f.PrivateNumberRepeated, by: Source) -> Section:
    if not (held := _in_hand(s, fact.row)):
        return s
    numbers = [replace(n, repeated=True) if n.purpose == fact.purpose else n for n in held.numbers]
    return _row(s, fact.row, numbers=tuple(numbers))


@_on
def _cancellation_asked(s: Section, fact: f.CancellationAsked, by: Source) -> Section:
    return _row(s, fact.row, cancelling=True)


@_on
def _push_back_advised(s: Section, fact: f.PushBackAdvised, by: Source) -> Section:
    return _row(s, fact.row, pushing_back=True)


@_on
def _consented(s: Section, fact: f.ConsentGiven | f.PanelConsentGiven, by: Source) -> Section:
    return _row(s, fact.row, consented=True)


# On the instrument


def _without_bell(s: Section, sender: str, code: str) -> tuple[Bell, ...]:
    return tuple([bell for bell in s.bells if bell.sender != sender or bell.code != code])


@_on
def _bell_sent(s: Section, fact: f.BellSignalSent, by: Source) -> Section:
    bell = Bell(fact.code, by.station, by.at, fact.row, fact.train)
    return replace(s, bells=(*_without_bell(s, by.station, fact.code), bell))


@_on
def _bell_acknowledged(s: Section, fact: f.BellSignalAcknowledged, by: Source) -> Section:
    bells = _without_bell(s, s.layout.other(by.station), fact.code)
    s = replace(s, bells=bells, under_test=s.under_test or fact.code == "testing")
    held = _in_hand(s, fact.row)
    if held and fact.code in ("is_line_clear", "train_entering", "train_out", "cancel_last"):
        return _row(s, held.id, signalled=held.signalled | {fact.code})
    return s


@_on
def _bell_lapsed(s: Section, fact: f.BellSignalLapsed, by: Source) -> Section:
    return replace(s, bells=_without_bell(s, fact.sender, fact.code))


@_on
def _handle_turned(s: Section, fact: f.HandleTurned, by: Source) -> Section:
    s = _end(s, by.station, handle=fact.position)
    return _row(s, fact.row, worked=True) if s.movement(fact.row) else s


@_on
def _button_pressed(s: Section, fact: f.ButtonPressed, by: Source) -> Section:
    if fact.button == "ackn":
        unheard = s.end(by.station).unheard - {fact.arrow} if fact.arrow else frozenset()
        return _end(s, by.station, unheard=unheard)
    if fact.button == "reset_coop":
        faults = [replace(x, cooperation_until=fact.held_until) if x.line in fact.lines else x for x in s.faults]
        return replace(s, faults=tuple(faults))
    if not (movement := s.movement(fact.row)):
        return s
    if fact.button == "tgt":
        return _row(s, fact.row, worked=True)
    if fact.button == "line_closed":
        return _row(s, fact.row, line_closed_by=movement.line_closed_by | {by.station})
    if fact.button == "cancel":
        return _row(s, fact.row, cancelling=movement.place == "waiting", cooperation_until=None)
    return _row(s, fact.row, cooperation_until=fact.held_until)


@_on
def _switch_turned(s: Section, fact: f.SwitchTurned, by: Source) -> Section:
    switches = _toggled(s.end(by.station).switches_reversed, fact.switch, fact.position == "reversed")
    return _end(s, by.station, switches_reversed=switches)


@_on
def _key_moved(s: Section, fact: f.KeyMoved, by: Source) -> Section:
    return _end(s, by.station, keys_out=_toggled(s.end(by.station).keys_out, fact.key, fact.position == "out"))


@_on
def _points_worked(s: Section, fact: f.PointsWorked, by: Source) -> Section:
    points = _toggled(s.end(by.station).points_set, fact.siding, fact.position == "set")
    return _end(s, by.station, points_set=points)


@_on
def _obtained(s: Section, fact: f.LineClearObtained, by: Source) -> Section:
    return _row(s, fact.row, obtained=True)


@_on
def _counter_stepped(s: Section, fact: f.CounterStepped, by: Source) -> Section:
    counters = dict(s.end(fact.station).counters) | {fact.counter: fact.reading}
    return _row(_end(s, fact.station, counters=tuple(counters.items())), fact.row, counted=True)


@_on
def _time_release_started(s: Section, fact: f.TimeReleaseStarted, by: Source) -> Section:
    return _row(s, fact.row, release_ends_at=fact.ends_at)


@_on
def _line_closed(s: Section, fact: f.LineClosed, by: Source) -> Section:
    movement = s.movement(fact.row)
    if movement and (fact.ticket_due or (fact.outcome == "completed" and s.end(movement.line).ticket_due)):
        s = _end(s, movement.line, ticket_due=fact.ticket_due)
    return replace(s, movements=tuple([m for m in s.movements if m.id != fact.row]))


# Tokens


def _token_placed(s: Section, number: int, station: str | None, loose: LooseToken | None = None) -> Section:
    """Takes a token from wherever it is, and leaves it in an instrument or loose."""
    for end in s.ends:
        if end.station == station:
            s = _end(s, end.station, tokens=tuple(sorted({*end.tokens, number})))
        elif number in end.tokens:
            s = _end(s, end.station, tokens=tuple([token for token in end.tokens if token != number]))
    others = tuple([token for token in s.loose_tokens if token.number != number])
    return replace(s, loose_tokens=(*others, loose) if loose else others)


@_on
def _token_drawn(s: Section, fact: f.TokenDrawn, by: Source) -> Section:
    s = _token_placed(s, fact.token, None, LooseToken(fact.token, "out", fact.row))
    return _row(s, fact.row, token=fact.token)


@_on
def _token_delivered(s: Section, fact: f.TokenDelivered, by: Source) -> Section:
    return _row(s, fact.row, token_delivered=True)


@_on
def _token_inserted(s: Section, fact: f.TokenInserted, by: Source) -> Section:
    return _row(_token_placed(s, fact.token, by.station), fact.row, token_delivered=False)


@_on
def _token_accounted_for(s: Section, fact: f.TokenAccountedFor, by: Source) -> Section:
    s = _token_placed(s, fact.token, None, LooseToken(fact.token, fact.status))
    return _row(s, fact.row, token_delivered=False)


@_on
def _token_added(s: Section, fact: f.TokenAdded, by: Source) -> Section:
    return _token_placed(s, fact.token, fact.station)


@_on
def _token_removed(s: Section, fact: f.TokenRemoved, by: Source) -> Section:
    return _token_placed(s, fact.token, None, LooseToken(fact.token, fact.status))


@_on
def _tokens_moved(s: Section, fact: f.TokensMoved, by: Source) -> Section:
    for token in fact.tokens:
        s = _token_placed(s, token, fact.station)
    return s


# On the line


@_on
def _signal_worked(s: Section, fact: f.SignalWorked, by: Source) -> Section:
    off = fact.position == "off"
    s = _end(s, by.station, signals_off=_toggled(s.end(by.station).signals_off, fact.signal, off))
    return _row(s, fact.row, lss_off=off) if fact.signal == "lss" else s


@_on
def _entered(s: Section, fact: f.TrainEntered, by: Source) -> Section:
    movement = s.movement(fact.row)
    s = _row(s, fact.row, place="inside", entered_at=by.at, lss_off=False)
    return _line_in_use(_sound_buzzers(s, movement.line), movement.line) if movement else s


@_on
def _stopped(s: Section, fact: f.TrainStopped, by: Source) -> Section:
    return _row(s, fact.row, stopped=True)


@_on
def _came_out(s: Section, fact: f.TrainArrived | f.TrainReturned, by: Source) -> Section:
    movement = s.movement(fact.row)
    if not (movement and fact.complete):
        return _row(s, fact.row, incomplete_at=by.station)
    returned = isinstance(fact, f.TrainReturned)
    pn = movement.pn("line_clear")
    number = pn.number if pn and pn.repeated else None
    past = PastTrain(fact.row, fact.train, movement.sender, number, movement.entered_at, by.at, returned)
    s = replace(_sound_buzzers(s, movement.line), last_trains=(*s.last_trains[-2:], past))
    return _row(s, fact.row, place="returned" if returned else "arrived", incomplete_at=None)


# Emergencies


def _without_danger(dangers: tuple[Danger, ...], sender: str, code: str) -> tuple[Danger, ...]:
    return tuple(danger for danger in dangers if (danger.sender, danger.code) != (sender, code))


@_on
def _obstructed(s: Section, fact: f.SectionObstructed, by: Source) -> Section:
    others = _without_danger(s.obstructions, by.station, fact.code)
    return replace(s, obstructions=(*others, Danger(fact.code, by.station, by.at, fact.row)))


@_on
def _warned(s: Section, fact: f.TrainWarningRaised, by: Source) -> Section:
    others = _without_danger(s.warnings, by.station, fact.code)
    return replace(s, warnings=(*others, Danger(fact.code, by.station, by.at, fact.row)))


@_on
def _danger_lifted(s: Section, fact: f.DangerLifted, by: Source) -> Section:
    return replace(
        s,
        obstructions=_without_danger(s.obstructions, fact.sender, fact.code),
        warnings=_without_danger(s.warnings, fact.sender, fact.code),
    )


@_on
def _voided(s: Section, fact: f.LineClearVoided, by: Source) -> Section:
    return _row(s, fact.row, void=True)


@_on
def _entered_irregularly(s: Section, fact: f.IrregularEntryReported, by: Source) -> Section:
    movement = s.movement(fact.row)
    if movement is None:
        receiver = s.layout.other(fact.sender)
        movement = Movement(fact.row, fact.sender, receiver, train=fact.train, line=fact.sender, category=None)
        s = _open(s, movement)
    s = _row(
        s,
        fact.row,
        basis="irregular",
        place="inside",
        entered_at=movement.entered_at or by.at,
        numbers=tuple(number for number in movement.numbers if number.purpose == "line_clear"),
        lss_off=False,
        cancelling=False,
        consented=False,
        release_ends_at=None,
    )
    return _line_in_use(s, movement.line)


# Failure working


@_on
def _suspended(s: Section, fact: f.BlockWorkingSuspended, by: Source) -> Section:
    every = [s.suspension(line) or Suspension(line) for line in s.layout.stations]
    s = replace(s, suspensions=tuple(x for x in every if x.causes or x.line in fact.lines))
    return _suspensions(
        s,
        fact.lines,
        lambda x: replace(
            x,
            causes=x.causes | {fact.cause},
            awaits_certificate=x.awaits_certificate or fact.needs_certificate,
            reported_free=frozenset(),
            resuming=frozenset(),
        ),
    )


@_on
def _means_offered(s: Section, fact: f.MeansOffered, by: Source) -> Section:
    return _suspensions(s, fact.lines, lambda x: replace(x, offer=(by.station, fact.means), means=None))


@_on
def _means_agreed(s: Section, fact: f.MeansAgreed, by: Source) -> Section:
    return _suspensions(s, fact.lines, lambda x: replace(x, offer=None, means=fact.means))


@_on
def _ticket_issued(s: Section, fact: f.TicketIssued, by: Source) -> Section:
    return _row(_end(s, by.station, tickets_issued=fact.ticket), fact.row, ticket=fact.ticket)


@_on
def _authority_issued(s: Section, fact: f.AuthorityIssued, by: Source) -> Section:
    movement = Movement(
        fact.row,
        by.station,
        s.layout.other(by.station),
        train=fact.train,
        line=fact.line,
        category=fact.category,
        basis="authority",
        ticket=fact.serial,
    )
    return _line_in_use(_open(_end(s, by.station, authorities_issued=fact.serial), movement), fact.line)


@_on
def _ticket_withdrawn(s: Section, fact: f.TicketWithdrawn, by: Source) -> Section:
    return _row(s, fact.row, ticket=None)


@_on
def _reported_free(s: Section, fact: f.LineReportedFree, by: Source) -> Section:
    return _suspensions(s, fact.lines, lambda x: replace(x, reported_free=x.reported_free | {by.station}))


@_on
def _eased(s: Section, fact: f.SuspensionEased, by: Source) -> Section:
    return _suspensions(
        s, fact.lines, lambda x: replace(x, causes=x.causes - set(fact.causes), reported_free=frozenset())
    )


@_on
def _certified(s: Section, fact: f.InstrumentsCertified, by: Source) -> Section:
    return _suspensions(s, fact.lines, lambda x: replace(x, awaits_certificate=False))


@_on
def _resumption_agreed(s: Section, fact: f.ResumptionAgreed, by: Source) -> Section:
    return _suspensions(s, fact.lines, lambda x: replace(x, resuming=x.resuming | {by.station}))


@_on
def _resumed(s: Section, fact: f.BlockWorkingResumed, by: Source) -> Section:
    for line in fact.lines:
        receiver = s.layout.other(line)
        s = _end(s, line, unheard=s.end(line).unheard - {"tgt"})
        s = _end(
            s,
            receiver,
            handle="line_closed",
            switches_reversed=frozenset(),
            unheard=s.end(receiver).unheard - {"tcf"},
        )
    return replace(
        s,
        suspensions=tuple(x for x in s.suspensions if x.line not in fact.lines),
        faults=tuple(x for x in s.faults if x.line not in fact.lines),
    )


# Maintenance


@_on
def _tested(s: Section, fact: f.InstrumentsTested, by: Source) -> Section:
    return replace(s, under_test=False)


@_on
def _fault_reported(s: Section, fact: f.AxleCounterFaultReported, by: Source) -> Section:
    every = [AxleCounterFault(line) if line in fact.lines else s.fault(line) for line in s.layout.stations]
    return replace(s, faults=tuple(fault for fault in every if fault))


@_on
def _verified_clear(s: Section, fact: f.SectionVerifiedClear, by: Source) -> Section:
    faults = [replace(x, verified_by=x.verified_by | {by.station}) if x.line in fact.lines else x for x in s.faults]
    return replace(s, faults=tuple(faults))


@_on
def _reset(s: Section, fact: f.AxleCounterReset, by: Source) -> Section:
    return replace(s, faults=tuple(x for x in s.faults if x.line not in fact.lines))


# Shunting and blocks


@_on
def _block_asked(s: Section, fact: f.BlockAsked, by: Source) -> Section:
    other = s.layout.other(by.station)
    block = Block(fact.row, by.station, other, kind=fact.kind, lines=fact.lines, train=fact.train, reason=fact.reason)
    return replace(s, blocks=(*s.blocks, block), rows_opened=fact.row)


@_on
def _shunt_moved(s: Section, fact: f.ShuntEntered | f.ShuntReturned, by: Source) -> Section:
    block = s.block(fact.row)
    if block and block.enters_section(s.layout.double_line):
        line = by.station if by.station in block.lines else block.lines[0]
        s = _line_in_use(_sound_buzzers(s, line), line)
    return _row(s, fact.row, place="inside" if isinstance(fact, f.ShuntEntered) else "returned")


@_on
def _block_clear_confirmed(s: Section, fact: f.BlockClearConfirmed, by: Source) -> Section:
    return _row(s, fact.row, confirmed=True)


@_on
def _block_ended(s: Section, fact: f.BlockEnded, by: Source) -> Section:
    return replace(s, blocks=tuple(block for block in s.blocks if block.id != fact.row))


# Level crossing gates


@_on
def _gate_asked(s: Section, fact: f.GateAsked, by: Source) -> Section:
    movement = s.movement(fact.row)
    return _row(s, fact.row, gates_asked=movement.gates_asked | {fact.gate}) if movement else s


@_on
def _gate_closed(s: Section, fact: f.GateClosed, by: Source) -> Section:
    s = replace(s, gate_numbers=tuple(sorted((dict(s.gate_numbers) | {fact.gate: fact.pn}).items())))
    movement = s.movement(fact.row)
    return _row(s, fact.row, gates_closed=movement.gates_closed | {fact.gate}) if movement else s


@_on
def _gate_opened(s: Section, fact: f.GateOpened, by: Source) -> Section:
    for m in s.movements:
        s = _row(s, m.id, gates_asked=m.gates_asked - {fact.gate}, gates_closed=m.gates_closed - {fact.gate})
    return s


# The register itself


@_on
def _duty_changed(s: Section, fact: f.DutyChanged, by: Source) -> Section:
    return _end(s, fact.station, station_master=fact.incoming, duty_since=fact.since)
