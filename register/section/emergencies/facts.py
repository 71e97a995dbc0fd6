"""Danger codes, and entry without authority: what is recorded, and what each fact changes."""

from dataclasses import dataclass
from typing import Any

from register.kernel.event import Reasoned
from register.kernel.immutable import replace
from register.kernel.vocabulary import BellCode
from register.section.cautions.facts import CautionBegun
from register.section.model.changes import Source, line_in_use, parted, set_off, with_movement, with_train
from register.section.model.facts import ControlFact, OfLines, SectionFact, TrainFact
from register.section.model.movement import Movement
from register.section.model.state import Danger, Section
from register.section.private_numbers.facts import GivesPn


def _without_danger(dangers: tuple[Danger, ...], sender: str, code: str) -> tuple[Danger, ...]:
    return tuple(danger for danger in dangers if (danger.sender, danger.code) != (sender, code))


@dataclass(frozen=True)
class SectionObstructed(ControlFact, topic="section_obstructed"):
    class_version = 2

    code: BellCode
    nature: str | None = None

    @staticmethod
    def upcast_v1_v2(fields: dict[str, Any]) -> None:
        """With no nature, a station's second signal of one code is the same danger, as version 1 took it."""
        fields["nature"] = None

    def apply(self, s: Section, by: Source) -> Section:
        alike = [x for x in s.obstructions if (x.sender, x.code) == (by.station, self.code)]
        same = next((x for x in reversed(alike) if self.nature is None or x.nature in (None, self.nature)), None)
        row = self.row if same is None or same.row == self.row else None  # with none, it is about every train inside
        danger = Danger(self.code, by.station, by.at, row, self.nature or (same.nature if same else None))
        s = parted(s) if self.code == "train_divided" else s
        standing = tuple(danger if x is same else x for x in s.obstructions)
        return replace(s, obstructions=standing if same else (*standing, danger))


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
    """Ends the oldest obstruction, or the warnings, that `sender` declared with this code."""

    code: BellCode
    sender: str

    def apply(self, s: Section, by: Source) -> Section:
        oldest = next((x for x in s.obstructions if (x.sender, x.code) == (self.sender, self.code)), None)
        return replace(
            s,
            obstructions=tuple(x for x in s.obstructions if x is not oldest),
            warnings=_without_danger(s.warnings, self.sender, self.code),
        )


@dataclass(frozen=True)
class IrregularEntryReported(TrainFact, Reasoned, topic="irregular_entry_reported"):
    """Opens a row, unless the train already had one in this direction."""

    class_version = 2

    sender: str
    reason: str
    wrong_line: bool = False

    @staticmethod
    def upcast_v1_v2(fields: dict[str, Any]) -> None:
        """Version 1 knew only the right line."""
        fields["wrong_line"] = False

    def apply(self, s: Section, by: Source) -> Section:
        movement = s.movement(self.row)
        if movement is None:
            receiver = s.layout.other(self.sender)
            movement = Movement(self.row, self.sender, receiver, train=self.train, line=self.sender, category=None)
            s = with_movement(s, movement)
        # A Line Clear that was given up is no word from the other end that it will receive the train.
        numbers = () if movement.place == "waiting" and not movement.is_live else movement.numbers
        s = with_train(
            s,
            self.row,
            lambda m: replace(
                m,
                basis="irregular",
                line=m.receiver if self.wrong_line else m.line,
                on_trial=False,
                place="inside",
                entered_at=movement.entered_at or by.at,
                numbers=tuple(number for number in numbers if number.purpose == "line_clear"),
                lss_off=False,
                cancelling=False,
                consented=False,
                release_ends_at=None,
            ),
        )
        entered = s.movement(self.row)
        assert entered is not None
        return line_in_use(s, entered.line) if movement.place == "inside" else set_off(s, entered, by.at)


@dataclass(frozen=True)
class TrainAccepted(TrainFact, GivesPn, topic="train_accepted"):
    """Y will receive a train that entered with no Line Clear. Its ticket bears this Private Number."""

    PURPOSE = "line_clear"

    pn: int


@dataclass(frozen=True)
class OpenedUnderCaution(CautionBegun, GivesPn, OfLines, topic="opened_under_caution"):
    """Trains on this line may pass a train that has parted on the other."""

    PURPOSE = "caution"

    lines: tuple[str, ...]
    pn: int

    def apply(self, s: Section, by: Source) -> Section:
        return self.begin(s, by, self.lines, lambda caution: replace(caution, passes_parting=True))


@dataclass(frozen=True)
class PortionVouchedFor(TrainFact, GivesPn, Reasoned, topic="portion_vouched_for"):
    """One end's word that its portion of a divided train, with the other end's, makes the whole."""

    PURPOSE = "portions"

    reason: str
    pn: int

    def apply(self, s: Section, by: Source) -> Section:
        return with_train(s, self.row, lambda m: replace(m, portions_vouched_by=m.portions_vouched_by | {by.station}))
