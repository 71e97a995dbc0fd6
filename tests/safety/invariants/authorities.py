"""What must hold when Line Clear or an authority is given, and when a train enters."""

from datetime import timedelta

from tests.safety.ghost.state import CONDITIONAL_TICKETS, MACHINE_ORDER, WITHOUT_COMMUNICATION
from tests.safety.invariants import line as the_line
from tests.safety.invariants.breach import require

INTERVAL = timedelta(minutes=30)
# The form of the train ahead, and of the one that may follow it (SR 15.06.4.1(c), (d); SR 6.02.4 para 18).
_FOLLOWING = {
    ("T/465", MACHINE_ORDER),
    (MACHINE_ORDER, MACHINE_ORDER),
    (MACHINE_ORDER, "T/A 465"),
    *((form, form) for form in CONDITIONAL_TICKETS),
}


def may_follow(form, station, ahead):
    """On double line with no communication, T/C 602 follows any train that went in order (SR 6.02.3 para 5)."""
    return ahead.sender == station and (form == "T/C 602" or (ahead.form, form) in _FOLLOWING)


def _gates_shut(g, train, telephones):
    gates = {gate.gate for gate in g.layout.gates if gate.station in telephones} - {x.gate for x in g.cautions}
    require(train.testing or gates <= train.gates_shut, "gates", "a gateman has given no PN for this train")


def _warned(g, train):
    due = {x.serial for x in g.cautions if train.line in x.lines and train.sender not in x.notified_by}
    require(train.testing or due <= train.warned_of, "cautions", "the driver has not been warned of one")


def _line_clear_given(g, station, a):
    train = g.train(a.train, g.other(station))
    awaited = "irregular" if a.TYPE == "accept_train" else "asked"
    require(train and train.kind == awaited, "line_clear", "it is given with no enquiry open")
    require(not g.interrupted, "both_ends", "Line Clear is given with no communication")
    the_line.free_for(g, train)
    the_line.means_agreed(g, train.line)
    the_line.would_show(g, train)
    _gates_shut(g, train, [station])


def _on_line_clear(g, train):
    require(train and train.kind == "line_clear" and not train.inside, "line_clear", "the train has none")
    require(train.pn_repeated, "line_clear", "its PN has not been repeated")
    require(not train.overtaken and not train.cancelled, "line_clear", "it is void or cancelled")
    the_line.free_for(g, train)


def _authority_given(g, station, a):
    train = g.train(a.train, station) if a.named_train else g.cleared_from(station)
    ticket = a.TYPE == "issue_ticket"
    if ticket and train and train.kind == "irregular":  # it is sent out to the driver (BWM A 3.16(f))
        require(train.pn_repeated, "line_clear", "its PN has not been repeated")
        the_line.free_for(g, train)
    else:
        _on_line_clear(g, train)
        the_line.slip_points_set(g, station)
    the_line.shows_free(g, train.line, on_paper=ticket and g.by_telephone(train))
    _gates_shut(g, train, g.layout.stations)
    _warned(g, train)
    if ticket:
        the_line.no_token_out(g)
        the_line.means_agreed(g, train.line)
        require(not train.holds & {"paper", "notice"}, "one_authority", "the driver already holds a ticket")
    elif a.TYPE == "deliver_token":
        drawn = g.tokens.get(a.token) == "out" and g.drawn_for == (train.name, station)
        require(drawn, "tokens", "it was not drawn for this train")
    elif g.shared_line and not train.testing:
        told = train.line == station and train.holds & {"paper", "notice"}
        require(told, "single_line", "the signal is off for the wrong line, or for a driver with no T/D 602")


def _turned_to_tgt(g, station, a):
    _on_line_clear(g, g.cleared_from(station))
    the_line.shows_free(g, station, on_paper=False)
    the_line.would_show(g, g.cleared_from(station))
    if g.layout.token_class:
        the_line.no_token_out(g)
        require(g.tokens.get(a.token) == station, "tokens", "it was not in this instrument")


def _only_following(g, station, form, lines):
    for ahead in (train for train in g.on(lines) if train.inside):
        require(may_follow(form, station, ahead), "following", "it may not go in behind, or towards, that train")
        require(not ahead.going_back, "following", "the train ahead is coming back")
        require(ahead.kind != "irregular", "following", "the train ahead entered without authority")


def _into_a_closed_line(g, station, form, line):
    """Relief may go to a train or a danger in the section. Anything else needs the other end's line block."""
    lines = g.rails(line)
    require(lines <= g.closed_lines, "line_free", "the line is not closed to other traffic")
    shunting = any(w.granted and w.kind != "line_block" and w.lines & lines for w in g.works)
    require(not shunting, "blocks", "shunting is authorised on the line")
    if not (g.dangers or any(train.inside for train in g.on(lines))):
        the_line.shows_free(g, line, on_paper=True)
    if form == "T/A 602":
        written = any(t.kind in ("relief", "material", "unannounced") for t in g.on(lines))
        require(not written, "one_authority", "a second is written")
        if not g.interrupted:
            the_line.means_agreed(g, line)
        return
    granted = any(w.kind == "line_block" and w.pn_repeated and lines <= w.lines for w in g.works)
    require(granted, "both_ends", "the other end has granted no line block")
    _only_following(g, station, form, lines)
    the_line.nothing_fouling(g, lines)
    the_line.no_token_out(g)


def _without_communication(g, station, form, line):
    lines, one_line = g.rails(line), bool(g.shared_line) or not g.layout.double_line
    require(g.interrupted, "both_ends", "the other end could have been asked")
    require(one_line != (form == "T/C 602"), "single_line", "the form is for the other kind of line")
    _only_following(g, station, form, lines)
    the_line.unobstructed(g, lines)
    the_line.no_block(g, lines)
    the_line.no_token_out(g)
    require(g.engine_away != station, "following", "the engine that opens communication is not back")
    if form in CONDITIONAL_TICKETS:
        require(station in g.conditional, "both_ends", "no conditional Line Clear has been brought")
    if form != "T/B 602":
        recent = any(sender == station and g.clock < time + INTERVAL for sender, time in g.last_sent)
        require(not recent, "following", "the last train left under 30 minutes ago")


def _written_authority(g, station, a):
    line = g.line_written(station, a)
    the_line.nothing_cleared(g, g.rails(line))
    the_line.slip_points_set(g, station)
    check = _without_communication if a.on_form in WITHOUT_COMMUNICATION else _into_a_closed_line
    check(g, station, a.on_form, line)


def _entered(g, station, a):
    train = g.train(a.train, station)
    authorised = train and train.holds - {"notice"} and not (train.inside or train.cancelled or train.testing)
    require(authorised, "one_authority", "a train is logged as entered without one")


def _single_line_accepted(g, station, a):
    require(g.proposal and g.proposal[0] != station, "both_ends", "single line working was not proposed to this end")
    line = g.proposal[1]
    require(g.other(line) in g.suspended, "single_line", "the other line is still in use")
    require(not g.on([line]), "single_line", "it begins with a train in hand on the line")
    unused = any(t.kind in ("asked", "line_clear") and not t.inside for t in g.trains)
    require(not unused, "single_line", "it begins with a train about to take the other line")
    the_line.unobstructed(g, g.rails(line))


CHECKS = {
    "give_line_clear": _line_clear_given,
    "accept_train": _line_clear_given,
    "handle tgt": _turned_to_tgt,
    "button tgt": _turned_to_tgt,
    "signal lss off": _authority_given,
    "deliver_token": _authority_given,
    "issue_ticket": _authority_given,
    "issue_authority": _written_authority,
    "issue_machine_order": _written_authority,
    "train_entered": _entered,
    "accept_single_line": _single_line_accepted,
}
