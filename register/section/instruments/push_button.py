"""The Kyosan and Podanur push-button tokenless instruments, single line (BWM B 1.3, 3.3)."""

from datetime import datetime

from register.engine.precondition import otherwise, precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import BWM_B, NEVER, OWN_RULE
from register.kernel.message import Message, say
from register.section.bells import rules as bells
from register.section.bells.moves import bell
from register.section.blocks import rules as blocks
from register.section.blocks.moves import RESTORE_SHUNT_KEY, SHUNT_WITH_KEY
from register.section.cancellation import rules as cancellation
from register.section.cancellation.moves import ASK_TO_CANCEL, CONSENT_BY_REPEATING, REPORT_RETURN
from register.section.cancellation.rules import train_not_inside
from register.section.controls.commands import PressButton
from register.section.controls.rules import (
    ON_THE_INSTRUMENT,
    SHUNT_KEY,
    advise,
    all_signals_on,
    lit,
    own_signals_on,
    step_counter,
)
from register.section.instruments import buttons, tokenless
from register.section.instruments.common import COMMON
from register.section.instruments.handles import UNLESS_UNDONE, is_ringing, obtained
from register.section.instruments.manuals import PART_B
from register.section.instruments.tokenless import lamp
from register.section.line_clear.moves import AGREE
from register.section.model.case import Case, has_returned, has_train
from register.section.model.commands import Action
from register.section.model.in_hand import EITHER, SENT
from register.section.model.instrument import Instrument
from register.section.model.movement import Movement
from register.section.model.moves import X, Y, move
from register.section.model.state import Section
from register.section.model.step import step
from register.section.running.moves import LEAVE, LSS_OFF, PREPARE, RECEIVE, RECEIVE_BACK, SIGNAL_ENTRY
from register.section.sidings.guards import siding_keys_in
from register.section.sidings.rules import with_sidings


@precondition("out_of_sequence", rule="despatch", when=has_train)
def is_line_clear_sent(c: Case[Action]) -> Message | None:
    """Train Going To is pressed on the last beat of 'Is line clear'."""
    if not c.movement.worked and not is_ringing(c, c.station, "is_line_clear"):
        return say("Send 'Is line clear' first, and press the button on its last beat.")
    return None


@precondition("out_of_sequence", rule="despatch", when=has_train)
def tcf_is_lit(c: Case[Action]) -> Message | None:
    """Y acknowledges 'Is line clear' once Train Coming From has appeared."""
    return (
        None if c.movement.worked else say("Wait for {other} to press Train Going To, then acknowledge.", other=c.other)
    )


@precondition("out_of_sequence", rule="cancellation", when=has_train)
def cancel_pressed(c: Case[Action]) -> Message | None:
    """X has pressed Cancel, for a cancellation or a push back."""
    movement = c.movement
    if movement.sender == c.station and movement.place != "inside" and not (movement.counted or c.by_telephone):
        return say("Press the Cancel button first.")
    return None


def _must_press(movement: Movement) -> list[str]:
    """Who presses Line Closed, in order: Y alone behind an arrival, otherwise X and then Y."""
    return [movement.receiver] if movement.place == "arrived" else [movement.sender, movement.receiver]


@precondition("no_cooperation", rule={**UNLESS_UNDONE, otherwise: "closing"})
def closing_signal_sent(c: Case[Action]) -> Message | None:
    """Line Closed is pressed on the closing signal: by its sender and, unless the train arrived, then by Y."""
    if c.found is None or not is_ringing(c, _must_press(c.found)[0], "train_out", "cancel_last"):
        return say("Line Closed is pressed on the last beat of 'Train out' or 'Cancel last signal'. Send that first.")
    waiting = [station for station in _must_press(c.found) if station not in c.found.line_closed_by]
    if not waiting:
        return say("The instruments already show Line Closed. The signal remains to be acknowledged.")
    return None if waiting[0] == c.station else say("It is {other}'s turn to press Line Closed.", other=c.other)


@precondition("instrument_not_normal", rule=OWN_RULE)
def shunt_keys_in(c: Case[Action]) -> Message | None:
    """Both shunt keys are in."""
    out = [
        say("the shunt key at {station} is out", station=end.station)
        for end in c.section.ends
        if "shunt" in end.keys_out
    ]
    return advise(out, say("It must be put back first."))


@precondition("out_of_sequence", rule={**UNLESS_UNDONE, otherwise: "closing"}, when=has_train)
def line_closed_is_lit(c: Case[Action]) -> Message | None:
    """The closing signal is acknowledged once Line Closed has appeared."""
    if c.movement.receiver not in c.movement.line_closed_by and not c.by_telephone:
        return say("The instruments do not show Line Closed. The button must be pressed first.")
    return None


def _count(c: Case[Action]) -> Facts:
    yield step_counter(c, "cancel")
    if c.movement.place == "waiting":
        yield cancellation.start_time_release(c)


def _indications(section: Section, station: str, clock: datetime) -> dict[str, str]:
    end, movement = section.end(station), tokenless.on_the_instruments(section)
    shows = lit(section, station)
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


_STEPS: Steps = with_sidings(
    {
        **COMMON,
        **SHUNT_KEY,
        # Despatch, B 3.3(A)
        "button tgt": buttons.press_tgt.needing(is_line_clear_sent),
        "acknowledge is_line_clear": bells.acknowledge_is_line_clear.needing(tcf_is_lit).then(obtained),
        "button ackn": buttons.acknowledge_buzzer,
        "bell train_out": bells.train_out.needing(cancel_pressed.citing("push_back")),
        "button line_closed": step(PressButton, EITHER)
        .needing(
            *ON_THE_INSTRUMENT,
            closing_signal_sent,
            train_not_inside.citing("closing"),
            all_signals_on,
            siding_keys_in,
            shunt_keys_in,
        )
        .then(buttons.press),
        "acknowledge train_out": bells.acknowledge.needing(line_closed_is_lit),
        # Cancellation and push back, B 3.3(B), (C)
        "button cancel": step(PressButton, SENT)
        .needing(
            *ON_THE_INSTRUMENT,
            train_not_inside,
            cancellation.instruments_were_worked,
            cancellation.not_arrived,
            cancellation.not_yet_counted,
            cancellation.ticket_recovered,
            own_signals_on.citing({has_returned: "push_back", otherwise: "cancellation"}),
        )
        .then(buttons.press)
        .then(_count),
        "bell cancel_last": bells.cancel_last.needing(cancel_pressed, cancellation.time_release_over),
        "acknowledge cancel_last": bells.acknowledge.needing(line_closed_is_lit),
        # Shunting, B 3.7.5
        "shunt_entered": blocks.shunt_entered.needing(blocks.shunt_key_taken),
    }
)

PUSH_BUTTON = Instrument(
    name="push_button",
    title=say("Kyosan/Podanur push-button instrument"),
    manual=PART_B
    | {
        "parts": BWM_B("1.3"),
        "sm_key": BWM_B("1.3(a)"),
        "controller": BWM_B("3.3"),
        "last_train_out": BWM_B("3.11(a)"),
        "no_other_line_clear": BWM_B("3.11(b)"),
        "nothing_opposing": BWM_B("3.11(d)"),
        "pn_obtained": BWM_B("3.3(A) steps 6, 7"),
        "normal_to_ask": BWM_B("3.11(c), (d)"),
        "giving": BWM_B("3.3(A) step 6"),
        "nothing_opposing_to_give": BWM_B("3.3(A) step 6"),
        "despatch": BWM_B("3.3(A)"),
        "times": BWM_B("3.3(A) steps 13, 18"),
        "closing": BWM_B("3.16(b), 3.3(A) steps 20-23"),
        "keys_back": NEVER,
        "cancellation": BWM_B("3.3(B)"),
        "cancellation_pn": BWM_B("3.3(B) step 9"),
        "signals_to_cancel": BWM_B("3.3(B) steps 1-3"),
        "push_back": BWM_B("3.3(C)"),
        "return": BWM_B("3.3(C) steps 5-11"),
        "return_pn": BWM_B("3.3(C) step 10"),
        "sidings": BWM_B("1.3(t), (u), 3.4"),
        "siding_order": BWM_B("1.3(t), (u), 3.4"),
        "shunting": BWM_B("1.3(s), 3.7.5"),
        "clear_to_shunt": BWM_B("1.3(s), 3.7.2, 3.7.5"),
        "shunt_holds_line": BWM_B("1.3(s), 3.11(a), (c)"),
        "shunt_key": BWM_B("3.7.5 step 5"),
        "shunt_key_lock": BWM_B("1.3(s)"),
    },
    steps=_STEPS,
    procedure=(
        *AGREE,
        bell(X, "is_line_clear"),
        move(X, PressButton("tgt")),
        *PREPARE,
        LSS_OFF,
        *LEAVE,
        SIGNAL_ENTRY,
        *RECEIVE,
        *RECEIVE_BACK,
        *ASK_TO_CANCEL,
        move(X, PressButton("cancel"), lambda s, m: m.cancelling or m.place == "returned"),
        REPORT_RETURN,
        *CONSENT_BY_REPEATING,
        bell(Y, "train_out"),
        bell(X, "train_out"),
        bell(X, "cancel_last"),
        RESTORE_SHUNT_KEY,
        move(X, PressButton("line_closed")),
        move(Y, PressButton("line_closed")),
    ),
    has_closed=lambda section, movement, clock: movement.closing_signal_done,
    indications=_indications,
    counters=("cancel",),
    time_release_seconds=90,
    shunts_behind_train=True,
    block_procedure=SHUNT_WITH_KEY,
)
