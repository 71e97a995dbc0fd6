"""Bells, handles, buttons, keys and counters."""

from register.kernel.immutable import replace
from register.section import facts as f
from register.section.evolve.changes import Source, in_hand, on, toggled, with_end, with_row, with_suspensions
from register.section.state import (
    Bell,
    Section,
)


def _without_bell(s: Section, sender: str, code: str) -> tuple[Bell, ...]:
    return tuple([bell for bell in s.bells if bell.sender != sender or bell.code != code])


@on
def _bell_sent(s: Section, fact: f.BellSignalSent, by: Source) -> Section:
    bell = Bell(fact.code, by.station, by.at, fact.row, fact.train)
    return replace(s, bells=(*_without_bell(s, by.station, fact.code), bell))


@on
def _bell_acknowledged(s: Section, fact: f.BellSignalAcknowledged, by: Source) -> Section:
    bells = _without_bell(s, s.layout.other(by.station), fact.code)
    s = replace(s, bells=bells, under_test=s.under_test or fact.code == "testing")
    held = in_hand(s, fact.row)
    if held and fact.code in ("is_line_clear", "train_entering", "train_out", "cancel_last"):
        return with_row(s, held.id, signalled=held.signalled | {fact.code})
    return s


@on
def _bell_lapsed(s: Section, fact: f.BellSignalLapsed, by: Source) -> Section:
    return replace(s, bells=_without_bell(s, fact.sender, fact.code))


@on
def _handle_turned(s: Section, fact: f.HandleTurned, by: Source) -> Section:
    s = with_end(s, by.station, handle=fact.position)
    return with_row(s, fact.row, worked=True) if s.movement(fact.row) else s


@on
def _button_pressed(s: Section, fact: f.ButtonPressed, by: Source) -> Section:
    if fact.button == "ackn":
        unheard = s.end(by.station).unheard - {fact.arrow} if fact.arrow else frozenset()
        return with_end(s, by.station, unheard=unheard)
    if fact.button == "reset_coop":
        faults = [replace(x, cooperation_until=fact.held_until) if x.line in fact.lines else x for x in s.faults]
        return replace(s, faults=tuple(faults))
    if not (movement := s.movement(fact.row)):
        return s
    if fact.button == "tgt":
        return with_row(s, fact.row, worked=True)
    if fact.button == "line_closed":
        return with_row(s, fact.row, line_closed_by=movement.line_closed_by | {by.station})
    if fact.button == "cancel":
        return with_row(s, fact.row, cancelling=movement.place == "waiting", cooperation_until=None)
    return with_row(s, fact.row, cooperation_until=fact.held_until)


@on
def _switch_turned(s: Section, fact: f.SwitchTurned, by: Source) -> Section:
    switches = toggled(s.end(by.station).switches_reversed, fact.switch, fact.position == "reversed")
    return with_end(s, by.station, switches_reversed=switches)


@on
def _key_moved(s: Section, fact: f.KeyMoved, by: Source) -> Section:
    return with_end(s, by.station, keys_out=toggled(s.end(by.station).keys_out, fact.key, fact.position == "out"))


@on
def _points_worked(s: Section, fact: f.PointsWorked, by: Source) -> Section:
    points = toggled(s.end(by.station).points_set, fact.siding, fact.position == "set")
    return with_end(s, by.station, points_set=points)


@on
def _obtained(s: Section, fact: f.LineClearObtained, by: Source) -> Section:
    return with_row(s, fact.row, obtained=True)


@on
def _counter_stepped(s: Section, fact: f.CounterStepped, by: Source) -> Section:
    counters = dict(s.end(fact.station).counters) | {fact.counter: fact.reading}
    return with_row(with_end(s, fact.station, counters=tuple(counters.items())), fact.row, counted=True)


@on
def _time_release_started(s: Section, fact: f.TimeReleaseStarted, by: Source) -> Section:
    return with_row(s, fact.row, release_ends_at=fact.ends_at)


@on
def _line_closed(s: Section, fact: f.LineClosed, by: Source) -> Section:
    movement = s.movement(fact.row)
    if movement and (fact.ticket_due or (fact.outcome == "completed" and s.end(movement.line).ticket_due)):
        s = with_end(s, movement.line, ticket_due=fact.ticket_due)
    if movement and movement.ticket and movement.basis == "line_clear" and fact.outcome == "completed":
        s = with_suspensions(s, (movement.line,), lambda x: replace(x, awaits_ticket=False))
    return replace(s, movements=tuple([m for m in s.movements if m.id != fact.row]))
