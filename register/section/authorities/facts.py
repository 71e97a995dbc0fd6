"""Written authorities into a section that is closed to traffic: what is recorded, and what each fact changes."""

from dataclasses import dataclass

from register.kernel.event import Reasoned
from register.kernel.vocabulary import AuthorityForm, Category
from register.section.model.changes import Source, line_in_use, with_end, with_movement
from register.section.model.facts import TrainFact
from register.section.model.movement import Movement
from register.section.model.state import Section


@dataclass(frozen=True)
class AuthorityIssued(TrainFact, Reasoned, topic="authority_issued"):
    """Opens a row."""

    serial: int
    form: AuthorityForm
    category: Category
    line: str
    reason: str

    def apply(self, s: Section, by: Source) -> Section:
        movement = Movement(
            self.row,
            by.station,
            s.layout.other(by.station),
            train=self.train,
            line=self.line,
            category=self.category,
            basis="authority",
            ticket=self.serial,
        )
        return line_in_use(with_movement(with_end(s, by.station, authorities_issued=self.serial), movement), self.line)
