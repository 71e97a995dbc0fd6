"""What a verification found."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal, get_args

# The most telling first: a broken chain says exactly where, and a projection says least.
Check = Literal[
    "chain", "seal", "checkpoint", "backdated", "reference", "restatement", "duty", "numbering", "projection"
]
Progress = Callable[[int, int], None]  # so many events done, of so many
MOST_SHOWN = 50


def unwatched(done: int, total: int) -> None:
    """Progress that nobody is looking at."""


@dataclass(frozen=True)
class Fault:
    check: Check
    message: str
    stream: str | None = None
    version: int | None = None
    position: int = 0  # about where it lies among all events

    def as_json(self) -> dict[str, Any]:
        return {"check": self.check, "stream": self.stream, "version": self.version, "message": self.message}


@dataclass
class Report:
    events: int = 0
    streams: int = 0
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what was and was not established
    uncovered: int = 0  # the events that no checkpoint covers
    uncovered_since: datetime | None = None  # the earliest `recorded_at` among them
    restores: list[str] = field(default_factory=list)  # each declared restore, in words. They are among the notes too

    @property
    def sound(self) -> bool:
        return not self.faults

    @property
    def ranked(self) -> list[Fault]:
        """The first bad event comes first."""
        return sorted(self.faults, key=lambda fault: (get_args(Check).index(fault.check), fault.position))

    @property
    def summary(self) -> str:
        if self.sound:
            return f"Sound: {so_many(self.events, 'event')} in {so_many(self.streams, 'stream')}."
        return f"NOT SOUND: {so_many(len(self.faults), 'fault')}. {self.ranked[0].message}"

    def as_json(self) -> dict[str, Any]:
        return {
            "sound": self.sound,
            "summary": self.summary,
            "events": self.events,
            "streams": self.streams,
            "faults": [fault.as_json() for fault in self.ranked[:MOST_SHOWN]],
            "notes": self.notes,
            "uncovered": self.uncovered,
            "uncovered_since": self.uncovered_since and self.uncovered_since.isoformat(),
            "restores": self.restores,
        }


def so_many(number: int, noun: str) -> str:
    """For reports that the command line prints, which are in English only."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
