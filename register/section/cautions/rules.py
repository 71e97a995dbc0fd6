"""Imposing, acknowledging and cancelling cautions, and issuing caution orders (GR 4.09; Appendix I)."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta, timezone

from register.engine.precondition import otherwise, precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import APP_I, APP_II, OWN_RULE
from register.kernel.event import Fact
from register.kernel.message import Message, either, listed, say
from register.section.cautions.commands import (
    AcknowledgeCaution,
    AdviseNoticeStation,
    CancelCaution,
    CautionAction,
    ImposeCaution,
    IssueCautionOrder,
)
from register.section.cautions.facts import (
    CautionAcknowledged,
    CautionCancelled,
    CautionEnded,
    CautionImposed,
    CautionOrderIssued,
    CautionsRenumbered,
    NoticeStationAdvised,
)
from register.section.failure.guards import not_for_testing
from register.section.model.abnormal import Caution
from register.section.model.case import Case, has_train
from register.section.model.commands import Action
from register.section.model.in_hand import THE_SECTION, About, the_train
from register.section.model.movement import Movement
from register.section.model.state import Section
from register.section.model.step import step
from register.section.private_numbers.rules import pn_differs_from_last


def next_serial(c: Case[Action]) -> tuple[int, datetime]:
    """A new caution's serial, and when that year's serials end."""
    serials = c.section.caution_serials
    if serials.year_ends_at and c.clock < serials.year_ends_at:
        return serials.last_serial + 1, serials.year_ends_at
    new_year = datetime(c.clock.astimezone(c.circumstances.zone).year + 1, 1, 1, tzinfo=c.circumstances.zone)
    return 1, new_year.astimezone(timezone(new_year.utcoffset() or timedelta()))  # as it will be read back


def years_ended(section: Section, clock: datetime) -> Iterator[tuple[datetime, Fact]]:
    """The cautions in force are brought forward under new serials as each year begins (Appendix I 12.4)."""
    at, were = section.caution_serials.year_ends_at, tuple(caution.serial for caution in section.cautions)
    while at and at <= clock:
        following = at.replace(year=at.year + 1)
        yield at.astimezone(UTC), CautionsRenumbered(were, following)
        at, were = following, tuple(range(1, len(were) + 1))


def _meant(c: Case[CautionAction]) -> list[Caution]:
    """The caution named or, if none is, those that await this step."""
    if c.action.caution is not None:
        return [caution for caution in c.section.cautions if caution.serial == c.action.caution]
    return [caution for caution in c.section.cautions if _awaits(c, caution)] or list(c.section.cautions[:1])


def _awaits(c: Case[CautionAction], caution: Caution) -> bool:
    if isinstance(c.action, AcknowledgeCaution):
        return caution.awaits == c.station
    if isinstance(c.action, CancelCaution):
        return not (caution.cancelling or caution.gate)
    return c.station not in caution.notified_by and (c.section.shared_line or c.station) in caution.lines


@precondition("caution_not_found", rule=OWN_RULE)
def caution_in_force(c: Case[CautionAction]) -> Message | None:
    """The caution is in force."""
    if _meant(c):
        return None
    if c.section.cautions:
        serials = listed(caution.serial for caution in c.section.cautions)
        return say("Caution {caution} is not in force. In force: {serials}.", caution=c.action.caution, serials=serials)
    return say("No caution is in force on this section.")


@precondition("caution_not_named", rule=OWN_RULE)
def one_caution_meant(c: Case[CautionAction]) -> Message | None:
    """Where two cautions could be meant, the action names one. Impositions may be acknowledged in their order."""
    meant = _meant(c)
    if len(meant) < 2 or (isinstance(c.action, AcknowledgeCaution) and not any(x.cancelling for x in meant)):
        return None
    return say("Caution {serials} could be meant. Name one as `caution`.", serials=either(x.serial for x in meant))


@precondition("nothing_to_acknowledge", rule=APP_I("2.2, 11.2"), when=_meant)
def awaits_caller(c: Case[CautionAction]) -> Message | None:
    """The other end has imposed or cancelled the caution, and awaits the caller's word."""
    return None if _awaits(c, _meant(c)[0]) else say("No caution from {other} awaits your word.", other=c.other)


@precondition(
    "out_of_sequence",
    rule={lambda c: _meant(c)[0].gate: APP_II("Annexures I-V, paras 3, 4"), otherwise: OWN_RULE},
    when=_meant,
)
def may_be_cancelled(c: Case[CautionAction]) -> Message | None:
    """The caution is not already being cancelled. That on a failed gate ends only when the gate is restored."""
    caution = _meant(c)[0]
    if caution.gate:
        return say("This caution is for gate {gate}. Log the gate as restored instead.", gate=caution.gate)
    if caution.cancelling:
        return say(
            "Caution {caution} is cancelled, and awaits the word of {station}.",
            caution=caution.serial,
            station=caution.awaits,
        )
    return None


def _to_be_warned(c: Case[Action]) -> Movement | None:
    """The station in advance may send an order out to a train that entered without authority (SR 6.06.1)."""
    return the_train(c, lambda m: m.sender == c.station) or the_train(c, lambda m: m.is_stranded)


@precondition("out_of_sequence", rule=OWN_RULE, when=has_train)
def driver_can_be_reached(c: Case[Action]) -> Message | None:
    """The train is waiting to leave, or stands in the section without authority."""
    if (c.movement.place == "waiting" and not c.movement.cancelling) or c.movement.is_stranded:
        return None
    return say("{train} is not waiting to leave, so it is too late for a caution order.", train=c.train)


# It protects the line, so not even a Private Number that repeats the last can hold it up.
@step(ImposeCaution, THE_SECTION)
def impose(c: Case[ImposeCaution]) -> Facts:
    yield CautionImposed(*next_serial(c), c.action.reason, c.lines, c.action.place, c.action.speed_kmph, c.pn)


_OF_A_CAUTION = (caution_in_force, one_caution_meant, pn_differs_from_last)


@step(AcknowledgeCaution, THE_SECTION).needing(*_OF_A_CAUTION, awaits_caller)
def acknowledge(c: Case[AcknowledgeCaution]) -> Facts:
    caution = _meant(c)[0]
    yield CautionAcknowledged(caution.serial, c.pn)
    if caution.cancelling:
        yield CautionEnded(caution.serial)


@step(AdviseNoticeStation, THE_SECTION).needing(*_OF_A_CAUTION)
def advise_notice_station(c: Case[AdviseNoticeStation]) -> Facts:
    yield NoticeStationAdvised(_meant(c)[0].serial, c.pn)


@step(CancelCaution, THE_SECTION).needing(*_OF_A_CAUTION, may_be_cancelled)
def cancel(c: Case[CancelCaution]) -> Facts:
    yield CautionCancelled(_meant(c)[0].serial, c.action.reason, c.pn)


@step(IssueCautionOrder, About(_to_be_warned)).needing(driver_can_be_reached, not_for_testing)
def issue_order(c: Case[IssueCautionOrder]) -> Facts:
    movement, serial = c.movement, c.end.caution_orders_issued + 1
    cautions = tuple(caution.serial for caution in c.section.cautions_on(movement.line))
    yield CautionOrderIssued(
        movement.id, movement.train, serial, "T/409" if cautions or movement.is_stranded else "T/A 409", cautions
    )


STEPS: Steps = {
    "impose_caution": impose,
    "acknowledge_caution": acknowledge,
    "advise_notice_station": advise_notice_station,
    "cancel_caution": cancel,
    "issue_caution_order": issue_order,
}
