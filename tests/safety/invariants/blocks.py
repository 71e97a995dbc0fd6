"""What must hold when a block is granted, entered or given back."""

from tests.safety.invariants import line as the_line
from tests.safety.invariants.breach import require

# Their procedures for shunting begin at Line Closed (BWM B 3.7.4, 3.7.6).
NEVER_BEHIND_A_TRAIN = {"daido", "panel_single"}


def _nothing_in_the_way(g, work):
    the_line.nothing_cleared(g, work.lines)
    behind = work.kind == "shunting" and g.layout.instrument not in NEVER_BEHIND_A_TRAIN
    for train in g.on(work.lines):
        going_away = train.sender == work.asker and train.kind == "line_clear" and not train.going_back
        require(not train.inside or (behind and going_away), "blocks", "a train is in the section")
    for other in (w for w in g.works if w is not work and w.granted and w.lines & work.lines):
        at_the_far_end = work.kind == other.kind == "shunting" and work.asker != other.asker
        require(at_the_far_end, "blocks", "another stands on the line")
    if work.kind != "line_block":
        the_line.unobstructed(g, work.lines)


def _granted(g, station, a):
    work = g.work(a.block)
    require(work and work.asker != station, "blocks", "it was not asked of this station")
    _nothing_in_the_way(g, work)


def _shunt_entered(g, station, a):
    work = g.work(a.block)
    require(work and work.pn_repeated and work.asker == station, "blocks", "a shunt enters without one")
    _nothing_in_the_way(g, work)


def _given_back(g, station, a):
    if work := g.work(a.block):
        working = any(t.kind in ("relief", "material") for t in g.on(work.lines))
        require(not work.inside and not working, "blocks", "it is given back with vehicles inside")


def _pushing_back(g, station, a):
    lines = g.rails(g.train(a.train, station).line)
    require(not any(w.inside and w.lines & lines for w in g.works), "blocks", "a train pushes back on to a shunt")


CHECKS = {
    "advise_push_back": _pushing_back,
    "grant_block": _granted,
    "shunt_entered": _shunt_entered,
    "give_back_block": _given_back,
}
