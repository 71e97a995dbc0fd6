"""Working a scene by hand, to set up one situation. X sends the trains."""

from register.catalogue import commands as do
from register.section.guidance import next_steps
from tests.safety.alphabet import WHY
from tests.safety.scene import STATIONS, opening


class Play:
    def __init__(self, instrument, **layout):
        self.scene = opening(instrument, **layout)
        self.taken = []

    @property
    def section(self):
        return self.scene.section

    def do(self, station, *actions):
        for action in actions:
            after = self.scene.take(station, action)
            assert after, (station, action, self.codes(station, action))
            self.scene = after
            self.taken.append((station, action))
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
        return self.do("X", do.Suspend(cause, WHY, line)).means_agreed()

    def means_agreed(self):
        return self.do("X", do.AgreeMeans("block_phone")).do("Y", do.AgreeMeans("block_phone"))

    def resumed(self):
        return self.do(None, do.Certify(WHY)).do("X", do.Resume()).do("Y", do.Resume())

    def line_block(self, line=None):
        """X is granted one, and closes the line for it."""
        self.do("X", do.AskBlock("line_block", WHY, None, line))
        row = self.section.rows_opened
        return self.do("Y", do.GrantBlock(37, row)).do("X", do.RepeatBlockPn(37, row)).suspend("line_block", line)

    def shunt_granted(self):
        self.do("X", do.WorkSignal("lss", "on"), do.AskBlock("shunting", WHY, "P1"))
        row = self.section.rows_opened
        return self.do("Y", do.GrantBlock(37, row)).do("X", do.RepeatBlockPn(37, row))

    def disabled(self):
        """T1 has failed in the section, and its line is closed for relief."""
        return self.ask().entered().do("X", do.WorkSignal("lss", "on")).suspend("obstruction", "X")

    def divided(self):
        """T1 went on a ticket, and Y has signalled it divided."""
        return self.suspend().ask().entered().exchange("Y", "train_divided", "T1")

    def opened_under_caution(self):
        return self.do("Y", do.OpenUnderCaution("Y", WHY)).do("X", do.AcknowledgeCaution())

    def single_line(self):
        """Y's line is obstructed, and both directions use X's."""
        self.suspend("obstruction", "Y").do("X", do.ProposeSingleLine("X", WHY, "block_phone"))
        return self.do("Y", do.AcceptSingleLine())

    def interrupted(self):
        return self.do("X", do.ReportTotalInterruption(WHY))

    def send(self, train, form, sender="X"):
        return self.do(sender, do.IssueAuthority(train, form, WHY), do.LogEntry(train))

    def wait(self, minutes):
        self.scene = self.scene.wait(minutes * 60)
        return self

    def counted_out(self, train="T1"):
        self.do("Y", do.LogArrival(train, True), do.ReportArrival(train, 61))
        return self.do("X", do.RepeatPn(train, 61))

    def exchange(self, sender, code, train=None):
        return self.do(sender, do.SendBell(code, train)).do(self.section.layout.other(sender), do.Acknowledge(code))
