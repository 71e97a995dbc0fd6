"""Placing and removing a train. Each reports what has happened, so no rule refuses it."""

from register.engine.step import Facts, Steps
from register.station.case import StationCase, station_step
from register.station.running_lines.commands import PlaceTrain, RemoveTrain
from register.station.running_lines.facts import TrainPlaced, TrainRemoved


@station_step(PlaceTrain)
def place(c: StationCase[PlaceTrain]) -> Facts:
    [line] = c.lines_named("line", [c.action.line])
    yield TrainPlaced(c.action.train, line, c.action.category)


@station_step(RemoveTrain)
def remove(c: StationCase[RemoveTrain]) -> Facts:
    stood = next((each for each in c.station.standing if each.train.upper() == c.action.train.upper()), None)
    yield TrainRemoved(stood.train, stood.line) if stood else TrainRemoved(c.action.train, None)


STEPS: Steps = {"place_train": place, "remove_train": remove}
