"""Asking and giving Line Clear by telephone, on preconditions (a) to (e)."""

from typing import Any

from register.kernel.vocabulary import Means
from register.rules import gates
from register.rules.case import Case
from register.rules.controls import LINE_FREE, own_instrument_normal, pn_differs_from_last
from register.rules.precondition import precondition
from register.rules.step import THE_SECTION, Facts, step
from register.rules.subjects import RECEIVED, SENT
from register.section import commands as do
from register.section import facts as f


@precondition("previous_train_not_out", rule="last_train_out")
def last_train_out(c: Case[Any]) -> str | None:
    """(a) The last train to enter has been signalled out, and the line has closed behind it."""
    for movement in c.others_on_track:
        if movement.place == "inside":
            return f"{movement.train} is still in the section. Wait until it is signalled out."
        if movement.has_come_out:
            return f"The line has not been closed behind {movement.train}. Complete its entries first."
    return None


@precondition("line_clear_outstanding", rule="no_other_line_clear")
def no_other_line_clear(c: Case[Any]) -> str | None:
    """(b) No other train holds Line Clear, or is having it cancelled, in this direction."""
    for movement in c.others_on_track:
        if movement.line == c.line and movement.place == "waiting" and movement.stage != "asked":
            return f"{movement.sender} holds Line Clear for {movement.train}. Send that train or finish cancelling it."
    return None


@precondition("opposing_line_clear", rule="nothing_opposing")
def nothing_coming_the_other_way(c: Case[Any]) -> str | None:
    """(c) On single line, no Line Clear stands in the opposite direction."""
    for movement in c.others_on_track:
        if movement.line != c.line and movement.place == "waiting" and movement.stage != "asked":
            return f"Line Clear was given to {movement.sender} for {movement.train}. Receive it, or cancel that first."
    return None


@precondition("no_private_number", rule="pn_obtained")
def pn_obtained(c: Case[Any]) -> str | None:
    """(d) A Private Number has been given for this train, and repeated."""
    pn = c.meant.pn("line_clear") if c.meant else None
    if pn is None:
        return "No Private Number has been given for this train. Ask for Line Clear by telephone first."
    return None if pn.repeated else "The Private Number has not been repeated. Repeat it first."


@precondition("enquiry_open", rule="despatch")
def no_enquiry_open(c: Case[Any]) -> str | None:
    """No other enquiry is unanswered on this line."""
    for movement in c.others_on_track:
        if movement.stage == "asked":
            return f"{movement.sender}'s enquiry for {movement.train} is unanswered. Answer or withdraw it first."
    return None


@precondition("authority_outstanding", rule="GR 14.08")
def not_leaving_by_the_other_line(c: Case[Any]) -> str | None:
    """On double line, the caller does not already have this train in hand for the other line."""
    on_this_line = c.section.on_track(getattr(c.action, "from_", None) or c.station)
    for movement in c.section.movements:
        if (movement.train, movement.sender) == (c.action.train, c.station) and movement not in on_this_line:
            return f"{movement.train} is already in hand for the other line. Finish with that first."
    return None


@precondition("no_controller_permission", rule="despatch")
def controller_permits(c: Case[do.AskLineClear]) -> str | None:
    """On a controlled section, the Controller has given permission."""
    if c.section.layout.controlled and not c.action.controller:
        return "This section is controlled. Get the Controller's permission, and name who gave it."
    return None


@precondition("means_not_agreed", rule="paper_line_clear")
def means_agreed(c: Case[Any]) -> str | None:
    """While block working is suspended, both ends have agreed the means, and it is the one used."""
    suspension = c.section.suspension(c.line)
    if suspension is None:
        return None
    if suspension.means is None:
        return "Block working is suspended. Both ends must first agree a means of communication."
    if getattr(c.action, "means", None) not in (None, suspension.means):
        return f"The agreed means is {suspension.means}. Use it, or agree another."
    return None


@precondition("out_of_sequence", rule="testing")
def test_begun(c: Case[do.AskLineClear]) -> str | None:
    """A Line Clear for testing follows the exchange of Testing signals."""
    if c.action.category == "testing" and not c.section.under_test:
        return "Testing signals have not been exchanged. Send 'Testing' first."
    return None


@precondition("no_enquiry", rule="despatch")
def enquiry_unanswered(c: Case[Any]) -> str | None:
    """Line Clear has been asked for this train, and not yet answered."""
    if c.found is None:
        return f"No enquiry for {c.action.train} awaits this step. The sending station must ask first."
    if c.found.stage != "asked":
        return f"The enquiry for {c.found.train} has been answered. To undo a Line Clear, cancel it."
    return None


@precondition("no_line_clear", rule="authority")
def line_clear_live(c: Case[Any]) -> str | None:
    """The Line Clear is not used, void or being cancelled."""
    movement = c.movement
    if movement.place != "waiting":
        return f"The Line Clear for {movement.train} has been used. Ask afresh once the line is closed."
    if movement.cancelling:
        return f"The Line Clear for {movement.train} is being cancelled. Finish that, then ask afresh."
    if movement.void:
        return f"The Line Clear for {movement.train} is void. Cancel it, then ask afresh."
    return None


TRACK_CLEAR = (last_train_out, no_other_line_clear, nothing_coming_the_other_way)


def _means(c: Case[Any]) -> Means | None:
    suspension = c.section.suspension(c.line)
    return suspension.means if suspension else getattr(c.action, "means", None)


@step(
    THE_SECTION,
    *TRACK_CLEAR,
    no_enquiry_open,
    not_leaving_by_the_other_line,
    *LINE_FREE,
    own_instrument_normal,
    controller_permits,
    means_agreed,
    test_begun,
)
def ask(c: Case[do.AskLineClear]) -> Facts:
    asked, row = c.action, c.section.rows_opened + 1
    yield f.LineClearAsked(row, asked.train, asked.category, asked.description, asked.controller, _means(c))


@step(
    RECEIVED,
    enquiry_unanswered,
    *(each.citing("giving") for each in (*TRACK_CLEAR, own_instrument_normal)),
    *LINE_FREE,
    means_agreed,
    gates.own_gates_closed,
    pn_differs_from_last,
)
def give(c: Case[do.GiveLineClear]) -> Facts:
    yield f.LineClearGiven(c.movement.id, c.movement.train, c.pn, _means(c))


@step(RECEIVED, enquiry_unanswered.citing("refusal"))
def refuse(c: Case[do.RefuseLineClear]) -> Facts:
    yield f.LineClearRefused(c.movement.id, c.movement.train, c.action.reason)


@step(SENT, enquiry_unanswered)
def withdraw(c: Case[do.WithdrawEnquiry]) -> Facts:
    yield f.EnquiryWithdrawn(c.movement.id, c.movement.train)


STEPS = {
    "ask_line_clear": ask,
    "give_line_clear": give,
    "refuse_line_clear": refuse,
    "withdraw_enquiry": withdraw,
}
