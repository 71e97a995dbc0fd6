"""What really happens on one section, whoever is able to log it. The rules decide that, as they do for the record."""

from register.catalogue import commands as do
from register.kernel.clock import Clock
from register.section.decide import decide, elapse
from register.section.guidance import moves_due
from register.section.model.case import Circumstances
from register.section.model.state import Section
from register.section.taking import TELLS_OF, is_presumable

# What a station master does not pass on, and the other end therefore never writes down.
_UNTOLD = (do.AskGate, do.LogGateClosed, do.LogStop, do.Note)


class Ground:
    def __init__(self, section: Section, clock: Clock) -> None:
        self._section, self._clock = section, clock

    @property
    def section(self) -> Section:
        return elapse(self._section, self._clock())

    def take(self, station: str | None, action: do.Action) -> bool:
        """Returns whether the rules allow it."""
        verdict = decide(self.section, action, Circumstances(station, self._clock()))
        self._section = verdict.after
        return not verdict.violations

    def is_heard(self, station: str, action: do.Action) -> bool:
        """Whether the other end hears of the step just taken. Of a train's moves it may hear only the bell."""
        if is_presumable(action) or isinstance(action, _UNTOLD):
            return False
        trains = (each for each in self._section.movements if each.train == action.named_train)
        due = (move.step for train in trains for _, move in moves_due(self._section, train, station))
        return not any(type(action) in TELLS_OF.get(step, ()) for step in due)
