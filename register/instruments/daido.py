"""The Daido handle type tokenless instrument, single line (BWM B 1.2, 3.2)."""

from datetime import datetime
from typing import Any

from register.instruments import handles, tokenless
from register.instruments.buttons import acknowledge_buzzer
from register.instruments.manuals import PART_B
from register.instruments.tokenless import lamp
from register.rules import bells, blocks, cancellation, keys, moves, running
from register.rules.case import Case
from register.rules.controls import ON_THE_INSTRUMENT, own_signals_on, train_not_inside
from register.rules.instrument import Instrument
from register.rules.moves import X, move
from register.rules.precondition import precondition
from register.rules.step import Facts, step
from register.rules.subjects import ANY_SENT, SENT
from register.section import commands as do
from register.section import facts as f
from register.section.state import Section


@precondition("out_of_sequence", rule="BWM B 1.2(j), (k)")
def switch_would_move(c: Case[do.TurnSwitch]) -> str | None:
    """The switch is not already in that position."""
    if (c.action.switch in c.end.switches_reversed) == (c.action.position == "reversed"):
        return f"Switch {c.action.switch.upper()} is already {c.action.position}."
    return None


@precondition("out_of_sequence", rule="cancellation")
def cancellation_agreed(c: Case[Any]) -> str | None:
    """S1 is reversed once Y has consented to the cancellation."""
    if c.movement.place == "waiting" and not c.movement.consented:
        return f"{c.other} has not consented. Ask to cancel, and have the Private Number repeated, first."
    return None


@precondition("out_of_sequence", rule="cancellation")
def s1_worked(c: Case[Any]) -> str | None:
    """Where Line Clear was obtained, S1 has been reversed and put back."""
    if c.suspended or c.movement.place != "waiting":
        return None
    if c.movement.obtained and not c.movement.counted:
        return "Reverse switch S1, and wait for the time release, first."
    return "Put switch S1 back to normal first." if "s1" in c.end.switches_reversed else None


@precondition("out_of_sequence", rule="push_back")
def train_coming_back(c: Case[Any]) -> str | None:
    """S2 is reversed for a train that is pushing back."""
    if c.movement.place == "returned" or (c.movement.place == "inside" and c.movement.pushing_back):
        return None
    return f"{c.movement.train} is not pushing back. Advise the push back first."


@precondition("out_of_sequence", rule="push_back")
def s2_reversed_to_receive(c: Case[Any]) -> str | None:
    """X takes off its reception signals for a returning train with S2 reversed."""
    if c.movement.sender == c.station and not c.suspended and "s2" not in c.end.switches_reversed:
        return "Reverse switch S2 first."
    return None


@precondition("out_of_sequence", rule="push_back")
def s2_worked(c: Case[Any]) -> str | None:
    """After a push back, S2 has been reversed, counted and put back."""
    if c.suspended or c.movement.place != "returned":
        return None
    if not c.movement.counted:
        return "Reverse switch S2, so that the push back is counted, first."
    return "Put switch S2 back to normal first." if "s2" in c.end.switches_reversed else None


def _turn_switch(c: Case[do.TurnSwitch]) -> Facts:
    yield f.SwitchTurned(c.row, c.train, c.action.switch, c.action.position)


def _count_cancellation(c: Case[Any]) -> Facts:
    """The counter steps as the switch is worked (B 1.2(j)), though B 3.2(B) lists that after the wait."""
    yield cancellation.step_counter(c, "s1")
    yield cancellation.start_time_release(c)


def _count_return(c: Case[Any]) -> Facts:
    """The counter steps as the train passes the Home signal with S2 reversed."""
    if "s2" in c.end.switches_reversed and not c.movement.counted and not c.suspended:
        yield cancellation.step_counter(c, "s2")


def _count_train_already_back(c: Case[Any]) -> Facts:
    if c.movement.place == "returned":
        yield cancellation.step_counter(c, "s2")


def _indications(section: Section, station: str, clock: datetime) -> dict[str, str]:
    end, movement = section.end(station), tokenless.on_the_instruments(section)
    entered = movement and movement.place != "waiting" and end.handle != "line_closed"
    return {
        "line_closed": lamp("white", end.handle == "line_closed"),
        "tol": lamp("red", entered),
        "free": lamp("green", "s1" in end.switches_reversed and tokenless.is_free(movement, clock)),
        "snr": lamp("white", not end.signals_off),
        "tol_buzzer": lamp("sounding", tokenless.entry_unheard(section, movement)),
        "arrival_buzzer": lamp("sounding", tokenless.arrival_unheard(section, movement, station)),
    }


_SWITCH = (*ON_THE_INSTRUMENT, switch_would_move)

_STEPS = keys.with_sidings(
    handles.STEPS
    | keys.SHUNT_KEY
    | {
        # Despatch, B 3.2(A)
        "handle tgt": handles.to_tgt.needing(handles.no_token_comes_out).then(handles.obtained),
        "button ackn": acknowledge_buzzer,
        # Cancellation, B 3.2(B)
        "switch s1 reversed": step(
            SENT,
            *_SWITCH,
            cancellation.train_never_entered,
            cancellation_agreed,
            cancellation.not_yet_counted,
            own_signals_on,
        )(_turn_switch).then(_count_cancellation),
        "switch s1 normal": step(ANY_SENT, *_SWITCH, cancellation.time_release_over)(_turn_switch),
        "bell cancel_last": bells.cancel_last.needing(cancellation.time_release_over, s1_worked),
        # Push back, B 3.2(C)
        "switch s2 reversed": step(SENT, *_SWITCH, train_coming_back, cancellation.not_yet_counted)(_turn_switch).then(
            _count_train_already_back
        ),
        "signal reception off": running.reception_off.needing(s2_reversed_to_receive),
        "train_returned": running.come_back.then(_count_return),
        "switch s2 normal": step(
            ANY_SENT, *_SWITCH, own_signals_on.citing("push_back"), train_not_inside.citing("push_back")
        )(_turn_switch),
        "bell train_out": bells.train_out.needing(s2_worked),
        # Shunting, B 3.7.4
        "shunt_entered": blocks.shunt_entered.needing(blocks.shunt_key_taken),
    }
)

DAIDO = Instrument(
    name="daido",
    title="Daido handle instrument",
    manual=PART_B,
    steps=_STEPS,
    procedure=(
        *moves.AGREE,
        *handles.OFFER,
        move(X, do.TurnHandle("tgt")),
        *moves.PREPARE,
        moves.LSS_OFF,
        *moves.LEAVE,
        moves.SIGNAL_ENTRY,
        *moves.RECEIVE,
        move(X, do.TurnSwitch("s2", "reversed")),
        *moves.RECEIVE_BACK,
        move(X, do.TurnSwitch("s2", "normal")),
        moves.REPORT_RETURN,
        *moves.ASK_TO_CANCEL,
        *moves.CONSENT_BY_REPEATING,
        move(X, do.TurnSwitch("s1", "reversed"), lambda s, m: m.obtained),
        move(X, do.TurnSwitch("s1", "normal")),
        *handles.CLOSE,
    ),
    has_closed=handles.both_at_line_closed,
    indications=_indications,
    counters=("s1", "s2"),
    time_release_seconds=120,
    block_procedure=moves.SHUNT_WITH_KEY,
)
