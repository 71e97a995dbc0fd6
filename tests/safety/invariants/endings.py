"""What must hold when a danger, a fault or a way of working is ended, and when a token is put away."""

from tests.safety.ghost.dangers import cause_is_inside, endable_by
from tests.safety.invariants.breach import require


def _obstruction_removed(g, station, a):
    endable = endable_by(g, station)
    over = not endable or not all(cause_is_inside(g, danger) for danger in endable)
    require(over, "causes", "a danger is signalled removed with part of a train inside")


def _reset(g, station, a):
    lines = g.rails(g.other(station))
    require(all(g.both_said("verify_clear", line) for line in lines), "both_ends", "a reset was not verified by both")
    inside = any(t.inside for t in g.on(lines)) or any(w.inside and w.lines & lines for w in g.works)
    require(not inside and not g.dangers, "causes", "an axle counter is reset with something inside")


def _resumed(g, station, a):
    lines = g.rails(a.from_) & g.suspended
    require(not g.interrupted, "both_ends", "block working resumes with no communication")
    require(all(t.kind == "asked" for t in g.on(lines)), "causes", "block working resumes with a train in hand")
    require(not g.shared_line or lines == {g.shared_line}, "single_line", "the line that is out of use is resumed")


def _single_line_ended(g, station, a):
    require(not g.on([g.shared_line]), "single_line", "it ends with a train in hand on the line")


def _communication_restored(g, station, a):
    out = not any(train.inside or train.kind == "unannounced" for train in g.trains)
    require(out, "causes", "an interruption ends before every train is out")


def _portion_vouched_for(g, station, a):
    whole = any(train.name == a.train and len(train.portions_at) == 2 for train in g.trains)
    require(whole, "causes", "a divided train is counted out with a portion missing")


def _token_inserted(g, station, a):
    require(g.tokens.get(a.token) == "out", "tokens", "it was not out")
    require(not any(t.inside and "token" in t.holds for t in g.trains), "tokens", "it is with a train in the section")
    require(g.token_with == station, "tokens", "it is inserted although it is elsewhere, or was reported lost")


def _token_accounted_for(g, station, a):
    if g.tokens.get(a.token) == "out" and a.as_ != "lost":
        require(g.token_with in (station, "nobody"), "tokens", "it is secured by a station that does not have it")


def _tokens_counted(g, station, a):
    require(all(g.tokens.get(token) != "out" for token in a.tokens), "tokens", "one that is out is counted in")


CHECKS = {
    "count_tokens": _tokens_counted,
    "bell obstruction_removed": _obstruction_removed,
    "button reset": _reset,
    "resume": _resumed,
    "end_single_line": _single_line_ended,
    "report_communication_restored": _communication_restored,
    "vouch_for_portion": _portion_vouched_for,
    "insert_token": _token_inserted,
    "account_for_token": _token_accounted_for,
}
