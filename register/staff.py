"""A member of staff: role, postings, competency certificate and sign-in token."""

from dataclasses import dataclass
from datetime import date

from register.kernel.event import Event, Fact
from register.kernel.immutable import replace
from register.kernel.vocabulary import Role


@dataclass(frozen=True)
class StaffEnrolled(Fact, topic="staff_enrolled"):
    id: str
    name: str
    role: Role
    stations: tuple[str, ...]
    competency_expires: date | None


@dataclass(frozen=True)
class StaffRecordAmended(Fact, topic="staff_record_amended"):
    """The postings and the certificate as they now stand."""

    stations: tuple[str, ...]
    competency_expires: date | None


@dataclass(frozen=True)
class SignInTokenIssued(Fact, topic="sign_in_token_issued"):
    """Replaces any earlier token. Only its SHA-256 digest is kept."""

    digest: str


@dataclass(frozen=True)
class SignInTokenRevoked(Fact, topic="sign_in_token_revoked"):
    pass


@dataclass(frozen=True)
class EnrolmentCodeIssued(Fact, topic="enrolment_code_issued"):
    """This and the next three tell an inquiry who could sign in as the person. They hold no secret."""


@dataclass(frozen=True)
class PasswordSet(Fact, topic="password_set"):
    by_code: bool  # or else by giving the old password


@dataclass(frozen=True)
class PasswordRemoved(Fact, topic="password_removed"):
    pass


@dataclass(frozen=True)
class SessionsEnded(Fact, topic="sessions_ended"):
    pass


@dataclass(frozen=True)
class Staff:
    id: str
    name: str
    role: Role
    stations: tuple[str, ...] = ()
    competency_expires: date | None = None  # the last day on which the certificate holds
    token_digest: str | None = None
    version: int = 0

    def is_competent(self, today: date) -> bool:
        return self.competency_expires is None or today <= self.competency_expires


def staff_stream(staff_id: str) -> str:
    return f"staff/{staff_id}"


def evolve(staff: Staff | None, event: Event) -> Staff:
    fact = event.fact
    if isinstance(fact, StaffEnrolled):
        staff = Staff(fact.id, fact.name, fact.role, fact.stations, fact.competency_expires)
    elif staff is None:
        raise ValueError(f"{event.originator_id} does not begin with an enrolment")
    elif isinstance(fact, StaffRecordAmended):
        staff = replace(staff, stations=fact.stations, competency_expires=fact.competency_expires)
    elif isinstance(fact, SignInTokenIssued):
        staff = replace(staff, token_digest=fact.digest)
    elif isinstance(fact, SignInTokenRevoked):
        staff = replace(staff, token_digest=None)
    return replace(staff, version=event.originator_version)
