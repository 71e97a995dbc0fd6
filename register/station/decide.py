"""`decide`: one action against one station, giving facts or violations. It is pure."""

from register.engine.step import Decision, check_names
from register.kernel.command import Command
from register.station.case import StationCase
from register.station.duty import rules as duty
from register.station.restrictions import rules as restrictions
from register.station.running_lines import rules as running_lines

STEPS = duty.STEPS | running_lines.STEPS | restrictions.STEPS
check_names(STEPS)


def decide(case: StationCase[Command]) -> Decision:
    return STEPS[case.action.step].decide(case)
