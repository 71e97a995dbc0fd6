"""A precondition is a small function that says, in words, what is wrong and what to do next."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from register.kernel.event import Violation
from register.rules.case import Case, NothingInHand

Check = Callable[[Case[Any]], str | None]


@dataclass(frozen=True, eq=False)
class Precondition:
    code: str
    rule: str  # a paragraph, or the name of a topic in the instrument's Manual
    check: Check

    @property
    def meaning(self) -> str:
        """What must hold, from the function's docstring."""
        return " ".join((self.check.__doc__ or "").split())

    def violation(self, case: Case[Any]) -> Violation | None:
        try:
            advice = self.check(case)
        except NothingInHand:
            return None
        if advice is None:
            return None
        return Violation(self.code, case.instrument.manual.paragraph(self.rule), advice)

    def citing(self, rule: str) -> "Precondition":
        """The same check, where another paragraph asks for it."""
        return Precondition(self.code, rule, self.check)


def precondition(code: str, rule: str) -> Callable[[Check], Precondition]:
    return lambda check: Precondition(code, rule, check)


def listed(words: list[str]) -> str:
    """`a`, `a and b`, or `a, b and c`."""
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
