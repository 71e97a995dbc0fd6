"""What must be true of a line before anything is let on to it."""

from tests.safety.invariants.breach import require


def nothing_cleared(g, lines, but=None):
    cleared = [t for t in g.on(lines, but) if t.kind != "asked" and not t.inside]
    require(not cleared, "one_authority", "another train holds Line Clear or an authority for the line")


def nothing_fouling(g, lines, but=None):
    """A line that both ends have opened under caution may be used beside a parted train (BWM C 5.10(b))."""
    opened = any(x.passes_parting and x.lines == lines and not x.unheard_by for x in g.cautions)
    require(all(opened and x.code == "train_divided" for x in g.dangers), "line_free", "a danger code stands")
    others = [train for train in g.trains if train is not but]
    parted = [t for t in others if t.portions_at and (t.line in lines or not opened)]
    require(not parted, "line_free", "part of a train may foul the line")
    require(not g.unexamined and not any(t.suspect for t in others), "line_free", "a train is to be examined")


def unobstructed(g, lines, but=None):
    nothing_fouling(g, lines, but)
    require(not g.closed_lines & lines, "line_free", "the line is closed to traffic")


def no_block(g, lines):
    require(not any(w.granted and w.lines & lines for w in g.works), "blocks", "a block stands on the line")


def free_for(g, train):
    lines = g.rails(train.line)
    nothing_cleared(g, lines, train)
    require(not any(t.inside for t in g.on(lines, train)), "line_free", "a train is in the section")
    unobstructed(g, lines, train)
    no_block(g, lines)


def shows_free(g, line, on_paper):
    """While the panel is out of use, paper may pass Line Occupied once both ends have verified the line (Ax1 4.1)."""
    verified = on_paper and g.both_said("verify_clear", line)
    require(line not in g.occupied or verified, "line_occupied", "an authority is given over it")


def would_show(g, train):
    """An axle counter may miss a trolley, so the panel is not used for one (Ax1 4.3)."""
    unseen = train.category == "trolley" and g.layout.instrument.startswith("panel") and not g.by_telephone(train)
    require(not unseen, "line_occupied", "a trolley is worked on a panel")


def slip_points_set(g, station):
    require(station not in g.layout.slip_sidings or station in g.slips_set, "points", "the slip points are not set")


def means_agreed(g, line):
    named = all((line, station) in g.means_named for station in g.layout.stations)
    require(named or line not in g.suspended, "both_ends", "the means of communication is not agreed")


def no_token_out(g):
    require("out" not in g.tokens.values(), "tokens", "a token is already out")
