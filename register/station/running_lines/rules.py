"""Placing and removing a train. Each reports what has happened, so no rule refuses it."""

from collections.abc import Iterator

from register.engine.step import Facts, Steps
from register.section.running.rules import is_expected
from register.section.running_lines.claims import road_in
from register.station.case import StationCase, station_step
from register.station.running_lines.commands import PlaceTrain, RemoveTrain
from register.station.running_lines.facts import TrainPlaced, TrainRemoved
from register.station.state import Passage


def _due_on(c: StationCase[PlaceTrain], line: str) -> Iterator[Passage]:
    """A train that is placed on the line set for it has come in, and is not another of the same name."""
    for section in c.sections:
        for m in (x for x in section.movements if x.place == "inside" and x.train.upper() == c.action.train.upper()):
            road = road_in(section, m, c.station.code)
            if road and road.line == line and is_expected(section, m, c.station.code):
                yield section.id, m.id


@station_step(PlaceTrain)
def place(c: StationCase[PlaceTrain]) -> Facts:
    [line] = c.lines_named("line", [c.action.line])
    yield TrainPlaced(c.action.train, line, c.action.category, next(_due_on(c, line), None))


@station_step(RemoveTrain)
def remove(c: StationCase[RemoveTrain]) -> Facts:
    stood = next((each for each in c.station.standing if each.train.upper() == c.action.train.upper()), None)
    yield TrainRemoved(stood.train, stood.line) if stood else TrainRemoved(c.action.train, None)


STEPS: Steps = {"place_train": place, "remove_train": remove}
