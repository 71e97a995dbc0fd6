"""An event is a fact, with who recorded it, where and when.

Facts are stored for ever, and a topic never changes. Any change to a fact's fields raises its
`class_version` and adds a static method such as `upcast_v1_v2(fields)`, which edits the old JSON.
"""

from dataclasses import asdict, dataclass
from datetime import datetime, timedelta
from typing import Any, ClassVar

from register.kernel.message import Message, Words, verbatim

LATE_AFTER = timedelta(seconds=60)


@dataclass(frozen=True)
class Fact:
    """Something that happened, with all that was decided, so that replay needs no rule."""

    TOPIC: ClassVar[str]
    class_version: ClassVar[int] = 1
    # False for paperwork, which is not an accepted action and so sets no floor under later times.
    IS_ACTION: ClassVar[bool] = True
    # True where applying it depends on no earlier fact, so a past state can take it by its time alone.
    STANDS_ALONE: ClassVar[bool] = False

    def __init_subclass__(cls, topic: str | None = None) -> None:
        if topic is not None:
            cls.TOPIC = topic


# Each of these marks the facts that have its field, so that a reader can ask for it and be checked.


class OfRow:
    row: int | None


class OfTrain:
    train: str | None


class Reasoned:
    reason: str | Message | None  # what a person typed or, for a consequence, the register's own words


def row_of(fact: Fact | None) -> int | None:
    return fact.row if isinstance(fact, OfRow) else None


def train_of(fact: Fact | None) -> str | None:
    return fact.train if isinstance(fact, OfTrain) else None


def reason_of(fact: Fact | None) -> Words | None:
    return fact.reason if isinstance(fact, Reasoned) else None


@dataclass(frozen=True)
class Event:
    """One entry in one aggregate's stream. Versions count from 1."""

    originator_id: str  # section/ID, station/CODE or staff/ID
    originator_version: int
    fact: Fact
    at: datetime
    recorded_at: datetime
    by: str | None = None  # a staff id; None where an instrument's timer or the command line acted
    station: str | None = None  # whose step it is: where its author was on duty, unless it is `heard_by` the other end
    follows: int | None = None  # the version of the entry whose consequence this is
    mistimed: bool = False  # a protective action, recorded although its `at` was out of range
    heard_by: str | None = None  # the station that wrote down this step of the other end's
    presumed: bool = False  # nobody reported it, but an entry made at `heard_by` implies it
    journal: bool = False  # it was made out of touch or written up late, and sent afterwards
    after: int | None = None  # the version that it comes straight after in time, where later ones were already stored
    action: dict[str, Any] | None = None  # a section's entry as it was asked, so that it can be judged again
    hash: str = ""  # its link in the chain, once it has been read back from the store
    struck_by: "Event | None" = None  # its retraction, which a reader finds later in the stream

    @property
    def writer(self) -> str | None:
        """The station on whose word it stands."""
        return self.heard_by or self.station

    @property
    def filed_at(self) -> datetime:
        """The time that decides which day's page it is on."""
        return self.recorded_at if self.mistimed else self.at

    @property
    def is_late(self) -> bool:
        """Whether a person recorded it over a minute after its time. Nobody is late with a timer's event."""
        return self.by is not None and self.recorded_at - self.at > LATE_AFTER


@dataclass(frozen=True)
class Violation:
    """A precondition that was not met: its code, the manual's paragraph, and what to do."""

    code: str
    rule: str
    message: Message

    def as_json(self) -> dict[str, str]:
        return {"code": self.code, "rule": self.rule, "message": str(self.message)}


@dataclass(frozen=True)
class ActionRefused(Fact, OfTrain, topic="action_refused"):
    """The rules refused this request. It changes nothing, and is kept as evidence."""

    class_version = 2
    IS_ACTION = False
    STANDS_ALONE = True

    title: Message
    action: dict[str, Any]  # as it was asked, in the contract's field names
    violations: tuple[Violation, ...]
    train: str | None = None
    batch_index: int | None = None
    unrecorded: tuple[str, ...] = ()  # the batch's other actions, each by the name of its step

    @staticmethod
    def upcast_v1_v2(fields: dict[str, Any]) -> None:
        """Version 1 stored English sentences, which are shown as they are."""
        fields["title"] = asdict(verbatim(fields["title"]))
        for violation in fields["violations"]:
            violation["message"] = asdict(verbatim(violation["message"]))
