"""A precondition is a small function of a case that says, in words, what is wrong and what to do next."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Generic, Protocol, TypeVar

from register.kernel.citation import Citation, Manual, paragraph
from register.kernel.event import Violation
from register.kernel.message import Message


class Judged(Protocol):
    """A case: one action set against all that its rules may look at."""

    @property
    def manual(self) -> Manual: ...


C = TypeVar("C", bound=Judged, contravariant=True)
# Citations, each under a test of the case. The first test that holds decides, so the last is `otherwise`.
Cases = Mapping[Callable[[Any], object], Citation]


def otherwise(case: object) -> bool:
    return True


@dataclass(frozen=True, eq=False)
class Precondition(Generic[C]):
    code: str
    rule: Citation | Cases
    check: Callable[[C], Message | None]
    # Where this is false, the rule has nothing to say and is not asked. No other rule is ever passed over.
    when: Callable[[C], object] | None = None

    @property
    def meaning(self) -> str:
        """What must hold, from the function's docstring."""
        return " ".join((self.check.__doc__ or "").split())

    @property
    def citations(self) -> Cases:
        """All that it can cite, each under the test that chooses it."""
        return {otherwise: self.rule} if isinstance(self.rule, str) else self.rule

    def violation(self, case: C) -> Violation | None:
        if (self.when and not self.when(case)) or (advice := self.check(case)) is None:
            return None
        rule = next(rule for fits, rule in self.citations.items() if fits(case))
        return Violation(self.code, paragraph(rule, case.manual), advice)

    def citing(self, rule: Citation | Cases) -> "Precondition[C]":
        """The same check, where another paragraph asks for it."""
        return replace(self, rule=rule)


def precondition(
    code: str, rule: Citation | Cases, when: Callable[[Any], object] | None = None
) -> Callable[[Callable[[C], Message | None]], Precondition[C]]:
    return lambda check: Precondition(code, rule, check, when)
