"""A supervisor's review of a finding."""

from dataclasses import dataclass
from datetime import date

from register.application import access
from register.application.answers import Receipt
from register.application.draft import Draft
from register.kernel.errors import Invalid
from register.kernel.message import say
from register.kernel.vocabulary import Text
from register.reviews import Finding, FindingReviewed, Status, review_stream
from register.staff import Staff


@dataclass(frozen=True)
class NewReview:
    """Acknowledges a finding, closes it or opens it again. Only an acknowledgement may go without a remark."""

    status: Status
    remark: Text | None = None


def admit(staff: Staff) -> None:
    access.require_role(staff, "supervisor")


def review(draft: Draft, staff: Staff, place: str, finding: Finding, days: tuple[date, ...], new: NewReview) -> Receipt:
    """`place` is the section or station that the finding is of."""
    admit(staff)
    if new.status != "acknowledged" and not (new.remark or "").strip():
        raise Invalid("remark", say("Say why the finding is closed, or opened again."))
    event = draft.record(
        review_stream(place), FindingReviewed(finding, days, new.status, new.remark, staff.name), staff.id
    )
    return Receipt(event.originator_version, event.originator_version, event.at, event.recorded_at)
