"""Tokens, slip points, axle counters and gates."""

from register.kernel.immutable import replace
from tests.safety.ghost.state import each_train, handed, on, said, unsaid


@on("handle tgt")
def _token_drawn(g, station, a):
    if a.token is None:
        return g
    train = g.cleared_from(station)
    return replace(g, tokens=g.tokens | {a.token: "out"}, drawn_for=train and (train.name, station), token_with=station)


@on("deliver_token")
def _token_delivered(g, station, a):
    return handed(g, g.train(a.train, station), "token")


@on("insert_token", "account_for_token", "remove_token", "add_token")
def _token_put_away(g, station, a):
    if g.tokens.get(a.token) == "out":
        g = replace(each_train(g, lambda t: replace(t, holds=t.holds - {"token"})), drawn_for=None, token_with=None)
        g = replace(g, trains=tuple(train for train in g.trains if not train.consented))
    return replace(g, tokens=g.tokens | {a.token: getattr(a, "as_", None) or getattr(a, "to", station)})


@on("move_tokens")
def _tokens_moved(g, station, a):
    return replace(g, tokens=g.tokens | dict.fromkeys(a.tokens, a.to))


@on("points slip set", "points slip normal")
def _slip_points_worked(g, station, a):
    return replace(g, slips_set=g.slips_set | {station} if a.position == "set" else g.slips_set - {station})


@on("report_axle_counter")
def _shows_occupied(g, station, a):
    return unsaid(replace(g, occupied=g.occupied | g.rails(a.from_)), g.rails(a.from_), "verify_clear")


@on("verify_clear")
def _verified(g, station, a):
    return said(g, station, a.TYPE, g.rails(a.from_) & g.occupied)


@on("button reset")
def _reset(g, station, a):
    lines = g.rails(g.other(station))
    return unsaid(replace(g, occupied=g.occupied - lines), lines, "verify_clear")


@on("ask_gate", "gate_closed")
def _gateman_spoke(g, station, a):
    def spoken_of(t):
        if t.name != a.train:
            return t
        if a.TYPE == "ask_gate":
            return replace(t, gates_told=t.gates_told | {a.gate})
        return replace(t, gates_shut=t.gates_shut | ({a.gate} & t.gates_told))

    return each_train(g, spoken_of)


@on("gate_opened")
def gate_opened(g, station, a):
    return each_train(g, lambda t: replace(t, gates_told=t.gates_told - {a.gate}, gates_shut=t.gates_shut - {a.gate}))
