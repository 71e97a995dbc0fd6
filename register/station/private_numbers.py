"""A station's sheet of Private Numbers: what is recorded, and what each fact changes."""

from dataclasses import dataclass
from datetime import datetime

from register.kernel.event import OfRow, OfTrain
from register.kernel.immutable import replace
from register.kernel.vocabulary import PnPurpose
from register.station.state import Station, StationFact


@dataclass(frozen=True)
class PrivateNumberGiven(StationFact, OfRow, OfTrain, topic="private_number_given"):
    """One line of the PN sheet struck out, or a number typed from a paper sheet."""

    pn: int
    line: int | None  # its place on the service's sheet, from 1; None where it was typed
    purpose: PnPurpose
    section: str
    entry: int  # the version of the section's event that gave it
    row: int | None
    train: str | None

    def apply(self, station: Station, at: datetime) -> Station:
        return replace(station, last_pn=self.pn, sheet_lines_used=self.line or station.sheet_lines_used)


@dataclass(frozen=True)
class PrivateNumberSkipped(StationFact, topic="private_number_skipped"):
    """Cancelled on the sheet as 'same as last PN' (BWM A 3.22(c))."""

    pn: int
    line: int

    def apply(self, station: Station, at: datetime) -> Station:
        return replace(station, sheet_lines_used=self.line)
