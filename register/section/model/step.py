"""A step on a block section, which first finds the train or block that it is about."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeVar

from register.engine.precondition import Precondition
from register.engine.step import Step
from register.kernel.event import Violation
from register.section.model.case import Case
from register.section.model.commands import Action
from register.section.model.in_hand import About, callers_own_step, fitted, something_in_hand, train_in_hand
from register.section.model.movement import Block, Movement

A = TypeVar("A", bound=Action)


@dataclass(frozen=True, kw_only=True)
class SectionStep(Step[Case[A]]):
    about: About[A]

    def chosen(self, case: Case[A]) -> Step[Case[A]]:
        if self.rather and self.rather[1](case):
            return self.rather[0].chosen(case)
        held = case.held = self.about.find(case)
        if isinstance(held, Movement):
            case.line, case.sender = held.line, held.sender
        elif isinstance(held, Block):
            case.line = case.sender = held.lines[0]
        elif self.about.line:
            case.line, case.sender = self.about.line(case)
        return self

    def violations(self, case: Case[A]) -> Iterator[Violation]:
        """A step that needs a train or block, and finds none, is always refused."""
        if case.held or not self.about.needed:
            return super().violations(case)
        return self._lacking(case)

    def _lacking(self, case: Case[A]) -> Iterator[Violation]:
        # Where other trains are in hand, a wrong end or number is the likeliest cause, so it is listed first.
        likeliest = (callers_own_step, train_in_hand) if self.about.is_a_train and case.section.movements else ()
        explained = False
        for each in (*likeliest, *self.requires):
            if violation := each.violation(case):
                explained = True
                yield violation
        if not explained:
            yield from filter(None, [train_in_hand.violation(case), something_in_hand.violation(case)])

    def preconditions(self) -> Iterator[Precondition[Case[A]]]:
        yield from super().preconditions()
        yield from (callers_own_step, train_in_hand, something_in_hand) if self.about.needed else ()


def step(command: type[A], about: About[A]) -> SectionStep[A]:
    """Begins a step. mypy checks each rule that it is given against this command's fields."""
    return SectionStep(command, about=about)


NOT_FITTED = Step[Case[Action]](Action).needing(fitted)
