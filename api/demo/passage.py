"""One train's passage over one section: when it is ready, when it leaves and when it arrives."""

from collections.abc import Callable

from simpy import Event

from api.demo.crew import Crew
from api.demo.meetings import Stay
from api.demo.timetable import Hop
from api.demo.yard import Process
from register.catalogue import commands as do
from register.kernel.immutable import replace
from register.section.model.movement import Movement
from register.section.model.state import Section

ASK_AHEAD = 5 * 60  # BWM A 3.10
# The register rounds up, so a train that is on time is aimed at the middle of the minute before.
AIM_EARLY = 30
MOST_MADE_UP = 20  # seconds, on one section
SHORTEST_RUN = 60
SIGHTED = 150  # so long before it arrives, a train is signalled in
HANDED_OVER = 60  # so long before it starts, a train that is standing is given its token or ticket
PILOTED_IN = 180  # from a stop at the signal until it has come in on a written authority
_NEEDS_THE_TRAIN = (do.DeliverToken, do.IssueTicket, do.AuthoriseDeparture)


class Passage:
    """An incident may work part of it, and change `ready` or `slowed_by`, before `finish` works the rest."""

    def __init__(self, crew: Crew, hop: Hop, previous: "Passage | None") -> None:
        self.crew, self.hop, self.env, self._previous = crew, hop, crew.env, previous
        self.up = hop.sender == crew.layout.stations[0]
        # A train that turns back leaves the running lines meanwhile. Otherwise two pairs could lock each other in.
        self._rear = previous if previous and previous.up == self.up else None
        self._onward: Passage | None = None
        if self._rear:
            self._rear._onward = self
        self.ready = hop.leaves - AIM_EARLY  # when the train can start
        self.slowed_by = 0.0
        self.held_for = 0.0  # how long it stood ready while the section, or the station ahead, was busy
        self.due = 0.0  # once it has entered, when it will come out
        self.entries: dict[type[do.Action], int | None] = {}  # the latest of each kind, if it was logged at once
        self.under_way, self.arrived, self.closed = (self.env.event() for _ in range(3))
        self.stay: Stay | None = None  # at the sender, if it ran in there
        self._row: int | None = None
        self._on_loop, self._arrived_at = False, 0.0  # at the receiver

    def work(self, incident: "Incident | None") -> Process:
        if previous := self._previous:
            yield previous.under_way
            self.ready = max(self.ready, previous.due + self.hop.leaves - previous.hop.arrives)
        yield self.env.timeout(max(0, self.ready - ASK_AHEAD - self.env.now))
        if previous and not self._rear:
            yield previous.closed
        wanted_at, ahead = self.env.now, self.crew.yards[self.hop.receiver]
        if not self._rear:
            yield from self._place()
        # The line ahead comes first, for the train that must give it up may need this section.
        yield from ahead.promise(self, self.up)
        with self.crew.queue(self.hop.sender).request() as turn:
            yield turn
            busy, ready = self.env.now > wanted_at, self.ready
            yield from self.ask()
            if busy:
                self.held_for = max(0, self.env.now - ready)
            if incident:
                yield from incident(self)
            yield from self.finish()
            self.crew.balance_tokens()
        if not self._onward:
            ahead.log(do.RemoveTrain(self.hop.train))
        self.closed.succeed()
        if self._onward:
            yield self._onward.under_way
        ahead.give_back(self)

    def _place(self) -> Process:
        yard = self.crew.yards[self.hop.sender]
        yield from yard.promise(self, self.up)
        yard.log(do.PlaceTrain(self.hop.train, yard.choose(waits=True), self.hop.enquiry.category))
        self.under_way.callbacks.append(lambda _: yard.give_back(self))

    def ask(self) -> Process:
        yield from self.crew.ask(self.hop.sender, self.hop.enquiry)
        self._row = self.crew.section.rows_opened

    def until(self, reached: Callable[[Movement], object] = lambda movement: False) -> Process:
        """Works on until the train's row has got that far, or has closed."""

        def is_done(section: Section) -> object:
            movement = section.movement(self._row)
            return movement is None or reached(movement)

        return self.crew.follow(self._row, is_done, self._awaited, self._take)

    def until_sighted(self) -> Process:
        """Works on until the train is well inside the section, and about to be signalled in."""
        return self.until(lambda movement: movement.place == "inside" and self.env.now >= self.due - SIGHTED)

    def finish(self) -> Process:
        """If its Line Clear came to nothing, the train asks again."""
        yield from self.until(lambda movement: movement.place == "inside")
        while not (movement := self.crew.section.movement(self._row)) or movement.place != "inside":
            yield from self.ask()
            yield from self.until(lambda movement: movement.place == "inside")
        self.under_way.succeed()
        yield from self.until()

    def _awaited(self, action: do.Action) -> Event | None:
        if isinstance(action, (do.LogEntry, *_NEEDS_THE_TRAIN)):
            if self._previous and not self._previous.arrived.triggered:
                return self._previous.arrived
            return self._not_before(self.ready - (HANDED_OVER if isinstance(action, _NEEDS_THE_TRAIN) else 0))
        if isinstance(action, do.LogStop | do.LogArrival | do.LogReturn):
            return self._not_before(self.due)
        if action.step == "signal reception off":
            return self._not_before(self.due - SIGHTED)
        return None

    def _not_before(self, moment: float) -> Event | None:
        return self.env.timeout(moment - self.env.now) if moment > self.env.now else None

    def _take(self, station: str, action: do.Action) -> None:
        if isinstance(action, do.WorkSignal | do.AuthoriseReception) and action.line:
            action = replace(action, line=self._choose_line(station))
        self.entries[type(action)] = self.crew.log(station, action)
        if isinstance(action, do.LogEntry):
            soonest = self.env.now + max(self.hop.takes - MOST_MADE_UP, SHORTEST_RUN)
            self.due = max(soonest, self.hop.arrives - AIM_EARLY) + self.slowed_by
            if rear := self._rear:
                self.stay = Stay(self.up, rear._on_loop, rear._arrived_at, self.env.now)
        elif isinstance(action, do.LogStop):
            self.due = self.env.now + PILOTED_IN
        elif isinstance(action, do.LogArrival):
            self._arrived_at = self.env.now
            self.arrived.succeed()

    def _choose_line(self, station: str) -> str:
        """A train waits unless it is booked to run through, and the section beyond has been asked for it."""
        has_the_road = self._onward is None or self._onward._row is not None
        yard = self.crew.yards[station]
        line = yard.choose(waits=not (station == self.hop.receiver and self.hop.runs_through and has_the_road))
        self._on_loop = yard.is_loop(line)
        return line


Incident = Callable[[Passage], Process]
