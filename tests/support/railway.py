"""Stations, sections and staff on a real service, with a clock that moves only when told to."""

from datetime import datetime
from uuid import uuid4
from zoneinfo import ZoneInfo

from api.bootstrap import open_service
from api.service import Caller, Sent
from projections.state import state_view
from register.application.setup import NewSection, NewStaff, NewStation
from register.application.stating import JournalEntry
from register.catalogue import commands as do
from register.kernel.clock import SimulatedClock
from register.kernel.immutable import replace
from register.section.decide import elapse
from register.section.guidance import next_steps
from register.section.model.state import section_stream
from register.station.duty.commands import SignOn

IST = ZoneInfo("Asia/Kolkata")
START = datetime(2025, 11, 12, 10, 0, tzinfo=IST)


class Railway:
    """`tokens` holds `admin`, the supervisor `S`, the investigator `I`, and everyone that `line` adds."""

    def __init__(self, url, clock=None, **options):
        self.url = url
        self.clock = clock or SimulatedClock(START)
        self.service = open_service(url, clock=self.clock, migrate=True, **options)
        self.record = self.service.record
        self.tokens = {"admin": self.service.create_administrator()}
        self.admin = Caller(self.tokens["admin"])
        self.enrol("S", "supervisor")
        self.enrol("I", "investigator")

    def enrol(self, staff_id, role, *stations, name=None, **more):
        new = NewStaff(staff_id, name or f"Staff {staff_id}", role, stations, **more)
        self.tokens[staff_id] = self.service.enrol(self.admin, new).body["token"]

    def station(self, code, name=None, local_name=None):
        """Its station master, whose id is its code, is on duty. The relief's id adds a 2."""
        self.service.open_station(self.admin, NewStation(code, name or f"{code} Road", local_name))
        self.enrol(code, "station_master", code)
        self.enrol(code + "2", "station_master", code)
        assert self.duty(code, SignOn()).status == 201

    def duty(self, who, action, station=None):
        return self.service.change_duty(Caller(self.tokens[who]), station or who.removesuffix("2"), action)

    def line(self, instrument, x="X", y="Y", keys_in=True, **options):
        """A section, with any station that is new. Its maintainer is `M`, or on later lines `M-` and its id."""
        for code in (x, y):
            if code not in self.tokens:
                self.station(code)
        opened = self.service.open_section(self.admin, NewSection((x, y), instrument, **options))
        line = Line(self, opened.body["id"], x, y)
        self.enrol(f"M-{line.id}" if "M" in self.tokens else "M", "maintainer", x, y)
        for code in (x, y) if keys_in else ():
            line.do(code, do.MoveKey("sm", "in"))
        return line


class Line:
    def __init__(self, railway, section_id, x, y):
        self.railway, self.id, self.x, self.y = railway, section_id, x, y
        self.service, self.clock = railway.service, railway.clock

    def attempt(self, who, *actions):
        return self.service.act(Caller(self.railway.tokens[who]), self.id, actions)

    def do(self, who, *actions):
        """Records the actions as one batch, which must be accepted, and returns the answer."""
        answer = self.attempt(who, *actions)
        assert answer.status == 201, (who, actions, answer.body["violations"])
        return answer.body

    def write_up(self, who, *entries):
        """Sends a journal, each entry an action or an id with an action, and returns its results."""
        sent = [each if isinstance(each, tuple) else (uuid4().hex, each) for each in entries]
        timed = [(id, replace(action, at=action.at or self.clock())) for id, action in sent]
        journal = [Sent(id, JournalEntry(x, self.id if isinstance(x, do.Action) else None)) for id, x in timed]
        station = self.x if who.startswith("M") else who.removesuffix("2")
        return self.service.write_up(Caller(self.railway.tokens[who]), station, journal).body["results"]

    def refused(self, who, *actions):
        """The codes with which the rules refuse."""
        answer = self.attempt(who, *actions)
        assert answer.status == 409, (who, actions, "was accepted")
        return [violation["code"] for violation in answer.body["violations"]]

    def wait(self, seconds):
        self.clock.advance(seconds)

    @property
    def section(self):
        return elapse(self.service.ledger.read(lambda draft: draft.section(self.id)), self.clock())

    def state(self, who="S"):
        sight = self.service.sight(self.railway.tokens[who], self.id)
        return state_view(sight.section, self.clock(), sight.viewer)

    def events(self):
        return list(self.service.ledger.archive.stream(section_stream(self.id)))

    def follow(self, until=lambda section: not section.movements and not section.blocks, pace=0):
        """Takes the steps offered for what is in hand, waiting out timers, until the section is as asked."""
        taken = []
        while not until(section := self.section):
            assert len(taken) < 100, taken
            offered = [
                (end.station_master, proposal.action)
                for end in section.ends
                for proposal in next_steps(section, end.station, self.clock())
                if proposal.row is not None or isinstance(proposal.action, do.Acknowledge)
            ]
            if not offered:
                timers = [m.release_ends_at for m in section.movements if m.release_ends_at]
                assert timers and max(timers) > self.clock(), f"no step is offered after {taken}"
                self.clock.now = max(timers)
                continue
            who, action = offered[0]
            if getattr(action, "reason", None) == "-":
                action = replace(action, reason="As the test requires")
            if pace:
                self.wait(pace)
            self.do(who, action)
            taken.append((who, action.step))
        return taken

    def line_clear(self, train, sender=None, category="passenger"):
        """Asks, and works on until the instruments show Line Clear or, while suspended, the PN is repeated."""
        self.do(self.section.end(sender or self.x).station_master, do.AskLineClear(train, category))
        self.follow(lambda s: any(m.train == train and _is_cleared(s, m) for m in s.movements))

    def despatch(self, train, sender=None, category="passenger"):
        """Works a train until it has just entered the section."""
        self.line_clear(train, sender, category)
        self.follow(lambda s: any(m.train == train and m.place == "inside" for m in s.movements))

    def run(self, train, sender=None, category="passenger", minutes=5):
        """Works a train right through, until the line is closed behind it."""
        self.despatch(train, sender, category)
        self.follow(lambda s: all(m.train != train for m in s.movements) or self._is_due(s, train))
        self.wait(minutes * 60)
        self.follow(lambda s: all(m.train != train for m in s.movements))

    def _is_due(self, section, train):
        offered = (p.action for end in section.ends for p in next_steps(section, end.station, self.clock()))
        return do.LogArrival(train, True) in offered

    def fail(self, cause="instrument_failure"):
        """Suspends block working, with the block telephone agreed."""
        x, y = (end.station_master for end in self.section.ends)
        self.do(x, do.Suspend(cause, "No bell from the other end"), do.AgreeMeans("block_phone"))
        self.do(y, do.AgreeMeans("block_phone"))


def _is_cleared(section, movement):
    return movement.obtained or (section.suspension(movement.line) and movement.has_repeated("line_clear"))
