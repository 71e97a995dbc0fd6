"""An event is a fact, with who recorded it, where and when.

Facts are stored for ever, and a topic never changes. Any change to a fact's fields raises its
`class_version` and adds a static method such as `upcast_v1_v2(fields)`, which edits the old JSON.
"""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, ClassVar

FACTS: dict[str, type["Fact"]] = {}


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
            if topic in FACTS:
                raise TypeError(f"The topic {topic} is taken by {FACTS[topic].__name__}")
            cls.TOPIC = topic
            FACTS[topic] = cls


@dataclass(frozen=True)
class Event:
    """One entry in one aggregate's stream. Versions count from 1."""

    originator_id: str  # section/ID, station/CODE or staff/ID
    originator_version: int
    fact: Fact
    at: datetime
    recorded_at: datetime
    by: str | None = None  # a staff id; None where an instrument's timer or the command line acted
    station: str | None = None  # where its author was on duty
    follows: int | None = None  # the version of the entry whose consequence this is
    mistimed: bool = False  # a protective action, recorded although its `at` was out of range
    hash: str = ""  # its link in the chain, once it has been read back from the store

    @property
    def filed_at(self) -> datetime:
        """The time that decides which day's page it is on."""
        return self.recorded_at if self.mistimed else self.at


@dataclass(frozen=True)
class Violation:
    """A precondition that was not met: its code, the manual's paragraph, and what to do."""

    code: str
    rule: str
    message: str


@dataclass(frozen=True)
class ActionRefused(Fact, topic="action_refused"):
    """The rules refused this request. It changes nothing, and is kept as evidence."""

    IS_ACTION = False
    STANDS_ALONE = True

    title: str
    action: dict[str, Any]  # as it was asked, in the contract's field names
    violations: tuple[Violation, ...]
    train: str | None = None
    batch_index: int | None = None
    unrecorded: tuple[str, ...] = ()  # the batch's other actions, each by the name of its step
