"""The Daido handle type tokenless instrument, single line (BWM B 1.2, 3.2)."""

from datetime import datetime

from register.engine.precondition import precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import BWM_B, OWN_RULE
from register.kernel.message import Message, say
from register.kernel.vocabulary import SWITCH_POSITIONS
from register.section.bells import rules as bells
from register.section.blocks import rules as blocks
from register.section.blocks.moves import SHUNT_WITH_KEY
from register.section.cancellation import rules as cancellation
from register.section.cancellation.moves import ASK_TO_CANCEL, CONSENT_BY_REPEATING, REPORT_RETURN
from register.section.cancellation.rules import train_not_inside
from register.section.controls.commands import TurnHandle, TurnSwitch
from register.section.controls.facts import SwitchTurned
from register.section.controls.rules import ON_THE_INSTRUMENT, SHUNT_KEY, own_signals_on, step_counter
from register.section.instruments import handles, tokenless
from register.section.instruments.buttons import acknowledge_buzzer
from register.section.instruments.manuals import PART_B
from register.section.instruments.tokenless import lamp
from register.section.line_clear.moves import AGREE
from register.section.model.case import Case, has_train
from register.section.model.commands import Action
from register.section.model.in_hand import ANY_SENT, SENT
from register.section.model.instrument import Instrument
from register.section.model.moves import X, move
from register.section.model.state import Section
from register.section.model.step import step
from register.section.running import rules as running
from register.section.running.moves import LEAVE, LSS_OFF, PREPARE, RECEIVE, RECEIVE_BACK, SIGNAL_ENTRY
from register.section.sidings.rules import with_sidings


@precondition("out_of_sequence", rule=OWN_RULE)
def switch_would_move(c: Case[TurnSwitch]) -> Message | None:
    """The switch is not already in that position."""
    if (c.action.switch in c.end.switches_reversed) == (c.action.position == "reversed"):
        return say(
            "Switch {switch} is already {position}.",
            switch=c.action.switch.upper(),
            position=SWITCH_POSITIONS[c.action.position],
        )
    return None


@precondition("out_of_sequence", rule="cancellation", when=has_train)
def cancellation_agreed(c: Case[Action]) -> Message | None:
    """S1 is reversed once Y has consented to the cancellation."""
    if c.movement.place == "waiting" and not c.movement.consented:
        return say(
            "{other} has not consented. Ask to cancel, and have the Private Number repeated, first.", other=c.other
        )
    return None


@precondition("out_of_sequence", rule="cancellation", when=has_train)
def s1_worked(c: Case[Action]) -> Message | None:
    """Where Line Clear was obtained, S1 has been reversed and put back."""
    if c.by_telephone or c.movement.place != "waiting":
        return None
    if c.movement.obtained and not c.movement.counted:
        return say("Reverse switch S1, and wait for the time release, first.")
    return say("Put switch S1 back to normal first.") if "s1" in c.end.switches_reversed else None


@precondition("out_of_sequence", rule=BWM_B("1.2(k), 3.2(C)"), when=has_train)
def train_coming_back(c: Case[Action]) -> Message | None:
    """S2 is reversed for a train that is pushing back."""
    if c.movement.place == "returned" or (c.movement.place == "inside" and c.movement.pushing_back):
        return None
    return say("{train} is not pushing back. Advise the push back first.", train=c.movement.train)


@precondition("out_of_sequence", rule="push_back", when=has_train)
def s2_reversed_to_receive(c: Case[Action]) -> Message | None:
    """X takes off its reception signals for a returning train with S2 reversed."""
    if c.movement.sender == c.station and not c.by_telephone and "s2" not in c.end.switches_reversed:
        return say("Reverse switch S2 first.")
    return None


@precondition("out_of_sequence", rule="push_back", when=has_train)
def s2_worked(c: Case[Action]) -> Message | None:
    """After a push back, S2 has been reversed, counted and put back."""
    if c.by_telephone or c.movement.place != "returned":
        return None
    if not c.movement.counted:
        return say("Reverse switch S2, so that the push back is counted, first.")
    return say("Put switch S2 back to normal first.") if "s2" in c.end.switches_reversed else None


def _turn_switch(c: Case[TurnSwitch]) -> Facts:
    yield SwitchTurned(c.row, c.train, c.action.switch, c.action.position)


def _count_cancellation(c: Case[Action]) -> Facts:
    """The counter steps as the switch is worked (B 1.2(j)), though B 3.2(B) lists that after the wait."""
    yield step_counter(c, "s1")
    yield cancellation.start_time_release(c)


def _count_return(c: Case[Action]) -> Facts:
    """The counter steps as the train passes the Home signal with S2 reversed."""
    if "s2" in c.end.switches_reversed and not c.movement.counted and not c.by_telephone:
        yield step_counter(c, "s2")


def _count_train_already_back(c: Case[Action]) -> Facts:
    if c.movement.place == "returned":
        yield step_counter(c, "s2")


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

_STEPS: Steps = with_sidings(
    {
        **handles.STEPS,
        **SHUNT_KEY,
        # Despatch, B 3.2(A)
        "handle tgt": handles.to_tgt.needing(handles.no_token_comes_out).then(handles.obtained),
        "button ackn": acknowledge_buzzer,
        # Cancellation, B 3.2(B)
        "switch s1 reversed": step(TurnSwitch, SENT)
        .needing(
            *_SWITCH,
            cancellation.train_never_entered,
            cancellation_agreed,
            cancellation.not_yet_counted,
            own_signals_on,
        )
        .then(_turn_switch)
        .then(_count_cancellation),
        "switch s1 normal": step(TurnSwitch, ANY_SENT)
        .needing(*_SWITCH, cancellation.time_release_over)
        .then(_turn_switch),
        "bell cancel_last": bells.cancel_last.needing(cancellation.time_release_over, s1_worked),
        # Push back, B 3.2(C)
        "switch s2 reversed": step(TurnSwitch, SENT)
        .needing(*_SWITCH, train_coming_back, cancellation.not_yet_counted)
        .then(_turn_switch)
        .then(_count_train_already_back),
        "signal reception off": running.reception_off.needing(s2_reversed_to_receive),
        "train_returned": running.come_back.then(_count_return),
        "switch s2 normal": step(TurnSwitch, ANY_SENT)
        .needing(*_SWITCH, own_signals_on.citing("push_back"), train_not_inside.citing("push_back"))
        .then(_turn_switch),
        "bell train_out": bells.train_out.needing(s2_worked),
        # Shunting, B 3.7.4
        "shunt_entered": blocks.shunt_entered.needing(blocks.shunt_key_taken),
    }
)

DAIDO = Instrument(
    name="daido",
    title=say("Daido handle instrument"),
    manual=PART_B,
    steps=_STEPS,
    procedure=(
        *AGREE,
        *handles.OFFER,
        move(X, TurnHandle("tgt")),
        *PREPARE,
        LSS_OFF,
        *LEAVE,
        SIGNAL_ENTRY,
        *RECEIVE,
        move(X, TurnSwitch("s2", "reversed")),
        *RECEIVE_BACK,
        move(X, TurnSwitch("s2", "normal")),
        REPORT_RETURN,
        *ASK_TO_CANCEL,
        *CONSENT_BY_REPEATING,
        move(X, TurnSwitch("s1", "reversed"), lambda s, m: m.obtained),
        move(X, TurnSwitch("s1", "normal")),
        *handles.CLOSE,
    ),
    has_closed=handles.both_at_line_closed,
    indications=_indications,
    counters=("s1", "s2"),
    time_release_seconds=120,
    block_procedure=SHUNT_WITH_KEY,
)
