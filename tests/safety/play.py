"""Working a scene by hand, to set up one situation. X sends the trains."""

from register.catalogue import commands as do
from register.section.guidance import next_steps
from tests.safety.alphabet import WHY
from tests.safety.scene import STATIONS, opening


class Play:
    def __init__(self, instrument, **layout):
        self.scene = opening(instrument, **layout)

    @property
    def section(self):
        return self.scene.section

    def do(self, station, *actions):
        for action in actions:
            after = self.scene.take(station, action)
            assert after, (station, action, self.codes(station, action))
            self.scene = after
        return self

    def codes(self, station, action):
        return [violation.code for violation in self.scene.decide(station, action).violations]

    def offered(self, station):
        return [proposal.action for proposal in next_steps(self.section, station, self.scene.clock)]

    def until(self, holds):
        """Takes the steps offered for the newest train until this holds of it, or it is no longer in hand."""
        row = self.section.rows_opened
        while (movement := self.section.movement(row)) and not holds(movement):
            offers = ((s, p) for s in STATIONS for p in next_steps(self.section, s, self.scene.clock) if p.row == row)
            station, proposal = next(offers)
            self.do(station, proposal.action)
        return self

    def ask(self, train="T1", sender="X", category="passenger"):
        return self.do(sender, do.AskLineClear(train, category))

    def agreed(self):
        return self.until(lambda m: m.has_repeated("line_clear"))

    def obtained(self):
        return self.until(lambda m: m.obtained)

    def entered(self):
        return self.until(lambda m: m.place == "inside")

    def closed(self):
        return self.until(lambda m: False)

    def suspend(self, cause="link_failure", line=None):
        self.do("X", do.Suspend(cause, WHY, line), do.AgreeMeans("block_phone"))
        return self.do("Y", do.AgreeMeans("block_phone"))

    def counted_out(self, train="T1"):
        self.do("Y", do.LogArrival(train, True), do.ReportArrival(train, 61))
        return self.do("X", do.RepeatPn(train, 61))

    def exchange(self, sender, code, train=None):
        return self.do(sender, do.SendBell(code, train)).do(self.section.layout.other(sender), do.Acknowledge(code))
