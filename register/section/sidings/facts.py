"""Slip and catch sidings: what is recorded, and what each fact changes."""

from dataclasses import dataclass
from typing import Literal

from register.section.model.changes import Source, toggled, with_end
from register.section.model.facts import ControlFact
from register.section.model.state import Section


@dataclass(frozen=True)
class PointsWorked(ControlFact, topic="points_worked"):
    siding: Literal["slip", "catch"]
    position: Literal["set", "normal"]

    def apply(self, s: Section, by: Source) -> Section:
        points = toggled(s.end(by.station).points_set, self.siding, self.position == "set")
        return with_end(s, by.station, points_set=points)
