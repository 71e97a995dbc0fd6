"""What really happens on the line, whoever is able to log it. The rules decide that, as they do for the record."""

from api.demo.line import MAINTAINER, Line
from api.service import Service
from register.catalogue import commands as do
from register.journal.timeline import Pen
from register.junction.passages import sightings
from register.junction.surroundings import station_claims, surrounded
from register.kernel.immutable import replace
from register.section.decide import decide, elapse
from register.section.guidance import moves_due
from register.section.model.case import Circumstances
from register.section.model.state import Section
from register.section.running_lines.claims import own_claims
from register.section.taking import TELLS_OF, Taken, is_presumable
from register.station.case import StationCase
from register.station.commands import StationAction
from register.station.decide import decide as decide_at_station
from register.station.state import Station, StationFact

# What a station master does not pass on, and the other end therefore never writes down.
_UNTOLD = (do.AskGate, do.LogGateClosed, do.LogStop, do.Note)


class Ground:
    """Here a station on paper has running lines too, though the record lists none."""

    def __init__(self, service: Service, line: Line) -> None:
        archive, self._clock = service.record.archive, service.ledger.clock
        self._anyone = service.whoami(line.tokens[MAINTAINER])  # only a change of duty turns on its author
        self._sections = {layout.id: archive.section(layout.id, 1) for layout in line.layouts}
        self._stations = {
            code: Station(code, code, lines=lines, sections=tuple(x.id for x in line.layouts if code in x.stations))
            for code, lines in line.running_lines.items()
        }

    def section(self, section_id: str) -> Section:
        return elapse(self._sections[section_id], self._clock())

    def seen_from(self, section_id: str, code: str) -> Section:
        others = [self._sections[each] for each in self._stations[code].sections if each != section_id]
        return surrounded(self.section(section_id), self._stations[code], others)

    def empty_lines(self, code: str) -> list[str]:
        """Those that a train could be put on, by a signal or else by an authority to pass it."""
        station = self._stations[code]
        set_for_trains = (claim for each in station.sections for claim in own_claims(self._sections[each], code))
        taken = {claim.line for claim in (*station_claims(station), *set_for_trains) if claim.kind != "gear"}
        return [line for line in station.lines if line not in taken]

    def take(self, section_id: str, code: str | None, action: do.Action) -> bool:
        """Returns whether the rules allow it."""
        before, now = self.seen_from(section_id, code) if code else self.section(section_id), self._clock()
        verdict = decide(before, action, Circumstances(code, now))
        if verdict.violations:
            return False
        self._sections[section_id] = replace(verdict.after, surroundings=())
        for seen in sightings(before, Pen("", "", code, now, now).write(Taken(code, action, verdict.facts))):
            self._stations[seen.station] = seen.fact.apply(self._stations[seen.station], seen.at)
        return True

    def take_at_station(self, code: str, action: StationAction) -> bool:
        """Returns whether the rules allow it."""
        station = self._stations[code]
        sections = tuple(map(self.section, station.sections))
        decision = decide_at_station(StationCase(station, sections, action, self._anyone))
        for fact in decision.facts:
            assert isinstance(fact, StationFact)
            self._stations[code] = fact.apply(self._stations[code], self._clock())
        return not decision.violations

    def is_heard(self, section_id: str, station: str, action: do.Action) -> bool:
        """Whether the other end hears of the step just taken. Of a train's moves it may hear only the bell."""
        if is_presumable(action) or isinstance(action, _UNTOLD):
            return False
        section = self._sections[section_id]
        trains = (each for each in section.movements if each.train == action.named_train)
        due = (move.step for train in trains for _, move in moves_due(section, train, station))
        return not any(type(action) in TELLS_OF.get(step, ()) for step in due)
