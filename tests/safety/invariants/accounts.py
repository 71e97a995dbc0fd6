"""What must hold of heard and presumed steps, and of what each end says."""

import re

from tests.safety.ghost.accounts import OUT, TELLS_OF_ENTRY
from tests.safety.invariants.breach import require

_TELLS_OF_ARRIVAL = ("bell train_out", "advise_time arrival", "report_arrival", "report_return")
_UNSPOKEN = {"key", "handle", "button", "switch", "signal", "points", "deliver_token", "insert_token"}
_UNSPOKEN |= {"issue_ticket", "withdraw_ticket", "issue_caution_order"}


def check_presumed(g, e, cause):
    """`cause` is the action that it was presumed for. No PN, repeat, bell signal or acknowledgement is unspoken."""
    a = e.action
    require(e.station != e.writer, "presumed", "a station's own step is presumed")
    if a.TYPE == "train_entered" or a.TYPE in OUT:
        told = cause.heard and cause.step in (_TELLS_OF_ARRIVAL if a.TYPE in OUT else TELLS_OF_ENTRY)
        require(told, "presumed", "a train is moved, and nothing was heard of it")
    else:
        require(a.TYPE in _UNSPOKEN, "presumed", f"`{a.step}` must be heard")
    token = getattr(a, "token", None)
    require(not token or g.tokens[token] == "out", "presumed", "a token's number is made up")


def check_none_hidden(passages, section):
    for row, passage in passages.items():
        if passage.inside_by:
            held = section.movement(row)
            shown = held and held.place == "inside" and section.stage(held.line) == "occupied"
            require(shown, "hidden_train", "an end says that a train is inside, and the state does not")


def check_untold(secrets, station, shown):
    """`shown` is something that this station is answered with."""
    if kept := "|".join(str(pn) for pn, giver in secrets if giver != station):
        require(not re.search(rf"\b({kept})\b", repr(shown)), "secret_pn", "it is shown before it is repeated")
