"""The simulated staff at one section's two ends. They take the steps that the rules offer, and know no procedure."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from random import Random

from simpy import Environment, Event, Resource

from api.demo.desk import Stuck, accepted
from api.demo.ground import Ground
from api.demo.line import MAINTAINER, Line
from api.demo.yard import Process, Yard
from api.service import Service
from register.catalogue import commands as do
from register.kernel.clock import unguessable_pn
from register.kernel.immutable import replace
from register.section.guidance import SM_KEY_IN, Proposal, next_steps
from register.section.model.commands import GivingAction
from register.section.model.layout import Layout
from register.section.model.state import Section

STEP_SECONDS = (2, 5)
GATE_SECONDS = (35, 55)
LOOK_AGAIN_SECONDS = 10
PATIENCE_SECONDS = 3 * 3600
PUT_BACK = do.WorkSignal("lss", "on")
FEWEST_TOKENS = 8  # two more than the balance at which the Signal Inspector is told


class Crew:
    def __init__(
        self, service: Service, line: Line, layout: Layout, env: Environment, ground: Ground, yards: Mapping[str, Yard]
    ) -> None:
        self.service, self.line, self.layout, self.env = service, line, layout, env
        self.yards = {station: yards[station] for station in layout.stations}
        self.desks = {station: yard.desk for station, yard in self.yards.items()}
        self._ground = ground
        self.reason = "As Control directs"  # given wherever a step asks for one
        self._pace = Random(layout.id)
        # Whether a step was last followed by another at the same end. It says only which end to consult first.
        self._goes_on: dict[str, bool] = {}
        tracks = {layout.track(station): Resource(env) for station in layout.stations}
        self._queues = {station: tracks[layout.track(station)] for station in layout.stations}

    @property
    def section(self) -> Section:
        return self._ground.section(self.layout.id)

    def queue(self, sender: str) -> Resource:
        """Whose turn it is to ask for the line. Whether they may is for the rules."""
        return self._queues[sender]

    @contextmanager
    def between_trains(self) -> Iterator[Event]:
        """Gives the event of having every line of the section to oneself."""
        turns = [queue.request() for queue in dict.fromkeys(self._queues.values())]
        yield self.env.all_of(turns)
        for turn in turns:
            turn.resource.release(turn)

    def pause(self, seconds: tuple[int, int] = STEP_SECONDS) -> Event:
        return self.env.timeout(self._pace.randint(*seconds))

    def log(self, station: str, action: do.Action) -> int | None:
        """Takes a station's step, and has each end write it down. Returns the entry's number, if it has one yet."""
        desk, other = self.desks[station], self.desks[self.layout.other(station)]
        if action == PUT_BACK and any(m.sender == station and m.place == "waiting" for m in self.section.movements):
            action = replace(PUT_BACK, memo="I have seen the signal put back, and will not start")
        if isinstance(action, GivingAction) and not desk.in_touch:
            last = self.section.end(station).last_pn
            action = action.with_pn(next(pn for pn in iter(unguessable_pn, None) if pn != last))
        answer = desk.write(self.layout.id, action)
        if isinstance(action, GivingAction) and "pn" in answer:
            action = action.with_pn(answer["pn"])
        self._take(station, action)
        both_log = desk.in_touch and (other.in_touch or other.on_paper)
        if not both_log and self._ground.is_heard(self.layout.id, station, action):
            other.write(self.layout.id, replace(action, heard=True))
        return answer.get("entry")

    def maintain(self, action: do.Action) -> None:
        """The maintainer's step. The record must be up to date for it, so it ends any outage at either end."""
        for desk in self.desks.values():
            desk.reconnect()
        accepted(self.service.act(self.line.caller(MAINTAINER), self.layout.id, [action]), self.layout.id)
        self._take(None, action)

    def _take(self, station: str | None, action: do.Action) -> None:
        if not self._ground.take(self.layout.id, station, action):
            raise Stuck(f"The demo stopped at {self.layout.id}: the rules do not allow `{action.step}`.")

    def ask(self, sender: str, enquiry: do.AskLineClear) -> Process:
        """Waits until asking is among the steps offered."""
        for _ in range(PATIENCE_SECONDS // LOOK_AGAIN_SECONDS):
            offered = [each.action for each in next_steps(self.section, sender, self.service.ledger.clock())]
            if SM_KEY_IN in offered:
                self.log(sender, SM_KEY_IN)
            elif any(isinstance(action, do.AskLineClear) for action in offered):
                self.log(sender, enquiry)
                return
            yield self.env.timeout(LOOK_AGAIN_SECONDS)
        raise Stuck(f"The demo stopped: {self.layout.id} never became free for {enquiry.train}.")

    def follow(
        self,
        row: int | None,
        until: Callable[[Section], object],
        awaited: Callable[[do.Action], Event | None] = lambda action: None,
        take: Callable[[str, do.Action], object] | None = None,
    ) -> Process:
        """Takes the steps offered for that row, or for the section itself, until the section is as asked.

        `awaited` gives what must happen before a step can be taken, such as the train's arrival.
        `take` stands in for `log`.
        """
        likely, since, last_station, last_step = self.layout.stations[0], self.env.now, "", ""
        yield self.pause()
        while not until(section := self.section):
            station, proposal = next(self._offered(likely, row), ("", None))
            if proposal is None:
                if self.env.now - since > PATIENCE_SECONDS:
                    raise Stuck(f"The demo stopped: no step is offered on {self.layout.id}.")
                yield self.env.timeout(LOOK_AGAIN_SECONDS)
            elif event := awaited(proposal.action):
                likely = station
                yield event
            else:
                (take or self.log)(station, self._filled_in(section, proposal))
                self._goes_on[last_step] = station == last_station
                since, last_station, last_step = self.env.now, station, proposal.action.step
                likely = station if self._goes_on.get(last_step) else self.layout.other(station)
                yield self.pause(GATE_SECONDS if isinstance(proposal.action, do.AskGate) else STEP_SECONDS)

    def balance_tokens(self) -> None:
        """Where trains have mostly gone one way, the maintainer carries tokens back."""
        short, full = sorted(self.section.ends, key=lambda end: len(end.tokens))
        spare = (len(full.tokens) - len(short.tokens)) // 2
        if spare and len(short.tokens) <= FEWEST_TOKENS:
            self.maintain(do.MoveTokens(full.tokens[:spare], short.station, "To balance the instruments"))

    def _offered(self, first: str, row: int | None) -> Iterator[tuple[str, Proposal]]:
        for station in (first, self.layout.other(first)):
            section = self._ground.seen_from(self.layout.id, station)
            for proposal in next_steps(section, station, self.service.ledger.clock()):
                if proposal.row == row and not isinstance(proposal.action, do.AskLineClear):
                    yield station, proposal

    def _filled_in(self, section: Section, proposal: Proposal) -> do.Action:
        """With what a station master would type: a reason, or the number from the gateman's own sheet."""
        action = proposal.action
        if isinstance(action, do.LogGateClosed):
            drawn = iter(unguessable_pn, None)
            return replace(action, pn=next(pn for pn in drawn if (action.gate, pn) not in section.gate_numbers))
        return replace(action, reason=self.reason) if "reason" in proposal.blanks else action  # type: ignore[call-arg]
