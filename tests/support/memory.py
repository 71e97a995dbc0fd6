"""The real service over streams kept in memory, for tests of the rules in which storage plays no part."""

from collections import defaultdict
from functools import reduce

from api.service import Caller, Service
from register.aggregates import evolve
from register.application.draft import Draft
from register.catalogue import commands as do
from register.catalogue.facts import LineClosed
from register.kernel.clock import SimulatedClock, unguessable_pn
from register.section.decide import instrument_of, timers_ended
from register.section.guidance import next_steps
from register.section.instruments import INSTRUMENTS
from tests.support.railway import IST, START, Line, Railway

X, Y, M = "X", "Y", "M"  # the two station masters and the maintainer
UP, DOWN, NEXT = "17663", "17664", "17605"  # invented: X's train, Y's train, and X's next

KINDS = [name for name in INSTRUMENTS if name != "neale_tablet"]  # the tablet's steps are the ball's
DOUBLE_LINE = [name for name, each in INSTRUMENTS.items() if each.double_line]
SINGLE_LINE = [name for name in KINDS if name not in DOUBLE_LINE]
TOKENLESS = [name for name, each in INSTRUMENTS.items() if not each.has_tokens]
PANELS = ["panel", "panel_single"]
WITH_SIDINGS = [name for name in KINDS if INSTRUMENTS[name].has_sidings]


class MemoryLedger:
    """Stands in for the Ledger, its Archive and its Streams."""

    def __init__(self, clock, draw_pn):
        self.clock, self.draw_pn = clock, draw_pn
        self.archive = self
        self.heads, self.kept, self.streams = {}, {}, defaultdict(list)

    def load(self, stream):
        return self.heads.get(stream)

    def entry(self, stream, version):
        return next(iter(self.streams[stream][version - 1 : version]), None)

    def backwards(self, stream, through):
        return reversed(self.streams[stream][:through])

    def stored(self, stream, version):
        return reduce(evolve, self.streams[stream][:version], None)

    def recall(self, keys):
        return {key: self.kept[key] for key in keys if key in self.kept}

    def stream(self, stream):
        return iter(self.streams[stream])

    def read(self, work):
        return work(self._draft())

    def record(self, work, key=None):
        answer = work(draft := self._draft())
        self.heads |= draft.changed
        self.kept |= draft.kept
        for event in draft.events:
            self.streams[event.originator_id].append(event)
        return answer

    def _draft(self):
        return Draft(self, self.clock(), IST, self.draw_pn)


class MemoryRailway(Railway):
    def __init__(self, draw_pn=unguessable_pn):
        self.clock = SimulatedClock(START)
        self.service = Service(MemoryLedger(self.clock, draw_pn), None)
        self.tokens = {"admin": self.service.create_administrator()}
        self.admin = Caller(self.tokens["admin"])
        self.enrol("S", "supervisor")
        self.enrol("I", "investigator")

    def line(self, *args, **options):
        line = super().line(*args, **options)
        return WorkedLine(self, line.id, line.x, line.y)


class WorkedLine(Line):
    """Adds the short phrases in which the manual's tables are written."""

    def other(self, station):
        return self.section.layout.other(station)

    def exchange(self, sender, code, train=None):
        """A bell signal and its acknowledgement."""
        self.do(sender, do.SendBell(code, train))
        self.do(self.other(sender), do.Acknowledge(code))

    def agree(self, train=UP, sender=X, category="passenger"):
        """Line Clear by telephone: asked, given and repeated."""
        self.do(sender, do.AskLineClear(train, category))
        pn = self.do(self.other(sender), do.GiveLineClear(train))["pn"]
        self.do(sender, do.RepeatPn(train, pn))
        return pn

    def speak(self, giver, action):
        """An action that gives a Private Number, which the other end repeats."""
        pn = self.do(giver, action)["pn"]
        train = getattr(action, "train", None)
        self.do(self.other(giver), do.RepeatPn(train, pn) if train else do.RepeatBlockPn(pn))

    def block(self, kind, asker=X, **more):
        """A block asked, granted and repeated."""
        self.do(asker, do.AskBlock(kind, "Work in hand", "PILOT", **more))
        self.speak(self.other(asker), do.GrantBlock())

    def work(self, train, until=lambda section, movement: False):
        """Takes the steps offered for this train alone, until it is as asked or no longer in hand."""
        for _ in range(100):
            section = self.section
            movement = next((each for each in section.movements if each.train == train), None)
            if movement is None or until(section, movement):
                return
            offers = ((code, each) for code in (X, Y) for each in next_steps(section, code, self.clock()))
            who, action = next((code, each.action) for code, each in offers if each.row == movement.id)
            self.do(who, action)
        raise AssertionError(f"{train} gets no further")

    def line_clear(self, train=UP, sender=X, category="passenger"):
        self.do(sender, do.AskLineClear(train, category))
        self.work(train, lambda s, m: m.obtained or (s.by_telephone(m) and m.has_repeated("line_clear")))

    def authorise(self, train=UP, sender=X):
        """Works a train until its driver may start."""
        self.line_clear(train, sender)
        self.work(train, _may_start)

    def despatch(self, train=UP, sender=X, category="passenger"):
        self.line_clear(train, sender, category)
        self.work(train, lambda s, m: m.place == "inside")

    def run(self, train=UP, sender=X, category="passenger"):
        self.agree(train, sender, category)
        self.work(train)

    def arrive(self, train=UP, at=Y):
        self.do(at, do.LogArrival(train, True))

    def shows(self, *stations, **lamps):
        """Asserts what these lamps show at each of these stations."""
        section = self.section
        for station in stations:
            lit = instrument_of(section).indications(section, station, self.clock())
            assert {name: lit[name] for name in lamps} == lamps, f"at {station}"

    def stage(self, sender=X):
        return self.section.stage(sender)

    def counters(self, station):
        return dict(self.section.end(station).counters)

    def facts(self, kind):
        return [event.fact for event in self.events() if isinstance(event.fact, kind)]

    def outcomes(self):
        """Of every row closed so far, by a timer too, which is stored only with the next action."""
        stored = self.service.ledger.read(lambda draft: draft.section(self.id))
        by_timer = [fact for _, fact in timers_ended(stored, self.clock())]
        return [fact.outcome for fact in (*self.facts(LineClosed), *by_timer)]

    def proposals(self, station):
        return next_steps(self.section, station, self.clock())

    def offered(self, who):
        """The types of the steps that this person's `next` shows."""
        return [step["type"] for step in self.state(who)["next"]]

    def stepwise(self):
        """Takes whatever `next` offers, short of a new train or resuming, and yields after each step."""
        for _ in range(200):
            section = self.section
            offers = ((code, each.action) for code in (X, Y) for each in self.proposals(code))
            offer = next((each for each in offers if not isinstance(each[1], do.AskLineClear | do.Resume)), None)
            timers = [m.release_ends_at for m in section.movements if m.release_ends_at]
            if offer:
                self.do(*offer)
                yield offer[0], offer[1].step
            elif timers and max(timers) > self.clock():
                self.clock.now = max(timers)
            else:
                return
        raise AssertionError(f"`next` goes round and round, at {offer}")

    def settle(self):
        """Takes all those steps, which must leave nothing in hand."""
        taken = list(self.stepwise())
        assert not (self.section.movements or self.section.blocks), f"no step is offered after {taken}"
        return taken

    def send_in(self, train=UP, sender=X):
        """Despatches a train, and takes the sender's steps behind it, so that it is well into the section."""
        self.despatch(train, sender)
        receiving = self.other(sender)

        def is_due(section, movement):
            due = (each.action for each in next_steps(section, receiving, self.clock()))
            return any(isinstance(action, do.WorkSignal | do.LogArrival) for action in due)

        self.do(sender, do.WorkSignal("lss", "on"))
        self.work(train, is_due)

    def restore(self):
        """Certifies and resumes whatever is suspended, and proves the instruments with a train each way."""
        if any(each.awaits_certificate for each in self.section.suspensions):
            self.do(M, do.Certify("Fit"))
        if self.section.suspensions:
            self.resume()
        for train, sender in (("90001", X), ("90002", Y)):
            self.do(sender, do.AskLineClear(train, "goods"))
            self.settle()
        assert (self.outcomes()[-2:], self.section.suspensions) == (["completed", "completed"], ())

    def resume(self, from_=None):
        for station in (X, Y):
            self.do(station, do.Resume(from_))


def _may_start(section, movement):
    return movement.ticket or (movement.token_delivered if section.layout.token_class else movement.lss_off)


def line_of(instrument, **options):
    """A section X-Y with both station masters on duty and their keys in."""
    return MemoryRailway().line(instrument, **options)
