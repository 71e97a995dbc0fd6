"""What the two block panels share: Y cancels while X co-operates, and the line closes by itself."""

from datetime import datetime

from register.engine.precondition import otherwise, precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import together
from register.kernel.message import Message, say
from register.section.bells import rules as bells
from register.section.bells.commands import SendBell
from register.section.bells.facts import BellSignalSent
from register.section.cancellation import rules as cancellation
from register.section.cancellation.commands import Consent
from register.section.cancellation.facts import PanelConsentGiven
from register.section.cancellation.moves import ASK_TO_CANCEL, CONSENT_WITH_PN, REPORT_RETURN
from register.section.cancellation.rules import close_on_consent, signals_on_to_consent, train_not_inside
from register.section.controls.commands import PressButton
from register.section.controls.facts import ButtonPressed
from register.section.controls.rules import (
    BUTTON_HELD_FOR,
    ON_THE_INSTRUMENT,
    advise,
    all_signals_on,
    is_held,
    signals_off,
    step_counter,
)
from register.section.instruments import buttons
from register.section.instruments.common import COMMON
from register.section.instruments.handles import obtained
from register.section.instruments.tokenless import lamp
from register.section.line_clear.commands import AskLineClear
from register.section.line_clear.moves import AGREE
from register.section.line_clear.rules import ask, give
from register.section.model.case import Case, has_returned, has_train
from register.section.model.commands import Action
from register.section.model.in_hand import RECEIVED, SENT, THE_SECTION
from register.section.model.movement import Movement
from register.section.model.moves import X, Y, move
from register.section.model.state import Section
from register.section.model.step import step
from register.section.private_numbers.rules import pn_differs_from_last
from register.section.running import rules as running
from register.section.running.moves import LEAVE, LSS_OFF, PREPARE, RECEIVE, RECEIVE_BACK


@precondition("instrument_not_normal", rule="giving")
def snoek_lit(c: Case[Action]) -> Message | None:
    """Y gives Line Clear with X's signal controls normal too (SNOEK)."""
    off = [] if c.by_telephone else signals_off(c.section, c.other, c.line)
    return advise(off, say("Ask {other} to put it back to on.", other=c.other))


@precondition("not_suspended", rule="trolley")
def axle_counter_would_see_it(c: Case[Action]) -> Message | None:
    """A trolley, which an axle counter may miss, gets Line Clear only while the panel is suspended."""
    category = c.action.category if isinstance(c.action, AskLineClear) else c.found and c.found.category
    if category == "trolley" and not c.by_telephone:
        return say(
            "The axle counter may not see a trolley. Suspend this line with the cause `trolley`, and work by ticket."
        )
    return None


@precondition("out_of_sequence", rule=together("cancellation", "push_back"), when=has_train)
def consent_was_asked(c: Case[Action]) -> Message | None:
    """X has asked to cancel, or has reported the train's return."""
    if c.movement.pn("cancellation") or c.movement.pn("return"):
        return None
    return say("{other} has neither asked to cancel nor reported a return. Wait for that.", other=c.other)


def _undone_on_the_other_line(c: Case[Action]) -> Movement | None:
    """What the caller must have meant, where this button has nothing to do on its own line."""
    if c.found or not c.section.layout.double_line:
        return None
    return next((movement for movement in c.section.movements if movement.cancelling or movement.pushing_back), None)


@precondition("wrong_station", rule="cancel_buttons")
def callers_own_button(c: Case[Action]) -> Message | None:
    """Cancel Co-op is pressed by X, and Cancel by Y."""
    if movement := _undone_on_the_other_line(c):
        return say(
            "For {train}, {sender} presses Cancel Co-op, and {receiver} presses Cancel.",
            train=movement.train,
            sender=movement.sender,
            receiver=movement.receiver,
        )
    return None


@precondition("no_cooperation", rule={has_returned: "push_back", otherwise: "cancellation"})
def cancel_coop_held(c: Case[Action]) -> Message | None:
    """X is pressing Cancel Co-op. The register takes a press to last 60 seconds."""
    if _undone_on_the_other_line(c) or (c.found and is_held(c.found.cooperation_until, c.clock)):
        return None
    return say("Co-op is not lit. Ask {other} to press Cancel Co-op.", other=c.other)


@step(Consent, RECEIVED).needing(consent_was_asked, signals_on_to_consent, pn_differs_from_last)
def consent(c: Case[Consent]) -> Facts:
    yield PanelConsentGiven(c.movement.id, c.movement.train, c.pn)
    yield from close_on_consent(c)


_CANCELLABLE = (
    callers_own_button,
    *ON_THE_INSTRUMENT,
    train_not_inside,
    cancellation.instruments_were_worked,
    cancellation.not_arrived,
    cancellation.not_yet_counted,
)


@step(PressButton, SENT).needing(*_CANCELLABLE)
def cancel_coop(c: Case[PressButton]) -> Facts:
    yield ButtonPressed(c.row, c.train, "cancel_coop", held_until=c.clock + BUTTON_HELD_FOR)


@step(PressButton, RECEIVED).needing(*_CANCELLABLE, cancellation.consented, cancel_coop_held, all_signals_on)
def cancel(c: Case[PressButton]) -> Facts:
    yield from buttons.press(c)
    yield step_counter(c, "cancel")
    yield cancellation.start_time_release(c)


def _just_received(c: Case[Action]) -> bool:
    past = running.just_closed(c)
    return past is not None and (past.sender == c.station) == past.returned


@step(SendBell, THE_SECTION).needing(*bells.IN_TURN)
def train_out_after_closing(c: Case[SendBell]) -> Facts:
    """Panels need no 'Train out', but one that is sent is recorded against its train."""
    past = running.just_closed(c)
    assert past is not None
    yield BellSignalSent(past.row, past.train, "train_out", c.action.reason)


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


give_line_clear = give.needing(snoek_lit, axle_counter_would_see_it)
press_tgt = buttons.press_tgt.then(obtained)

STEPS: Steps = {
    **COMMON,
    "ask_line_clear": ask.needing(axle_counter_would_see_it),
    "give_line_clear": give_line_clear,
    "button tgt": press_tgt,
    "button ackn": buttons.acknowledge_buzzer,
    "bell train_out": bells.train_out.without(bells.entry_was_signalled).unless(
        train_out_after_closing, when=_just_received
    ),
    "consent": consent,
    "button cancel_coop": cancel_coop,
    "button cancel": cancel,
}

PROCEDURE = (
    *AGREE,
    move(X, PressButton("tgt")),
    *PREPARE,
    LSS_OFF,
    *LEAVE,
    *RECEIVE,
    *RECEIVE_BACK,
    REPORT_RETURN,
    *ASK_TO_CANCEL,
    CONSENT_WITH_PN,
    move(Y, PressButton("cancel")),
    move(X, PressButton("cancel_coop"), lambda s, m: m.consented and not s.blocks_on(m.line)),
)
