"""Written authorities into a section that is closed to traffic: what is recorded, and what each fact changes."""

from dataclasses import dataclass
from typing import Any

from register.kernel.event import Reasoned
from register.kernel.immutable import replace
from register.kernel.vocabulary import Category, WrittenForm
from register.section.model.changes import Source, line_in_use, with_end, with_movement, with_train
from register.section.model.facts import TrainFact
from register.section.model.movement import Movement
from register.section.model.state import Section
from register.section.private_numbers.facts import GivesPn


@dataclass(frozen=True)
class AuthorityIssued(TrainFact, Reasoned, topic="authority_issued"):
    """Opens a row. The form carries a caution order, which lists every caution then in force on its line."""

    class_version = 2

    serial: int
    form: WrittenForm
    category: Category | None
    line: str
    reason: str

    @staticmethod
    def upcast_v1_v2(fields: dict[str, Any]) -> None:
        """Version 1 always knew the category."""

    def apply(self, s: Section, by: Source) -> Section:
        movement = Movement(
            self.row,
            by.station,
            s.layout.other(by.station),
            train=self.train,
            line=self.line,
            category=self.category,
            basis="authority",
            form=self.form,
            ticket=self.serial,
            warned_of=frozenset(caution.id for caution in s.cautions_on(self.line)),
        )
        if self.form == "T/409":
            s = with_end(s, by.station, caution_orders_issued=self.serial)
        else:
            s = with_end(s, by.station, authorities_issued=self.serial)
        return line_in_use(with_movement(s, movement), self.line)


class ReliefSpokenOf(TrainFact, GivesPn):
    PURPOSE = "relief"

    def apply(self, s: Section, by: Source) -> Section:
        return with_train(s, self.row, lambda m: replace(m, advised_by=m.advised_by | {by.station}))


@dataclass(frozen=True)
class ReliefAdvised(ReliefSpokenOf, topic="relief_advised"):
    to: str  # the station that it is to clear into
    pn: int


@dataclass(frozen=True)
class ReliefAcknowledged(ReliefSpokenOf, topic="relief_acknowledged"):
    pn: int
