"""What must always hold, judged on the ghost. None of the rules is imported."""

from tests.safety.invariants import authorities, blocks, endings
from tests.safety.invariants.breach import Breach, require
from tests.safety.invariants.states import check_counters, check_state

__all__ = ["Breach", "check_action", "check_counters", "check_state", "require"]

_CHECKS = authorities.CHECKS | blocks.CHECKS | endings.CHECKS


def check_action(g, station, action):
    """Judges an action that the rules accepted, on the ghost as it stood before."""
    if check := _CHECKS.get(action.step):
        check(g, station, action)
