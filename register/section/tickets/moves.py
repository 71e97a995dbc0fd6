"""The order of working by telephone and ticket, for `next`."""

from register.section.cancellation.moves import ASK_TO_CANCEL, CONSENT_BY_REPEATING, CONSENT_WITH_PN, REPORT_RETURN
from register.section.line_clear.moves import AGREE
from register.section.model.moves import X, Y, move
from register.section.private_numbers.moves import repeat_number
from register.section.running.commands import WorkSignal
from register.section.running.moves import LEAVE, PREPARE, RECEIVE, RECEIVE_BACK
from register.section.tickets.commands import IssueTicket, ReportArrival
from register.section.tokens.moves import insert_token

TICKET = move(X, lambda m: IssueTicket(m.train))


# While block working is suspended, every instrument's procedure is this one.
BY_TELEPHONE = (
    *AGREE,
    move(X, WorkSignal("lss", "on"), lambda s, m: s.token_out and "lss" in s.end(m.sender).signals_off),
    insert_token(X, lambda s, m: m.place != "arrived" and not m.pn("arrival")),
    *PREPARE,
    TICKET,
    *LEAVE,
    *RECEIVE,
    *RECEIVE_BACK,
    insert_token(Y, lambda s, m: m.place == "arrived"),
    move(Y, lambda m: ReportArrival(m.train), lambda s, m: not m.pn("arrival")),
    repeat_number(X, "arrival"),
    REPORT_RETURN,
    *ASK_TO_CANCEL,
    CONSENT_WITH_PN,
    *CONSENT_BY_REPEATING,
)
