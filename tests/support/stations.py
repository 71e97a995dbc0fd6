"""A station Y with running lines, between X and Z."""

from api.service import Caller
from projections.station_state import station_state
from register.catalogue import commands as do
from register.section.guidance import next_steps


class Junction:
    """`rear` is the section from X, and `ahead` the one to Z. `M` maintains the gear."""

    def __init__(self, railway, instrument="panel", onward=None, lines=("1", "2")):
        self.railway, self.service, self.clock = railway, railway.service, railway.clock
        self.rear, self.ahead = railway.line(instrument), railway.line(onward or instrument, "Y", "Z")
        self.amend(lines=lines)

    def amend(self, **changes):
        return self.service.amend_station(self.railway.admin, "Y", changes)

    def attempt(self, who, *actions):
        return self.service.act_at_station(Caller(self.railway.tokens[who]), "Y", actions)

    def do(self, who, *actions):
        answer = self.attempt(who, *actions)
        assert answer.status == 201, (who, actions, answer.body["violations"])
        return answer.body

    def refused(self, who, *actions):
        answer = self.attempt(who, *actions)
        assert answer.status == 409, (who, actions, "was accepted")
        return [violation["code"] for violation in answer.body["violations"]]

    def state(self, who="S"):
        staff, station, sections, viewer = self.service.station_sight(self.railway.tokens[who], "Y")
        return station_state(station, sections, self.clock(), viewer, staff.role == "maintainer")

    @property
    def lines(self):
        """Each line's state, and then its trains."""
        return [" ".join([line["state"], *line["trains"]]) for line in self.state()["lines"].values()]

    def work(self, line, train, until=lambda movement: False, sender=None, category="goods"):
        """Takes what each desk offers for the train, asking first if there is a `sender`. Returns the steps."""
        taken = []
        if sender:
            line.do(sender, do.AskLineClear(train, category))
        while (movement := next((m for m in line.section.movements if m.train == train), None)) and not until(movement):
            who, action = next(
                (who, each.action)
                for who in (line.x, line.y)
                for each in next_steps(self.service.sight(self.railway.tokens[who], line.id).section, who, self.clock())
                if each.row == movement.id
            )
            line.wait(5)
            line.do(who, action)
            taken.append(action)
            assert len(taken) < 60
        return taken

    def approach(self, train, sender="X"):
        """Works it into the section towards Y, and returns that section."""
        line = self.rear if sender == "X" else self.ahead
        self.work(line, train, is_inside, sender)
        return line

    def receive(self, train, sender="X"):
        self.work(self.approach(train, sender), train)


def is_inside(movement):
    return movement.place == "inside"
