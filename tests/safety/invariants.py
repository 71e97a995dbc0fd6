"""What must always hold, judged on the ghost. None of the rules is imported."""

# BWM B 3.7.5 and Ax1 3.9
SHUNTS_BEHIND_A_TRAIN = {"push_button", "panel"}


class Breach(AssertionError):
    def __init__(self, invariant, detail):
        super().__init__(f"{invariant}: {detail}")
        self.invariant = invariant


def require(holds, invariant, detail):
    if not holds:
        raise Breach(invariant, detail)


def check_action(g, station, action):
    """Judges an action that the rules accepted, on the ghost as it stood before."""
    if check := _CHECKS.get(action.step):
        check(g, station, action)


def check_state(g, section):
    for line in g.layout.stations:
        trains = _on(g, g.rails(line))
        leaving = [t for t in trains if t.holds and not t.inside]
        require(len(leaving) < 2, "one_authority", "two waiting trains hold an authority for one line")
        unwarned = any(t.kind != "relief" and not t.overtaken for t in leaving)
        require(not (unwarned and any(t.inside for t in trains)), "one_authority", "one stands for an occupied line")
    recorded = [(token, end.station) for end in section.ends for token in end.tokens]
    recorded += [(token.number, token.status) for token in section.loose_tokens]
    require(len(recorded) == len(g.tokens) and dict(recorded) == g.tokens, "tokens", "one is not where it was put")
    inside = sorted((m.train, m.sender) for m in section.movements if m.place == "inside")
    require(inside == sorted((t.name, t.sender) for t in g.trains if t.inside), "record", "of the trains inside")


def check_counters(before, after):
    for was, now in zip(before.ends, after.ends, strict=True):
        if was is not now:
            steps = [b - a for a, b in zip(_readings(was), _readings(now), strict=True)]
            require(set(steps) <= {0, 1}, "counters", "a counter or serial number fell, or jumped")


def _readings(end):
    return (*dict(end.counters).values(), end.tickets_issued, end.authorities_issued)


def _on(g, lines, but=None):
    return [train for train in g.trains if train.line in lines and train is not but]


def _nothing_cleared(g, lines, but=None):
    cleared = [t for t in _on(g, lines, but) if t.kind != "asked" and not t.inside]
    require(not cleared, "one_authority", "another train holds Line Clear or an authority for the line")


def _unobstructed(g, lines):
    require(not g.dangers, "line_free", "a danger code stands")
    require(not g.closed_lines & lines, "line_free", "the line is closed to traffic")


def _line_free_for(g, train):
    lines = g.rails(train.line)
    _nothing_cleared(g, lines, train)
    require(not any(t.inside for t in _on(g, lines)), "line_free", "a train is in the section")
    _unobstructed(g, lines)
    require(not any(w.granted and w.lines & lines for w in g.works), "blocks", "a block stands on the line")


def _gates_shut(g, train, telephones):
    gates = {gate.gate for gate in g.layout.gates if gate.station in telephones}
    require(train.testing or gates <= train.gates_shut, "gates", "a gateman has given no PN for this train")


def _no_other_token_out(g):
    require("out" not in g.tokens.values(), "tokens", "a token is already out")


def _line_clear_given(g, station, a):
    train = g.train(a.train, g.other(station))
    require(train and train.kind == "asked", "line_clear", "it is given with no enquiry open")
    _line_free_for(g, train)
    _gates_shut(g, train, [station])


def _on_line_clear(g, train):
    require(train and train.kind == "line_clear" and not train.inside, "line_clear", "the train has none")
    require(train.pn_repeated, "line_clear", "its PN has not been repeated")
    require(not train.overtaken and not train.cancelled, "line_clear", "it is void or cancelled")
    _line_free_for(g, train)


def _authority_given(g, station, a):
    train = g.train(a.train, station) if a.named_train else g.cleared_from(station)
    _on_line_clear(g, train)
    _gates_shut(g, train, g.layout.stations)
    if a.TYPE == "issue_ticket":
        _no_other_token_out(g)
        require("paper" not in train.holds, "one_authority", "the driver already holds a ticket")
    if a.TYPE == "deliver_token":
        drawn = g.tokens.get(a.token) == "out" and g.drawn_for == (train.name, station)
        require(drawn, "tokens", "it was not drawn for this train")


def _turned_to_tgt(g, station, a):
    _on_line_clear(g, g.cleared_from(station))
    if g.layout.token_class:
        _no_other_token_out(g)
        require(g.tokens.get(a.token) == station, "tokens", "it was not in this instrument")


def _token_inserted(g, station, a):
    require(g.tokens.get(a.token) == "out", "tokens", "it was not out")
    require(not any(t.inside and "token" in t.holds for t in g.trains), "tokens", "it is with a train in the section")


def _written_authority(g, station, a):
    """Relief may go to a train or a danger in the section. Both forms go into a line that is closed to traffic."""
    lines = g.rails(a.from_ or station)
    require(lines <= g.closed_lines, "line_free", "the line is not closed to other traffic")
    _nothing_cleared(g, lines)
    require(not any(t.kind in ("relief", "material") for t in _on(g, lines)), "one_authority", "a second is written")
    shunting = any(w.granted and w.kind != "line_block" and w.lines & lines for w in g.works)
    require(not shunting, "blocks", "shunting is authorised on the line")
    if a.form != "T/A 602":
        require(not g.dangers and not any(t.inside for t in _on(g, lines)), "line_free", "only relief may go in")
        _no_other_token_out(g)


def _entered(g, station, a):
    train = g.train(a.train, station)
    authorised = train and train.holds and not (train.inside or train.cancelled or train.testing)
    require(authorised, "one_authority", "a train is logged as entered without one")


def _nothing_in_the_way(g, work):
    _nothing_cleared(g, work.lines)
    behind = work.kind == "shunting" and g.layout.instrument in SHUNTS_BEHIND_A_TRAIN
    for train in _on(g, work.lines):
        going_away = train.sender == work.asker and train.kind == "line_clear" and not train.going_back
        require(not train.inside or (behind and going_away), "blocks", "a train is in the section")
    others = [w for w in g.works if w is not work and w.granted and w.lines & work.lines]
    require(not others, "blocks", "another stands on the line")
    if work.kind != "line_block":
        _unobstructed(g, work.lines)


def _block_granted(g, station, a):
    work = g.work(a.block)
    require(work and work.asker != station, "blocks", "it was not asked of this station")
    _nothing_in_the_way(g, work)


def _shunt_entered(g, station, a):
    work = g.work(a.block)
    require(work and work.granted and work.asker == station, "blocks", "a shunt enters without one")
    _nothing_in_the_way(g, work)


def _block_given_back(g, station, a):
    if work := g.work(a.block):
        working = any(t.kind in ("relief", "material") for t in _on(g, work.lines))
        require(not work.inside and not working, "blocks", "it is given back with vehicles inside")


def _pushing_back(g, station, a):
    lines = g.rails(g.train(a.train, station).line)
    require(not any(w.inside and w.lines & lines for w in g.works), "blocks", "a train pushes back on to a shunt")


_CHECKS = {
    "give_line_clear": _line_clear_given,
    "handle tgt": _turned_to_tgt,
    "button tgt": _turned_to_tgt,
    "signal lss off": _authority_given,
    "deliver_token": _authority_given,
    "issue_ticket": _authority_given,
    "issue_authority": _written_authority,
    "insert_token": _token_inserted,
    "train_entered": _entered,
    "advise_push_back": _pushing_back,
    "grant_block": _block_granted,
    "shunt_entered": _shunt_entered,
    "give_back_block": _block_given_back,
}
