"""Asking and giving Line Clear by telephone, on preconditions lettered as in BWM A 3.9."""

from register.engine.precondition import otherwise, precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import GR, OWN_RULE
from register.kernel.message import Message, say
from register.kernel.vocabulary import Means, Outcome
from register.section.blocks.guards import no_block_granted
from register.section.controls.rules import all_signals_on, own_instrument_normal
from register.section.emergencies.guards import (
    no_parting_alongside,
    no_train_to_examine,
    not_obstructed,
    obstruction_signalled,
)
from register.section.failure.guards import agreed_means, means_agreed, means_named, not_closed_to_traffic, test_begun
from register.section.gates.guards import own_gates_closed
from register.section.interruption.guards import communication_open
from register.section.line_clear.commands import AskLineClear, GiveLineClear, RefuseLineClear, WithdrawEnquiry
from register.section.line_clear.facts import (
    EnquiryWithdrawn,
    LineClearAsked,
    LineClearGiven,
    LineClearRefused,
    LineClearVoided,
    LineClosed,
)
from register.section.model.case import Case, has_train, is_waiting
from register.section.model.commands import Action, TrainAction
from register.section.model.in_hand import RECEIVED, SENT, About
from register.section.model.movement import Movement
from register.section.model.state import Section
from register.section.model.step import step
from register.section.private_numbers.rules import pn_differs_from_last
from register.section.running_lines.guards import no_runaway_approaching, section_open


@precondition("previous_train_not_out", rule="last_train_out")
def last_train_out(c: Case[Action]) -> Message | None:
    """(a) The last train to enter has been signalled out, and the line has closed behind it."""
    for movement in c.others_on_track:
        if movement.place == "inside":
            return say("{train} is still in the section. Wait until it is signalled out.", train=movement.train)
        if movement.has_come_out:
            return say("The line has not been closed behind {train}. Complete its entries first.", train=movement.train)
    return None


@precondition("line_clear_outstanding", rule="no_other_line_clear")
def no_other_line_clear(c: Case[Action]) -> Message | None:
    """(b) No other train holds Line Clear, or is having it cancelled, in this direction."""
    for movement in c.others_on_track:
        if movement.sender == c.sender and movement.place == "waiting" and movement.stage != "asked":
            return say(
                "{sender} holds Line Clear for {train}. Send that train or finish cancelling it.",
                sender=movement.sender,
                train=movement.train,
            )
    return None


@precondition("opposing_line_clear", rule="nothing_opposing")
def nothing_coming_the_other_way(c: Case[Action]) -> Message | None:
    """(c) On single line, and in single line working, no Line Clear stands in the opposite direction."""
    for movement in c.others_on_track:
        if movement.sender != c.sender and movement.place == "waiting" and movement.stage != "asked":
            return say(
                "Line Clear was given to {sender} for {train}. Receive it, or cancel that first.",
                sender=movement.sender,
                train=movement.train,
            )
    return None


@precondition("no_private_number", rule="pn_obtained")
def pn_obtained(c: Case[Action]) -> Message | None:
    """(d) A Private Number has been given for this train, and repeated."""
    pn = c.meant.pn("line_clear") if c.meant else None
    if pn is None:
        return say("No Private Number has been given for this train. Ask for Line Clear by telephone first.")
    return None if pn.repeated else say("The Private Number has not been repeated. Repeat it first.")


@precondition("enquiry_open", rule=OWN_RULE)
def no_enquiry_open(c: Case[Action]) -> Message | None:
    """No other enquiry is unanswered on this line."""
    for movement in c.others_on_track:
        if movement.stage == "asked":
            return say(
                "{sender}'s enquiry for {train} is unanswered. Answer or withdraw it first.",
                sender=movement.sender,
                train=movement.train,
            )
    return None


@precondition("authority_outstanding", rule="own_on_double_line")
def not_leaving_by_the_other_line(c: Case[TrainAction]) -> Message | None:
    """On double line, the caller does not already have this train in hand for the other line."""
    on_this_line = c.section.on_track(c.line)
    for movement in c.section.movements:
        if (movement.train, movement.sender) == (c.action.train, c.station) and movement not in on_this_line:
            return say("{train} is already in hand for the other line. Finish with that first.", train=movement.train)
    return None


@precondition("wrong_train", rule="own_on_double_line")
def not_waiting_at_the_other_end(c: Case[TrainAction]) -> Message | None:
    """On double line, a train of this number is not waiting to leave the other end: one train is in one place."""
    for movement in c.section.movements:
        elsewhere = movement.sender != c.sender and movement not in c.section.on_track(c.line)
        if elsewhere and movement.train == c.action.train and movement.place == "waiting" and movement.stage != "asked":
            return say(
                "{train} is waiting to leave {sender}. Check the train number.",
                train=movement.train,
                sender=movement.sender,
            )
    return None


@precondition("signals_not_normal", rule=GR("8.03(1)(b), (2)(b)"), when=lambda c: c.by_telephone)
def signals_on_by_telephone(c: Case[Action]) -> Message | None:
    """Line Clear by telephone is given with both ends' signals back to on, as any other is."""
    return all_signals_on.check(c)


@precondition("no_controller_permission", rule="controller")
def controller_permits(c: Case[AskLineClear]) -> Message | None:
    """On a controlled section, the Controller has given permission."""
    if c.section.layout.controlled and not c.action.controller:
        return say("This section is controlled. Get the Controller's permission, and name who gave it.")
    return None


@precondition("no_enquiry", rule="despatch")
def enquiry_unanswered(c: Case[TrainAction]) -> Message | None:
    """Line Clear has been asked for this train, and not yet answered."""
    if c.found is None:
        return say("No enquiry for {train} awaits this step. The sending station must ask first.", train=c.action.train)
    if c.found.stage != "asked":
        return say("The enquiry for {train} has been answered. To undo a Line Clear, cancel it.", train=c.found.train)
    return None


def _void_for_a_danger(c: Case[Action]) -> bool:
    return not c.movement.cancelling and obstruction_signalled(c)


@precondition(
    "no_line_clear",
    rule={lambda c: not is_waiting(c): "line_clear_used", _void_for_a_danger: "obstruction", otherwise: OWN_RULE},
    when=has_train,
)
def line_clear_live(c: Case[Action]) -> Message | None:
    """The Line Clear is not used, void or being cancelled."""
    movement = c.movement
    if movement.place != "waiting":
        return say(
            "The Line Clear for {train} has been used. Ask afresh once the line is closed.", train=movement.train
        )
    if movement.cancelling:
        return say("The Line Clear for {train} is being cancelled. Finish that, then ask afresh.", train=movement.train)
    if movement.void:
        return say("The Line Clear for {train} is void. Cancel it, then ask afresh.", train=movement.train)
    return None


LINE_FREE = (not_obstructed, not_closed_to_traffic, no_train_to_examine, no_parting_alongside, no_block_granted)
TO_BE_SENT = About[Action](lambda c: None, lambda c: (c.section.shared_line or c.station, c.station), needed=False)
TRACK_CLEAR = (last_train_out, no_other_line_clear, nothing_coming_the_other_way)


def _means(c: Case[Action]) -> Means | None:
    return agreed_means(c) or means_named(c.action)


@step(AskLineClear, TO_BE_SENT).needing(
    section_open,
    *TRACK_CLEAR,
    no_enquiry_open,
    not_leaving_by_the_other_line,
    not_waiting_at_the_other_end,
    *LINE_FREE,
    own_instrument_normal,
    controller_permits,
    communication_open,
    means_agreed,
    test_begun,
)
def ask(c: Case[AskLineClear]) -> Facts:
    asked, row = c.action, c.section.rows_opened + 1
    yield LineClearAsked(row, asked.train, asked.category, asked.description, asked.controller, _means(c))


@step(GiveLineClear, RECEIVED).needing(
    enquiry_unanswered,
    last_train_out.citing("giving"),
    no_other_line_clear.citing("giving"),
    nothing_coming_the_other_way.citing("nothing_opposing_to_give"),
    own_instrument_normal.citing("giving"),
    *LINE_FREE,
    communication_open,
    means_agreed,
    not_waiting_at_the_other_end,
    signals_on_by_telephone,
    own_gates_closed,
    section_open,
    no_runaway_approaching,
    pn_differs_from_last,
)
def give(c: Case[GiveLineClear]) -> Facts:
    yield LineClearGiven(c.movement.id, c.movement.train, c.pn, _means(c))


@step(RefuseLineClear, RECEIVED).needing(enquiry_unanswered.citing(OWN_RULE))
def refuse(c: Case[RefuseLineClear]) -> Facts:
    yield LineClearRefused(c.movement.id, c.movement.train, c.action.reason)


@step(WithdrawEnquiry, SENT).needing(enquiry_unanswered.citing(OWN_RULE))
def withdraw(c: Case[WithdrawEnquiry]) -> Facts:
    yield EnquiryWithdrawn(c.movement.id, c.movement.train)


STEPS: Steps = {
    "ask_line_clear": ask,
    "give_line_clear": give,
    "refuse_line_clear": refuse,
    "withdraw_enquiry": withdraw,
}


def line_closed(movement: Movement, ticket_due: bool = False) -> LineClosed:
    outcomes: dict[str, Outcome] = {"arrived": "completed", "returned": "pushed_back", "waiting": "cancelled"}
    return LineClosed(movement.id, movement.train, outcomes[movement.place], ticket_due)


def void_unused(section: Section, lines: tuple[str, ...], reason: str | Message, but: Movement | None = None) -> Facts:
    for movement in section.movements:
        if movement.line in lines and movement.is_unused_line_clear and not movement.void and movement is not but:
            yield LineClearVoided(movement.id, movement.train, reason)
