"""Private Numbers passed between the two ends: what is recorded, and what each fact changes."""

from dataclasses import dataclass
from typing import ClassVar

from register.kernel.event import OfRow, OfTrain, row_of
from register.kernel.immutable import replace
from register.kernel.vocabulary import PnPurpose
from register.section.model.changes import Source, all_is_right, in_hand, with_end, with_held
from register.section.model.facts import SectionFact
from register.section.model.movement import PrivateNumber
from register.section.model.state import Section


class GivesPn(SectionFact):
    """Marks a fact in which the station that acted gives a Private Number."""

    PURPOSE: ClassVar[PnPurpose]
    pn: int


@dataclass(frozen=True)
class PrivateNumberRepeated(SectionFact, OfRow, OfTrain, topic="private_number_repeated"):
    row: int
    train: str | None
    purpose: PnPurpose
    pn: int

    def apply(self, s: Section, by: Source) -> Section:
        if not (held := in_hand(s, self.row)):
            return s
        s = all_is_right(s, self.row) if self.purpose == "arrival" else s
        if s.end(giver := s.layout.other(by.station)).last_pn == self.pn:
            s = with_end(s, giver, last_pn_secret=False)
        numbers = [replace(n, repeated=True) if n.purpose == self.purpose else n for n in held.numbers]
        return with_held(s, replace(held, numbers=tuple(numbers)))


def pn_given(s: Section, fact: GivesPn, giver: str) -> Section:
    s = with_end(s, giver, last_pn=fact.pn, last_pn_secret=True)
    if held := in_hand(s, row_of(fact)):
        others = [number for number in held.numbers if number.purpose != fact.PURPOSE]
        s = with_held(s, replace(held, numbers=(*others, PrivateNumber(fact.PURPOSE, giver, fact.pn))))
    return s
