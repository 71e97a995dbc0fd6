"""A step of block working: what it is about, what it requires, and the facts that it records."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal

from register.kernel.event import Fact
from register.rules.case import Case
from register.rules.precondition import Precondition
from register.section.movement import InHand

Facts = Iterator[Fact]
Record = Callable[[Case[Any]], Facts]


@dataclass(frozen=True)
class About:
    """How a step finds its movement or block, and which line it concerns when there is none."""

    find: Callable[[Case[Any]], InHand | None]
    line: Literal["outgoing", "incoming"] = "outgoing"
    needed: bool = True


THE_SECTION = About(lambda case: None, needed=False)


@dataclass(frozen=True)
class Step:
    about: About
    requires: tuple[Precondition, ...]
    records: tuple[Record, ...]  # the first fact is the action's own entry; the rest follow from it
    rather: "tuple[Step, Callable[[Case[Any]], object]] | None" = None

    def needing(self, *more: Precondition) -> "Step":
        return replace(self, requires=(*self.requires, *more))

    def without(self, *fewer: Precondition) -> "Step":
        return replace(self, requires=tuple(each for each in self.requires if each not in fewer))

    def then(self, record: Record) -> "Step":
        return replace(self, records=(*self.records, record))

    def unless(self, rather: "Step", when: Callable[[Case[Any]], object] | None = None) -> "Step":
        """Takes the other step instead `when` that holds: by default, when it finds its subject."""
        return replace(self, rather=(rather, when or rather.about.find))


def step(about: About, *requires: Precondition) -> Callable[[Record], Step]:
    return lambda record: Step(about, requires, (record,))
