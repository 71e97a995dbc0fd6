"""When the steps of a cancellation or a push back are due, for `next`."""

from register.section.cancellation.commands import AskCancellation, Consent, ReportReturn
from register.section.model.movement import Movement
from register.section.model.moves import BLANK, X, Y, move
from register.section.model.state import Section
from register.section.private_numbers.moves import repeat_number
from register.section.running.commands import WorkSignal
from register.section.running.rules import has_authority
from register.section.tickets.commands import WithdrawTicket


def _must_cancel(s: Section, m: Movement) -> bool:
    tested = m.category == "testing" and (m.obtained or s.by_telephone(m))
    return m.is_unused_line_clear and (
        m.void or m.cancelling or tested or (s.interruption is not None and not has_authority(s, m))
    )


REPORT_RETURN = move(X, lambda m: ReportReturn(m.train), lambda s, m: not m.pn("return"))


ASK_TO_CANCEL = (
    move(X, WorkSignal("lss", "on"), lambda s, m: m.lss_off and _must_cancel(s, m)),
    move(X, lambda m: WithdrawTicket(m.train), _must_cancel),
    move(
        X,
        lambda m: AskCancellation(m.train, BLANK),
        lambda s, m: _must_cancel(s, m) and not m.pn("cancellation"),
    ),
)


CONSENT_BY_REPEATING = (repeat_number(Y, "cancellation"), repeat_number(Y, "return"))


CONSENT_WITH_PN = move(Y, lambda m: Consent(m.train), lambda s, m: not m.consented or s.by_telephone(m))
