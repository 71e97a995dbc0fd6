"""The Kyosan and Podanur push-button tokenless instruments, single line (BWM B 1.3, 3.3)."""

from dataclasses import replace
from datetime import datetime
from typing import Any

from register.instruments import buttons, tokenless
from register.instruments.handles import is_ringing, obtained
from register.instruments.manuals import PART_B
from register.instruments.tokenless import lamp
from register.rules import bells, blocks, cancellation, keys, moves
from register.rules.case import Case
from register.rules.common import COMMON
from register.rules.controls import (
    ON_THE_INSTRUMENT,
    advise,
    all_signals_on,
    own_signals_on,
    siding_keys_in,
    train_not_inside,
)
from register.rules.instrument import Instrument
from register.rules.moves import X, Y, bell, move
from register.rules.precondition import precondition
from register.rules.step import Facts, step
from register.rules.subjects import EITHER, SENT
from register.section import commands as do
from register.section.movement import Movement
from register.section.state import Section


@precondition("out_of_sequence", rule="despatch")
def is_line_clear_sent(c: Case[Any]) -> str | None:
    """Train Going To is pressed on the last beat of 'Is line clear'."""
    if not c.movement.worked and not is_ringing(c, c.station, "is_line_clear"):
        return "Send 'Is line clear' first, and press the button on its last beat."
    return None


@precondition("out_of_sequence", rule="despatch")
def tcf_is_lit(c: Case[Any]) -> str | None:
    """Y acknowledges 'Is line clear' once Train Coming From has appeared."""
    return None if c.movement.worked else f"Wait for {c.other} to press Train Going To, then acknowledge."


@precondition("out_of_sequence", rule="cancellation")
def cancel_pressed(c: Case[Any]) -> str | None:
    """X has pressed Cancel, for a cancellation or a push back."""
    movement = c.movement
    if movement.sender == c.station and movement.place != "inside" and not (movement.counted or c.suspended):
        return "Press the Cancel button first."
    return None


def _must_press(movement: Movement) -> list[str]:
    """Who presses Line Closed, in order: Y alone behind an arrival, otherwise X and then Y."""
    return [movement.receiver] if movement.place == "arrived" else [movement.sender, movement.receiver]


@precondition("no_cooperation", rule="closing")
def closing_signal_sent(c: Case[Any]) -> str | None:
    """Line Closed is pressed on the closing signal: by its sender and, unless the train arrived, then by Y."""
    if c.found is None or not is_ringing(c, _must_press(c.found)[0], "train_out", "cancel_last"):
        return "Line Closed is pressed on the last beat of 'Train out' or 'Cancel last signal'. Send that first."
    waiting = [station for station in _must_press(c.found) if station not in c.found.line_closed_by]
    if not waiting:
        return "The instruments already show Line Closed. The signal remains to be acknowledged."
    return None if waiting[0] == c.station else f"It is {c.other}'s turn to press Line Closed."


@precondition("instrument_not_normal", rule="BWM B 1.3(s)")
def shunt_keys_in(c: Case[Any]) -> str | None:
    """Both shunt keys are in."""
    out = [f"the shunt key at {end.station} is out" for end in c.section.ends if "shunt" in end.keys_out]
    return advise(out, "It must be put back first.")


@precondition("out_of_sequence", rule="closing")
def line_closed_is_lit(c: Case[Any]) -> str | None:
    """The closing signal is acknowledged once Line Closed has appeared."""
    if c.movement.receiver not in c.movement.line_closed_by and not c.suspended:
        return "The instruments do not show Line Closed. The button must be pressed first."
    return None


def _count(c: Case[Any]) -> Facts:
    yield cancellation.step_counter(c, "cancel")
    if c.movement.place == "waiting":
        yield cancellation.start_time_release(c)


def _indications(section: Section, station: str, clock: datetime) -> dict[str, str]:
    end, movement = section.end(station), tokenless.on_the_instruments(section)
    shows = keys.lit(section, station)
    return {
        "tgt": lamp("green", shows == "tgt"),
        "tcf": lamp("green", shows == "tcf"),
        "line_closed": lamp("white", shows == "line_closed"),
        "tol": lamp("red", shows != "line_closed" and movement and movement.place != "waiting"),
        "free": lamp("green", shows == "tgt" and tokenless.is_free(movement, clock)),
        "snr": lamp("white", not end.signals_off),
        "lss": "green" if movement and movement.sender == station and movement.lss_off else "red",
        "tol_buzzer": lamp("sounding", shows == "tcf" and tokenless.entry_unheard(section, movement)),
        "arrival_buzzer": lamp("sounding", tokenless.arrival_unheard(section, movement, station)),
    }


_STEPS = keys.with_sidings(
    COMMON
    | keys.SHUNT_KEY
    | {
        # Despatch, B 3.3(A)
        "button tgt": buttons.press_tgt.needing(is_line_clear_sent),
        "acknowledge is_line_clear": bells.acknowledge_is_line_clear.needing(tcf_is_lit).then(obtained),
        "button ackn": buttons.acknowledge_buzzer,
        "bell train_out": bells.train_out.needing(cancel_pressed.citing("push_back")),
        "button line_closed": step(
            EITHER,
            *ON_THE_INSTRUMENT,
            closing_signal_sent,
            train_not_inside,
            all_signals_on,
            siding_keys_in,
            shunt_keys_in,
        )(buttons.press),
        "acknowledge train_out": bells.acknowledge.needing(line_closed_is_lit),
        # Cancellation and push back, B 3.3(B), (C)
        "button cancel": step(
            SENT,
            *ON_THE_INSTRUMENT,
            train_not_inside,
            cancellation.instruments_were_worked,
            cancellation.not_arrived,
            cancellation.not_yet_counted,
            cancellation.ticket_recovered,
            own_signals_on.citing("cancellation"),
        )(buttons.press).then(_count),
        "bell cancel_last": bells.cancel_last.needing(cancel_pressed, cancellation.time_release_over),
        "acknowledge cancel_last": bells.acknowledge.needing(line_closed_is_lit),
        # Shunting, B 3.7.5
        "shunt_entered": blocks.shunt_entered.needing(blocks.shunt_key_taken),
    }
)

PUSH_BUTTON = Instrument(
    name="push_button",
    title="Kyosan/Podanur push-button instrument",
    manual=replace(
        PART_B,
        parts="BWM B 1.3",
        sm_key="BWM B 1.3(a)",
        last_train_out="BWM B 3.11(a)",
        no_other_line_clear="BWM B 3.11(b)",
        nothing_opposing="BWM B 3.11(d)",
        pn_obtained="BWM B 3.3(A)",
        normal_to_ask="BWM B 3.11(c), (d)",
        giving="BWM B 3.3(A)",
        despatch="BWM B 3.3(A)",
        cancellation="BWM B 3.3(B)",
        push_back="BWM B 3.3(C)",
        shunting="BWM B 1.3(s), 3.7.5",
    ),
    steps=_STEPS,
    procedure=(
        *moves.AGREE,
        bell(X, "is_line_clear"),
        move(X, do.PressButton("tgt")),
        *moves.PREPARE,
        moves.LSS_OFF,
        *moves.LEAVE,
        moves.SIGNAL_ENTRY,
        *moves.RECEIVE,
        *moves.RECEIVE_BACK,
        *moves.ASK_TO_CANCEL,
        move(X, do.PressButton("cancel"), lambda s, m: m.cancelling or m.place == "returned"),
        moves.REPORT_RETURN,
        *moves.CONSENT_BY_REPEATING,
        bell(Y, "train_out"),
        bell(X, "train_out"),
        bell(X, "cancel_last"),
        moves.RESTORE_SHUNT_KEY,
        move(X, do.PressButton("line_closed")),
        move(Y, do.PressButton("line_closed")),
    ),
    has_closed=lambda section, movement, clock: movement.closing_signal_done,
    indications=_indications,
    counters=("cancel",),
    time_release_seconds=90,
    shunts_behind_train=True,
    block_procedure=moves.SHUNT_WITH_KEY,
)
