"""A precondition is a small function of a case that says, in words, what is wrong and what to do next."""

from collections.abc import Callable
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


@dataclass(frozen=True, eq=False)
class Precondition(Generic[C]):
    code: str
    rule: Citation
    check: Callable[[C], Message | None]
    # Where this is false, the rule has nothing to say and is not asked. No other rule is ever passed over.
    when: Callable[[C], object] | None = None

    @property
    def meaning(self) -> str:
        """What must hold, from the function's docstring."""
        return " ".join((self.check.__doc__ or "").split())

    def violation(self, case: C) -> Violation | None:
        if (self.when and not self.when(case)) or (advice := self.check(case)) is None:
            return None
        return Violation(self.code, paragraph(self.rule, case.manual), advice)

    def citing(self, rule: Citation) -> "Precondition[C]":
        """The same check, where another paragraph asks for it."""
        return replace(self, rule=rule)


def precondition(
    code: str, rule: Citation, when: Callable[[Any], object] | None = None
) -> Callable[[Callable[[C], Message | None]], Precondition[C]]:
    return lambda check: Precondition(code, rule, check, when)
