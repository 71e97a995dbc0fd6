"""The day itself: trains, changes of duty and signatures, each a process on one simulated clock."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from math import inf

from simpy import Environment

from api.demo import invented
from api.demo.crew import Crew
from api.demo.desk import Desk, Stuck
from api.demo.ground import Ground
from api.demo.line import SUPERVISOR, Line, station_master
from api.demo.meetings import crossings, overtakings
from api.demo.outages import Outage
from api.demo.passage import ASK_AHEAD, Passage
from api.demo.timetable import Timetable
from api.demo.yard import Process, Yard
from api.service import Service
from register.kernel.clock import SimulatedClock
from register.kernel.event import Event
from register.station.duty.commands import HandOver, SignOn, TakeOver

# Between two seconds, so that a change of duty sent by journal is never timed with a train's step.
SHIFTS_CHANGE_AT = tuple(hour * 3600 - 0.5 for hour in (6, 14, 22))
SIGNED_AT = time(0, 5)  # on the next day
_WORKING_A_TRAIN = ASK_AHEAD + 180  # how long a section is taken, beyond the running time
_MARGIN = 3600


@dataclass(frozen=True)
class Worked:
    day: date
    dates: list[date]  # all that have entries
    last_worked: date  # the last on which a train ran
    trains: int
    trains_run: int
    hops_booked: int
    hops_completed: int
    crossings: int
    overtakings: int
    trains_held: int
    holds: int
    minutes_held: int
    outages: int
    written_up: int  # entries sent by journal
    events: int


def midnight(day: date, zone: tzinfo) -> datetime:
    return datetime.combine(day, time(), zone).astimezone(UTC)


def latest_day(timetable: Timetable, now: datetime, zone: tzinfo) -> date:
    """The latest day whose trains will all have finished by now, however they queue."""
    free: dict[frozenset[str], float] = defaultdict(float)
    for hop in sorted(timetable.hops, key=lambda hop: hop.leaves):
        ends = frozenset((hop.sender, hop.receiver))  # as if every section were single line
        free[ends] = max(free[ends], hop.leaves) + hop.takes + _WORKING_A_TRAIN
    journey = max(train[-1].arrives - train[0].leaves for train in timetable.trains)
    longest = max(max(free.values()) + journey, 24 * 3600) + _MARGIN
    return (now - timedelta(seconds=longest)).astimezone(zone).date()


class Simulation:
    def __init__(self, service: Service, clock: SimulatedClock, line: Line, now: datetime) -> None:
        """The clock stands at the day's first midnight, and will never pass `now`."""
        self._service, self._clock, self._line, self._now = service, clock, line, now
        self._start, self._day = clock(), service.record.day_of(clock())
        self._env = Environment()
        self._desks = {station: Desk(service, line, station) for station in line.stations}
        ground = Ground(service, line)
        self._yards = {at: Yard(desk, line.running_lines[at], ground, self._env) for at, desk in self._desks.items()}
        self._crews = {each.id: Crew(service, line, each, self._env, ground, self._yards) for each in line.layouts}
        self._dates = {self._day}
        service.ledger.listeners.append(self._note_dates)

    def work(
        self, timetable: Timetable, staged: bool, outages: Sequence[Outage], progress: Callable[[int, int], None]
    ) -> Worked:
        """`staged` adds the invented day's incidents."""
        for station in self._line.staffed:
            self._env.process(self._man(self._desks[station]))
        for outage in outages:
            self._env.process(self._later(outage.begins, self._cut_off(outage)))
        trains = self._book(timetable, staged)
        passages = [passage for train in trains for passage in train]
        arrivals: list[object] = []
        for passage in passages:
            passage.arrived.callbacks += [arrivals.append, lambda _: progress(len(arrivals), len(passages))]
        while (moment := self._env.peek()) != inf:
            self._set_clock(self._start + timedelta(seconds=moment))
            self._env.step()
        last_worked = max(self._dates)
        self._sign(staged)
        stays = [[x.stay for x in passages if x.stay and x.hop.sender == station] for station in self._line.staffed]
        return Worked(
            self._day,
            sorted(self._dates),
            last_worked,
            trains=len(trains),
            trains_run=sum(train[-1].arrived.triggered for train in trains),
            hops_booked=len(passages),
            hops_completed=len(arrivals),
            crossings=sum(map(crossings, stays)),
            overtakings=sum(map(overtakings, stays)),
            trains_held=sum(any(passage.held_for for passage in train) for train in trains),
            holds=sum(passage.held_for > 0 for passage in passages),
            minutes_held=round(sum(passage.held_for for passage in passages) / 60),
            outages=len(outages),
            written_up=sum(desk.written_up for desk in self._desks.values()),
            events=self._service.record.archive.recorder.max_notification_id() or 0,
        )

    def _book(self, timetable: Timetable, staged: bool) -> list[list[Passage]]:
        trains: list[list[Passage]] = []
        for hops in timetable.trains:
            train: list[Passage] = []
            trains.append(train)
            for hop in hops:
                crew = self._crews[self._line.between(hop.sender, hop.receiver).id]
                train.append(Passage(crew, hop, train[-1] if train else None))
                self._env.process(train[-1].work(invented.TO_TRAINS.get((hop.train, hop.sender)) if staged else None))
        for (section_id, hour), incident in invented.TO_SECTIONS.items() if staged else ():
            self._env.process(self._later(round(hour * 3600), incident(self._crews[section_id])))
        for (station, hour), work in invented.TO_STATIONS.items() if staged else ():
            self._env.process(self._later(round(hour * 3600), work(self._yards[station])))
        return trains

    def _later(self, seconds: float, process: Process) -> Process:
        yield self._env.timeout(seconds)
        yield from process

    def _cut_off(self, outage: Outage) -> Process:
        self._desks[outage.station].in_touch = False
        yield self._env.timeout(outage.ends - outage.begins)
        self._desks[outage.station].reconnect()

    def _man(self, desk: Desk) -> Process:
        """A station master stays until their trains' entries are complete (BWM A 2.9)."""
        crews = [crew for crew in self._crews.values() if desk.station in crew.layout.stations]
        desk.change_duty(SignOn())
        for due in SHIFTS_CHANGE_AT:
            yield self._env.timeout(max(0, due - self._env.now))
            while any(crew.section.movements for crew in crews):
                yield self._env.timeout(20)
            desk.change_duty(HandOver(station_master(desk.station, desk.shift + 1)))
            desk.shift += 1
            desk.change_duty(TakeOver("ok"))

    def _sign(self, staged: bool) -> None:
        """Each day that has ended is signed, by the station master on the night shift."""
        for day in sorted(self._dates):
            due = datetime.combine(day + timedelta(days=1), SIGNED_AT, self._service.record.zone).astimezone(UTC)
            if due <= self._now:
                self._set_clock(max(due, self._clock()))
                for layout in self._line.layouts:
                    for station in self._line.staffed_ends(layout):
                        self._service.sign(self._line.caller(station_master(station, 0)), layout.id, station, day)
        if staged:
            page = (invented.REMARK_ON, self._line.staffed_ends(self._crews[invented.REMARK_ON].layout)[0], self._day)
            self._service.remark(self._line.caller(SUPERVISOR), *page, invented.REMARK)
            self._service.sign(self._line.caller(SUPERVISOR), *page)

    def _set_clock(self, moment: datetime) -> None:
        if moment > self._now:
            raise Stuck("The demo stopped: the line cannot carry so many trains, and they would still be running now.")
        self._clock.now = moment

    def _note_dates(self, events: Sequence[Event]) -> None:
        self._dates.add(self._service.record.day_of(events[-1].filed_at))
