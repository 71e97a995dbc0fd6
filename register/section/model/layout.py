"""What is fixed about a block section. It is stored in the section's first event."""

from dataclasses import dataclass
from datetime import timedelta

from register.kernel.vocabulary import Category, GateNumber, StationCode, TokenClass


@dataclass(frozen=True)
class Gate:
    """A level crossing gate, and the station that holds its telephone."""

    gate: GateNumber
    station: StationCode


@dataclass(frozen=True)
class Layout:
    """A line is named by the station that sends trains along it. Up is towards the second station."""

    id: str
    stations: tuple[str, str]
    instrument: str
    double_line: bool
    running_minutes: int
    time_release_seconds: int
    counters: tuple[str, ...] = ()
    slip_sidings: tuple[str, ...] = ()
    catch_sidings: tuple[str, ...] = ()
    token_class: TokenClass | None = None  # None where the instruments hold no tokens
    controlled: bool = False
    gates: tuple[Gate, ...] = ()
    evaluator: str | None = None  # the end that resets a single line's axle counter
    length_km: float | None = None

    def other(self, station: str) -> str:
        first, second = self.stations
        return second if station == first else first

    def is_up(self, sender: str) -> bool:
        return sender == self.stations[0]

    def track(self, line: str) -> tuple[str, ...]:
        """The directions that share rails with this one."""
        return (line,) if self.double_line else self.stations

    def overdue_after(self, category: Category | None) -> timedelta:
        """How long a train may be in the section before it is unusually delayed (GR 6.04)."""
        return timedelta(minutes=self.running_minutes + (10 if category == "passenger" else 20))
