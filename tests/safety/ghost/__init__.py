"""What is true on the ground, worked out from the accepted actions alone.

It imports none of the rules and never looks at the section's state, so that it can disagree with them.
"""

from tests.safety.ghost import blocks, cautions, dangers, equipment, trains, working
from tests.safety.ghost.state import CHANGES, Ghost

__all__ = ["Ghost", "after", "blocks", "cautions", "dangers", "equipment", "trains", "working"]


def after(g, station, action, number):
    """`number` is what the answer calls a new block or caution."""
    if begin := _NUMBERED.get(action.TYPE):
        return begin(g, station, action, number)
    change = CHANGES.get(action.step) or CHANGES.get(action.TYPE)
    g = change(g, station, action) if change else g
    return trains.cancelled_unanswered(g) if g.interrupted else g


_NUMBERED = {
    "ask_block": blocks.asked,
    "impose_caution": cautions.imposed,
    "open_under_caution": cautions.imposed,
    "report_gate_failure": cautions.gate_failed,
}
