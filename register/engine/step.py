"""A step: the command that asks for it, what it requires, and the facts that it records."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Generic, NamedTuple, Self, TypeVar

from register.engine.precondition import Judged, Precondition
from register.kernel.command import Command
from register.kernel.event import Fact, Violation

Facts = Iterator[Fact]
K = TypeVar("K", bound=Judged)


class Decision(NamedTuple):
    """Facts or violations, never both. The first fact is the action's own entry; the rest follow from it."""

    facts: tuple[Fact, ...]
    violations: tuple[Violation, ...]


@dataclass(frozen=True)
class Step(Generic[K]):
    command: type[Command]
    requires: tuple[Precondition[K], ...] = ()
    records: tuple[Callable[[K], Facts], ...] = ()
    rather: "tuple[Step[K], Callable[[K], object]] | None" = None

    def needing(self, *more: Precondition[K]) -> Self:
        return replace(self, requires=(*self.requires, *more))

    def without(self, *fewer: Precondition[K]) -> Self:
        for each in fewer:
            if each not in self.requires:
                raise ValueError(f"`{self.command.TYPE}` does not require {each.check.__name__} citing {each.rule}")
        return replace(self, requires=tuple(each for each in self.requires if each not in fewer))

    def then(self, record: Callable[[K], Facts]) -> Self:
        return replace(self, records=(*self.records, record))

    __call__ = then  # so that a step can decorate the function that gives its facts

    def unless(self, rather: "Step[K]", when: Callable[[K], object]) -> Self:
        """Takes the other step instead, in the cases `when` that holds."""
        return replace(self, rather=(rather, when))

    def chosen(self, case: K) -> "Step[K]":
        return self.rather[0].chosen(case) if self.rather and self.rather[1](case) else self

    def violations(self, case: K) -> Iterator[Violation]:
        for each in self.requires:
            if violation := each.violation(case):
                yield violation

    def decide(self, case: K) -> Decision:
        step = self.chosen(case)
        if violations := tuple(dict.fromkeys(step.violations(case))):
            return Decision((), violations)
        return Decision(tuple([fact for record in step.records for fact in record(case)]), ())

    def allows(self, case: K) -> bool:
        """Whether `decide` would accept it. Quicker, since it stops at the first violation."""
        return next(self.chosen(case).violations(case), None) is None

    def preconditions(self) -> Iterator[Precondition[K]]:
        """All that can refuse it, in any case."""
        yield from self.requires
        if self.rather:
            yield from self.rather[0].preconditions()


# By the name that `Command.step` gives.
Steps = dict[str, Step[Any]]


def check_names(steps: Mapping[str, Step[Any]]) -> None:
    """A step's rules are checked against its command's fields, so it must be filed under that command."""
    for name, step in steps.items():
        if name.split()[0] != step.command.TYPE:
            raise TypeError(f"The step filed as `{name}` is one for `{step.command.TYPE}`")
