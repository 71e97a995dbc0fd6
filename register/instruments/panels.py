"""What the two block panels share: Y cancels while X co-operates, and the line closes by itself."""

from datetime import datetime, timedelta
from typing import Any

from register.instruments import buttons
from register.instruments.handles import obtained
from register.instruments.tokenless import lamp
from register.rules import bells, cancellation, moves, running
from register.rules.case import Case
from register.rules.common import COMMON
from register.rules.controls import (
    ON_THE_INSTRUMENT,
    advise,
    all_signals_on,
    pn_differs_from_last,
    signals_off,
    train_not_inside,
)
from register.rules.line_clear import give
from register.rules.moves import X, Y, move
from register.rules.precondition import precondition
from register.rules.private_numbers import close_on_consent, signals_on_to_consent
from register.rules.step import THE_SECTION, Facts, step
from register.rules.subjects import RECEIVED, SENT
from register.section import commands as do
from register.section import facts as f
from register.section.movement import Movement
from register.section.state import Section

BUTTON_HELD_FOR = timedelta(seconds=60)


def is_held(until: datetime | None, clock: datetime) -> bool:
    return until is not None and clock <= until


@precondition("instrument_not_normal", rule="giving")
def snoek_lit(c: Case[Any]) -> str | None:
    """Y gives Line Clear with X's signal controls normal too (SNOEK)."""
    off = [] if c.suspended else signals_off(c.section, c.other, c.line)
    return advise(off, f"Ask {c.other} to put it back to on.")


@precondition("instrument_not_normal", rule="BWM B 1.4(c)")
def line_shows_free(c: Case[Any]) -> str | None:
    """The panel does not show Line Occupied."""
    return "The panel shows Line Occupied. Have the axle counter reset first." if c.section.fault(c.line) else None


@precondition("out_of_sequence", rule="cancellation")
def consent_was_asked(c: Case[Any]) -> str | None:
    """X has asked to cancel, or has reported the train's return."""
    if c.movement.pn("cancellation") or c.movement.pn("return"):
        return None
    return f"{c.other} has neither asked to cancel nor reported a return. Wait for that."


def _undone_on_the_other_line(c: Case[Any]) -> Movement | None:
    """What the caller must have meant, where this button has nothing to do on its own line."""
    if c.found or not c.section.layout.double_line:
        return None
    return next((movement for movement in c.section.movements if movement.cancelling or movement.pushing_back), None)


@precondition("wrong_station", rule="cancellation")
def callers_own_button(c: Case[Any]) -> str | None:
    """Cancel Co-op is pressed by X, and Cancel by Y."""
    if movement := _undone_on_the_other_line(c):
        return f"For {movement.train}, {movement.sender} presses Cancel Co-op, and {movement.receiver} presses Cancel."
    return None


@precondition("no_cooperation", rule="cancellation")
def cancel_coop_held(c: Case[Any]) -> str | None:
    """X has pressed Cancel Co-op within the last 60 seconds."""
    if _undone_on_the_other_line(c) or (c.found and is_held(c.found.cooperation_until, c.clock)):
        return None
    return f"Co-op is not lit. Ask {c.other} to press Cancel Co-op."


@step(RECEIVED, consent_was_asked, signals_on_to_consent, pn_differs_from_last)
def consent(c: Case[do.Consent]) -> Facts:
    yield f.PanelConsentGiven(c.movement.id, c.movement.train, c.pn)
    yield from close_on_consent(c)


_CANCELLABLE = (
    callers_own_button,
    *ON_THE_INSTRUMENT,
    train_not_inside,
    cancellation.instruments_were_worked,
    cancellation.not_arrived,
    cancellation.not_yet_counted,
)


@step(SENT, *_CANCELLABLE)
def cancel_coop(c: Case[do.PressButton]) -> Facts:
    yield f.ButtonPressed(c.row, c.train, "cancel_coop", held_until=c.clock + BUTTON_HELD_FOR)


@step(RECEIVED, *_CANCELLABLE, cancellation.consented, cancel_coop_held, all_signals_on)
def cancel(c: Case[do.PressButton]) -> Facts:
    yield from buttons.press(c)
    yield cancellation.step_counter(c, "cancel")
    yield cancellation.start_time_release(c)


def _just_received(c: Case[Any]) -> bool:
    past = running.just_closed(c)
    return past is not None and (past.sender == c.station) == past.returned


@step(THE_SECTION, *bells.IN_TURN)
def train_out_after_closing(c: Case[do.SendBell]) -> Facts:
    """Panels need no 'Train out', but one that is sent is recorded against its train."""
    past = running.just_closed(c)
    assert past is not None
    yield f.BellSignalSent(past.row, past.train, "train_out", c.action.reason)


def is_clear(section: Section, movement: Movement, clock: datetime) -> bool:
    """The train has arrived or the timer has run out, the track shows free, and the signals are normal."""
    released = movement.release_ends_at is not None and movement.release_ends_at <= clock
    if not (released or movement.place == "arrived") or section.fault(movement.line):
        return False
    return not any(signals_off(section, station, movement.line) for station in section.layout.stations)


def is_occupied(section: Section, line: str) -> bool:
    double_line = section.layout.double_line
    shunt = any(b.place == "inside" and b.enters_section(double_line) for b in section.blocks_on(line))
    return shunt or section.fault(line) is not None or any(m.place == "inside" for m in section.on_track(line))


def arrow(section: Section, line: str) -> str:
    for movement in section.movements:
        if movement.line == line and movement.worked:
            if movement.place == "inside" or (movement.has_come_out and section.fault(line)):
                return "red"
            return "flashing_green" if movement.has_come_out or movement.counted else "green"
    return "off"


def line_lamps(section: Section, line: str) -> dict[str, str]:
    occupied = is_occupied(section, line)
    in_use = any(movement.worked for movement in section.on_track(line))
    return {
        "line_closed": lamp("yellow", not occupied and not in_use),
        "line_free": "red" if occupied else "green",
    }


def shared_lamps(section: Section, station: str, clock: datetime) -> dict[str, str]:
    end, other = section.end(station), section.layout.other(station)
    incoming = [movement for movement in section.movements if movement.receiver == station]
    suspensions = section.suspensions
    return {
        "tgt": arrow(section, station),
        "tcf": arrow(section, other),
        "lss": "green" if any(m.lss_off and m.sender == station for m in section.movements) else "red",
        "coop": lamp("yellow", any(is_held(m.cooperation_until, clock) for m in incoming)),
        "cancel": lamp("flashing_yellow", any(m.release_ends_at and clock < m.release_ends_at for m in incoming)),
        "sm_key": lamp("green", "sm" not in end.keys_out),
        "link_fail": lamp("yellow", any("link_failure" in suspension.causes for suspension in suspensions)),
        "equipment": "red" if any("instrument_failure" in x.causes for x in suspensions) else "green",
    }


def unheard(section: Section, station: str) -> set[str]:
    """The arrows whose section buzzer is sounding at this end."""
    lines = {"tgt": station, "tcf": section.layout.other(station)}
    return {arrow for arrow in section.end(station).unheard if not section.suspension(lines[arrow])}


STEPS = COMMON | {
    "give_line_clear": give.needing(snoek_lit),
    "button tgt": buttons.press_tgt.then(obtained),
    "signal lss off": running.lss_off.needing(line_shows_free),
    "button ackn": buttons.acknowledge_buzzer,
    "bell train_out": bells.train_out.without(bells.entry_was_signalled).unless(
        train_out_after_closing, when=_just_received
    ),
    "consent": consent,
    "button cancel_coop": cancel_coop,
    "button cancel": cancel,
}

PROCEDURE = (
    *moves.AGREE,
    move(X, do.PressButton("tgt")),
    *moves.PREPARE,
    moves.LSS_OFF,
    *moves.LEAVE,
    *moves.RECEIVE,
    *moves.RECEIVE_BACK,
    moves.REPORT_RETURN,
    *moves.ASK_TO_CANCEL,
    moves.CONSENT_WITH_PN,
    move(Y, do.PressButton("cancel")),
    move(X, do.PressButton("cancel_coop"), lambda s, m: m.consented),
)
