"""`decide`: one action against one station, giving facts or violations. It is pure."""

from register.engine.step import Decision, check_names
from register.kernel.command import Command
from register.station.case import StationCase
from register.station.duty import rules as duty

STEPS = duty.STEPS
check_names(STEPS)


def decide(case: StationCase[Command]) -> Decision:
    return STEPS[case.action.step].decide(case)
