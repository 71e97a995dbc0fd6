"""Worlds of three stations, X, Y and Z. Y has two running lines."""

from collections.abc import Callable
from dataclasses import dataclass

from register.catalogue import commands as do
from tests.safety.stations import incidents as may
from tests.safety.stations.explorer import StationExplorer
from tests.safety.stations.ghost import COMING_OUT, STARTING, Step
from tests.safety.stations.incidents import Incident, freely, judged
from tests.safety.stations.scene import at_y
from tests.safety.worlds.world import only

RECEIVING = ("signal reception off", "authorise_reception", *COMING_OUT)
LEAVING = ("authorise_departure", *STARTING)
_THREE_KINDS = only("neale_ball", "panel", "panel_single")


@dataclass(frozen=True, eq=False)
class StationWorld:
    name: str
    journeys: dict  # each train, with the stations that it passes
    incidents: tuple
    begins: tuple = ()  # moves that are made before the search starts
    pauses: tuple = ()  # Y's steps that wait for a move of their own, as receiving and starting a train always do
    pauses_ahead: tuple = COMING_OUT  # the same for X and Z
    suits: Callable = _THREE_KINDS
    explorer = StationExplorer

    def steps(self, instrument, suspended=False):
        """Those that no world of one section tries."""
        return ("authorise_reception", "authorise_departure")

    def pauses_before(self, step):
        pauses = (*RECEIVING, "train_entered", *self.pauses) if step.writer == "Y" else self.pauses_ahead
        return step.action.step in ("ask_line_clear", *pauses)

    def asks_next(self, train):
        """The station that has yet to ask for it, and the section."""
        journey = self.journeys[train.name][len(train.asked) :]
        if len(journey) < 2 or (journey[0] == "Y" and not (train.at_y or train.coming_by)):
            return None
        return journey[0], "-".join(sorted(journey[:2]))


def _sent(train, sender="X"):
    return Step(sender, "-".join(sorted(sender + "Y")), do.AskLineClear(train, "passenger"))


_EVERY_ROAD_IN = (judged(may.signal_off), judged(may.admit))
_A_COMING, _BOTH_COMING = (_sent("A"),), (_sent("A"), _sent("B", "Z"))
_ONE_THROUGH, _BOTH_END_HERE, _ONE_OF_EACH = {"A": "XYZ"}, {"A": "XY", "B": "ZY"}, {"A": "XYZ", "B": "ZY"}
_SIGNAL_BACK = ("signal reception on",)

WORLDS = (
    StationWorld("crossing", {"A": "XYZ", "B": "ZYX"}, (freely(may.signal_off), judged(may.admit))),
    StationWorld("following_on", {"A": "XYZ", "B": "XYZ", "C": "XY"}, _EVERY_ROAD_IN),
    StationWorld(
        "admitting",
        _BOTH_END_HERE,
        (freely(may.signal_off), freely(may.signal_back), freely(may.admit)),
        _BOTH_COMING,
        _SIGNAL_BACK,
    ),
    StationWorld(
        "placing",
        {"A": "XYZ", "B": "Y"},
        (*_EVERY_ROAD_IN, Incident(may.shunt), Incident(may.place_early), freely(may.remove)),
        (at_y(do.PlaceTrain("B", "1")),),
    ),
    StationWorld(
        "blocked_line", _BOTH_END_HERE, (*_EVERY_ROAD_IN, Incident(may.block, 2), freely(may.clear)), _BOTH_COMING
    ),
    StationWorld(
        "disconnection",
        _ONE_THROUGH,
        (
            freely(may.signal_off),
            judged(may.start),
            Incident(may.admit),
            Incident(may.disconnect),
            freely(may.reconnect),
        ),
        pauses=LEAVING,
    ),
    StationWorld(
        "defect",
        _ONE_THROUGH,
        (judged(may.signal_off), judged(may.start), *map(Incident, (may.defect, may.shunt, may.hear_bell))),
        _A_COMING,
        LEAVING,
        suits=lambda instrument: True,
    ),
    StationWorld(
        "pushing_back", _ONE_OF_EACH, (freely(may.signal_off), Incident(may.admit), Incident(may.push_back)), _A_COMING
    ),
    StationWorld(
        "tail_lamp",
        _ONE_THROUGH,
        (Incident(may.no_tail_lamp), Incident(may.fail), judged(may.signal_out)),
        _A_COMING,
        ("bell train_out", "report_arrival", "resume"),
        suits=lambda instrument: True,
    ),
    StationWorld(
        "runaway", _BOTH_END_HERE, (Incident(may.run_away), judged(may.give_line_clear)), pauses=("give_line_clear",)
    ),
    StationWorld(
        "struck_out", _ONE_OF_EACH, (judged(may.signal_off), Incident(may.retract)), _BOTH_COMING, _SIGNAL_BACK
    ),
    StationWorld(
        "struck_shunt",
        _BOTH_END_HERE,
        tuple(map(Incident, (may.signal_back, may.shunt, may.retract))),
        _BOTH_COMING,
        _SIGNAL_BACK,
    ),
    StationWorld(
        "struck_placed",
        _ONE_THROUGH,
        (*map(Incident, (may.place_early, may.shunt, may.remove)), Incident(may.retract, 2)),
        _A_COMING,
        _SIGNAL_BACK,
    ),
    StationWorld(
        "heard_in",
        _ONE_OF_EACH,
        (judged(may.signal_off), Incident(may.admit), Incident(may.hear_arrival), freely(may.dispute)),
        _BOTH_COMING,
        pauses_ahead=(),
    ),
)
