"""Danger codes, and entry without authority: what is recorded, and what each fact changes."""

from dataclasses import dataclass

from register.kernel.event import Reasoned
from register.kernel.immutable import replace
from register.kernel.vocabulary import BellCode
from register.section.model.changes import Source, line_in_use, with_movement, with_train
from register.section.model.facts import ControlFact, SectionFact, TrainFact
from register.section.model.movement import Movement
from register.section.model.state import Danger, Section


def _without_danger(dangers: tuple[Danger, ...], sender: str, code: str) -> tuple[Danger, ...]:
    return tuple(danger for danger in dangers if (danger.sender, danger.code) != (sender, code))


@dataclass(frozen=True)
class SectionObstructed(ControlFact, topic="section_obstructed"):
    code: BellCode

    def apply(self, s: Section, by: Source) -> Section:
        others = _without_danger(s.obstructions, by.station, self.code)
        return replace(s, obstructions=(*others, Danger(self.code, by.station, by.at, self.row)))


@dataclass(frozen=True)
class TrainWarningRaised(ControlFact, topic="train_warning_raised"):
    """Stop and examine, or no tail lamp."""

    code: BellCode

    def apply(self, s: Section, by: Source) -> Section:
        # The same warning of another train stands for as long as that train is in hand.
        unrelated = _without_danger(s.warnings, by.station, self.code)
        others = [x for x in s.warnings if x in unrelated or (x.row != self.row and s.movement(x.row))]
        return replace(s, warnings=(*others, Danger(self.code, by.station, by.at, self.row)))


@dataclass(frozen=True)
class DangerLifted(SectionFact, topic="danger_lifted"):
    """Ends the obstruction or warning that `sender` declared with this code."""

    code: BellCode
    sender: str

    def apply(self, s: Section, by: Source) -> Section:
        return replace(
            s,
            obstructions=_without_danger(s.obstructions, self.sender, self.code),
            warnings=_without_danger(s.warnings, self.sender, self.code),
        )


@dataclass(frozen=True)
class IrregularEntryReported(TrainFact, Reasoned, topic="irregular_entry_reported"):
    """Opens a row, unless the train already had one in this direction."""

    sender: str
    reason: str

    def apply(self, s: Section, by: Source) -> Section:
        movement = s.movement(self.row)
        if movement is None:
            receiver = s.layout.other(self.sender)
            movement = Movement(self.row, self.sender, receiver, train=self.train, line=self.sender, category=None)
            s = with_movement(s, movement)
        s = with_train(
            s,
            self.row,
            lambda m: replace(
                m,
                basis="irregular",
                place="inside",
                entered_at=movement.entered_at or by.at,
                numbers=tuple(number for number in movement.numbers if number.purpose == "line_clear"),
                lss_off=False,
                cancelling=False,
                consented=False,
                release_ends_at=None,
            ),
        )
        return line_in_use(s, movement.line)
