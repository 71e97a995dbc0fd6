"""The order of working by telephone and ticket, for `next`."""

from register.section.authorities.moves import ADVISE_RELIEF
from register.section.cancellation.moves import ASK_TO_CANCEL, CONSENT_BY_REPEATING, CONSENT_WITH_PN, REPORT_RETURN
from register.section.line_clear.commands import WithdrawEnquiry
from register.section.line_clear.moves import AGREE
from register.section.model.movement import Movement
from register.section.model.moves import X, Y, move
from register.section.model.state import Section
from register.section.private_numbers.moves import repeat_number
from register.section.running.commands import WorkSignal
from register.section.running.moves import LEAVE, PREPARE, RECEIVE, RECEIVE_BACK
from register.section.running.rules import has_authority
from register.section.tickets.commands import IssueTicket, ReportArrival, WithdrawTicket
from register.section.tokens.moves import insert_token

TICKET = move(X, lambda m: IssueTicket(m.train), lambda s, m: m.place == "waiting")


def _signal_is_no_authority(s: Section, m: Movement) -> bool:
    """It is off, but for another train, or on a line where the driver needs more."""
    return m.is_live and "lss" in s.end(m.sender).signals_off and not (m.lss_off and has_authority(s, m))


# While block working is suspended, every instrument's procedure is this one.
BY_TELEPHONE = (
    move(X, lambda m: WithdrawEnquiry(m.train), lambda s, m: s.interruption),
    *AGREE,
    move(X, WorkSignal("lss", "on"), lambda s, m: s.token_out and "lss" in s.end(m.sender).signals_off),
    insert_token(X, lambda s, m: m.place != "arrived" and not m.pn("arrival")),
    move(X, lambda m: WithdrawTicket(m.train), lambda s, m: m.awaits_signal),
    move(X, WorkSignal("lss", "on"), _signal_is_no_authority),
    *PREPARE,
    TICKET,
    *ADVISE_RELIEF,
    *LEAVE,
    *RECEIVE,
    *RECEIVE_BACK,
    insert_token(Y, lambda s, m: m.has_come_out),
    move(Y, lambda m: ReportArrival(m.train), lambda s, m: not m.pn("arrival")),
    repeat_number(X, "arrival"),
    REPORT_RETURN,
    *ASK_TO_CANCEL,
    CONSENT_WITH_PN,
    *CONSENT_BY_REPEATING,
)
